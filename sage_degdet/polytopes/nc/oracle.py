"""Linear optimization over Q(A), as the polytope algorithms use it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

from sage_degdet.algorithms.degrees.compiled import (
    CompiledMatrix,
    compiled_if_possible,
    takes_weights,
)
from sage_degdet.algorithms.degrees.hungarian import WarmStart
from sage_degdet.algorithms.degrees.routes import solve_weighted
from sage_degdet.algorithms.degrees.vertices import goal_for, optimal_vertex
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.modular.schedule import has_quick_images
from sage_degdet.polytopes.polyhedra import Point

_SMALL_PATTERN, _SMALL_MATRIX = 32**2, 128**2  # cells, up to which the kernel holds all variables


class Oracle:
    """
    Optimizes over Q(A) or one of its slices, and remembers the vertices that it has found.

    A point found modulo a prime is in the polytope in truth. So only the claim that nothing is
    better needs a proof, and only the few final inequalities pay for one.
    """

    def __init__(self, A: Coefficients, proof: bool = True, cautious: bool = False) -> None:
        """With ``cautious``, every vertex is proved optimal, and so is a vertex in truth."""
        self.A = trimmed(A).A.simplified()[0]
        self._proof, self._cautious = proof and has_quick_images(self.A.field), cautious
        self.calls, self._warm = 0, WarmStart()
        self.objectives: dict[Point, Sequence[int]] = {}  # for each vertex, one that it maximizes

    @cached_property
    def rank(self) -> int:
        self.calls += 1
        return nc_rank(self.A, self._proof)

    @cached_property
    def extents(self) -> list[int]:
        """The largest value of each coordinate: the ranks of the coefficients."""
        self.calls += len(self.A)
        return [nc_rank(self.A.select([k]), self._proof) for k in range(len(self.A))]

    @cached_property
    def _compiled(self) -> CompiledMatrix | None:
        """One image for all quick tests, unless the matrix has a sparse route that is quicker."""
        is_sparse = self.A.has_arcs or self.A.rank_one_terms is not None
        most = _SMALL_PATTERN if is_sparse else _SMALL_MATRIX
        return compiled_if_possible(self.A) if math.prod(self.A.shape) <= most else None

    def reaches(self, weights: dict[int, int], size: int | None, value: int) -> bool:
        """Look for a point with this value among those that vanish outside the given weights."""
        self.calls += 1
        variables, c, goal = list(weights), list(weights.values()), goal_for(size)
        if self._compiled is not None and c and takes_weights(self.A, c):
            degrees = self._compiled.degrees(variables, c, goal)
        else:
            part = self.A.select(variables)
            degrees = solve_weighted(part, c, goal, proof=False, warm=self._warm).degrees
        if size is None:
            return degrees[-1] >= value
        return size < len(degrees) and degrees[size] >= value

    def search(self, weights: Sequence[int]) -> Point:
        """Return a vertex that is nearly always optimal."""
        self.calls += 1
        found = tuple(optimal_vertex(self.A, weights, None, self._cautious) or ())
        self.objectives[found] = weights
        return found

    def beat(self, weights: Sequence[int], size: int | None, value: int) -> Point | None:
        """Return a vertex with more than this value, or None if there is none."""
        passes = [False] if not self._proof else [True] if self._cautious else [False, True]
        for proof in passes:
            self.calls += 1
            if proof and not self._cautious:  # unperturbed weights make for a smaller proof
                degrees = solve_weighted(self.A, weights, goal_for(size), proof=True).degrees
                if degrees[-1 if size is None else size] <= value:
                    return None
            found = optimal_vertex(self.A, weights, size, proof)
            if found is not None and sum(c * x for c, x in zip(weights, found)) > value:
                self.objectives[tuple(found)] = weights
                return tuple(found)
        return None
