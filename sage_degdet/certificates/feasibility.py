"""The constraint of MVMP: the matrix (t^alpha) P B Q (t^beta) is proper."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.infinity import minus_infinity

from sage_degdet.certificates.base import is_nonsingular
from sage_degdet.certificates.exact_types import integer
from sage_degdet.linalg import matrix_ops, rational_matrices
from sage_degdet.linalg.coefficients import Coefficients, Entries, Vector, sparse_columns
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.linalg.sparse_products import high_entries, sparse_images

Numbers = Sequence[Any]


def leading_matrix(
    A: Coefficients, weights: Numbers | None, alpha: Numbers, beta: Numbers, P: Any, Q: Any
) -> list[Entries] | None:
    """
    Return the coefficients of the leading matrix, or None if the solution is not feasible.

    The matrix is A[weights], with constant P and Q. Without weights, A is over K(t), and P and Q
    must be biproper.
    """
    if weights is None:
        alpha, beta = list(map(integer, alpha)), list(map(integer, beta))
        constant, terms = (
            [rational_matrices.value_at_infinity(M) for M in (P, Q)],
            _rational_terms(A, alpha, beta, P, Q),
        )
    else:
        constant = [P, Q]
        terms = _monomial_terms(A, weights, alpha, beta, P, Q)
    if not all(M is not None and is_nonsingular(M) for M in constant):
        return None
    leading: list[Entries] = [{} for _ in A]
    for k, (i, j), degree, coefficient in terms:
        if alpha[i] + beta[j] + degree > 0:
            return None
        if alpha[i] + beta[j] + degree == 0:
            leading[k][i, j] = coefficient
    return leading


def _monomial_terms(
    A: Coefficients, weights: Numbers, alpha: Numbers, beta: Numbers, P: Any, Q: Any
) -> Iterator[tuple[Any, ...]]:
    present = [k for k, c in enumerate(weights) if c is not minus_infinity]
    c = [weights[k] for k in present]
    for k, entries in zip(present, high_entries(A.select(present), P, Q, alpha, beta, c)):
        for cell, x in entries.items():
            yield k, cell, weights[k], x


def _rational_terms(
    B: Coefficients, alpha: Numbers, beta: Numbers, P: Any, Q: Any
) -> Iterator[tuple[Any, ...]]:
    """
    Yield the leading term of each entry of each P B_k Q, multiplied out over K[t].

    Q must be proper. Powers below -alpha_i - max(beta) in row i of P B_k then stay out of the
    leading matrix, and are dropped. So a term is exact unless its degree is below that.
    """
    rows, columns, _, core = trimmed(B)
    I, left, p = _cleared_part(P, rows)
    J, right, q = _cleared_part(matrix_ops.transpose(Q), columns)
    highest = max(beta, default=0)
    for k in range(len(B)):
        middle, b = rational_matrices.cleared(core.matrix(k))
        cuts = [max(p + b - alpha[i] - highest, 0) for i in I]
        for (i, j), f in _product_entries(left, middle, right, cuts):
            yield k, (I[i], J[j]), f.degree() + cuts[i] - p - b - q, f.leading_coefficient()


def _product_entries(
    P: Any, M: Any, Qt: Any, cuts: Numbers
) -> Iterator[tuple[tuple[int, int], Any]]:
    """Yield the nonzero entries of (P M) Q, after dividing row i of P M by t^cuts[i]."""
    rows: list[Vector] = [{} for _ in range(P.nrows())]
    for j, column in enumerate(sparse_images(P, sparse_columns(M))):
        for i, x in column.items():
            if x.degree() >= cuts[i]:
                rows[i][j] = x >> cuts[i]
    return (((i, j), x) for i, row in enumerate(sparse_images(Qt, rows)) for j, x in row.items())


def _cleared_part(M: Any, columns: Sequence[int]) -> tuple[list[int], Any, int]:
    """Return the rows that are nonzero on some columns, and that part without its denominator."""
    part = matrix_ops.submatrix(M, range(M.nrows()), columns)
    rows = sorted({i for i, _ in matrix_ops.entries(part)})
    return rows, *rational_matrices.cleared(matrix_ops.submatrix(part, rows))


def objective(alpha: Numbers, beta: Numbers, size: int) -> Any:
    """Return the objective of MVMP for nonincreasing alpha and beta."""
    if not 0 <= size <= min(len(alpha), len(beta)):
        raise ValueError("wrong size")
    return -sum(alpha[len(alpha) - size :]) - sum(beta[len(beta) - size :])
