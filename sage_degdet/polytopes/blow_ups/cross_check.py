"""Comparing a polytope with the Newton polytopes of blow-ups, by their determinants alone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp, work
from sage_degdet.polytopes.blow_ups.expansion import CHEAP, BlowUp
from sage_degdet.polytopes.blow_ups.hulls import Outline, reached_vertices, stray_exponent
from sage_degdet.polytopes.blow_ups.report import CrossCheckRow
from sage_degdet.polytopes.polyhedra import Point, outside
from sage_degdet.support.limits import LimitError, check_limit, limits

ALGORITHMS = None, "evaluated", "graded", "symbolic"
_QUICK = 5 * 10**4  # the estimate of an expansion that costs no more than evaluation
# What a further row may cost, as a share of the limit: when the user gave no largest d, after a
# fill, and after a fill of Q itself.
_UNASKED, _FILLED, _Q_FILLED = 10, 300, 10**4


def check_algorithm(algorithm: str | None) -> None:
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {ALGORITHMS}, not {algorithm!r}")


def _row(d: int, expansion: str, exponents: set[Point], outline: Outline) -> CrossCheckRow:
    missed = tuple(v for v in outline.vertices if tuple(d * x for x in v) not in exponents)
    stray = tuple(sorted(outside(outline.polytope, exponents, d)))
    return CrossCheckRow(ZZ(d), expansion, tuple(sorted(exponents)), stray, missed)


def evaluated_row(blow_up: EvaluatedBlowUp, outline: Outline, share: int = 1) -> CrossCheckRow:
    blow_up.check(1)
    if share * work(1, blow_up.rows) > limits.determinant_work or not blow_up.is_empty:
        what = f"the number of products in the determinants for d = {blow_up.d}"
        estimate = share * outline.work(blow_up.d, blow_up.rows)
        check_limit("determinant_work", estimate, what, "nc_polytope_contains() needs no blow-up")
    if (u := stray_exponent(blow_up, outline)) is not None:
        return CrossCheckRow(ZZ(blow_up.d), "evaluated", (u,), (u,), ())
    return _row(blow_up.d, "evaluated", reached_vertices(blow_up, outline), outline)


def _graded_row(blow_up: BlowUp, outline: Outline) -> CrossCheckRow:
    """One draw can miss a stray exponent, so all are made unless one is found."""
    for exponents in blow_up.graded():
        if (row := _row(blow_up.d, "graded", exponents, outline)).stray:
            break
    return row


def _compare(
    expansion: BlowUp, outline: Outline, algorithm: str | None, share: int
) -> CrossCheckRow:
    """Take the route that is asked for, or the cheapest; it may use a share of the limits."""
    d, budget = expansion.d, limits.expansion_terms if share <= _UNASKED else CHEAP
    budget = min(budget, limits.expansion_terms)
    if algorithm == "evaluated" or (
        algorithm is None and expansion.estimate(False) > min(_QUICK, budget)
    ):
        try:
            return evaluated_row(EvaluatedBlowUp(expansion.A, d, expansion.size), outline, share)
        except LimitError:  # large normals are no obstacle to an expansion
            if algorithm is not None or expansion.estimate(graded=True) > budget // share:
                raise
            algorithm = "graded" if d > 1 else "symbolic"
    is_graded = algorithm == "graded"
    if expansion.estimate(is_graded) > budget:
        expansion.check(is_graded)
        raise LimitError("a further expansion is not worth its cost")
    if is_graded:
        return _graded_row(expansion, outline)
    return _row(d, "symbolic", expansion.symbolic(), outline)


def compare_blow_ups(
    A: Coefficients,
    polytope: Any,
    size: int | None,
    max_d: int | None,
    algorithm: str | None,
    contains_q: Callable[[], bool] | None,
) -> tuple[tuple[CrossCheckRow, ...], bool]:
    """
    Return the rows for d = 1, 2, ..., and whether a limit ended them before ``max_d``.

    By default, ``max_d`` is enough in theory. A polytope that is too small can be filled at one d
    and exceeded at a later one. So the comparison goes on after a fill, for as long as that is
    cheap, and up to the limits if ``contains_q`` hints that it should. That is None for Q itself.
    """
    rows: list[CrossCheckRow] = []
    outline, is_suspect = Outline(polytope), False
    last = max_d or max((A.max_size if size is None else size) - 1, 2)
    while (d := len(rows) + 1) <= last and not (rows and rows[-1].stray):
        is_filled = any(not row.missed for row in rows)
        share = 1 if max_d or d <= 2 or is_suspect else _FILLED if is_filled else _UNASKED
        try:
            share = _Q_FILLED if is_filled and contains_q is None else share
            rows.append(_compare(BlowUp(A, d, size), outline, algorithm, share))
        except LimitError:
            if not rows:
                raise
            if not (is_suspect := share == _FILLED and contains_q is not None and not contains_q()):
                return tuple(rows), True
    return tuple(rows), False
