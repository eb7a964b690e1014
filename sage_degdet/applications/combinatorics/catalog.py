"""The named families of symbolic matrices."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Mapping
from itertools import accumulate, combinations, product
from numbers import Integral
from typing import Any

from sage.matrix.special import block_matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from sage_degdet.applications.combinatorics.frameworks import rigidity_matrix
from sage_degdet.applications.combinatorics.graphs import left_side, vertices_and_edges
from sage_degdet.applications.combinatorics.lie_algebras import adjoint_matrix
from sage_degdet.applications.combinatorics.matroids import read_matroids, read_planes
from sage_degdet.applications.search.instances import random_matrix
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import (
    Coefficients,
    Entries,
    Factored,
    check_variables,
    sparse_columns,
    wedge,
)
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.constructor import assembled, read_degree_variable
from sage_degdet.matrices.spaces import space_class
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.matrix_input import coefficient, field_for
from sage_degdet.reading.patterns import Cell, read_pattern
from sage_degdet.reading.rings import common_ring
from sage_degdet.reading.sympy_input import one_input
from sage_degdet.reading.tables import (
    Table,
    constant_matrices,
    constant_matrix,
    over_one_field,
    table,
)
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field


class SymbolicMatrices:
    """
    The catalog ``symbolic_matrices``.

    Each variable remembers its edge, element or position. So weights may be a dict by those, and
    ``A.labelled(u)`` reads a vertex back.
    """

    Adjoint = staticmethod(adjoint_matrix)
    Random = staticmethod(random_matrix)
    Rigidity = staticmethod(rigidity_matrix)

    def __repr__(self) -> str:
        return "Catalog of symbolic matrices: " + ", ".join(
            name for name in dir(self) if name[0].isupper()
        )

    @staticmethod
    def Generic(pattern: Any = None, *args: Any, **options: Any) -> Any:
        """
        Return the matrix with a variable of its own for each nonzero entry of a pattern.

        Call it as ``Generic(pattern, base_ring=QQ)``, or as ``Generic(nrows, ncols, base_ring=QQ)``
        for the full matrix. The variables go row by row, and are labelled by their positions.

        INPUT:

        - ``pattern`` -- a matrix of Sage, NumPy, SciPy or SymPy, or a list of rows. It is only
          asked which entries are zero, so floats are fine; NaN is an error. In a SciPy matrix,
          entries at one position add up, and a stored zero is no entry. In a SymPy entry, sums and
          fractions cancel, but identities of functions such as ``sin``, or of inverses of
          noncommuting symbols, do not: simplify it first.
        - ``args``, ``options`` -- the other arguments of either call. The ``base_ring`` is an exact
          field.

        OUTPUT: a symbolic matrix, whose rank is the structural rank of the pattern

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Generic([[0.5, 0, 2], [0, 0, -1]]); A
            [x1  0 x2]
            [ 0  0 x3]
            sage: A.variable_labels()
            [(0, 0), (0, 2), (1, 2)]
            sage: symbolic_matrices.Generic(2, 2, GF(2))
            [x1 x2]
            [x3 x4]
        """
        if pattern is None:
            return _full_generic(*args, **options)
        is_size = isinstance(pattern, Integral) and (args or "ncols" in options)
        return (_full_generic if is_size else _generic)(pattern, *args, **options)

    @staticmethod
    def Edmonds(G: Any, base_ring: Any = QQ, left: Any = None) -> Any:
        """
        Return the Edmonds matrix of a bipartite graph, with one variable for each edge.

        The rows are the sorted vertices of ``left``: by default the left side of a
        ``BipartiteGraph``, or the side of the first vertex in each component of a ``Graph``.

        INPUT:

        - ``G`` -- a bipartite graph of Sage or NetworkX
        - ``base_ring`` -- an exact field; by default ``QQ``
        - ``left`` -- the vertices of the rows

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Edmonds(graphs.PathGraph(4)); A
            [x1  0]
            [x2 x3]
            sage: A.max_deg_minors({(0, 1): 1, (1, 2): 5, (2, 3): 2})
            [0, 5, 3]
        """
        field, (vertices, labels) = exact_field(base_ring), vertices_and_edges(G)
        side = left_side(G, vertices, left)
        row, column = (
            {v: i for i, v in enumerate(v for v in vertices if (v in side) == s)}
            for s in (True, False)
        )
        try:
            cells = [
                (row[u], column[v]) if u in row else (row[v], column[u]) for u, v, _ in labels.items
            ]
        except KeyError:
            edge = next(e[:2] for e in labels.items if (e[0] in side) == (e[1] in side))
            raise ValueError(
                f"the graph is not bipartite: the edge {edge} stays within one side; use Tutte(G)"
            ) from None
        return _one_variable_a_cell(field, (len(row), len(column)), cells, labels)

    @staticmethod
    def Tutte(G: Any, base_ring: Any = QQ) -> Any:
        """
        Return the Tutte matrix of a graph, with a variable for each edge (unused for a loop).

        Its rank is twice the matching number, and its nc-rank twice the fractional one.

        INPUT:

        - ``G`` -- a graph of Sage or NetworkX
        - ``base_ring`` -- an exact field; by default ``QQ``

        OUTPUT: a skew-symmetric symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(5))
            sage: A.rank(), A.nc_rank()
            (4, 5)
        """
        field, (vertices, labels) = exact_field(base_ring), vertices_and_edges(G)
        place, one = {v: i for i, v in enumerate(vertices)}, field.one()
        ends = (sorted((place[u], place[v])) for u, v, _ in labels.items)
        items = (wedge({i: one}, {j: one}) if i != j else Factored() for i, j in ends)
        return assembled(field, len(vertices), len(vertices), items, labels)

    @staticmethod
    def MatroidIntersection(M1: Any, M2: Any, base_ring: Any = None) -> Any:
        r"""
        Return `\sum_k a_k b_k^T x_k`, whose minors are the common independent sets.

        The variables follow the sorted ground set.

        INPUT:

        - ``M1``, ``M2`` -- matrices whose columns represent the matroids, or Sage's matroids.
          Those without a matrix are taken if each component is uniform, regular, transversal, or
          binary or ternary in that characteristic. That covers partition matroids.
        - ``base_ring`` -- an exact field; by default that of the matrices, or ``QQ``

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: M1, M2 = matrix([[1, 1, 0], [0, 0, 1]]), matrix([[1, 0, 0], [0, 1, 1]])
            sage: A = symbolic_matrices.MatroidIntersection(M1, M2)
            sage: A.labelled(A.nc_optimal_vertex([2, 4, 3]))
            [(0, 1), (2, 1)]
        """
        given = {"the first matroid": M1, "the second matroid": M2}
        field, ((first, elements), (second, others)) = read_matroids(given, base_ring)
        if set(elements) != set(others):
            raise ValueError(
                "the ground sets differ: "
                f"{(set(elements) ^ set(others)).pop()!r} is in only one of them"
            )
        a, b = sparse_columns(first), dict(zip(others, sparse_columns(second)))
        items = (Factored([(column, b[x])]) for column, x in zip(a, elements))
        return assembled(field, first.nrows(), second.nrows(), items, Labels(tuple(elements)))

    @staticmethod
    def LinearMatroid(M: Any, base_ring: Any = None) -> Any:
        r"""
        Return `\sum_k a_k a_k^T x_k`, whose minors are the independent sets of a matroid.

        INPUT:

        - ``M`` -- a matrix with the columns `a_k`, or a Sage matroid with a representation
        - ``base_ring`` -- an exact field; by default that of the entries, and ``QQ`` for integers

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.LinearMatroid(Matroid(graphs.CycleGraph(4)))
            sage: A.nc_rank(), A.nc_newton_polytope().n_vertices()
            (3, 4)
        """
        if scalars.is_sequence(M):
            M = constant_matrix(M, "the matroid", base_ring)
        return SymbolicMatrices.MatroidIntersection(M, M, base_ring)

    @staticmethod
    def MatroidMatching(planes: Any, base_ring: Any = None) -> Any:
        r"""
        Return `\sum_k (a_k b_k^T - b_k a_k^T) x_k`, for planes spanned by `a_k` and `b_k`.

        A plane is a `2 \times n` matrix, a pair of vectors or a subspace.

        INPUT:

        - ``planes`` -- a list of planes
        - ``base_ring`` -- an exact field; by default that of the entries, and ``QQ`` for integers

        OUTPUT: a skew-symmetric symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.MatroidMatching([[(1, 0, 0), (0, 1, 1)]])
            [  0  x1  x1]
            [-x1   0   0]
            [-x1   0   0]
        """
        field, n, matrices = read_planes(planes, base_ring)
        items = (wedge(*sparse_columns(H.transpose())) for H in matrices)
        return assembled(field, n, n, items, Labels(tuple(range(len(matrices)))))

    @staticmethod
    def Mixed(Q: Any, T: Any, base_ring: Any = None, degree_variable: Any = None) -> Any:
        """
        Return the mixed matrix of exact entries ``Q`` and independent parameters ``T``.

        ``T`` is a matrix, a dict by position, or a list of positions (with entry 1). Each of its
        nonzero entries is multiplied by a variable of its own, row by row, and ``Q`` by ``x0``.
        With entries in `K[t]` or `K(t)`, the result has its degrees in `t`.

        INPUT:

        - ``Q``, ``T`` -- the exact and the generic part
        - ``base_ring`` -- an exact field; by default that of the entries, and ``QQ`` for integers
        - ``degree_variable`` -- the name or generator that is `t`

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: t = QQ["t"].gen()
            sage: B = symbolic_matrices.Mixed([[t, 1], [t, 1]], {(1, 1): t}); B
            [     t*x0        x0]
            [     t*x0 x0 + t*x1]
            sage: B.deg_Det()
            2
        """
        degree, field = read_degree_variable(degree_variable, base_ring)
        with one_input():
            Q = Q if isinstance(Q, Matrix) else table(Q, "Q")
            T = _parameters(T, Q.dimensions() if isinstance(Q, Matrix) else Q.shape)
            (Q, T), field = constant_matrices([Q, T], "QT", field, degree)
        if T.dimensions() != Q.dimensions():
            raise ValueError(
                "T is {} x {}, but Q is {} x {}".format(*T.dimensions(), *Q.dimensions())
            )
        entries, is_rational = matrix_ops.entries(T), degree is not None
        if field is None:
            field, is_rational = field_for(common_ring([Q.base_ring(), T.base_ring()]))
        cells = sorted(cell for cell, x in entries.items() if x)
        items = [
            coefficient(Q, field),
            *(coefficient({cell: entries[cell]}, field) for cell in cells),
        ]
        names = [f"x{k}" for k in range(len(items))]
        return assembled(
            field, Q.nrows(), Q.ncols(), items, Labels(("Q", *cells)), names, is_rational, "x0"
        )

    @staticmethod
    def LayeredMixed(Q: Any, T: Any, base_ring: Any = None) -> Any:
        """
        Return the layered mixed matrix with exact rows ``Q`` above generic rows ``T``.

        Each column of ``Q`` has a variable, and then each nonzero entry of ``T``, row by row. So
        all coefficients have rank one, and the fine Dulmage-Mendelsohn form is Murota's
        combinatorial canonical form.

        INPUT:

        - ``Q``, ``T`` -- matrices with equally many columns; either may have no rows
        - ``base_ring`` -- an exact field; by default that of the entries, and ``QQ`` for integers

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.LayeredMixed([[1, 2]], [[0, 1]])
            [  x1 2*x2]
            [   0   x3]
        """
        with one_input():
            given = [constant_matrix(Q, "Q", base_ring), constant_matrix(T, "T", base_ring)]
        field, (Q, T) = over_one_field(given, base_ring)
        n, top, one = max(Q.ncols(), T.ncols()), Q.nrows(), field.one()
        if any(M.nrows() and M.ncols() != n for M in (Q, T)):
            raise ValueError(f"Q has {Q.ncols()} columns, but T has {T.ncols()}")
        check_variables(n, "drop the zero columns")
        columns, cells = sparse_columns(Q) or [{}] * n, sorted(matrix_ops.entries(T).items())
        terms = [(a, {j: one}) for j, a in enumerate(columns)]
        terms += [({top + i: x}, {j: one}) for (i, j), x in cells]
        labels = Labels((*(("Q", j) for j in range(n)), *(cell for cell, _ in cells)))
        return assembled(field, top + T.nrows(), n, (Factored([t]) for t in terms), labels)

    @staticmethod
    def Partitioned(
        blocks: Any, row_sizes: Any = None, column_sizes: Any = None, base_ring: Any = None
    ) -> Any:
        """
        Return the matrix whose block `(i, j)` is `A_{ij} x_{ij}`, with the variables row by row.

        Give rows of blocks, a subdivided matrix, or a matrix with the sizes of its blocks.
        Certificates are block-diagonal: see their ``zero_block()`` and ``basis_form()``.

        INPUT:

        - ``blocks`` -- rows of blocks, or one matrix
        - ``row_sizes``, ``column_sizes`` -- the heights and the widths of the blocks of one matrix
        - ``base_ring`` -- an exact field; by default that of the entries, and ``QQ`` for integers

        OUTPUT: a symbolic matrix

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Partitioned([[1, 2, 3], [4, 5, 6]], [2], [2, 1])
            [  x1 2*x1 3*x2]
            [4*x1 5*x1 6*x2]
        """
        M, row_cuts, column_cuts = _partition(blocks, row_sizes, column_sizes, base_ring)
        check_variables((len(row_cuts) + 1) * (len(column_cuts) + 1), "take larger blocks")
        field, (M,) = over_one_field([M], base_ring)
        parts: dict[tuple[int, int], Entries] = {
            (a, b): {} for a in range(len(row_cuts) + 1) for b in range(len(column_cuts) + 1)
        }
        for (i, j), x in matrix_ops.entries(M).items():
            parts[bisect(row_cuts, i), bisect(column_cuts, j)][i, j] = x
        return assembled(
            field,
            M.nrows(),
            M.ncols(),
            map(Factored.from_entries, parts.values()),
            Labels(tuple(parts)),
        )

    @staticmethod
    def ExteriorProduct(p: Any, n: Any, base_ring: Any = QQ) -> Any:
        r"""
        Return the multiplication `\Lambda^p K^n \to \Lambda^{p+1} K^n` by a generic vector.

        For `n = 2p + 1` it is square and nc-nonsingular, and its rank is little more than half.

        INPUT:

        - ``p``, ``n`` -- integers with `0 \le p < n`
        - ``base_ring`` -- an exact field; by default ``QQ``

        OUTPUT: a symbolic matrix in `n` variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.ExteriorProduct(2, 5)
            sage: A.rank(), A.nc_rank()
            (6, 10)
        """
        field, p, n = exact_field(base_ring), scalars.natural(p, "p"), scalars.natural(n, "n")
        if p > n:
            raise ValueError(f"p must be at most n, but p = {p} and n = {n}")
        estimate = 10 * n * math.comb(n, min(p, n - p, 100))
        check_limit("matrix_entries", estimate, "the size of the matrix", "take a smaller n")
        check_variables(n, "take a smaller n")
        column = {subset: j for j, subset in enumerate(combinations(range(n), p))}
        parts: list[Entries] = [{} for _ in range(n)]
        for i, subset in enumerate(combinations(range(n), p + 1)):
            for r, k in enumerate(subset):
                parts[k][i, column[subset[:r] + subset[r + 1 :]]] = field(-1) ** r
        return assembled(field, math.comb(n, p + 1), len(column), map(Factored.from_entries, parts))


def _generic(pattern: Any, base_ring: Any = QQ) -> Any:
    field, (shape, cells) = exact_field(base_ring), read_pattern(pattern)
    return _one_variable_a_cell(field, shape, cells, Labels(tuple(cells)))


def _full_generic(nrows: Any, ncols: Any, base_ring: Any = QQ) -> Any:
    shape = scalars.natural(nrows, "nrows"), scalars.natural(ncols, "ncols")
    check_variables(math.prod(shape), "take a smaller matrix, or give a sparse pattern")
    cells = list(product(range(shape[0]), range(shape[1]))) if all(shape) else []
    return _one_variable_a_cell(exact_field(base_ring), shape, cells, Labels(tuple(cells)))


def _one_variable_a_cell(
    field: Field, shape: tuple[int, int], cells: list[Cell], labels: Labels
) -> Any:
    data = Coefficients.from_cells(field, *shape, cells)
    return space_class(False)(field, *shape, len(data))._element(data, labels)


def _parameters(T: Any, shape: tuple[int, int]) -> Any:
    """Return the parameter part of a mixed matrix as a matrix, in any of its forms."""
    if not isinstance(T, (Mapping, Matrix)) and not hasattr(T, "shape"):
        T = list(T) if isinstance(T, (set, frozenset)) else scalars.sequence(T, "T")
        if all(isinstance(x, tuple) and len(x) == 2 for x in T):
            if (len(T), 2) == tuple(shape):
                raise ValueError(
                    "T could be rows or positions; give a matrix, or a dict by position"
                )
            T = dict.fromkeys(T, ZZ(1))
    if not isinstance(T, Mapping):
        return T
    for cell in T:
        if not (
            isinstance(cell, tuple)
            and len(cell) == 2
            and all(x in range(n) for x, n in zip(cell, shape))
        ):
            raise ValueError("{} is no position in a {} x {} matrix".format(cell, *shape))
    return Table(shape, {(int(i), int(j)): x for (i, j), x in T.items()})


@one_input()
def _partition(
    blocks: Any, row_sizes: Any, column_sizes: Any, base_ring: Any
) -> tuple[Any, list[int], list[int]]:
    """Return the whole matrix, and the indices at which its later blocks begin."""
    if row_sizes is None and column_sizes is None:
        if not isinstance(blocks, Matrix):
            rows = [
                [
                    B
                    if hasattr(B, "__index__") and not scalars.is_sequence(B) and B == 0
                    else constant_matrix(B, f"block {(a, b)}", base_ring)
                    for b, B in enumerate(scalars.sequence(row, "a row of blocks"))
                ]
                for a, row in enumerate(scalars.sequence(blocks, "blocks"))
            ]
            blocks = block_matrix(rows, subdivide=True)
        M = constant_matrix(blocks, "the matrix", base_ring)
        row_cuts, column_cuts = blocks.subdivisions()
        return M, row_cuts, column_cuts
    M, cuts = constant_matrix(blocks, "the matrix", base_ring), []
    for sizes, total, what in zip(
        (row_sizes, column_sizes), M.dimensions(), ("row_sizes", "column_sizes")
    ):
        sizes = [scalars.natural(size, what) for size in scalars.sequence(sizes, what)]
        if sum(sizes) != total:
            raise ValueError(f"{what} must sum to {total}, not to {sum(sizes)}")
        cuts.append(list(accumulate(sizes[:-1])))
    return M, cuts[0], cuts[1]


symbolic_matrices = SymbolicMatrices()
