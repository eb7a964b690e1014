"""
Irreducible factors of polynomials in one variable.

Over a field with parameters, Sage asks Singular in a way that can lose denominators or fail. By
Gauss's lemma, it is enough to factor a polynomial in which the parameters are further variables.
"""

from __future__ import annotations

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
from sage_degdet.support.types import Field, SagePolynomial, Scalar


def is_past_singular(field: Field) -> bool:
    """Tell whether a field has parameters, and a characteristic too large to factor over it."""
    return is_fraction_field(field) and field.characteristic() >= SINGULAR_PRIMES


def irreducible_factors(f: SagePolynomial) -> list[tuple[SagePolynomial, int]]:
    """Return the factors with their multiplicities, or raise ``NotImplementedError``."""
    field, below = f.base_ring(), polynomials_of(f.base_ring())
    if below is None:
        return list(f.factor())
    if polynomials_of(below.base_ring()) is not None:
        flat, into, back = flattened(field)
        found = irreducible_factors(PolynomialRing(flat, "z")(list(map(into, f.list()))))
        return [(f.parent()(list(map(back, g.list()))), count) for g, count in found]
    cleared = cleared_fractions(f.dict())[0]
    terms = {(i, *e): c for i, g in cleared.items() for e, c in terms_of(g).items()}
    ring = numbered_ring(
        below.base_ring().fraction_field(), 1 + below.ngens(), max(map(max, terms))
    )

    def restored(g: SagePolynomial) -> SagePolynomial:
        parts: dict[int, dict[tuple[int, ...], Scalar]] = {}
        for (i, *e), c in terms_of(g).items():
            parts.setdefault(i, {})[tuple(e)] = c
        over_field = below.change_ring(ring.base_ring())  # the constants may be the integers
        return f.parent()({i: field(from_terms(over_field, own)) for i, own in parts.items()})

    found = ring(terms).factor()
    return [(restored(g).monic(), count) for g, count in found if g.degree(ring.gen(0))]
