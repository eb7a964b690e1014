"""
A hash on which equal elements agree, whichever free skew fields they lie in.

An element is evaluated at integer matrices that depend only on the names of the variables and on
the characteristic. Of each entry, only what all embeddings of fields keep is hashed.
"""

from __future__ import annotations

import math
import random
from collections.abc import Hashable, Sequence

from sage.matrix.constructor import matrix
from sage.rings.algebraic_closure_finite_field import AlgebraicClosureFiniteField_generic
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.applications.free_field.evaluation import Point
from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.scalars import (
    NotInSubfield,
    lacks_gcd,
    lowered,
    parameters_in,
    restricted,
)
from sage_degdet.applications.free_field.simplifying import Simplifier
from sage_degdet.applications.free_field.words import hash_of
from sage_degdet.arrays.fraction_field import with_monic_denominator
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import (
    exact_field,
    indeterminates,
    is_fraction_field,
    is_number_field,
)
from sage_degdet.linalg.generators import bottom_ring
from sage_degdet.linalg.homomorphisms import PoleError, converter
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.support.types import Field, SageMatrix, Scalar


def hashing_point(field: Field, names: Sequence[str]) -> Point:
    """Return invertible matrices over the field, which are larger where the integers are few."""
    p = int(field.characteristic())
    d = max(2, math.isqrt(40 // p.bit_length())) if p else 2

    def value(name: str) -> SageMatrix:
        rng = random.Random(name)
        while True:
            entries = [rng.randrange(p or 100) for _ in range(d * d)]
            if field(matrix(ZZ, d, d, entries).det()):
                return matrix(field, d, d, entries)

    return Point(field, d, [value(name) for name in names], field, "hashing")


def _invariant(c: Scalar) -> Hashable:
    """Return a number for an element of the prime field, and a tuple for any other."""
    c = lowered(c)
    field = c.parent()
    if is_fraction_field(field):  # the simplest field would rename the parameters
        return _fraction_invariant(c)
    if indeterminates(field.base_ring()):  # an algebraic extension of a field with parameters
        try:
            return _invariant(restricted(c, field.base_ring()))
        except NotInSubfield:
            return ()
    field, into, _ = simplest_field(c.parent(), lambda: [c])
    c = into(c)
    if field is QQ:
        return c
    if isinstance(field, (FiniteField, AlgebraicClosureFiniteField_generic)):
        minimal = c.minpoly()
        return int(-minimal[0]) if minimal.degree() == 1 else tuple(map(int, minimal.list()))
    if is_number_field(field):
        return tuple(c.minpoly().list())
    return ()


def _fraction_invariant(c: Scalar) -> Hashable:
    """Return the parameters that occur, and the invariant of the value at a fixed point."""
    field, names = c.parent(), tuple(sorted(parameters_in([c])))
    if field.characteristic() and len(names) > 1:  # poles are likely, and depend on the tower
        return names
    constants = exact_field(bottom_ring(field))
    point = {name: constants(random.Random(name).getrandbits(60)) for name in indeterminates(field)}
    try:
        value = _invariant(converter(constants, field, point)(c))
    except PoleError:
        return names
    return (names, value) if names else value


def _scalar_hash(c: Scalar) -> int:
    """Hash as the prime field does, and outside of it as the scalar's own field does."""
    if not isinstance(number := _invariant(c), tuple):
        return hash(number)
    if lacks_gcd(c.parent()):
        c = c.parent()(lowered(c))
    if is_fraction_field(c.parent()):  # Sage 9.5 tells 2s/2u from s/u
        c = with_monic_denominator(c)
    return hash_of(c)


def node_hash(nodes: Simplifier, node: Node, point: Point) -> int:
    value = nodes.value(node, point)
    if value is None:
        return nodes.minimal(node).A.nrows
    if value.is_scalar() and (c := nodes.constant(node)) is not None:
        return _scalar_hash(c)
    return hash(tuple(map(_invariant, matrix_ops.values(value))))
