"""Powers and products of scalars, which are refused if they would be too long to write out."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from sage_degdet.linalg.fields import POLYNOMIAL_RINGS, is_fraction_field, is_number_field
from sage_degdet.linalg.generators import polynomial_terms
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Scalar

_INSTEAD = "pass powers of t as weights, or write a new parameter in the place of a large power"
_STEPS_PER_TERM = 50  # in several variables, a power is a long chain of products


class Size(NamedTuple):
    """Bounds on a polynomial: its terms, its degree in each name, and the bits of a coefficient."""

    terms: int
    degrees: Counter[str]
    bits: float

    def plus(self, other: Size) -> Size:
        small, large = sorted((self.bits, other.bits))
        bits = large + math.log2(1 + 2 ** (small - large))
        return _capped(self.terms + other.terms, self.degrees | other.degrees, bits)

    def times(self, other: Size) -> Size:
        degrees = self.degrees + other.degrees
        return _capped(self.terms * other.terms, degrees, self.bits + other.bits)

    def power(self, e: int) -> Size:
        degrees = Counter({name: degree * e for name, degree in self.degrees.items()})
        # Past this many factors, the number of their multisets is beyond any limit.
        terms = math.comb(self.terms + e - 1, min(self.terms - 1, e, 100)) if e else 1
        return _capped(terms, degrees, self.bits * min(e, 2**200))

    def words(self) -> int:
        """Count a coefficient once for each machine word."""
        return self.terms * (1 + int(self.bits) // 64)


def _capped(terms: int, degrees: Counter[str], bits: float) -> Size:
    return Size(min(terms, math.prod(d + 1 for d in degrees.values())), degrees, bits)


def size_of(x: Scalar) -> Size:
    """Measure an element of any ring. A fraction counts as the sum of its two parts."""
    ring = x.parent()
    if ring is ZZ or ring is QQ:
        return Size(1, Counter(), math.log2(int(max(abs(x.numerator()), 1) * x.denominator())))
    if is_fraction_field(ring):
        top, bottom = size_of(x.numerator()), size_of(x.denominator())
        bits = max(top.bits, bottom.bits)
        return Size(max(top.terms, bottom.terms), top.degrees | bottom.degrees, bits)
    if isinstance(ring, POLYNOMIAL_RINGS):
        parts = []
        for powers, c in polynomial_terms(x):
            monomial = Size(1, Counter({name: abs(e) for name, e in powers.items()}), 0)
            parts.append(size_of(c).times(monomial))
        total = _total(parts)
        return total._replace(bits=0) if ring.characteristic() else total
    if is_number_field(ring):
        # The roots of a polynomial are bounded by its coefficients.
        root = _total([size_of(c) for c in ring.relative_polynomial().list()]).bits
        bits = _total([size_of(c) for c in x.list()]).bits + (0 if x in QQ else root)
        return Size(1, Counter(), bits * ring.relative_degree())
    return Size(1, Counter(), 0)  # finite, or held as a formula


def _total(parts: list[Size]) -> Size:
    total = parts[0] if parts else Size(1, Counter(), 0)
    for part in parts[1:]:
        total = total.plus(part)
    return total


def check_size(size: Size, what: str, is_dense: bool = False) -> None:
    """Refuse a long result. One that ``is_dense`` also stores its zero coefficients."""
    words = size.words() + (max(size.degrees.values(), default=0) if is_dense else 0)
    check_limit("expansion_terms", words, f"the size of {what}", _INSTEAD)


def _is_dense(x: Scalar) -> bool:
    return isinstance(x.numerator() if is_fraction_field(x.parent()) else x, Polynomial)


def checked_power(x: Scalar, exponent: int) -> Scalar:
    if exponent < 0 and not x:  # over GF(p)(t), Sage would crash
        raise ZeroDivisionError("division by zero")
    if abs(exponent) > 1:
        size = size_of(x).power(abs(exponent))
        if len(size.degrees) > 1:
            size = size._replace(terms=size.terms * (1 + abs(exponent) // _STEPS_PER_TERM))
        if x.parent().characteristic():
            size = size._replace(bits=0)
        check_size(size, f"a power with the exponent {exponent}", _is_dense(x))
    return x**exponent


def check_product(x: Scalar, y: Scalar) -> None:
    check_size(size_of(x).times(size_of(y)), "a product of powers", _is_dense(x))
