"""The free skew field: ranks of polynomial matrices, and identities of rational expressions."""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries, Factored
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.constructor import assembled
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS, free_name, natural_order, words
from sage_degdet.reading.parser import Node, parse
from sage_degdet.reading.rings import generators
from sage_degdet.support.limits import check_limit


class AffineMatrix:
    """A matrix of constants and multiples of variables, written one entry at a time."""

    def __init__(self, field: Any) -> None:
        self.field = field
        self.parts: dict[str | None, Entries] = {None: {}}

    def add(self, i: int, j: int, c: Any, name: str | None = None) -> None:
        part = self.parts.setdefault(name, {})
        part[i, j] = part.get((i, j), 0) + self.field(c)

    def linear(self, rows: range, columns: range) -> Any:
        """Return a submatrix, with one more variable for its constants; this keeps the nc-rank."""
        names = sorted((name for name in self.parts if name), key=natural_order)
        items = (
            Factored.from_entries(
                {
                    (i - rows.start, j - columns.start): x
                    for (i, j), x in self.parts[name].items()
                    if i in rows and j in columns
                }
            )
            for name in (None, *names)
        )
        constant = free_name({*names, *generators(self.field)})
        return assembled(
            self.field, len(rows), len(columns), items, names=[constant, *names], unit=constant
        )


def _check_size(size: int) -> None:
    check_limit(
        "matrix_entries",
        size * size,
        "the size of the linearization",
        "use shorter words and lower powers",
    )


def _as_matrix(M: Any) -> Any:
    return matrix([scalars.sequence(row, "a row") for row in M]) if scalars.is_sequence(M) else M


def higman_linearization(M: Any) -> Any:
    """
    Return a linear symbolic matrix for a matrix over a free algebra.

    It has some more rows, as many more columns, and an nc-rank larger by that same number.

    ALGORITHM: Each proper prefix of a word in a row gets a row and a column. They form a
    unitriangular block, whose Schur complement is ``M``.

    EXAMPLES::

        sage: F.<x, y> = FreeAlgebra(QQ)
        sage: higman_linearization(matrix([[x*y + 1]]))
        [x0 -x]
        [ y x0]
    """
    M = _as_matrix(M)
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
                    _check_size(new)
                    L.add(row, ncols + new, -1, letter)
                    L.add(nrows + new, ncols + new, 1)
                row = nrows + prefixes[row, letter]
            L.add(row, j, c, word[-1] if word else None)
    return L.linear(range(nrows + len(prefixes)), range(ncols + len(prefixes)))


def nc_rank(
    M: Any, certificate: bool = False, *, proof: bool | None = None, verbose: bool = False
) -> Any:
    """
    Return the inner rank of a matrix over a ``FreeAlgebra``: its rank over the free skew field.

    The certificate is that of :func:`higman_linearization`, whose nc-rank is larger by the number
    of added rows.

    EXAMPLES::

        sage: F.<x, y> = FreeAlgebra(QQ)
        sage: nc_rank(matrix([[1, x], [y, y*x]])), nc_rank(matrix([[1, x], [y, x*y]]))
        (1, 2)
    """
    if isinstance(M, SymbolicMatrix):
        return M.nc_rank(certificate, proof=proof, verbose=verbose)
    M = _as_matrix(M)
    L = higman_linearization(M)
    found, added = L.nc_rank(certificate, proof=proof, verbose=verbose), L.nrows() - M.nrows()
    return (found[0] - added, found[1]) if certificate else found - added


def _representation_size(node: Node) -> int:
    own = sum(map(_representation_size, node.parts))
    return 2 + (own * abs(node.value) + abs(node.value) if node.kind == "power" else own)


class Representation:
    """
    Builds one matrix A in which each expression is an entry (start, end) of the inverse of a block.

    Read A = I - N as a network: the entry sums the products along the paths from start to end.
    """

    def __init__(self, field: Any) -> None:
        self.A, self.size, self._constants = AffineMatrix(field), 0, generators(field)

    def _node(self, diagonal: int = 1) -> int:
        self.A.add(self.size, self.size, diagonal)
        self.size += 1
        return self.size - 1

    def _link(self, c: Any, name: str | None = None) -> tuple[int, int]:
        start, end = self._node(), self._node()
        self.A.add(start, end, -c, name)
        return start, end

    def _chain(self, factors: list[tuple[int, int]]) -> tuple[int, int]:
        for (_, end), (start, _) in zip(factors, factors[1:]):
            self.A.add(end, start, -1)
        return (factors[0][0], factors[-1][1]) if factors else self._link(1)

    def bordered(self, first: int, ends: tuple[int, int]) -> Any:
        """Add a row and a column whose Schur complement is the expression; return the block."""
        corner = self._node(diagonal=0)
        self.A.add(ends[1], corner, 1)
        self.A.add(corner, ends[0], -1)
        return self.A.linear(range(first, self.size), range(first, self.size))

    def build(self, node: Node) -> tuple[int, int]:
        if node.kind == "number" or (node.kind == "name" and node.value in self._constants):
            return self._link(self._constants.get(node.value, node.value))
        if node.kind == "name":
            return self._link(1, node.value)
        if node.kind == "product":
            return self._chain([self.build(part) for part in node.parts])
        if node.kind == "sum":
            start, end = self._link(0)
            for part in node.parts:
                self._chain([(start, start), self.build(part), (end, end)])
            return start, end
        first, (base,) = self.size, node.parts
        if node.value == 0:
            self.build(base)  # unused, but it must be defined
        ends = self._chain([self.build(base) for _ in range(abs(node.value))])
        if node.value >= 0:
            return ends
        if not self.bordered(first, ends).is_nc_nonsingular(proof=True):
            raise ZeroDivisionError(
                f"cannot invert {base.text!r}, "
                f"which is zero in the free skew field over {self.A.field}"
            )
        return self.size - 1, self.size - 1


def is_nc_identity(lhs: Any, rhs: Any, base_ring: Any = QQ, certificate: bool = False) -> Any:
    """
    Tell whether two rational expressions are equal in the free skew field.

    The strings have integers, names, ``+ - * /``, integer powers and ``inv(...)``; ``a/b`` is
    ``a*b^-1``. Parentheses nest up to ``limits.nesting`` deep. The certificate is for the nc-rank
    of a matrix that is singular exactly if the two are equal.

    EXAMPLES:

    Hua's identity::

        sage: is_nc_identity("x - (x^-1 + (y^-1 - x)^-1)^-1", "x*y*x")
        True
        sage: is_nc_identity("x*y", "y*x")
        False
        sage: is_nc_identity("(x*x^-1 - 1)^-1", "0")
        Traceback (most recent call last):
        ...
        ZeroDivisionError: cannot invert 'x*x^-1 - 1', which is zero ...
    """
    sides = []
    for side, what in ((lhs, "lhs"), (rhs, "rhs")):
        if not isinstance(side, str) and not isinstance(
            getattr(side, "parent", int)(), FREE_ALGEBRAS
        ):
            side = scalars.rational(side, f"{what}, which is no string,")
        sides.append(parse(str(side)))
    negated = Node("product", "", parts=(Node("number", "-1", -1), sides[1]))
    difference = Node("sum", "", parts=(sides[0], negated))
    _check_size(_representation_size(difference))
    representation = Representation(exact_field(base_ring))
    found = representation.bordered(0, representation.build(difference)).is_nc_nonsingular(
        certificate, proof=True
    )
    return (not found[0], found[1]) if certificate else not found
