"""Matrices, subspaces, coefficients and numbers as tagged tuples of plain data, in format 1."""

from __future__ import annotations

from typing import Any

from sage.categories.fields import Fields
from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule_generic_field, VectorSpace
from sage.rings.infinity import minus_infinity
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import Matrix
from sage.structure.parent import Parent

from sage_degdet.storage import register, restore
from sage_degdet.storage.fields import codec, describe, read_rational, rebuild, write_rational
from sage_degdet.support.computation import computation
from sage_degdet.support.sparse_subspaces import sparse_subspace


def write(value: Any) -> tuple[Any, ...]:
    """Describe a value. One of no kind listed here is passed on, to pickle itself."""
    return _write_shared(value, {})


def _write_shared(value: Any, written: dict[int, tuple[Any, ...]]) -> tuple[Any, ...]:
    """A long filtration repeats its subspaces. They share one description, as a pickle keeps it."""
    if isinstance(value, tuple):
        return "tuple", tuple(_write_shared(item, written) for item in value)
    if not isinstance(value, FreeModule_generic_field):
        return _write_one(value)
    if id(value) not in written:
        written[id(value)] = _write_one(value)
    return written[id(value)]


def _write_one(value: Any) -> tuple[Any, ...]:
    if isinstance(value, Integer):
        return "integer", int(value)
    if isinstance(value, Rational):
        return "rational", write_rational(value)
    if value is minus_infinity:
        return ("-infinity",)
    if isinstance(value, Matrix):
        return "matrix", describe(value.base_ring()), _write_matrix(value)
    if isinstance(value, FreeModule_generic_field):
        rows = {(i, j): x for i, row in enumerate(value.basis()) for j, x in row.dict().items()}
        shape = len(value.basis()), value.degree()
        return "subspace", write(matrix(value.base_ring(), *shape, rows, sparse=value.is_sparse()))
    if isinstance(value, Parent) and value in Fields():
        return "field", describe(value)
    if hasattr(value, "stored_parts"):
        field, nrows, ncols, items = value.stored_parts()
        written = tuple(_write_item(item, field) for item in items)
        return "coefficients", describe(field), nrows, ncols, written
    return "object", value


def read(data: tuple[Any, ...]) -> Any:
    """Invert ``write``."""
    return _read_shared(data, {})


def _read_shared(data: tuple[Any, ...], subspaces: dict[int, Any]) -> Any:
    if data[0] == "tuple":
        return tuple(_read_shared(item, subspaces) for item in data[1])
    if data[0] != "subspace":
        return _read_one(data)
    if id(data) not in subspaces:
        subspaces[id(data)] = _read_one(data)
    return subspaces[id(data)]


def _read_one(data: tuple[Any, ...]) -> Any:
    tag, *parts = data
    if tag == "integer":
        return Integer(parts[0])
    if tag == "rational":
        return read_rational(parts[0])
    if tag == "-infinity":
        return minus_infinity
    if tag == "matrix":
        return _read_matrix(rebuild(parts[0]), parts[1])
    if tag == "field":
        return rebuild(parts[0])
    if tag == "subspace":
        return _row_space(read(parts[0]))
    if tag == "coefficients":
        field = rebuild(parts[0])
        items = [_read_item(item, field) for item in parts[3]]
        return restore("Coefficients", 1, (field, parts[1], parts[2], items))
    return parts[0]


@computation
def _row_space(M: Any) -> Any:
    """Rows in reduced echelon form, as the package's own are, need no elimination."""
    field, n = M.base_ring(), M.ncols()
    rows: list[dict[int, Any]] = [{} for _ in range(M.nrows())]
    for (i, j), x in M.dict().items() if rows else ():
        rows[i][j] = x
    pivots = [min(row, default=-1) for row in rows]
    taken = set(pivots)
    is_reduced = pivots == sorted(taken) and all(
        row.get(j) == 1 and len(taken.intersection(row)) == 1 for j, row in zip(pivots, rows)
    )
    if is_reduced and M.is_sparse():
        return sparse_subspace(field, n, rows)
    basis = M.dense_matrix().rows() if rows else []
    return VectorSpace(field, n).subspace(basis, check=False, already_echelonized=is_reduced)


def _write_matrix(M: Any) -> tuple[Any, ...]:
    element = codec(M.base_ring()).write
    cells = M.__copy__().dict() if M.nrows() and M.ncols() else {}  # Sage would cache them on M
    entries = tuple((int(i), int(j), element(x)) for (i, j), x in sorted(cells.items()))
    return int(M.nrows()), int(M.ncols()), bool(M.is_sparse()), entries


@computation
def _read_matrix(field: Any, data: tuple[Any, ...]) -> Any:
    (nrows, ncols, sparse, entries), element = data, codec(field).read
    M = matrix(field, nrows, ncols, {(i, j): element(x) for i, j, x in entries}, sparse=sparse)
    M.set_immutable()
    return M


def _write_item(item: Any, field: Any) -> tuple[Any, ...]:
    """A coefficient is a matrix, or the pairs of sparse vectors whose outer products add to it."""
    if isinstance(item, Matrix):
        return "dense", _write_matrix(item)
    element = codec(field).write
    return "factored", tuple(
        tuple(tuple((int(i), element(x)) for i, x in vector.items()) for vector in term)
        for term in item
    )


def _read_item(data: tuple[Any, ...], field: Any) -> Any:
    if data[0] == "dense":
        return _read_matrix(field, data[1])
    element = codec(field).read
    return [({i: element(x) for i, x in a}, {j: element(y) for j, y in b}) for a, b in data[1]]


register("value", 1, read)
