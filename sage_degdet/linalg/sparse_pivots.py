"""Elimination on sparse rows, for as long as it fills in little."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from sage_degdet.support.types import Scalar

Row = dict[int, Scalar]


def add_multiple(target: Row, factor: Scalar, source: Row) -> None:
    """Add ``factor * source`` to ``target`` in place, for a nonzero factor."""
    for index, x in source.items():
        total = target[index] + factor * x if index in target else factor * x
        if total:
            target[index] = total
        else:
            del target[index]


class Pivot(NamedTuple):
    """A cell, its row, and the multiples of that row which were added to other rows."""

    i: int
    j: int
    row: Row
    factors: Row


def cheap_pivots(rows: dict[int, Row], is_cheap: Callable[[int, int], bool]) -> Iterator[Pivot]:
    """
    Pivot in the emptiest columns, and remove each pivot's row, in place.

    ``is_cheap`` is asked with the numbers of other entries in the pivot's column and in its row.
    """
    users: dict[int, set[int]] = {}
    for i, row in rows.items():
        for j in row:
            users.setdefault(j, set()).add(i)
    heap = [(len(some), j) for j, some in users.items()]
    heapify(heap)
    while heap:
        count, j = heappop(heap)
        if not count or count != len(users[j]):
            continue  # outdated
        i = min(users[j], key=lambda i: len(rows[i]))
        if not is_cheap(count - 1, len(rows[i]) - 1):
            return
        pivot_row = rows.pop(i)
        factors = {other: -rows[other][j] / pivot_row[j] for other in users[j] - {i}}
        for other, factor in factors.items():
            row = rows[other]
            add_multiple(row, factor, pivot_row)
            for column in pivot_row:
                (users[column].add if column in row else users[column].discard)(other)
        for column in pivot_row:
            users[column].discard(i)
            heappush(heap, (len(users[column]), column))
        yield Pivot(i, j, pivot_row, factors)
