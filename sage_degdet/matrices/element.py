"""Symbolic matrices as Sage elements: entries, arithmetic, printing and storage."""

from __future__ import annotations

from typing import Any

from sage.categories.map import Map
from sage.categories.rings import Rings
from sage.misc.latex import latex
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.structure.element import ModuleElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_degdet import storage
from sage_degdet.linalg import coefficient_ops, rational_matrices
from sage_degdet.linalg.coefficient_ops import without_absent
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.generators import constants_of, with_constants
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.matrices.inherited import missing_attribute, not_applicable
from sage_degdet.matrices.substitution import substituted
from sage_degdet.matrices.variables import (
    UNKNOWN_UNIT,
    aligned,
    are_equal,
    blown_up,
    hashed_name,
    images_in,
)
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels, by_variable
from sage_degdet.reading.points import read_point, values_in_order
from sage_degdet.reading.rings import common_ring, element_of, larger_field
from sage_degdet.storage import values as stored_values
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import SageMatrix, Scalar
from sage_degdet.support.typesetting import text

_LARGEST_PRINTED = 20
_MANY_VARIABLES = 500


def _indices(key: Any, length: int, what: str) -> list[int]:
    if isinstance(key, slice):
        return list(range(length)[key])
    indices = []
    for index in scalars.sequence(key, what) if scalars.is_sequence(key) else [key]:
        if not hasattr(index, "__index__"):
            raise TypeError(f"a {what} index must be an integer, a slice or a list, not {index!r}")
        if not -length <= index < length:
            raise IndexError(f"{what} index {index} is out of range for {length} {what}s")
        indices.append(range(length)[index])
    return indices


class SymbolicMatrix(ModuleElement):
    r"""
    An immutable matrix `\sum_k A_k x_k`. Make one with :func:`~sage_degdet.linear_symbolic_matrix`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "y"], ["0", "x"]])
        sage: 2*A - matrix([[0, 1], [1, 0]]) * A
        [    2*x -x + 2*y]
        [     -x 2*x - y]
        sage: A[0, 1], A[:, 1].dimensions()
        (y, (2, 1))

    Variables of one name are the same in all matrices. The exception is the variable that stands
    for 1, which takes another name where its own is in use::

        sage: linear_symbolic_matrix([["1"]])
        [x0]
        sage: linear_symbolic_matrix([["x0"]]) - linear_symbolic_matrix([["1"]])
        [-x1 + x0]
    """

    def __init__(
        self, parent: Any, data: Coefficients, labels: Labels | None = None, unit: str | None = None
    ) -> None:
        """``unit`` names the variable that was made for constant terms, and so stands for 1."""
        super().__init__(parent)
        self._data, self._labels, self._unit = data, labels, unit

    def _with(self, data: Coefficients) -> Any:
        """Return the matrix with other coefficients, and the same variables."""
        space = self.parent()._with(data.field, data.nrows, data.ncols, self.variable_names())
        return space._element(data, self._labels, self._unit)

    def __getattr__(self, name: str) -> Any:
        error = missing_attribute(self, name)
        if error is None:
            return self.__getattribute__(name)  # which raises Sage's own error again
        raise error

    def _reason_for_lacking(self, name: str) -> str | None:
        """Say why this kind of symbolic matrix lacks a method that the other kind has."""
        return None

    def nrows(self) -> int:
        """
        Return the number of rows.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"]]).nrows()
            1
        """
        return self._data.nrows

    def ncols(self) -> int:
        """
        Return the number of columns.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"]]).ncols()
            2
        """
        return self._data.ncols

    def dimensions(self) -> tuple[int, int]:
        """
        Return the numbers of rows and of columns.

        OUTPUT: a pair of integers
        """
        return self.nrows(), self.ncols()

    def is_square(self) -> bool:
        """
        Tell whether there are as many rows as columns.

        OUTPUT: ``True`` or ``False``
        """
        return self.nrows() == self.ncols()

    def variable_names(self) -> tuple[str, ...]:
        """
        Return the names of the variables, in the order of weights and of coordinates.

        OUTPUT: a tuple of strings

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["y", "x + 1"]]).variable_names()
            ('x0', 'x', 'y')
        """
        return self.parent().variable_names()

    def variable_labels(self) -> list[Any]:
        """
        Return the edge or element that each variable stands for, or else its name.

        OUTPUT: a list, in the order of the variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Tutte(Graph([("a", "b", 5)])).variable_labels()
            [('a', 'b', 5)]
        """
        return list(self._labels.items if self._labels else self.variable_names())

    def labelled(self, point: Any) -> list[tuple[Any, Any]]:
        """
        Read a point back: list the labels of its nonzero coordinates, each with its value.

        INPUT:

        - ``point`` -- a rational for each variable, such as a vertex

        OUTPUT: a list of pairs

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Edmonds(Graph([("a", "b", 5), ("b", "c", 7)]))
            sage: A.labelled(A.nc_optimal_vertex("labels"))
            [(('b', 'c', 7), 1)]
        """
        values = self._by_variable(point, "coordinate")
        return [(label, x) for label, x in zip(self.variable_labels(), values) if x]

    def _by_variable(self, given: Any, what: str = "weight") -> list[Any]:
        return by_variable(given, self.variable_names(), self._labels, what)

    def coefficients(self) -> list[Any]:
        """
        Return the immutable matrices `A_k`. Large ones that are stored sparse come sparse.

        OUTPUT: a list, in the order of the variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "2*x + y"]]).coefficients()
            [[1 2], [0 1]]
        """
        return [self._data.matrix(k) for k in range(len(self._data))]

    def matrix(self) -> SageMatrix:
        """
        Return this matrix over the commutative polynomial ring in its variables.

        OUTPUT: a Sage matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"], ["y", "x"]]).matrix().det()
            x^2 - y^2
        """
        ring, count = self.parent().polynomial_ring(), len(self._data)
        if count < _MANY_VARIABLES or not isinstance(ring, MPolynomialRing_libsingular):
            return coefficient_ops.at_scalars(self._data, ring, ring.gens())
        # Singular gives each term, and each generator, two bytes for each variable.
        terms = [len(item.entries()) for item in self._data]
        words = sum(size + 1 for size in terms if size) * count // 4
        instead = "read its coefficients(), or a few entries A[i, j]"
        check_limit("working_entries", words, "the size of the polynomial matrix", instead)
        point = [ring.gen(k) if size else 0 for k, size in enumerate(terms)]
        return coefficient_ops.at_scalars(self._data, ring, point)

    def _matrix_(self, ring: Any = None) -> Any:
        """Serve ``matrix(A)``, and ``matrix(R, A)`` for any ring that has the variables' names."""
        if ring is None:
            return self.matrix()
        return coefficient_ops.at_scalars(self._data, ring, images_in(ring, self))

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError("index a symbolic matrix by row and column, as in A[i, j] or A[i, :]")
        rows = _indices(key[0], self.nrows(), "row")
        columns = _indices(key[1], self.ncols(), "column")
        if any(isinstance(index, slice) or scalars.is_sequence(index) for index in key):
            return self._with(coefficient_ops.submatrix(self._data, rows, columns))
        ring = self.parent().polynomial_ring()
        values = (item.entry(rows[0], columns[0]) for item in self._data)
        return ring.sum(x * ring.gen(k) for k, x in enumerate(values) if x)

    def __call__(self, *values: Any, **by_name: Any) -> Any:
        r"""
        Evaluate at scalars, or at square matrices `X_k`, which gives `\sum_k A_k \otimes X_k`.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"]])
            sage: A(1, 2), A(y=1, x=3)
            ([1 2], [3 1])
            sage: A(matrix([[1, 2], [3, 4]]), 5)
            [1 2 5 0]
            [3 4 0 5]
        """
        names = self.variable_names()
        d, point = read_point(values_in_order(list(values), by_name, names), names)
        ring = larger_field(self.base_ring(), common_ring(X.base_ring() for X in point))
        return coefficient_ops.at_matrices(self._data, ring, point, d)

    def subs(self, in_dict: Any = None, **values: Any) -> Any:
        """
        Replace variables by scalars or linear forms, or parameters of the field by scalars.

        INPUT:

        - ``in_dict``, ``values`` -- the new value for each name or generator: a number, a
          polynomial, a symbolic expression or a string. All are replaced at once. The field grows
          to hold algebraic numbers. A value at which an entry has a pole is an error.

        OUTPUT: a symbolic matrix. A replaced variable keeps its place among the variables, so that
        weights and coordinates keep theirs. Constant terms go to the variable that stands for 1,
        which is put first if there is none yet.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([[0, "x", "y"], ["-x", 0, "z"], ["-y", "-z", 0]])
            sage: A.subs(x=0).nc_rank()
            2
            sage: linear_symbolic_matrix([["x - 1", "y"]]).subs({"x": 1, "y": "2x + w"})
            [      0 2*x + w]
            sage: A = linear_symbolic_matrix([["s*x", "2*x"], ["x", "s*x"]], Frac(QQ["s"]))
            sage: A.nc_rank(), A.subs(s=sqrt(2)).nc_rank()
            (2, 1)
        """
        return substituted(self, in_dict, values)

    substitute = subs

    def additive_order(self) -> Any:
        """
        Return the least positive `n` with `nA = 0`. It is also called ``order``.

        OUTPUT: an integer, or ``+Infinity``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x"]], GF(9)).additive_order()
            3
        """
        return (ZZ(self.base_ring().characteristic()) or infinity) if self else ZZ(1)

    order = additive_order
    n = numerical_approx = not_applicable(
        "numerical_approx", "a symbolic matrix is exact; evaluate it first, as in A(1, 2).n()"
    )

    def transpose(self) -> Any:
        """
        Return the transpose.

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"]]).transpose()
            [x]
            [y]
        """
        return self._with(self._data.transposed())

    def block_sum(self, other: Any) -> Any:
        """
        Return the block-diagonal matrix of the two. Variables of one name are the same.

        INPUT:

        - ``other`` -- a symbolic matrix

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x"]]).block_sum(linear_symbolic_matrix([["x + y"]]))
            [    x     0]
            [    0 x + y]
        """
        if not isinstance(other, SymbolicMatrix):
            raise TypeError(
                f"the other block must be a symbolic matrix, not {other!r}; "
                "use linear_symbolic_matrix()"
            )
        first, second = (
            A.parent()._joined(self.parent(), other.parent())(A) for A in (self, other)
        )
        first, second = aligned(first, second)
        return first._with(coefficient_ops.block_sum(first._data, second._data))

    def change_ring(self, ring: Any) -> Any:
        """
        Return the matrix over another field. Over `K(t)`, give the new `K` or the new `K(t)`.

        INPUT:

        - ``ring`` -- an exact field, or a homomorphism from the base field or from its constants.
          Into a field, the entries must go by a coercion, a reduction modulo a prime, or as
          elements of a subfield. Parameters go by their names.

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["-x", "y"]])
            sage: A.nc_rank(), A.change_ring(GF(2)).nc_rank()
            (2, 1)
            sage: K, L = GF(4, "a"), GF(16, "b")
            sage: linear_symbolic_matrix([["a*x"]], K).change_ring(K.hom([L.gen()^5]))
            [(b^2 + b)*x]
        """
        if not isinstance(ring, Map):
            return self.parent().change_ring(ring)(self)
        old = self.base_ring()
        is_homomorphism = ring.category_for().is_subcategory(Rings())
        if not is_homomorphism or ring.domain() not in (old, constants_of(old)):
            raise TypeError(f"the map must be a homomorphism from {constants_of(old)}, not {ring}")
        field = ring.codomain() if ring.domain() == old else with_constants(old, ring.codomain())
        space = self.parent().change_ring(field)
        convert = converter(space.base_ring(), old, embedding=ring)
        data = self._data.mapped(space.base_ring(), convert)
        return space._element(data, self._labels, self._unit)

    def blow_up(self, d: Any) -> Any:
        r"""
        Return `\sum_k A_k \otimes X_k`, for `d \times d` matrices `X_k` of new variables.

        INPUT:

        - ``d`` -- a positive integer

        OUTPUT: a symbolic matrix, whose variable ``x_a_b`` is an entry of the matrix for ``x``.
        The variable that stands for 1 is blown up like the others. Its entries have the labels
        ``1_a_b``, and give a warning if they meet other variables of their names.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "2*x"]]).blow_up(2)
            [  x_0_0   x_0_1 2*x_0_0 2*x_0_1]
            [  x_1_0   x_1_1 2*x_1_0 2*x_1_1]
        """
        d = scalars.natural(d, "the blow-up size d", 1)
        data = coefficient_ops.blow_up(self._data, d)
        return blown_up(self, d).matrix(self.parent(), data)

    def weighted(self, weights: Any, name: str | None = None) -> Any:
        r"""
        Return `A[c] = \sum_k A_k t^{c_k} x_k`, a matrix over `K(t)`.

        The powers are written out, up to ``limits.written_degree``. For larger or rational
        weights, pass them to the degree methods. A matrix over `K(t)` keeps its own `t`. For
        another, ``name`` is by default ``t``, or the first free one of ``t0``, ``t1``, ...

        INPUT:

        - ``weights`` -- integers or ``-Infinity``: a sequence, or a dict by variable, name or label
        - ``name`` -- the name of `t`

        OUTPUT: a symbolic matrix over `K(t)`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: B = linear_symbolic_matrix([["x", "y"]]).weighted([1, -1]); B
            [  t*x 1/t*y]
            sage: B.max_deg_minors()
            [0, 1]
        """
        c = self._by_variable(weights)
        data, c = without_absent(self._data, c)
        if any(x.parent() is not ZZ for x in c):
            raise ValueError(
                "powers of t need integer weights; pass rational ones to the degree methods"
            )
        space = self.parent()._rational_space(name)
        data = rational_matrices.weighted(data, space.base_ring(), map(int, c))
        return space._element(data, self._labels, self._unit)

    def _add_(self, other: SymbolicMatrix) -> Any:
        first, second = aligned(self, other)
        return first._with(coefficient_ops.add(first._data, second._data))

    def _lmul_(self, c: Scalar) -> Any:
        return self._with(self._data.with_items(item.scaled(c) for item in self._data))

    def _neg_(self) -> Any:
        return self._lmul_(-self.base_ring().one())

    def __truediv__(self, c: Scalar) -> Any:
        c = scalars.scalar(c, "the divisor")
        return self * ~element_of(self.parent()._extended(c.parent()).base_ring(), c)

    def __bool__(self) -> bool:
        return any(item.entries() for item in self._data)

    def _richcmp_(self, other: SymbolicMatrix, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return are_equal(self, other) == (op == op_EQ)

    def __hash__(self) -> int:
        # Equal matrices may have different fields and variables, but have the same nonzero cells.
        cells = (
            (hashed_name(self, name), cell)
            for name, item in zip(self.variable_names(), self._data)
            for cell in item.entries()
        )
        return hash(frozenset(cells) or 0)

    def __copy__(self) -> SymbolicMatrix:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        labels = None if self._labels is None else stored_values.write(tuple(self._labels))
        data = self.parent(), stored_values.write(self._data), labels, self._unit
        return storage.restore, ("SymbolicMatrix", 2, data)

    def _is_short(self) -> bool:
        return max(self.dimensions()) <= _LARGEST_PRINTED and len(self._data) <= _LARGEST_PRINTED**2

    def _repr_(self) -> str:
        if self._is_short():
            return self.str()
        return (
            f"{self.nrows()} x {self.ncols()} symbolic matrix in {len(self._data)} variables "
            f"over {self.base_ring()} (use the '.str()' method to see the entries)"
        )

    def _latex_(self) -> Any:
        if self._is_short():
            return latex(self.matrix())
        words = text(f" symbolic matrix in {len(self._data)} variables over ")
        return rf"{self.nrows()} \times {self.ncols()} {words}{latex(self.base_ring())}"

    def str(self) -> Any:
        """
        Return all the entries as text, however large the matrix is.

        OUTPUT: a string
        """
        return self.matrix().str()


def _restore(data: Any) -> SymbolicMatrix:
    space, coefficients, labels, unit = data
    labels = labels and Labels(*stored_values.read(labels))
    return space._element(stored_values.read(coefficients), labels, unit)


def _migrate(data: Any) -> SymbolicMatrix:
    """Format 1 did not say whether a first variable x0 was made for constant terms."""
    return _restore((*data, UNKNOWN_UNIT if data[0].variable_names()[:1] == ("x0",) else None))


storage.register("SymbolicMatrix", 1, _migrate)
storage.register("SymbolicMatrix", 2, _restore)
