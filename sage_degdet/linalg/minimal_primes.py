"""
The minimal primes and Groebner bases of ideals of polynomials, from Singular's library.

The library confuses the names in a ring with its own, such as ``phi`` or ``Id``. So it sees none.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage.libs.singular.function_factory import ff
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_degdet.linalg.polynomials import terms_of
from sage_degdet.support.types import Field, Ideal, Ring, SagePolynomial


def _renamed(K: Field, name: str) -> Field:
    if K.is_prime_field():
        return K
    if K.is_finite():
        return GF(K.cardinality(), name, modulus=K.modulus())
    return NumberField(K.polynomial(), name, check=False)


def _moved(f: SagePolynomial, ring: Ring) -> SagePolynomial:
    """Write a polynomial in a ring that differs from its own only in the names."""
    K = ring.base_ring()
    return ring({e: c if K.is_prime_field() else K(c.polynomial()) for e, c in terms_of(f).items()})


def _plain_ideal(elements: Sequence[SagePolynomial]) -> Ideal:
    ring = elements[0].parent()
    K = _renamed(ring.base_ring(), "constant0")
    plain = PolynomialRing(K, ring.ngens(), "parameter", order=ring.term_order())
    return plain.ideal([_moved(f, plain) for f in elements])


def groebner_basis(elements: Sequence[SagePolynomial]) -> list[SagePolynomial]:
    """Return the reduced basis for some polynomials, in the order of their ring."""
    return [_moved(f, elements[0].parent()) for f in _plain_ideal(elements).groebner_basis()]


def _decomposed(ideal: Ideal) -> list[Ideal]:
    """For some dozen conjugate points over QQ, Singular's default variant can take minutes."""
    if ideal.base_ring() is QQ and not ideal.dimension():
        return list(map(ideal.ring().ideal, ff.primdec__lib.minAssGTZ(ideal, "GTZ")))
    return list(ideal.minimal_associated_primes())


def minimal_primes(elements: Sequence[SagePolynomial]) -> list[list[SagePolynomial]]:
    """Return generators for each minimal prime over some polynomials, possibly more than once."""
    ring, given = elements[0].parent(), _plain_ideal(elements)
    # From long generators, the library can take minutes for what their short basis shows at once.
    ideal = given.ring().ideal(list(given.groebner_basis()))
    primes = [] if ideal.ring().one() in ideal else _decomposed(ideal)
    return [[_moved(f, ring) for f in prime.gens()] for prime in primes]
