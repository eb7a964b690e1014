"""Clearing the denominators of rationals, and of fractions of polynomials."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

from sage.rings.integer import Integer

from sage_degdet.linalg.fields import is_fraction_field
from sage_degdet.linalg.polynomials import exact_quotient, gcd
from sage_degdet.support.types import Rational, SagePolynomial, Scalar

Key = TypeVar("Key")


def cleared_rationals(values: Sequence[Rational]) -> tuple[list[int], int]:
    """Return the values times their least common denominator, and that denominator."""
    below = {int(x.denominator()) for x in values if type(x) is not Integer and type(x) is not int}
    scale = math.lcm(*below)
    return list(map(int, values if scale == 1 else (x * scale for x in values))), scale


def _key(f: SagePolynomial) -> Hashable:
    """Stand for a polynomial in a dict: Sage cannot hash a fraction that it cannot reduce."""
    if not is_fraction_field(f.base_ring()):
        return f
    return frozenset((e, scalar_key(c)) for e, c in f.dict().items())


def scalar_key(x: Scalar) -> Hashable:
    """Stand for an element of a field in a dict. Equal fractions may have different keys."""
    return (_key(x.numerator()), _key(x.denominator())) if is_fraction_field(x.parent()) else x


def _denominators(fractions: Iterable[Scalar]) -> dict[Hashable, SagePolynomial]:
    return {_key(q): q for q in (x.denominator() for x in fractions)}


def common_denominator(fractions: Iterable[Scalar]) -> SagePolynomial:
    """Return a least common denominator of one or more fractions of polynomials."""
    common, *others = _denominators(fractions).values()
    for q in others:  # Sage's lcm fails in several variables modulo a large prime
        common *= exact_quotient(q, gcd(common, q))
    return common


def cleared_fractions(fractions: Mapping[Key, Scalar]) -> tuple[dict[Key, SagePolynomial], int]:
    """
    Multiply fractions of polynomials by one common denominator; return them, and its degree.

    In one indeterminate that denominator is monic, so that leading coefficients are kept.
    """
    if not fractions:
        return {}, 0
    common = common_denominator(fractions.values())
    if hasattr(common, "monic") and common.base_ring().is_field():
        common = common.monic()
    factors = {
        own: exact_quotient(common, q) for own, q in _denominators(fractions.values()).items()
    }
    if all(factor.is_one() for factor in factors.values()):
        return {key: x.numerator() for key, x in fractions.items()}, int(common.degree())
    cleared = {key: x.numerator() * factors[_key(x.denominator())] for key, x in fractions.items()}
    return cleared, int(common.degree())
