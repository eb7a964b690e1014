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
    its determinant. All rows, given and returned, are polynomials in z = 1/t. P is in Hermite
    form, whose entries are short, however long the given ones are.
    """
    # The least alpha is at most the mean, and is most often close to it.
    mean, margin = determinant // len(rows), 2
    while (found := _eliminated(rows, exponents, mean - margin)) is None:
        margin *= 2
    alpha, P, pivots = found
    orders = [a - min(alpha) + 1 for a in alpha]  # later ones are multiples of other rows
    P = [[f.truncate(count) for f in row] for count, row in zip(orders, P)]
    for r, (source, j) in enumerate(pivots):
        for i, _ in pivots[:r]:
            gap = alpha[i] - alpha[source]
            P[i] = _subtracted(P[i], P[i][j] - P[i][j].truncate(gap), P[source], orders[i])
    return alpha, P


def _subtracted(row: Row, factor: SagePolynomial, source: Row, orders: int) -> Row:
    if not factor:
        return row
    return [f - factor.multiplication_trunc(g, orders) if g else f for f, g in zip(row, source)]


def _valuation(row: Row) -> int:
    return int(min(f.valuation() for f in row if f))


def _eliminated(
    rows: Sequence[Row], exponents: Sequence[int], floor: int
) -> tuple[list[int], list[Row], list[tuple[int, int]]] | None:
    """
    Eliminate by pivots of the largest degree; return alpha, P and the pivots in their order.

    Powers below t^floor are dropped. Return None if a row has no others.
    """
    alpha, P = list(exponents), list(rows)

    def normalize(i: int, row: Row) -> bool:
        row = [f.truncate(max(alpha[i] - floor + 1, 0)) for f in row]
        if not any(row):
            return False
        drop = _valuation(row)
        alpha[i], P[i] = alpha[i] - drop, [f >> drop for f in row] if drop else row
        return True

    waiting, pivots = list(range(len(P))), []
    if not all(normalize(i, P[i]) for i in waiting):
        return None
    while waiting:
        raise_pending()
        top = max(waiting, key=alpha.__getitem__)
        waiting.remove(top)
        j = next(j for j, f in enumerate(P[top]) if f[0])
        pivots.append((top, j))
        orders = alpha[top] - floor + 1
        inverse = P[top][j].inverse_series_trunc(orders)
        P[top] = [f.multiplication_trunc(inverse, orders) for f in P[top]]
        for i in waiting:
            if not normalize(i, _subtracted(P[i], P[i][j], P[top], alpha[i] - floor + 1)):
                return None
    return alpha, P, pivots
