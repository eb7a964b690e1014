"""The report of a cross-check."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate
from sage_degdet.certificates.cross_check import (
    CrossCheckRow,
    exact_rows,
    proves_agreement,
    proves_contradiction,
    written_point,
)
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.polytope import (
    PolytopeCertificate,
    Rows,
    exact_constraints,
    half_spaces,
)
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.blow_ups.hulls import Axes, all_axes, evaluated_hull, projected
from sage_degdet.polytopes.plots import coordinate, nested_plot
from sage_degdet.polytopes.polyhedra import from_constraints, from_vertices, hull
from sage_degdet.support.computation import computation
from sage_degdet.support.types import Picture, Polytope, Rational
from sage_degdet.support.typesetting import stacked, table, text


@dataclass(frozen=True, repr=False)
class CrossCheck(Certificate):
    r"""
    How the Newton polytopes of the blow-ups lie in a polytope. It prints as a table by `d`.

    - ``rows`` -- a :class:`CrossCheckRow` for each `d`
    - ``stop_reason`` -- in words, why the table ends where it does; ``stopped_by_limit`` tells
      whether that was the cost of the next row
    - ``contains_q`` -- whether the polytope holds `Q`; ``None`` if that was not proved either way
    - ``certificate`` -- if it agrees, a
      :class:`~sage_degdet.certificates.polytope.PolytopeCertificate`. If `Q` has a point outside,
      a :class:`~sage_degdet.certificates.degree.DegreeCertificate` for a normal of the polytope.

    A report that an earlier release saved has no ``certificate`` and no ``stop_reason``.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: report = symbolic_matrices.Tutte(graphs.CycleGraph(3)).cross_check_polytope()
        sage: report
        d  expansion  exponents  against the polytope
        1  symbolic          10  strictly inside: misses 1 of its vertices
        2  symbolic          11  equal
        stopped at d = 2: no larger blow-up can add a point
        agrees: d = 2 fills the polytope, and dual solutions keep every blow-up inside (proved)
        sage: report.polytopes[1].n_vertices(), report.polytopes[2].n_vertices()
        (4, 5)
    """

    dimension: int
    inequalities: Rows
    equations: Rows
    rows: tuple[CrossCheckRow, ...]
    stopped_by_limit: bool
    backend: str | None
    coefficients: Coefficients | None = None  # from version 2 on
    size: int | None = None
    names: tuple[str, ...] | None = None
    contains_q: bool | None = None
    certificate: PolytopeCertificate | DegreeCertificate | None = None  # from version 3 on
    stop_reason: str | None = None

    _version = 3

    @property
    def _is_from_earlier_release(self) -> bool:
        return self.stop_reason is None

    @property
    def _least_fill(self) -> Rational | None:
        return next((row.d for row in self.rows if row.is_equal), None)

    @property
    def verdict(self) -> str:
        """One of ``'agrees'``, ``'inconclusive'`` and ``'contradiction'``."""
        if any(row.stray for row in self.rows) or isinstance(self.certificate, DegreeCertificate):
            return "contradiction"
        if self._least_fill is None or self.contains_q is False:
            return "inconclusive"
        if self.certificate is None and not self._is_from_earlier_release:
            return "inconclusive"
        return "agrees"

    @property
    def agrees(self) -> bool | None:
        """``True`` if the polytope is `Q`, ``False`` if `Q` has a point outside, else ``None``."""
        return {"agrees": True, "contradiction": False, "inconclusive": None}[self.verdict]

    @property
    def is_proved(self) -> bool:
        """
        Whether the verdict is a theorem, as ``'agrees'`` and ``'contradiction'`` are.

        For ``'inconclusive'``, it is whether the missed vertices are proved to be missed. An
        agreement that an earlier release saved has no dual solutions. If it was called proved, they
        are now found, which takes about as long as the cross-check did. If it does not hold the
        matrix, it only claims that its rows are exact.
        """
        if self.verdict == "contradiction":
            return True
        is_expanded = all(row.expansion == "symbolic" for row in self.rows)
        if self.verdict == "inconclusive":
            return is_expanded and (self._least_fill is None or self.contains_q is False)
        if self.certificate is not None:
            return True
        if self.coefficients is None:
            return is_expanded
        return bool(is_expanded or self.contains_q) and self._with_evidence.agrees is True

    @cached_property
    @computation
    def _with_evidence(self) -> CrossCheck:
        """The same polytope, checked again at the size that filled it in an earlier release."""
        from sage_degdet.polytopes.blow_ups.proof import cross_check  # which imports this module

        assert self.coefficients is not None
        polytope, d = self._given(all_axes(self.dimension)), int(self._least_fill or 1)
        size = None if self.size is None else int(self.size)
        return cross_check(
            self.coefficients, polytope, size, d, None, self.backend, self.names or ()
        )

    @property
    def blow_up_size(self) -> Rational | None:
        """
        The least `d` that fills the polytope, or ``None`` unless it agrees.

        That it fills is proved. That no smaller one does is proved by rows that are symbolic, and
        otherwise wrong with probability below `2^{-64}`.
        """
        return self._least_fill if self.agrees else None

    def verify(self) -> bool:
        """
        Prove the verdict again from the report's own data, without any of the solvers.

        For an agreement, this checks each dual solution, lists the vertices of the inequalities
        anew, and finds each of them in a minor of the blow-up of size ``blow_up_size``. For a
        contradiction, it checks that `Q` has a point outside. It does not compute the other rows.

        OUTPUT: ``True`` or ``False``. ``True`` is a proof. The minors are evaluated at random
        points, which refuse a right report with probability below `2^{-64}`. An inconclusive
        report proves nothing, and gives ``False``. For an agreement that an earlier release saved,
        the solvers first find the evidence; without the matrix, that gives ``False`` too.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: report = symbolic_matrices.Tutte(graphs.CycleGraph(3)).cross_check_polytope()
            sage: loads(dumps(report)).verify()
            True
            sage: report.replace(inequalities=report.inequalities[1:]).verify()
            False
        """
        if self._is_from_earlier_release and self.agrees and self.coefficients is not None:
            return self._with_evidence.agrees is True and self._with_evidence.verify()
        return super().verify()

    def _exact_fields(self) -> dict[str, Any]:
        A = exact_types.coefficients(self.coefficients)
        exact_types.require(exact_types.rational(self.dimension) == len(A), "that dimension")
        return {
            **dict(self._items()),
            **exact_constraints(self, len(A)),
            "coefficients": A,
            "size": exact_types.size(self.size, A.max_size),
            "rows": exact_rows(self.rows, len(A)),
        }

    def _holds(self) -> bool:
        A, evidence = exact_types.instance(Coefficients, self.coefficients), self.certificate
        claim = A, self.size, half_spaces(self.inequalities, self.equations), self.rows
        if isinstance(evidence, PolytopeCertificate):
            return self.verdict == "agrees" and proves_agreement(*claim, evidence)
        return not self.contains_q and proves_contradiction(*claim, evidence)

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, exact_types.instance(Coefficients, self.coefficients), False)

    @property
    def polytopes(self) -> dict[Rational, Polytope]:
        """The Newton polytope of each blow-up, by `d`. For an equal row, it is the one checked."""
        return {row.d: self._projection(row, all_axes(self.dimension)) for row in self.rows}

    @computation
    def _projection(self, row: CrossCheckRow, axes: Axes) -> Polytope:
        if row.is_equal:
            return self._given(axes)
        if row.expansion == "evaluated" and self.coefficients is not None:
            blow_up = EvaluatedBlowUp(self.coefficients, int(row.d), self.size)
            return evaluated_hull(blow_up, set(row.exponents) - set(row.stray), axes, self.backend)
        return hull({projected(u, axes) for u in row.exponents}, row.d, len(axes), self.backend)

    def _given(self, axes: Axes) -> Polytope:
        whole = from_constraints(self.inequalities, self.equations, self.dimension, self.backend)
        if axes == all_axes(self.dimension):
            return whole
        return from_vertices({projected(u, axes) for u in whole.vertices_list()}, len(axes))

    def plot(self, coordinates: Any = None, **options: Any) -> Picture:
        """
        Draw the polytopes of the blow-ups inside the one that was checked.

        INPUT:

        - ``coordinates`` -- two or three axes to project to. Each is the index or the name of a
          variable, or a list of them, which stands for their sum. By default, the first variables
          on which the first blow-up is seen to miss a vertex.
        - ``options`` -- passed to ``show``

        OUTPUT: a picture. A blow-up whose projection is that of a smaller one is left out.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: report = symbolic_matrices.Tutte(graphs.CompleteGraph(4)).cross_check_polytope()
            sage: report.plot()
            Graphics3d Object
            sage: report.plot([0, [1, 3]])
            Graphics object consisting of ... graphics primitives
        """
        names = self.names or tuple(f"x{k + 1}" for k in range(self.dimension))
        if coordinates is None:
            missed = min(self.rows[0].missed, key=lambda u: sum(map(bool, u)), default=())
            first = dict.fromkeys([*(k for k, x in enumerate(missed) if x), *range(self.dimension)])
            coordinates = sorted(list(first)[:3])
        axes = _chosen_axes(coordinates, names)
        layers: dict[str, Polytope] = {}
        for row in self.rows:
            if (inner := self._projection(row, axes)) not in layers.values():
                layers[f"d = {row.d}"] = inner
        labels = [" + ".join(names[k] for k in axis) for axis in axes]
        return nested_plot(layers, self._given(axes), labels, **options)

    def _summary(self) -> str:
        lines = ["d  expansion  exponents  against the polytope"]
        lines += [
            f"{row.d!s:<2} {row.expansion:<9}  {len(row.exponents):>9}  {row}" for row in self.rows
        ]
        return "\n".join([*lines, *self._last_lines()])

    def _last_lines(self) -> list[str]:
        conclusion = f"{self.verdict}: {self._reason()} ({self._status()})"
        stop_reason = self.stop_reason
        if stop_reason is None and self.stopped_by_limit:
            stop_reason = "the next was too costly"
        if stop_reason is None:
            return [conclusion]
        return [f"stopped at d = {self.rows[-1].d}: {stop_reason}", conclusion]

    def _reason(self) -> str:
        last, fills = self.rows[-1], f"d = {self._least_fill} fills the polytope"
        if last.stray:
            return f"d = {last.d} gives a point outside the polytope"
        if self.contains_q is False:
            return f"Q has a point outside the polytope, though no blow-up up to d = {last.d} does"
        if self._least_fill is None:
            missed = written_point(last.missed[0])
            return f"strictly inside up to d = {last.d}, which misses {missed}"
        if self._is_from_earlier_release:
            return f"{fills}, and none up to d = {last.d} leaves it"
        if self.certificate is not None:
            return f"{fills}, and dual solutions keep every blow-up inside"
        if self.contains_q:
            return "the vertices and the inequalities that were given describe different polytopes"
        return f"{fills}, but a certificate of the solver fails, which is a fault of sage_degdet"

    def _status(self) -> str:
        if self.is_proved:
            return "proved"
        if self.agrees:
            cure = "run the cross-check again" if self.coefficients is None else "try verify()"
            return f"not proved: it was saved without dual solutions; {cure}"
        if self.coefficients is None or self._least_fill is not None:
            return "not proved"
        return "wrong with probability below 2^-64"

    def _latex_(self) -> str:
        head = "d", r"\text{expansion}", r"\text{exponents}", r"\text{against the polytope}"
        rows = [(r.d, text(r.expansion), len(r.exponents), text(repr(r))) for r in self.rows]
        return stacked([table("rlrl", head, rows), *map(text, self._last_lines())])


def _chosen_axes(keys: Iterable[Any], names: Sequence[str]) -> Axes:
    """Read two or three axes, each of them one variable or a list of variables."""
    groups = (key if isinstance(key, (list, tuple)) else [key] for key in keys)
    axes = [[coordinate(key, names) for key in group] for group in groups]
    used = [k for axis in axes for k in axis]
    if len(axes) not in (2, 3) or not all(axes) or len(set(used)) < len(used):
        raise ValueError(f"a plot needs two or three axes of different coordinates, not {axes}")
    return axes
