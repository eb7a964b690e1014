"""The pattern of the nonzero entries of a matrix, as a bipartite graph."""

from __future__ import annotations

from collections.abc import Iterable, Iterator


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
