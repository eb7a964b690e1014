"""Making a counterexample smaller."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage_degdet.linalg.coefficients import Entries, Factored
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading.labels import Labels


def _without(length: int, index: int | None) -> list[int]:
    return [i for i in range(length) if i != index]


def smaller(A: Any) -> Iterator[Any]:
    """Yield the matrices with a variable, row or column less, or with a simpler entry."""
    if not isinstance(A, SymbolicMatrix):
        return
    data, names = A._data, A.variable_names()
    for k in range(len(names)):
        kept = _without(len(names), k)
        labels = A._labels and Labels(tuple(A._labels.items[r] for r in kept), A._labels.edges)
        space = A.parent()._with(data.field, data.nrows, data.ncols, [names[r] for r in kept])
        yield space._element(data.with_items(data.items[r] for r in kept), labels, A._unit)
    rows, columns = range(data.nrows), range(data.ncols)
    pairs = sorted(((i, j) for i in rows for j in columns), key=lambda pair: pair[0] != pair[1])
    for i, j in [*pairs, *((i, None) for i in rows), *((None, j) for j in columns)]:
        yield A[_without(data.nrows, i), _without(data.ncols, j)]
    for k, item in enumerate(data):
        for changed in map(Factored.from_entries, _simpler_entries(item.entries())):
            yield A._with(data.with_items(changed if r == k else x for r, x in enumerate(data)))


def _simpler_entries(entries: Entries) -> Iterator[Entries]:
    """Turn an entry into zero or one; first together with its mirror image, to keep symmetry."""
    mirrored = [[(i, j), (j, i)] for i, j in sorted(entries) if i < j and (j, i) in entries]
    for cells in mirrored + [[cell] for cell in sorted(entries)]:
        yield {cell: x for cell, x in entries.items() if cell not in cells}
        if (first := entries[cells[0]]) not in (1, -1):
            yield entries | {cell: entries[cell] / first for cell in cells}
