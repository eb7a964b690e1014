"""The rings that entries lie in: a field that holds them all, and its K(t)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage.categories.fields import Fields
from sage.categories.pushout import pushout
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.structure.coerce_exceptions import CoercionException

from sage_degdet.linalg.fields import (
    POLYNOMIAL_RINGS,
    exact_field,
    has_indeterminates,
    indeterminates,
    is_fraction_field,
    polynomials_of,
)
from sage_degdet.linalg.generators import bottom_ring, generators, holds, with_constants
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.support.stand_ins import usable_ring
from sage_degdet.support.types import Field, Ring, Scalar


def common_ring(rings: Iterable[Field | Ring]) -> Field | Ring:
    """Return the ring that all of them coerce into, which for none is ZZ."""
    result = ZZ
    for ring in map(usable_ring, dict.fromkeys(rings)):
        try:
            joined = pushout(result, ring)
        except (CoercionException, TypeError, ValueError):
            joined = None
        if joined is None or not (holds(joined, result) and holds(joined, ring)):
            raise TypeError(
                f"the entries lie in {result} and in {ring}, which have no common field; "
                "pass base_ring"
            )
        # Sage joins K(s), as a function field, and K(s, t) in a tower with two unrelated s.
        names = indeterminates(joined)
        if len(set(names)) < len(names) and joined not in (result, ring):
            raise TypeError(
                f"the entries lie in {result} and in {ring}, whose generators of one name Sage "
                "does not identify; pass base_ring, or use change_ring()"
            )
        result = joined
    return result


def element_of(field: Field | Ring, x: Scalar) -> Scalar:
    """Return the image of a scalar, as ``converter`` finds it."""
    return converter(field, x.parent())(x)


def larger_field(field: Field | Ring, ring: Field | Ring) -> Field | Ring:
    """Return a ring that holds both. New algebraic numbers join the constants of ``field``."""
    if holds(field, ring):
        return field
    if is_fraction_field(ring) and not indeterminates(field):
        return larger_field(ring, field)
    if indeterminates(ring) or has_indeterminates(ring):
        return common_ring([field, ring])
    constants = bottom_ring(field)
    try:
        larger = common_ring([constants, ring])
    except TypeError:
        closures = [K for K in (AA, QQbar) if holds(K, constants) and holds(K, ring)]
        if not closures:
            raise TypeError(
                f"no field is known to hold both {constants} and {ring}; choose an embedding, as "
                "in phi = Hom(K, L).list()[0], and first use A.change_ring(phi)"
            ) from None
        larger = closures[0]
    return with_constants(field, larger) if larger in Fields() else common_ring([field, ring])


def _without(ring: Field | Ring, name: str) -> Field | Ring:
    """Return the ring of the constants and of the other indeterminates."""
    polynomials = polynomials_of(ring)
    if polynomials is None:
        if name in generators(ring):
            raise ValueError(f"degree_variable={name!r} is no indeterminate of {ring}")
        return ring
    below = _without(polynomials.base_ring(), name)
    others = [other for other in polynomials.variable_names() if other != name]
    return PolynomialRing(below, others) if others else below


def field_with_degree(rings: Iterable[Field | Ring], name: str) -> Field:
    """Return the least K(t) that holds these rings, where t has the given name."""
    constants = common_ring(_without(ring, name) for ring in rings)
    if isinstance(constants, POLYNOMIAL_RINGS):
        if constants.base_ring() is ZZ:
            constants = constants.change_ring(exact_field(ZZ))
        constants = constants.fraction_field()
    return PolynomialRing(exact_field(constants), name).fraction_field()


def with_parameters(ring: Field | Ring, names: Sequence[str], degree: str | None = None) -> Field:
    """Return the field of rational functions in new names. The t of K(t) stays the outermost."""
    if degree is not None:
        return field_with_degree([with_parameters(ring.base_ring(), names)], degree)
    field = exact_field(ring)
    for name in sorted(generators(field).keys() & set(names)):
        raise ValueError(f"the symbol {name} has the name of a generator of {field}; rename it")
    if (polynomials := polynomials_of(field)) is not None:
        field, names = exact_field(polynomials.base_ring()), [*polynomials.variable_names(), *names]
    return PolynomialRing(field, list(names)).fraction_field()
