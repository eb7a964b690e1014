"""Maps from a field into finite fields, on Sage's own elements. None of them can raise a rank."""

from __future__ import annotations

from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.linalg.fields import (
    Map,
    is_finite,
    is_fraction_field,
    is_number_field,
    is_residue_ring,
    polynomials_of,
)
from sage_degdet.linalg.subfields import absolute_form
from sage_degdet.support.randomness import source
from sage_degdet.support.working_sizes import sizes

_LAST_GROWTH = 15  # the attempt up to which a very small field for the parameters doubles


def field_of_order(order: int, name: str) -> Any:
    """Return a field whose order is this prime power, the same one at every call."""
    try:
        return GF(order, name)
    except ValueError:  # PARI 2.15 offers Sage a reducible modulus for 3^66, 3^102 and others
        return GF(order, name, modulus="first_lexicographic")


def extension(field: Any, size: int) -> tuple[Any, Map]:
    """Return a field with at least ``size`` elements, and the embedding of ``field`` in it."""
    if not is_finite(field) or field.cardinality() >= size:
        return field, field
    degree = int(ZZ(size - 1).exact_log(field.cardinality())) + 1
    large = field_of_order(field.cardinality() ** degree, "w")
    return large, embedding(field, large)


def embedding(small: Any, large: Any) -> Map:
    """Return an embedding of one finite field in another, the same one at every call."""
    if small.degree() == 1:
        return lambda x: large(int(x))
    roots = small.modulus().change_ring(large).roots(multiplicities=False)
    return small.hom([min(roots)], large, check=False)


def _reduction(field: Any, attempt: int) -> tuple[Any, Map]:
    """
    Reduce QQ or an absolute number field modulo a prime of degree one.

    Only a simple root gives one. Above a multiple root, the residue field can be larger, and what
    splits over the number field may then be irreducible in the image.
    """
    polynomial = QQ["x"].gen() if field is QQ else field.defining_polynomial().monic()
    p, found = ZZ(sizes.verifier_primes - 1), 0
    while found <= attempt:
        F = GF(p := p.next_prime())
        roots = polynomial.change_ring(F).roots() if polynomial.denominator() % p else []
        simple = [root for root, multiplicity in roots if multiplicity == 1]
        found += bool(simple)
    ring, root = F["x"], simple[0]
    return F, F if field is QQ else lambda x: ring(x.list())(root)


def _usual_form(field: Any) -> tuple[Any, Map]:
    """Return GF(p) for the integers modulo p, or the absolute form of a relative number field."""
    if is_residue_ring(field):
        prime = GF(field.cardinality())
        return prime, prime
    if is_number_field(field) and not field.is_absolute():
        return absolute_form(field)[:2]
    return field, field


def _specialization(field: Any, attempt: int) -> tuple[Any, Map] | None:
    """Put random values for the indeterminates."""
    ring = polynomials_of(field)
    constants = ring.base_ring().fraction_field()
    usual, into = _usual_form(constants)
    found: tuple[Any, Map] | None
    if isinstance(usual, FiniteField):
        found = extension(usual, max(sizes.verifier_field, 2 ** min(attempt, _LAST_GROWTH)))
    else:
        found = finite_image(usual, attempt)
    if found is None:
        return None
    F, below = found
    p, digits = int(F.characteristic()), [F.gen() ** i for i in range(F.degree())]
    point = [F.sum(source().randrange(p) * x for x in digits) for _ in ring.gens()]

    def value(f: Any) -> Any:
        total = F.zero()
        for exponents, c in f.dict().items():
            term = below(into(constants(c)))
            for x, e in zip(point, exponents if hasattr(exponents, "__len__") else [exponents]):
                term *= x**e
            total += term
        return total

    return F, lambda x: value(x.numerator()) / value(x.denominator())


def finite_image(field: Any, attempt: int = 0) -> tuple[Any, Map] | None:
    """
    Return a finite field and a homomorphism into it from most of an infinite field, or None.

    The map raises ``ZeroDivisionError`` where it is not defined. Each attempt gives another one.
    """
    if field is QQ or (is_number_field(field) and field.is_absolute()):
        return _reduction(field, attempt)
    if is_fraction_field(field):
        return _specialization(field, attempt)
    return None
