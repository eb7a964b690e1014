"""
The table of routes to the degrees of ordinary minors.

The noncommutative degrees are upper bounds. Those that an ordinary minor of the leading matrix
attains are proved. The others come from random points or, with proof, from an elimination.
"""

from __future__ import annotations

from functools import cached_property, partial

from sage.rings.infinity import minus_infinity

from sage_degdet.algorithms.commutative.bareiss import estimated_terms, exact_degrees
from sage_degdet.algorithms.commutative.graph_matching import (
    is_tutte,
    matching_degrees,
    tutte_edges,
)
from sage_degdet.algorithms.commutative.rank_routes import rank
from sage_degdet.algorithms.commutative.series import GapTooLarge, sampled_degrees
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Problem, merged
from sage_degdet.algorithms.degrees.routes import CAN_BE_WRITTEN, DEGREES, IS_WEIGHTED
from sage_degdet.algorithms.degrees.solution import Solution
from sage_degdet.linalg.rational_matrices import Monomials, as_monomials
from sage_degdet.support.limits import limits
from sage_degdet.support.routes import NEVER, Condition, Route, Table
from sage_degdet.support.types import Rational

BySize = dict[int, int]  # finite degrees

TRIALS = 8  # of the leading matrix, before minors are expanded
GAP, FEW_TERMS = 256, 10**5  # orders of 1/t, past which an elimination of so many terms is quicker


class _Question:
    """The degrees of one connected matrix. Routes leave what they have ``proved`` to later ones."""

    def __init__(self, problem: Problem, goal: Goal, proof: bool, is_forced: bool) -> None:
        self.goal, self.proof = goal, proof
        self.trials = TRIALS if proof or is_forced else 1  # by default, a failure costs little
        self.noncommutative = problem.question(Goal(goal.size), proof=True)
        self.bounding_route: str | None = None
        self.proved: BySize = {0: 0} if goal.size in (None, 0) else {}

    @cached_property
    def solution(self) -> Solution:
        return DEGREES.solve(self.noncommutative, self.bounding_route).solution

    def is_open(self, size: int) -> bool:
        """Tell whether the degree of this size is unknown, and may matter."""
        if self.goal.largest:
            return self.solution.degrees[size] > max(self.proved.values())
        return size not in self.proved and self.goal.size in (None, size)

    def open_bounds(self) -> BySize:
        """Return the upper bounds for the sizes that are still open."""
        return {size: x for size, x in enumerate(self.solution.degrees) if self.is_open(size)}

    def monomials(self) -> Monomials:
        """Return the matrix over the simplest field of constants."""
        if self.noncommutative.weighted is None:
            return as_monomials(self.noncommutative.series[0].B)
        A, weights, _ = self.noncommutative.simple
        return Monomials(A, list(weights), list(range(len(A))))


def _is_tutte(question: _Question) -> bool:
    weighted = question.noncommutative.weighted
    return weighted is not None and is_tutte(weighted.A)


def _by_blossom(question: _Question) -> BySize:
    assert question.noncommutative.weighted is not None
    A, weights, _ = question.noncommutative.weighted
    return matching_degrees(tutte_edges(A, weights), question.goal)


def _by_leading_matrix(question: _Question) -> BySize | None:
    bounds = question.open_bounds()
    for size in sorted(bounds, key=bounds.__getitem__, reverse=True):
        if question.is_open(size) and question.solution.is_commutative(size, question.trials):
            question.proved[size] = bounds[size]
    return None if question.open_bounds() else question.proved


def _by_series(question: _Question) -> BySize | None:
    """The cost grows with the square of the gap, and that of an elimination not at all."""
    if not (bounds := question.open_bounds()):
        return question.proved
    M = question.monomials()
    simple = M._replace(A=M.A.simplified()[0])
    can_eliminate = estimated_terms(M, max(bounds)) <= min(FEW_TERMS, limits.expansion_terms)
    try:
        found = sampled_degrees(
            simple, bounds, question.goal.largest, GAP if can_eliminate else None
        )
    except GapTooLarge:
        return None
    return question.proved | found


def _by_bareiss(question: _Question) -> BySize:
    if not (bounds := question.open_bounds()):
        return question.proved
    M = question.monomials()
    ceiling = min(max(bounds), rank(M.A, proof=True)) if M.is_weighted else max(bounds)
    values = exact_degrees(M, ceiling) if min(bounds) <= ceiling else []
    return question.proved | {size: values[size] for size in bounds if size < len(values)}


def _with_bounds_by(algorithm: str, question: _Question) -> None:
    """Choose the route to the upper bounds, and hand the question on."""
    question.bounding_route = algorithm


ORDINARY_DEGREES: Table[_Question, BySize] = Table(
    "commutative degrees",
    Route(
        "hungarian",
        "the default, with upper bounds from Hungarian Deg-Det",
        partial(_with_bounds_by, "hungarian"),
        Condition(IS_WEIGHTED.words, lambda q: IS_WEIGHTED.holds(q.noncommutative)),
        NEVER,
    ),
    Route(
        "deg_subdet",
        "the default, with upper bounds from Deg-SubDet",
        partial(_with_bounds_by, "deg_subdet"),
        Condition(CAN_BE_WRITTEN.words, lambda q: CAN_BE_WRITTEN.holds(q.noncommutative)),
        NEVER,
    ),
    Route(
        "blossom",
        "best matchings in the graph",
        _by_blossom,
        Condition("the Tutte matrix of a graph", _is_tutte),
    ),
    Route(
        "leading_matrix",
        "ordinary minors of the optimal leading matrix",
        _by_leading_matrix,
        Condition("degrees that equal the noncommutative ones", lambda q: True),
        is_tentative=True,
    ),
    Route(
        "series",
        f"series in 1/t at enough random points; a small matrix is handed on past {GAP} orders",
        _by_series,
        Condition("proof=False", lambda q: not q.proof),
    ),
    Route("bareiss", "elimination over the ring of polynomials", _by_bareiss),
)


def degrees(
    problem: Problem, goal: Goal, proof: bool, algorithm: str | None = None
) -> list[Rational]:
    """Return degrees of ordinary minors from size zero on; those of the goal are right."""
    parts = problem.parts()
    own_goal = goal if len(parts) == 1 else Goal()
    questions = [_Question(part, own_goal, proof, algorithm is not None) for part in parts]
    lists = []
    for part, found in zip(parts, ORDINARY_DEGREES.solve_each(questions, algorithm)):
        sizes = range(max(found, default=0) + 1)
        lists.append([part.number(found[s]) if s in found else minus_infinity for s in sizes])
    return lists[0] if len(parts) == 1 else merged(lists)
