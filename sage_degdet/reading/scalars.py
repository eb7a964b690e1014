"""Numbers, rings and sequences as people type them."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Mapping, MappingView, Set
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from sage.categories.pushout import pushout
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.coerce_exceptions import CoercionException
from sage.structure.element import Element, Expression, RingElement, Vector

_NOT_EXACT = "which is not exact; use an integer or a fraction such as 1/10 (in Python, QQ(1)/10)"


def is_sequence(x: Any) -> bool:
    """Tell a container from a scalar. Many of Sage's scalars can be iterated, too."""
    if isinstance(x, np.ndarray):
        return x.ndim > 0
    return isinstance(x, (list, tuple, range, Iterator, MappingView, Vector))


def sequence(x: Any, what: str) -> list[Any]:
    if not is_sequence(x):
        reason = "a set, which has no order" if isinstance(x, Set) else repr(x)
        raise TypeError(f"{what} must be a list, a tuple or a vector, not {reason}")
    return np.asarray(x).tolist() if isinstance(x, np.ndarray) else list(x)


def scalar(x: Any, what: str) -> Any:
    """Return an exact element of a Sage ring."""
    if isinstance(x, Expression):
        return _symbolic_constant(x, what)
    if isinstance(x, (numbers.Integral, np.bool_)) and not isinstance(x, Element):
        return ZZ(int(x))
    if isinstance(x, Fraction):
        return QQ(int(x.numerator)) / int(x.denominator)
    if isinstance(x, RingElement) and x.parent().is_exact():
        return x
    if isinstance(x, (numbers.Number, RingElement)):
        raise TypeError(f"{what} is the float or approximation {x}, {_NOT_EXACT}")
    raise TypeError(f"{what} is {x!r}, which is not a number")


def _symbolic_constant(x: Any, what: str) -> Any:
    if not x.is_exact():
        raise TypeError(f"{what} is the float or approximation {x}, {_NOT_EXACT}")
    if x.is_numeric() and x.pyobject().parent().characteristic():
        return x.pyobject()
    for field in (ZZ, QQ, AA, QQbar):
        try:
            return field(x)
        except (TypeError, ValueError, NotImplementedError):
            continue
    raise TypeError(
        f"{what} is {x}, which is not an algebraic number; make it a generator of a function field"
    )


def rational(x: Any, what: str) -> Any:
    value = scalar(x, what)
    if value.parent() is ZZ:
        return value
    try:
        if not value.parent().characteristic():
            value = QQ(value)
            return ZZ(value) if value.denominator() == 1 else value
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{what} is {x} in {value.parent()}, and must be an integer or a rational")


def natural(x: Any, what: str, least: int = 0) -> int:
    value = rational(x, what)
    if isinstance(x, bool) or value.parent() is not ZZ:
        raise TypeError(f"{what} must be an integer, not {x}")
    if value < least:
        raise ValueError(f"{what} must be at least {least}, not {x}")
    return int(value)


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


def converter(field: Any, ring: Any) -> Any:
    """Return the map from ``ring`` to ``field``: a coercion, a reduction or a restriction."""
    if field.has_coerce_map_from(ring):
        return field
    if ring.characteristic() not in (0, field.characteristic()):
        raise TypeError(f"elements of {ring} have no meaning in {field}, of another characteristic")

    def convert(x: Any) -> Any:
        try:
            return field(x)
        except (ArithmeticError, TypeError, ValueError, NotImplementedError):
            raise ValueError(f"{x} is not an element of {field}") from None

    return convert


@lru_cache(maxsize=64)
def generators(ring: Any) -> Mapping[str, Any]:
    """Return the named generators of a ring and of the rings below it, as its elements."""
    found: dict[str, Any] = {}
    layer = ring
    while True:
        try:
            if layer.gen() != 1:
                for name, generator in zip(layer.variable_names(), layer.gens()):
                    found.setdefault(name, ring(generator))
        except (AttributeError, TypeError, ValueError, NotImplementedError, IndexError):
            pass  # this layer has no named generators
        below = layer.base_ring()
        if below is layer or below is ZZ:
            return found
        layer = below
