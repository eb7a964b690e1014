"""Fractional linear matroid matching, as half of the nc-independent set polytope."""

from __future__ import annotations

from typing import Any

from sage.graphs.graph import Graph
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_degdet import storage
from sage_degdet.applications.combinatorics.catalog import symbolic_matrices
from sage_degdet.applications.combinatorics.graphs import as_graph, in_order
from sage_degdet.applications.combinatorics.matroids import read_planes
from sage_degdet.certificates.base import dot
from sage_degdet.certificates.matroid_matching import ChainDual
from sage_degdet.certificates.subjects import Matchings
from sage_degdet.linalg import matrix_ops
from sage_degdet.polytopes.polyhedra import rescaled
from sage_degdet.polytopes.sizes import advising
from sage_degdet.storage import values as stored_values
from sage_degdet.support.flags import checks_flags

_WHOLE, _HALF, _UNUSED = "#1f6fb4", "#e8892b", "#c4c4c4"


def chain_of(certificate: Any) -> tuple[list[Any], list[Any], Any]:
    """Turn a degree certificate into rising subspaces, their multipliers, and gamma."""
    xi, gamma, basis = certificate._symmetric_cover()
    rises = {i: x - before for i, (x, before) in enumerate(zip(xi, (0, *xi))) if x > before}
    places = sorted(rises, reverse=True)
    chain = [
        matrix_ops.subspace(matrix_ops.kernel(matrix_ops.submatrix(basis, range(i))))
        for i in places
    ]
    return chain, [rises[i] for i in places], gamma


class FractionalMatroidMatching(SageObject, Matchings):
    r"""
    The vectors `y \ge 0` with `\sum_k y_k \dim (H_k \cap X) \le \dim X` for every subspace `X`.

    INPUT:

    - ``planes`` -- the `H_k`, each a `2 \times n` matrix, a pair of vectors or a subspace; or a
      graph, which gives its fractional matchings
    - ``base_ring`` -- an exact field; by default that of the entries, and ``QQ`` for integers

    OUTPUT: the family of all such vectors

    EXAMPLES::

        sage: from sage_degdet import *
        sage: triangle = FractionalMatroidMatching(graphs.CycleGraph(3))
        sage: triangle.maximum()
        (3/2, (1/2, 1/2, 1/2))
    """

    def __init__(self, planes: Any, base_ring: Any = None) -> None:
        self._vertices: tuple[Any, ...] | None = None
        self._planes: tuple[Any, ...] | None = None
        self._positions = None
        given, planes = planes, as_graph(planes)
        if isinstance(planes, Graph):
            self._matrix = symbolic_matrices.Tutte(given, QQ if base_ring is None else base_ring)
            if planes.has_loops():
                raise ValueError(
                    f"the loop {planes.loops()[0][:2]} spans no plane; remove the loops"
                )
            self._vertices = tuple(in_order(planes))
            self._positions = dict(planes.get_pos() or {})
        else:
            field, _, matrices = read_planes(planes, base_ring)
            self._matrix = symbolic_matrices.MatroidMatching(matrices, field)
            self._planes = tuple(matrices)

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._matrix, stored_values.write(self._planes), self._vertices, self._positions
        return storage.restore, ("FractionalMatroidMatching", 1, data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FractionalMatroidMatching) and bool(self._matrix == other._matrix)

    def __hash__(self) -> int:
        return hash(self._matrix)

    def _repr_(self) -> str:
        A = self._matrix
        return (
            f"Fractional matroid matchings of {len(A.variable_names())} planes "
            f"in dimension {A.nrows()} over {A.base_ring()}"
        )

    def matrix(self) -> Any:
        """
        Return the skew-symmetric symbolic matrix, whose polytope `Q` is twice this one.

        OUTPUT: a symbolic matrix
        """
        return self._matrix

    def planes(self) -> list[Any]:
        r"""
        Return the planes, as `2 \times n` matrices.

        OUTPUT: a list
        """
        if self._planes is not None:
            return list(self._planes)
        A = self._matrix
        return [
            matrix_ops.unit_rows(A.base_ring(), min(item.entries()), A.nrows()) for item in A._data
        ]

    def _weights(self, weights: Any) -> dict[str, Any]:
        """Return the weights by name, which leaves no doubt about their order."""
        A = self._matrix
        c = A._by_variable([1] * len(A._data) if weights is None else weights)
        return dict(zip(A.variable_names(), c))

    def _size(self, size: Any, perfect: bool) -> Any:
        n = self._matrix.nrows()
        if perfect and size not in (None, n):
            raise ValueError(f"a perfect matching has size {n}, not {size}")
        return n if perfect else self._matrix._size(size)

    @checks_flags
    def maximum(
        self,
        weights: Any = None,
        size: Any = None,
        perfect: bool = False,
        certificate: bool = False,
    ) -> Any:
        r"""
        Return the largest weight and a half-integral `y` that has it.

        If no matching has the size, return ``(-Infinity, None)``. With ``certificate=True``, return
        that pair and the :meth:`dual`.

        INPUT:

        - ``weights`` -- a sequence of rationals, or a dict by edge or name; ``'labels'`` for a
          graph's own; by default all one
        - ``size`` -- the value of `2 \sum_k y_k`; by default any
        - ``perfect`` -- whether the size must be the dimension of the whole space
        - ``certificate`` -- whether to return a pair of the answer and its certificate

        OUTPUT: a pair of a rational and a vector

        EXAMPLES::

            sage: from sage_degdet import *
            sage: triangle = FractionalMatroidMatching(graphs.CycleGraph(3))
            sage: triangle.maximum([1, 2, 4]), triangle.maximum([1, 2, 4], perfect=True)
            ((4, (0, 0, 1)), (7/2, (1/2, 1/2, 1/2)))
        """
        c, size = self._weights(weights), self._size(size, perfect)
        if size is not None and self._matrix.max_deg_minor(c, size) is minus_infinity:
            best = minus_infinity, None
        else:
            y = self._matrix.nc_optimal_vertex(c, size) / ZZ(2)
            best = QQ(dot(list(c.values()), y)), y
        return (best, self.dual(c, size)) if certificate else best

    @checks_flags
    def dual(self, weights: Any = None, size: Any = None, perfect: bool = False) -> Any:
        r"""
        Return an optimal :class:`~sage_degdet.certificates.matroid_matching.ChainDual`.

        If no matching has the size, return the certificate of the matrix's nc-rank.

        INPUT:

        - ``weights`` -- a sequence of rationals, or a dict by edge or name; ``'labels'`` for a
          graph's own; by default all one
        - ``size`` -- the value of `2 \sum_k y_k`; by default any
        - ``perfect`` -- whether the size must be the dimension of the whole space

        OUTPUT: a certificate

        EXAMPLES::

            sage: from sage_degdet import *
            sage: FractionalMatroidMatching(graphs.StarGraph(3)).dual()
            Chain of subspaces of dimensions (1,) with value 1
        """
        c, size = self._weights(weights), self._size(size, perfect)
        value, certificate = self._matrix.max_deg_minor(c, size, certificate=True)
        if value is minus_infinity:
            return certificate
        chain, multipliers, gamma = chain_of(certificate)
        return ChainDual(
            tuple(self.planes()),
            tuple(c.values()),
            size,
            value / 2,
            tuple(chain),
            tuple(multipliers),
            gamma,
        )

    @checks_flags
    def polytope(
        self,
        perfect: bool = False,
        size: Any = None,
        backend: str | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the polytope of all fractional matchings, or of the perfect ones.

        INPUT:

        - ``perfect`` -- whether the size must be the dimension of the whole space
        - ``size`` -- the value of `2 \sum_k y_k`; by default any
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show progress

        OUTPUT: a polyhedron over ``QQ``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: triangle = FractionalMatroidMatching(graphs.CycleGraph(3))
            sage: triangle.polytope(perfect=True).vertices_list()
            [[1/2, 1/2, 1/2]]
        """
        with advising("maximum() and contains() list no vertices"):
            Q = self._matrix.nc_independent_set_polytope(
                self._size(size, perfect), backend=backend, verbose=verbose
            )
        return rescaled(Q, [2] * Q.ambient_dim())

    @checks_flags
    def contains(
        self, y: Any, size: Any = None, certificate: bool = False, perfect: bool = False
    ) -> Any:
        r"""
        Tell whether ``y`` is a fractional matching, without building the polytope.

        The certificate is a convex combination of half-integral ones, or an inequality that
        `2y` violates in `Q` of the matrix.

        INPUT:

        - ``y`` -- a rational for each plane, as a sequence or a dict
        - ``size`` -- the value of `2 \sum_k y_k`; by default any
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``perfect`` -- whether the size must be the dimension of the whole space

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: triangle = FractionalMatroidMatching(graphs.CycleGraph(3))
            sage: triangle.contains([1/2, 1/2, 1/3]), [1/2, 2/3, 0] in triangle
            (True, False)
        """
        u = [2 * x for x in self._matrix._by_variable(y, "coordinate")]
        found = self._matrix.nc_polytope_contains(u, self._size(size, perfect), certificate)
        if certificate and found[0]:
            return True, found[1].rescaled([2] * len(u))
        return found

    def __contains__(self, y: Any) -> bool:
        return self.contains(y)

    @checks_flags
    def plot(
        self, weights: Any = None, size: Any = None, perfect: bool = False, **options: Any
    ) -> Any:
        r"""
        Draw the graph with an optimal matching: blue edges have `y = 1`, orange ones `y = 1/2`.

        INPUT:

        - ``weights`` -- a sequence of rationals, or a dict by edge or name; ``'labels'`` for a
          graph's own; by default all one
        - ``size`` -- the value of `2 \sum_k y_k`; by default any
        - ``perfect`` -- whether the size must be the dimension of the whole space
        - ``options`` -- passed to the graph's ``plot``

        OUTPUT: a picture

        EXAMPLES::

            sage: from sage_degdet import *
            sage: FractionalMatroidMatching(graphs.CycleGraph(5)).plot()
            Graphics object consisting of ... graphics primitives
        """
        if self._vertices is None:
            raise ValueError(
                "only the matchings of a graph can be drawn; for planes, use polytope().plot()"
            )
        _, y = self.maximum(weights, size, perfect=perfect)
        if y is None:
            raise ValueError("the graph has no fractional matching of this size")
        ends = [edge[:2] for edge in self._matrix.variable_labels()]
        edges = [(u, v, str(x) if x else "") for (u, v), x in zip(ends, y)]
        parallel = len(set(map(frozenset, ends))) < len(ends)
        G = Graph([self._vertices, edges], format="vertices_and_edges", multiedges=parallel)
        colors = {
            color: [edge for edge in edges if edge[2] == text]
            for color, text in ((_UNUSED, ""), (_HALF, "1/2"), (_WHOLE, "1"))
        }
        defaults = {
            "edge_labels": True,
            "edge_thickness": 3,
            "vertex_color": "white",
            "pos": self._positions or None,
        }
        return G.plot(**{"edge_colors": colors, **defaults, **options})


def _restore(data: Any) -> FractionalMatroidMatching:
    result = FractionalMatroidMatching.__new__(FractionalMatroidMatching)
    result._matrix, planes, result._vertices, result._positions = data
    result._planes = stored_values.read(planes)
    return result


storage.register("FractionalMatroidMatching", 1, _restore)
