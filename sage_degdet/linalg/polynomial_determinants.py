"""Determinants of matrices of polynomials in several variables, by values and interpolation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice

from sage.rings.integer_ring import ZZ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.random_elements import distinct_elements
from sage_degdet.support.progress import report
from sage_degdet.support.types import Ring, SageMatrix, SagePolynomial, Scalar

Terms = Mapping[tuple[int, ...], SageMatrix]  # constant matrices, by the exponents of a monomial


def determinant(M: SageMatrix) -> Scalar:
    """Return the determinant of a nonempty dense matrix over ZZ or a field."""
    ring = M.base_ring()
    if ring is not ZZ and not ring.is_prime_field():
        return _by_elimination(M)
    with matrix_ops.interruptible(M):
        # Over ZZ, FLINT's determinant is proved whatever proof.linear_algebra() says.
        return M.det(algorithm="flint") if ring is ZZ else M.det()


def _by_elimination(M: SageMatrix) -> Scalar:
    """Over extensions, Sage takes the characteristic polynomial."""
    rows, product = M.rows(), M.base_ring().one()
    for j in range(M.ncols()):
        place = next((i for i, row in enumerate(rows) if row[j]), None)
        if place is None:
            return M.base_ring().zero()
        top = rows.pop(place)
        product *= -top[j] if place % 2 else top[j]
        top = ~top[j] * top
        rows = [row - row[j] * top if row[j] else row for row in rows]
    return product


def with_last_value(terms: Terms, value: Scalar) -> Terms:
    """Put a value for the last variable."""
    found: dict[tuple[int, ...], SageMatrix] = {}
    for (*others, e), M in terms.items():
        key, part = tuple(others), value**e * M if e else M
        found[key] = found[key] + part if key in found else part
    return found


def interpolated_determinant(ring: Ring, terms: Terms, degrees: Sequence[int]) -> SagePolynomial:
    """Return the determinant, given bounds on its degrees that the constants have room for."""
    if not degrees:
        return ring(determinant(terms[()]))
    x, total, vanishing = ring.gen(len(degrees) - 1), ring.zero(), ring.one()
    for value in islice(distinct_elements(ring.base_ring()), degrees[-1] + 1):
        report("exceptions", "expanding a minor")
        right = interpolated_determinant(ring, with_last_value(terms, value), degrees[:-1])
        # Newton's step: add a multiple of what vanishes at all earlier values.
        at = {x: value}
        total += (right - total.subs(at)) * ~ring.base_ring()(vanishing.subs(at)) * vanishing
        vanishing *= x - value
    return total
