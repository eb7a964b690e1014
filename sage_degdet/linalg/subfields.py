"""The smallest and fastest field that holds some given elements."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from sage.arith.functions import lcm
from sage.categories.fields import Fields
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.order import Order
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ

from sage_degdet.linalg import towers
from sage_degdet.linalg.fields import (
    Map,
    is_finite,
    is_fraction_field,
    is_number_field,
    is_residue_ring,
    polynomials_of,
)
from sage_degdet.support import internals
from sage_degdet.support.interrupts import at_once, watch_field
from sage_degdet.support.types import Field, Scalar


def absolute_form(field: Field) -> tuple[Field, Map, Map]:
    """Return a relative number field as an absolute one, and the maps into that and back."""
    with at_once():
        absolute = field.absolute_field("theta")
    back, into = absolute.structure()
    return absolute, into, back


def _simpler_field(field: Any, values: Callable[[], Iterable[Any]]) -> tuple[Any, Map, Map] | None:
    if field is QQ or isinstance(field, FiniteField):
        return None
    watch_field(field)
    if is_finite(field) and ZZ(field.cardinality()).is_prime():
        prime = GF(field.cardinality())
        return prime, prime, field
    if isinstance(field, PolynomialQuotientRing_generic):
        return internals.isomorphic_field(field)
    if is_fraction_field(field) and polynomials_of(field) is not None:
        return _simpler_fractions(field, values)
    is_algebraic = field is AA or field is QQbar
    base = field.base_ring()
    base = QQ if is_algebraic or is_number_field(field) or base is ZZ else base
    if base is not field and base in Fields():
        try:
            if all(field(base(x)) == x for x in values()):
                return base, base, field
        except (TypeError, ValueError, NotImplementedError):
            pass  # some value lies outside the base
    if is_algebraic:
        distinct = list({x for x in values() if x})
        with at_once():
            small, images, back = number_field_elements_from_algebraics(distinct, minimal=True)
        table = dict(zip(distinct, images))
        return small, lambda x: table[x] if x else small.zero(), lambda x: field(back(x))
    if is_number_field(field) and not field.is_absolute():
        return absolute_form(field)
    return None


def _over_number_field(field: Field) -> tuple[Field, Map, Map]:
    """Sage cannot reduce fractions of polynomials over an order, but over its field it can."""
    ring = polynomials_of(field)
    order = ring.base_ring()
    simpler = towers.fractions_over(order.number_field(), ring.ngens())

    def back(y: Scalar) -> Scalar:
        scale = lcm([order.coordinates(c).denominator() for c in towers.constants_in([y])])
        return towers.on_coefficients(field, lambda c: order(scale * c))(y)

    return simpler, towers.on_coefficients(simpler, order.number_field()), back


def with_reduced_fractions(field: Field) -> tuple[Field, Map, Map] | None:
    """
    Return an isomorphic field and the maps, if Sage cannot cancel the fractions of this one.

    Unlike ``simplest_field``, this never shrinks the field, so what is irreducible stays so.
    """
    if not is_fraction_field(field) or (ring := polynomials_of(field)) is None:
        return None
    constants = ring.base_ring()
    if isinstance(constants, Order):
        return _over_number_field(field)
    if is_residue_ring(constants):
        prime = GF(constants.cardinality())
        same = towers.fractions_over(prime, ring.ngens())
        return same, towers.on_coefficients(same, prime), towers.on_coefficients(field, constants)
    return None


def _simpler_fractions(
    field: Field, values: Callable[[], Iterable[Scalar]]
) -> tuple[Field, Map, Map] | None:
    """Drop indeterminates that no value has, join the levels of a tower, or simplify constants."""
    ring = polynomials_of(field)
    # Sage's own conversion to a constant needs a gcd, which it lacks modulo large primes.
    if all(towers.as_constant(x) is not None for x in values()):
        constants = ring.base_ring().fraction_field()
        return constants, lambda x: constants(towers.as_constant(x)), field
    if polynomials_of(ring.base_ring()) is not None:
        return towers.flattened(field)
    if isinstance(ring.base_ring(), Order):
        return _over_number_field(field)
    if ring.base_ring() not in Fields():
        return None
    found = _simpler_field(ring.base_ring(), lambda: towers.constants_in(values()))
    if found is None:
        return None
    constants, into, back = found
    simpler = towers.fractions_over(constants, ring.ngens())
    return simpler, towers.on_coefficients(simpler, into), towers.on_coefficients(field, back)


def simplest_field(field: Any, values: Callable[[], Iterable[Any]]) -> tuple[Any, Map, Map]:
    """Return the fastest field that holds all of ``values()``, and the maps into it and back."""
    found = _simpler_field(field, values)
    if found is None:
        return field, field, field
    simpler, into, back = found
    simplest, further, from_simplest = simplest_field(simpler, lambda: map(into, values()))
    return simplest, lambda x: further(into(x)), lambda x: back(from_simplest(x))
