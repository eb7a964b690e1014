"""Reduction of QQ and of absolute number fields modulo primes of degree one."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField_cyclotomic
from sage.rings.rational_field import QQ

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.prime_field import integer_array, prime_field
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.modular.images import Chunk, Image, UnluckyPrime, listed
from sage_degdet.support import internals
from sage_degdet.support.types import Field, Scalar

# Bounds on the chance of an error rest on these, so they stay apart from ``working_sizes``.
SMALL_PRIMES = 2_000_000  # just below 2^21: one BLAS call multiplies two matrices
LARGE_PRIMES = 2**50 - 2**40  # one rounded quotient multiplies two entries
_SPLIT_TRIALS = 1000  # primes with a root, among which five must split for lifting from them


class Integral(NamedTuple):
    """Field elements as integer coordinates (on the last axis) over one denominator."""

    coordinates: Array
    denominator: int = 1

    def height(self) -> int:
        """Bound the sum of the absolute values of one element's coordinates."""
        a = self.coordinates
        return max(int(a.max()), -int(a.min())) * a.shape[-1] if a.size else 0


class Order:
    """The ring ZZ[theta], for an integral generator theta of QQ or an absolute number field."""

    encoding = "integral"

    def __init__(self, field: Field) -> None:
        self.field, self.degree = field, int(field.degree())
        monic = field.defining_polynomial().monic().list() if field is not QQ else [QQ(0), QQ(1)]
        self._scale = scale = cleared_rationals(monic)[1]
        self._modulus = [int(c * scale ** (self.degree - i)) for i, c in enumerate(monic)]
        self._polynomial = pari(self._modulus).Polrev()
        # A root of unity has a simple image only modulo primes that are 1 modulo its order.
        is_cyclotomic = isinstance(field, NumberField_cyclotomic)
        self._step = int(field.gen().multiplicative_order()) if is_cyclotomic else 1
        self._found: dict[int, list[tuple[int, list[int]]]] = {}  # primes with their roots

    @cached_property
    def growth(self) -> int:
        """Bound the factor by which reducing a product of two elements raises its height."""
        power, largest = [0] * (self.degree - 1) + [1], 1
        for _ in range(self.degree - 1):
            power = [x - power[-1] * c for x, c in zip([0, *power[:-1]], self._modulus)]
            largest = max(largest, sum(map(abs, power)))
        return largest

    @property
    def conjugate_bits(self) -> int:
        """Bound the bits by which a conjugate of an element can exceed the element's height."""
        return (self.degree - 1) * (1 + max(map(abs, self._modulus))).bit_length()

    def encode(self, chunk: Chunk) -> Integral:
        if self.field is QQ and not isinstance(chunk, list):
            found = internals.small_numerators(chunk)
            if found is not None:
                text, denominator = found
                return Integral(np.fromstring(text, np.int64, sep=" ")[:, None], int(denominator))
            denominator = chunk.denominator()
            integers = list(map(int, listed(chunk * denominator)))
            return Integral(integer_array(integers).reshape(-1, 1), int(denominator))
        values = listed(chunk)
        if self.field is not QQ:
            # Indexing is the quick way for quadratic fields, and only for them.
            values = [c for x in values for c in ((x[0], x[1]) if self.degree == 2 else x.list())]
            if self._scale > 1:
                values = [c / self._scale ** (i % self.degree) for i, c in enumerate(values)]
        integers, denominator = cleared_rationals(values)
        return Integral(integer_array(integers).reshape(-1, self.degree), denominator)

    def elements(self, coordinates: Array) -> list[Scalar]:
        rows = coordinates.reshape(-1, self.degree).tolist()
        if self.field is QQ:
            return [QQ(c) for (c,) in rows]
        return [self.field([c * self._scale**i for i, c in enumerate(row)]) for row in rows]

    def with_roots(self, start: int, index: int) -> tuple[int, list[int]]:
        """Count up among the primes from ``start`` on, modulo which theta has an image."""
        found = self._found.get(start, [])
        if index >= len(found):
            found = list(found)  # another thread may be extending the same list
            p = found[-1][0] if found else start - 1
            while index >= len(found):
                p = int(ZZ(p).next_prime(proof=False))  # a proof below 2^64
                if (p - 1) % self._step:
                    continue
                if roots := sorted(int(r.lift()) for r in self._polynomial.polrootsmod(p)):
                    found.append((p, roots))
            self._found[start] = found
        return found[index]

    @cached_property
    def splits_often(self) -> bool:
        """Whether primes that split completely are common enough to be worth the search."""
        found = 0
        for index in range(_SPLIT_TRIALS):
            found += len(self.with_roots(SMALL_PRIMES, index)[1]) == self.degree
            if found == 5:
                return True
        return False

    def place(self, start: int, index: int) -> Reduction:
        p, roots = self.with_roots(start, index)
        return Reduction(self, p, roots[0])

    def primes(self, start: int) -> Iterator[list[Reduction]]:
        """For each prime from ``start`` on, yield the reductions by its factors of degree one."""
        primes = (self.with_roots(start, index) for index in count())
        return ([Reduction(self, p, root) for root in roots] for p, roots in primes)

    def split_primes(self, start: int) -> Iterator[list[Reduction]]:
        """Keep the primes whose reductions determine an element modulo the prime."""
        return (factors for factors in self.primes(start) if len(factors) == self.degree)


@lru_cache(maxsize=32)
def order_of(field: Field) -> Order:
    return Order(field)


class Reduction(Image):
    """The map that sends theta to ``root`` modulo ``p``."""

    is_faithful = False

    def __init__(self, order: Order, p: int, root: int) -> None:
        super().__init__(order.field, prime_field(p))
        self.order, self.p, self.root = order, p, root

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Reduction):
            return False
        return (self.order, self.p, self.root) == (other.order, other.p, other.root)

    @cached_property
    def _powers(self) -> Array:
        """The images of the powers of theta, as a column."""
        powers = [pow(self.root, i, self.p) for i in range(self.order.degree)]
        return prime_field(self.p).array(powers).reshape(-1, 1)

    @property
    def encoding(self) -> Hashable:
        return self.order.encoding

    def encode(self, chunk: Chunk) -> Integral:
        return self.order.encode(chunk)

    def reduce(self, encoded: Integral) -> Array:
        F = prime_field(self.p)
        if encoded.denominator % self.p == 0:
            raise UnluckyPrime
        coordinates = F.reduce(encoded.coordinates).astype(np.int64, copy=False)
        result, degree = coordinates[..., 0], self.order.degree
        if degree > 1:
            result = F.product(coordinates.reshape(-1, degree), self._powers).reshape(result.shape)
        if encoded.denominator != 1:
            result = F.multiply(result, F.array([F.inverse(encoded.denominator)]))
        return result

    def elements(self, a: Array) -> list[Scalar]:
        return list(map(self.field, a.ravel().tolist()))
