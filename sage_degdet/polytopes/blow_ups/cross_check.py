"""Comparing a polytope with the Newton polytopes of blow-ups, by their determinants alone."""

from __future__ import annotations

from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.cross_check import CrossCheckRow
from sage_degdet.certificates.exponents import Minor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp, work
from sage_degdet.polytopes.blow_ups.expansion import BlowUp
from sage_degdet.polytopes.blow_ups.hulls import Outline, reached_vertices, stray_exponent
from sage_degdet.polytopes.polyhedra import Point, outside
from sage_degdet.support.limits import LimitError, check_limit, limits
from sage_degdet.support.routes import Condition, Route, Table

QUICK = 5 * 10**4  # the estimate of an expansion that costs no more than evaluation
_UNASKED = 10  # past d = 2, a row that the user did not ask for gets one in so many of the limits


class Comparison(NamedTuple):
    """A row of the table, and for each exponent inside the polytope a minor that has it."""

    row: CrossCheckRow
    minors: dict[Point, Minor]


def _compared(d: int, expansion: str, minors: dict[Point, Minor], outline: Outline) -> Comparison:
    missed = tuple(v for v in outline.vertices if tuple(d * x for x in v) not in minors)
    stray = tuple(sorted(outside(outline.polytope, minors, d)))
    return Comparison(CrossCheckRow(ZZ(d), expansion, tuple(sorted(minors)), stray, missed), minors)


def evaluated_row(blow_up: EvaluatedBlowUp, outline: Outline, share: int = 1) -> Comparison:
    """Compare by one degree for each side and each vertex, within one in ``share`` of the limit."""
    blow_up.check(1)
    if share * work(1, blow_up.rows) > limits.determinant_work or not blow_up.is_empty:
        what = f"the number of products in the determinants for d = {blow_up.d}"
        estimate = share * outline.work(blow_up.d, blow_up.rows)
        check_limit("determinant_work", estimate, what, "nc_polytope_contains() needs no blow-up")
    if not outline.holds_q and (u := stray_exponent(blow_up, outline)) is not None:
        return Comparison(CrossCheckRow(ZZ(blow_up.d), "evaluated", (u,), (u,), ()), {})
    return _compared(blow_up.d, "evaluated", reached_vertices(blow_up, outline), outline)


class _RowQuestion(NamedTuple):
    """One row of the comparison, which may use one in ``share`` parts of the limits."""

    A: Coefficients
    expansion: BlowUp
    outline: Outline
    share: int
    is_forced: bool

    def is_long(self) -> bool:
        return self.expansion.estimate(graded=False) > min(QUICK, limits.expansion_terms)


def _by_evaluation(question: _RowQuestion) -> Comparison | None:
    A, expansion, outline, share, is_forced = question
    try:
        return evaluated_row(EvaluatedBlowUp(A, expansion.d, expansion.size), outline, share)
    except LimitError:
        if is_forced or expansion.estimate(graded=True) > limits.expansion_terms // share:
            raise
        return None  # large normals are no obstacle to an expansion


def _by_graded_expansion(question: _RowQuestion) -> Comparison:
    """One draw can miss an exponent, so all are made unless one strays."""
    for minors in question.expansion.graded():
        found = _compared(question.expansion.d, "graded", minors, question.outline)
        if found.row.stray:
            break
    return found


def _by_expansion(question: _RowQuestion) -> Comparison:
    expansion = question.expansion
    return _compared(expansion.d, "symbolic", expansion.symbolic(), question.outline)


ROWS: Table[_RowQuestion, Comparison] = Table(
    "cross-check",
    Route(
        "evaluated",
        "degrees of univariate determinants, at random points",
        _by_evaluation,
        pays=Condition(f"an expansion of more than {QUICK} terms", _RowQuestion.is_long),
    ),
    Route(
        "graded",
        "determinants in one unknown for each variable, at random points",
        _by_graded_expansion,
        pays=Condition(
            "the same, for d > 1, where evaluation is past its limit",
            lambda q: q.expansion.d > 1 and q.is_long(),
        ),
    ),
    Route("symbolic", "determinants in all the variables of the blow-up", _by_expansion),
)


class Comparisons(NamedTuple):
    """The rows for d = 1, 2, ..., and why there are no more."""

    comparisons: list[Comparison]
    stop_reason: str
    stopped_by_limit: bool = False


def compare_blow_ups(
    A: Coefficients, outline: Outline, size: int | None, max_d: int | None, algorithm: str | None
) -> Comparisons:
    """
    Compare the blow-ups up to ``max_d`` with a polytope, unless one leaves it or is past a limit.

    Without ``max_d``, go on until one fills a polytope that is known to hold Q. Any other polytope
    can be filled at one d and exceeded at a later one. For minors of size l, no blow-up has more
    than that of size l - 1 (Derksen and Makam).
    """
    found: list[Comparison] = []
    enough = max((A.max_size if size is None else size) - 1, 2)
    for d in range(1, (max_d or enough) + 1):
        share = _UNASKED if max_d is None and d > 2 and outline.holds_q else 1
        question = _RowQuestion(A, BlowUp(A, d, size), outline, share, algorithm is not None)
        try:
            found.append(ROWS.solve(question, algorithm))
        except LimitError as error:
            if not found:
                raise
            return Comparisons(found, _past_limit(d, max_d, share, error), stopped_by_limit=True)
        if found[-1].row.stray:
            unreached = f", so max_d = {max_d} is not needed" if d < (max_d or d) else ""
            return Comparisons(found, f"it leaves the polytope{unreached}")
        if max_d is None and outline.holds_q and found[-1].row.is_equal:
            return Comparisons(found, "no larger blow-up can add a point")
    return Comparisons(found, "that is max_d" if max_d else "in theory, no larger blow-up has more")


def _past_limit(d: int, max_d: int | None, share: int, error: LimitError) -> str:
    if share > 1:
        return f"d = {d} needs more than 1/{share} of the limits; give max_d to allow all of them"
    if max_d is None:
        return str(error)
    return f"max_d = {max_d} is out of reach, since {error}"
