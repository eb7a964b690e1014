"""Arithmetic modulo a prime, on machine integers and BLAS where the prime allows."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
from sage.matrix.matrix_modn_dense_double import Matrix_modn_dense_double
from sage.matrix.matrix_modn_dense_float import Matrix_modn_dense_float
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.finite_rings.finite_field_constructor import GF

from sage_degdet import kernel
from sage_degdet.arrays.arithmetic import Arithmetic, Array, object_array
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.support import internals
from sage_degdet.support.randomness import source
from sage_degdet.support.types import Field, Ring, SageMatrix, Scalar

LIMB = 21  # 2^11 products of two limbs sum to less than 2^53, so float64 holds them exactly
_TERMS = 2**11
_SHORT_SUM = 4  # with several limbs, so many outer products are quicker than the calls to BLAS
_LARGE_ARRAY = 400  # entries, from which a division and a product are quicker than a remainder
_FFLAS_PRIMES = range(2, 2**23)  # the upper end is that of Sage 9.5 (sagemath/sage#35806)
_SINGLE_PRECISION = 2**8  # below this, FFLAS stores residues as floats, and else as doubles
_FFLAS_ROWS = 3  # for fewer rows, the way to Sage and back costs more than it saves
_FEW_PRODUCTS, _MOST_PRODUCTS = 40**3, 200**3  # up to which the kernel beats FFLAS, and NumPy
_STACKED = 24  # more determinants than this, of a size below this, are quicker together in NumPy


def residues(matrix: SageMatrix) -> Array | None:
    """Return the entries of an FFLAS matrix in row-major order, if there is a quick way."""
    dump = internals.dump(matrix)
    if dump is None:
        return None
    byte_order = "<" if dump.is_little_endian else ">"
    return np.frombuffer(dump.raw, f"{byte_order}u{dump.width}").astype(np.int64)


def _split(a: Array, limbs: int) -> list[Array]:
    """Return the digits in base 2^LIMB as floats, the lowest first."""
    return [((a >> LIMB * s) & (2**LIMB - 1)).astype(float) for s in range(limbs)]


def _exact_product(a: Array, b: Array) -> Array:
    """Multiply matrices of limbs by BLAS, with at most ``_TERMS`` terms in each sum."""
    with np.errstate(all="ignore"):  # on macOS it warns of faults that are none, numpy/numpy#28687
        return (a @ b).astype(np.int64)


class HugePrimeField(Arithmetic):
    """Residues modulo any prime, as Python integers."""

    def __init__(self, p: int) -> None:
        self.p, self.zero, self.one = int(p), 0, 1

    @cached_property
    def field(self) -> Field:
        return GF(self.p, proof=False)

    def reduce(self, a: Array) -> Array:
        """Return the residues in [0, p) of any integers."""
        return a % self.p

    def elements(self, a: Array) -> list[Scalar]:
        return list(map(self.field, a.ravel().tolist()))

    def random(self, count: int, effort: int = 1) -> Array:
        draw, bits = source().getrandbits, self.p.bit_length() + 128  # the bias is below 2^-128
        return self.array([1 + draw(bits) % (self.p - 1) for _ in range(count)])

    def add(self, a: Array, b: Array) -> Array:
        return self.reduce(a + b)

    def negative(self, a: Array) -> Array:
        return self.reduce(-a)

    def multiply(self, a: Array, b: Array) -> Array:
        return self.reduce(a * b)

    def multiply_add(self, c: Array, a: Array, b: Array) -> Array:
        return self.reduce(c + a * b)

    def sum_segments(self, a: Array, starts: Array) -> Array:
        may_overflow = self.p * a.shape[-1] >= 2**63
        wide = a.astype(object) if may_overflow else a
        return (np.add.reduceat(wide, starts, axis=-1) % self.p).astype(self.dtype)

    def product(self, a: Array, b: Array) -> Array:
        # NumPy 1 gives None for an empty sum of objects.
        return self.reduce(a.dot(b)) if len(b) else self.zeros(len(a), b.shape[1])

    def inverse(self, x: int) -> int:
        return pow(x, -1, self.p)

    def times(self, x: int, y: int) -> int:
        return x * y % self.p

    def minus(self, x: int) -> int:
        return -x % self.p

    def accumulate(self, target: Vector, factor: int, source: Vector) -> None:
        p = self.p
        for index, x in source.items():
            total = (target.get(index, 0) + factor * x) % p
            if total:
                target[index] = total
            else:
                del target[index]


class WordPrimeField(HugePrimeField):
    """Residues modulo a prime below 2^62, in int64."""

    dtype = np.int64

    def nonzero(self, a: Array) -> Array:
        return a != 0

    def reduce(self, a: Array) -> Array:
        if a.size < _LARGE_ARRAY:
            return a % self.p
        multiple = a // self.p  # NumPy vectorizes this division, and not the remainder
        multiple *= self.p
        return np.subtract(a, multiple, out=multiple)

    def _congruent_product(self, a: Array, b: Array) -> Array:
        """
        Return integers in (-p, p) congruent to ``a * b``, where ``a * b / p`` is below 2^50.

        The rounded quotient is then off by less than one, and whatever its error, an exact
        multiple of p is subtracted: the two products overflow, but their difference does not.
        """
        multiple = np.rint((a * (1 / self.p)) * b).astype(np.int64)
        multiple *= self.p
        return np.subtract(a * b, multiple, out=multiple)

    def _unreduced(self, a: Array, b: Array) -> Array:
        """Return integers congruent to ``a * b``, of absolute value below 2^62."""
        if self.p < 2**31:
            return a * b
        if a.size > b.size:
            a, b = b, a
        if self.p < 2**50:
            return self._congruent_product(a, b)
        # Split b into halves of 31 bits, so that each quotient is small again.
        shifted = self._congruent_product(a, np.array([2**31]))
        high = self._congruent_product(shifted, b >> 31)
        return self.reduce(high + self._congruent_product(a, b & (2**31 - 1)))

    def multiply(self, a: Array, b: Array) -> Array:
        return self.reduce(self._unreduced(a, b))

    def multiply_add(self, c: Array, a: Array, b: Array) -> Array:
        total = self._unreduced(a, b)
        return self.reduce(np.add(total, c, out=total if total.shape == c.shape else None))

    def product(self, a: Array, b: Array) -> Array:
        if self.p < 2**LIMB and 1 < len(b) <= _TERMS:
            return self.reduce(self._blas(a, b, 1))
        if self.p < 2**31 and b.shape[1] == 1 and len(b) <= _TERMS:
            # One column is not worth the limbs of a. With its own halves, the sums fit in a word.
            return self.reduce((self.reduce(a @ (b >> 16)) << 16) + a @ (b & 0xFFFF))
        return self.product_add(self.zeros(len(a), b.shape[1]), a, b)

    def product_add(self, c: Array, a: Array, b: Array) -> Array:
        limbs = -(-self.p.bit_length() // LIMB)
        if len(b) <= (1 if limbs == 1 else _SHORT_SUM):
            for s in range(len(b)):
                c = self.multiply_add(c, a[:, s : s + 1], b[s : s + 1])
            return c
        for s in range(0, len(b), _TERMS):
            c = self.reduce(c + self._blas(a[:, s : s + _TERMS], b[s : s + _TERMS], limbs))
        return c

    def _blas(self, a: Array, b: Array, limbs: int) -> Array:
        """Return integers in [0, 2^62) congruent to ``a @ b``, from exact products of limbs."""
        if limbs == 1:
            return _exact_product(a.astype(float), b.astype(float))
        left, right = _split(a, limbs), _split(b, limbs)
        # Horner's rule in 2^LIMB, whose s-th coefficient sums the products of limbs u and s - u.
        total = self.reduce(_exact_product(left[-1], right[-1]))
        for s in reversed(range(2 * limbs - 2)):
            layer = self._congruent_product(np.array([2**LIMB]), total)
            for u in range(max(0, s - limbs + 1), min(s, limbs - 1) + 1):
                layer += _exact_product(left[u], right[s - u])
            total = self.reduce(layer)
        return total

    def _is_for_fflas(self, shape: tuple[int, ...]) -> bool:
        """Tell whether matrices of this shape have a way to FFLAS, and are worth it."""
        is_worth = self.p in _FFLAS_PRIMES and min(shape) >= _FFLAS_ROWS
        return is_worth and internals.has_dumps(_fflas_class(self.p))

    def _fflas(self, a: Array) -> SageMatrix:
        """Return the array, with some more zero rows and columns, as an FFLAS matrix."""
        padded = np.zeros([_padded(n) for n in a.shape], np.int64)
        padded[: len(a), : a.shape[1]] = a
        return internals.matrix_from_words(_space(self, *padded.shape), padded.tobytes())

    def _is_for_kernel(self, nrows: int, ncols: int) -> bool:
        most = _FEW_PRODUCTS if self.p in _FFLAS_PRIMES else _MOST_PRODUCTS
        return 0 < nrows * ncols * min(nrows, ncols) <= most and kernel.has_kernel()

    def echelon(self, a: Array) -> tuple[Array, list[int]]:
        if self._is_for_kernel(*a.shape):
            pivots, packed = kernel.wide.echelon(np.ascontiguousarray(a, np.int64), self.p, True)
            return np.frombuffer(packed, np.int64).reshape(len(pivots), a.shape[1]), pivots
        if not self._is_for_fflas(a.shape):
            return super().echelon(a)
        matrix = self._fflas(a)
        matrix.echelonize()
        pivots, form = [int(j) for j in matrix.pivots()], residues(matrix)
        assert form is not None
        return form.reshape(matrix.dimensions())[: len(pivots), : a.shape[1]], pivots

    def determinants(self, a: Array) -> Array:
        n = a.shape[1]
        if len(a) and self._is_for_kernel(n, n):
            return self.array(kernel.wide.determinants(np.ascontiguousarray(a, np.int64), self.p))
        are_many_and_small = n < _STACKED < len(a)
        if self.p == 2 or are_many_and_small or not self._is_for_fflas((n, n)):
            return super().determinants(a)
        padded, found = self.identity(_padded(n)), []
        for M in a:
            padded[:n, :n] = M
            found.append(int(self._fflas(padded).determinant()))
        return self.array(found)

    def rank(self, a: Array) -> int:
        if self._is_for_kernel(*a.shape):
            return len(kernel.wide.echelon(np.ascontiguousarray(a, np.int64), self.p, False)[0])
        if self.p == 2 or not self._is_for_fflas(a.shape):  # modulo 2, Sage has a slow way for this
            return super().rank(a)
        return int(self._fflas(a).rank())


def _padded(n: int) -> int:
    """Round up, to keep the number of shapes small: each new one costs Sage 0.1 to 0.4 ms."""
    return -(-n // 8) * 8


def _fflas_class(p: int) -> type:
    """The class is asked for by name, since Sage's default differs between its versions."""
    return Matrix_modn_dense_float if p < _SINGLE_PRECISION else Matrix_modn_dense_double


@lru_cache(maxsize=256)
def _space(F: WordPrimeField, nrows: int, ncols: int) -> Ring:
    return MatrixSpace(F.field, nrows, ncols, implementation=_fflas_class(F.p))


@lru_cache(maxsize=256)
def prime_field(p: int) -> HugePrimeField:
    """Return the fastest arithmetic modulo ``p``."""
    return WordPrimeField(p) if p < 2**62 else HugePrimeField(p)


def integer_array(integers: list[int]) -> Array:
    """Store Python integers in int64 when all of them fit."""
    try:
        return np.array(integers, np.int64)
    except OverflowError:
        return object_array(integers)
