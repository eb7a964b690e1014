"""Recognizing kinds of field, and making the rings over them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from sage.categories.fields import Fields
from sage.categories.rings import Rings
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_prime_modn import FiniteField_prime_modn
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing_generic,
    LaurentPolynomialRing_univariate,
)
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_degdet.support.stand_ins import usable_ring
from sage_degdet.support.types import Field, Ring, Scalar

Map = Callable[[Scalar], Scalar]
SINGULAR_PRIMES = 2**29  # from here on, Singular neither divides nor finds gcds
POLYNOMIAL_RINGS = MPolynomialRing_base, PolynomialRing_commutative, LaurentPolynomialRing_generic


def exact_field(ring: Any) -> Field:
    """Return ``ring`` if it is an exact field, QQ for ZZ, and otherwise say what to use."""
    if ring is ZZ:
        return QQ
    if ring not in Rings():
        raise TypeError(f"the base ring must be an exact field such as QQ or GF(7), not {ring!r}")
    if ring is SR or not ring.is_exact():
        raise TypeError(
            f"{ring} is not exact, so ranks over it cannot be proved; "
            "use QQ, a number field, AA or QQbar"
        )
    with suppress(AttributeError, NotImplementedError):  # Sage cannot tell for every ring
        if ring in Fields() or ring.is_field():
            return usable_ring(ring)
        if ring.is_commutative() and ring.is_integral_domain():
            raise TypeError(f"{ring} is not a field; use its fraction_field()")
    raise TypeError(f"{ring} is not a field; use an exact field such as QQ or GF(p)")


def is_finite(field: Field) -> bool:
    """Sage's own method can fail for fractions of polynomials over an order, such as Z[i][s]."""
    return bool(field.characteristic() and field.is_finite())


def is_residue_ring(ring: Ring) -> bool:
    """Tell Zmod(p) from GF(p): Sage and Singular take the former for a mere ring."""
    return isinstance(ring, IntegerModRing_generic) and not isinstance(ring, FiniteField)


def is_number_field(field: Field) -> bool:
    return isinstance(field, NumberField)


def has_real_place(field: Field) -> bool:
    """Tell whether ``field`` is a subfield of the real algebraic numbers in some way."""
    if field is QQ or not is_number_field(field):
        return field is QQ or field is AA
    if field.coerce_embedding() is None:
        return bool(field.signature()[0])
    return QQbar.has_coerce_map_from(field) and QQbar.coerce(field.gen()).imag() == 0


def rational_functions(ring: Any) -> Any:
    """Return K(t) for K[t], K[t, 1/t] or any of Sage's forms of K(t), and otherwise None."""
    if isinstance(ring, FractionField_generic):
        ring = ring.ring()
    if isinstance(ring, FunctionField):
        if ring.base_field() is not ring:
            return None
        constants = ring.constant_field()
    elif isinstance(ring, (PolynomialRing_commutative, LaurentPolynomialRing_univariate)):
        constants = ring.base_ring()
    else:
        return None
    if constants is not ZZ and constants not in Fields():
        return None
    return PolynomialRing(exact_field(constants), ring.variable_name()).fraction_field()


def is_fraction_field(ring: Any) -> bool:
    """Tell whether the ring is one of Sage's forms of K(s_1, ..., s_r)."""
    is_rational = isinstance(ring, FunctionField) and ring.base_field() is ring
    return is_rational or isinstance(ring, FractionField_generic)


def polynomials_of(ring: Any) -> Any:
    """Return a ring of polynomials itself, that of the numerators for fractions, or else None."""
    if is_fraction_field(ring):
        ring = ring.one().numerator().parent()
    return ring if isinstance(ring, POLYNOMIAL_RINGS) else None


def indeterminates(ring: Any) -> tuple[str, ...]:
    """List the generators of a tower of polynomials and fractions, the outer ones first."""
    polynomials = polynomials_of(ring)
    if polynomials is None:
        return ()
    return (*polynomials.variable_names(), *indeterminates(polynomials.base_ring()))


def has_indeterminates(ring: Any) -> bool:
    """Tell whether the ring is one of quotients of polynomials."""
    return isinstance(ring, (FractionField_generic, FunctionField, LaurentPolynomialRing_generic))


def polynomial_ring(field: Field, names: Sequence[str], degree: int = 0) -> Ring:
    """Return a multivariate ring; in Singular, unless its primes, names or degrees end too soon."""
    fits = field.characteristic() < SINGULAR_PRIMES and max(degree, len(names)) < 2**15
    if isinstance(field, FiniteField) and field.degree() == 1:
        fits = fits and isinstance(field, FiniteField_prime_modn)  # it takes no other prime field
    options = {} if fits and all(map(str.isascii, names)) else {"implementation": "generic"}
    return PolynomialRing(field, len(names), names, **options)


def numbered_ring(field: Field, count: int, degree: int = 0) -> Ring:
    """Return a ring for internal use, with at least one variable. No parameter reaches Singular."""
    names = [f"v_{k}" for k in range(max(count, 1))]
    if has_indeterminates(field):
        return PolynomialRing(field, len(names), names, implementation="generic")
    return polynomial_ring(field, names, degree)
