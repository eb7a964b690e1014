"""Putting a symbolic matrix together from blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.categories.fields import Fields
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, parent

from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import free_name
from sage_degdet.reading.matrix_input import is_matrix, read
from sage_degdet.reading.rings import generators

Place = tuple[int, int]


def has_blocks(data: Any) -> bool:
    """Tell whether this is a list of rows with a symbolic matrix among their entries."""
    return isinstance(data, (list, tuple)) and any(
        isinstance(row, (list, tuple)) and any(isinstance(x, SymbolicMatrix) for x in row)
        for row in data
    )


def _common_space(blocks: Sequence[Any]) -> Any:
    """Return a space with the variables of the symbolic blocks, and the scalars of all."""
    space, *others = (A.parent() for A in blocks if isinstance(A, SymbolicMatrix))
    for other in others:
        space = space._joined(space, other)
    for x in blocks:
        ring = x.base_ring() if isinstance(x, Matrix) else parent(x)
        if ring in Fields() and ring is not QQ and ring.is_exact():
            space = space._extended(ring)
    return space


def _sizes(shapes: dict[Place, Place], squares: list[Place], counts: Place) -> list[list[int]]:
    """Find the heights and the widths. A nonzero scalar stands for a square block."""
    known: list[dict[int, int]] = [{}, {}]
    for place, shape in shapes.items():
        for side, what in enumerate(("rows", "columns")):
            if (size := known[side].setdefault(place[side], shape[side])) != shape[side]:
                raise ValueError(
                    f"block {place} has {shape[side]} {what}, but a block beside it has {size}"
                )
    for i, j in squares * len(squares):
        if (size := known[0].get(i, known[1].get(j, -1))) < 0:
            continue
        if known[0].setdefault(i, size) != known[1].setdefault(j, size):
            raise ValueError(f"block {i, j} is not square, and so cannot be a nonzero scalar")
    for side, what in enumerate(("row", "column")):
        for r in set(range(counts[side])) - known[side].keys():
            raise ValueError(f"no block tells the size of block {what} {r}")
    return [[known[side][r] for r in range(counts[side])] for side in (0, 1)]


def from_blocks(rows: Sequence[Any]) -> Any:
    """
    Join symbolic matrices, other matrices and scalar multiples of the identity.

    Variables of one name are the same. All constant terms go to one variable that stands for 1.
    """
    rows = [scalars.sequence(row, "a row of blocks") for row in rows]
    if len({len(row) for row in rows}) > 1:
        raise ValueError(f"the rows have {[len(row) for row in rows]} blocks; give equally many")
    given = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}
    space = _common_space(list(given.values()))
    field, symbolic = (
        space.base_ring(),
        [A for A in given.values() if isinstance(A, SymbolicMatrix)],
    )
    parts: dict[Place, dict[Any, Entries]] = {}
    shapes = {}
    for place, x in given.items():
        if isinstance(x, SymbolicMatrix):
            data = x._data if x.base_ring() is field else x._data.mapped(field, field)
            names: Sequence[Any] = x.variable_names()
        else:
            reading = read(x if is_matrix(x) else [[x]], field, None)
            data = reading.coefficients(field, *(reading.shape or (0, 0)))
            names = [None if name == reading.unit else name for name in reading.names]
        parts[place] = {name: e for name, item in zip(names, data) if (e := item.entries())}
        if isinstance(x, SymbolicMatrix) or is_matrix(x):
            shapes[place] = data.shape
    squares = [place for place in given if place not in shapes and parts[place]]
    heights, widths = _sizes(shapes, squares, (len(rows), len(rows[0])))

    used = [name for part in parts.values() for name in part]
    names = list(dict.fromkeys([*space.variable_names(), *filter(None, used)]))
    unit = next((A._unit for A in symbolic if A._unit in names), None)
    if None in used and unit is None:
        unit = free_name({*names, *generators(field)})
        names = [unit, *names]
    cells: dict[Any, Entries] = {name: {} for name in names}
    for (r, s), part in parts.items():
        top, left = sum(heights[:r]), sum(widths[:s])
        for name, entries in part.items():
            total = cells[name or unit]
            for shift in range(1 if (r, s) in shapes else heights[r]):
                for (i, j), x in entries.items():
                    cell = top + shift + i, left + shift + j
                    total[cell] = total.get(cell, 0) + x
    data = Coefficients(
        field, sum(heights), sum(widths), map(Factored.from_entries, cells.values())
    )
    kept = {id(A._labels): A for A in symbolic if A._labels is not None}
    labels = [A._labels for A in kept.values() if A.variable_names() == tuple(names)]
    agree = labels and len(labels) == len(kept) and all(x == labels[0] for x in labels)
    return space._with(field, *data.shape, names)._element(data, labels[0] if agree else None, unit)
