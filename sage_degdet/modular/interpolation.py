"""
From values at points back to a field with parameters, K(s_1, ..., s_r).

Each row of a canonical basis is a vector of rational functions. It is found from its values at
random points, by linear algebra in the working field: first a common denominator, then the
numerators. The cost follows the degree of the answer, where an exact elimination would pass through
far larger fractions. What comes out is a guess, which the caller checks.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg.fields import polynomials_of
from sage_degdet.linalg.polynomials import from_terms
from sage_degdet.modular.images import Image, UnluckyPrime
from sage_degdet.modular.lifting import ChineseRemainders
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.parameters import Specialization, constants_of
from sage_degdet.support.progress import report
from sage_degdet.support.types import Field, SageMatrix, Scalar

Exponent = tuple[int, ...]
# The search in an image: a key, such as pivots, and matrices that are canonical for that key.
Search = Callable[[Image], tuple[Hashable, Sequence[Array]]]

_MOST_MONOMIALS, _MONOMIALS_PER_CELL = 600, 20  # past either, an exact search is the better bet
_SPARE_POINTS = 3  # beyond those that determine a fit, so that a wrong one is rare
_MANY_PARAMETERS = 3  # from here on, it pays to find out on which of them each row depends
_FAILURES = 8  # points that may differ from the first, before the first counts as unlucky


class _Row(NamedTuple):
    """A row of polynomials, by the column and exponent of each nonzero coefficient."""

    terms: tuple[tuple[int, Exponent], ...]
    coefficients: Array


class _Samples:
    """The rows that a search finds at points with one image of the constants, and one key."""

    def __init__(
        self, search: Search, first: Specialization, key: Hashable, rows: list[Array]
    ) -> None:
        self._search, self._first, self._key, self.F = search, first, key, first.arithmetic
        self.points, self.rows, self._failures = [first.values], [rows], 0

    def _rows_at(self, point: Array) -> list[Array] | None:
        """Return None at a pole, or where the key is another."""
        image = Specialization(self._first.field, self._first.constants, point)
        for key, arrays in where_lucky([image], self._search):
            if key == self._key:
                return [row for a in arrays for row in a]
        return None

    def extend(self, total: int) -> None:
        """Draw random points, until there are so many."""
        while len(self.points) < total:
            point = self.F.random(len(self.points[0]))
            if (rows := self._rows_at(point)) is not None:
                self.points.append(point)
                self.rows.append(rows)
                report("interpolation", f"{len(self.points)} points", len(self.points), total)
                continue
            self._failures += 1
            if self._failures > _FAILURES + len(self.points):
                raise UnluckyPrime

    def _differences(self, rows: list[Array] | None) -> list[bool]:
        """Tell for each row whether it may be another than at the first point."""
        if rows is None:
            return [True] * len(self.rows[0])
        return [bool((new != old).any()) for new, old in zip(rows, self.rows[0])]

    def supports(self) -> list[tuple[int, ...]]:
        """For each row, return the parameters on which it seems to depend."""
        self.extend(2)
        varies, parameters = self._differences(self.rows[1]), range(len(self.points[0]))
        if len(parameters) < _MANY_PARAMETERS or not any(varies):
            return [tuple(parameters) if x else () for x in varies]
        moved = []
        for s in parameters:
            point = self.points[0].copy()
            point[s] = self.points[1][s]
            moved.append(self._differences(self._rows_at(point)))
        return [tuple(s for s in parameters if x and moved[s][i]) for i, x in enumerate(varies)]

    def monomials(self, exponents: Sequence[Exponent], points: int) -> Array:
        """Return the values of monomials, with a row for each of the first points."""
        F, table = self.F, np.array(exponents, int)
        values = F.array([F.one] * points)[None]
        for s, coordinates in enumerate(np.stack(self.points[:points]).T):
            powers = F.powers(coordinates, table[:, s].max() + 1)
            values = F.multiply(values, powers[table[:, s]])
        return values.T


def _exponents(support: Sequence[int], degree: int, length: int) -> list[Exponent]:
    """List the monomials in some of the parameters up to a degree, rising in a monomial order."""
    products = (combinations_with_replacement(support, e) for e in range(degree + 1))
    return [tuple(map(factors.count, range(length))) for some in products for factors in some]


def _degrees(parameters: int, least: int, most_monomials: int) -> Iterator[int]:
    """Yield the degrees to try, each with half as many monomials again as the one before."""
    before, degree = 0, least
    while (monomials := math.comb(degree + parameters, degree)) <= most_monomials:
        if 2 * monomials >= 3 * before:
            before = monomials
            yield degree
        degree += 1


def _reduced(F: Arithmetic, left: Array, right: Array) -> tuple[Array, list[int]]:
    """Return the right part of the reduced echelon form of (left, right), and the pivots in it."""
    form, pivots = F.echelon(np.hstack([left, right]))
    width, ordered = left.shape[1], sorted(pivots)
    if ordered[:width] != list(range(width)):
        raise UnluckyPrime  # the field has too few points to tell the monomials apart
    return form[np.argsort(pivots), width:], [j - width for j in ordered[width:]]


def _fitted(F: Arithmetic, monomials: Array, values: Array) -> Array | None:
    """
    Return the coefficients of polynomials that are a multiple of a row of functions, if any are.

    The ``values`` of the row and those of the ``monomials`` have a row for each point. The multiple
    is the least common denominator with leading coefficient one, and so it is canonical.
    """
    width = monomials.shape[1]
    mixed = F.product(values, F.random(values.shape[1])[:, None])  # it has the same denominator
    form, independent = _reduced(F, monomials, F.multiply(monomials, mixed))
    # The first monomial whose product with ``mixed`` depends on the earlier ones leads it.
    lead = min(set(range(width + 1)).difference(independent))
    if lead == width:
        return None
    lower = F.negative(form[width : width + lead, lead : lead + 1])
    denominator = F.product_add(monomials[:, lead : lead + 1], monomials[:, :lead], lower)
    if not F.nonzero(denominator[0]).all():
        raise UnluckyPrime  # the row would vanish in the first image
    numerators, unexplained = _reduced(F, monomials, F.multiply(values, denominator))
    return None if unexplained else numerators


def _sparse(F: Arithmetic, exponents: Sequence[Exponent], coefficients: Array) -> _Row:
    e, j = F.nonzero(coefficients).nonzero()
    return _Row(tuple(zip(j.tolist(), (exponents[r] for r in e.tolist()))), coefficients[e, j])


class Interpolation:
    """Has the interface of ``ChineseRemainders``, and repeats the ``search`` at further points."""

    def __init__(self, field: Field, n: int, search: Search) -> None:
        self._field, self._search, self._remainders = field, search, ChineseRemainders()
        self._most = min(_MOST_MONOMIALS, _MONOMIALS_PER_CELL * n * n)
        self._degrees: dict[tuple[Hashable, int], int] = {}  # of each row, at an earlier prime
        self._has_given_up = False

    def _row(self, samples: _Samples, i: int, support: Sequence[int], key: Hashable) -> _Row | None:
        F, length = samples.F, len(samples.points[0])
        if not support:
            return _sparse(F, [(0,) * length], samples.rows[0][i][None])
        for degree in _degrees(len(support), self._degrees.get((key, i), 1), self._most):
            exponents = _exponents(support, degree, length)
            samples.extend(needed := 2 * len(exponents) + _SPARE_POINTS)
            values = np.stack([rows[i] for rows in samples.rows[:needed]])
            found = _fitted(F, samples.monomials(exponents, needed), values)
            if found is not None:
                self._degrees[key, i] = degree
                return _sparse(F, exponents, found)
        return None

    def _constants(
        self, key: Hashable, image: Image, rows: list[_Row]
    ) -> list[list[Scalar]] | None:
        """Bring the coefficients of each row to the field of constants, up to a factor."""
        if image.is_faithful:
            return [image.elements(row.coefficients) for row in rows]
        shape = key, tuple(row.terms for row in rows)
        pool = self._remainders.add(shape, image, [row.coefficients for row in rows])
        return None if pool is None else pool.multiples()

    def _entries(self, row: _Row, coefficients: list[Scalar]) -> dict[int, Scalar]:
        ring = polynomials_of(self._field)
        terms: dict[int, dict[Exponent, Scalar]] = {}
        for (j, e), c in zip(row.terms, coefficients):
            terms.setdefault(j, {})[e] = c
        return {j: self._field(from_terms(ring, own)) for j, own in terms.items()}

    def matrices(
        self, key: Hashable, image: Image, arrays: Sequence[Array]
    ) -> list[SageMatrix] | None:
        """Guess matrices of polynomials whose rows are, in this image, multiples of the given."""
        assert isinstance(image, Specialization)
        if self._has_given_up:
            return None
        samples = _Samples(self._search, image, key, [row for a in arrays for row in a])
        rows = []
        for i, support in enumerate(samples.supports()):
            if (row := self._row(samples, i, support, key)) is None:
                self._has_given_up = True
                return None
            rows.append(row)
        if (constants := self._constants(key, image.constants, rows)) is None:
            return None
        lifted, matrices = map(self._entries, rows, constants), []
        for a in arrays:
            cells = {(i, j): f for i in range(len(a)) for j, f in next(lifted).items()}
            matrices.append(matrix(self._field, *a.shape, cells, sparse=False))
        return matrices


def lifter(field: Field, n: int, search: Search) -> ChineseRemainders | Interpolation:
    """Return what lifts from the images of ``schedule.lifting_images``, for a matrix of size n."""
    return ChineseRemainders() if constants_of(field) is None else Interpolation(field, n, search)
