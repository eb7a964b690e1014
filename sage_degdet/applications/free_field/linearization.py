"""Higman's linearization of a matrix over a free algebra."""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from sage_degdet.applications.free_field.systems import check_size
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries, Factored
from sage_degdet.linalg.fields import exact_field
from sage_degdet.linalg.generators import generators
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS, free_name, natural_order, words
from sage_degdet.support.types import Field, Scalar


class AffineMatrix:
    """A matrix of constants and multiples of variables, written one entry at a time."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.parts: dict[str | None, Entries] = {None: {}}

    def add(self, i: int, j: int, c: Scalar, name: str | None = None) -> None:
        part = self.parts.setdefault(name, {})
        part[i, j] = part.get((i, j), 0) + self.field(c)

    def linear(self, nrows: int, ncols: int) -> Any:
        """Return the matrix with one more variable for its constants; this keeps the nc-rank."""
        names = sorted((name for name in self.parts if name), key=natural_order)
        items = (Factored.from_entries(self.parts[name]) for name in (None, *names))
        unit = free_name({*names, *generators(self.field)})
        return assembled(self.field, nrows, ncols, items, names=[unit, *names], unit=unit)


def as_matrix(M: Any) -> Any:
    return matrix([scalars.sequence(row, "a row") for row in M]) if scalars.is_sequence(M) else M


def higman_linearization(M: Any) -> Any:
    """
    Return a linear symbolic matrix for a matrix over a free algebra.

    INPUT:

    - ``M`` -- a matrix or a list of rows over a ``FreeAlgebra``

    OUTPUT: a symbolic matrix. It has some more rows, as many more columns, and an nc-rank larger by
    that same number.

    ALGORITHM: Each proper prefix of a word in a row gets a row and a column. They form a
    unitriangular block, whose Schur complement is ``M``.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: F.<x, y> = FreeAlgebra(QQ)
        sage: higman_linearization(matrix([[x*y + 1]]))
        [x0 -x]
        [ y x0]
    """
    M = as_matrix(M)
    if not isinstance(M, Matrix) or not isinstance(M.base_ring(), FREE_ALGEBRAS):
        given = f"one over {M.base_ring()}" if isinstance(M, Matrix) else repr(M)
        raise TypeError(
            "expected a matrix over a FreeAlgebra, where the order of factors is known, "
            f"not {given}; "
            "for linear entries use linear_symbolic_matrix()"
        )
    L, (nrows, ncols) = AffineMatrix(exact_field(M.base_ring().base_ring())), M.dimensions()
    entries = matrix_ops.entries(M)
    prefixes: dict[tuple[int, str], int] = {}  # by the row of a shorter prefix, and the next letter
    for (i, j), f in sorted(entries.items()):
        for word, c in words(f).items():
            row = i
            for letter in word[:-1]:
                if (row, letter) not in prefixes:
                    new = prefixes[row, letter] = len(prefixes)
                    check_size(new)
                    L.add(row, ncols + new, -1, letter)
                    L.add(nrows + new, ncols + new, 1)
                row = nrows + prefixes[row, letter]
            L.add(row, j, c, word[-1] if word else None)
    return L.linear(nrows + len(prefixes), ncols + len(prefixes))
