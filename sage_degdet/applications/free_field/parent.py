"""The free skew field as a Sage parent."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from sage.categories.algebras import Algebras
from sage.categories.division_rings import DivisionRings
from sage.misc.latex import latex, latex_variable_name
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_degdet import storage
from sage_degdet.applications.free_field.element import FreeSkewFieldElement
from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.simplifying import Simplifier
from sage_degdet.applications.free_field.strings import NodeBuilder
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading import parser, scalars
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS, free_name, words
from sage_degdet.reading.matrix_input import variable_names
from sage_degdet.reading.rings import common_ring, converter, generators
from sage_degdet.storage.fields import describe, rebuild
from sage_degdet.support.computation import computation
from sage_degdet.support.randomness import source


class FreeSkewField(UniqueRepresentation, Parent):
    """
    The division ring of rational functions in noncommuting variables, over an exact field.

    Equality is decided exactly. ``f / g`` is `f g^{-1}`. Calling the field takes scalars, elements
    of a free algebra, and the strings of :func:`~sage_degdet.is_nc_identity`.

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
    def __classcall__(cls: Any, base_ring: Any, names: Any) -> Any:
        field = exact_field(base_ring)
        return UniqueRepresentation.__classcall__(cls, field, variable_names(names, field))

    def __init__(self, base_ring: Any, names: Any) -> None:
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

    def _element(self, node: Node) -> Any:
        return self.element_class(self, node)

    def _symbolic(self, A: Coefficients) -> Any:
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

    def gens(self) -> tuple[Any, ...]:
        """
        Return the variables.

        OUTPUT: a tuple of elements
        """
        return tuple(self._element(self._nodes.variable(k)) for k in range(self.ngens()))

    def gen(self, k: Any = 0) -> Any:
        """
        Return one variable.

        INPUT:

        - ``k`` -- its index

        OUTPUT: an element
        """
        return self.gens()[k]

    algebra_generators = gens

    def characteristic(self) -> Any:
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

    def is_field(self, proof: bool = True) -> bool:
        """
        Return ``False``, so that Sage applies none of its commutative algorithms.

        INPUT:

        - ``proof`` -- ignored

        OUTPUT: ``False``
        """
        return False

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, (FreeSkewField, *FREE_ALGEBRAS)):
            has_names = set(other.variable_names()) <= set(self._variables)
            return has_names and self._keeps_scalars(other)
        return bool(self.base_ring().has_coerce_map_from(other))

    def _keeps_scalars(self, other: Any) -> bool:
        return bool(self.base_ring().has_coerce_map_from(other.base_ring()))

    def _pushout_(self, other: Any) -> Any:
        if isinstance(other, (FreeSkewField, *FREE_ALGEBRAS)):
            names = dict.fromkeys(self._variables + other.variable_names())
            return FreeSkewField(common_ring([self.base_ring(), other.base_ring()]), list(names))
        return None

    def _place(self, name: str) -> int:
        if name not in self._variables:
            raise ValueError(
                f"{name!r} is no variable of the {self}".replace("the Free", "the free")
            )
        return self._variables.index(name)

    def _parsed(self, text: str, declared: Container[str], warns: bool = True) -> Node:
        return parser.parse(text, NodeBuilder(self._nodes, self._place), declared, warns)

    def _moved(self, f: Any) -> Node:
        """Rename the variables of an element of another free skew field."""
        if not self._keeps_scalars(f.parent()):
            raise TypeError(f"the scalars of {f.parent()} do not lie in {self.base_ring()}")
        names, field = f.parent().variable_names(), self.base_ring()

        def leaf(node: Node) -> Node:
            if node.kind == "polynomial":
                pairs = node.value.items()
                return self._nodes.polynomial(
                    {tuple(self._place(names[k]) for k in w): field(c) for w, c in pairs}
                )
            u, A, v = node.value
            items = [Factored()] * self.ngens()
            for name, item in zip(names, (A := A.mapped(field, field)).items[1:]):
                if item.entries():
                    items[self._place(name)] = item
            u, v = ({i: field(x) for i, x in side.items()} for side in (u, v))
            return self._nodes.block(node.value._make([u, A.with_items([A.items[0], *items]), v]))

        return self._nodes.rebuilt(f._node, self._nodes, leaf)

    @computation
    def _element_constructor_(self, x: Any = 0) -> Any:
        if isinstance(x, str):
            return self._element(self._parsed(x, {*self._variables, *generators(self.base_ring())}))
        if isinstance(x, FreeSkewFieldElement):
            return self._element(self._moved(x))
        if isinstance(getattr(x, "parent", int)(), FREE_ALGEBRAS):
            scalar = converter(self.base_ring(), x.base_ring())
            terms = {tuple(map(self._place, word)): scalar(c) for word, c in words(x).items()}
            return self._element(self._nodes.polynomial(terms))
        c = scalars.scalar(x, "the value")
        return self._element(self._nodes.scalar(converter(self.base_ring(), c.parent())(c)))

    def _an_element_(self) -> Any:
        return ~(1 + self.gen() * self.gen(-1)) if self.ngens() else self.one()

    def some_elements(self) -> list[Any]:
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

    def random_element(self, steps: Any = 4) -> Any:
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
