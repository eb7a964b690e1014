"""Exact degrees of ordinary minors, by elimination over the ring of polynomials."""

from __future__ import annotations

import math
from collections.abc import Callable

from sage_degdet.linalg.fields import numbered_ring
from sage_degdet.linalg.polynomials import exact_quotient
from sage_degdet.linalg.rational_matrices import Monomials
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report
from sage_degdet.support.types import SagePolynomial


def _greedy_minors(
    rows: list[list[SagePolynomial]], degree: Callable[[SagePolynomial], int], size: int
) -> list[int]:
    """
    Return the largest degrees of minors, up to ``size``, by Bareiss's elimination.

    Its entries are the minors that border the pivots, and choosing the largest each time is
    optimal, since degrees of minors form a valuated bimatroid.
    """
    degrees, previous = [0], None
    while len(degrees) <= size:
        cells = [(degree(f), i, j) for i, row in enumerate(rows) for j, f in enumerate(row) if f]
        if not cells:
            break
        value, i, j = max(cells)
        degrees.append(value)
        report("elimination", f"size {len(degrees) - 1} of at most {size}")
        top = rows.pop(i)
        pivot = top.pop(j)
        for row in rows if len(degrees) <= size else ():
            factor = row.pop(j)
            row[:] = (pivot * f - factor * g for f, g in zip(row, top))
            if previous is not None:
                row[:] = (exact_quotient(f, previous) for f in row)
        previous = pivot
    return degrees


def _span(M: Monomials) -> int:
    """Return the highest power of t that the elimination has to write out."""
    return 0 if M.is_weighted else max(M.exponents) - min(M.exponents)


def estimated_terms(M: Monomials, size: int) -> int:
    """Estimate how many terms the minors up to a size have."""
    A, m, row_terms = M.A, max(M.variables, default=-1) + 1, [0] * M.A.nrows
    for i, _ in (cell for item in A for cell in item.entries()):
        row_terms[i] += 1
    paths = math.prod(max(count, 1) for count in sorted(row_terms)[A.nrows - size :])
    return min(paths, math.comb(size + m, size) * (size * _span(M) + 1)) * max(A.shape)


def exact_degrees(M: Monomials, size: int) -> list[int]:
    """Eliminate over the polynomial ring, with t as one more variable only where it must be."""
    what = "the number of terms in exact minors"
    check_limit("expansion_terms", estimated_terms(M, size), what, "use proof=False")
    A, m, span = M.A, max(M.variables, default=-1) + 1, _span(M)
    is_weighted, lowest = M.is_weighted, min(M.exponents, default=0)
    entries = [item.entries() for item in A]
    ring = numbered_ring(A.field, m + 1, 2 * size * span)
    rows = [[ring.zero()] * A.ncols for _ in range(A.nrows)]
    weights = (
        dict(zip(M.variables, M.exponents))
        if is_weighted
        else dict.fromkeys(range(m), lowest) | {m: 1}
    )
    for part, exponent, k in zip(entries, M.exponents, M.variables):
        term = ring.gen(k) * ring.gen(m) ** (0 if is_weighted else exponent - lowest)
        for (i, j), x in part.items():
            rows[i][j] += x * term

    def degree(f: SagePolynomial) -> int:
        return max(sum(weights[k] * e[k] for k in e.nonzero_positions()) for e in f.exponents())

    return _greedy_minors(rows, degree, size)
