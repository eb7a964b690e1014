"""The rings that entries lie in: their generators, a common field, and the maps into it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from sage.categories.pushout import pushout
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.coerce_exceptions import CoercionException
from sage.symbolic.ring import SR

from sage_degdet.linalg.fields import (
    POLYNOMIAL_RINGS,
    exact_field,
    indeterminates,
    is_fraction_field,
    polynomials_of,
)


def common_ring(rings: Iterable[Any]) -> Any:
    """Return the ring that all of them coerce into, which for none is ZZ."""
    result = ZZ
    for ring in dict.fromkeys(rings):
        try:
            joined = pushout(result, ring)
        except (CoercionException, TypeError, ValueError):
            joined = None
        if joined is None or not all(map(joined.has_coerce_map_from, (result, ring))):
            raise TypeError(
                f"the entries lie in {result} and in {ring}, which have no common field; "
                "pass base_ring"
            )
        result = joined
    return result


def polynomial_terms(f: Any) -> Iterator[tuple[dict[str, int], Any]]:
    """Yield the exponents by name and the coefficient of each term of a (Laurent) polynomial."""
    names = f.parent().variable_names()
    for e, c in f.dict().items():
        places = e.nonzero_positions() if hasattr(e, "nonzero_positions") else None
        if places is None:
            yield {names[0]: int(e)} if e else {}, c
        else:
            yield {names[k]: int(e[k]) for k in places}, c


def evaluated(x: Any, field: Any, values: Mapping[str, Any]) -> Any:
    """Put elements of ``field`` for all the indeterminates in a polynomial or a fraction."""
    ring = x.parent()
    if is_fraction_field(ring):
        return evaluated(x.numerator(), field, values) / evaluated(x.denominator(), field, values)
    if not isinstance(ring, POLYNOMIAL_RINGS):
        return converter(field, ring)(x)
    return field.sum(
        math.prod((values[y] ** e for y, e in powers.items()), start=evaluated(c, field, values))
        for powers, c in polynomial_terms(x)
    )


def converter(field: Any, ring: Any) -> Any:
    """Return the map from ``ring`` to ``field``: a coercion, a reduction or a restriction."""
    if field.has_coerce_map_from(ring):
        return field
    if ring.characteristic() not in (0, field.characteristic()):
        raise TypeError(f"elements of {ring} have no meaning in {field}, of another characteristic")

    named = indeterminates(ring)
    by_name = bool(named) and set(named) <= generators(field).keys()

    def convert(x: Any) -> Any:
        try:  # Sage's conversion of polynomials goes by the place of a generator, not by its name
            return evaluated(x, field, generators(field)) if by_name else field(x)
        except (ArithmeticError, TypeError, ValueError, NotImplementedError):
            raise ValueError(f"{x} is not an element of {field}") from None

    return convert


@lru_cache(maxsize=64)
def generators(ring: Any) -> Mapping[str, Any]:
    """Return the named generators of a ring and of the rings below it, as its elements."""
    found: dict[str, Any] = {}
    layer = ring
    while layer is not SR:
        try:
            if layer.gen(0) != 1:
                for name, generator in zip(layer.variable_names(), layer.gens()):
                    found.setdefault(name, ring(generator))
        except (AttributeError, TypeError, ValueError, NotImplementedError, IndexError):
            pass  # this layer has no named generators
        below = layer.base_ring()
        if below is layer or below is ZZ:
            break
        layer = below
    return found


def _without(ring: Any, name: str) -> Any:
    """Return the ring of the constants and of the other indeterminates."""
    polynomials = polynomials_of(ring)
    if polynomials is None:
        if name in generators(ring):
            raise ValueError(f"degree_variable={name!r} is no indeterminate of {ring}")
        return ring
    below = _without(polynomials.base_ring(), name)
    others = [other for other in polynomials.variable_names() if other != name]
    return PolynomialRing(below, others) if others else below


def field_with_degree(rings: Iterable[Any], name: str) -> Any:
    """Return the least K(t) that holds these rings, where t has the given name."""
    constants = common_ring(_without(ring, name) for ring in rings)
    if isinstance(constants, POLYNOMIAL_RINGS):
        if constants.base_ring() is ZZ:
            constants = constants.change_ring(exact_field(ZZ))
        constants = constants.fraction_field()
    return PolynomialRing(exact_field(constants), name).fraction_field()
