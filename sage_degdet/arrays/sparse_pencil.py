"""Elimination on sparse vectors: the spans, blow-ups and pencils of ``pencils``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.tensor import Cells, Shear
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.support.limits import check_memory


class SparseSpan:
    """A subspace in echelon form: each row is stored under its least index, where it is -1."""

    def __init__(self, F: Arithmetic, length: int) -> None:
        self.F, self.length = F, length
        self.rows: dict[int, Vector] = {}

    def reduce(self, vector: Vector) -> int | None:
        """Reduce in place until the least index is no pivot; return it, or None for zero."""
        rows, accumulate = self.rows, self.F.accumulate
        while vector:
            least = min(vector)
            if least not in rows:
                return least
            accumulate(vector, vector[least], rows[least])
        return None

    def insert(self, vector: Vector, pivot: int) -> Vector:
        """Store a multiple of a reduced vector under its least index, and return that row."""
        F, row = self.F, self.rows.setdefault(pivot, {})
        if len(vector) > 1:  # a single entry needs no inverse
            F.accumulate(row, F.minus(F.inverse(vector[pivot])), vector)
        row[pivot] = F.minus(F.one)
        return row

    def add(self, vectors: Iterable[Vector]) -> list[Vector]:
        """Extend the span, and return its new rows. The given vectors are used up."""
        new = []
        for vector in vectors:
            if len(self.rows) == self.length:
                break
            pivot = self.reduce(vector)
            if pivot is not None:
                new.append(self.insert(vector, pivot))
        return new

    def reduced(self) -> dict[int, Vector]:
        """Clear each pivot from the other rows; return the rows, in the order of their pivots."""
        rows = self.rows
        for pivot in sorted(rows, reverse=True):
            row = rows[pivot]
            for index in [index for index in row if index != pivot and index in rows]:
                self.F.accumulate(row, row[index], rows[index])
        return dict(sorted(rows.items()))

    def echelon(self) -> tuple[Array, list[int]]:
        """Return the rows of the reduced echelon form, and their pivots."""
        F, pivots = self.F, sorted(self.rows)
        check_memory(3 * len(pivots) * self.length)
        if len(pivots) == self.length:
            return F.identity(self.length), pivots
        rows = self.reduced()
        result = F.zeros(len(pivots), self.length)
        flat = [r * self.length + index for r, p in enumerate(pivots) for index in rows[p]]
        result.ravel()[flat] = F.array([F.minus(x) for p in pivots for x in rows[p].values()])
        return result, pivots


class SparseBlowUp:
    """Like ``DenseBlowUp``, from the columns of L."""

    def __init__(self, F: Arithmetic, columns: list[Vector], height: int, d: int) -> None:
        self.d, self.height, self.pairs = d, height, SparseSpan(F, height + len(columns))
        self.kernel: list[Vector] = []
        for index, column in enumerate(columns):
            column[height + index] = F.one
            pivot = self.pairs.reduce(column)
            if pivot is not None and pivot < height:
                self.pairs.insert(column, pivot)
            else:
                self.kernel += self._components(column)

    def _components(self, pair: Vector) -> list[Vector]:
        """Cut the x of a pair (0, x) into its d vectors."""
        parts: list[Vector] = [{} for _ in range(self.d)]
        for index, x in pair.items():
            j, b = divmod(index - self.height, self.d)
            parts[b][j] = x
        return parts

    def preimages(self, vectors: list[Vector]) -> list[Vector] | None:
        """Return the parts of a preimage, up to sign, of each v x e_a; or None if one has none."""
        found = []
        for vector in vectors:
            for a in range(self.d):
                target = {i * self.d + a: x for i, x in vector.items()}
                least = self.pairs.reduce(target)
                if least is not None and least < self.height:
                    return None
                found += self._components(target)
        return found


class SparsePencil:
    """The matrices A_k by their nonzero columns, acting on sparse vectors."""

    def __init__(self, F: Arithmetic, shape: tuple[int, int, int], cells: Cells) -> None:
        self.F, self.shape, self.cells = F, shape, cells
        # columns[j][k] is the column j of A_k, where that is not zero.
        self.columns: list[dict[int, Vector]] = [{} for _ in range(shape[1])]
        for i, j, k, x in zip(*(a.tolist() for a in cells)):
            self.columns[j].setdefault(k, {})[i] = x

    def span(self, length: int) -> SparseSpan:
        """Return the zero subspace of K^length."""
        return SparseSpan(self.F, length)

    def images(self, vectors: list[Vector]) -> Iterator[Vector]:
        """Yield the vectors A_k v, without those that are plainly zero."""
        accumulate = self.F.accumulate
        for vector in vectors:
            by_variable: dict[int, Vector] = {}
            for j, x in vector.items():
                for k, column in self.columns[j].items():
                    accumulate(by_variable.setdefault(k, {}), x, column)
            yield from by_variable.values()

    def blow_up(self, point: Array) -> SparseBlowUp:
        """Eliminate the sum of the Kronecker products of A_k and ``point[k]``."""
        d, entries, accumulate = point.shape[1], point.tolist(), self.F.accumulate
        columns: list[Vector] = [{} for _ in range(self.shape[1] * d)]
        for j, by_variable in enumerate(self.columns):
            for k, column in by_variable.items():
                for a, row in enumerate(entries[k]):
                    spread = column if d == 1 else {i * d + a: x for i, x in column.items()}
                    for b, scalar in enumerate(row):
                        if scalar:
                            accumulate(columns[j * d + b], scalar, spread)
        return SparseBlowUp(self.F, columns, self.shape[0] * d, d)


def cancelling_shear(F: Arithmetic, cells: Cells, targets: Array, sources: Array) -> Shear:
    """Cancel each row of ``targets`` that is a combination of the independent rows ``sources``."""
    stride = int(cells.k.max()) + 1
    keys = cells.j * stride + cells.k
    tag = int(keys.max()) + 1  # from here on, a coordinate records the use of a source
    rows: dict[int, Vector] = {i: {tag + r: F.one} for r, i in enumerate(sources.tolist())}
    for i, key, x in zip(cells.i.tolist(), keys.tolist(), cells.value.tolist()):
        rows.setdefault(i, {})[key] = x
    span = SparseSpan(F, tag + len(sources))
    span.add(rows[i] for i in sources.tolist())
    cancelled = []
    for i in targets.tolist():
        least = span.reduce(rows[i])
        if least is not None and least >= tag:  # only the record of the sources is left
            cancelled.append(i)
    used = sorted({key for i in cancelled for key in rows[i]})
    factors = F.array([rows[i].get(key, F.zero) for i in cancelled for key in used])
    places = sources[[key - tag for key in used]]
    return Shear(np.array(cancelled, int), places, factors.reshape(len(cancelled), len(used)))


def independent_equations(F: Arithmetic, cells: Cells, count: int) -> list[tuple[int, int]]:
    """Choose ``count`` pairs (j, k) on which the rows are independent, or else none."""
    columns: dict[tuple[int, int], Vector] = {}
    for i, j, k, x in zip(*(a.tolist() for a in cells)):
        columns.setdefault((j, k), {})[i] = x
    span, chosen = SparseSpan(F, count), []
    for key, column in columns.items():
        if span.add([column]):
            chosen.append(key)
            if len(chosen) == count:
                return chosen
    return []
