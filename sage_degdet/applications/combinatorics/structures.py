"""Reading the objects that Sage users hold: graphs, matroids, planes and lists of matrices."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.graphs.bipartite_graph import BipartiteGraph
from sage.graphs.graph import Graph
from sage.matrix.constructor import matrix
from sage.matroids.matroid import Matroid
from sage.modules.free_module import FreeModule_generic
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from sage_degdet.linalg import matrix_ops
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.matrix_input import constant_matrix, over_one_field


def in_order(objects: Iterable[Any]) -> list[Any]:
    """Sort, by type and text if the objects do not compare."""
    listed = list(objects)
    try:
        return sorted(listed)
    except TypeError:
        return sorted(listed, key=lambda x: (type(x).__name__, repr(x)))


def vertices_and_edges(G: Any) -> tuple[list[Any], Labels]:
    """Return the sorted vertices, and the edges, in the order of ``G.edges(sort=True)``."""
    if not isinstance(G, Graph):
        hint = "; use G.to_undirected()" if hasattr(G, "to_undirected") else ""
        raise TypeError(f"expected an undirected Sage Graph, not {G!r}{hint}")
    vertices = in_order(G)
    try:
        edges = list(G.edges(sort=True))
    except TypeError:
        place = {v: i for i, v in enumerate(vertices)}
        edges = sorted(G.edges(sort=False), key=lambda e: sorted((place[e[0]], place[e[1]])))
    return vertices, Labels(tuple(edges), edges=True)


def left_side(G: Any, vertices: list[Any], left: Any) -> set[Any]:
    """Return the given side, the graph's own, or that of each component's first vertex."""
    if left is not None or isinstance(G, BipartiteGraph):
        side = set(G.left if left is None else left)
        for v in side - set(vertices):
            raise ValueError(f"{v!r} is in left, but is no vertex of the graph")
        return side
    is_left: dict[Any, bool] = {}
    for root in vertices:
        stack = [] if root in is_left else [root]
        is_left.setdefault(root, True)
        while stack:
            u = stack.pop()
            new = [v for v in G.neighbor_iterator(u) if v not in is_left]
            is_left.update(dict.fromkeys(new, not is_left[u]))
            stack += new
    return {v for v in vertices if is_left[v]}


def representation(M: Any, what: str) -> tuple[Any, list[Any]]:
    """Return a matrix whose columns represent a matroid, and the elements in their order."""
    if not isinstance(M, Matroid):
        columns = constant_matrix(M, what)
        return columns, list(range(columns.ncols()))
    elements = in_order(M.groundset())
    if hasattr(M, "groundset_to_edges"):
        row = {v: i for i, v in enumerate(M.graph())}
        ends = ((k, *M.groundset_to_edges([x])[0][:2]) for k, x in enumerate(elements))
        entries = {(row[w], k): sign for k, u, v in ends if u != v for w, sign in ((u, 1), (v, -1))}
        incidence = matrix(ZZ, len(row), len(elements), entries, sparse=False)
        independent = incidence.change_ring(GF(2)).pivot_rows() if entries else []
        return matrix_ops.submatrix(incidence, independent), elements
    if not hasattr(M, "representation"):
        raise TypeError(
            f"{what} is not a linear, regular or graphic matroid; "
            "give a matrix whose columns represent it"
        )
    return M.representation(order=elements, labels=False), elements


def check_field(M: Any, field: Any, what: str) -> None:
    """Only the representation of a regular matroid may move to another characteristic."""
    ring = M.base_ring() if isinstance(M, Matroid) and hasattr(M, "base_ring") else ZZ
    if ring is not ZZ and ring.characteristic() != field.characteristic():
        raise TypeError(
            f"{what} is represented over {ring}, and may be another matroid over {field}"
        )


def read_planes(planes: Any, base_ring: Any) -> tuple[Any, int, list[Any]]:
    """Return the field, the dimension, and each plane as a matrix with two independent rows."""
    matrices = [
        matrix_ops.basis_rows(H)
        if isinstance(H, FreeModule_generic)
        else constant_matrix(H, f"plane {k}")
        for k, H in enumerate(scalars.sequence(planes, "planes"))
    ]
    field, matrices = over_one_field(matrices, base_ring)
    n = matrices[0].ncols() if matrices else 0
    for k, H in enumerate(matrices):
        if H.ncols() != n:
            raise ValueError(
                f"plane {k} lies in dimension {H.ncols()}, but plane 0 in dimension {n}"
            )
        if H.nrows() != 2 or matrix_ops.rank(H) != 2:
            raise ValueError(
                f"plane {k} has {H.nrows()} vectors, which span dimension {matrix_ops.rank(H)} "
                f"over {field}; a plane needs two independent vectors"
            )
    return field, n, matrices
