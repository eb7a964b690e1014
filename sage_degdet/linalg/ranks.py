"""
All ranks of matrices over the user's field.

A sparse matrix takes a few pivots that fill in little, and then Sage's dense elimination. Fractions
swell in an elimination, so a rank is first looked for in a finite image of the field.
"""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries, Vector
from sage_degdet.linalg.fields import is_fraction_field
from sage_degdet.linalg.finite_images import finite_image
from sage_degdet.linalg.patterns import components
from sage_degdet.linalg.sparse_pivots import cheap_pivots
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import Field, SageMatrix, Scalar

_DENSE_GAIN = 1500  # products in Sage's dense elimination that cost as much as one here
# Past these ranks, an exact elimination can take so long that many images come first.
_SMALL_WITH_PARAMETERS, _SMALL_IF_ALGEBRAIC, _MANY_IMAGES = 4, 12, 16
_SMALL = 1000  # entries, up to which reading an echelon form costs more than finding it


def _dense_blocks(entries: Entries) -> tuple[int, list[tuple[int, int, list[Any]]]]:
    """Return a number of pivots, and the shape and the entries of each block that is left."""
    rows: dict[int, Vector] = {}
    for (i, j), x in entries.items():
        if x:
            rows.setdefault(int(i), {})[int(j)] = x
    steps = cheap_pivots(rows, lambda below, beside: below * beside * _DENSE_GAIN <= len(rows) ** 2)
    pivots, blocks = sum(1 for _ in steps), []
    for I, J in components((i, j) for i, row in rows.items() for j in row):
        check_memory(4 * len(I) * len(J))
        blocks.append((len(I), len(J), [rows[i].get(j, 0) for i in I for j in J]))
    return pivots, blocks


@computation
def rank(M: SageMatrix) -> int:
    """Return the rank of a Sage matrix."""
    field = M.base_ring()
    if M.is_sparse() or not M.nrows() or not M.ncols():
        return rank_of_entries(field, matrix_ops.entries(M))
    if M.nrows() * M.ncols() <= _SMALL and (field is QQ or isinstance(field, FiniteField)):
        with matrix_ops.interruptible(M):
            return int(M.rank(algorithm="flint") if field is QQ else M.rank())
    return len(matrix_ops.echelon(M)[1])


def rank_of_entries(field: Field, entries: Entries) -> int:
    """Return the rank of the matrix with these nonzero entries."""
    pivots, blocks = _dense_blocks(entries)
    return pivots + sum(_block_rank(field, *block) for block in blocks)


def _block_rank(field: Field, nrows: int, ncols: int, values: list[Scalar]) -> int:
    full = min(nrows, ncols)
    if full == 1:
        return 1
    simple, into, _ = simplest_field(field, lambda: map(field, values))
    if simple is field:
        return rank(matrix(field, nrows, ncols, values))
    images = {divmod(r, ncols): into(x) for r, x in enumerate(values) if x}
    return full if shows_rank(simple, images, full) else rank_of_entries(simple, images)


def _interval_rank(entries: Entries) -> int:
    """Count pivots of algebraic numbers that intervals prove to be nonzero: a true lower bound."""
    rows: dict[int, Vector] = {}
    intervals = ComplexIntervalField(128 + 8 * math.isqrt(len(entries)))
    for (i, j), x in entries.items():
        rows.setdefault(i, {})[j] = intervals(x)
    count = 0
    while rows:
        top = rows.popitem()[1]
        if usable := [j for j, x in top.items() if not x.contains_zero()]:
            j, count = max(usable, key=lambda j: abs(top[j]).lower()), count + 1
            pivot = top.pop(j)
            for row in (row for row in rows.values() if j in row):
                factor = row.pop(j) / pivot
                row.update({s: row.get(s, 0) - factor * x for s, x in top.items()})
    return count


def shows_rank(field: Field, entries: Entries, least: int, attempts: int = 2) -> bool:
    """Try to prove a rank of at least ``least`` without exact swell. False proves nothing."""
    if field is AA or field is QQbar:
        return _interval_rank(entries) >= least
    if isinstance(field, FiniteField):
        return rank_of_entries(field, entries) >= least
    for attempt in range(attempts):
        if (image := finite_image(field, attempt)) is not None:
            F, f = image
            with suppress(ZeroDivisionError):  # an entry has no image
                if rank_of_entries(F, {cell: f(x) for cell, x in entries.items()}) >= least:
                    return True
    return False


def has_rank(field: Field, entries: Entries, least: int) -> bool:
    """Tell exactly whether a matrix has at least a given rank."""
    small = _SMALL_WITH_PARAMETERS if is_fraction_field(field) else _SMALL_IF_ALGEBRAIC
    is_costly = least > small and field is not QQ  # over QQ, FLINT is quick
    if least <= 0 or shows_rank(field, entries, least, _MANY_IMAGES if is_costly else 2):
        return True
    return not isinstance(field, FiniteField) and rank_of_entries(field, entries) >= least
