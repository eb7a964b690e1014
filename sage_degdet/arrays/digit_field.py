"""Arithmetic in a non-prime finite field of low degree, on the digits of its elements."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from sage.rings.finite_rings.finite_field_constructor import GF

from sage_degdet.arrays.arithmetic import Arithmetic, Array, Entry
from sage_degdet.arrays.prime_field import prime_field
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.support.randomness import source
from sage_degdet.support.types import Scalar

LARGEST_DEGREE = 6  # past this, Sage's own elements multiply faster

Codes = Entry  # an array of codes or a single one, for which the same formulas serve


class DigitField(Arithmetic):
    """GF(p^e), where the code of an element has its coefficients as digits in base p."""

    dtype: type = np.int64
    _by_columns = 1  # the longest sum in a product that is not worth a call to BLAS

    def __init__(self, p: int, e: int, modulus: str = "adleman-lenstra") -> None:
        self._field = GF(p**e, "w", modulus=modulus)
        self.p, self.e, self.zero, self.one = p, e, 0, 1
        self._places, self._order = p ** np.arange(e), p**e - 1
        # The digits of w^e, for the generator w.
        self._top_power = [int(-c) for c in self._field.modulus().list()[:-1]]

    def digits(self, a: Array) -> Array:
        """Return the coefficients over the prime field, along a new last axis."""
        return a[..., None] // self._places % self.p

    def from_digits(self, digits: Array) -> Array:
        """Return the codes for integer coefficients along the last axis."""
        return (digits % self.p @ self._places).astype(self.dtype)

    def elements(self, a: Array) -> list[Scalar]:
        codes = np.unique(a)
        table = dict(zip(codes.tolist(), map(self.field, self.digits(codes).tolist())))
        return [table[code] for code in a.ravel().tolist()]

    def random(self, count: int, effort: int = 1) -> Array:
        draw = source().randrange
        return self.array([1 + draw(self._order) for _ in range(count)])

    def add(self, a: Codes, b: Codes) -> Codes:
        return sum((a // place + b // place) % self.p * place for place in self._places.tolist())

    def negative(self, a: Codes) -> Codes:
        return sum(-(a // place) % self.p * place for place in self._places.tolist())

    def multiply(self, a: Codes, b: Codes) -> Codes:
        """Multiply as polynomials in the generator w, and then rewrite the powers from w^e on."""
        p, e, places = self.p, self.e, self._places.tolist()
        left, right = ([x // place % p for place in places] for x in (a, b))
        terms: list[Codes] = [0] * (2 * e - 1)
        for i, x in enumerate(left):
            for j, y in enumerate(right):
                terms[i + j] = terms[i + j] + x * y
        while len(terms) > e:
            top = terms.pop() % p
            for i, c in enumerate(self._top_power, len(terms) - e):
                terms[i] = terms[i] + c * top
        return sum(x % p * place for x, place in zip(terms, places))

    def sum_segments(self, a: Array, starts: Array) -> Array:
        return self.from_digits(np.add.reduceat(self.digits(a), starts, axis=-2))

    def product(self, a: Array, b: Array) -> Array:
        if len(b) <= self._by_columns:
            result = self.zeros(len(a), b.shape[1])
            for s in range(len(b)):
                result = self.multiply_add(result, a[:, s : s + 1], b[s : s + 1])
            return result
        if a.size < b.size:
            return self.product(b.T, a.T).T
        # Write the smaller factor as a matrix over the prime field, and call BLAS once.
        multiples = self.digits(self.multiply(b[:, None, :], self._places[:, None]))
        inner, shape = len(b) * self.e, (len(a), b.shape[1], self.e)
        digits = prime_field(self.p).product(
            self.digits(a).reshape(len(a), inner), multiples.reshape(inner, shape[1] * self.e)
        )
        return self.from_digits(digits.reshape(shape))

    def inverse(self, x: int) -> int:
        element = self.field([x // place % self.p for place in self._places.tolist()])
        return sum(int(c) * self.p**i for i, c in enumerate((~element).polynomial()))

    def times(self, x: int, y: int) -> int:
        return self.multiply(x, y)

    def minus(self, x: int) -> int:
        return self.negative(x)

    def accumulate(self, target: Vector, factor: int, source: Vector) -> None:
        for index, x in source.items():
            if total := self.add(target.get(index, 0), self.multiply(factor, x)):
                target[index] = total
            else:
                del target[index]


def has_digits(p: int, e: int) -> bool:
    """Tell whether digits are quick for GF(p^e), and its codes and their products fit in int64."""
    return e <= LARGEST_DEGREE and p < 2**29 and p**e < 2**61


@lru_cache(maxsize=16)
def digit_field(p: int, e: int) -> DigitField:
    """Return the arithmetic of a field that ``has_digits``."""
    return DigitField(p, e)
