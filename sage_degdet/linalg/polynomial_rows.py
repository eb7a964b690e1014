"""Sparse vectors of polynomials, which stand for their multiples by any fraction."""

from __future__ import annotations

from sage.arith import misc
from sage.rings.rational_field import QQ

from sage_degdet.linalg.coefficients import Vector
from sage_degdet.linalg.polynomials import exact_quotient, gcd
from sage_degdet.support.types import SagePolynomial


def primitive(vector: Vector) -> Vector:
    """Drop the zeros, and divide by the greatest common divisor."""
    vector = {j: f for j, f in vector.items() if f}
    if not vector:
        return vector
    divisor, *others = sorted(vector.values(), key=lambda f: f.degree())
    for f in others:
        divisor = divisor if divisor.is_unit() else gcd(divisor, f)
    if not divisor.is_unit():
        vector = {j: exact_quotient(f, divisor) for j, f in vector.items()}
    first = next(iter(vector.values()))
    if first.base_ring() is QQ:  # here the constants are units, and would grow unseen
        scale = ~misc.gcd([c for f in vector.values() for c in f.coefficients()])
    else:
        scale = ~c if (c := first.coefficients()[0]).is_unit() else 1
    return vector if scale == 1 else {j: f * scale for j, f in vector.items()}


def eliminated(u: Vector, a: SagePolynomial, v: Vector, b: SagePolynomial) -> Vector:
    """Return b u - a v, made primitive."""
    common = gcd(a, b)
    a, b = exact_quotient(a, common), exact_quotient(b, common)
    result = {j: b * f for j, f in u.items()}
    for j, f in v.items():
        result[j] = result.get(j, 0) - a * f
    return primitive(result)
