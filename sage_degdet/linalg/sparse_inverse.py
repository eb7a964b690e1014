"""The inverse of a matrix that is given by sparse rows."""

from __future__ import annotations

from collections.abc import Sequence

from sage.matrix.constructor import matrix

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Vector, sparse_columns
from sage_degdet.linalg.sparse_pivots import add_multiple, cheap_pivots
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.support.types import Field

_SHORT = 12  # other entries in a pivot's row or column; each costs a pass over a row of the inverse


def inverse_rows(field: Field, given: Sequence[Vector]) -> list[Vector]:
    """Invert a nonsingular matrix: by sparse pivots, and what they leave by dense elimination."""
    n, rows = len(given), {i: dict(row) for i, row in enumerate(given)}
    right = [{i: field.one()} for i in range(n)]
    pivots = list(cheap_pivots(rows, lambda below, beside: max(below, beside) <= _SHORT))
    for pivot in pivots:
        for other, factor in pivot.factors.items():
            add_multiple(right[other], factor, right[pivot.i])
    solved: dict[int, Vector] = {}
    if rows:
        columns = sorted(set(range(n)).difference(pivot.j for pivot in pivots))
        place, size = {j: s for s, j in enumerate(columns)}, len(rows)
        core = {(place[j], r): x for r, row in enumerate(rows.values()) for j, x in row.items()}
        sides = {(j, r): x for r, i in enumerate(rows) for j, x in right[i].items()}
        combinations = sparse_columns(matrix_ops.inverse(matrix(field, size, size, core)))
        solved.update(zip(columns, sparse_images(matrix(field, n, size, sides), combinations)))
    for i, j, row, _ in reversed(pivots):
        for other in row.keys() - {j}:
            add_multiple(right[i], -row[other], solved[other])
        scale = ~row[j]
        solved[j] = {index: scale * x for index, x in right[i].items()}
    return [solved[j] for j in range(n)]
