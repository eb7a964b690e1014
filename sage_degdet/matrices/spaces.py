"""The parents of symbolic matrices: their shape, their coercions and their actions."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.division_rings import DivisionRings
from sage.categories.vector_spaces import VectorSpaces
from sage.matrix.constructor import matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.misc.latex import latex
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from sage_degdet import storage
from sage_degdet.linalg.coefficients import Coefficients, Factored, check_variables, stored
from sage_degdet.linalg.fields import (
    exact_field,
    indeterminates,
    is_finite,
    polynomial_ring,
    rational_functions,
)
from sage_degdet.linalg.generators import generators, holds
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.matrices import conversion
from sage_degdet.matrices.actions import MatrixAction, ScalarAction, SkewFieldAction
from sage_degdet.matrices.inherited import not_applicable
from sage_degdet.matrices.linear import LinearSymbolicMatrix
from sage_degdet.matrices.rational import RationalSymbolicMatrix
from sage_degdet.matrices.variables import checked_unit
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.linear_forms import free_name
from sage_degdet.reading.matrix_input import (
    field_for,
    read_names,
    variable_names,
)
from sage_degdet.reading.rings import common_ring, larger_field
from sage_degdet.storage.fields import describe, rebuild
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field


class SymbolicMatrixSpace(UniqueRepresentation, Parent):
    """What the two kinds of parent share."""

    _is_rational: bool

    @staticmethod
    def __classcall__(cls: Any, base_ring: Any, nrows: Any, ncols: Any, names: Any) -> Any:
        field = cls._field(base_ring)
        names = variable_names(names, field)
        shape = scalars.natural(nrows, "nrows"), scalars.natural(ncols, "ncols")
        return UniqueRepresentation.__classcall__(cls, field, *shape, names)

    def __init__(self, base_ring: Any, nrows: int, ncols: int, names: tuple[str, ...]) -> None:
        self._shape, self._variables = (nrows, ncols), names
        Parent.__init__(self, base=base_ring, category=VectorSpaces(base_ring.category()))

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._is_rational, describe(self.base_ring()), *self._shape, self._variables
        return storage.restore, ("SymbolicMatrixSpace", 1, data)

    def _repr_(self) -> str:
        names = self._variables
        shown = ", ".join(names if len(names) <= 8 else (*names[:3], "...", names[-1]))
        kind = "rational" if self._is_rational else "linear"
        return (
            f"Space of {self.nrows()} x {self.ncols()} {kind} symbolic "
            f"matrices in ({shown}) over {self.base_ring()}"
        )

    def _latex_(self) -> str:
        return rf"{latex(self.polynomial_ring())}_1^{{{self.nrows()} \times {self.ncols()}}}"

    def nrows(self) -> int:
        """
        Return the number of rows.

        OUTPUT: an integer
        """
        return self._shape[0]

    def ncols(self) -> int:
        """
        Return the number of columns.

        OUTPUT: an integer
        """
        return self._shape[1]

    def variable_names(self) -> tuple[str, ...]:
        """
        Return the names of the variables.

        OUTPUT: a tuple of strings
        """
        return self._variables

    def dimension(self) -> Any:
        """
        Return the dimension as a vector space over the base field.

        OUTPUT: an integer
        """
        return ZZ(self.nrows() * self.ncols() * len(self._variables))

    def polynomial_ring(self) -> Any:
        """
        Return the commutative polynomial ring in which entries are shown.

        OUTPUT: a polynomial ring over the base field. Over `K(s)`, Sage's own division and
        elimination in it can be wrong or crash; the methods of a symbolic matrix use neither.
        """
        return self._ring

    @cached_property
    def _ring(self) -> Any:
        count = len(self._variables)  # each generator has an exponent for each variable
        what = f"the size of a polynomial ring in {count} variables"
        check_limit("working_entries", count * count // 4, what, "read the matrix's coefficients()")
        return polynomial_ring(self.base_ring(), self._variables)

    def change_ring(self, ring: Any) -> Any:
        """
        Return the space over another field. Over `K(t)`, give the new `K` or the new `K(t)`.

        INPUT:

        - ``ring`` -- an exact field

        OUTPUT: a space of the same kind
        """
        if self._is_rational and rational_functions(ring) is None:
            ring = PolynomialRing(exact_field(ring), self.base_ring().variable_name())
        return self._over(ring, self._is_rational)

    def base_extend(self, ring: Any) -> Any:
        """
        Return the space over a field that holds this one.

        INPUT:

        - ``ring`` -- a field into which the base field, or its field of constants, coerces

        OUTPUT: a space of the same kind

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x"]]).base_extend(AA).base_ring()
            Algebraic Real Field
        """
        space = self.change_ring(ring)
        if not space.has_coerce_map_from(self):
            raise TypeError(f"{ring} does not extend {self.base_ring()}; use change_ring()")
        return space

    def cardinality(self) -> Any:
        """
        Return the number of matrices.

        OUTPUT: an integer, or ``+Infinity``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: LinearSymbolicMatrixSpace(GF(2), 1, 2, 2).cardinality()
            16
        """
        if not is_finite(self.base_ring()):
            return infinity if self.dimension() else ZZ(1)
        what, order = "the length of the number of matrices", self.base_ring().cardinality()
        check_limit(
            "expansion_terms", self.dimension() * order.nbits() // 64, what, "use dimension()"
        )
        return order ** self.dimension()

    def _with(self, field: Field, nrows: int, ncols: int, names: Sequence[str]) -> Any:
        if (field, (nrows, ncols), names) == (self.base_ring(), self._shape, self._variables):
            return self
        return space_class(self._is_rational)(field, nrows, ncols, names)

    def _over(self, field: Field, is_rational: bool) -> Any:
        return space_class(is_rational)(field, *self._shape, self._variables)

    def _linear_space(self, field: Field) -> Any:
        return self._over(field, False)

    def _rational_space(self, name: str | None) -> Any:
        if self._is_rational:
            return self
        taken = {*self._variables, *generators(self.base_ring())}
        if name is None:
            name = free_name(taken, "t") if "t" in taken else "t"
        if (name := read_names([name])[0]) in taken:
            raise ValueError(f"the name {name!r} is taken by a variable or a scalar; pass another")
        return self._over(PolynomialRing(self.base_ring(), name), True)

    def _extended(self, ring: Any) -> Any:
        """Return the space over a field that also holds ``ring``. A new t counts as the degree."""
        if holds(self.base_ring(), ring):
            return self
        larger = larger_field(self.base_ring(), ring)
        if not indeterminates(ring):
            return self._over(larger, self._is_rational)
        field, has_t = field_for(larger)
        self._check_degree_variable(field)
        is_new = has_t and holds(field.base_ring(), self.base_ring())
        return self._over(field, is_new or self._is_rational)

    def _check_degree_variable(self, field: Field) -> None:
        """Refuse a larger field in which the t of this space would be a mere scalar."""
        own = indeterminates(self.base_ring())[:1]
        if self._is_rational and indeterminates(field)[:1] != own:
            raise TypeError(
                f"the degrees are those in {own[0]}, but over {field} they would not be; bring "
                "the matrix there first, with linear_symbolic_matrix(B, degree_variable=...)"
            )

    def _joined(self, first: Any, second: Any) -> Any:
        """Return the space of this shape with the fields and the variables of two others."""
        field = common_ring([first.base_ring(), second.base_ring()])
        first._check_degree_variable(field)
        second._check_degree_variable(field)
        names = list(dict.fromkeys(first.variable_names() + second.variable_names()))
        return space_class(first._is_rational or second._is_rational)(field, *self._shape, names)

    def _pushout_(self, other: Any) -> Any:
        if isinstance(other, SymbolicMatrixSpace) and other._shape == self._shape:
            return self._joined(self, other)
        return None

    def _coerce_map_from_(self, other: Any) -> bool:
        if not isinstance(other, SymbolicMatrixSpace) or other._shape != self._shape:
            return False
        if other._is_rational and not self._is_rational:
            return False  # the two would disagree on what the degree is
        field = self.base_ring()
        if other._is_rational and field.variable_name() != other.base_ring().variable_name():
            return False
        target = field.base_ring() if self._is_rational and not other._is_rational else field
        return set(other._variables) <= set(self._variables) and holds(target, other.base_ring())

    def _get_action_(self, other: Any, op: Any, self_on_left: bool) -> Any:
        if op is not operator.mul or not isinstance(other, Parent):
            return None
        try:
            if isinstance(other, MatrixSpace):
                fits = (
                    other.nrows() == self.ncols() if self_on_left else other.ncols() == self.nrows()
                )
                ring = other.base_ring()
                if fits and ring in DivisionRings() and ring not in CommutativeRings():
                    return SkewFieldAction(other, self, not self_on_left)
                return (
                    MatrixAction(other, self, self._extended(other.base_ring()), not self_on_left)
                    if fits
                    else None
                )
            if other in CommutativeRings():
                return ScalarAction(other, self, self._extended(other), not self_on_left)
        except (TypeError, ValueError):
            pass  # no exact field holds both
        return None

    def _element(
        self, data: Coefficients, labels: Labels | None = None, unit: str | None = None
    ) -> Any:
        return self.element_class(self, data, labels, checked_unit(unit, self._variables))

    def _element_constructor_(
        self, data: Any = 0, unit: Any = None, labels: Any = None, edges: Any = None
    ) -> Any:
        return conversion.element(self, data, unit, labels, edges)

    def zero(self) -> Any:
        """
        Return the zero matrix.

        OUTPUT: a symbolic matrix
        """
        return self._element(
            Coefficients(self.base_ring(), *self._shape, [Factored()] * len(self._variables))
        )

    def _check_size(self, entries: int) -> None:
        check_variables(len(self._variables), "take fewer variables")
        count = len(self._variables) * entries
        instead = "use symbolic_matrices.Random() with a small rank"
        check_limit("matrix_entries", count, "the size of the matrix", instead)

    def _from_entries(self, entry: Any) -> Any:
        self._check_size(self.nrows() * self.ncols())
        field, (nrows, ncols) = self.base_ring(), self._shape
        items = (
            stored(
                matrix(
                    field,
                    nrows,
                    ncols,
                    [entry(i, j, k) for i in range(nrows) for j in range(ncols)],
                )
            )
            for k in range(len(self._variables))
        )
        return self._element(Coefficients(field, nrows, ncols, items))

    def _an_element_(self) -> Any:
        self._check_size(10 * self.nrows())  # each is a term of its own
        one = self.base_ring().gen() if self._is_rational else self.base_ring().one()
        (nrows, ncols), m = self._shape, len(self._variables)
        items = (
            Factored.from_entries({(i, (i + k) % ncols): one for i in range(nrows if ncols else 0)})
            for k in range(m)
        )
        return self._element(Coefficients(self.base_ring(), nrows, ncols, items))

    def some_elements(self) -> list[Any]:
        """
        Return a few matrices, for ``TestSuite``.

        OUTPUT: a list of symbolic matrices
        """
        return [
            self.an_element(),
            self.zero(),
            self._from_entries(lambda i, j, k: i - j + k * i * j),
        ]

    def random_element(self, *args: Any, **options: Any) -> Any:
        """
        Return a matrix whose entries come from the base field's ``random_element``.

        INPUT:

        - ``args``, ``options`` -- passed to the base field's ``random_element``

        OUTPUT: a symbolic matrix
        """
        field = self.base_ring()
        draw = partial(field.random_element, *args, **options)
        same_everywhere = sampler(field, 0) if is_finite(field) and not (args or options) else draw
        return self._from_entries(lambda i, j, k: same_everywhere())


_REASONS = {
    "gens_dict gens_dict_recursive inject_variables latex_name objgen objgens variable_name": (
        "the variables are not elements of the space; use its polynomial_ring()"
    ),
    "__iter__ __getitem__ addition_table": "a space lists no elements; use all_instances()",
    "hom quotient tensor_square": "a space has no chosen basis; use the matrices' coefficients()",
}
for _names, _reason in _REASONS.items():
    for _name in _names.split():
        setattr(SymbolicMatrixSpace, _name, not_applicable(_name, _reason))


class LinearSymbolicMatrixSpace(SymbolicMatrixSpace):
    r"""
    The matrices `\sum_k A_k x_k` of one shape over an exact field.

    Calling the space takes all the input that :func:`linear_symbolic_matrix` takes. The keyword
    ``unit`` names the variable that stands for 1, and takes the constant terms. ``labels`` lists
    what each variable stands for, or ``edges`` a triple ``(u, v, label)`` for each.

    INPUT:

    - ``base_ring`` -- an exact field
    - ``nrows``, ``ncols`` -- the shape
    - ``names`` -- a list, a string with commas, or the number of variables

    OUTPUT: a Sage parent

    EXAMPLES::

        sage: from sage_degdet import *
        sage: S = LinearSymbolicMatrixSpace(GF(5), 2, 2, "x, y"); S
        Space of 2 x 2 linear symbolic matrices in (x, y) over Finite Field of size 5
        sage: S([["x", "7y"], [0, "x/2"]])
        [   x  2*y]
        [   0 -2*x]
        sage: S([["y + 1", 0], [0, 2]], unit="x").subs(y=-1)
        [  0   0]
        [  0 2*x]
    """

    Element = LinearSymbolicMatrix
    _is_rational = False
    _field = staticmethod(exact_field)


class RationalSymbolicMatrixSpace(SymbolicMatrixSpace):
    r"""
    The matrices `\sum_k B_k(t) x_k` of one shape over `K(t)`, with degrees measured in `t`.

    INPUT:

    - ``base_ring`` -- `K[t]`, `K[t, 1/t]` or `K(t)`
    - ``nrows``, ``ncols`` -- the shape
    - ``names`` -- a list, a string with commas, or the number of variables

    OUTPUT: a Sage parent

    EXAMPLES::

        sage: from sage_degdet import *
        sage: S = RationalSymbolicMatrixSpace(QQ["t"], 2, 2, "x, y")
        sage: S([["t^2*x", "t*x"], ["t*x", "x + y/t"]]).deg_Det()
        1
    """

    Element = RationalSymbolicMatrix
    _is_rational = True

    @staticmethod
    def _field(ring: Any) -> Any:
        field = rational_functions(ring)
        if field is None:
            raise TypeError(
                f"the base ring must be K(t), K[t] or K[t, 1/t] for an exact field K, not {ring}; "
                "for constant coefficients use LinearSymbolicMatrixSpace"
            )
        exact_field(field.base_ring())
        return field


def space_class(is_rational: bool) -> Any:
    return RationalSymbolicMatrixSpace if is_rational else LinearSymbolicMatrixSpace


def _restore(data: Any) -> Any:
    is_rational, field, nrows, ncols, names = data
    return space_class(is_rational)(rebuild(field), nrows, ncols, names)


storage.register("SymbolicMatrixSpace", 1, _restore)
