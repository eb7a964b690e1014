"""The report of a cross-check."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.record import Record
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.blow_ups.hulls import evaluated_hull
from sage_degdet.polytopes.plots import chosen_coordinates, nested_plot
from sage_degdet.polytopes.polyhedra import (
    Point,
    from_constraints,
    from_vertices,
    hull,
)
from sage_degdet.support.computation import computation
from sage_degdet.support.typesetting import stacked, table, text


@dataclass(frozen=True, repr=False)
class CrossCheckRow(Record):
    """
    The outcome for one ``d``.

    The ``expansion`` is ``'symbolic'``, ``'graded'`` or ``'evaluated'``. The ``exponents`` are not
    yet divided by ``d``; by evaluation, only those at vertices are listed. Those outside the
    polytope are ``stray``, and its vertices that none of them gives are ``missed``.
    """

    d: Any
    expansion: str
    exponents: tuple[Point, ...]
    stray: tuple[Point, ...]
    missed: tuple[tuple[Any, ...], ...]

    def _summary(self) -> str:
        if self.stray:
            return f"NOT inside: has {_point(ZZ(x) / self.d for x in self.stray[0])}"
        if self.missed:
            return f"strictly inside: misses {len(self.missed)} of its vertices"
        return "equal"


def _point(coordinates: Iterable[Any]) -> str:
    return f"({', '.join(map(str, coordinates))})"


@dataclass(frozen=True, repr=False)
class CrossCheck(Record):
    r"""
    How the Newton polytopes of the blow-ups lie in a polytope. It prints as a table by `d`.

    A verdict is proved, or wrong with probability below `2^{-64}`; see ``is_proved``.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: report = symbolic_matrices.Tutte(graphs.CycleGraph(3)).cross_check_polytope()
        sage: report
        d  expansion  exponents  against the polytope
        1  symbolic          10  strictly inside: misses 1 of its vertices
        2  symbolic          11  equal
        agrees: d = 2 fills the polytope, and none up to d = 2 leaves it (proved)
        sage: report.polytopes[1].n_vertices(), report.polytopes[2].n_vertices()
        (4, 5)
    """

    dimension: int
    inequalities: tuple[tuple[Any, ...], ...]
    equations: tuple[tuple[Any, ...], ...]
    rows: tuple[CrossCheckRow, ...]
    stopped_by_limit: bool
    backend: str | None
    coefficients: Coefficients | None = None
    size: Any = None
    names: tuple[str, ...] | None = None
    contains_q: bool | None = None  # by optimization, where that had to be known

    _version = 2

    @property
    def verdict(self) -> str:
        """One of ``'agrees'``, ``'inconclusive'`` and ``'contradiction'``."""
        if any(row.stray for row in self.rows):
            return "contradiction"
        is_filled = not all(row.missed for row in self.rows)
        return "agrees" if is_filled and self.contains_q is not False else "inconclusive"

    @property
    def agrees(self) -> bool | None:
        """``True`` if a blow-up fills the polytope, ``False`` if one leaves it, else ``None``."""
        return {"agrees": True, "contradiction": False, "inconclusive": None}[self.verdict]

    @property
    def is_proved(self) -> bool:
        """Whether no random point could have given another verdict."""
        if self.verdict == "contradiction" or (self.contains_q and self.verdict == "agrees"):
            return True
        return all(row.expansion == "symbolic" for row in self.rows)

    @property
    def blow_up_size(self) -> Any:
        """The least `d` that fills the polytope, or ``None`` unless it agrees."""
        return next(row.d for row in self.rows if not row.missed) if self.agrees else None

    @property
    def polytopes(self) -> dict[Any, Any]:
        """The Newton polytope of each blow-up, by `d`."""
        return {row.d: self._projection(row, range(self.dimension)) for row in self.rows}

    @computation
    def _projection(self, row: CrossCheckRow, coordinates: Sequence[int]) -> Any:
        if not row.stray and not row.missed:
            return self._given(coordinates)
        if row.expansion == "evaluated" and self.coefficients is not None:
            blow_up = EvaluatedBlowUp(self.coefficients, int(row.d), self.size)
            return evaluated_hull(
                blow_up, set(row.exponents) - set(row.stray), coordinates, self.backend
            )
        points = {tuple(u[k] for k in coordinates) for u in row.exponents}
        return hull(points, row.d, len(coordinates), self.backend)

    def _given(self, coordinates: Sequence[int]) -> Any:
        whole = from_constraints(self.inequalities, self.equations, self.dimension, self.backend)
        if list(coordinates) == list(range(self.dimension)):
            return whole
        points = {tuple(u[k] for k in coordinates) for u in whole.vertices_list()}
        return from_vertices(points, len(coordinates))

    def plot(self, coordinates: Any = None, **options: Any) -> Any:
        """
        Draw the polytopes of the blow-ups inside the one that was checked.

        INPUT:

        - ``coordinates`` -- two or three indices or names of variables to project to. By default,
          the first ones on which the first blow-up is seen to miss a vertex.
        - ``options`` -- passed to ``show``

        OUTPUT: a picture. A blow-up whose projection is that of a smaller one is left out.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: report = symbolic_matrices.Tutte(graphs.CompleteGraph(4)).cross_check_polytope()
            sage: report.plot()
            Graphics3d Object
        """
        names = self.names or tuple(f"x{k + 1}" for k in range(self.dimension))
        if coordinates is None:
            missed = min(self.rows[0].missed, key=lambda u: sum(map(bool, u)), default=())
            first = dict.fromkeys([*(k for k, x in enumerate(missed) if x), *range(self.dimension)])
            coordinates = sorted(list(first)[:3])
        chosen = chosen_coordinates(coordinates, names)
        layers: dict[str, Any] = {}
        for row in self.rows:
            if (inner := self._projection(row, chosen)) not in layers.values():
                layers[f"d = {row.d}"] = inner
        return nested_plot(layers, self._given(chosen), [names[k] for k in chosen], **options)

    def _summary(self) -> str:
        lines = ["d  expansion  exponents  against the polytope"]
        lines += [
            f"{row.d!s:<2} {row.expansion:<9}  {len(row.exponents):>9}  {row}" for row in self.rows
        ]
        return "\n".join([*lines, self._conclusion()])

    def _conclusion(self) -> str:
        last = self.rows[-1]
        if self.verdict == "agrees":
            reason = f"d = {self.blow_up_size} fills the polytope, "
            reason += f"and none up to d = {last.d} leaves it"
        elif self.verdict == "contradiction":
            reason = f"d = {last.d} gives a point outside the polytope"
        elif self.contains_q is False:
            reason = f"Q has a point outside, but no blow-up up to d = {last.d} does"
        else:
            reason = f"strictly inside up to d = {last.d}, which misses {_point(last.missed[0])}"
            reason += "; the next is past the limits" * self.stopped_by_limit
        status = "proved" if self.is_proved else "wrong with probability below 2^-64"
        if self.coefficients is None and not self.is_proved:  # format 1 kept no such bound
            status = "not proved"
        return f"{self.verdict}: {reason} ({status})"

    def _latex_(self) -> str:
        head = "d", r"\text{expansion}", r"\text{exponents}", r"\text{against the polytope}"
        rows = [(r.d, text(r.expansion), len(r.exponents), text(repr(r))) for r in self.rows]
        return stacked([table("rlrl", head, rows), text(self._conclusion())])
