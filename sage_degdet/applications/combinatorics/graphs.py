"""Reading graphs, of Sage or of networkx."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.graphs.bipartite_graph import BipartiteGraph
from sage.graphs.graph import Graph

from sage_degdet.reading.labels import Labels


def in_order(objects: Iterable[Any]) -> list[Any]:
    """Sort, by type and text if the objects do not compare."""
    listed = list(objects)
    try:
        return sorted(listed)
    except TypeError:
        return sorted(listed, key=lambda x: (type(x).__name__, repr(x)))


def as_graph(G: Any) -> Any:
    """Convert a graph of networkx, with each edge's ``weight`` as its label; keep anything else."""
    if not hasattr(G, "is_multigraph") or G.is_directed():
        return G
    options = {"multiedges": G.is_multigraph(), "loops": True, "format": "vertices_and_edges"}
    return Graph([list(G), list(G.edges(data="weight"))], **options)


def vertices_and_edges(G: Any) -> tuple[list[Any], Labels]:
    """Return the sorted vertices, and the edges, in the order of ``G.edges(sort=True)``."""
    given, G = G, as_graph(G)
    if not isinstance(G, Graph):
        hint = "; use G.to_undirected()" if hasattr(G, "to_undirected") else ""
        raise TypeError(f"expected an undirected graph of Sage or networkx, not {G!r}{hint}")
    vertices = in_order(G)
    try:
        edges = list(G.edges(sort=True))
    except TypeError:
        place = {v: i for i, v in enumerate(vertices)}
        edges = sorted(G.edges(sort=False), key=lambda e: sorted((place[e[0]], place[e[1]])))
    return vertices, Labels(tuple(edges), True, None if given is G else _own_edges(given))


def _own_edges(G: Any) -> tuple[tuple[Any, ...], ...]:
    """List the edges of a networkx graph in its order, with their weights and any keys."""
    if not G.is_multigraph():
        return tuple(G.edges(data="weight"))
    return tuple((u, v, weight, key) for u, v, key, weight in G.edges(keys=True, data="weight"))


def left_side(G: Any, vertices: list[Any], left: Any) -> set[Any]:
    """Return the given side, the graph's own, or that of each component's first vertex."""
    if left is None and hasattr(G, "is_multigraph"):
        marks = dict(G.nodes(data="bipartite"))  # as networkx's own generators leave them
        left = [v for v in G if not marks[v]] if set(marks.values()) <= {0, 1} else None
    if left is not None or isinstance(G := as_graph(G), BipartiteGraph):
        side = set(G.left if left is None else left)
        for v in side - set(vertices):
            raise ValueError(f"{v!r} is in left, but is no vertex of the graph")
        return side
    is_left: dict[Any, bool] = {}
    for root in vertices:
        stack = [] if root in is_left else [root]
        is_left.setdefault(root, True)
        while stack and len(is_left) < len(vertices):
            u = stack.pop()
            new = [v for v in G.neighbor_iterator(u) if v not in is_left]
            is_left.update(dict.fromkeys(new, not is_left[u]))
            stack += new
    return {v for v in vertices if is_left[v]}
