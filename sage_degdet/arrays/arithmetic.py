"""Exact arithmetic on NumPy arrays, with a subclass for each way of storing a field."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Union

import numpy as np

from sage_degdet.linalg.coefficients import Vector
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.linalg.sparse_pivots import add_multiple
from sage_degdet.support.types import Field, Scalar

Array = np.ndarray
Entry = Any  # what an array holds: an integer code, or one of Sage's own elements
Indices = Union[Array, list[int]]

_ROWS_BY_PIVOTS = 12  # taller matrices are halved, so that products do most of the work


def object_array(values: Sequence[Entry]) -> Array:
    """Put objects into an array untouched: ``np.array`` would turn rationals into floats."""
    return np.frompyfunc(values.__getitem__, 1, 1)(np.arange(len(values)))


class Arithmetic:
    """
    A working field. This class stores Sage's own elements, so it serves every exact field.

    Subclasses store integer codes, with 0 and 1 standing for themselves. Operations on arrays
    broadcast and return new arrays. Those on scalars take what ``array.tolist()`` holds.
    """

    dtype: type = object
    nbytes = 0  # of the tables that it holds

    def __init__(self, field: Field) -> None:
        self._field = field
        self.zero, self.one = field.zero(), field.one()

    @property
    def field(self) -> Field:
        """The same field as a Sage parent."""
        return self._field

    def array(self, scalars: Sequence[Entry]) -> Array:
        """Store entries, in one dimension."""
        return object_array(scalars) if self.dtype is object else np.array(scalars, self.dtype)

    def zeros(self, *shape: int) -> Array:
        if self.dtype is not object:
            return np.zeros(shape, self.dtype)
        result = np.empty(shape, object)
        result[...] = self.array([self.zero])
        return result

    def identity(self, n: int) -> Array:
        result = self.zeros(n, n)
        result[range(n), range(n)] = self.array([self.one])
        return result

    def nonzero(self, a: Array) -> Array:
        """Return the mask of the nonzero entries."""
        return a.astype(bool)

    def elements(self, a: Array) -> list[Scalar]:
        """Return the entries, in row-major order, as elements of ``self.field``."""
        return a.ravel().tolist()

    def random(self, count: int, effort: int = 1) -> Array:
        """Draw nonzero entries; in an infinite field, from a set that grows with ``effort``."""
        draw = sampler(self.field, 16 << effort)
        return self.array([draw() or self.one for _ in range(count)])

    def add(self, a: Array, b: Array) -> Array:
        return a + b

    def negative(self, a: Array) -> Array:
        return -a

    def multiply(self, a: Array, b: Array) -> Array:
        """Multiply entry by entry."""
        return a * b

    def multiply_add(self, c: Array, a: Array, b: Array) -> Array:
        """Return ``c + a * b``, entry by entry."""
        return self.add(c, self.multiply(a, b))

    def sum_segments(self, a: Array, starts: Array) -> Array:
        """Sum the runs of the last axis that begin at ``starts``."""
        return np.add.reduceat(a, starts, axis=-1)

    def sparse_product(self, a: Array, b: Array) -> Array:
        """Return the matrix product, as a sum of outer products without their zeros."""
        result, used = self.zeros(len(a), b.shape[1]), self.nonzero(a)
        for s in np.flatnonzero(used.any(axis=0)):
            rows, columns = np.flatnonzero(used[:, s]), np.flatnonzero(self.nonzero(b[s]))
            block = np.ix_(rows, columns)
            result[block] = self.multiply_add(result[block], a[rows, s, None], b[None, s, columns])
        return result

    def product(self, a: Array, b: Array) -> Array:
        """Return the matrix product."""
        return self.sparse_product(a, b)

    def product_add(self, c: Array, a: Array, b: Array) -> Array:
        """Return ``c + a @ b``."""
        return self.add(c, self.product(a, b))

    def inverse(self, x: Entry) -> Entry:
        """Invert one nonzero entry."""
        return ~x

    def times(self, x: Entry, y: Entry) -> Entry:
        """Multiply two single entries."""
        return x * y

    def minus(self, x: Entry) -> Entry:
        """Negate one entry."""
        return -x

    def accumulate(self, target: Vector, factor: Entry, source: Vector) -> None:
        """Add ``factor * source`` to ``target`` in place, for a nonzero factor."""
        add_multiple(target, factor, source)

    def pivot(self, a: Array, i: int, j: int) -> None:
        """Turn column ``j`` into the ``i``-th unit vector by row operations, in place."""
        a[i] = self.multiply(a[i], self.array([self.inverse(a.item(i, j))]))
        used = self.nonzero(a[:, j])
        used[i] = False
        rows = used.nonzero()[0]
        if len(rows):
            a[rows] = self.multiply_add(a[rows], self.negative(a[rows, j : j + 1]), a[i : i + 1])

    def reduce_by(self, a: Array, basis: Array, pivots: Indices) -> Array:
        """Clear the pivot columns of ``a`` with the rows of a reduced echelon form."""
        if not len(pivots) or not len(a):
            return a
        return self.product_add(a, self.negative(a[:, pivots]), basis)

    def echelon(self, a: Array) -> tuple[Array, list[int]]:
        """Return the nonzero rows of the reduced echelon form, in any order, and their pivots."""
        a = a[self.nonzero(a).any(axis=1)]
        if len(a) > _ROWS_BY_PIVOTS:
            top, first = self.echelon(a[: len(a) // 2])
            bottom, second = self.echelon(self.reduce_by(a[len(a) // 2 :], top, first))
            return np.concatenate([self.reduce_by(top, bottom, second), bottom]), first + second
        rows, pivots = [], []
        for i in range(len(a)):
            columns = self.nonzero(a[i]).nonzero()[0]
            if len(columns):
                rows.append(i)
                pivots.append(int(columns[0]))
                self.pivot(a, i, pivots[-1])
        return a[rows], pivots

    def rank(self, a: Array) -> int:
        return len(self.echelon(a)[1])

    def kernel(self, a: Array) -> Array:
        """Return rows that span the right kernel."""
        form, pivots = self.echelon(a)
        free = np.delete(np.arange(a.shape[1]), pivots)
        rows = self.zeros(len(free), a.shape[1])
        rows[:, free], rows[:, pivots] = self.identity(len(free)), self.negative(form[:, free].T)
        return rows

    def inverses(self, a: Array) -> Array:
        """Invert nonzero entries, one by one."""
        return self.array(list(map(self.inverse, a.ravel().tolist()))).reshape(a.shape)

    def powers(self, x: Array, count: int) -> Array:
        """Return the powers 0, ..., count - 1 of some entries, along a new first axis."""
        result, step = self.array([self.one] * len(x))[None], x
        while len(result) < count:
            result = np.concatenate([result, self.multiply(result, step)])
            step = self.multiply(step, step)
        return result[:count]

    def determinants(self, a: Array) -> Array:
        """Return the determinants of a stack of square matrices, which are eliminated together."""
        a, every, one = a.copy(), np.arange(len(a)), self.array([self.one])
        result = one.repeat(len(a))
        while a.shape[1]:
            # In each matrix, swap the first row with a nonzero first entry to the top.
            rows = self.nonzero(a[:, :, 0]).argmax(axis=1)
            top = a[every, rows]
            a[every, rows] = a[:, 0]
            pivots, is_swapped = top[:, 0], rows > 0
            result = self.multiply(result, np.where(is_swapped, self.negative(pivots), pivots))
            # Go on with the Schur complements. After a zero pivot, any divisor will do.
            divisors = np.where(self.nonzero(pivots), pivots, one)
            scale = self.negative(self.inverses(divisors))
            factors = self.multiply(a[:, 1:, :1], scale[:, None, None])
            a = self.multiply_add(a[:, 1:, 1:], factors, top[:, None, 1:])
        return result
