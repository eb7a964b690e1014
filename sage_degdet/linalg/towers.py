"""Fields of fractions over simpler constants: K(a, b)(s) as K(a, b, s), and AA(s) as QQ(r)(s)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.fields import Map, is_fraction_field, polynomials_of
from sage_degdet.linalg.polynomials import from_terms, terms_of
from sage_degdet.support.types import Field, Ring, SagePolynomial, Scalar

Exponent = tuple[int, ...]


def as_constant(x: Scalar) -> Scalar | None:
    """Return a fraction of polynomials as a constant, if it is one."""
    top, bottom = x.numerator(), x.denominator()
    if not top.is_constant() or not bottom.is_constant():
        return None
    return top.constant_coefficient() / bottom.constant_coefficient()


def constants_in(fractions: Iterable[Scalar]) -> Iterator[Scalar]:
    """Iterate over the coefficients of all numerators and denominators."""
    for x in fractions:
        yield from x.numerator().coefficients()
        yield from x.denominator().coefficients()


def on_coefficients(field: Field, f: Map) -> Map:
    """Extend a map of constants to the fractions of polynomials, with values in ``field``."""
    ring = polynomials_of(field)

    def mapped(g: SagePolynomial) -> Scalar:
        return field(from_terms(ring, {e: f(c) for e, c in terms_of(g).items()}))

    return lambda x: mapped(x.numerator()) / mapped(x.denominator())


def fractions_over(constants: Ring, count: int) -> Field:
    """Return a field of fractions for internal use. One indeterminate gives a univariate one."""
    return PolynomialRing(constants, [f"p_{r}" for r in range(count)]).fraction_field()


def flattened(field: Field) -> tuple[Field, Map, Map]:
    """Join the two outer levels of a tower. Return the field, and the maps into it and back."""
    outer = polynomials_of(field)
    inner = polynomials_of(outer.base_ring())
    count, below = inner.ngens(), inner.fraction_field()
    flat = fractions_over(inner.base_ring(), count + outer.ngens())

    def into(x: Scalar) -> Scalar:
        parts = x.numerator(), x.denominator()
        fractions = {(s, e): c for s, f in enumerate(parts) for e, c in terms_of(f).items()}
        if not is_fraction_field(outer.base_ring()):
            fractions = {key: below(c) for key, c in fractions.items()}
        terms: list[dict[Exponent, Scalar]] = [{}, {}]
        for (s, e), f in cleared_fractions(fractions)[0].items():
            terms[s].update({(*own, *e): c for own, c in terms_of(f).items()})
        top, bottom = (flat(from_terms(flat.ring(), own)) for own in terms)
        return top / bottom

    def nested(f: SagePolynomial) -> Scalar:
        terms: dict[Exponent, dict[Exponent, Scalar]] = {}
        for e, c in terms_of(f).items():
            terms.setdefault(e[count:], {})[e[:count]] = c
        parts = {e: outer.base_ring()(from_terms(inner, own)) for e, own in terms.items()}
        return field(from_terms(outer, parts))

    return flat, into, lambda y: nested(y.numerator()) / nested(y.denominator())
