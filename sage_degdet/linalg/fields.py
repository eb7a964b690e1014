"""Which rings are accepted, and how to move between a field and its subfields or extensions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sage.categories.fields import Fields
from sage.categories.rings import Rings
from sage.rings.algebraic_closure_finite_field import AlgebraicClosureFiniteField_generic
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing_generic,
    LaurentPolynomialRing_univariate,
)
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_degdet.support.randomness import source

Map = Callable[[Any], Any]


def exact_field(ring: Any) -> Any:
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
    if ring in Fields() or ring.is_field():
        return ring
    if ring.is_commutative() and ring.is_integral_domain():
        raise TypeError(f"{ring} is not a field; use its fraction_field()")
    raise TypeError(f"{ring} is not a field; use an exact field such as QQ or GF(p)")


def is_number_field(field: Any) -> bool:
    return isinstance(field, NumberField)


def has_real_place(field: Any) -> bool:
    """Tell whether ``field`` is a subfield of the real algebraic numbers in some way."""
    if field is QQ or not is_number_field(field):
        return field is QQ or field is AA
    if field.coerce_embedding() is None:
        return bool(field.signature()[0])
    return QQbar.has_coerce_map_from(field) and QQbar.coerce(field.gen()).imag() == 0


def real_embedding(field: Any) -> tuple[Any, Map]:
    """Return QQ or AA, and the map into it, for a field whose real place is not in doubt."""
    if field is QQ or field is AA:
        return field, field
    places = field.embeddings(AA)
    if len(places) > 1 and field.coerce_embedding() is None:
        raise ValueError(
            f"{field} has {len(places)} real embeddings, and the value depends on which; "
            "define the field with embedding="
        )
    return AA, places[0] if len(places) == 1 else lambda x: AA(QQbar.coerce(x))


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


def has_indeterminates(ring: Any) -> bool:
    """Tell whether the ring is one of quotients of polynomials."""
    return isinstance(ring, (FractionField_generic, FunctionField, LaurentPolynomialRing_generic))


def polynomial_ring(field: Any, names: Sequence[str], degree: int = 0) -> Any:
    """Return a multivariate ring; in Singular, unless its primes, names or degrees end too soon."""
    fits = field.characteristic() < 2**29 and degree < 2**15 and all(map(str.isascii, names))
    options = {} if fits else {"implementation": "generic"}
    return PolynomialRing(field, len(names), names, **options)


def numbered_ring(field: Any, count: int, degree: int = 0) -> Any:
    """Return a ring for internal use, with at least one variable."""
    return polynomial_ring(field, [f"v_{k}" for k in range(max(count, 1))], degree)


def _identity(x: Any) -> Any:
    return x


def simpler_field(field: Any, values: Callable[[], Iterable[Any]]) -> tuple[Any, Map, Map] | None:
    """
    Find a field with faster arithmetic that holds all of ``values()``.

    Return it with the maps into it and back, or None.
    """
    if field is QQ or isinstance(field, FiniteField):
        return None
    if field.is_finite() and ZZ(field.cardinality()).is_prime():
        prime = GF(field.cardinality())
        return prime, prime, field
    if isinstance(field, PolynomialQuotientRing_generic):
        back, into, ring = field._isomorphic_ring()
        return None if ring is field else (ring, into, back)
    is_algebraic = field is AA or field is QQbar
    base = field.base_ring()
    base = QQ if is_algebraic or is_number_field(field) or base is ZZ else base
    if base is not field and base in Fields():
        try:
            if all(field(base(x)) == x for x in values()):
                return base, base, field
        except (TypeError, ValueError, NotImplementedError):
            pass  # some value lies outside the base
    if is_algebraic:
        distinct = list({x for x in values() if x})
        small, images, back = number_field_elements_from_algebraics(distinct, minimal=True)
        table = dict(zip(distinct, images))
        return small, lambda x: table[x] if x else small.zero(), lambda x: field(back(x))
    if is_number_field(field) and not field.is_absolute():
        absolute = field.absolute_field("theta")
        back, into = absolute.structure()
        return absolute, into, back
    return None


def _free_element(field: Any, degree: int) -> Any:
    """Return an element whose first ``degree`` powers are independent over the prime field."""
    if isinstance(field, AlgebraicClosureFiniteField_generic):
        return field.gen(degree)
    if isinstance(field, FunctionField):
        return field(field.rational_function_field().gen())
    if isinstance(field, FractionField_generic):
        return field.gen(0)
    if field.base_ring() is not field:
        return field(_free_element(field.base_ring(), degree))
    raise NotImplementedError(f"no way is known to draw many distinct elements of {field}")


def sampler(field: Any, size: int) -> Callable[[], Any]:
    """Return a uniform draw from at least ``size`` elements, or from all of a finite field."""
    draw, p = source().randrange, int(field.characteristic())
    if field.is_finite():
        return field.random_element
    if p == 0 or p >= size:
        return lambda: field(draw(size))
    degree = int(ZZ(size).exact_log(p)) + 1
    powers = [_free_element(field, degree) ** i for i in range(degree)]
    return lambda: sum(draw(p) * power for power in powers)


def extension(field: Any, size: int) -> tuple[Any, Map]:
    """Return a field with at least ``size`` elements, and the embedding of ``field`` in it."""
    if not field.is_finite() or field.cardinality() >= size:
        return field, _identity
    degree = int(ZZ(size - 1).exact_log(field.cardinality())) + 1
    large = GF(field.cardinality() ** degree, "w")
    return large, embedding(field, large)


def embedding(small: Any, large: Any) -> Map:
    """Return an embedding of one finite field in another, the same one at every call."""
    if small.degree() == 1:
        return lambda x: large(int(x))
    roots = small.modulus().change_ring(large).roots(multiplicities=False)
    return small.hom([min(roots)], large, check=False)
