"""The fields that take the place of those over which Sage's dense matrices do not work."""

from __future__ import annotations

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.finite_field_pari_ffelt import FiniteField_pari_ffelt
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.constructor import FunctionField as rational_function_field
from sage.rings.function_field.function_field import FunctionField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative

from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Ring

_POLYNOMIAL_RINGS = MPolynomialRing_base, PolynomialRing_commutative, LaurentPolynomialRing_generic


def lacks_dense_matrices(ring: Ring) -> bool:
    """Sage's dense matrices over a small field of characteristic 2 lose the elements of PARI."""
    is_binary = isinstance(ring, FiniteField_pari_ffelt) and ring.characteristic() == 2
    return is_binary and ring.degree() <= 16


def stand_in(ring: Ring) -> Ring:
    """Return the ring itself, or the same over constants that Sage has dense matrices for."""
    if lacks_dense_matrices(ring):
        return GF(ring.cardinality(), ring.variable_name(), modulus=ring.modulus())
    if isinstance(ring, FractionField_generic):
        polynomials = stand_in(ring.ring())
        return ring if polynomials is ring.ring() else polynomials.fraction_field()
    if isinstance(ring, FunctionField) and ring.base_field() is ring:
        below = stand_in(ring.constant_field())
        is_same = below is ring.constant_field()
        return ring if is_same else rational_function_field(below, ring.variable_name())
    if isinstance(ring, _POLYNOMIAL_RINGS):
        below = stand_in(ring.base_ring())
        return ring if below is ring.base_ring() else ring.change_ring(below)
    return ring


def usable_ring(ring: Ring) -> Ring:
    """Return ``stand_in(ring)``, and tell the user if that is another ring."""
    if (other := stand_in(ring)) is not ring:
        warn(
            f"Sage's matrices do not work over {ring} in PARI's implementation, so it is read as "
            "the same field in the default one, whose elements Sage does not compare with PARI's. "
            "Best make the field without choosing an implementation."
        )
    return other
