"""
The table of routes to an optimal vertex of P(A), the hull of the exponents in ordinary minors.

Where nothing better is known, the weights are perturbed so that the optimum is unique, and can be
read off the last digits of the degree.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.commutative import degree_routes
from sage_degdet.algorithms.commutative.bareiss import estimated_terms
from sage_degdet.algorithms.commutative.graph_matching import is_tutte, matching_vertex
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Problem
from sage_degdet.algorithms.degrees.routes import solve_weighted
from sage_degdet.algorithms.degrees.vertices import goal_for, optimal_vertex, perturbed
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.rational_matrices import Monomials
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp, normalized
from sage_degdet.support.limits import LimitError, limits
from sage_degdet.support.routes import Condition, Route, Table

FEW_TERMS = 10**4  # up to which an elimination is as quick as evaluations, and is exact


class _Found(NamedTuple):
    vertex: Sequence[int] | None  # None if all minors of the size are zero


class _Question:
    def __init__(self, A: Coefficients, weights: list[int], size: int | None, proof: bool) -> None:
        self.A, self.weights, self.size, self.proof = A, weights, size, proof
        self._base = A.max_size + 2  # above every coordinate

    @cached_property
    def perturbed(self) -> list[int]:
        return perturbed(self.weights, self._base)

    def digits(self, degree: int) -> _Found:
        """Read the vertex off its degree for the perturbed weights."""
        vertex = []
        for _ in self.weights:
            degree, digit = divmod(degree, self._base)
            vertex.append(digit)
        return _Found(vertex)

    @cached_property
    def terms(self) -> int:
        """Estimate the size of an elimination."""
        M = Monomials(self.A, self.weights, list(range(len(self.A))))
        return estimated_terms(M, min(self.A.max_size, self.size or self.A.max_size))


def _by_blossom(question: _Question) -> _Found:
    return _Found(matching_vertex(question.A, question.weights, question.size))


def _by_intersection(question: _Question) -> _Found:
    return _Found(optimal_vertex(question.A, question.weights, question.size, True))


def _by_leading_matrix(question: _Question) -> _Found | None:
    """P lies in Q, so a vertex of Q that an ordinary minor attains is one of P."""
    size = question.size
    solution = solve_weighted(question.A, question.perturbed, Goal(size), True)
    if size is None:
        size = solution.degrees.index(max(solution.degrees))
    if size > solution.rank:
        return _Found(None)
    is_attained = size == 0 or solution.is_commutative(size, degree_routes.TRIALS)
    return question.digits(solution.degrees[size]) if is_attained else None


def _by_evaluation(question: _Question) -> _Found | None:
    minors = EvaluatedBlowUp(question.A, 1, question.size)
    if minors.is_empty:
        return _Found(None)
    c = normalized({k: question.weights[k] for k in minors.used}, 0, question.size)[0]
    try:
        minors.check(max(c.values(), default=0))  # before a field is made for such powers
        return _Found(minors.mixed_maximizer(question.weights))
    except LimitError:
        if question.terms <= limits.expansion_terms:
            return None
        raise LimitError(
            "the vertex is past limits.determinant_work at random points, and past "
            "limits.expansion_terms by elimination; use weights with fewer digits, or "
            "nc_optimal_vertex(), whose weight is an upper bound, or raise a limit"
        ) from None


def _by_elimination(question: _Question) -> _Found:
    size, problem = question.size, Problem(question.A, list(map(ZZ, question.perturbed)))
    degrees = degree_routes.degrees(problem, goal_for(size), True)
    best = max(degrees if size is None else degrees[size : size + 1], default=minus_infinity)
    return _Found(None) if best is minus_infinity else question.digits(int(best))


ORDINARY_VERTEX: Table[_Question, _Found] = Table(
    "optimal vertex",
    Route(
        "blossom",
        "best matchings in the graph",
        _by_blossom,
        Condition("the Tutte matrix of a graph", lambda q: is_tutte(q.A)),
    ),
    Route(
        "intersection",
        "a best bipartite matching or common independent set",
        _by_intersection,
        Condition("coefficients of rank one", lambda q: q.A.rank_one_terms is not None),
    ),
    Route(
        "leading_matrix",
        "the noncommutative vertex, with an ordinary minor of its leading matrix",
        _by_leading_matrix,
        Condition("a noncommutative vertex that an ordinary minor attains", lambda q: True),
        is_tentative=True,
    ),
    Route(
        "evaluated",
        "univariate determinants at random points; large weights are handed on",
        _by_evaluation,
        Condition("proof=False", lambda q: not q.proof),
        Condition(
            f"minors of more than {FEW_TERMS} terms",
            lambda q: q.terms > min(FEW_TERMS, limits.expansion_terms),
        ),
    ),
    Route("perturbation", "one proved degree of ordinary minors", _by_elimination),
)


def ordinary_vertex(
    A: Coefficients, weights: Sequence[int], size: int | None, proof: bool, algorithm: str | None
) -> list[int] | None:
    """Return an optimal vertex over a simplified field, or None if the size is above the rank."""
    # Without all powers of one variable, a monomial of a minor is one of a smaller minor. So over
    # all sizes, the negative weights play no part.
    kept = [k for k, c in enumerate(weights) if c >= 0 or size is not None]
    part = A if len(kept) == len(A) else A.select(kept)
    question = _Question(part, [int(weights[k]) for k in kept], size, proof)
    found, vertex = ORDINARY_VERTEX.solve(question, algorithm).vertex, [0] * len(A)
    for k, x in zip(kept, found or ()):
        vertex[k] = x
    return None if found is None else vertex
