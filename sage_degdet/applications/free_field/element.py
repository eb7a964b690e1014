"""The elements of the free skew field."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

from sage.algebras.free_algebra import FreeAlgebra, FreeAlgebra_generic
from sage.modules.free_module_element import vector
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import AlgebraElement, Matrix, RingElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_degdet import storage
from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.applications.free_field import degrees
from sage_degdet.applications.free_field.evaluation import Point
from sage_degdet.applications.free_field.expansion import Expansion
from sage_degdet.applications.free_field.expressions import Node, parts_first
from sage_degdet.applications.free_field.hashing import node_hash
from sage_degdet.applications.free_field.saved_form import flattened
from sage_degdet.applications.free_field.scalars import NotInSubfield, restricted
from sage_degdet.applications.free_field.simplifying import is_compact
from sage_degdet.applications.free_field.systems import linearized, realization
from sage_degdet.applications.free_field.words import Polynomial
from sage_degdet.applications.free_field.writing import LATEX, TEXT, Style, written
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.inherited import not_applicable
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import by_variable
from sage_degdet.reading.matrix_input import read_names
from sage_degdet.reading.points import read_point, values_in_order
from sage_degdet.reading.rings import common_ring
from sage_degdet.reading.tables import converted
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_limit, limits
from sage_degdet.support.types import Rational, Ring, Scalar
from sage_degdet.support.typesetting import text

if TYPE_CHECKING:
    from sage_degdet.applications.free_field.parent import FreeSkewField

_ROOM_PER_TERM = 100  # what a term of a free algebra counts for among ``limits.expansion_terms``
_LARGEST_TIDIED = 400  # rows of an expression that is minimized before it is printed
_LONGEST_PRINTED = 10**5  # symbols


class OutsideDomain(ZeroDivisionError, ValueError):
    """No expression for the element is defined at the point."""


class FreeSkewFieldElement(AlgebraElement):
    """
    A noncommutative rational function. Make one from a :class:`~sage_degdet.FreeSkewField`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: F.<x, y> = FreeSkewField(QQ)
        sage: x - ~(~x + ~(~y - x))
        x*y*x
        sage: (x*y)^-1 == y^-1 * x^-1, x/y == ~y * x
        (True, False)
    """

    def __init__(self, parent: FreeSkewField, node: Node) -> None:
        super().__init__(parent)
        self._node, self._nodes = node, parent._nodes

    @computation
    def _new(self, node: Node) -> FreeSkewFieldElement:
        return self.parent()._element(self._nodes.kept_small(node))

    def _add_(self, other: FreeSkewFieldElement) -> FreeSkewFieldElement:
        return self._new(self._nodes.sum([(1, self._node), (1, other._node)]))

    def _sub_(self, other: FreeSkewFieldElement) -> FreeSkewFieldElement:
        return self._new(self._nodes.sum([(1, self._node), (-1, other._node)]))

    def _neg_(self) -> FreeSkewFieldElement:
        return self._lmul_(-1)

    def _lmul_(self, c: Scalar) -> FreeSkewFieldElement:
        return self.parent()._element(self._nodes.sum([(c, self._node)]))

    def _mul_(self, other: FreeSkewFieldElement) -> FreeSkewFieldElement:
        return self._new(self._nodes.product([self._node, other._node]))

    def _div_(self, other: FreeSkewFieldElement) -> FreeSkewFieldElement:
        return self * ~other

    def __invert__(self) -> FreeSkewFieldElement:
        return self._pow_int(-1)

    @computation
    def _pow_int(self, exponent: int) -> FreeSkewFieldElement:
        if exponent < 0 and not self:
            raise ZeroDivisionError("cannot invert zero in the free skew field")
        check_limit("written_degree", abs(exponent), "the exponent", "use a lower power")
        return self._new(self._nodes.power(self._node, int(exponent)))

    def __pow__(self, exponent: Any, modulus: None = None) -> FreeSkewFieldElement:
        value = scalars.rational(exponent, "the exponent")
        if value not in ZZ or modulus is not None:
            raise TypeError(f"the exponent must be an integer, without a modulus, not {exponent}")
        return self._pow_int(value)

    @computation
    def __bool__(self) -> bool:
        return not self._nodes.is_zero(self._node)

    @computation
    def _richcmp_(self, other: FreeSkewFieldElement, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        difference = self._nodes.sum([(1, self._node), (-1, other._node)])
        return self._nodes.is_zero(difference) == (op == op_EQ)

    @computation
    def __hash__(self) -> int:
        return node_hash(self._nodes, self._node, self.parent()._hashing_point)

    @computation
    def _constant(self) -> Scalar | None:
        return self._nodes.constant(self._node)

    def _scalar(self) -> Scalar:
        if (c := self._constant()) is None:
            raise NotInSubfield("the element of the free skew field is not a constant")
        return c

    def _rational_(self) -> Rational:
        return QQ(self._scalar())

    def _integer_(self, ring: Ring = ZZ) -> Rational:
        return ZZ(self._scalar())

    def _algebraic_(self, field: Ring) -> Scalar:
        return field(self._scalar())

    def _symbolic_(self, ring: Ring) -> Scalar:
        """Sage would wrap the element as a number, which commutes and has the derivative zero."""
        if (c := self._constant()) is None:
            raise TypeError(
                "symbolic expressions commute, so only constants of a free skew field convert to "
                "them; evaluate the element at scalars or matrices first"
            )
        return ring(c)

    def __copy__(self) -> FreeSkewFieldElement:
        return self

    @computation
    def _written(self, style: Style) -> str:
        nodes, node = self._nodes, self._node
        if node.size <= _LARGEST_TIDIED and node.size**2 <= limits.matrix_entries:
            node = nodes.shortest(node)
            if is_compact(node):
                self._node = node
        if node.size <= _LARGEST_TIDIED and node.has_block:
            node = nodes.without_blocks(node)
        if node.kind == "polynomial" or (node.length <= _LONGEST_PRINTED and not node.has_block):
            return written(node, self.parent().variable_names(), style)
        summary = f"Rational function with a linear representation of size about {self._node.size}"
        return summary if style is TEXT else text(summary)

    def _repr_(self) -> str:
        return self._written(TEXT)

    def _latex_(self) -> str:
        return self._written(LATEX)

    def __reduce__(self) -> tuple[Any, ...]:
        node = self._node
        if sum(1 for _ in parts_first(node)) > 10 * (node.size + 10):  # its history is the longer
            node = self._nodes.block(realization(self._nodes, node))
        return storage.restore, (
            "FreeSkewFieldElement",
            1,
            (self.parent(), flattened(node, self.base_ring())),
        )

    def is_unit(self) -> bool:
        """
        Tell whether the element has an inverse, as all but zero have.

        OUTPUT: ``True`` or ``False``
        """
        return bool(self)

    @computation
    def linear_representation(self) -> tuple[Any, Any, Any]:
        r"""
        Return `(u, A, v)` of the least size with `f = u A^{-1} v`.

        OUTPUT: two vectors, and between them a linear symbolic matrix whose first variable stands
        for 1. Any two such triples differ by changes of basis. Zero has size 0.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: u, A, v = (~(x*y - y*x)).linear_representation()
            sage: A.dimensions(), A.variable_names()
            ((3, 3), ('x0', 'x', 'y'))
        """
        f = self._nodes.minimal(self._node)
        u, v = (
            vector(f.A.field, [side.get(i, 0) for i in range(f.A.nrows)]) for side in (f.u, f.v)
        )
        return u, self.parent()._symbolic(f.A), v

    def polynomial(self) -> RingElement:
        """
        Return the element in the free algebra, if it is a polynomial.

        OUTPUT: an element of a ``FreeAlgebra``. Too many terms raise a ``LimitError``.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: (x * y * ~x * x).polynomial().parent()
            Free Algebra on 2 generators (x, y) over Rational Field
        """
        names = self.parent().variable_names()
        return self._in_free_algebra(FreeAlgebra(self.base_ring(), len(names), names))

    def _terms(self) -> Polynomial:
        if self._node.kind == "polynomial":
            return self._node.value
        f = self._nodes.minimal(self._node)
        expansion, room = Expansion(f), max(_ROOM_PER_TERM, f.A.nrows)
        most = limits.expansion_terms // room

        def check(count: int) -> None:
            what = f"the number of terms, each counted {room} times,"
            check_limit("expansion_terms", count * room, what, "use linear_representation()")

        if (estimate := expansion.estimated_terms()) > 4 * most:  # the estimate is a rough one
            check(estimate)
        terms = expansion.terms(most)
        check(most + 1 if terms is None else len(terms))
        return terms or {}

    @computation
    def _in_free_algebra(self, ring: Ring) -> RingElement:
        terms, names = self._terms(), self.parent().variable_names()
        places = {name: k for k, name in enumerate(ring.variable_names())}
        for k in set().union(*terms):
            if names[k] not in places:
                raise NotInSubfield(f"{names[k]!r} is no variable of {ring}")
        pairs = [
            (
                [(places[names[k]], len(list(run))) for k, run in groupby(word)],
                restricted(c, ring.base_ring()),
            )
            for word, c in terms.items()
        ]
        if isinstance(ring, FreeAlgebra_generic):
            return ring.sum_of_terms(((ring.monoid()(runs), c) for runs, c in pairs), distinct=True)
        return ring.sum(c * ring.prod(ring.gen(k) ** e for k, e in runs) for runs, c in pairs)

    @computation
    def degree(self, weights: Any = None, degree_variable: Any = None) -> Rational:
        """
        Return the degree in `t`, when each variable is multiplied by `t` to its weight.

        INPUT:

        - ``weights`` -- a list, or a dict by variable, of integers or rationals; by default all one
        - ``degree_variable`` -- the name or generator of the base field that is `t` itself, or
          ``False`` if all scalars have degree zero. That is also the default, but then an element
          that involves the `t` of `K(t)` gives an :class:`~sage_degdet.AmbiguousInputWarning`.

        OUTPUT: a rational number, or ``-Infinity`` for zero

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: (~(x*y - y*x) + ~x).degree(), (x * ~(1 + y)).degree([3, -1])
            (-1, 3)
            sage: f = FreeSkewField(QQ["t"].fraction_field(), "x")("t^2*x + 1")
            sage: f.degree(degree_variable="t"), f.degree(degree_variable=False)
            (3, 1)
        """
        names, field = self.parent().variable_names(), self.base_ring()
        c = by_variable([1] * len(names) if weights is None else weights, names, None, "degree")
        if degree_variable is None or degree_variable is False:
            grading = degrees.Grading(c)
        else:
            (name,) = read_names([degree_variable])
            grading = degrees.GradingWithScalars(c, field, name)
        if not self:
            return minus_infinity
        if degree_variable is None:
            degrees.warn_of_parameters(self._node, field)
        return degrees.degree(self._nodes, self._node, grading)

    @computation
    def __call__(self, *values: Any, **by_name: Any) -> Any:
        """
        Evaluate at square matrices of one size, at scalars, or at elements of a free skew field.

        The domain is that of the minimal representation, which holds that of every expression.

        INPUT:

        - one value for each variable, in order or by name

        OUTPUT: a matrix, a scalar or an element. Outside the domain, the error is both a
        ``ZeroDivisionError`` and a ``ValueError``.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: f = ~(x*y - y*x)
            sage: f(matrix([[0, 1], [0, 0]]), matrix([[0, 0], [1, 0]]))
            [ 1  0]
            [ 0 -1]
            sage: f(y, x) == -f, (x * ~x * y)(0, 5)
            (True, 5)
        """
        names = self.parent().variable_names()
        given = values_in_order(list(values), by_name, names)
        if fields := [x.parent() for x in given if isinstance(x, FreeSkewFieldElement)]:
            target = common_ring(fields)
            return self._composed(target, [target(x)._node for x in given])
        d, point = read_point(given, names)
        field = exact_field(common_ring([self.base_ring(), *(X.base_ring() for X in point)]))
        matrices = [converted(X, field).dense_matrix() for X in point]
        value = self._nodes.value(self._node, Point(field, d, matrices, field)) if d else point[0]
        if value is None:
            raise OutsideDomain(
                "the point is outside the domain: the minimal representation is singular there"
            )
        has_matrices = any(isinstance(x, Matrix) or scalars.is_sequence(x) for x in given)
        return value if has_matrices else value[0, 0]

    def _composed(self, target: FreeSkewField, images: list[Node]) -> FreeSkewFieldElement:
        """Put elements into the minimal representation, and invert it there."""
        f, nodes = self._nodes.minimal(self._node), target._nodes
        n, scalar, factors = f.A.nrows, nodes.field.coerce, [nodes.scalar(1), *images]
        rows = [
            [
                nodes.sum((scalar(x), g) for a, g in zip(f.A, factors) if (x := a.entry(i, j)))
                for j in range(n)
            ]
            for i in range(n)
        ]
        L = linearized(nodes, rows, n)
        if nc_rank(L) < L.nrows:
            raise OutsideDomain("the values are outside the domain: a denominator becomes zero")
        u, v = ({i: scalar(x) for i, x in side.items()} for side in (f.u, f.v))
        return target._element(nodes.compact(nodes.block(Realization(u, L, v))))

    def subs(self, in_dict: Any = None, **values: Any) -> FreeSkewFieldElement:
        """
        Replace some variables by scalars or by other elements.

        INPUT:

        - ``in_dict``, ``values`` -- the new value for each name or generator

        OUTPUT: an element of the same field

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: (~(1 - x*y)).subs(y=~x * 2)
            -1
        """
        F, names = self.parent(), self.parent().variable_names()
        given = {str(key): F(x) for key, x in {**(in_dict or {}), **values}.items()}
        for name in given.keys() - set(names):
            raise ValueError(f"cannot replace the unknown name {name!r}; the names are {names}")
        return self(*(given.get(name, x) for name, x in zip(names, F.gens()))) if names else self

    substitute = subs

    def additive_order(self) -> Rational:
        """
        Return the least positive `n` with `nf = 0`. It is also called ``order``.

        OUTPUT: an integer, or ``+Infinity``
        """
        return self.base_ring()(int(bool(self))).additive_order()

    order = additive_order
    n = numerical_approx = not_applicable("numerical_approx", "evaluate the element first")
    abs = not_applicable("abs", "the free skew field has no absolute value")
    multiplicative_order = not_applicable("multiplicative_order", "only scalars have a finite one")
    derivative = not_applicable("derivative", "the variables do not commute")
    is_prime = not_applicable("is_prime", "a division ring has no primes")

    def is_nilpotent(self) -> bool:
        """
        Tell whether a power is zero, which holds for zero alone.

        OUTPUT: ``True`` or ``False``
        """
        return not self
