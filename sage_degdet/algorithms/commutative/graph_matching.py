"""
Degrees of the ordinary minors of a graph's Tutte matrix, from matchings.

The degree for size 2k is twice the best weight of k edges, and that for an odd size is the mean of
its neighbours. The best weight is concave in k, so each corner is the best matching of all sizes
once a suitable price is taken off every edge.
"""

from __future__ import annotations

from collections.abc import Sequence

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.progress import report

Edges = dict[tuple[int, int], int]


def is_tutte(A: Coefficients) -> bool:
    return A.has_arcs and A.is_alternating


def tutte_edges(A: Coefficients, weights: Sequence[int]) -> Edges:
    """Return the heaviest edge between each two vertices, for a Tutte matrix."""
    edges: Edges = {}
    for i, j, k in A.arcs or ():
        if i < j:
            edges[i, j] = max(weights[k], edges.get((i, j), weights[k]))
    return edges


def _best(edges: Edges, price: int, scale: int, largest: bool = False) -> tuple[int, int]:
    """Return the size and weight of the best matching, when an edge costs ``price / scale``."""
    import networkx  # it is slow to import; its matching is exact for Python's integers

    G: networkx.Graph = networkx.Graph()
    gains = ((i, j, scale * c - price) for (i, j), c in edges.items())
    G.add_weighted_edges_from(edge for edge in gains if edge[2] > 0)
    chosen = networkx.max_weight_matching(G, maxcardinality=largest)
    return len(chosen), sum(edges[min(e), max(e)] for e in chosen)


def matching_degrees(edges: Edges, goal: Goal) -> dict[int, int]:
    """Return the finite degrees by size, for at least the sizes of the goal."""
    if goal.largest:
        size, weight = _best(edges, 0, 1)
        return {2 * size: 2 * weight}
    last = _best(edges, min(edges.values(), default=0) - 1, 1, largest=True)
    best, gaps = {0: 0, last[0]: last[1]}, [(0, last[0])]
    while gaps:
        a, b = gaps.pop()
        if b - a > 1 and (goal.size is None or 2 * a < goal.size < 2 * b):
            report("matchings", f"{len(best)} of {last[0] + 1} sizes", len(best), last[0] + 1)
            rise = best[b] - best[a]
            k, weight = _best(edges, rise, b - a)
            if (weight - best[a]) * (b - a) > rise * (k - a):
                best[k] = weight
                gaps += [(a, k), (k, b)]
            else:
                best.update({k: best[a] + rise * (k - a) // (b - a) for k in range(a, b)})
    odd = {2 * k + 1: x + best[k + 1] for k, x in best.items() if k + 1 in best}
    return {2 * k: 2 * x for k, x in best.items()} | odd
