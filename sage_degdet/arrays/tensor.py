"""The coefficients over a working field, as one array T[i, j, k] or as factors of it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Union

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array

_ALWAYS_DENSE = 2**21  # entries
_IN_CACHE = 2**16  # entries to work on at once
_FACTORED_GAIN = 8  # factors are slower to read, so they must save this much memory


class Cells(NamedTuple):
    """The nonzero entries T[i, j, k] = value of a tensor, as parallel arrays."""

    i: Array
    j: Array
    k: Array
    value: Array

    def where(self, mask: Array) -> Cells:
        """Keep the cells that a mask or a list of indices picks."""
        return Cells(*(a[mask] for a in self))


class Shear(NamedTuple):
    """The change of basis that adds ``matrix @ vectors[sources]`` to ``vectors[targets]``."""

    targets: Array
    sources: Array
    matrix: Array

    def placed(self, places: Array) -> Shear:
        """Renumber the vectors, from a part to the whole."""
        return Shear(places[self.targets], places[self.sources], self.matrix)

    def triangular(self, F: Arithmetic, upper: bool) -> tuple[Array, Shear]:
        """
        Span the new targets by a shear that adds only later vectors, or only earlier ones.

        Return the places that then hold the spanning vectors, and the shear.
        """
        targets, sources, sign = self.targets, self.sources, 1 if upper else -1
        is_triangular = max(sign * targets) < min(sign * sources)
        if is_triangular:
            return targets, self
        if self.matrix.size == 1:
            inverse = F.array([F.inverse(self.matrix.item())])
            return sources, Shear(sources, targets, inverse[None])
        places = np.concatenate([targets, sources])
        order = np.argsort(sign * places)
        rows, pivots = F.echelon(np.hstack([F.identity(len(targets)), self.matrix])[:, order])
        free, places = np.delete(np.arange(len(places)), pivots), places[order]
        return places[pivots], Shear(places[pivots], places[free], rows[:, free]).trimmed(F)

    def trimmed(self, F: Arithmetic) -> Shear:
        """Drop the targets that do not change and the sources that are not used."""
        used = F.nonzero(self.matrix)
        r, s = used.any(axis=1), used.any(axis=0)
        return Shear(self.targets[r], self.sources[s], self.matrix[r][:, s])

    def apply(self, F: Arithmetic, vectors: Array) -> None:
        """Change, in place, the vectors that are indexed by the first axis."""
        if self.matrix.size == 1:  # the common case needs no copies
            target, source = vectors[self.targets[0]], vectors[self.sources[0]]
            target[...] = F.multiply_add(target, self.matrix[0], source)
        elif self.matrix.size:
            old, added = vectors[self.targets], vectors[self.sources]
            flat = F.product_add(
                old.reshape(len(old), -1), self.matrix, added.reshape(len(added), -1)
            )
            vectors[self.targets] = flat.reshape(old.shape)


def _arranged(blocks: Array, nrows: int, ncols: int, d: int) -> Array:
    """Turn an array indexed by (i, j, a, b) into the matrix with rows (i, a), columns (j, b)."""
    return blocks.reshape(nrows, ncols, d, d).transpose(0, 2, 1, 3).reshape(nrows * d, ncols * d)


class DenseTensor:
    """All entries, with the variable as the last axis, so that rows and columns are both fast."""

    def __init__(self, F: Arithmetic, array: Array) -> None:
        self.F, self.array, self.shape = F, array, array.shape

    def select(self, variables: Sequence[int]) -> DenseTensor:
        """Return a copy with the given distinct variables, in that order."""
        return DenseTensor(self.F, self.array.take(np.array(variables, int), axis=2))

    def transposed(self) -> DenseTensor:
        """Return a view, which shares later changes."""
        return DenseTensor(self.F, self.array.transpose(1, 0, 2))

    def shear_rows(self, shear: Shear) -> None:
        """Change the basis of the rows in all A_k, in place."""
        count = len(shear.targets) + len(shear.sources)
        step = max(_IN_CACHE // max(count * self.shape[2], 1), 1)
        for j in range(0, self.shape[1], step):
            shear.apply(self.F, self.array[:, j : j + step])

    def transformed(self, P: Array, Qt: Array) -> DenseTensor:
        """Return the tensor of all P A_k Q."""
        nrows, ncols, m = self.shape
        half = self.F.product(P, self.array.reshape(nrows, ncols * m)).reshape(len(P), ncols, m)
        whole = self.F.product(Qt, half.transpose(1, 0, 2).reshape(ncols, len(P) * m))
        return DenseTensor(self.F, whole.reshape(len(Qt), len(P), m).transpose(1, 0, 2))

    def nonzero_bound(self) -> int:
        """Bound the number of nonzero entries from above."""
        return int(np.count_nonzero(self.F.nonzero(self.array)))

    def first_variable(self, rows: Array) -> Array:
        """For each cell of the rows, give the least k with a nonzero entry, or else m."""
        if not self.shape[2]:
            return np.zeros((len(rows), self.shape[1]), int)
        exceeds_cache = len(rows) > 1 and len(rows) * self.array[0].size > 2 * _IN_CACHE
        if exceeds_cache:
            return np.concatenate([self.first_variable(half) for half in np.array_split(rows, 2)])
        used = self.F.nonzero(self.array[rows[0], None] if len(rows) == 1 else self.array[rows])
        first = used.argmax(axis=2)
        first[(first == 0) & ~used[:, :, 0]] = self.shape[2]
        return first

    def cells(self, i: Array, j: Array, start: Array, stop: Array) -> Cells:
        """Return the nonzero entries at each (i, j) whose variable is in [start, stop)."""
        lengths = stop - start
        if np.count_nonzero(lengths != 1):
            offsets = np.repeat(start - np.cumsum(lengths) + lengths, lengths)
            i, j, start = i.repeat(lengths), j.repeat(lengths), offsets + np.arange(len(offsets))
        found = Cells(i, j, start, self.array[i, j, start])
        return found.where(self.F.nonzero(found.value))

    def all_cells(self) -> Cells:
        """Return all nonzero entries."""
        index = self.F.nonzero(self.array).nonzero()
        return Cells(index[0], index[1], index[2], self.array[index])

    def blow_up(self, point: Array) -> Array:
        """Return the sum of the Kronecker products of A_k and ``point[k]``."""
        (nrows, ncols, m), d = self.shape, point.shape[1]
        blocks = self.F.product(self.array.reshape(nrows * ncols, m), point.reshape(m, d * d))
        return _arranged(blocks, nrows, ncols, d)

    def multiplier(self) -> Callable[[Array], Iterator[Array]]:
        """Return a function that yields, in batches, rows that span all the vectors A_k v."""
        nrows, ncols, m = self.shape
        if self.array.size > _ALWAYS_DENSE and m > 1:  # by parts, which need no copy of the whole
            step = max(_ALWAYS_DENSE // (4 * nrows * ncols), 1)
            parts = [DenseTensor(self.F, self.array[:, :, k : k + step]) for k in range(0, m, step)]
            return lambda vectors: (x for part in parts for x in part.multiplier()(vectors))
        by_column = self.array.transpose(1, 2, 0).reshape(ncols, m * nrows)

        def images(vectors: Array) -> Iterator[Array]:
            if nrows:
                yield self.F.product(vectors, by_column).reshape(-1, nrows)

        return images


class FactoredTensor:
    """
    A_k is the sum of ``left[:, r] right[:, r]^T`` over the run of r with ``owner[r] == k``.

    The owners ascend. The methods are those of ``DenseTensor``, and are described there.
    """

    def __init__(self, F: Arithmetic, left: Array, right: Array, owner: Array, m: int) -> None:
        self.F, self.left, self.right, self.owner = F, left, right, owner
        self.shape = len(left), len(right), m

    def select(self, variables: Sequence[int]) -> FactoredTensor:
        position = np.full(self.shape[2], -1)
        position[list(variables)] = range(len(variables))
        owner = position[self.owner]
        terms = np.argsort(owner, kind="stable")[np.count_nonzero(owner < 0) :]
        left, right = self.left[:, terms], self.right[:, terms]
        return FactoredTensor(self.F, left, right, owner[terms], len(variables))

    def transposed(self) -> FactoredTensor:
        return FactoredTensor(self.F, self.right, self.left, self.owner, self.shape[2])

    def shear_rows(self, shear: Shear) -> None:
        shear.apply(self.F, self.left)

    def transformed(self, P: Array, Qt: Array) -> FactoredTensor:
        left, right = self.F.product(P, self.left), self.F.product(Qt, self.right)
        return FactoredTensor(self.F, left, right, self.owner, self.shape[2])

    def nonzero_bound(self) -> int:
        return int(self.F.nonzero(self.left).sum(0) @ self.F.nonzero(self.right).sum(0))

    def _combined(self, factors: Array, side: Array) -> tuple[Array, Array]:
        """Sum the scaled columns of ``side`` by owner; return the owners that occur, and sums."""
        terms = np.flatnonzero(self.F.nonzero(factors))
        if not len(terms):
            return terms, self.F.zeros(len(side), 0)
        variables, starts = np.unique(self.owner[terms], return_index=True)
        scaled = self.F.multiply(side[:, terms], factors[terms])
        return variables, self.F.sum_segments(scaled, starts)

    def first_variable(self, rows: Array) -> Array:
        _, ncols, m = self.shape
        first = np.empty((len(rows), ncols), int)
        for r, i in enumerate(rows):
            variables, row = self._combined(self.left[i], self.right)
            first[r] = np.where(self.F.nonzero(row), variables, m).min(axis=1, initial=m)
        return first

    def cells(self, i: Array, j: Array, start: Array, stop: Array) -> Cells:
        parts = [Cells(i[:0], j[:0], i[:0], self.F.zeros(0))]
        for row in np.unique(i):
            here = np.flatnonzero(i == row)
            k, values = self._combined(self.left[row], self.right[j[here]])
            wanted = self.F.nonzero(values) & (start[here, None] <= k) & (k < stop[here, None])
            r, s = wanted.nonzero()
            parts.append(Cells(i[here[r]], j[here[r]], k[s], values[r, s]))
        return Cells(*map(np.concatenate, zip(*parts)))

    def all_cells(self) -> Cells:
        i, j = (self.first_variable(np.arange(self.shape[0])) < self.shape[2]).nonzero()
        return self.cells(i, j, np.zeros_like(i), np.full_like(i, self.shape[2]))

    def blow_up(self, point: Array) -> Array:
        (nrows, ncols, m), d, F = self.shape, point.shape[1], self.F
        blocks = F.zeros(nrows, ncols, d * d)
        for s, scalars in enumerate(point.reshape(m, d * d).T):
            blocks[:, :, s] = F.product(F.multiply(self.left, scalars[self.owner]), self.right.T)
        return _arranged(blocks, nrows, ncols, d)

    def multiplier(self) -> Callable[[Array], Iterator[Array]]:
        return self._images

    def _images(self, vectors: Array) -> Iterator[Array]:
        """Yield for each vector v the rows A_k v, without those that are plainly zero."""
        for factors in self.F.product(vectors, self.right):
            yield self._combined(factors, self.left)[1].T


Tensor = Union[DenseTensor, FactoredTensor]


def prefers_factors(shape: tuple[int, int, int], terms: int) -> bool:
    """Decide how to store a tensor that is a sum of so many outer products."""
    entries = shape[0] * shape[1] * shape[2]
    return entries > max(_ALWAYS_DENSE, _FACTORED_GAIN * terms * (shape[0] + shape[1]))


def tensor_from_cells(F: Arithmetic, shape: tuple[int, int, int], cells: Cells) -> Tensor:
    """Store distinct cells densely, or with one outer product for each nonzero row of an A_k."""
    nrows, ncols, m = shape
    if nrows * ncols * m > _ALWAYS_DENSE:
        keys, term = np.unique(cells.k * nrows + cells.i, return_inverse=True)
        if prefers_factors(shape, len(keys)):
            left, right = F.zeros(nrows, len(keys)), F.zeros(ncols, len(keys))
            left[cells.i, term], right[cells.j, term] = F.array([F.one]), cells.value
            return FactoredTensor(F, left, right, keys // nrows, m)
    array = F.zeros(*shape)
    array[cells.i, cells.j, cells.k] = cells.value
    return DenseTensor(F, array)
