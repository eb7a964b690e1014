"""Maps into a free skew field, and back to the rings and subfields that lie in it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sage.categories.action import Action
from sage.categories.commutative_rings import CommutativeRings
from sage.categories.homset import Hom
from sage.categories.map import Map as SageMap
from sage.categories.morphism import Morphism
from sage.categories.rings import Rings
from sage.categories.sets_with_partial_maps import SetsWithPartialMaps
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module import FreeModule_generic
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from sage_degdet.algorithms.minimal_representation import Realization, canonical
from sage_degdet.applications.free_field.expressions import Node, parts_first
from sage_degdet.applications.free_field.scalars import NotInSubfield, restricted
from sage_degdet.applications.free_field.simplifying import Simplifier
from sage_degdet.linalg.coefficients import Factored
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.generators import generators, holds
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS
from sage_degdet.support.types import Ring


class Inclusion(Morphism):
    """The coercion from scalars or a free algebra. Sage converts back by its section."""

    def __init__(self, ring: Ring, skew_field: Ring) -> None:
        super().__init__(Hom(ring, skew_field, Rings()))

    def _repr_type(self) -> str:
        return "Natural"

    def _call_(self, x: RingElement) -> RingElement:
        return self.codomain()._element_constructor_(x)

    def section(self) -> Restriction:
        return Restriction(Hom(self.codomain(), self.domain(), SetsWithPartialMaps()))


class RationalAction(Action):
    """
    Multiplies or divides by rationals modulo p.

    Sage's own action over GF(p)(s) crashes on 1/p, and it divides by 1/p by multiplying with zero.
    """

    def __init__(self, skew_field: Ring, is_left: bool, op: Callable[..., RingElement]) -> None:
        super().__init__(QQ, skew_field, is_left, op)

    def _act_(self, c: RingElement, f: RingElement) -> RingElement:
        return self.operation()(f, f.parent()._element_constructor_(c))


class Restriction(SageMap):
    """The inverse of an inclusion, on its image."""

    def _call_(self, f: RingElement) -> RingElement:
        ring = self.codomain()
        if isinstance(ring, FREE_ALGEBRAS):
            return f._in_free_algebra(ring)
        return restricted(f._scalar(), ring)


def commuting_namesake(skew_field: Ring, other: Ring) -> str | None:
    """Return an objection, if a commutative ring has a generator with the name of a variable."""
    if isinstance(other, (MatrixSpace, FreeModule_generic)):
        other = other.base_ring()
    if other not in CommutativeRings():
        return None
    if isinstance(other, FREE_ALGEBRAS):  # in one variable
        return None
    for name in skew_field.variable_names():
        if name in generators(other):
            return (
                f"the {name} of {other} commutes, and is not the {name} of the free skew field; "
                "give one of them another name, or write the element with the generators of the "
                "free skew field"
            )
    return None


def moved(root: Node, source: Simplifier, target: Simplifier, place: Callable[[int], int]) -> Node:
    """
    Write an element in another free skew field, where the variable k has the index ``place(k)``.

    Its expression may have variables and scalars that its value does not need. The minimal
    representation has no such variable, and its canonical form no such scalar.
    """
    is_reduction = source.field.characteristic() != target.field.characteristic()
    if is_reduction and holds(target.field, source.field):  # as Sage claims of QQ and GF(p)(s)
        if root.has_block or any(x.kind == "power" and x.value < 0 for x in parts_first(root)):
            raise TypeError(
                f"an element with inverses has no reduction to {target.field}, where a denominator "
                "may vanish; write its expression there, for example as a string"
            )
        scalar: Map = converter(target.field, source.field)
    elif holds(target.field, source.field):
        scalar = target.field
    elif holds(source.field, target.field):
        scalar = partial(restricted, ring=target.field)
    else:
        raise TypeError(f"the scalars in {source.field} do not lie in {target.field}")

    def block(f: Realization) -> Node:
        items = [f.A.items[0], *[Factored()] * target.count]
        for k, item in enumerate(f.A.items[1:]):
            if item.entries():
                items[1 + place(k)] = item
        return target.block(f._replace(A=f.A.with_items(items)).mapped(target.field, scalar))

    def leaf(node: Node) -> Node:
        if node.kind == "block":
            return block(node.value)
        terms = node.value.items()
        return target.polynomial({tuple(map(place, word)): scalar(c) for word, c in terms})

    try:
        return source.rebuilt(root, target, leaf, scalar)
    except NotInSubfield:
        if root.kind == "polynomial":
            raise
    f = source.minimal(root)
    keeps_scalars = scalar is target.field
    return target.compact(block(f if keeps_scalars else canonical(f)))
