"""The Smith-McMillan form at infinity, as far as the left factor can be forgotten."""

from __future__ import annotations

from collections.abc import Sequence

from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import SagePolynomial

Row = list[SagePolynomial]


def biproper_rows(
    rows: Sequence[Row], exponents: Sequence[int], determinant: int
) -> tuple[list[int], list[Row]]:
    """
    Write a nonsingular matrix as W (t^alpha) P, with W and P biproper; return alpha and P.

    Row i of the matrix is t^exponents[i] times ``rows[i]``, and ``determinant`` is the degree of
    its determinant. All rows, given and returned, are polynomials in z = 1/t. Those of P are cut
    off where they no longer reach the least alpha, which keeps W at infinity.
    """
    # The least alpha is at most the mean, and is most often close to it.
    mean, margin = determinant // len(rows), 2
    while (found := _eliminated(rows, exponents, determinant, mean - margin)) is None:
        margin *= 2
    alpha, P = found
    return alpha, [[f.truncate(a - min(alpha) + 1) for f in row] for a, row in zip(alpha, P)]


def _valuation(row: Row) -> int:
    return int(min(f.valuation() for f in row if f))


def _eliminated(
    rows: Sequence[Row], exponents: Sequence[int], determinant: int, floor: int
) -> tuple[list[int], list[Row]] | None:
    """Eliminate by pivots of the largest degree, without powers below t^floor; None if too few."""
    alpha, P = list(exponents), list(rows)

    def normalize(i: int, row: Row) -> bool:
        row = [f.truncate(max(alpha[i] - floor + 1, 0)) for f in row]
        if not any(row):
            return False
        drop = _valuation(row)
        alpha[i], P[i] = alpha[i] - drop, [f >> drop for f in row] if drop else row
        return True

    waiting = list(range(len(P)))
    if not all(normalize(i, P[i]) for i in waiting):
        return None
    while sum(alpha) > determinant:  # at equality, the leading coefficients are independent
        raise_pending()
        top = max(waiting, key=alpha.__getitem__)
        waiting.remove(top)
        j = next(j for j, f in enumerate(P[top]) if f[0])
        orders = alpha[top] - floor + 1
        inverse = P[top][j].inverse_series_trunc(orders)
        P[top] = [f.multiplication_trunc(inverse, orders) for f in P[top]]
        for i in waiting:
            if factor := P[i][j]:
                orders = alpha[i] - floor + 1
                row = [f - factor.multiplication_trunc(g, orders) for f, g in zip(P[i], P[top])]
                if not normalize(i, row):
                    return None
    return alpha, P
