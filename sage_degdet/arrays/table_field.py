"""Arithmetic in a small non-prime finite field, by tables of logarithms."""

from __future__ import annotations

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.digit_field import DigitField
from sage_degdet.arrays.prime_field import prime_field
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.support.caches import cached_by_size

LARGEST_TABLE = 2**20  # elements


class TableField(DigitField):
    """The same codes, for a field whose generator is primitive."""

    dtype = np.int32

    def __init__(self, p: int, e: int) -> None:
        super().__init__(p, e, "primitive")
        self._by_columns = 8 * e
        order, powers = self._order, self._powers()
        # The logarithm of zero is so large that every sum with it lands on a zero of _exp.
        self._zero_log = zero_log = 3 * order
        self._log = np.full(order + 1, zero_log, np.int32)
        self._log[powers] = np.arange(order)
        self._exp = np.zeros(2 * zero_log + 1, np.int32)
        self._exp[: 2 * order] = np.tile(powers, 2)
        self._minus_one = p - 1
        # _zech[zero_log + log b - log a] is log(a + b) - log a, also where a or b is zero.
        successors = self._log[powers - powers % p + (powers + 1) % p]
        self._zech = np.minimum(np.arange(-zero_log, zero_log + 1), 0).astype(np.int32)
        self._zech[zero_log - order : zero_log + order] = np.tile(successors, 2)
        self.tables = self._log, self._exp, self._zech  # the compiled kernel reads them too
        self.nbytes = self._log.nbytes + self._exp.nbytes + self._zech.nbytes
        # A memoryview hands out Python integers, which the scalar operations want.
        self._logs, self._exps, self._zechs = (t.data for t in (self._log, self._exp, self._zech))

    def _powers(self) -> Array:
        """Return the codes of the powers of the generator, doubling their number each round."""
        base, step = prime_field(self.p), np.eye(self.e, k=1, dtype=np.int64)
        step[-1] = self._top_power  # so it is the matrix of the multiplication by the generator
        codes = np.array([1])
        while len(codes) < self._order:
            codes = np.concatenate([codes, base.product(self.digits(codes), step) @ self._places])
            step = base.product(step, step)
        return codes[: self._order]

    def add(self, a: Array, b: Array) -> Array:
        if self.p == 2:
            return a ^ b
        log = self._log[a]
        return self._exp[log + self._zech[self._log[b] - log + self._zero_log]]

    def negative(self, a: Array) -> Array:
        return self.multiply(a, self.array([self._minus_one]))

    def multiply(self, a: Array, b: Array) -> Array:
        return self._exp[self._log[a] + self._log[b]]

    def inverse(self, x: int) -> int:
        return self._exps[self._order - self._logs[x]]

    def times(self, x: int, y: int) -> int:
        return self._exps[self._logs[x] + self._logs[y]]

    def minus(self, x: int) -> int:
        return self.times(x, self._minus_one)

    def accumulate(self, target: Vector, factor: int, source: Vector) -> None:
        log, exp, zech = self._logs, self._exps, self._zechs
        scale, order, offset = log[factor], self._order, self._zero_log
        for index, x in source.items():
            own = log[target.get(index, 0)]
            total = exp[own + zech[(scale + log[x]) % order - own + offset]]
            if total:
                target[index] = total
            else:
                del target[index]


@cached_by_size(lambda F: F.nbytes)
def table_field(p: int, e: int) -> TableField:
    """Return the arithmetic of GF(p^e), for at most ``LARGEST_TABLE`` elements."""
    return TableField(p, e)
