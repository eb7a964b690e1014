"""One matrix as users hold it: of Sage, NumPy, SciPy or SymPy, or as rows."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.matrix.matrix_gf2e_dense import Matrix_gf2e_dense
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix
from sage.symbolic.ring import SR

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.fields import exact_field
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.reading import floats, scalars
from sage_degdet.reading.arrays import check_unmasked, summed_entries
from sage_degdet.reading.linear_forms import FormReader, scalar_rings
from sage_degdet.reading.rings import common_ring, element_of, field_with_degree
from sage_degdet.reading.sympy_input import from_sympy, is_sympy, one_input
from sage_degdet.support.computation import computation
from sage_degdet.support.stand_ins import lacks_dense_matrices, stand_in, usable_ring
from sage_degdet.support.types import Field, SageMatrix


class Table(NamedTuple):
    """A matrix whose entries are not read yet. Those that are left out are zero."""

    shape: tuple[int, int]
    cells: Entries


def _readable(M: SageMatrix) -> SageMatrix:
    """Return a matrix in Sage's default implementation, over the ``stand_in`` of its ring."""
    ring = M.base_ring()
    if (other := usable_ring(ring)) is ring:
        return matrix_ops.standard(M)
    if not isinstance(M, Matrix_gf2e_dense):
        return matrix_ops.mapped(M, other, converter(other, ring))
    if not hasattr(ring.one(), "to_integer"):
        raise TypeError(
            f"this version of Sage stores zeros in each dense matrix over {ring} in PARI's "
            "implementation; give a list of rows, or make the field without choosing one"
        )
    restore, (bits, _, *shape) = M.__reduce__()  # Sage has the entries, but cannot return them
    return restore(bits, other, *shape)


def table(data: Any, what: str) -> Table:
    """Return the exact entries of a matrix, an array or a list of rows; SymPy's come as Sage's."""
    shape, raw = raw_table(data, what)
    with one_input():
        cells = {c: from_sympy(x, f"entry {c}") if is_sympy(x) else x for c, x in raw.items()}
    check_exact(data, cells, what)
    return Table(shape, cells)


def check_exact(data: Any, cells: Entries, what: str) -> None:
    """Refuse approximations among the entries of ``data``, with advice for all of them."""
    if isinstance(data, Matrix) and data.base_ring() is not SR and data.base_ring().is_exact():
        return
    found = {cell: x for cell, x in cells.items() if type(x) is not int and floats.is_inexact(x)}
    for cell, x in found.items():
        advice = "" if isinstance(data, Table) else floats.conversion_advice(data, found.values())
        raise floats.refusal(x, f"entry {cell} of {what}", advice)


def raw_table(data: Any, what: str) -> Table:
    """Return the shape and the entries as they are given, but for the whole floats of arrays."""
    if isinstance(data, Table):
        return data
    if isinstance(data, Matrix):
        M = _readable(data) if lacks_dense_matrices(data.base_ring()) else data
        return Table(M.dimensions(), matrix_ops.entries(M))
    if is_sympy(data) and is_matrix(data):
        if not all(isinstance(size, numbers.Integral) for size in data.shape):
            raise TypeError(f"{what} has the shape {data.shape}; give numbers for its sizes")
        explicit = data if hasattr(data, "todok") else data.as_explicit()
        return Table((int(data.shape[0]), int(data.shape[1])), explicit.todok())
    if hasattr(data, "tocoo"):
        I, J, values = summed_entries(data, what)
        return Table(data.shape, dict(zip(zip(I.tolist(), J.tolist()), floats.listed(values))))
    rows = [
        scalars.sequence(row, f"row {i} of {what}")
        for i, row in enumerate(scalars.sequence(data, what))
    ]
    ncols = len(rows[0]) if rows else data.shape[-1] if isinstance(data, np.ndarray) else 0
    for i, row in enumerate(rows):
        if len(row) != ncols:
            raise ValueError(f"row {i} of {what} has {len(row)} entries, but row 0 has {ncols}")
    cells = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}
    return Table((len(rows), ncols), cells)


@computation
def constant_matrix(data: Any, what: str, base_ring: Any = None) -> SageMatrix:
    """
    Read a matrix of exact scalars, over the least ring that holds them.

    A symbol with the name of a generator of ``base_ring`` stands for that.
    """
    if isinstance(data, Matrix) and data.base_ring() is not SR:
        if not data.base_ring().is_exact():
            check_exact(data, matrix_ops.entries(data), what)
            exact_field(data.base_ring())
        return _readable(data)
    if isinstance(data, np.ndarray) and data.ndim == 2 and _has_integers(data):
        check_unmasked(data, what)
        return matrix(ZZ, *data.shape, floats.listed(np.asarray(data).ravel()))
    shape, raw = table(data, what)
    symbols = (x for x in raw.values() if isinstance(x, Expression) and x.variables())
    if base_ring is not None and next(symbols, None) is not None:
        (M,), _ = constant_matrices([Table(shape, raw)], [what], exact_field(base_ring), None)
        return M
    entries = {cell: scalars.scalar(x, f"entry {cell} of {what}") for cell, x in raw.items()}
    ring = common_ring(x.parent() for x in entries.values())
    if any(stand_in(R) is not R for R in {x.parent() for x in entries.values()}):
        entries = {cell: element_of(ring, x) for cell, x in entries.items()}
    return matrix(ring, *shape, entries, sparse=_is_sparse(data))


def _has_integers(array: np.ndarray) -> bool:
    kind = array.dtype.kind
    return kind in "iu" or (kind in "fc" and bool(floats.is_whole(np.asarray(array)).all()))


def _is_sparse(data: Any) -> bool:
    if isinstance(data, Matrix):
        return bool(data.is_sparse())
    if isinstance(data, Table):
        return len(data.cells) < math.prod(data.shape)
    return hasattr(data, "tocoo") or "Sparse" in type(data).__name__


def is_matrix(x: Any) -> bool:
    if isinstance(x, np.ndarray):
        return x.ndim == 2
    is_nested = isinstance(x, list) and bool(x) and scalars.is_sequence(x[0])
    if is_sympy(x):
        return bool(getattr(x, "is_Matrix", False))
    return is_nested or isinstance(x, Matrix) or hasattr(x, "tocoo")


def _is_plain(item: Any) -> bool:
    """Tell the matrices whose entries are plainly numbers."""
    if isinstance(item, Matrix):
        return item.base_ring() is not SR
    return hasattr(item, "tocoo") or (isinstance(item, np.ndarray) and item.dtype.kind in "iuf")


@computation
def constant_matrices(
    items: Sequence[Any], whats: Sequence[str], base_ring: Any, degree: str | None
) -> tuple[list[Any], Any]:
    """Read matrices in whose entries t and the generators of ``base_ring`` may be named."""
    with one_input():
        tables = {r: table(M, whats[r]) for r, M in enumerate(items) if not _is_plain(M)}
    plain = {r: constant_matrix(M, whats[r]) for r, M in enumerate(items) if r not in tables}
    if degree is not None and base_ring is None:
        raw = [x for _, entries in tables.values() for x in entries.values()]
        rings = [x.parent() for x in raw if isinstance(x, Element) and x.parent() is not SR]
        rings += scalar_rings([x for x in raw if isinstance(x, (str, Expression))], [degree])
        base_ring = field_with_degree([*rings, *(M.base_ring() for M in plain.values())], degree)
    reader = FormReader([], base_ring)
    for r, (shape, cells) in tables.items():
        entries = {c: reader.constant(x, f"entry {c} of {whats[r]}") for c, x in cells.items()}
        ring = base_ring or common_ring(map(least_ring, cells.values(), entries.values()))
        entries = {c: element_of(ring, x) for c, x in entries.items()}
        plain[r] = matrix(ring, *shape, entries, sparse=_is_sparse(items[r]))
    return [plain[r] for r in range(len(items))], base_ring


def least_ring(given: Any, value: Any) -> Any:
    """Strings are read over QQ; an integer among them must not rule out GF(p)."""
    if isinstance(given, Element) and given.parent() is not SR:
        return given.parent()
    return ZZ if value.parent() is QQ and value in ZZ else value.parent()


def converted(M: SageMatrix, field: Field) -> SageMatrix:
    """Return a Sage matrix over ``field``."""
    M = _readable(M)
    if M.base_ring() is ZZ and M.nrows() and M.ncols():
        return M.change_ring(field)
    return matrix_ops.mapped(M, field, converter(field, M.base_ring()))


def over_one_field(matrices: Sequence[Any], base_ring: Any) -> tuple[Any, list[Any]]:
    """Return the field, and immutable copies of the matrices over it."""
    field = exact_field(
        common_ring(M.base_ring() for M in matrices) if base_ring is None else base_ring
    )
    return field, [matrix_ops.frozen(converted(M, field)) for M in matrices]
