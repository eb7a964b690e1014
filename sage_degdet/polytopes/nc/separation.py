"""
Separation from optimization, by an exact simplex method whose columns the oracle generates.

Sage's exact LP backends give no dual solution and do not resume from a basis, and column
generation needs both at every step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.polyhedra import Point
from sage_degdet.support.progress import report


class Decomposition:
    """
    Writes a nonnegative integer vector as a nonnegative combination of points, at least cost.

    It starts with the points ``extents[k] * e_k`` at cost one each. The inverse of the basis
    is ``adjugate / determinant``, and pivots keep both integral.
    """

    def __init__(self, target: Sequence[int], extents: Sequence[int]) -> None:
        m = len(target)
        self.basis: list[Point] = [
            tuple(r * (j == k) for j in range(m)) for k, r in enumerate(extents)
        ]
        self.costs, self.determinant = np.ones(m, object), math.prod(extents)
        self.table = np.zeros((m, m + 1), object)  # the multipliers, and then the adjugate
        for k, r in enumerate(extents):
            self.table[k, [0, k + 1]] = target[k] * self.determinant // r, self.determinant // r

    def cost(self) -> Fraction:
        return Fraction(self.costs.dot(self.table[:, 0]), self.determinant)

    def prices(self) -> list[int]:
        """Return the dual solution times the determinant."""
        return self.costs.dot(self.table[:, 1:]).tolist()

    def multipliers(self) -> dict[Point, Fraction]:
        return {u: Fraction(x, self.determinant) for u, x in zip(self.basis, self.table[:, 0]) if x}

    def enter(self, point: Point, cost: int) -> None:
        """Pivot on the lexicographically least ratio, which rules out cycling."""
        support = [k for k, x in enumerate(point) if x]
        column = self.table[:, 1:][:, support].dot(np.array([point[k] for k in support], object))
        rows = [i for i, x in enumerate(column) if x > 0]
        for j in range(self.table.shape[1]):
            ratios = [Fraction(self.table[i, j], column[i]) for i in rows]
            least = min(ratios)
            rows = [i for i, ratio in zip(rows, ratios) if ratio == least]
            if len(rows) == 1:
                break
        r, pivot_row = rows[0], self.table[rows[0]].copy()
        self.table = (self.table * column[r] - np.outer(column, pivot_row)) // self.determinant
        self.table[r], self.determinant = pivot_row, column[r]
        self.basis[r], self.costs[r] = point, cost


def _best_known(oracle: Oracle, prices: list[int], size: int | None, value: int) -> Point | None:
    points = [u for u in oracle.objectives if size is None or sum(u) == size]
    if not points:
        return None
    dtype = np.int64 if max(map(abs, prices)) * oracle.A.max_size < 2**62 else object
    values = np.array(points, np.int64).astype(dtype, copy=False).dot(np.array(prices, dtype))
    best = int(values.argmax())
    return points[best] if values[best] > value else None


def decompose(
    oracle: Oracle, target: Sequence[int], enough: int, size: int | None = None
) -> Decomposition:
    """
    Lower the cost of writing ``target``, until it is at most ``enough`` or cannot fall.

    Without a size, each vertex of Q costs one: the least cost is the least factor by which Q
    must be dilated to hold the target, and the final prices are a valid inequality. With a size,
    the vertices of that slice are free, so that cost zero means that only they are used.
    """
    lp, cost = Decomposition(target, oracle.extents), int(size is None)
    while lp.cost() > enough:
        *prices, bound = primitive([*lp.prices(), cost * lp.determinant])
        point = _best_known(oracle, prices, size, bound) or oracle.beat(prices, size, bound)
        if point is None:
            break
        lp.enter(point, cost)
        report("separation", f"{oracle.calls} oracle calls")
    return lp


def primitive(integers: list[int]) -> list[int]:
    divisor = math.gcd(*integers) or 1
    return [x // divisor for x in integers]


def final_inequality(lp: Decomposition) -> tuple[list[int], int]:
    """Return (a, b) with a u <= b on Q. Since Q is closed downward, a can be nonnegative."""
    *normal, bound = primitive([*(max(y, 0) for y in lp.prices()), lp.determinant])
    return normal, bound
