"""Numbers, rings and sequences as people type them."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterator, MappingView, Set
from fractions import Fraction
from typing import Any

import numpy as np
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Element, Expression, InfinityElement, RingElement, Vector
from sage.symbolic.constants import NaN
from sage.symbolic.ring import SR

from sage_degdet.reading.symbolic_sizes import check_exponents
from sage_degdet.support.types import Field, Rational, Scalar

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


def is_nan(x: Any) -> bool:
    """Tell whether a number of Python, NumPy or Sage is NaN, or has it as a part."""
    if isinstance(x, Expression):
        return bool(x.has(NaN)) or (x.is_numeric() and is_nan(x.pyobject()))
    if isinstance(x, Element):
        return not x.parent().is_exact() and "nan" in re.findall("[a-z]+", str(x).lower())
    return bool(x != x)


def is_sympy(x: Any) -> bool:
    return type(x).__module__.startswith("sympy.")


def from_sympy(x: Any, what: str) -> Any:
    """Return the same expression in Sage's symbolic ring, where all symbols commute."""
    if getattr(x, "is_commutative", None) is False:
        for term in x.expand().as_ordered_terms():
            if not all(factor.is_Symbol for factor in term.args_cnc()[1]) or term.args_cnc()[1][1:]:
                raise ValueError(
                    f"{what} is {x}, which is not linear; "
                    "for polynomial matrices over a FreeAlgebra use nc_rank(M)"
                )
    try:
        return SR(x._sage_())
    except (AttributeError, NotImplementedError, TypeError, ValueError) as error:
        raise TypeError(f"{what} is {x}, which Sage cannot read: {error!r}") from None


def scalar(x: Any, what: str) -> Scalar:
    """Return an exact element of a Sage ring."""
    if is_sympy(x):
        x = from_sympy(x, what)
    if isinstance(x, Expression):
        return _symbolic_constant(x, what)
    if isinstance(x, (numbers.Integral, np.bool_)) and not isinstance(x, Element):
        return ZZ(int(x))
    if isinstance(x, Fraction):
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
        raise TypeError(f"{what} is the float or approximation {x}, {_NOT_EXACT}")
    raise TypeError(f"{what} is {x!r}, which is not a number")


def _symbolic_constant(x: Any, what: str) -> Scalar:
    if not x.is_exact():
        raise TypeError(f"{what} is the float or approximation {x}, {_NOT_EXACT}")
    if x.is_numeric() and x.pyobject().parent().characteristic():
        return x.pyobject()
    check_exponents(x)
    for field in (ZZ, QQ, AA, QQbar):
        try:
            return field(x)
        except (TypeError, ValueError, NotImplementedError):
            continue
    raise TypeError(
        f"{what} is {x}, which is not an algebraic number; write a parameter s in its place, and "
        "pass base_ring=QQ['s'].fraction_field(), or degree_variable='s' for degrees in s"
    )


def rational(x: Any, what: str) -> Rational:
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
    if is_sympy(x):
        x = from_sympy(x, what)
    if isinstance(x, Expression):
        return minus_infinity if x.is_negative_infinity() else rational(x, what)
    if x is minus_infinity or (isinstance(x, (float, RealNumber)) and x == -math.inf):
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
