"""Matrices, subspaces and numbers as tagged tuples of plain data: part of storage format 1."""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule_generic
from sage.rings.infinity import minus_infinity
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.structure.element import Matrix

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Dense, Factored
from sage_degdet.storage.fields import codec, describe, read_rational, rebuild, write_rational


def write(value: Any) -> tuple[Any, ...]:
    """Describe a value. One of no kind listed here is passed on, to pickle itself."""
    if isinstance(value, tuple):
        return "tuple", tuple(map(write, value))
    if isinstance(value, Integer):
        return "integer", int(value)
    if isinstance(value, Rational):
        return "rational", write_rational(value)
    if value is minus_infinity:
        return ("-infinity",)
    if isinstance(value, Matrix):
        return "matrix", describe(value.base_ring()), _write_matrix(value)
    if isinstance(value, FreeModule_generic):
        return "subspace", write(matrix_ops.basis_rows(value))
    if isinstance(value, Coefficients):
        items = tuple(_write_item(item, value.field) for item in value)
        return "coefficients", describe(value.field), value.nrows, value.ncols, items
    return "object", value


def read(data: tuple[Any, ...]) -> Any:
    """Invert ``write``."""
    tag, *parts = data
    if tag == "tuple":
        return tuple(map(read, parts[0]))
    if tag == "integer":
        return Integer(parts[0])
    if tag == "rational":
        return read_rational(parts[0])
    if tag == "-infinity":
        return minus_infinity
    if tag == "matrix":
        return _read_matrix(rebuild(parts[0]), parts[1])
    if tag == "subspace":
        return matrix_ops.subspace(read(parts[0]))
    if tag == "coefficients":
        field = rebuild(parts[0])
        return Coefficients(field, parts[1], parts[2], (_read_item(x, field) for x in parts[3]))
    return parts[0]


def _write_matrix(M: Any) -> tuple[Any, ...]:
    element = codec(M.base_ring()).write
    entries = tuple((int(i), int(j), element(x)) for (i, j), x in matrix_ops.entries(M).items())
    return int(M.nrows()), int(M.ncols()), bool(M.is_sparse()), entries


def _read_matrix(field: Any, data: tuple[Any, ...]) -> Any:
    (nrows, ncols, sparse, entries), element = data, codec(field).read
    M = matrix(field, nrows, ncols, {(i, j): element(x) for i, j, x in entries}, sparse=sparse)
    M.set_immutable()
    return M


def _write_item(item: Coefficient, field: Any) -> tuple[Any, ...]:
    if isinstance(item, Dense):
        return "dense", _write_matrix(item.matrix)
    element = codec(field).write
    return "factored", tuple(
        tuple(tuple((int(i), element(x)) for i, x in vector.items()) for vector in term)
        for term in item.terms
    )


def _read_item(data: tuple[Any, ...], field: Any) -> Coefficient:
    if data[0] == "dense":
        return Dense(_read_matrix(field, data[1]))
    element = codec(field).read
    return Factored(
        ({i: element(x) for i, x in a}, {j: element(y) for j, y in b}) for a, b in data[1]
    )
