"""Towers of polynomials and fractions: their named generators, their terms and their constants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import cast

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.function_field.constructor import FunctionField
from sage.rings.function_field.function_field import FunctionField as AnyFunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_degdet.linalg.fields import is_number_field, polynomials_of
from sage_degdet.support.stand_ins import stand_in
from sage_degdet.support.types import Field, Ring, SagePolynomial, Scalar


def _is_prime_ring(ring: Ring | Field) -> bool:
    """The x of GF(7, modulus="primitive") is only Sage's default, and prints as 3."""
    is_prime_field = isinstance(ring, FiniteField) and ring.degree() == 1
    return is_prime_field or isinstance(ring, IntegerModRing_generic)


def _named_elements(ring: Ring | Field) -> Iterator[tuple[str, Scalar, Ring | Field]]:
    """Yield the name, the element and the layer of each generator, the outer ones first."""
    layer = ring
    while layer is not SR:
        try:
            if not _is_prime_ring(layer) and layer.gen(0) != 1:
                for name, generator in zip(layer.variable_names(), layer.gens()):
                    yield name, ring(generator), layer
        except (AttributeError, TypeError, ValueError, NotImplementedError, IndexError):
            pass  # this layer has no named generators
        below = (polynomials_of(layer) or layer).base_ring()  # a function field is its own base
        if below is layer or below is ZZ:
            break
        layer = below


@lru_cache(maxsize=64)
def generators(ring: Ring | Field) -> Mapping[str, Scalar]:
    """Return the named generators of a ring and of the rings below it, as its elements."""
    found: dict[str, Scalar] = {}
    for name, generator, _ in _named_elements(ring):
        found.setdefault(name, generator)
    return found


@lru_cache(maxsize=64)
def repeated_name(ring: Ring | Field) -> str | None:
    """Return a name that two different generators of a tower have, if there is one."""
    outer = generators(ring)
    return next((name for name, x, _ in _named_elements(ring) if x != outer[name]), None)


@lru_cache(maxsize=64)
def algebraic_names(ring: Ring | Field) -> frozenset[str]:
    """Return the names of the ``generators`` that are roots of polynomials over their bases."""
    layers: dict[str, Ring | Field] = {}
    for name, _, layer in _named_elements(ring):
        layers.setdefault(name, layer)
    return frozenset(name for name, layer in layers.items() if polynomials_of(layer) is None)


def polynomial_terms(f: SagePolynomial) -> Iterator[tuple[dict[str, int], Scalar]]:
    """Yield the exponents by name and the coefficient of each term of a (Laurent) polynomial."""
    names = f.parent().variable_names()
    for e, c in f.dict().items():
        places = e.nonzero_positions() if hasattr(e, "nonzero_positions") else None
        if places is None:
            yield {names[0]: int(e)} if e else {}, c
        else:
            yield {names[k]: int(e[k]) for k in places}, c


def bottom_ring(ring: Field | Ring) -> Field | Ring:
    """Return the ring below all the indeterminates, which may be ZZ."""
    while (polynomials := polynomials_of(ring)) is not None:
        ring = polynomials.base_ring()
    return ring


def constants_of(field: Field | Ring) -> Field:
    """Return the field below all the indeterminates."""
    return QQ if (bottom := bottom_ring(field)) is ZZ else cast(Field, bottom)


def holds(field: Field | Ring, ring: Field | Ring) -> bool:
    """
    Tell whether ``ring``, or its ``stand_in``, coerces into ``field``.

    Sage claims so of any number field and K(s).
    """
    if stand_in(field) is field:
        ring = stand_in(ring)
    if not field.has_coerce_map_from(ring):
        return False
    bottom = bottom_ring(ring)
    is_algebraic = bottom is not QQ and is_number_field(bottom)
    return not is_algebraic or bool(constants_of(field).has_coerce_map_from(bottom))


def with_constants(field: Field | Ring, constants: Field | Ring) -> Field | Ring:
    """Return the field with the same indeterminates over other constants."""
    polynomials = polynomials_of(field)
    if polynomials is None:
        return constants
    below = with_constants(polynomials.base_ring(), constants)
    if isinstance(field, AnyFunctionField):
        return FunctionField(below, field.variable_name())
    return polynomials.change_ring(below).fraction_field()
