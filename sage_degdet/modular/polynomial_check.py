"""Exact checks of what was lifted to a field with parameters, on polynomials without fractions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage_degdet.linalg.coefficients import Coefficients, Entries
from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.fields import numbered_ring, polynomials_of
from sage_degdet.linalg.polynomials import terms_of
from sage_degdet.linalg.sparse_pivots import add_multiple
from sage_degdet.support.types import SageMatrix, SagePolynomial, Scalar

Terms = dict[tuple[int, ...], Scalar]  # of a polynomial, by their exponents


def _degree(matrices: Iterable[dict[tuple[int, int], Terms]]) -> int:
    """Return the highest power of any one indeterminate."""
    return max((max(e) for M in matrices for terms in M.values() for e in terms), default=0)


def first_variables_exactly(
    A: Coefficients, variables: Sequence[int], bases: Sequence[Sequence[Sequence[SageMatrix]]]
) -> list[list[list[int]]]:
    """
    Like ``prime_check.first_variables``, for P and Qt as lists of matrices with one row.

    With one more indeterminate z, all the coefficients are one matrix, in which earlier variables
    have higher powers of z. Rows that several bases share are multiplied once.
    """
    own, m = polynomials_of(A.field), len(variables)
    count = 0 if own is None else own.ngens()

    def cleared(values: Entries, power: int) -> dict[tuple[int, int], Terms]:
        """Return the terms of each value, times z^power and one common denominator."""
        if own is None:
            return {key: {(power,): x} for key, x in values.items()}
        return {
            key: {(*e, power): c for e, c in terms_of(f).items()}
            for key, f in cleared_fractions(values)[0].items()
        }

    terms: dict[tuple[int, int], Terms] = {}
    for r, k in enumerate(variables):
        for cell, some in cleared(A.items[k].entries(), m - 1 - r).items():
            terms.setdefault(cell, {}).update(some)
    rows = {id(row): row for pair in bases for side in pair for row in side}
    row_terms = {key: cleared(row.dict(), 0) for key, row in rows.items()}
    degree = _degree([terms]) + 2 * _degree(row_terms.values())
    ring = numbered_ring(A.field if own is None else own.base_ring(), count + 1, degree)
    matrix: list[dict[int, SagePolynomial]] = [{} for _ in range(A.nrows)]
    for (i, j), some in terms.items():
        matrix[i][j] = ring(some)
    vectors = {
        key: {j: ring(some) for (_, j), some in row.items()} for key, row in row_terms.items()
    }
    images: dict[int, dict[int, SagePolynomial]] = {key: {} for P, _ in bases for key in map(id, P)}
    for key, image in images.items():
        for i, f in vectors[key].items():
            add_multiple(image, f, matrix[i])
    z, found = ring.gen(count), {}
    for u, v in {(id(u), id(v)) for P, Qt in bases for u in P for v in Qt}:
        f = ring.sum(images[u][j] * g for j, g in vectors[v].items() if j in images[u])
        found[u, v] = m - 1 - int(f.degree(z)) if f else m
    return [[[found[id(u), id(v)] for v in Qt] for u in P] for P, Qt in bases]


def vanishes(A: Coefficients, U: SageMatrix, V: SageMatrix) -> bool:
    """Tell exactly whether u A_k v = 0 for all rows u and v of two matrices."""
    if not U.nrows() or not V.nrows():
        return True
    rows = [[M.submatrix(i, 0, 1) for i in range(M.nrows())] for M in (U, V)]
    (firsts,) = first_variables_exactly(A, range(len(A)), [rows])
    return all(first == len(A) for row in firsts for first in row)
