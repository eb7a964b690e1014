"""
Showing that a minor of a blow-up has an exponent of at least a given weight.

Put X_k = t^(c_k) R_k for constant matrices R_k. The determinant is a polynomial in t, whose degree
is at most the largest weight of an exponent. If its divided difference at L + 1 values of t is
not zero, then that degree is at least L. This is a proof for any R_k, also if they lie in an
extension of the field, and in any image of the field. So they are drawn at random.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries
from sage_degdet.linalg.fields import Map, is_finite
from sage_degdet.linalg.finite_images import extension, finite_image
from sage_degdet.linalg.kronecker import kronecker_product, linear_combination
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.support.limits import check_limit, check_memory
from sage_degdet.support.types import Field, Scalar
from sage_degdet.support.working_sizes import sizes

Minor = tuple[Sequence[int], Sequence[int]]  # its rows and its columns in A

_QUICK_ATTEMPTS = 4
_LAST_SIZE = 2**160  # elements to draw from at last: 2^64 times any degree that the limits allow


def _determinant(field: Field, n: int, entries: Entries) -> Scalar:
    """Sage is asked only over the fields where it is quick and known to be right."""
    if field is QQ or (isinstance(field, FiniteField) and field.degree() == 1):
        return matrix(field, n, n, entries, sparse=False).determinant()
    rows = [[entries.get((i, j), field.zero()) for j in range(n)] for i in range(n)]
    result = field.one()
    while rows:
        place = next((i for i, row in enumerate(rows) if row[0]), None)
        if place is None:
            return field.zero()
        pivot, *top = rows.pop(place)
        result *= -pivot if place % 2 else pivot
        top = [x / pivot for x in top]
        rows = [[x - first * y for x, y in zip(row, top)] if first else row for first, *row in rows]
    return result


def _small_weights(normal: Sequence[int], exponent: Sequence[int]) -> tuple[dict[int, int], int]:
    """
    Return weights from zero on for the variables of an exponent, and its own weight.

    They order the exponents with the same sum as ``normal`` does.
    """
    support = [k for k, x in enumerate(exponent) if x]
    least = min((normal[k] for k in support), default=0)
    unit = math.gcd(*(normal[k] - least for k in support)) or 1
    weights = {k: (normal[k] - least) // unit for k in support}
    return weights, sum(c * exponent[k] for k, c in weights.items())


def degree_in_t(normal: Sequence[int], exponent: Sequence[int]) -> int:
    """Return the degree that ``BlowUpMinors.reach`` has to show, on which its cost depends."""
    return _small_weights(normal, exponent)[1]


class _RandomBlowUp:
    """The matrices A_k (x) R_k in one image of the field, for R_k from a set of some size."""

    def __init__(self, A: Coefficients, d: int, field: Field, image: Map, size: int) -> None:
        self.A, self.d, self.field, self._image = A, d, field, image
        self._size = int(field.cardinality()) if is_finite(field) else size
        self._draw: Callable[[], Scalar] = sampler(field, size)
        self._terms: dict[int, Entries] = {}

    def _term(self, k: int) -> Entries:
        if k not in self._terms:
            own = {cell: self._image(x) for cell, x in self.A.items[k].entries().items()}
            check_memory(20 * len(own) * self.d**2)
            R = {divmod(r, self.d): self._draw() for r in range(self.d**2)}
            self._terms[k] = kronecker_product(own, R, (self.d, self.d))
        return self._terms[k]

    def _within(self, parts: list[Entries], minor: Minor) -> list[Entries]:
        """Keep the rows and columns of a minor, and number them from zero."""
        row, column = (
            {x * self.d + a: r for r, (x, a) in enumerate(product(side, range(self.d)))}
            for side in minor
        )
        return [
            {(row[i], column[j]): x for (i, j), x in part.items() if i in row and j in column}
            for part in parts
        ]

    def _mixed(self, parts: list[Entries], n: int) -> list[Entries]:
        """Multiply by random matrices on both sides, to combine all minors with n rows."""
        field = self.field
        cells = {cell for part in parts for cell in part}
        minor = [sorted({cell[side] // self.d for cell in cells}) for side in (0, 1)]
        height, width = (len(side) * self.d for side in minor)
        if n > min(height, width):
            return [{} for _ in parts]
        U, V = (
            matrix(field, r, s, [self._draw() for _ in range(r * s)])
            for r, s in ((n, height), (width, n))
        )
        return [
            matrix_ops.entries(matrix_ops.product(U, matrix(field, height, width, part), V))
            for part in self._within(parts, (minor[0], minor[1]))
        ]

    def shows(self, weights: dict[int, int], degree: int, n: int, minor: Minor | None) -> bool:
        """Try to prove that a minor with n rows has at least this degree in t."""
        if self._size < 2 * (degree + 1):
            return False
        powers = sorted(set(weights.values()))
        groups = [[self._term(k) for k, c in weights.items() if c == power] for power in powers]
        parts = [linear_combination(group, [self.field.one()] * len(group)) for group in groups]
        parts = self._mixed(parts, n) if minor is None else self._within(parts, minor)
        nodes: list[Scalar] = []
        while len(nodes) <= degree:
            if (t := self._draw()) not in nodes:
                nodes.append(t)
        difference = self.field.zero()
        for r, t in enumerate(nodes):
            entries = linear_combination(parts, [t**power for power in powers])
            divisor = math.prod(t - other for s, other in enumerate(nodes) if s != r)
            difference += _determinant(self.field, n, entries) / divisor
        return bool(difference)


class BlowUpMinors:
    """The minors of the blow-up of size d."""

    def __init__(self, A: Coefficients, d: int) -> None:
        self.A, self.d = A.simplified()[0], d
        self._drawn: list[_RandomBlowUp] = []

    def _draw(self, attempt: int) -> _RandomBlowUp:
        """Work in a finite field that is quick, and at last in one that loses nothing."""
        field, is_last = self.A.field, attempt == _QUICK_ATTEMPTS
        size = _LAST_SIZE if is_last else sizes.least_field << 2 * attempt
        image = None if is_last else finite_image(field, attempt)
        return _RandomBlowUp(self.A, self.d, *(image or extension(field, size)), size)

    def _attempts(self) -> Iterator[_RandomBlowUp]:
        for attempt in range(_QUICK_ATTEMPTS + 1):
            if attempt == len(self._drawn):
                self._drawn.append(self._draw(attempt))
            yield self._drawn[attempt]

    def reach(self, exponent: Sequence[int], normal: Sequence[int], minor: Minor | None) -> bool:
        """
        Tell whether a minor has an exponent on which ``normal`` is at least as on the given one.

        Only the variables of ``exponent`` take part, and its sum is the number of rows. Without
        a ``minor``, any one will do, also one that cuts through blocks. True is a proof. False is
        wrong with probability below 2^-64.
        """
        n = sum(exponent)
        if n == 0:
            return True
        weights, degree = _small_weights(normal, exponent)
        highest = n * max(weights.values())
        check_limit("written_degree", highest, "the degree in t", "use smaller normals")
        check_memory(4 * n * n)
        for blow_up in self._attempts():
            try:
                if blow_up.shows(weights, degree, n, minor):
                    return True
            except ZeroDivisionError:
                continue  # an entry has no value in this image
        return False
