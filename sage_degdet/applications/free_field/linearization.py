"""Higman's linearization of a matrix over a free algebra."""

from __future__ import annotations

from typing import Any

from sage.algebras.free_algebra import FreeAlgebra
from sage.matrix.constructor import matrix

from sage_degdet.applications.free_field.reading import as_matrix, is_over, read_matrix
from sage_degdet.applications.free_field.systems import check_size
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries, Factored
from sage_degdet.linalg.fields import exact_field
from sage_degdet.linalg.generators import generators
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS, free_name, natural_order, words
from sage_degdet.support.limits import LimitError
from sage_degdet.support.types import Field, SageMatrix, Scalar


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


def _over_free_algebra(M: Any, base_ring: Any, names: Any) -> SageMatrix:
    if is_over(M := as_matrix(M), FREE_ALGEBRAS) and base_ring is None and names is None:
        return M
    F, rows, ncols = read_matrix(M, base_ring, names)
    variables = F.variable_names() or [free_name(generators(F.base_ring()))]
    ring = FreeAlgebra(F.base_ring(), len(variables), variables)
    try:
        entries = [F._element(node)._in_free_algebra(ring) for row in rows for node in row]
    except LimitError:
        raise
    except ValueError as error:
        raise TypeError(
            f"expected polynomials, as in a FreeAlgebra, but {error}; nc_rank(M, "
            "certificate=True) linearizes rational entries"
        ) from None
    return matrix(ring, len(rows), ncols, entries)


def higman_linearization(M: Any, base_ring: Any = None, names: Any = None) -> Any:
    """
    Return a linear symbolic matrix for a matrix over a free algebra.

    INPUT:

    - ``M`` -- a matrix over a ``FreeAlgebra``, or one of polynomials in another form that
      :func:`nc_rank` takes, such as rows of strings
    - ``base_ring``, ``names`` -- as for :func:`is_nc_identity`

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
    M = _over_free_algebra(M, base_ring, names)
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
