"""The pattern of the nonzero entries of a matrix, as a bipartite graph."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sage.graphs.digraph import DiGraph


def components(cells: Iterable[tuple[int, int]]) -> Iterator[tuple[list[int], list[int]]]:
    """Yield the sorted rows and columns of each connected component of a pattern."""
    in_row: dict[int, list[int]] = {}
    in_column: dict[int, list[int]] = {}
    for i, j in cells:
        in_row.setdefault(i, []).append(j)
        in_column.setdefault(j, []).append(i)
    while in_row:
        first, waiting = in_row.popitem()
        rows, columns = [first], []
        while waiting:
            if (j := waiting.pop()) in in_column:
                columns.append(j)
                for i in in_column.pop(j):
                    if i in in_row:
                        rows.append(i)
                        waiting += in_row.pop(i)
        yield sorted(rows), sorted(columns)


def strong_components(
    terms: Iterable[tuple[Iterable[int], Iterable[int]]], n: int
) -> list[list[int]]:
    """
    Split 0, ..., n - 1 so that a pattern is block upper triangular, with the smallest blocks.

    The pattern is the union of the products of some rows and some columns.
    """
    edges = [
        edge
        for r, (I, J) in enumerate(terms, n)
        for edge in (*((i, r) for i in I), *((r, j) for j in J))
    ]
    graph = DiGraph(edges)
    graph.add_vertices(range(n))
    parts = graph.strongly_connected_components_digraph().topological_sort()
    return [own for part in parts if (own := sorted(int(v) for v in part if v < n))]
