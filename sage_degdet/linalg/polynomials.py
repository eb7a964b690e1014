"""
Terms, exact quotients and greatest common divisors of polynomials, over every field.

Sage leaves the last two to Singular. That refuses primes above 2^29, and over a field with
parameters its division can be wrong, crash, or spoil later gcds.
"""

from __future__ import annotations

from functools import reduce

from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomial_libsingular
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative

from sage_degdet.linalg.fields import SINGULAR_PRIMES, has_indeterminates, is_residue_ring
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import Ring, SagePolynomial, Scalar


def terms_of(f: SagePolynomial) -> dict[tuple[int, ...], Scalar]:
    """Return the coefficients by tuples of exponents, also in one indeterminate."""
    return {tuple(e) if hasattr(e, "__len__") else (e,): c for e, c in f.dict().items()}


def from_terms(ring: Ring, terms: dict[tuple[int, ...], Scalar]) -> SagePolynomial:
    """Undo ``terms_of``."""
    is_univariate = isinstance(ring, PolynomialRing_commutative)
    return ring({e[0]: c for e, c in terms.items()} if is_univariate else terms)


def _suits_singular(f: SagePolynomial) -> bool:
    constants = f.base_ring()
    return (
        isinstance(f, MPolynomial_libsingular)
        and constants.characteristic() < SINGULAR_PRIMES
        and not has_indeterminates(constants)
        and not is_residue_ring(constants)
    )


def exact_quotient(f: SagePolynomial, g: SagePolynomial) -> SagePolynomial:
    """Return f / g, for a divisor g of f."""
    if isinstance(f, Polynomial) or _suits_singular(f):
        return f // g
    ring, quotient = f.parent(), f.parent().zero()
    while f:
        raise_pending()
        term = ring.monomial_quotient(f.lm(), g.lm()) * ring.base_ring()(f.lc() / g.lc())
        quotient, f = quotient + term, f - term * g
    return quotient


def gcd(f: SagePolynomial, g: SagePolynomial) -> SagePolynomial:
    """Return a greatest common divisor, up to a unit."""
    if isinstance(f, Polynomial):
        constants = f.base_ring()  # Sage passes K(u)[t] on to Singular, as K[u, t]
        is_too_large = (
            has_indeterminates(constants) and constants.characteristic() >= SINGULAR_PRIMES
        )
        return _by_euclid(f, g) if is_too_large else f.gcd(g)
    return f.gcd(g) if _suits_singular(f) else _by_pseudo_division(f, g)


def _by_euclid(f: SagePolynomial, g: SagePolynomial) -> SagePolynomial:
    while g:
        f, g = g.monic(), f % g
    return f


def _by_pseudo_division(f: SagePolynomial, g: SagePolynomial) -> SagePolynomial:
    """Run Euclid's algorithm in one variable, and recur on the coefficients in the others."""
    if not f or not g:
        return f or g
    if f.is_constant() or g.is_constant():
        return f.parent().one()
    x = f.variables()[0]

    def content(h: SagePolynomial) -> SagePolynomial:
        parts = (h.coefficient({x: e}) for e in range(h.degree(x) + 1))
        return reduce(_by_pseudo_division, parts)

    def top(h: SagePolynomial) -> SagePolynomial:
        return h.coefficient({x: h.degree(x)})

    contents = content(f), content(g)
    f, g = exact_quotient(f, contents[0]), exact_quotient(g, contents[1])
    while g:
        while f and (gap := f.degree(x) - g.degree(x)) >= 0:
            f = top(g) * f - top(f) * x**gap * g
        f, g = g, f and exact_quotient(f, content(f))
    return f * _by_pseudo_division(*contents)
