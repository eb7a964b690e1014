"""Numbers, rings and sequences as people type them."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Iterator, MappingView, Set
from typing import Any

import numpy as np
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Element, Expression, InfinityElement, RingElement, Vector

from sage_degdet.reading import floats
from sage_degdet.reading.arrays import check_unmasked
from sage_degdet.reading.symbolic_sizes import check_exponents
from sage_degdet.reading.sympy_input import from_sympy
from sage_degdet.support.types import Field, Rational, Scalar


def is_sequence(x: Any) -> bool:
    """Tell a container from a scalar. Many of Sage's scalars can be iterated, too."""
    if isinstance(x, np.ndarray):
        return x.ndim > 0
    return isinstance(x, (list, tuple, range, Iterator, MappingView, Vector))


def sequence(x: Any, what: str) -> list[Any]:
    if not is_sequence(x):
        reason = "a set, which has no order" if isinstance(x, Set) else repr(x)
        raise TypeError(f"{what} must be a list, a tuple or a vector, not {reason}")
    if not isinstance(x, np.ndarray):
        return list(x)
    check_unmasked(x, what)
    return floats.listed(x)


def scalar(x: Any, what: str) -> Scalar:
    """Return an exact element of a Sage ring."""
    x = from_sympy(x, what)
    if isinstance(x, Expression):
        return _symbolic_constant(x, what)
    if isinstance(x, (numbers.Integral, np.bool_)) and not isinstance(x, Element):
        return ZZ(int(x))
    if isinstance(x, np.inexact) and not floats.is_inexact(x):
        return ZZ(int(x.real))
    if isinstance(x, numbers.Rational) and not isinstance(x, Element):
        return QQ(int(x.numerator)) / int(x.denominator)
    if isinstance(x, InfinityElement):
        raise TypeError(f"{what} is {x}, and must be finite")
    if isinstance(x, RingElement) and x.parent().is_exact():
        try:
            x.parent().characteristic()
        except NotImplementedError:
            raise TypeError(f"{what} lies in {x.parent()}, which is no known field") from None
        return x
    if isinstance(x, (numbers.Number, RingElement)):
        raise floats.refusal(x, what)
    raise TypeError(f"{what} is {x!r}, which is not a number")


def _has_odd_root(x: Expression) -> bool:
    operands = x.operands()
    if x.operator() is operator.pow and operands[1].is_numeric() and operands[1] in QQ:
        degree = QQ(operands[1]).denominator()
        if degree > 1 and degree % 2:
            return True
    return any(map(_has_odd_root, operands))


def _principal_value(x: Expression) -> Scalar:
    """In Sage's and SymPy's expressions, (-8)^(1/3) is complex. ``AA`` would take it for -2."""
    return AA(QQbar(x))


def _symbolic_constant(x: Any, what: str) -> Scalar:
    if floats.is_inexact(x):
        raise floats.refusal(x, what)
    if x.is_numeric() and x.pyobject().parent().characteristic():
        return x.pyobject()
    check_exponents(x)
    for convert in (ZZ, QQ, _principal_value if _has_odd_root(x) else AA, QQbar):
        try:
            return convert(x)
        except (TypeError, ValueError, NotImplementedError):
            continue
    raise TypeError(
        f"{what} is {x}, which is not an algebraic number; write a parameter s in its place: "
        "the generator of K = QQ['s'].fraction_field(). Where base_ring=K can be passed, or "
        "degree_variable='s' for degrees in s, a symbol s serves too"
    )


def rational(x: Any, what: str) -> Rational:
    if isinstance(x := from_sympy(x, what), Expression) and not floats.is_inexact(x):
        check_exponents(x)
        if x.variables() or not (x.is_numeric() or x in QQbar):
            raise TypeError(f"{what} is {x}, and must be an integer or a rational")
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


def weight(x: Any, what: str) -> Rational:
    """Return a rational, or minus infinity in any of its spellings."""
    if type(x) is int:
        return ZZ(x)
    x = from_sympy(x, what)
    if isinstance(x, Expression):
        return minus_infinity if x.is_negative_infinity() else rational(x, what)
    if x is minus_infinity or (isinstance(x, (float, np.floating, RealNumber)) and x == -math.inf):
        return minus_infinity
    return rational(x, what)


def square_root(c: Scalar, field: Field | None) -> Scalar:
    """Return the principal root of a rational; in ``field``, if one is given."""
    if c.parent().characteristic() or c not in QQ:
        raise ValueError(f"sqrt({c}) has no principal value in {c.parent()}; write the root itself")
    c = QQ(c)
    root = c.sqrt() if c.is_square() else AA(c).sqrt() if c > 0 else QQbar(c).sqrt()
    if field is None or field.has_coerce_map_from(root.parent()):
        return root
    if QQbar.has_coerce_map_from(field) and field is not AA and field(c).is_square():
        found = field(c).sqrt()
        return found if QQbar(found) == root else -found
    raise ValueError(f"sqrt({c}) is not in {field}; pass base_ring=AA, or QQbar if it is complex")


def natural(x: Any, what: str, least: int = 0) -> int:
    value = rational(x, what)
    if isinstance(x, bool) or value.parent() is not ZZ:
        raise TypeError(f"{what} must be an integer, not {x}")
    if value < least:
        raise ValueError(f"{what} must be at least {least}, not {x}")
    return int(value)
