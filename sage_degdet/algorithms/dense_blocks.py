"""
The least block of a long representation, by products of dense matrices.

The search in ``minimal_representation`` gains one vector a step on a chain such as x^-n + y, and
its vectors fill in. Here T = B^-1 A(Y), for random matrices Y, maps the least V x K^d into itself.
So the Krylov vectors T^r y lie in there too, and a few products find them all. The search ends
when W = Kv + sum A_k V is no larger than V, which makes a block inside the least one.
"""

from __future__ import annotations

from itertools import cycle

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.prime_field import WordPrimeField
from sage_degdet.arrays.sparse_pencil import SparsePencil
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.support.limits import limits
from sage_degdet.support.progress import report

Rows = dict[int, Vector]  # a reduced echelon form, by pivots

_DOUBLINGS = 4  # squarings of T, after which each product gives 16 vectors
_MOST_COEFFICIENTS = 8  # each of which costs an elimination in every round
_COPIES = 10  # of the blow-up, that are held at once


def suits_arrays(pencil: SparsePencil, d: int) -> bool:
    """Only prime fields have products quick enough."""
    has_room = _COPIES * (pencil.shape[0] * d) ** 2 <= limits.working_entries // 2
    has_few_variables = len(np.unique(pencil.cells.k)) <= _MOST_COEFFICIENTS
    return isinstance(pencil.F, WordPrimeField) and has_room and has_few_variables


class DenseSearch:
    """A square pencil with a nonsingular blow-up. Subspaces are arrays of rows."""

    def __init__(self, pencil: SparsePencil, point: Array) -> None:
        self.F, self.cells, self.point = pencil.F, pencil.cells, point
        self.n, self.d = pencil.shape[0], point.shape[1]
        size = self.n * self.d
        solved, pivots = self.F.echelon(np.hstack([self._blow_up(point), self.F.identity(size)]))
        self.inverse = solved[np.argsort(pivots), size:]

    def _blow_up(self, point: Array) -> Array:
        F, n, d = self.F, self.n, self.d
        B = F.zeros(n, n, d, d)
        for k in np.unique(self.cells.k):
            i, j, _, values = self.cells.where(self.cells.k == k)
            B[i, j] = F.multiply_add(B[i, j], values[:, None, None], point[k][None])
        return B.transpose(0, 2, 1, 3).reshape(n * d, n * d)

    def _components(self, columns: Array) -> Array:
        """Cut each column, which lies in K^n x K^d, into d rows."""
        return columns.reshape(self.n, -1).T

    def _krylov(self, V: Array, W: Array) -> Array:
        F, d = self.F, self.d
        Y = F.random(self.point.size).reshape(self.point.shape)
        T = F.product(self.inverse, self._blow_up(Y))
        block = F.product(V.T, F.random(len(V) * d).reshape(-1, d)).reshape(-1, 1)
        for _ in range(_DOUBLINGS):
            block = np.hstack([block, F.product(T, block)])
            T = F.product(T, T)
        blocks = [block]
        for _ in range((self.n - len(V)) >> _DOUBLINGS):
            blocks.append(F.product(T, blocks[-1]))
        return self._components(np.hstack(blocks))

    def _preimages(self, V: Array, W: Array) -> Array:
        parts = [self.F.product(self.inverse[:, a :: self.d], W.T) for a in range(self.d)]
        return self._components(np.hstack(parts))

    def _images(self, V: Array, k: int) -> Array:
        i, j, _, values = self.cells.where(self.cells.k == k)
        A = self.F.zeros(self.n, self.n)
        A[j, i] = values
        return self.F.product(V, A)

    def _array(self, vectors: list[Vector]) -> Array:
        result = self.F.zeros(len(vectors), self.n)
        for row, vector in zip(result, vectors):
            row[list(vector)] = self.F.array(list(vector.values()))
        return result

    def _rows(self, form: Array, pivots: list[int]) -> Rows:
        rows = {}
        for pivot, row in zip(pivots, self.F.negative(form)):
            support = np.flatnonzero(self.F.nonzero(row))
            rows[int(pivot)] = dict(zip(support.tolist(), row[support].tolist()))
        return dict(sorted(rows.items()))

    def least_block(self, begun: list[Vector], v: Vector) -> tuple[Rows, Rows]:
        """Go on from some vectors of V. Return V and W, with -1 at each pivot."""
        F, V, W = self.F, self._array(begun), self._array([v])
        steps = cycle([self._krylov, self._preimages])
        while True:
            V, pivots = F.echelon(np.vstack([V, next(steps)(V, W)]))
            report("representation", f"{len(V)} of at most {self.n} rows")
            if len(V) == self.n:
                return self._rows(V, pivots), self._rows(V, pivots)
            images = [self._images(V, k) for k in np.unique(self.cells.k)]
            W, targets = F.echelon(np.vstack([W, *images]))
            if len(W) == len(V):
                return self._rows(V, pivots), self._rows(W, targets)
