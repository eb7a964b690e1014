"""The arithmetic of symbolic matrices, on their coefficients. Sparse ones stay sparse."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.symbolic.ring import SR

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import (
    Coefficient,
    Coefficients,
    Dense,
    Entries,
    Factored,
    Term,
    Vector,
    stored,
)
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.linalg.kronecker import kronecker_product, kronecker_sum, linear_combination
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field, Rational, Ring, SageMatrix, Scalar

_ZERO = Factored()


def added(a: Coefficient, b: Coefficient) -> Coefficient:
    if isinstance(a, Dense) and isinstance(b, Dense):
        return Dense(a.matrix + b.matrix)
    for zero, other in ((a, b), (b, a)):
        if isinstance(zero, Factored) and not zero.terms:
            return other
    total = a.entries()
    for cell, x in b.entries().items():
        total[cell] = total[cell] + x if cell in total else x
    return Factored.from_entries(total)


@computation
def add(A: Coefficients, B: Coefficients) -> Coefficients:
    return A.with_items(map(added, A, B))


@computation
def left_multiply(M: Any, A: Coefficients) -> Coefficients:
    terms = [term for item in A if isinstance(item, Factored) for term in item.terms]
    images = iter(sparse_images(M, [a for a, _ in terms]))
    items = [
        stored(matrix_ops.product(M, item.matrix))
        if isinstance(item, Dense)
        else Factored([(next(images), b) for _, b in item.terms])
        for item in A
    ]
    return Coefficients(A.field, M.nrows(), A.ncols, items)


def right_multiply(A: Coefficients, M: Any) -> Coefficients:
    return left_multiply(matrix_ops.transpose(M), A.transposed()).transposed()


def submatrix(A: Coefficients, rows: Sequence[int], columns: Sequence[int]) -> Coefficients:
    """Select rows and columns, which may repeat."""
    part = left_multiply(matrix_ops.unit_rows(A.field, rows, A.nrows), A)
    return left_multiply(
        matrix_ops.unit_rows(A.field, columns, A.ncols), part.transposed()
    ).transposed()


def block_sum(A: Coefficients, B: Coefficients) -> Coefficients:
    items = (
        Factored.from_entries(
            a.entries() | {(i + A.nrows, j + A.ncols): x for (i, j), x in b.entries().items()}
        )
        for a, b in zip(A, B)
    )
    return Coefficients(A.field, A.nrows + B.nrows, A.ncols + B.ncols, items)


def blow_up(A: Coefficients, d: int) -> Coefficients:
    """Return the coefficients of the entries of X_1, X_2, ..., each X_k row by row."""
    parts = [item.entries() for item in A]
    # A variable costs as much memory as some tens of entries.
    count = d * d * sum(len(entries) + 40 for entries in parts)
    check_limit(
        "matrix_entries",
        count,
        "the size of the blow-up",
        "nc_rank() and deg_Det() choose their own small blow-ups",
    )
    units = [{(a, b): A.field.one()} for a in range(d) for b in range(d)] if parts else []
    items = (
        Factored.from_entries(kronecker_product(entries, unit, (d, d)))
        for entries in parts
        for unit in units
    )
    return Coefficients(A.field, A.nrows * d, A.ncols * d, items)


def tensor_product(A: Coefficients, M: Any) -> Coefficients:
    """Return the Kronecker product of each coefficient with M."""
    (r, s), factor, parts = M.dimensions(), matrix_ops.entries(M), [item.entries() for item in A]
    count = len(factor) * sum(map(len, parts))
    check_limit("matrix_entries", count, "the size of the product", "use a smaller factor")
    items = (Factored.from_entries(kronecker_product(part, factor, (r, s))) for part in parts)
    return Coefficients(A.field, A.nrows * r, A.ncols * s, items)


def _over_ring(A: Coefficients, ring: Ring) -> Iterator[Entries]:
    # A noncommutative ring, such as a free skew field, is an algebra over its scalars.
    scalars = ring if ring.is_commutative() else ring.base_ring()
    convert = ring if ring is SR else converter(scalars, A.field)
    return ({cell: ring(convert(x)) for cell, x in item.entries().items()} for item in A)


def _as_matrix(ring: Ring, nrows: int, ncols: int, entries: Entries) -> SageMatrix:
    return matrix(ring, nrows, ncols, entries, sparse=nrows * ncols > 10**6)


@computation
def at_scalars(A: Coefficients, ring: Ring, values: Sequence[Scalar]) -> SageMatrix:
    """Put elements of a ring for the variables."""
    return _as_matrix(ring, *A.shape, linear_combination(_over_ring(A, ring), values))


@computation
def at_matrices(A: Coefficients, ring: Ring, point: Sequence[SageMatrix], d: int) -> SageMatrix:
    """Return the sum of the Kronecker products of A_k and the d x d matrix ``point[k]``."""
    moved = (matrix_ops.mapped(X, ring, converter(ring, X.base_ring())) for X in point)
    point = [X.dense_matrix() for X in moved] if d else []
    entries = kronecker_sum(_over_ring(A, ring), list(map(matrix_ops.standard, point)))
    return _as_matrix(ring, A.nrows * d, A.ncols * d, entries)


def transformed(P: Any, A: Coefficients, Q: Any) -> Coefficients:
    return right_multiply(left_multiply(P, A), Q)


def diagonal_parts(
    A: Coefficients, sizes: Sequence[Sequence[int]]
) -> tuple[list[dict[int, Coefficient]], set[tuple[int, int]]]:
    """
    Return the diagonal blocks of these shapes, and the places of the other nonzero blocks.

    Each block has only the coefficients of the variables that occur in it.
    """
    row, column = ([(r, x) for r, size in enumerate(sizes) for x in range(size[s])] for s in (0, 1))
    blocks: list[dict[int, Coefficient]] = [{} for _ in sizes]
    others: set[tuple[int, int]] = set()
    for k, item in enumerate(A):
        if isinstance(item, Dense) or len(item.terms) > 1:
            item = Factored.from_entries(item.entries())  # these terms cannot cancel
        own: dict[int, list[Term]] = {}
        for term in item.terms:
            a: dict[int, Vector] = {}
            b: dict[int, Vector] = {}
            for parts, vector, place in zip((a, b), term, (row, column)):
                for index, x in vector.items():
                    parts.setdefault(place[index][0], {})[place[index][1]] = x
            others.update((r, s) for r in a for s in b if r != s)
            for r in a.keys() & b.keys():
                own.setdefault(r, []).append((a[r], b[r]))
        for r, terms in own.items():
            blocks[r][k] = Factored(terms)
    return blocks, others


def from_parts(
    field: Field, shape: Sequence[int], parts: Mapping[int, Coefficient], variables: Iterable[int]
) -> Coefficients:
    """Write one of the ``diagonal_parts`` in some variables."""
    return Coefficients(field, shape[0], shape[1], (parts.get(k, _ZERO) for k in variables))


def unused_variables(A: Coefficients) -> list[int]:
    return [k for k, item in enumerate(A) if not item.entries()]


def without_absent(
    A: Coefficients, weights: Sequence[Rational]
) -> tuple[Coefficients, list[Rational]]:
    """Set the variables of weight minus infinity to zero, and give them a harmless weight."""
    finite = [c for c in weights if c is not minus_infinity]
    if len(finite) == len(weights):
        return A, finite
    items = (Factored() if c is minus_infinity else item for item, c in zip(A, weights))
    least = min(finite, default=ZZ(0))
    return A.with_items(items), [least if c is minus_infinity else c for c in weights]
