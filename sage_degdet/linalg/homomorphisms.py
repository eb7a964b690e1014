"""
The one way in which a user's scalars change their field: by a homomorphism, or not at all.

Sage's ``field(x)`` sends a generator to whichever generator has its place: s to t, or to a square
root. Even its coercions do so, or fail, between fields of fractions over different constants. So
indeterminates go by name here, and any conversion of constants that is no coercion is checked.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Set
from contextlib import suppress
from functools import cache, reduce

from sage.categories.morphism import Morphism
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing, IntegerModRing_generic
from sage.rings.finite_rings.residue_field import ResidueField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.order import Order
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.linalg.denominators import common_denominator
from sage_degdet.linalg.fields import (
    Map,
    has_indeterminates,
    indeterminates,
    is_fraction_field,
    is_number_field,
    polynomials_of,
)
from sage_degdet.linalg.generators import (
    algebraic_names,
    bottom_ring,
    generators,
    holds,
    polynomial_terms,
)
from sage_degdet.linalg.powers import checked_power
from sage_degdet.support.limits import LimitError
from sage_degdet.support.stand_ins import lacks_dense_matrices, stand_in
from sage_degdet.support.types import Field, Ring, SagePolynomial, Scalar

_FAILED_CONVERSION = ArithmeticError, TypeError, ValueError, NotImplementedError


class PoleError(ValueError):
    """A reduction or a substitution makes a denominator zero."""


class _NoImage(ValueError):
    """No homomorphism is known for an element. The argument is the advice."""


def converter(
    field: Field | Ring,
    ring: Field | Ring,
    values: Mapping[str, Scalar] | None = None,
    embedding: Morphism | None = None,
) -> Map:
    """
    Return the map from ``ring`` to ``field``: a coercion, a reduction or a restriction.

    An indeterminate goes to its element of ``field`` in ``values``, or else to the generator of
    its name, which for a field's parameter must be an indeterminate too. An ``embedding`` serves
    for its domain. An element without an image is a ValueError.
    """
    if not values and embedding is None and _is_plain(field, ring):
        return field
    if ring.characteristic() not in (0, field.characteristic()):
        raise TypeError(f"elements of {ring} have no meaning in {field}, of another characteristic")
    image = _homomorphism(field, ring, values or {}, embedding)

    def convert(x: Scalar) -> Scalar:
        try:
            return image(x)
        except LimitError:
            raise
        except ZeroDivisionError:
            raise PoleError(f"{x} is not an element of {field}: a denominator vanishes") from None
        except _FAILED_CONVERSION as error:
            advice = f"; {error}" if isinstance(error, _NoImage) else ""
            raise ValueError(f"{x} is not an element of {field}{advice}") from None

    return convert


def _is_unusual_prime_field(ring: Field | Ring) -> bool:
    """Sage claims to coerce the prime fields of Givaro and NTL into extensions, and then fails."""
    is_prime_field = isinstance(ring, FiniteField) and ring.degree() == 1
    return is_prime_field and not isinstance(ring, IntegerModRing_generic)


def _is_plain(field: Field | Ring, ring: Field | Ring) -> bool:
    """Tell the coercions that Sage can be trusted with."""
    if ring is field or ring is ZZ or ring is field.base_ring():
        return True
    if ring is QQ and field.characteristic() and has_indeterminates(field):
        return False  # Sage's GF(p)(s) claims to hold QQ, and crashes on 1/p
    if stand_in(ring) is not ring or _is_unusual_prime_field(ring) or not holds(field, ring):
        return False
    target, source = polynomials_of(field), polynomials_of(ring)
    if target is None or ring is QQ or ring is target:
        return True
    if source is None or indeterminates(target.base_ring()):
        return False
    has_same_constants = source.base_ring() in (ZZ, target.base_ring())
    return has_same_constants and set(source.variable_names()) <= set(target.variable_names())


def _homomorphism(
    field: Field | Ring,
    ring: Field | Ring,
    values: Mapping[str, Scalar],
    embedding: Morphism | None,
) -> Map:
    if embedding is not None and ring == embedding.domain():
        onward = converter(field, embedding.codomain())
        return lambda x: onward(embedding(x))
    if lacks_dense_matrices(ring) and bottom_ring(field) is not ring:
        same = stand_in(ring)
        from_same = _homomorphism(field, same, values, embedding)
        return lambda x: from_same(same(x.polynomial()))
    if lacks_dense_matrices(field) and ring is stand_in(field):
        return lambda x: field(x.polynomial())
    if ring is QQ and field.characteristic() and has_indeterminates(field):
        residues = IntegerModRing(field.characteristic())
        return lambda x: field(int(residues(x)))
    has_values = not values.keys().isdisjoint(indeterminates(ring))
    if not has_values and embedding is None and (_is_plain(field, ring) or _reduces(field, ring)):
        return field
    if is_fraction_field(ring):
        of_polynomials = _homomorphism(field, polynomials_of(ring), values, embedding)
        roots = (algebraic_names(field) & set(indeterminates(ring))) - values.keys()
        return lambda x: _of_fraction(_free_of(roots, x), of_polynomials)
    if polynomials_of(ring) is not None:
        return _of_polynomials(field, ring, values, embedding)
    target = polynomials_of(field)
    if target is not None and (not has_indeterminates(ring) or holds(field, ring)):
        below = QQ if target.base_ring() is ZZ else target.base_ring()
        into_below = _homomorphism(below, ring, {}, None)
        return lambda x: field(into_below(x))
    return _of_constants(field, ring)


def _reduces(field: Field | Ring, ring: Field | Ring) -> bool:
    """Tell whether ``field`` was made as the residue field of ``ring`` at a prime."""
    if not isinstance(field, ResidueField_generic):
        return False
    return bool(field.ideal().ring().fraction_field().has_coerce_map_from(ring))


def _occurs(name: str, x: Scalar) -> bool:
    if is_fraction_field(x.parent()):
        return _occurs(name, x.numerator()) or _occurs(name, x.denominator())
    if polynomials_of(x.parent()) is None:
        return False
    return any(name in powers or _occurs(name, c) for powers, c in polynomial_terms(x))


def _free_of(roots: Set[str], x: Scalar) -> Scalar:
    """A polynomial has a value at a root, but no map of fields sends a parameter there."""
    for name in sorted(roots):
        if _occurs(name, x):
            raise _NoImage(
                f"{name} is a parameter in {x.parent()}, and algebraic here. To give it that "
                f"value, use A.subs({name}=...); to keep it, give the generator another name"
            )
    return x


def _of_fraction(x: Scalar, image: Map) -> Scalar:
    top, bottom = x.numerator(), x.denominator()
    try:
        return image(top) / image(bottom)
    except ZeroDivisionError:
        # Sage writes 1/(p s + 1) with the coefficient 1/p, which has a pole that x has not.
        constants, coefficients = top.base_ring(), [*top.dict().values(), *bottom.dict().values()]
        if constants is QQ:
            scale = ~reduce(lambda a, b: a.gcd(b), coefficients)
        elif is_fraction_field(constants):
            scale = constants(common_denominator(coefficients))
        else:
            raise
        return image(top * scale) / image(bottom * scale)


def _of_polynomials(
    field: Field | Ring, ring: Ring, values: Mapping[str, Scalar], embedding: Morphism | None
) -> Map:
    target, names = polynomials_of(field), ring.variable_names()
    keeps_its_variable = (
        isinstance(ring, PolynomialRing_commutative)
        and isinstance(target, PolynomialRing_commutative)
        and target.variable_names() == names
        and target.base_ring().is_field()
        and not values
    )
    if keeps_its_variable:  # far quicker than a sum of powers
        of_base = _homomorphism(target.base_ring(), ring.base_ring(), {}, embedding)
        return lambda f: field(target([of_base(c) for c in f.list()]))

    for name in sorted(set(names) & set(indeterminates(ring.base_ring()))):
        raise TypeError(
            f"{ring} has two indeterminates named {name}, which a map by names would merge; "
            "give one of them another name"
        )
    of_base = _homomorphism(field, ring.base_ring(), values, embedding)
    known = {**generators(field), **values}

    @cache
    def power(name: str, exponent: int) -> Scalar:
        if name not in known:
            raise _NoImage(
                f"keep {name} in the base_ring, or give it a value, as in A.subs({name}=...)"
            )
        return checked_power(known[name], exponent)

    def image(f: SagePolynomial) -> Scalar:
        return field.sum(
            math.prod((power(name, e) for name, e in powers.items()), start=of_base(c))
            for powers, c in polynomial_terms(f)
        )

    return image


def _of_constants(field: Field | Ring, ring: Field | Ring) -> Map:
    """Map a ring that is not made of polynomials, and that has no coercion into ``field``."""
    if ring is QQ or _is_plain(field, ring):
        return field
    if isinstance(ring, IntegerModRing_generic) or _is_unusual_prime_field(ring):
        return lambda x: field(int(x))
    if isinstance(ring, Order):
        onward = _homomorphism(field, ring.number_field(), {}, None)
        return lambda x: onward(ring.number_field()(x))
    base = QQ if ring is AA or ring is QQbar else ring.base_ring()
    of_base = None if base is ring else _homomorphism(field, base, {}, None)
    generator = cache(lambda: of_base and _image_of_generator(field, ring, of_base))

    def image(x: Scalar) -> Scalar:
        is_quotient = isinstance(ring, PolynomialQuotientRing_generic)
        if of_base is not None and is_quotient and x.lift().is_constant():
            return of_base(x[0])
        is_relative = is_number_field(ring) and not ring.is_absolute()
        if of_base is not None and is_relative and not any(x.list()[1:]):
            return of_base(x.list()[0])  # Sage's conversion fails if the base has an embedding
        if of_base is not None and (below := _restricted(base, x)) is not None:
            return of_base(below)
        if holds(ring, field) and (same := _restricted(field, x)) is not None:
            return same
        if of_base is not None and (root := generator()) is not None:
            coordinates = x.polynomial().list() if isinstance(ring, FiniteField) else x.list()
            return field.sum(of_base(c) * root**k for k, c in enumerate(coordinates))
        with suppress(*_FAILED_CONVERSION):
            if not field.characteristic() and QQbar(same := field(x)) == QQbar(x):
                return same
        raise _NoImage(
            f"it lies in {ring}. If that has embeddings there, choose one, as in "
            "phi = Hom(K, L).list()[0], and use A.change_ring(phi) or M.apply_map(phi)"
        )

    return image


def _restricted(subfield: Field | Ring, x: Scalar) -> Scalar | None:
    """Return x as an element of a field that coerces into its own, or None if it lies outside."""
    with suppress(*_FAILED_CONVERSION):
        if x.parent()(same := subfield(x)) == x:
            return same
    return None


def _image_of_generator(field: Field | Ring, ring: Field | Ring, of_base: Map) -> Scalar | None:
    """Return Sage's choice for the generator of a simple extension, if it is a root as it must."""
    if ring is AA or ring is QQbar or not hasattr(ring, "ngens") or not hasattr(ring, "degree"):
        return None
    with suppress(*_FAILED_CONVERSION):
        root, coefficients = field(ring.gen()), ring.gen().minpoly().list()
        if not field.sum(of_base(c) * root**k for k, c in enumerate(coefficients)):
            return root
    return None
