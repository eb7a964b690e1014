"""The methods of Sage's own matrices, with their names and arguments."""

from __future__ import annotations

import builtins
from typing import Any

from sage.structure.element import Matrix, Vector

from sage_degdet.linalg import coefficient_ops
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.generators import generators
from sage_degdet.matrices.blocks import from_blocks
from sage_degdet.matrices.code import sage_input_of
from sage_degdet.matrices.determinants import (
    determinant_of,
    is_proved_singular,
    minors,
)
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading import scalars
from sage_degdet.reading.matrix_input import is_matrix
from sage_degdet.reading.tables import converted
from sage_degdet.support.computation import computation
from sage_degdet.support.flags import checks_flags
from sage_degdet.support.limits import LimitError
from sage_degdet.support.types import SagePolynomial


def _places(indices: Any, length: int, what: str) -> list[int]:
    places = [scalars.natural(i, f"a {what} index") for i in scalars.sequence(indices, f"{what}s")]
    if places and max(places) >= length:
        raise IndexError(f"{what} index {max(places)} is out of range for {length} {what}s")
    return places


def _others(indices: Any, length: int, what: str, check: bool) -> list[int]:
    dropped = set(_places(indices, length, what) if check else indices)
    return [i for i in range(length) if i not in dropped]


def _block(given: Any, what: str) -> Any:
    if isinstance(given, Vector):
        return getattr(given, what)()
    if not (isinstance(given, SymbolicMatrix) or is_matrix(given)):
        raise TypeError(f"the new {what}s must be a matrix or a vector, not {given!r}")
    return given


class MatrixIdioms(SymbolicMatrix):
    """What a symbolic matrix has in common with a Sage matrix."""

    @property
    def T(self) -> Any:
        """The transpose."""
        return self.transpose()

    @computation
    def determinant(self, algorithm: str | None = None, verbose: bool = False) -> SagePolynomial:
        """
        Return the ordinary determinant, for commuting variables. It is also called ``det``.

        It may be zero though the matrix is invertible over the free skew field. For the Dieudonné
        determinant, see :meth:`deg_Det` and :func:`~sage_degdet.dieudonne_determinant`.

        INPUT:

        - ``algorithm`` -- the name of one of the :ref:`routes <routes>`; by default the cheaper.
          The names that Sage's matrices take all stand for the default.
        - ``verbose`` -- whether to show the route

        OUTPUT: a polynomial, written out in full, unless that is past ``limits.expansion_terms``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.det()
            -y*z
        """
        self._check_square("determinant")
        try:
            return determinant_of(self, algorithm)
        except LimitError:
            if not is_proved_singular(self._data):
                raise
        return self.parent().polynomial_ring().zero()

    det = determinant

    def trace(self) -> SagePolynomial:
        """
        Return the sum of the diagonal of a square matrix.

        OUTPUT: a linear polynomial

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.trace()
            x
        """
        self._check_square("trace")
        diagonals = (
            {c: x for c, x in item.entries().items() if c[0] == c[1]} for item in self._data
        )
        sums = (Factored.from_entries({(0, 0): sum(part.values())}) for part in diagonals)
        return self._with(Coefficients(self.base_ring(), 1, 1, sums))[0, 0]

    def _check_square(self, what: str) -> None:
        if not self.is_square():
            raise ValueError(
                f"a {self.nrows()} x {self.ncols()} matrix is not square, and has no {what}"
            )

    @computation
    def minors(self, k: Any) -> builtins.list[Any]:
        """
        Return all ordinary minors of one size, for commuting variables.

        INPUT:

        - ``k`` -- the size

        OUTPUT: a list of polynomials, in Sage's order

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.minors(1)
            [x, y, z, 0]
        """
        return minors(self.matrix(), scalars.natural(k, "the size k"))

    @checks_flags
    def stack(self, bottom: Any, subdivide: bool = False) -> Any:
        """
        Return the matrix with further rows below.

        INPUT:

        - ``bottom`` -- a symbolic matrix, or a matrix or vector of constants or linear forms.
          Variables of one name are the same, and constants go to the variable that stands for 1.
        - ``subdivide`` -- accepted as in Sage; a symbolic matrix keeps no subdivisions

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.stack(vector([1, 2]))
            [   x    y]
            [   z    0]
            [  x0 2*x0]
        """
        return from_blocks([[self], [_block(bottom, "row")]])

    @checks_flags
    def augment(self, right: Any, subdivide: bool = False) -> Any:
        """
        Return the matrix with further columns on the right.

        INPUT:

        - ``right`` -- a symbolic matrix, a matrix or a vector, as for :meth:`stack`
        - ``subdivide`` -- accepted as in Sage; a symbolic matrix keeps no subdivisions

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.augment(A.T)
            [x y x z]
            [z 0 y 0]
        """
        return from_blocks([[self, _block(right, "column")]])

    def matrix_from_rows(self, rows: Any) -> Any:
        """
        Return some of the rows.

        INPUT:

        - ``rows`` -- their indices, which may repeat

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.matrix_from_rows([1])
            [z 0]
        """
        return self.matrix_from_rows_and_columns(rows, range(self.ncols()))

    def matrix_from_columns(self, columns: Any) -> Any:
        """
        Return some of the columns.

        INPUT:

        - ``columns`` -- their indices, which may repeat

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.matrix_from_columns([1, 0])
            [y x]
            [0 z]
        """
        return self.matrix_from_rows_and_columns(range(self.nrows()), columns)

    def matrix_from_rows_and_columns(self, rows: Any, columns: Any) -> Any:
        """
        Return the submatrix on some rows and columns.

        INPUT:

        - ``rows``, ``columns`` -- their indices, which may repeat

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.matrix_from_rows_and_columns([1], [0, 0])
            [z z]
        """
        return self[_places(rows, self.nrows(), "row"), _places(columns, self.ncols(), "column")]

    @checks_flags
    def delete_rows(self, drows: Any, check: bool = True) -> Any:
        """
        Return the matrix without some rows.

        INPUT:

        - ``drows`` -- their indices
        - ``check`` -- whether an index that is out of range is an error

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.delete_rows([0])
            [z 0]
        """
        return self.matrix_from_rows(_others(drows, self.nrows(), "row", check))

    @checks_flags
    def delete_columns(self, dcols: Any, check: bool = True) -> Any:
        """
        Return the matrix without some columns.

        INPUT:

        - ``dcols`` -- their indices
        - ``check`` -- whether an index that is out of range is an error

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.delete_columns([0])
            [y]
            [0]
        """
        return self.matrix_from_columns(_others(dcols, self.ncols(), "column", check))

    def submatrix(self, row: Any = 0, col: Any = 0, nrows: Any = -1, ncols: Any = -1) -> Any:
        """
        Return a block of adjacent rows and columns.

        INPUT:

        - ``row``, ``col`` -- the place of its first entry
        - ``nrows``, ``ncols`` -- its shape; by default all that remains

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.submatrix(1, 0)
            [z 0]
        """
        row, col = scalars.natural(row, "row"), scalars.natural(col, "col")
        nrows = scalars.natural(self.nrows() - row if nrows == -1 else nrows, "nrows")
        ncols = scalars.natural(self.ncols() - col if ncols == -1 else ncols, "ncols")
        return self.matrix_from_rows_and_columns(range(row, row + nrows), range(col, col + ncols))

    @checks_flags
    def row(self, i: Any, from_list: bool = False) -> Any:
        """
        Return one row.

        INPUT:

        - ``i`` -- its index
        - ``from_list`` -- accepted as in Sage, without effect

        OUTPUT: a vector over the commutative polynomial ring in the variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.row(-1)
            (z, 0)
        """
        return self[[i], :].matrix().row(0)

    @checks_flags
    def column(self, i: Any, from_list: bool = False) -> Any:
        """
        Return one column.

        INPUT:

        - ``i`` -- its index
        - ``from_list`` -- accepted as in Sage, without effect

        OUTPUT: a vector over the commutative polynomial ring in the variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.column(0)
            (x, z)
        """
        return self[:, [i]].matrix().column(0)

    @checks_flags
    def rows(self, copy: bool = True) -> builtins.list[Any]:
        """
        Return the rows.

        INPUT:

        - ``copy`` -- accepted as in Sage; the result is always a copy

        OUTPUT: a list of vectors over the commutative polynomial ring in the variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.rows()
            [(x, y), (z, 0)]
        """
        return self.matrix().rows()

    @checks_flags
    def columns(self, copy: bool = True) -> builtins.list[Any]:
        """
        Return the columns.

        INPUT:

        - ``copy`` -- accepted as in Sage; the result is always a copy

        OUTPUT: a list of vectors over the commutative polynomial ring in the variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.columns()
            [(x, z), (y, 0)]
        """
        return self.matrix().columns()

    def list(self) -> builtins.list[Any]:
        """
        Return the entries, row by row.

        OUTPUT: a list of linear polynomials

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.list()
            [x, y, z, 0]
        """
        return self.matrix().list()

    @checks_flags
    def nonzero_positions(
        self, copy: bool = True, column_order: bool = False
    ) -> builtins.list[tuple[int, int]]:
        """
        Return the places of the nonzero entries.

        INPUT:

        - ``copy`` -- accepted as in Sage; the result is always a copy
        - ``column_order`` -- whether to sort them column by column, and not row by row

        OUTPUT: a sorted list of pairs

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.nonzero_positions()
            [(0, 0), (0, 1), (1, 0)]
        """
        cells = {(int(i), int(j)) for item in self._data for i, j in item.entries()}
        return sorted(cells, key=lambda cell: cell[::-1] if column_order else cell)

    def is_symmetric(self) -> bool:
        """
        Tell whether the matrix equals its transpose.

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.is_symmetric(), (A + A.T).is_symmetric()
            (False, True)
        """
        return self.is_square() and self == self.T

    def is_skew_symmetric(self) -> bool:
        """
        Tell whether the transpose is the negative. See also :meth:`is_alternating`.

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.is_skew_symmetric(), (A - A.T).is_skew_symmetric()
            (False, True)
        """
        return self.is_square() and self == -self.T

    def is_alternating(self) -> bool:
        """
        Tell whether the matrix is skew-symmetric, with zeros on the diagonal.

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x"]], GF(2))
            sage: A.is_skew_symmetric(), A.is_alternating()
            (True, False)
        """
        return bool(self._data.is_alternating)

    @checks_flags
    def tensor_product(self, A: Any, subdivide: bool = True) -> Any:
        """
        Return the Kronecker product with a constant matrix on the right.

        INPUT:

        - ``A`` -- a Sage matrix of scalars
        - ``subdivide`` -- accepted as in Sage; a symbolic matrix keeps no subdivisions

        OUTPUT: a symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"]])
            sage: A.tensor_product(matrix([[1, 2], [0, 1]]))
            [  x 2*x   y 2*y]
            [  0   x   0   y]
        """
        if not isinstance(A, Matrix) or set(generators(A.base_ring())) & set(self.variable_names()):
            raise TypeError(
                "the other factor must be a Sage matrix of scalars, to keep the product linear"
            )
        B = self.parent()._extended(A.base_ring())(self)
        return B._with(coefficient_ops.tensor_product(B._data, converted(A, B.base_ring())))

    def _sage_input_(self, sib: Any, coerced: Any) -> Any:
        return sage_input_of(self, sib)
