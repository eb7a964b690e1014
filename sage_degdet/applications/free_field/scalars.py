"""The scalars of a free skew field: maps between their fields, their names, and their powers."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import nullcontext

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.rational_field import QQ

from sage_degdet.linalg.fields import (
    POLYNOMIAL_RINGS,
    SINGULAR_PRIMES,
    indeterminates,
    is_fraction_field,
    is_number_field,
)
from sage_degdet.linalg.generators import bottom_ring, holds, polynomial_terms
from sage_degdet.linalg.homomorphisms import PoleError, converter
from sage_degdet.linalg.polynomials import exact_quotient, gcd
from sage_degdet.reading.rings import common_ring
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.limits import check_limit
from sage_degdet.support.stand_ins import stand_in
from sage_degdet.support.types import Field, Ring, Scalar

_QUICK_POWER = 10**5  # bytes of a power that is over before Ctrl-C is missed


class NotInSubfield(ValueError):
    """An element has a variable or a scalar that the other field lacks."""


def lacks_gcd(ring: Ring) -> bool:
    """Tell the fields whose fractions Sage may leave uncancelled."""
    return ring.characteristic() >= SINGULAR_PRIMES and len(indeterminates(ring)) > 1


def lowered(c: Scalar) -> Scalar:
    """Go down a tower of rings as far as c lies in them, which Sage's conversions may fail to."""
    ring = c.parent()
    if is_number_field(ring) and not ring.is_absolute():
        first, *others = c.list()
        return c if any(others) else lowered(first)
    if isinstance(ring, PolynomialQuotientRing_generic) and c.lift().is_constant():
        return lowered(c[0])
    if not is_fraction_field(ring):
        return c
    top, bottom = c.numerator(), c.denominator()
    if lacks_gcd(ring):
        common = gcd(top, bottom)
        common *= exact_quotient(bottom, common).lc()
        top, bottom = exact_quotient(top, common), exact_quotient(bottom, common)
        c = ring(top) / ring(bottom)
    if not top.is_constant() or not bottom.is_constant():
        return c
    return lowered(top.constant_coefficient() / bottom.constant_coefficient())


def restricted(c: Scalar, ring: Ring) -> Scalar:
    """Return the element of ``ring`` that equals c, where both coerce into one ring."""
    try:
        found = ring(lowered(c))
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        found = None
    if found is None or found != c:  # Sage's conversion may send a generator to an unrelated one
        raise NotInSubfield(f"{c} is not an element of {ring}")
    return found


def parameters_in(values: Iterable[Scalar]) -> set[str]:
    """Return the names of the indeterminates that occur in some scalars."""
    names: set[str] = set()
    for value in values:
        c = lowered(value) if lacks_gcd(value.parent()) else value
        if is_fraction_field(c.parent()):
            names |= parameters_in([c.numerator(), c.denominator()])
        elif isinstance(c.parent(), POLYNOMIAL_RINGS):
            for powers, coefficient in polynomial_terms(c):
                names.update(powers, parameters_in([coefficient]))
    return names


def scalar_in(field: Field, c: Scalar) -> Scalar:
    """Map c into a field by a coercion, the inverse of one, or the reduction of rationals."""
    ring = c.parent()
    if holds(field, ring):
        is_plain = stand_in(ring) is ring and not (ring is QQ and field.characteristic())
        return field(c) if is_plain else converter(field, ring)(c)
    if ring.characteristic() not in (0, field.characteristic()):
        raise TypeError(f"elements of {ring} have no meaning in {field}, of another characteristic")
    below, names = bottom_ring(ring), parameters_in([c])
    keeps_constants = below in (ZZ, QQ) or holds(field, below)
    try:
        if keeps_constants and names <= set(indeterminates(field)):
            return converter(field, ring)(c)
        prime_field = field.prime_subfield() if ring.characteristic() else QQ
        if c in prime_field:
            return field(prime_field(c))
    except (PoleError, ZeroDivisionError):
        raise NotInSubfield(f"{c} is not an element of {field}") from None
    try:
        return restricted(common_ring([ring, field])(c), field)
    except TypeError:
        raise NotInSubfield(
            f"{c} is not an element of {field}, which has no known map from {ring}; "
            "apply a homomorphism to it first"
        ) from None


def _bytes_of_power(c: Scalar, exponent: int) -> int:
    """Estimate the size of a power of a nonzero scalar, for a positive exponent."""
    ring = c.parent()
    if ring is ZZ or ring is QQ:
        return 8 + exponent * (int(QQ(c).height().nbits()) - 1) // 8
    if is_number_field(ring):
        return sum(_bytes_of_power(x, exponent) for x in c.list() if x)
    if is_fraction_field(ring):
        return sum(_bytes_of_power(f, exponent) for f in (c.numerator(), c.denominator()))
    if not isinstance(ring, POLYNOMIAL_RINGS):
        return 8
    coefficients = c.coefficients()
    others = len(coefficients) - 1
    if isinstance(c, Polynomial):  # which is stored with its zeros
        terms = exponent * int(c.degree()) + 1
    else:
        in_box = math.prod(exponent * int(d) + 1 for d in c.degrees())
        terms = min(in_box, math.comb(exponent + others, others))
    multinomials = 0 if ring.characteristic() else exponent * others.bit_length() // 8
    return terms * (multinomials + max(_bytes_of_power(x, exponent) for x in coefficients))


def check_power(c: Scalar, exponent: int, copies: int = 1) -> int:
    """Refuse so many powers of a nonzero scalar if they are huge, and else return their bytes."""
    size = copies * _bytes_of_power(c, abs(exponent))
    what = "the number of bytes in the scalars of this power"
    check_limit("expansion_terms", size, what, "use a lower power")
    return size


def scalar_power(c: Scalar, exponent: int) -> Scalar:
    with at_once() if check_power(c, exponent) > _QUICK_POWER else nullcontext():
        return c**exponent
