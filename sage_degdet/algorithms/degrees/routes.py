"""
The table of routes to the degrees of the Dieudonné minors of one connected matrix.

Degrees found in an image of the field are true lower bounds. With proof, the dual solutions are
checked over the field itself, and the next image is tried until they hold.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.compiled import can_write_out, has_arithmetic, takes_weights
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.hungarian import WarmStart
from sage_degdet.algorithms.degrees.hungarian_solution import HungarianSolution
from sage_degdet.algorithms.degrees.question import DegreeQuestion, WayBack
from sage_degdet.algorithms.degrees.reduced import (
    ClearedLines,
    has_shared_cancellation,
    rank_oracle,
    solve_reduced,
)
from sage_degdet.algorithms.degrees.solution import Solution, wanted_sizes
from sage_degdet.algorithms.degrees.splitting import SplittingSolution
from sage_degdet.algorithms.degrees.subdet import solve_series
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.kernel import has_kernel
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import is_number_field
from sage_degdet.modular.images import Image
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import search_images
from sage_degdet.modular.working_tensors import has_few_terms
from sage_degdet.support.limits import limits
from sage_degdet.support.progress import report
from sage_degdet.support.routes import Condition, Route, Table

_LONG_ELIMINATION, _ROWS_A_VARIABLE = 300, 10  # past which BLAS beats the kernel
_FEWEST_ROUNDS, _MOST_ORDERS = 8, 256  # of a reduction that is worth its exact arithmetic


class Solved(NamedTuple):
    """A solution over the field that its route chose, and the way back from there."""

    solution: Solution
    back: WayBack


def _is_short(question: DegreeQuestion, found: Solution) -> bool:
    """Tell whether a search claims that minors of a wanted size vanish."""
    size, largest = question.goal
    wanted = question.A.max_size if size is None else min(size, question.A.max_size)
    return not largest and found.rank < wanted


def _by_matching(question: DegreeQuestion) -> Solved:
    assert question.weighted is not None
    A, weights, back = question.weighted
    slope = question.first_slope(question.weighted.degree)
    return Solved(BipartiteSolution(A, weights, slope, question.goal), back)


def _by_splitting(question: DegreeQuestion) -> Solved:
    if question.is_empty:
        return _by_matching(question)
    (A, weights, back), goal = question.simple, question.goal
    slope, true_rank = question.first_slope(question.simple.degree), cache(lambda: nc_rank(A))

    def search(image: Image) -> SplittingSolution:
        return SplittingSolution(A, weights, slope, goal, image)

    def lift(found: SplittingSolution) -> SplittingSolution | None:
        report("proof", "checking the dual solutions exactly")
        if _is_short(question, found) and found.rank < true_rank():
            return None
        return found if found.lift(wanted_sizes(goal, found.rank), question.certificates) else None

    images = search_images(A.field, A.max_size)
    return Solved(
        search_and_lift("degrees", images, search, lift if question.proof else None), back
    )


def _by_hungarian(question: DegreeQuestion, is_compiled: bool = False) -> Solved:
    if question.is_empty:
        return _by_matching(question)

    def lift(found: HungarianSolution) -> HungarianSolution | None:
        report("proof", "checking the dual solutions exactly")
        sizes, is_short = wanted_sizes(question.goal, found.rank), _is_short(question, found)
        return found if found.lift(sizes, question.certificates, is_short) else None

    A, _, back = question.simple
    images = search_images(A.field, A.max_size)
    search = partial(HungarianSolution, question, is_compiled)
    return Solved(
        search_and_lift("degrees", images, search, lift if question.proof else None), back
    )


def _suits_kernel(question: DegreeQuestion) -> bool:
    if not has_kernel() or question.weighted is None:
        return False
    if question.is_empty:
        return True
    A, weights, _ = question.simple
    first = next(search_images(A.field, A.max_size))
    return takes_weights(A, weights) and has_arithmetic(first.arithmetic)


def _kernel_pays(question: DegreeQuestion) -> bool:
    """A large matrix in few variables takes few steps, whose eliminations BLAS does quicker."""
    A = question.A
    has_few_steps = A.max_size > max(_LONG_ELIMINATION, _ROWS_A_VARIABLE * len(A))
    return not has_few_steps and (can_write_out(A) or not has_few_terms(A))


def _by_deg_subdet(question: DegreeQuestion) -> Solved:
    if question.is_empty:
        return _by_matching(question)
    B, back = question.series
    slope = question.first_slope(B.degree)
    goal, proof, certificates = question.goal, question.proof, question.certificates
    found = solve_series(B, slope, goal, proof, certificates, true_rank=rank_oracle(B))
    return Solved(found, back)


def _by_reduction(question: DegreeQuestion) -> Solved | None:
    if question.is_empty:
        return _by_matching(question)
    B, back = question.series
    found = solve_reduced(B, question.goal, question.proof, question.certificates)
    return None if found is None else Solved(found, back)


def _wants_largest_minors(question: DegreeQuestion) -> bool:
    size, largest = question.goal
    is_smaller = size is not None and size < question.A.max_size
    return question.weights is None and not largest and not is_smaller


def _reduction_pays(question: DegreeQuestion) -> bool:
    """Without proof, one run modulo a prime is quicker; with parameters, exact entries swell."""
    if question.is_empty or not _wants_largest_minors(question):
        return False
    B = question.series[0]
    if not (B.constants.is_finite() or (question.proof and is_number_field(B.constants))):
        return False
    if not has_shared_cancellation(B, _FEWEST_ROUNDS):
        return False
    orders = ClearedLines(B).orders
    return orders <= _MOST_ORDERS and orders * math.prod(B.shape) <= limits.series_terms


IS_WEIGHTED: Condition[DegreeQuestion] = Condition(
    "each coefficient to be a constant matrix times a power of t", lambda q: q.weighted is not None
)
CAN_BE_WRITTEN: Condition[DegreeQuestion] = Condition(
    "degrees in t within the limits", lambda q: q.is_empty or q.series
)

DEGREES: Table[DegreeQuestion, Solved] = Table(
    "degrees",
    Route(
        "matching",
        "the classical Hungarian method",
        _by_matching,
        Condition(
            "each variable in at most the cells (i, j) and (j, i), with one power of t",
            lambda q: q.weighted is not None and q.weighted.A.has_arcs,
        ),
    ),
    Route(
        "splitting",
        "weight splitting, for linear matroid intersection",
        _by_splitting,
        Condition(
            "each coefficient to be a constant matrix of rank one times a power of t",
            lambda q: q.weighted is not None and q.simple.A.rank_one_terms is not None,
        ),
    ),
    Route(
        "kernel",
        "Hungarian Deg-Det, compiled",
        partial(_by_hungarian, is_compiled=True),
        Condition(
            f"the compiled kernel; {IS_WEIGHTED.words}; weights below about 10^35; and a field "
            "that is searched modulo a prime below 2^62 or in at most 2^20 elements",
            _suits_kernel,
        ),
        Condition(
            "dense coefficients, or at most 2^25 entries in all of them, within the limits; "
            f"past {_LONG_ELIMINATION} rows, also a variable for every {_ROWS_A_VARIABLE} rows",
            _kernel_pays,
        ),
    ),
    Route("hungarian", "Hungarian Deg-Det, on NumPy's arrays", _by_hungarian, IS_WEIGHTED),
    Route(
        "reduction",
        "Deg-SubDet, after an exact reduction of rows and columns",
        _by_reduction,
        Condition("a matrix over K(t), and the largest size or all sizes", _wants_largest_minors),
        Condition(
            f"a finite field, or a number field with proof; degrees below {_MOST_ORDERS} without "
            f"denominators; and leading terms of whole lines that cancel {_FEWEST_ROUNDS} times",
            _reduction_pays,
        ),
    ),
    Route("deg_subdet", "Deg-SubDet, on series in 1/t", _by_deg_subdet, CAN_BE_WRITTEN),
)


def solve_weighted(
    A: Coefficients, weights: Sequence[int], goal: Goal, proof: bool, warm: WarmStart | None = None
) -> Solution:
    """Solve A[c] by the default route, for callers that need no bases and no point."""
    return DEGREES.solve(DegreeQuestion(A, weights, goal, proof, warm=warm)).solution
