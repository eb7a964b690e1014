"""Matrices over the free skew field: the rank, the inverse and the Dieudonné determinant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.combinat.permutation import Permutation
from sage.matrix.constructor import matrix

from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.algorithms.rank import problem as rank_problem
from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.linearization import higman_linearization
from sage_degdet.applications.free_field.parent import FreeSkewField
from sage_degdet.applications.free_field.reading import FREE_RINGS, as_matrix, is_over, read_matrix
from sage_degdet.applications.free_field.systems import linearized
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.matrices.blocks import has_blocks
from sage_degdet.matrices.constructor import linear_symbolic_matrix
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS
from sage_degdet.support.computation import computation

Rows = Sequence[Sequence[Node]]


def _read(M: Any, base_ring: Any, names: Any) -> tuple[FreeSkewField, Rows, int]:
    """Return the free skew field, the entries, and the number of columns."""
    if isinstance(M, SymbolicMatrix):
        M, base_ring, names = (
            M._matrix_(FreeSkewField(M.base_ring(), M.variable_names())),
            None,
            None,
        )
    if not is_over(M, FREE_RINGS) or base_ring is not None or names is not None:
        return read_matrix(M, base_ring, names)
    F = FreeSkewField(M.base_ring().base_ring(), M.base_ring().variable_names())
    return F, [[F(M[i, j])._node for j in range(M.ncols())] for i in range(M.nrows())], M.ncols()


def _given(M: Any, base_ring: Any, names: Any) -> Any:
    """Return a symbolic matrix over its final field, and any other matrix as it is best read."""
    if has_blocks(M):
        raise TypeError("the rows have blocks; join them first, with linear_symbolic_matrix(M)")
    if isinstance(M, SymbolicMatrix) and (base_ring is not None or names is not None):
        return linear_symbolic_matrix(M, base_ring, names)
    return as_matrix(M)


def _read_square(M: Any, base_ring: Any, names: Any) -> tuple[FreeSkewField, Rows]:
    F, rows, ncols = _read(_given(M, base_ring, names), base_ring, names)
    if len(rows) != ncols:
        raise ValueError(f"a {len(rows)} x {ncols} matrix is not square; nc_rank() takes any shape")
    return F, rows


def _nonsingular(F: FreeSkewField, rows: Rows) -> Coefficients | None:
    """Linearize the first columns, as many as there are rows; return None if they are singular."""
    L = linearized(F._nodes, [row[: len(rows)] for row in rows], len(rows))
    return L if rank_problem.nc_rank(L) == L.nrows else None


def _inverse_entry(F: FreeSkewField, L: Coefficients, i: int, j: int) -> Node:
    return F._nodes.block(Realization({i: L.field.one()}, L, {j: L.field.one()}))


@computation
def nc_rank(
    M: Any,
    certificate: bool = False,
    proof: bool | None = None,
    verbose: bool = False,
    algorithm: str | None = None,
    base_ring: Any = None,
    names: Any = None,
) -> Any:
    """
    Return the rank over the free skew field, which for polynomials is the inner rank.

    INPUT:

    - ``M`` -- a symbolic matrix, a matrix over a ``FreeAlgebra`` or a :class:`FreeSkewField`, a
      matrix of SymPy, or rows of the expressions that :func:`is_nc_identity` takes, such as strings
    - ``certificate`` -- whether to return a pair of the answer and its certificate
    - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic zero
      may rest on one prime, and is then proved only from below.
    - ``verbose`` -- whether to show the route and the progress
    - ``algorithm`` -- the name of one of the :ref:`routes <routes>`, for the linearization
    - ``base_ring``, ``names`` -- as for :func:`is_nc_identity`

    OUTPUT: an integer. The certificate is that of a linearization, whose nc-rank is larger by the
    number of added rows. For a free algebra, it is :func:`higman_linearization`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: F.<x, y> = FreeSkewField(QQ)
        sage: nc_rank(matrix([[1, ~x], [y, y/x]])), nc_rank(matrix([[1, x], [y, x*y]]))
        (1, 2)
        sage: nc_rank([[1, "x"], ["y", "y*x"]])
        1
    """
    if isinstance(M := _given(M, base_ring, names), SymbolicMatrix):
        return M.nc_rank(certificate, proof, algorithm=algorithm)
    if certificate and is_over(M, FREE_ALGEBRAS) and base_ring is None and names is None:
        L, nrows = higman_linearization(M), M.nrows()
    else:
        F, rows, ncols = _read(M, base_ring, names)
        L, nrows = F._symbolic(linearized(F._nodes, rows, ncols)), len(rows)
    found, added = L.nc_rank(certificate, proof, algorithm=algorithm), L.nrows() - nrows
    return (found[0] - added, found[1]) if certificate else found - added


@computation
def nc_inverse(M: Any, base_ring: Any = None, names: Any = None) -> Any:
    """
    Return the inverse over the free skew field.

    INPUT:

    - ``M`` -- a square matrix, in any form that :func:`nc_rank` takes. Every variable of a symbolic
      matrix stays one. So does an ``x0`` that was made for constant terms, with a warning.
    - ``base_ring``, ``names`` -- as for :func:`is_nc_identity`

    OUTPUT: a Sage matrix over a :class:`FreeSkewField`. A singular matrix raises
    ``ZeroDivisionError``.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "y"], ["0", "x"]])
        sage: inverse = nc_inverse(A); inverse
        [         x^-1 -x^-1*y*x^-1]
        [            0         x^-1]
        sage: A * inverse == 1
        True
    """
    F, rows = _read_square(M, base_ring, names)
    if (L := _nonsingular(F, rows)) is None:
        raise ZeroDivisionError("the matrix is singular over the free skew field")
    n = len(rows)
    return matrix(
        F, n, n, [F._element(_inverse_entry(F, L, i, j)) for i in range(n) for j in range(n)]
    )


@computation
def dieudonne_determinant(M: Any, base_ring: Any = None, names: Any = None) -> Any:
    """
    Return a representative of the Dieudonné determinant, or zero for a singular matrix.

    The determinant is defined only up to products of commutators `f g f^{-1} g^{-1}`. So two
    representatives need not be equal, but they have the same degree for all weights.

    INPUT:

    - ``M`` -- as for :func:`nc_inverse`
    - ``base_ring``, ``names`` -- as for :func:`is_nc_identity`

    OUTPUT: an element of a :class:`FreeSkewField`: the signed product of an elimination's pivots

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
        sage: dieudonne_determinant(A).degree([1, 2, 4]), A.deg_Det([1, 2, 4])
        (7, 7)
    """
    F, rows = _read_square(M, base_ring, names)
    if _nonsingular(F, rows) is None:
        return F.zero()
    order: list[int] = []
    pivots = []
    for k in range(len(rows)):
        for i in (i for i in range(len(rows)) if i not in order):
            if (L := _nonsingular(F, [rows[r] for r in (*order, i)])) is not None:
                order.append(i)
                pivots.append(F._nodes.power(_inverse_entry(F, L, k, k), -1))
                break
    sign = Permutation([i + 1 for i in order]).signature()
    return F._element(F._nodes.sum([(sign, F._nodes.product(pivots))]))
