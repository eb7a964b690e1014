"""The elements of the free skew field."""

from __future__ import annotations

from typing import Any

from sage.algebras.free_algebra import FreeAlgebra
from sage.modules.free_module_element import vector
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.structure.element import AlgebraElement, Matrix
from sage.structure.richcmp import op_EQ, op_NE

from sage_degdet import storage
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Problem, largest_degrees
from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.applications.free_field.evaluation import Point
from sage_degdet.applications.free_field.expressions import Node, parts_first
from sage_degdet.applications.free_field.saved_form import flattened
from sage_degdet.applications.free_field.systems import linearized, realization
from sage_degdet.applications.free_field.writing import LATEX, TEXT, Style, written
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.inherited import not_applicable
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import by_variable
from sage_degdet.reading.points import read_point, values_in_order
from sage_degdet.reading.rings import common_ring
from sage_degdet.reading.tables import converted
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_limit, limits
from sage_degdet.support.typesetting import text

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

    def __init__(self, parent: Any, node: Node) -> None:
        super().__init__(parent)
        self._node, self._nodes = node, parent._nodes

    @computation
    def _new(self, node: Node) -> Any:
        return self.parent()._element(self._nodes.kept_small(node))

    def _add_(self, other: Any) -> Any:
        return self._new(self._nodes.sum([(1, self._node), (1, other._node)]))

    def _sub_(self, other: Any) -> Any:
        return self._new(self._nodes.sum([(1, self._node), (-1, other._node)]))

    def _neg_(self) -> Any:
        return self._lmul_(-1)

    def _lmul_(self, c: Any) -> Any:
        return self.parent()._element(self._nodes.sum([(c, self._node)]))

    def _mul_(self, other: Any) -> Any:
        return self._new(self._nodes.product([self._node, other._node]))

    def _div_(self, other: Any) -> Any:
        return self * ~other

    def __invert__(self) -> Any:
        return self._pow_int(-1)

    def _pow_int(self, exponent: Any) -> Any:
        if exponent < 0 and not self:
            raise ZeroDivisionError("cannot invert zero in the free skew field")
        check_limit("written_degree", abs(exponent), "the exponent", "use a lower power")
        return self._new(self._nodes.power(self._node, int(exponent)))

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        value = scalars.rational(exponent, "the exponent")
        if value not in ZZ or modulus is not None:
            raise TypeError(f"the exponent must be an integer, without a modulus, not {exponent}")
        return self._pow_int(value)

    @computation
    def __bool__(self) -> bool:
        return not self._nodes.is_zero(self._node)

    @computation
    def _richcmp_(self, other: Any, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        difference = self._nodes.sum([(1, self._node), (-1, other._node)])
        return self._nodes.is_zero(difference) == (op == op_EQ)

    def _value(self, point: Point) -> Any:
        """The minimal representation is defined wherever any expression is."""
        value = point.value(self._node)
        return point.of_realization(self._nodes.minimal(self._node)) if value is None else value

    @computation
    def __hash__(self) -> int:
        value = self._value(self._nodes.hashing)
        if value is None:
            return self._nodes.minimal(self._node).A.nrows
        return hash(value[0, 0] if value.is_scalar() else tuple(value.list()))

    def __copy__(self) -> FreeSkewFieldElement:
        return self

    @computation
    def _written(self, style: Style) -> str:
        nodes, node = self._nodes, self._node
        if node.size <= _LARGEST_TIDIED and node.size**2 <= limits.matrix_entries:
            self._node = node = nodes.shortest(node)
        if node.size <= _LARGEST_TIDIED and any(f.kind == "block" for f in parts_first(node)):
            node = nodes.without_blocks(node)
        if node.kind == "polynomial" or (
            node.length <= _LONGEST_PRINTED and all(f.kind != "block" for f in parts_first(node))
        ):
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

    @computation
    def polynomial(self) -> Any:
        """
        Return the element in the free algebra, if it is a polynomial.

        OUTPUT: an element of a ``FreeAlgebra``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: (x * y * ~x * x).polynomial().parent()
            Free Algebra on 2 generators (x, y) over Rational Field
        """
        node, nodes, most = self._node, self._nodes, limits.expansion_terms // 100
        terms = node.value if node.kind == "polynomial" else nodes.terms(nodes.minimal(node), most)
        if terms is None:
            raise ValueError(f"the element is no polynomial with at most {most} terms")
        names = self.parent().variable_names()
        ring = FreeAlgebra(self.base_ring(), len(names), names)
        return ring.sum(c * ring.prod(map(ring.gen, word)) for word, c in terms.items())

    @computation
    def degree(self, weights: Any = None) -> Any:
        """
        Return the degree in `t`, when each variable is multiplied by `t` to its weight.

        INPUT:

        - ``weights`` -- a list, or a dict by variable, of integers or rationals; by default all one

        OUTPUT: a rational number, or ``-Infinity`` for zero

        EXAMPLES::

            sage: from sage_degdet import *
            sage: F.<x, y> = FreeSkewField(QQ)
            sage: (~(x*y - y*x) + ~x).degree(), (x * ~(1 + y)).degree([3, -1])
            (-1, 3)
        """
        names = self.parent().variable_names()
        c = by_variable([1] * len(names) if weights is None else weights, names, None, "degree")
        if not self:
            return minus_infinity
        degrees: dict[Node, Any] = {}

        def is_settled(node: Node) -> bool:  # degrees add up in products, but sums can cancel
            if node.kind == "polynomial":
                degrees[node] = max(sum((c[k] for k in word), ZZ(0)) for word in node.value)
            elif node.kind in ("sum", "block") and node not in degrees:
                f = realization(self._nodes, node)
                top, bottom = (
                    largest_degrees(Problem(A, [ZZ(0), *c]), Goal(A.nrows), True)[A.nrows]
                    for A in (f.bordered(), f.A)
                )
                degrees[node] = top - bottom
            return node in degrees

        for node in parts_first(self._node, is_settled):
            degrees[node] = sum(degrees[part] for part in node.parts) * (node.value or 1)
        return degrees[self._node]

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
        value = (
            self._value(Point(field, d, [converted(X, field).dense_matrix() for X in point], field))
            if d
            else point[0]
        )
        if value is None:
            raise OutsideDomain(
                "the point is outside the domain: the minimal representation is singular there"
            )
        return (
            value
            if any(isinstance(x, Matrix) or scalars.is_sequence(x) for x in given)
            else value[0, 0]
        )

    def _composed(self, target: Any, images: list[Node]) -> Any:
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
        return target._element(nodes.shortest(nodes.block(Realization(u, L, v))))

    def subs(self, in_dict: Any = None, **values: Any) -> Any:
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

    def additive_order(self) -> Any:
        """
        Return the least positive `n` with `nf = 0`. It is also called ``order``.

        OUTPUT: an integer, or ``+Infinity``
        """
        return self.base_ring()(int(bool(self))).additive_order()

    order = additive_order
    n = numerical_approx = not_applicable("numerical_approx", "evaluate the element first")
    abs = not_applicable("abs", "the free skew field has no absolute value")
    multiplicative_order = not_applicable("multiplicative_order", "only scalars have a finite one")
    is_prime = not_applicable("is_prime", "a division ring has no primes")

    def is_nilpotent(self) -> bool:
        """
        Tell whether a power is zero, which holds for zero alone.

        OUTPUT: ``True`` or ``False``
        """
        return not self
