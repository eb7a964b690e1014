"""Comparing a polytope with the Newton polytopes of blow-ups, by expansion alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.record import Record
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.expansion import CHEAP, BlowUp
from sage_degdet.polytopes.polyhedra import Point, constraints, from_constraints, hull, outside
from sage_degdet.support.limits import limits


@dataclass(frozen=True, repr=False)
class CrossCheckRow(Record):
    """
    The outcome for one ``d``.

    The ``exponents`` are not yet divided by ``d``. Those outside the polytope are ``stray``, and
    its vertices that none of them gives are ``missed``.
    """

    d: Any
    expansion: str
    exponents: tuple[Point, ...]
    stray: tuple[Point, ...]
    missed: tuple[tuple[Any, ...], ...]

    def _summary(self) -> str:
        if self.stray:
            point = tuple(ZZ(x) / self.d for x in self.stray[0])
            return f"NOT inside: has {point}"
        return (
            f"strictly inside: misses {len(self.missed)} of its vertices"
            if self.missed
            else "equal"
        )


@dataclass(frozen=True, repr=False)
class CrossCheck(Record):
    r"""
    How the Newton polytopes of the blow-ups lie in a polytope. It prints as a table by `d`.

    EXAMPLES::

        sage: report = symbolic_matrices.Tutte(graphs.CycleGraph(3)).cross_check_polytope()
        sage: report
        d  expansion  exponents  against the polytope
        1  symbolic          10  strictly inside: misses 1 of its vertices
        2  graded            11  equal
        agrees: d = 2 fills the polytope, and none up to d = 2 leaves it
        sage: report.polytopes[1].n_vertices(), report.polytopes[2].n_vertices()
        (4, 5)
    """

    dimension: int
    inequalities: tuple[tuple[Any, ...], ...]
    equations: tuple[tuple[Any, ...], ...]
    rows: tuple[CrossCheckRow, ...]
    stopped_by_limit: bool
    backend: str | None

    @property
    def verdict(self) -> str:
        """One of ``'agrees'``, ``'inconclusive'`` and ``'contradiction'``."""
        if any(row.stray for row in self.rows):
            return "contradiction"
        return "inconclusive" if all(row.missed for row in self.rows) else "agrees"

    @property
    def agrees(self) -> bool | None:
        """``True`` if a blow-up fills the polytope, ``False`` if one leaves it, else ``None``."""
        return {"agrees": True, "contradiction": False, "inconclusive": None}[self.verdict]

    @property
    def blow_up_size(self) -> Any:
        """The least `d` that fills the polytope, or ``None`` unless it agrees."""
        return next(row.d for row in self.rows if not row.missed) if self.agrees else None

    @property
    def polytopes(self) -> dict[Any, Any]:
        """The Newton polytope of each blow-up, by `d`."""
        return {
            row.d: hull(row.exponents, row.d, self.dimension, self.backend)
            if row.stray or row.missed
            else from_constraints(self.inequalities, self.equations, self.dimension, self.backend)
            for row in self.rows
        }

    def _summary(self) -> str:
        lines = ["d  expansion  exponents  against the polytope"]
        lines += [
            f"{row.d!s:<2} {row.expansion:<9}  {len(row.exponents):>9}  {row}" for row in self.rows
        ]
        last = self.rows[-1].d
        reason = {
            "agrees": f"d = {self.blow_up_size} fills the polytope, "
            f"and none up to d = {last} leaves it",
            "contradiction": f"d = {last} gives a point outside the polytope",
            "inconclusive": f"strictly inside up to d = {last}"
            + "; the next is past limits.expansion_terms" * self.stopped_by_limit,
        }[self.verdict]
        return "\n".join([*lines, f"{self.verdict}: {reason}"])


def compare(blow_up: BlowUp, polytope: Any) -> CrossCheckRow:
    """Expand graded where that settles the matter, and fully where that is cheap."""
    d, vertices = blow_up.d, [tuple(v) for v in polytope.vertices_list()]

    def row(expansion: str, exponents: set[Point]) -> CrossCheckRow:
        missed = tuple(v for v in vertices if tuple(d * x for x in v) not in exponents)
        stray = tuple(sorted(outside(polytope, exponents, d)))
        return CrossCheckRow(ZZ(d), expansion, tuple(sorted(exponents)), stray, missed)

    if d > 1:
        for exponents in blow_up.graded():
            found = row("graded", exponents)
            if found.stray or not found.missed:
                return found
        if blow_up.estimate(graded=False) > min(CHEAP, limits.expansion_terms):
            return found
    return row("symbolic", blow_up.symbolic())


def cross_check(
    A: Coefficients,
    polytope: Any,
    size: int | None,
    max_d: int | None,
    is_proved: bool,
    backend: str | None,
) -> CrossCheck:
    """
    Compare for d = 1, 2, ..., up to ``max_d``, which by default is enough in theory.

    A polytope that is too small can be filled at one d and exceeded at a later one. So the
    comparison goes on after a fill: as far as the limit allows or, if the polytope's
    inequalities are proved, as far as that is cheap.
    """
    rows: list[CrossCheckRow] = []
    largest, stopped = max_d or max((A.max_size if size is None else size) - 1, 2), False
    for d in range(1, largest + 1):
        blow_up, budget = BlowUp(A, d, size), limits.expansion_terms
        if is_proved and any(not row.missed for row in rows):
            budget = min(budget, CHEAP)
        if stopped := d > 1 and blow_up.estimate(graded=True) > budget:
            break
        rows.append(compare(blow_up, polytope))
        if rows[-1].stray:
            break
    return CrossCheck(len(A), *constraints(polytope), tuple(rows), stopped, backend)
