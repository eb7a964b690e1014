"""
Images of a field in a working field, where the search for an answer runs.

A finite field is embedded in one large enough for random points. A number field is reduced
modulo primes (see ``primes``), and parameters get values (see ``parameters``). Any other field is
its own image.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property, lru_cache
from typing import Any, Union

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.special import block_matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.rational_field import QQ

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.digit_field import digit_field, has_digits
from sage_degdet.arrays.prime_field import prime_field, residues
from sage_degdet.arrays.rational_field import RationalField
from sage_degdet.arrays.table_field import LARGEST_TABLE, table_field
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.finite_images import embedding, extension
from sage_degdet.support.caches import cached_by_size
from sage_degdet.support.types import Field, SageMatrix, Scalar

Chunk = Union[list[Scalar], SageMatrix]  # some elements of the field
Encoded = Any  # what one kind of image makes of them, before it applies its own map

_REMEMBERED = 2**12  # elements whose images are kept


class UnluckyPrime(ArithmeticError):
    """An entry has no value in this image, or what was found in it does not hold in truth."""


def listed(chunk: Chunk) -> Sequence[Scalar]:
    """Return the entries of a chunk, which is a list of field elements or a Sage matrix."""
    return chunk if isinstance(chunk, list) else matrix_ops.values(chunk)


class Image:
    """A ring homomorphism from ``field`` to ``arithmetic``; this class is the identity."""

    is_faithful = True  # injective, so that what is found in the image needs no further proof

    def __init__(self, field: Field, arithmetic: Arithmetic) -> None:
        self.field, self.arithmetic = field, arithmetic

    @property
    def encoding(self) -> Hashable:
        """A key shared by the images that agree on ``encode``."""
        return self.arithmetic.field

    def encode(self, chunk: Chunk) -> Encoded:
        """Do the slow part of applying the map; the result is worth keeping."""
        return self.arithmetic.array(listed(chunk))

    def reduce(self, encoded: Encoded) -> Array:
        """Finish applying the map, giving a flat array that must not be changed."""
        return encoded

    def elements(self, a: Array) -> list[Scalar]:
        """Return preimages of the entries of an array."""
        return self.arithmetic.elements(a)

    def matrix(self, a: Array) -> SageMatrix:
        return matrix(self.field, *a.shape, self.elements(a))

    def point(self, a: Array) -> SageMatrix:
        """Return a matrix over ``field`` that serves in a blow-up as the square array does."""
        return self.matrix(a)


class PrimeImage(Image):
    """A prime field, as residues."""

    def encode(self, chunk: Chunk) -> Array:
        fast = None if isinstance(chunk, list) else residues(chunk)
        return self.arithmetic.array(list(map(int, listed(chunk)))) if fast is None else fast

    def elements(self, a: Array) -> list[Scalar]:
        return list(map(self.field, a.ravel().tolist()))


class ExtensionImage(Image):
    """A finite field inside an extension, which may have degree one."""

    def __init__(self, field: Field, arithmetic: Arithmetic) -> None:
        super().__init__(field, arithmetic)
        self._embed = embedding(field, arithmetic.field)
        self._degree = arithmetic.field.degree() // field.degree()
        self._code = lru_cache(maxsize=_REMEMBERED)(self._find_code)
        self._coordinates = lru_cache(maxsize=_REMEMBERED)(self._find_coordinates)

    def _digits(self, y: Scalar) -> list[Scalar]:
        return y.polynomial().padded_list(self.arithmetic.field.degree())

    def _find_code(self, x: Scalar) -> Scalar:
        y, p = self._embed(x), int(self.field.characteristic())
        if self.arithmetic.dtype is object:
            return y
        return sum(int(digit) * p**i for i, digit in enumerate(self._digits(y)))

    def encode(self, chunk: Chunk) -> Array:
        fast = None if isinstance(chunk, list) else residues(chunk)
        if fast is not None and self.arithmetic.dtype is not object:
            return fast.astype(self.arithmetic.dtype)
        return self.arithmetic.array(list(map(self._code, listed(chunk))))

    @cached_property
    def _to_product_basis(self) -> SageMatrix:
        """The change to the basis z^i w^j, for generators z of the field and w of its image."""
        z, w = self._embed(self.field.gen()), self.arithmetic.field.gen()
        pairs = ((i, j) for j in range(self._degree) for i in range(self.field.degree()))
        rows = [self._digits(z**i * w**j) for i, j in pairs]
        return matrix_ops.inverse(matrix(self.field.prime_subfield(), rows))

    def _find_coordinates(self, y: Scalar) -> list[Scalar]:
        """Write an element of the extension in the basis 1, w, w^2, ... over the field."""
        change, k, z = self._to_product_basis, self.field.degree(), self.field.gen()
        digits = (matrix(change.base_ring(), [self._digits(y)]) * change).list()
        return [sum(int(digits[j * k + i]) * z**i for i in range(k)) for j in range(self._degree)]

    def elements(self, a: Array) -> list[Scalar]:
        codes = a.ravel().tolist()
        distinct = list(set(codes))
        table = {}
        for code, y in zip(distinct, self.arithmetic.elements(self.arithmetic.array(distinct))):
            table[code], *rest = self._coordinates(y)
            if any(rest):
                raise UnluckyPrime("an element did not descend to the base field")
        return [table[code] for code in codes]

    def point(self, a: Array) -> SageMatrix:
        """Replace each entry by its multiplication matrix, which multiplies ranks by e."""
        w, e = self.arithmetic.field.gen(), self._degree
        blocks = [
            matrix(self.field, [self._coordinates(y * w**j) for j in range(e)])
            for y in self.arithmetic.elements(np.asarray(a))
        ]
        return block_matrix(self.field, *a.shape, blocks, subdivide=False, sparse=False)


def faithful_image(field: Field, size: int) -> Image:
    """Embed ``field`` in a working field with at least ``size`` elements."""
    if not isinstance(field, FiniteField):
        return Image(field, RationalField() if field is QQ else Arithmetic(field))
    degree, q = 1, int(field.cardinality())
    while q**degree < size:
        degree += 1
    return _finite_image(field, degree)


@cached_by_size(lambda image: image.arithmetic.nbytes + 500 * _REMEMBERED)
def _finite_image(field: Field, degree: int) -> Image:
    p, e = int(field.characteristic()), int(field.degree()) * degree
    if e == 1:
        return PrimeImage(field, prime_field(p))
    if p**e <= LARGEST_TABLE:
        return ExtensionImage(field, table_field(p, e))
    if has_digits(p, e):
        return ExtensionImage(field, digit_field(p, e))
    if degree == 1:
        return Image(field, Arithmetic(field))
    return ExtensionImage(field, Arithmetic(extension(field, p**e)[0]))
