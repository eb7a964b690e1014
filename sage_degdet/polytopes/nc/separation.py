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

_MANY_VARIABLES = 25
_RESOLUTION = 10**6  # of the integer weights that stand for a direction
_NUDGE = 2**40  # a target is moved inward from the coordinate planes by one part in so many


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


def _best_of(points: list[Point], oracle: Oracle, prices: list[int], value: int) -> Point | None:
    if not points:
        return None
    dtype = np.int64 if max(map(abs, prices)) * oracle.A.max_size < 2**62 else object
    values = np.array(points, np.int64).astype(dtype, copy=False).dot(np.array(prices, dtype))
    best = int(values.argmax())
    return points[best] if values[best] > value else None


def _nearest_combination(oracle: Oracle, target: Sequence[int], scale: int) -> list[Point]:
    """
    Look for vertices whose hull is nearest to target / scale, in floating point.

    Each step adds the vertex that is best along the residual. This only suggests columns: the
    simplex method alone would tail off, with ever larger prices.
    """
    from scipy.optimize import nnls  # it is slow to import

    goal = np.array([x / scale for x in target] + [1.0])
    points: list[Point] = [(0,) * len(target)]
    for _ in range(20 * len(target)):
        columns = np.array([(*u, 1) for u in points], float).T
        try:
            shares = nnls(columns, goal, maxiter=50 * len(goal))[0]
        except (RuntimeError, ValueError):
            break
        residual = goal - columns @ shares
        points = [u for u, x in zip(points, shares) if x > 1e-12]
        if (length := abs(residual).max()) < 1e-9:
            break
        *weights, level = np.rint(residual * (_RESOLUTION / length)).astype(int).tolist()
        found = oracle.search(weights)
        if sum(c * x for c, x in zip(weights, found)) + level <= sum(found) or found in points:
            break
        points.append(found)
        report("separation", f"{oracle.calls} oracle calls")
    return [u for u in points if any(u)]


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
    is_long = (
        size is None
        and len(target) >= _MANY_VARIABLES
        and max(target) <= enough * oracle.A.max_size
    )
    suggested = (
        _nearest_combination(oracle, target, enough) if is_long and not oracle.objectives else []
    )
    while lp.cost() > enough:
        *prices, bound = primitive([*lp.prices(), cost * lp.determinant])
        point = (
            _best_of(suggested, oracle, prices, bound)
            or _best_of(
                [u for u in oracle.objectives if size in (None, sum(u))], oracle, prices, bound
            )
            or oracle.beat(prices, size, bound)
        )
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


def separating_inequality(oracle: Oracle, point: Point, d: int) -> tuple[list[int], int] | None:
    """Cut off point / d. Off the coordinate planes, its ray leaves Q through a facet."""
    for target, scale in (([_NUDGE * x + 1 for x in point], _NUDGE * d), (list(point), d)):
        lp = decompose(oracle, target, scale)
        if lp.cost() <= scale:
            break
        normal, bound = final_inequality(lp)
        if sum(a * x for a, x in zip(normal, point)) > bound * d:
            return normal, bound
    return None
