"""Comparing a polytope with the Newton polytopes of blow-ups, by their determinants alone."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp, work
from sage_degdet.polytopes.blow_ups.expansion import CHEAP, BlowUp
from sage_degdet.polytopes.blow_ups.hulls import Outline, reached_vertices, stray_exponent
from sage_degdet.polytopes.blow_ups.report import CrossCheckRow
from sage_degdet.polytopes.polyhedra import Point, outside
from sage_degdet.support.limits import LimitError, check_limit, limits
from sage_degdet.support.routes import Condition, Route, Table
from sage_degdet.support.types import Polytope

QUICK = 5 * 10**4  # the estimate of an expansion that costs no more than evaluation
# What a further row may cost, as a share of the limit: when the user gave no largest d, after a
# fill, and after a fill of Q itself.
_UNASKED, _FILLED, _Q_FILLED = 10, 300, 10**4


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


class _RowQuestion(NamedTuple):
    """One row of the comparison, which may use one in ``share`` parts of the limits."""

    expansion: BlowUp
    outline: Outline
    share: int
    is_forced: bool

    @property
    def budget(self) -> int:
        """The number of terms that an expansion may have."""
        most = limits.expansion_terms
        return most if self.share <= _UNASKED else min(CHEAP, most)

    def is_long(self) -> bool:
        return self.expansion.estimate(graded=False) > min(QUICK, self.budget)

    def check_cost(self, graded: bool) -> None:
        if self.expansion.estimate(graded) > self.budget:
            self.expansion.check(graded)
            raise LimitError("a further expansion is not worth its cost")


def _by_evaluation(question: _RowQuestion) -> CrossCheckRow | None:
    expansion, outline, share, is_forced = question
    try:
        return evaluated_row(
            EvaluatedBlowUp(expansion.A, expansion.d, expansion.size), outline, share
        )
    except LimitError:
        if is_forced or expansion.estimate(graded=True) > question.budget // share:
            raise
        return None  # large normals are no obstacle to an expansion


def _by_graded_expansion(question: _RowQuestion) -> CrossCheckRow:
    question.check_cost(graded=True)
    return _graded_row(question.expansion, question.outline)


def _by_expansion(question: _RowQuestion) -> CrossCheckRow:
    question.check_cost(graded=False)
    expansion = question.expansion
    return _row(expansion.d, "symbolic", expansion.symbolic(), question.outline)


ROWS: Table[_RowQuestion, CrossCheckRow] = Table(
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


def compare_blow_ups(
    A: Coefficients,
    polytope: Polytope,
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
        if is_filled and contains_q is None:
            share = _Q_FILLED
        elif max_d or d <= 2 or is_suspect:
            share = 1
        else:
            share = _FILLED if is_filled else _UNASKED
        question = _RowQuestion(BlowUp(A, d, size), outline, share, algorithm is not None)
        try:
            rows.append(ROWS.solve(question, algorithm))
            continue
        except LimitError:
            if not rows:
                raise
        # A filled polytope that does not hold Q is worth the whole of the limits.
        is_suspect = share == _FILLED and contains_q is not None and not contains_q()
        if not is_suspect:
            return tuple(rows), True
    return tuple(rows), False
