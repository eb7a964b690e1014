"""Fields with parameters, K(s_1, ..., s_r), at random points of a finite field."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import is_fraction_field, is_number_field, polynomials_of
from sage_degdet.linalg.polynomials import terms_of
from sage_degdet.modular.images import Chunk, Encoded, Image, UnluckyPrime, listed
from sage_degdet.modular.primes import order_of
from sage_degdet.support.types import Field, SageMatrix, SagePolynomial


def constants_of(field: Field) -> Field | None:
    """Return K for parameters over a finite field or an absolute number field K, or else None."""
    if not is_fraction_field(field) or polynomials_of(field) is None:
        return None
    K = polynomials_of(field).base_ring()
    if K is ZZ or K is QQ:
        return QQ
    return K if isinstance(K, FiniteField) or (is_number_field(K) and K.is_absolute()) else None


class Polynomials(NamedTuple):
    """Nonzero polynomials as runs of terms, each with the index of its monomial."""

    starts: Array
    monomials: Array
    exponents: Array
    coefficients: Encoded


class Fractions(NamedTuple):
    """Of ``length`` entries, those at ``places`` are nonzero, and some of these are ``divided``."""

    length: int
    places: Array
    numerators: Polynomials
    divided: Array
    denominators: Polynomials


class Specialization(Image):
    """An image of the constants, and a value in it for each parameter; by default at random."""

    is_faithful = False

    def __init__(self, field: Field, constants: Image, values: Array | None = None) -> None:
        super().__init__(field, constants.arithmetic)
        self.constants = constants
        count = polynomials_of(field).ngens()
        self.values = self.arithmetic.random(count) if values is None else values

    @property
    def encoding(self) -> Hashable:
        return "fractions", self.constants.encoding

    def _polynomials(self, polynomials: list[SagePolynomial]) -> Polynomials:
        terms = list(map(terms_of, polynomials))
        index: dict[tuple[int, ...], int] = {}
        monomials = [index.setdefault(e, len(index)) for f in terms for e in f]
        exponents = np.array(list(index), int)
        K = self.constants.field
        encoded = self.constants.encode([K(c) for f in terms for c in f.values()])
        starts = np.cumsum([0, *map(len, terms)])[:-1]
        return Polynomials(starts, np.array(monomials, int), exponents, encoded)

    def encode(self, chunk: Chunk) -> Fractions:
        values = listed(chunk)
        places = [r for r, x in enumerate(values) if x]
        below = {s: q for s, r in enumerate(places) if not (q := values[r].denominator()).is_one()}
        return Fractions(
            len(values),
            np.array(places, int),
            self._polynomials([values[r].numerator() for r in places]),
            np.array(list(below), int),
            self._polynomials(list(below.values())),
        )

    def _evaluated(self, f: Polynomials) -> Array:
        F = self.arithmetic
        if not len(f.starts):
            return F.zeros(0)
        powers = F.powers(self.values, f.exponents.max() + 1)
        monomials = powers[f.exponents[:, 0], 0]
        for s in range(1, len(self.values)):
            monomials = F.multiply(monomials, powers[f.exponents[:, s], s])
        terms = F.multiply(self.constants.reduce(f.coefficients), monomials[f.monomials])
        return F.sum_segments(terms, f.starts)

    def reduce(self, encoded: Fractions) -> Array:
        F, divided = self.arithmetic, encoded.divided
        values, below = self._evaluated(encoded.numerators), self._evaluated(encoded.denominators)
        if not F.nonzero(below).all():
            raise UnluckyPrime
        values[divided] = F.multiply(values[divided], F.inverses(below))
        result = F.zeros(encoded.length)
        result[encoded.places] = values
        return result

    def point(self, a: Array) -> SageMatrix:
        return matrix_ops.mapped(self.constants.point(a), self.field, self.field)


def cleared_size(A: Coefficients) -> tuple[int, int]:
    """
    Bound the degree of the entries once all denominators are cleared, and the bits of their terms.

    The bits bound the sum of the conjugates of the coefficients. They are zero for a finite field.
    """
    values = [x for item in A for x in item.entries().values()]
    tops, bottoms = [x.numerator() for x in values], {x.denominator() for x in values}
    degree = int(max((f.degree() for f in tops), default=0) + sum(f.degree() for f in bottoms))
    K = constants_of(A.field)
    assert K is not None
    if K.is_finite():
        return degree, 0
    order, coefficients = order_of(K), [list(f.dict().values()) for f in (*tops, *bottoms)]
    integral = order.encode([K(c) for f in coefficients for c in f])
    height = integral.height() * integral.denominator  # a prime that divides either is unlucky
    bits = (height * max(map(len, coefficients), default=0)).bit_length() + order.conjugate_bits
    return degree, bits * (1 + len(bottoms))
