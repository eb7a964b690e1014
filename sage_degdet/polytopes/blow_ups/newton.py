"""Newton polytopes of blow-ups: the choice between evaluation and the two expansions."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection
from typing import NamedTuple

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.cross_check import evaluated_row
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.blow_ups.expansion import CHEAP, BlowUp
from sage_degdet.polytopes.blow_ups.hulls import Outline, all_axes, evaluated_hull
from sage_degdet.polytopes.nc.cutting import nc_polytope
from sage_degdet.polytopes.polyhedra import Point, hull
from sage_degdet.support.limits import LimitError, limits
from sage_degdet.support.routes import NEVER, Condition, Route, Table
from sage_degdet.support.types import Polytope


class _Question(NamedTuple):
    expansion: BlowUp
    A: Coefficients
    proof: bool
    backend: str | None
    is_forced: bool

    def hull(self, exponents: Collection[Point]) -> Polytope:
        return hull(exponents, self.expansion.d, len(self.A), self.backend)


def _evaluated(question: _Question) -> Polytope | None:
    """A blow-up's polytope lies in Q. So one that is seen to reach all vertices of Q is proved."""
    expansion, A, proof, backend, _ = question
    blow_up = EvaluatedBlowUp(A, expansion.d, expansion.size)
    blow_up.check(1)
    Q = nc_polytope(A, expansion.size, True, backend, blow_up.most_vertices)
    row = evaluated_row(blow_up, Outline(Q)).row
    if row.is_equal:
        return Q
    if proof:
        return None
    known = set(row.exponents) - set(row.stray)
    return evaluated_hull(blow_up, known, all_axes(len(A)), backend)


def _by_evaluation(question: _Question) -> Polytope | None:
    """Give way to an expansion where that is within the limits, or the only hope for a proof."""
    try:
        return _evaluated(question)
    except LimitError:
        if question.proof:
            return None
        if question.is_forced or question.expansion.estimate(False) > limits.expansion_terms:
            raise
        return None


def _by_graded_expansion(question: _Question) -> Polytope | None:
    return None if question.proof else question.hull(deque(question.expansion.graded(), 1).pop())


def _can_expand(question: _Question, graded: bool) -> bool:
    """Raise the error that a limit gives, unless the route would only hand the question on."""
    if not (graded and question.proof):
        question.expansion.check(graded)
    return True


def _can_evaluate(question: _Question) -> bool:
    if question.is_forced and not question.proof:
        EvaluatedBlowUp(question.A, question.expansion.d, question.expansion.size).check(1)
    return True


BLOW_UPS: Table[_Question, Polytope] = Table(
    "blow-up polytope",
    Route(
        "graded",
        "determinants in one unknown for each variable, at random points; with proof it hands on",
        _by_graded_expansion,
        Condition("an expansion within the limits", lambda q: _can_expand(q, graded=True)),
        NEVER,
    ),
    Route(
        "evaluated",
        "degrees of determinants at random points; with proof it hands on unless they reach Q",
        _by_evaluation,
        Condition("determinants within the limits", _can_evaluate),
        Condition(
            f"an expansion of more than {CHEAP} terms",
            lambda q: q.expansion.estimate(graded=False) > min(CHEAP, limits.expansion_terms),
        ),
    ),
    Route(
        "symbolic",
        "determinants in all the variables of the blow-up",
        lambda q: q.hull(q.expansion.symbolic()),
        Condition("an expansion within the limits", lambda q: _can_expand(q, graded=False)),
    ),
)


def blow_up_polytope(
    A: Coefficients,
    d: int,
    size: int | None,
    algorithm: str | None,
    proof: bool,
    backend: str | None,
) -> Polytope:
    question = _Question(BlowUp(A, d, size), A, proof, backend, algorithm is not None)
    return BLOW_UPS.solve(question, algorithm)


def checkable_polytope(
    A: Coefficients, size: int | None, d: int, algorithm: str | None
) -> Polytope:
    """Return Q, unless it is plain before or meanwhile that blow-ups up to d are out of reach."""
    if algorithm in ("graded", "symbolic"):
        BlowUp(A, d, size).check(graded=algorithm == "graded")
        return nc_polytope(A, size, True)
    blow_up = EvaluatedBlowUp(A, d, size)
    blow_up.check(1)
    can_expand = algorithm is None and BlowUp(A, d, size).estimate(True) <= limits.expansion_terms
    return nc_polytope(A, size, True, None, None if can_expand else blow_up.most_vertices)
