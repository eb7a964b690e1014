"""
A pencil between graded spaces, whose blow-ups take its own number of copies of each degree.

It has the interface of ``pencils``. Its subspaces are the same in all copies, and are kept once.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.dense_pencil import DenseBlowUp, DenseSpan
from sage_degdet.support.limits import check_memory
from sage_degdet.support.randomness import source


def split(F: Arithmetic, vectors: Array, parts: Array, places: Array, length: int) -> Array:
    """Cut each vector into its nonzero ``parts``, in which entry r goes to ``places[r]``."""
    r, s = F.nonzero(vectors).nonzero()
    keys, row = np.unique(r * (parts.max(initial=0) + 1) + parts[s], return_inverse=True)
    check_memory(3 * len(keys) * length)
    result = F.zeros(len(keys), length)
    result[row, places[s]] = vectors[r, s]
    return result


class Copies:
    """Lines of a blow-up: ``counts[v]`` copies of each coordinate of degree v."""

    def __init__(self, degrees: Array, counts: Array) -> None:
        self.degrees, self.counts, self.first = degrees, counts, counts.cumsum() - counts
        own = counts[degrees]
        self.coordinate = np.arange(len(degrees)).repeat(own)
        within = np.arange(len(self.coordinate)) - (own.cumsum() - own).repeat(own)
        self.copy = self.first[degrees[self.coordinate]] + within

    def components(self, F: Arithmetic, vectors: Array) -> Array:
        """Cut vectors of the blow-up into what they are in each copy."""
        return split(F, vectors, self.copy, self.coordinate, len(self.degrees))

    def of(self, degree: int) -> slice:
        return slice(self.first[degree], self.first[degree] + self.counts[degree])


class GradedBlowUp(DenseBlowUp):
    def __init__(self, F: Arithmetic, L: Array, rows: Copies, columns: Copies) -> None:
        self.rows, self.columns = rows, columns
        super().__init__(F, L, 1)

    def _components(self, pairs: Array) -> list[Array]:
        return [self.columns.components(self.F, pairs[:, self.height :])]

    def _in_every_copy(self, vectors: Array) -> Array:
        own = self.rows
        return split(
            self.F,
            vectors[:, own.coordinate],
            own.copy,
            np.arange(self.height),
            self.pairs.shape[1],
        )


class GradedPencil:
    """Each block of each of the ``layers`` has a variable of its own."""

    def __init__(self, F: Arithmetic, layers: Array, rows: Copies, columns: Copies) -> None:
        self.F, self.layers, self.rows, self.columns = F, layers, rows, columns
        self.shape = *layers.shape[1:], len(layers)
        height, width = len(rows.copy), len(columns.copy)
        check_memory(6 * (height + width) * width)

    def span(self, length: int) -> DenseSpan:
        return DenseSpan(self.F, length)

    def images(self, vectors: Array) -> Iterator[Array]:
        nrows, ncols, m = self.shape
        joined = self.F.product(vectors, self.layers.reshape(m * nrows, ncols).T)
        yield split(
            self.F,
            joined.reshape(len(vectors) * m, nrows),
            self.rows.degrees,
            np.arange(nrows),
            nrows,
        )

    def random_point(self, effort: int) -> Array:
        shape = len(self.layers), self.rows.counts.sum(), self.columns.counts.sum()
        return self.F.random(int(np.prod(shape)), effort).reshape(shape)

    def uniform_point(self, order: int) -> Array:
        """Draw any of so many codes. The smallest fields have too few points without zeros."""
        shape = len(self.layers), self.rows.counts.sum(), self.columns.counts.sum()
        draws = np.random.default_rng(source().getrandbits(64))
        return draws.integers(order, size=shape).astype(self.F.dtype)

    @cached_property
    def _blocks(self) -> list[tuple[int, int]]:
        return [
            (t, s) for t in np.unique(self.rows.degrees) for s in np.unique(self.columns.degrees)
        ]

    def value(self, point: Array) -> Array:
        F, rows, columns, m = self.F, self.rows, self.columns, len(self.layers)
        L = F.zeros(len(rows.copy), len(columns.copy))
        if m <= len(self._blocks):
            for layer, X in zip(self.layers, point):
                entries = layer[rows.coordinate][:, columns.coordinate]
                L = F.multiply_add(L, entries, X[rows.copy][:, columns.copy])
            return L
        for t, s in self._blocks:
            A = self.layers[:, rows.degrees == t][:, :, columns.degrees == s]
            X = point[:, rows.of(t), columns.of(s)]
            block = F.product(A.reshape(m, -1).T, X.reshape(m, -1)).reshape(
                *A.shape[1:], *X.shape[1:]
            )
            lines = np.ix_(
                rows.degrees[rows.coordinate] == t, columns.degrees[columns.coordinate] == s
            )
            L[lines] = block.transpose(0, 2, 1, 3).reshape(len(lines[0]), -1)
        return L

    def blow_up(self, L: Array) -> GradedBlowUp:
        """Take the ``value`` at a point, whose rank may already have settled the matter."""
        return GradedBlowUp(self.F, L, self.rows, self.columns)
