"""
Irreducible factors of polynomials in one variable.

Over a field with parameters, Sage asks Singular in a way that can lose denominators or fail. By
Gauss's lemma, it is enough to factor a polynomial in which the parameters are further variables.
"""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.fields import (
    SINGULAR_PRIMES,
    is_fraction_field,
    numbered_ring,
    polynomials_of,
)
from sage_degdet.linalg.polynomials import from_terms, terms_of
from sage_degdet.linalg.towers import flattened
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.types import Field, Ring, SagePolynomial, Scalar

Cells = dict[tuple[int, int], Scalar]
Factors = list[tuple[SagePolynomial, int]]
Terms = dict[tuple[int, ...], Scalar]


def is_past_singular(field: Field) -> bool:
    """Tell whether a field has parameters, and a characteristic too large to factor over it."""
    return is_fraction_field(field) and field.characteristic() >= SINGULAR_PRIMES


def _joined(cleared: dict[int, SagePolynomial]) -> Terms:
    """Return the terms of a polynomial in z whose coefficients are polynomials, z first."""
    return {(i, *e): c for i, g in cleared.items() for e, c in terms_of(g).items()}


def _joint_ring(field: Field, degree: int) -> Ring:
    """Return the polynomials in z and in the parameters of a field."""
    below = polynomials_of(field)
    return numbered_ring(below.base_ring().fraction_field(), 1 + below.ngens(), degree)


def _factors_in(ring: Ring, joint: SagePolynomial) -> Factors:
    """Factor an element of the joint ring, as one of the polynomials in z over the field."""
    field, z = ring.base_ring(), joint.parent().gen(0)
    over_field = polynomials_of(field).change_ring(joint.base_ring())  # it may be over ZZ

    def restored(g: SagePolynomial) -> SagePolynomial:
        parts: dict[int, Terms] = {}
        for (i, *e), c in terms_of(g).items():
            parts.setdefault(i, {})[tuple(e)] = c
        return ring({i: field(from_terms(over_field, own)) for i, own in parts.items()})

    return [(restored(g).monic(), count) for g, count in joint.factor() if g.degree(z)]


def irreducible_factors(f: SagePolynomial) -> Factors:
    """Return the factors with their multiplicities, or raise ``NotImplementedError``."""
    field, below = f.base_ring(), polynomials_of(f.base_ring())
    if below is None:
        return list(f.factor())
    if polynomials_of(below.base_ring()) is not None:
        flat, into, back = flattened(field)
        found = irreducible_factors(PolynomialRing(flat, "z")(list(map(into, f.list()))))
        return [(f.parent()(list(map(back, g.list()))), count) for g, count in found]
    terms = _joined(cleared_fractions(f.dict())[0])
    return _factors_in(f.parent(), _joint_ring(field, max(map(max, terms)))(terms))


def factors_determinants(field: Field) -> bool:
    """Tell whether a field has one level of parameters, over constants that Singular takes."""
    if not is_fraction_field(field) or polynomials_of(field) is None:
        return False
    return isinstance(_joint_ring(field, 0), MPolynomialRing_libsingular)


def determinant_factors(field: Field, L: Cells, M: Cells, n: int) -> Factors:
    """
    Factor det(z L - M), for a nonsingular L over a field that ``factors_determinants``.

    Each row is cleared of its denominators, so that the determinant meets no fractions. Raise
    ``NotImplementedError`` if the degrees on the way may be too high for Singular.
    """
    rows: list[dict[tuple[int, int], Scalar]] = [{} for _ in range(n)]
    for power, sign, cells in ((1, 1, L), (0, -1, M)):
        for (i, j), x in cells.items():
            if x:
                rows[i][j, power] = sign * x
    terms: dict[tuple[int, int], Terms] = {}
    degrees = [0] * n
    for i, row in enumerate(rows):
        for (j, power), f in cleared_fractions(row)[0].items():
            terms.setdefault((i, j), {}).update(own := _joined({power: f}))
            degrees[i] = max(degrees[i], *map(max, own))
    ring = _joint_ring(field, 2 * sum(degrees))  # the elimination multiplies two minors
    if not isinstance(ring, MPolynomialRing_libsingular):
        raise NotImplementedError("the degrees are too high for Singular")
    pencil = matrix(ring, n, n, {cell: ring(own) for cell, own in terms.items()}, sparse=False)
    with at_once():
        return _factors_in(PolynomialRing(field, "z_"), pencil.determinant())
