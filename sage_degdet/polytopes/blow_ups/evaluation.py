"""
The Newton polytope of a blow-up, from the degrees of its determinants in one variable.

With X_k = t^(c_k) R_k, that degree is the largest value of c on the exponents. A degree that is
seen is proved. That none is higher rests on random points, with the bound of ``samples``. This
module imports none of the algorithms, so that it can serve as a check on them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.certificates.exponents import Minor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.modular.random_points import samples
from sage_degdet.polytopes.blow_ups.determinants import Minors, Point
from sage_degdet.support.limits import check_limit, check_memory, limits
from sage_degdet.support.types import Rational

Direction = dict[int, int]  # the weight of each variable that is not set to zero
Exponent = tuple[int, ...]

_CLAIMS = 2**20  # that one answer may rest on
_OVERHEAD = 10**4  # products that cost as much as the handling of one determinant
_PER_VERTEX = 2 * 10**5  # and as finding a vertex of Q
_INSTEAD = "nc_independent_set_polytope() needs no blow-up"


def work(determinants: int, rows: int) -> int:
    """Estimate products in the field, the unit of ``limits.determinant_work``."""
    return determinants * (rows**3 // 3 + _OVERHEAD + 2 * determinants)


def normalized(c: Direction, level: Rational, rows: int | None) -> tuple[Direction, Fraction]:
    """Make weights small without changing their order on the exponents, whose sum is ``rows``."""
    shift = 0 if rows is None else min(c.values(), default=0)
    unit = math.gcd(*(x - shift for x in c.values())) or 1
    weights = {k: (x - shift) // unit for k, x in c.items()}
    return weights, Fraction(level - shift * (rows or 0), unit)


class EvaluatedBlowUp:
    """The minors A[I, J]^{d} of one size, or of all sizes."""

    def __init__(self, A: Coefficients, d: int, size: int | None) -> None:
        self._frame = trimmed(A)
        self.A, self.d, self.size = self._frame.A.simplified()[0], d, size
        self.rows = d * (self.A.ncols if size is None else size)
        self.used = [k for k, item in enumerate(self.A) if item.entries()]
        self._points: list[Point] = []
        self._reach = 2**10  # the elements that the fields of the points have at least

    @property
    def most_vertices(self) -> int:
        """How many vertices can be looked for within the limit."""
        return limits.determinant_work // (work(1, self.rows) + _PER_VERTEX)

    def check(self, determinants: int) -> None:
        what = f"the number of products in the determinants for d = {self.d}"
        check_limit("determinant_work", work(determinants, self.rows), what, _INSTEAD)
        check_memory(4 * len(self.A) * (self.d * max(self.A.nrows, self.A.ncols)) ** 2)

    def points(self, c: Direction | None = None) -> list[Point]:
        """Return the random points, in fields with enough elements for the powers of t."""
        spread = 4 * self.rows * max(map(abs, (c or {}).values()), default=0)
        if spread > self._reach or not self._points:
            self._reach = max(self._reach, 2 * spread)
            found = samples(self.A, self.d * self.A.max_size, _CLAIMS, self._reach)
            self._points = [Point(s, self.d) for s in found for _ in range(s.repetitions)]
        return self._points

    def _all(self, size: int | None) -> Minors:
        return Minors(range(self.A.nrows), range(self.A.ncols), size)

    def _attains(self, point: Point, c: Direction, minors: Minors, level: int) -> bool:
        low, high = point.exponent_range(c, minors)
        if level > high:
            return False
        level = max(level, low)
        self.check(level - low + 1)
        return bool(point.F.nonzero(point.tails(c, minors, level)[level])[0])

    def _is_possible(self, size: int | None) -> bool:
        return not size or (size <= self.A.max_size and bool(self.used))

    @cached_property
    def is_empty(self) -> bool:
        """Whether all the minors vanish, also those that cut through blocks."""
        if not self.size or not self._is_possible(self.size):
            return bool(self.size)
        return all(p.F.rank(p.blown_up(self.used)) < self.rows for p in self.points())

    def exceeds(self, normal: Sequence[int], bound: Rational) -> bool:
        """Tell whether normal * u > d * bound for some exponent u, also of a cut minor."""
        if self.size == 0 or not self.used:
            return bound < 0 and not self.is_empty
        if self.is_empty or (bound >= 0 and all(normal[k] <= 0 for k in self.used)):
            return False
        rows = None if self.size is None else self.rows
        c, level = normalized({k: normal[k] for k in self.used}, self.d * bound, rows)
        minors = self._all(self.size)
        return any(self._attains(p, c, minors, math.floor(level) + 1) for p in self.points(c))

    def is_level(self, normal: Sequence[int], value: Rational) -> bool:
        """Tell whether all exponents u have normal * u = d * value, by scaling the variables."""
        if self.size == 0 or not self.used or self.is_empty:
            return value == 0 or self.is_empty
        c, level = {k: normal[k] for k in self.used}, self.d * value
        if level.denominator != 1 or abs(level) > self.rows * max(map(abs, c.values())):
            return False
        for point in self.points(c):
            F, exponents = point.F, np.array([*c.values(), int(level)])
            g = point.powers(2 * self.rows * abs(exponents[:-1]).max() + 2)[np.abs(exponents)]
            g = np.where(exponents < 0, F.inverses(g), g)
            scalings = F.powers(g[:-1], 2)
            plain, scaled = point.values(self.used, self._all(self.size), scalings)[:, None]
            if (F.multiply(plain, g[-1:]) != scaled).any():
                return False
        return True

    def _pivot_blocks(self, point: Point, M: Array, size: int) -> list[int] | None:
        """Return the first independent block columns, if they give ``size`` whole blocks."""
        pivots = sorted(point.F.echelon(M)[1])[: size * self.d]
        blocks = sorted({j // self.d for j in pivots})
        return blocks if len(pivots) == len(blocks) * self.d == size * self.d else None

    def _candidates(self, point: Point, c: Direction, size: int, level: int) -> Iterator[Minors]:
        """Yield block minors that may attain a level, which the mixture of all minors attains."""
        found = self._all(size)
        for side in ("rows", "columns"):  # drop lines for as long as the others are enough
            for line in getattr(found, side):
                fewer = found.without(side, line)
                if len(getattr(fewer, side)) >= size and self._attains(point, c, fewer, level):
                    found = fewer
        if len(found.rows) == len(found.columns) == size:
            yield found
        count = math.comb(self.A.nrows, size) * math.comb(self.A.ncols, size)
        check_limit(
            "determinant_work",
            count * work(level + 30, self.rows),
            "the work in all minors",
            _INSTEAD,
        )
        for I, J in product(*(combinations(lines, size) for lines in self._all(size)[:2])):
            yield Minors(list(I), list(J), size)

    def attaining_minor(self, c: Direction, size: int, level: int) -> Minors | None:
        """Find a minor of whole blocks whose degree is at least ``level``; c is nonnegative."""
        if size == 0 or not c or not self._is_possible(size):
            return Minors([], [], 0) if size == 0 and level <= 0 else None
        d, every = self.d, self._all(size)
        for point in self.points(c):
            M = point.blown_up(list(c))
            if point.F.rank(M) < d * size:
                continue
            if rows := self._pivot_blocks(point, M.T, size):
                lines = [i * d + a for i in rows for a in range(d)]
                if columns := self._pivot_blocks(point, M[lines], size):
                    first = Minors(rows, columns, size)
                    if level <= 0 or self._attains(point, c, first, level):
                        return first
            if self._attains(point, c, every, level):
                for minors in self._candidates(point, c, size, level):
                    if self._attains(point, c, minors, level):
                        return minors
        return None

    def minor_with_vertex(self, vertex: Sequence[Rational], normal: Sequence[int]) -> Minor | None:
        """
        Return a minor of the given matrix that has d times a point as an exponent, if any.

        The exponents must lie in a polytope on which only this point maximizes ``normal``.
        """
        size, u = sum(vertex), [self.d * x for x in vertex]
        if any(x < 0 or x != int(x) for x in (size, *u)) or self.size not in (None, size):
            return None
        c = {k: normal[k] for k, x in enumerate(u) if x}
        c = normalized(c, 0, self.d * int(size))[0]
        level = sum(x * int(u[k]) for k, x in c.items())
        found = self.attaining_minor(c, int(size), level)
        if found is None:
            return None
        rows, columns = self._frame.rows, self._frame.columns
        return [rows[i] for i in found.rows], [columns[j] for j in found.columns]

    def _leading_form(self, c: Direction, minors: Minors) -> tuple[Point, int] | None:
        """Return the degree, and a point at which it shows. Doubling saves the highest powers."""
        best = None
        for point in self.points(c):
            low, high = point.exponent_range(c, minors)
            top = low + 8 if best is None else best[1] + 1
            while True:
                self.check((top := min(top, high)) - low + 1)
                tails = point.tails(c, minors, top)
                degree = max((j for j, x in tails.items() if point.F.nonzero(x)[0]), default=None)
                if degree != top or top == high:
                    break
                top += top - low + 1
            if degree is not None and (best is None or degree > best[1]):
                best = point, degree
        return best

    def extreme_exponent(self, c: Direction, minors: Minors) -> Exponent | None:
        """
        Return an exponent of largest weight in some minors, or None if they vanish.

        Where the leading coefficient is a monomial in X_k, scaling X_k by g shows its power. Where
        it is not, a variable is set to zero, or the weights are refined.
        """
        if minors.size == 0 or not c:
            return None if minors.size else (0,) * len(self.A)
        while True:
            c = normalized(c, 0, None if minors.size is None else self.d * minors.size)[0]
            if (found := self._leading_form(c, minors)) is None:
                return None
            (point, degree), F, variables = found, found[0].F, list(c)
            factors = F.powers(F.array([F.one] * len(c)), 2 * len(c) + 1)
            g = point.powers(self.rows + 2)
            factors[1 + np.arange(len(c)), np.arange(len(c))] = g[1:2]
            factors[1 + len(c) + np.arange(len(c)), np.arange(len(c))] = F.zeros(1)
            leading = point.tails(c, minors, degree, factors)[degree]
            multiples = F.multiply(g[: self.rows + 1], leading[:1])
            powers = [np.flatnonzero(multiples == leading[r : r + 1]) for r in range(1, len(c) + 1)]
            unsettled = [r for r, power in enumerate(powers) if not len(power)]
            if not unsettled:
                u = {k: int(power[0]) for k, power in zip(variables, powers)}
                if self._is_monomial(c, minors, degree, u):
                    return tuple(u.get(k, 0) for k in range(len(self.A)))
                self._points = []  # that point deceived us
                continue
            absent = [r for r in unsettled if F.nonzero(leading)[1 + len(c) + r]]
            if absent:
                c = {k: x for k, x in c.items() if k != variables[absent[0]]}
            else:
                chosen = variables[unsettled[0]]
                c = {k: (self.rows + 1) * x + (k == chosen) for k, x in c.items()}
            if not c:
                return (0,) * len(self.A)

    def _is_monomial(self, c: Direction, minors: Minors, degree: int, u: Direction) -> bool:
        """Test at every point that the leading coefficient scales as the monomial u does."""
        for point in self.points(c):
            F, y = point.F, point.sample.random(len(c))
            plain, scaled = point.tails(c, minors, degree, F.powers(y, 2))[degree][:, None]
            for r, powers in enumerate(F.powers(y, self.rows + 1).T):
                plain = F.multiply(plain, powers[[u[list(c)[r]]]])
            if (plain != scaled).any():
                return False
        return True

    def mixed_maximizer(self, normal: Sequence[int]) -> Exponent | None:
        """Return an exponent of largest weight, in minors that may cut through blocks."""
        return self.extreme_exponent({k: normal[k] for k in self.used}, self._all(self.size))

    def beyond(self, normal: Sequence[int], bound: Rational) -> Exponent | None:
        """Return an exponent of a minor of whole blocks with normal * u > d * bound, if any."""
        if not self.exceeds(normal, bound) or (best := self.mixed_maximizer(normal)) is None:
            return None
        if self.d == 1 or self.size == self.A.nrows == self.A.ncols:
            return best
        sizes = range(self.A.max_size + 1) if self.size is None else [self.size]
        for size in sorted(sizes, key=lambda size: abs(size * self.d - sum(best))):
            c, level = normalized({k: normal[k] for k in self.used}, self.d * bound, self.d * size)
            if minors := self.attaining_minor(c, size, math.floor(level) + 1):
                return self.extreme_exponent(c, minors)
        return None
