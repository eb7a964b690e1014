"""The arithmetic of symbolic matrices, on their coefficients. Sparse ones stay sparse."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.matrix.constructor import matrix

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
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.support.limits import check_limit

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


def add(A: Coefficients, B: Coefficients) -> Coefficients:
    return A.with_items(map(added, A, B))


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
    items = (
        Factored.from_entries({(i * d + a, j * d + b): x for (i, j), x in entries.items()})
        for entries in parts
        for a in range(d)
        for b in range(d)
    )
    return Coefficients(A.field, A.nrows * d, A.ncols * d, items)


def tensor_product(A: Coefficients, M: Any) -> Coefficients:
    """Return the Kronecker product of each coefficient with M."""
    (r, s), factor, parts = M.dimensions(), matrix_ops.entries(M), [item.entries() for item in A]
    count = len(factor) * sum(map(len, parts))
    check_limit("matrix_entries", count, "the size of the product", "use a smaller factor")
    items = (
        Factored.from_entries(
            {
                (i * r + a, j * s + b): x * y
                for (i, j), x in part.items()
                for (a, b), y in factor.items()
            }
        )
        for part in parts
    )
    return Coefficients(A.field, A.nrows * r, A.ncols * s, items)


def evaluate(A: Coefficients, ring: Any, point: Sequence[Entries], d: int) -> Any:
    """Return the sum of the Kronecker products of A_k and the d x d matrix ``point[k]``."""
    total: Entries = {}
    for item, X in zip(A, point):
        for (i, j), x in item.entries().items() if X else ():
            for (a, b), y in X.items():
                cell = i * d + a, j * d + b
                total[cell] = total.get(cell, 0) + ring(x) * ring(y)
    nrows, ncols = A.nrows * d, A.ncols * d
    return matrix(ring, nrows, ncols, total, sparse=nrows * ncols > 10**6)


def transformed(P: Any, A: Coefficients, Q: Any) -> Coefficients:
    return right_multiply(left_multiply(P, A), Q)


def diagonal_blocks(
    A: Coefficients, sizes: Sequence[Sequence[int]]
) -> tuple[list[Coefficients], set[tuple[int, int]]]:
    """Return the diagonal blocks of these shapes, and the places of the other nonzero blocks."""
    row, column = ([(r, x) for r, size in enumerate(sizes) for x in range(size[s])] for s in (0, 1))
    blocks: list[list[Coefficient]] = [[_ZERO] * len(A) for _ in sizes]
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
    return [Coefficients(A.field, r, s, items) for (r, s), items in zip(sizes, blocks)], others
