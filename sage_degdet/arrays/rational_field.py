"""Arithmetic on arrays of rationals, with FLINT for products and eliminations."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg import matrix_ops
from sage_degdet.support.types import SageMatrix

_BY_ENTRIES = 200  # products, below which the way to Sage's matrices and back is too long


class RationalField(Arithmetic):
    """Where an answer has thousands of digits, one exact run costs less than as many primes."""

    def __init__(self) -> None:
        super().__init__(QQ)

    def _matrix(self, a: Array) -> SageMatrix:
        return matrix(QQ, *a.shape, a.ravel().tolist())

    def _array(self, M: SageMatrix) -> Array:
        return self.array(matrix_ops.values(M)).reshape(M.dimensions())

    def product(self, a: Array, b: Array) -> Array:
        if a.size * b.shape[1] < _BY_ENTRIES:
            return super().product(a, b)
        return self._array(matrix_ops.product(self._matrix(a), self._matrix(b)))

    def echelon(self, a: Array) -> tuple[Array, list[int]]:
        if a.size * len(a) < _BY_ENTRIES:
            return super().echelon(a)
        form, pivots = matrix_ops.echelon(self._matrix(a))
        return self._array(form), pivots
