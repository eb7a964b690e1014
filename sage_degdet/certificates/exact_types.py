"""
The first step of every ``verify``: each field of a certificate is converted to its exact type.

Nothing that the data says of itself is believed. Each function builds a new value from the bare
entries, and raises ``MalformedError`` where that cannot be done without loss.
"""

from __future__ import annotations

from functools import partial
from typing import Any, TypeVar

from sage.modules.free_module import FreeModule_generic
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix, Vector

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Dense, Factored
from sage_degdet.linalg.fields import exact_field, rational_functions
from sage_degdet.linalg.ranks import has_rank
from sage_degdet.support.interrupts import watch_field
from sage_degdet.support.types import Field, Rational, SageMatrix, Scalar

Kind = TypeVar("Kind")


class MalformedError(ValueError):
    """The data of a certificate are not what their field must hold. So it proves nothing."""


def require(condition: object, what: str) -> None:
    if not condition:
        raise MalformedError(f"expected {what}")


def field_for(ring: Any) -> Field:
    """Return the field in which entries over this ring are read."""
    try:
        field = exact_field(ring)
    except TypeError as error:
        raise MalformedError(error) from None
    watch_field(field)
    return field


def given_field(ring: Any) -> Field:
    require(field_for(ring) is ring, "a field")
    return ring


def scalar(field: Field, x: Any) -> Scalar:
    try:
        return field.coerce(x)
    except TypeError as error:
        raise MalformedError(error) from None


def instance(kind: type[Kind], value: Any) -> Kind:
    """Take a value of exactly this class. A subclass could answer in its own way."""
    require(type(value) is kind, f"a {kind.__name__}")
    return value


def sequence(values: Any, length: int | None = None) -> tuple[Any, ...]:
    require(type(values) in (tuple, list, range) or isinstance(values, Vector), "a sequence")
    require(length in (None, len(values)), f"{length} values")
    return tuple(values)


def rational(x: Any) -> Rational:
    """Refuse floats and residues, which compare equal to rationals that they are not."""
    return scalar(QQ, x)


def rationals(values: Any, length: int | None = None) -> tuple[Any, ...]:
    return tuple(map(rational, sequence(values, length)))


def integer(x: Any) -> Rational:
    number = rational(x)
    require(number.denominator() == 1, "an integer")
    return ZZ(number)


def index(x: Any, stop: int) -> int:
    number = x if type(x) is int else int(integer(x))
    require(0 <= number < stop, f"an index below {stop}")
    return number


def size(x: Any, largest: int) -> int | None:
    """Take a size of minors, or None for all sizes."""
    return None if x is None else index(x, largest + 1)


def weights(values: Any, length: int) -> tuple[Any, ...]:
    return tuple(x if x is minus_infinity else rational(x) for x in sequence(values, length))


def weights_for(A: Coefficients, values: Any) -> tuple[Any, ...] | None:
    """Take the weights of A[c], or None for a matrix over K(t)."""
    require(values is not None or rational_functions(A.field) is A.field, "weights")
    return None if values is None else weights(values, len(A))


def matrix(field: Field, M: Any, nrows: int | None, ncols: int | None) -> SageMatrix:
    """Take a matrix whose entries coerce into ``field``. A size of None may be any."""
    require(isinstance(M, Matrix), "a matrix")
    require(nrows in (None, M.nrows()) and ncols in (None, M.ncols()), "another shape")
    return matrix_ops.standard(matrix_ops.mapped(M, field, partial(scalar, field)))


def independent_rows(field: Field, M: Any, ncols: int | None) -> SageMatrix:
    M = matrix(field, M, None, ncols)
    require(has_rank(field, matrix_ops.entries(M), M.nrows()), "independent rows")
    return M


def basis(field: Field, space: Any, n: int | None) -> SageMatrix:
    """Take a subspace of K^n as independent rows. Their number is its true dimension."""
    require(isinstance(space, FreeModule_generic), "a subspace")
    return independent_rows(field, matrix_ops.basis_rows(space), n)


def surjections(matrices: Any) -> tuple[SageMatrix, ...]:
    """Take matrices with independent rows, of one width and over one field."""
    matrices = sequence(matrices)
    require(all(isinstance(M, Matrix) for M in matrices), "matrices")
    fields = [field_for(M.base_ring()) for M in matrices]
    require(len(set(fields)) <= 1, "one field")
    return tuple(independent_rows(fields[0], M, matrices[0].ncols()) for M in matrices)


def square_matrices(field: Field, point: Any, count: int) -> tuple[SageMatrix, ...]:
    """Take the point of a blow-up. Most of its matrices are often one and the same."""
    point = sequence(point, count)
    d = matrix(field, point[0], None, None).nrows() if point else 1
    require(d, "a blow-up of positive size")
    distinct = {key: matrix(field, X, d, d) for key, X in {id(X): X for X in point}.items()}
    return tuple(distinct[id(X)] for X in point)


def _coefficient(field: Field, item: Any, shape: tuple[int, int]) -> Coefficient:
    if type(item) is Dense:
        return Dense(matrix(field, item.matrix, *shape))
    return Factored(
        (
            {index(i, shape[0]): y for i, x in a.items() if (y := scalar(field, x))},
            {index(j, shape[1]): y for j, x in b.items() if (y := scalar(field, x))},
        )
        for a, b in instance(Factored, item).terms
    )


def coefficients(A: Any) -> Coefficients:
    field = given_field(instance(Coefficients, A).field)
    shape = index(A.nrows, 2**63), index(A.ncols, 2**63)
    return Coefficients(field, *shape, (_coefficient(field, item, shape) for item in A.items))
