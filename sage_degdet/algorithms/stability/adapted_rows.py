"""
Rows over the user's field that make given vectors block triangular, and stay as sparse as they can.

The vectors come in levels, each with a basis modulo the levels before it. A level gets as many rows
as its basis has vectors, and these annihilate all earlier levels.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import count, groupby

from sage_degdet.algorithms.stability.pieces import as_columns, as_rows
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.linalg.sparse_inverse import inverse_rows
from sage_degdet.linalg.sparse_pivots import add_multiple
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.support.types import Field

Level = tuple[Sequence[int], Sequence[int]]  # its variables, and those of its basis


def _divided(
    field: Field, length: int, rows: list[Vector], bases: Sequence[list[Vector]]
) -> list[list[Vector]]:
    """Share out combinations of the rows among the bases. The last gets all that are left."""
    if len(bases) == 1:
        return [rows]
    half = len(bases) // 2
    values = sparse_images(as_rows(field, rows, length), [v for own in bases[:half] for v in own])
    reduced = {min(r): r for r in matrix_ops.reduced_rows(as_rows(field, values, len(rows)))}
    kernel = {j: {j: field.one()} for j in range(len(rows)) if j not in reduced}
    for pivot, relation in reduced.items():
        for j in relation.keys() - {pivot}:
            kernel[j][pivot] = -relation[j]
    rest = sparse_images(as_columns(field, rows, length), list(kernel.values()))
    return [
        *_divided(field, length, [rows[pivot] for pivot in reduced], bases[:half]),
        *_divided(field, length, rest, bases[half:]),
    ]


def _dual(field: Field, length: int, rows: list[Vector], basis: list[Vector]) -> list[Vector]:
    """Return the combinations of the rows that are dual to a basis."""
    values = sparse_images(as_rows(field, basis, length), rows)
    return sparse_images(as_columns(field, rows, length), inverse_rows(field, values))


def _check_triangular(rows: Sequence[list[Vector]], vectors: Sequence[list[Vector]]) -> None:
    """The rows of each level must annihilate the vectors of the levels before it."""
    later: dict[int, Vector] = {}  # the rows of the later levels, by coordinate
    numbers = count()
    for own_rows, earlier in zip(rows[:0:-1], vectors[::-1]):
        for row, number in zip(own_rows, numbers):
            for i, x in row.items():
                later.setdefault(i, {})[number] = x
        for vector in earlier:
            products: Vector = {}
            for i, x in vector.items():
                add_multiple(products, x, later.get(i, {}))
            if products:
                raise UnluckyPrime


def adapted_rows(
    field: Field,
    length: int,
    vectors: Mapping[int, Vector],
    levels: Sequence[Level],
    dual: Collection[int],
) -> list[list[Vector]]:
    """
    Return the rows of each level, and then those that annihilate all vectors.

    The variables in ``dual`` fill the bases of neighbouring levels, whose rows are dual to them. If
    the bases span their levels in an image of the field alone, that image was unlucky.
    """
    # Neighbours that are to be dual count as one level at first.
    runs = [
        list(run)
        for _, run in groupby(
            (basis for _, basis in levels if basis), key=lambda own: own[0] in dual or own
        )
    ]
    bases = [[vectors[k] for basis in run for k in basis] for run in runs]
    units = [{i: field.one()} for i in range(length)]
    *shares, null = _divided(field, length, units, [*bases, []])
    found: list[Vector] = []
    for run, basis, share in zip(runs, bases, shares):
        found += _dual(field, length, share, basis) if run[0][0] in dual else share
    remaining = iter(found)
    rows = [*([next(remaining) for _ in basis] for _, basis in levels), null]
    others = [[vectors[k] for k in set(own).difference(basis)] for own, basis in levels]
    _check_triangular(rows, others)
    return rows
