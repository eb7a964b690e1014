"""
Degrees of the ordinary minors of a graph's Tutte matrix, from matchings.

The degree for size 2k is twice the best weight of k edges, and that for an odd size is the mean of
its neighbours. The best weight is concave in k, so each corner is the best matching of all sizes
once a suitable price is taken off every edge.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.progress import report

Edges = dict[tuple[int, int], int]
Matching = set[tuple[int, int]]


def is_tutte(A: Coefficients) -> bool:
    return A.has_arcs and A.is_alternating


def tutte_edges(A: Coefficients, weights: Sequence[int]) -> Edges:
    """Return the heaviest edge between each two vertices, for a Tutte matrix."""
    edges: Edges = {}
    for i, j, k in A.arcs or ():
        if i < j:
            edges[i, j] = max(weights[k], edges.get((i, j), weights[k]))
    return edges


def _best_matching(edges: Edges, price: int, scale: int, largest: bool = False) -> Matching:
    """Return the best matching, when an edge costs ``price / scale``."""
    import networkx  # it is slow to import; its matching is exact for Python's integers

    G: networkx.Graph = networkx.Graph()
    gains = ((i, j, scale * c - price) for (i, j), c in edges.items())
    G.add_weighted_edges_from(edge for edge in gains if edge[2] > 0)
    return {(min(e), max(e)) for e in networkx.max_weight_matching(G, maxcardinality=largest)}


def _weight(edges: Edges, matching: Matching) -> int:
    return sum(edges[e] for e in matching)


def _best(edges: Edges, price: int, scale: int, largest: bool = False) -> tuple[int, int]:
    """Return the size and the weight of the best matching."""
    chosen = _best_matching(edges, price, scale, largest)
    return len(chosen), _weight(edges, chosen)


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


def _augmented(small: Matching, large: Matching, count: int) -> Matching:
    """Switch ``small`` along so many of the augmenting paths in its difference with ``large``."""
    import networkx

    G = networkx.Graph(sorted(small ^ large))
    parts = ({(min(e), max(e)) for e in G.edges(part)} for part in networkx.connected_components(G))
    paths = (part for part in parts if len(part & large) > len(part & small))
    return small ^ set().union(*islice(paths, count))


def _best_of_size(edges: Edges, k: int, largest: Matching) -> Matching:
    """Close in on k edges from both sides, starting with the best of the ``largest`` matchings."""
    low: Matching = set()
    high = largest
    while len(low) < k < len(high):
        report("matchings", f"between {len(low)} and {len(high)} edges")
        rise, run = _weight(edges, high) - _weight(edges, low), len(high) - len(low)
        found = _best_matching(edges, rise, run)
        if (_weight(edges, found) - _weight(edges, low)) * run <= rise * (len(found) - len(low)):
            # Both ends are best at this price, so no path between them gains or loses anything.
            return _augmented(low, high, k - len(low))
        low, high = (found, high) if len(found) <= k else (low, found)
    return low if len(low) == k else high


def matching_vertex(A: Coefficients, weights: Sequence[int], size: int | None) -> list[int] | None:
    """
    Return the exponent of a best monomial in the minors of a Tutte matrix, if there is one.

    It is the sum of two best matchings: equal ones, or for an odd size two that differ in one path.
    """
    edges = tutte_edges(A, weights)
    if size is None:
        first = second = _best_matching(edges, 0, 1)
    else:
        largest = _best_matching(edges, min(edges.values(), default=0) - 1, 1, largest=True)
        if size > 2 * len(largest):
            return None
        first = second = _best_of_size(edges, size // 2, largest)
        if size % 2:
            second = _augmented(first, _best_of_size(edges, size // 2 + 1, largest), 1)
    variable = {(i, j): k for i, j, k in A.arcs or () if edges.get((i, j)) == weights[k]}
    vertex = [0] * len(A)
    for edge in (*first, *second):
        vertex[variable[edge]] += 1
    return vertex
