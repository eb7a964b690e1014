"""The free skew field as a Sage parent."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container
from functools import cached_property
from typing import Any

from sage.categories.algebras import Algebras
from sage.categories.division_rings import DivisionRings
from sage.categories.rings import Rings
from sage.matrix.matrix_space import MatrixSpace
from sage.misc.latex import latex, latex_variable_name
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, RingElement
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_degdet import storage
from sage_degdet.applications.free_field.conversions import (
    Inclusion,
    RationalAction,
    commuting_namesake,
    moved,
)
from sage_degdet.applications.free_field.element import FreeSkewFieldElement
from sage_degdet.applications.free_field.evaluation import Point
from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.hashing import hashing_point
from sage_degdet.applications.free_field.sage_matrices import Division, MatrixHooks
from sage_degdet.applications.free_field.scalars import NotInSubfield, scalar_in
from sage_degdet.applications.free_field.simplifying import Simplifier
from sage_degdet.applications.free_field.strings import NodeBuilder
from sage_degdet.applications.free_field.sympy_nodes import node_of
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import exact_field, indeterminates
from sage_degdet.linalg.generators import generators, holds
from sage_degdet.matrices.constructor import assembled
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading import parser, scalars
from sage_degdet.reading.ambiguity import warn
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS, free_name, words
from sage_degdet.reading.matrix_input import variable_names
from sage_degdet.reading.rings import common_ring
from sage_degdet.reading.sympy_input import as_expression, is_sympy, one_input
from sage_degdet.storage.fields import describe, rebuild
from sage_degdet.support.computation import computation
from sage_degdet.support.randomness import source
from sage_degdet.support.types import Field, Rational, Ring


class FreeSkewField(MatrixHooks, UniqueRepresentation, Parent):
    """
    The division ring of rational functions in noncommuting variables, over an exact field.

    Equality is decided exactly. ``f / g`` is `f g^{-1}`. Calling the field takes scalars, elements
    of a free algebra, and the strings and SymPy expressions of :func:`~sage_degdet.is_nc_identity`.
    It also takes any element of a larger free skew field that lies in this one.

    INPUT:

    - ``base_ring`` -- an exact field
    - ``names`` -- a list, a string with commas, or the number of variables

    OUTPUT: a Sage parent

    EXAMPLES::

        sage: from sage_degdet import *
        sage: F.<x, y> = FreeSkewField(GF(2)); F
        Free skew field in x, y over Finite Field of size 2
        sage: F("inv(1 - x*y)") == 1 + x * ~(1 - y*x) * y
        True
        sage: ~(x*~x + 1)
        Traceback (most recent call last):
        ...
        ZeroDivisionError: cannot invert zero in the free skew field
    """

    Element = FreeSkewFieldElement

    @staticmethod
    def __classcall__(cls: type, base_ring: Any, names: Any) -> FreeSkewField:
        field = exact_field(base_ring)
        return UniqueRepresentation.__classcall__(cls, field, variable_names(names, field))

    def __init__(self, base_ring: Field, names: Any) -> None:
        self._variables, self._nodes = names, Simplifier(base_ring, len(names))
        category = Algebras(base_ring.category()) & DivisionRings()
        Parent.__init__(self, base=base_ring, category=category.Infinite() if names else category)

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore, ("FreeSkewField", 1, (describe(self.base_ring()), self._variables))

    def _repr_(self) -> str:
        names = ", ".join(self._variables) or "no variables"
        return f"Free skew field in {names} over {self.base_ring()}"

    def _latex_(self) -> str:
        names = ", ".join(map(latex_variable_name, self._variables))
        return rf"{latex(self.base_ring())}(\!\langle {names} \rangle\!)"

    def _element(self, node: Node) -> FreeSkewFieldElement:
        return self.element_class(self, node)

    def _symbolic(self, A: Coefficients) -> SymbolicMatrix:
        """Return the symbolic matrix whose first variable stands for 1."""
        unit = free_name({*self._variables, *generators(A.field)})
        return assembled(A.field, *A.shape, A.items, names=[unit, *self._variables], unit=unit)

    def variable_names(self) -> tuple[str, ...]:
        """
        Return the names of the variables.

        OUTPUT: a tuple of strings
        """
        return self._variables

    def ngens(self) -> int:
        """
        Return the number of variables.

        OUTPUT: an integer
        """
        return len(self._variables)

    def gens(self) -> tuple[FreeSkewFieldElement, ...]:
        """
        Return the variables.

        OUTPUT: a tuple of elements
        """
        return tuple(self._element(self._nodes.variable(k)) for k in range(self.ngens()))

    def gen(self, k: int = 0) -> FreeSkewFieldElement:
        """
        Return one variable.

        INPUT:

        - ``k`` -- its index

        OUTPUT: an element
        """
        return self.gens()[k]

    algebra_generators = gens

    def characteristic(self) -> Rational:
        """
        Return the characteristic of the base field.

        OUTPUT: an integer
        """
        return self.base_ring().characteristic()

    def is_commutative(self) -> bool:
        """
        Tell whether there is at most one variable.

        OUTPUT: ``True`` or ``False``
        """
        return self.ngens() <= 1

    @cached_property
    def _hashing_point(self) -> Point:
        return hashing_point(self.base_ring(), self._variables)

    def _coerce_map_from_base_ring(self) -> Inclusion:
        return Inclusion(self.base_ring(), self)

    def _coerce_map_from_(self, other: Ring) -> Inclusion | bool:
        if isinstance(other, (FreeSkewField, *FREE_ALGEBRAS)):
            has_names = set(other.variable_names()) <= set(self._variables)
            if not has_names or not holds(self.base_ring(), other.base_ring()):
                return False
            return isinstance(other, FreeSkewField) or Inclusion(other, self)
        if holds(self.base_ring(), other):
            return Inclusion(other, self) if other in Rings() else True
        # Between matrices, Sage joins the two rings without calling the refusals below.
        if other in Rings() and (objection := commuting_namesake(self, other)):
            warn(objection)
        return False

    def _refuse_namesakes(self, other: Ring) -> None:
        if objection := commuting_namesake(self, other):
            raise TypeError(objection)

    def _get_action_(
        self, other: Ring, op: Callable[..., Any], self_on_left: bool
    ) -> Division | RationalAction | None:
        """Sage asks this before any arithmetic with another parent, and passes on an error."""
        if op is not operator.pow:
            self._refuse_namesakes(other)
        is_reduced = other is QQ and self.characteristic() and holds(self.base_ring(), QQ)
        if is_reduced and (op is operator.mul or (op is operator.truediv and self_on_left)):
            return RationalAction(self, not self_on_left, op)
        divides_matrix = op is operator.truediv and isinstance(other, MatrixSpace)
        return Division(self, other) if divides_matrix and not self_on_left else None

    def _pushout_(self, other: Ring) -> FreeSkewField | None:
        self._refuse_namesakes(other)
        if isinstance(other, (FreeSkewField, *FREE_ALGEBRAS)):
            names = dict.fromkeys(self._variables + other.variable_names())
            return FreeSkewField(common_ring([self.base_ring(), other.base_ring()]), list(names))
        return None

    def _place(self, name: str) -> int:
        if name not in self._variables:
            field = str(self).replace("Free", "free", 1)
            raise NotInSubfield(f"{name!r} is no variable of the {field}")
        return self._variables.index(name)

    def _read(self, x: Any, declared: Container[str], what: str, warns: bool = True) -> Node:
        """Take all that a call takes. A ``declared`` name in a string is no function."""
        nodes, builder = self._nodes, NodeBuilder(self._nodes, self._place)
        if isinstance(x, str):
            return parser.parse(x, builder, declared, warns)
        if is_sympy(x):
            with one_input() as symbols:
                return node_of(as_expression(x, what), builder, symbols, what)
        if isinstance(x, FreeSkewFieldElement):
            if x.parent() is self:
                return x._node
            names = x.parent().variable_names()
            return moved(x._node, x._nodes, nodes, lambda k: self._place(names[k]))
        if isinstance(x, Element) and isinstance(x.parent(), FREE_ALGEBRAS):
            field, pairs = self.base_ring(), words(x).items()
            terms = {tuple(map(self._place, word)): scalar_in(field, c) for word, c in pairs}
            return nodes.polynomial(terms)
        return builder.scalar(x, what)

    def __call__(self, x: Any = 0) -> FreeSkewFieldElement:
        """An explicit conversion of a commuting polynomial needs no warning: it works or fails."""
        if isinstance(x, RingElement) and indeterminates(x.parent()):
            return self._element_constructor_(x)
        return Parent.__call__(self, x)

    @computation
    def _element_constructor_(self, x: Any = 0) -> FreeSkewFieldElement:
        declared = {*self._variables, *generators(self.base_ring())} if isinstance(x, str) else ()
        return self._element(self._read(x, declared, "the value"))

    def _an_element_(self) -> FreeSkewFieldElement:
        return ~(1 + self.gen() * self.gen(-1)) if self.ngens() else self.one()

    def some_elements(self) -> list[FreeSkewFieldElement]:
        """
        Return a few elements, for ``TestSuite``.

        OUTPUT: a list
        """
        return [
            self.an_element(),
            self.zero(),
            self.one(),
            *self.gens()[:2],
            *(~x for x in self.gens()[-1:]),
        ]

    def random_element(self, steps: Any = 4) -> FreeSkewFieldElement:
        """
        Return the result of some random sums, products and inverses.

        INPUT:

        - ``steps`` -- their number

        OUTPUT: an element

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F = FreeSkewField(QQ, "x, y")
            sage: F.random_element() in F
            True
        """
        rng = source()
        pool = [*self.gens(), self(ZZ(rng.randint(1, 3)))]
        f = rng.choice(pool)
        for _ in range(scalars.natural(steps, "steps")):
            g = rng.choice(pool)
            pool.append(f := rng.choice([f + g, f - g, f * g, g * f, ~f if f else g]))
        return f


storage.register("FreeSkewField", 1, lambda data: FreeSkewField(rebuild(data[0]), data[1]))
