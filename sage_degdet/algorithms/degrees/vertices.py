"""Optimal vertices of the nc-independent set polytope, read off one perturbed degree."""

from __future__ import annotations

from collections.abc import Sequence

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.routes import solve_weighted
from sage_degdet.linalg.coefficients import Coefficients


def goal_for(size: int | None) -> Goal:
    return Goal(size, largest=size is None)


def perturbed(weights: Sequence[int], base: int) -> list[int]:
    """Return weights whose optimum is also optimal for ``weights``, and ends in its own digits."""
    scale = base ** len(weights)
    return [scale * c + base**k for k, c in enumerate(weights)]


def optimal_vertex(
    A: Coefficients, weights: Sequence[int], size: int | None, proof: bool
) -> list[int] | None:
    """
    Return an optimal vertex over a simplified field, or None if the size is above the nc-rank.

    Without proof, the point is still in the polytope, but might not be optimal.
    """
    # Q(A) is closed downward, so over all sizes the negative weights play no part.
    kept = [k for k, c in enumerate(weights) if c >= 0 or size is not None]
    part, c, vertex = A.select(kept), [weights[k] for k in kept], [0] * len(A)
    is_matching = part.rank_one_terms is not None
    base = 3 if part.arcs is not None else A.max_size + 1  # above every coordinate
    solution = solve_weighted(part, c if is_matching else perturbed(c, base), goal_for(size), proof)
    if size is not None and size > solution.rank:
        return None
    if is_matching:  # the blow-up point is the indicator of a common independent set
        for r in solution.witness(size).point:
            vertex[kept[r]] = 1
        return vertex
    digits = solution.degrees[-1 if size is None else size]
    for k in kept:
        digits, vertex[k] = divmod(digits, base)
    return vertex
