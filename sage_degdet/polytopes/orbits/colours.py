"""Colours of the nodes of a matrix, which each of its symmetries must keep."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, permutations, product

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.finite_images import finite_image
from sage_degdet.linalg.symmetries import EntryTable, Nodes
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import Field, Scalar

_ATTEMPTS = 3  # at a finite field in which no entry vanishes
_MOST_CELLS = 300**2  # of a matrix that is made for the sake of colours

Values = dict[Nodes, Scalar]
Invariant = tuple[Nodes, int, Scalar]  # an entry, the kind of a sum, and that sum


def _mixed(words: np.ndarray) -> np.ndarray:
    """Hash each word, so that sums of hashes tell multisets apart."""
    words = (words + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return words ^ (words >> np.uint64(29))


def _numbered(items: Iterable[Hashable]) -> dict[Hashable, int]:
    return {item: r for r, item in enumerate(dict.fromkeys(items))}


def _residues(table: EntryTable) -> tuple[Field, list[Scalar]] | None:
    """Return nonzero images of the entries in a finite field."""
    if is_finite(table.field):
        return table.field, list(table.values.values())
    for attempt in range(_ATTEMPTS):
        if (found := finite_image(table.field, attempt)) is None:
            continue
        try:
            values = list(map(found[1], table.values.values()))
        except ZeroDivisionError:
            continue
        if all(values):
            return found[0], values
    return None


def _cross_ratios(field: Field, values: Values) -> Iterator[Invariant]:
    """
    The entries at one node form a plane x. At x[a, b], add all x[a, b] x[c, d] / x[a, d] x[c, b].

    These tell the entries of a dense matrix apart.
    """
    planes: defaultdict[int, list[Nodes]] = defaultdict(list)
    for nodes in values:
        for node in nodes:
            planes[node].append(nodes)
    for node, plane in planes.items():
        raise_pending()
        sides = [side for side in range(3) if plane[0][side] != node]
        row, column = (_numbered(nodes[side] for nodes in plane) for side in sides)
        shape = len(row), len(column)
        if len(plane) == max(shape) or shape[0] * shape[1] > _MOST_CELLS:
            continue
        cells = {(row[nodes[sides[0]]], column[nodes[sides[1]]]): values[nodes] for nodes in plane}
        M, inverses = (
            matrix(field, *shape, own, sparse=False)
            for own in (cells, {cell: ~x for cell, x in cells.items()})
        )
        sums = matrix_ops.product(inverses, M.transpose(), inverses)
        for nodes, (cell, x) in zip(plane, cells.items()):
            yield nodes, sides[0], x * sums[cell]


def _closed_walks(field: Field, values: Values) -> Iterator[Invariant]:
    """
    A variable with just two entries, on lines a, b and c, d, is a step from (a, c) to (d, b).

    Its gain is their ratio. Add the gains of the closed walks of three steps, and of four, that
    begin with it. These tell the edges of a signed graph apart.
    """
    entries: defaultdict[int, list[Nodes]] = defaultdict(list)
    for nodes in values:
        entries[nodes[0]].append(nodes)
    steps = [
        ((a, c), (d, b), e, f)
        for own in entries.values()
        if len(own) == 2
        for e, f in permutations(own)
        for (a, b), (c, d) in product(permutations(e[1:]), permutations(f[1:]))
    ]
    exits = Counter(step[0] for step in steps)
    steps = [step for step in steps if exits[step[0]] > 1 and exits[step[1]] > 1]
    place = _numbered(step[0] for step in steps)
    if not 0 < len(place) ** 2 <= _MOST_CELLS:
        return
    gains: defaultdict[tuple[int, int], Scalar] = defaultdict(field.zero)
    for start, end, e, f in steps:
        gains[place[start], place[end]] += values[e] / values[f]
    walks = M = matrix(field, len(place), len(place), dict(gains), sparse=False)
    for length in 3, 4:
        walks = matrix_ops.product(walks, M)
        for start, end, e, f in steps:
            total = values[e] / values[f] * walks[place[end], place[start]]
            yield from ((e, length, total), (f, length, total))


class Pattern:
    """The entries of a matrix as an array of ``nodes``, with three in each row."""

    def __init__(self, table: EntryTable) -> None:
        self.table = table
        self.nodes = np.array(list(table.values), np.int64).reshape(-1, 3)
        self._entry_colours = np.zeros(len(self.nodes), np.uint64)

    def first_colours(self) -> np.ndarray:
        """Tell variables from lines. A variable that does not occur gets a colour of its own."""
        colours = np.arange(2, self.table.node_count + 2, dtype=np.uint64)
        colours[self.nodes[:, 0]], colours[self.nodes[:, 1:]] = 0, 1
        return self.refined(colours)

    def colour_entries(self) -> None:
        """Let the values count too, through sums of products that no scalars change."""
        if (found := _residues(self.table)) is None:
            return
        field, values = found[0], dict(zip(self.table.values, found[1]))
        place = {nodes: r for r, nodes in enumerate(values)}
        invariants = chain(_cross_ratios(field, values), _closed_walks(field, values))
        hashes = [(place[nodes], hash((kind, x))) for nodes, kind, x in invariants]
        places, words = np.array(hashes, np.int64).reshape(-1, 2).T
        np.add.at(self._entry_colours, places, _mixed(words.astype(np.uint64)))

    def refined(self, colours: np.ndarray) -> np.ndarray:
        """Give each node the colours around it, until that tells no more nodes apart."""
        count = len(set(colours.tolist()))
        while True:
            raise_pending()
            colours = _mixed(colours)
            around = _mixed(colours[self.nodes].sum(axis=1, dtype=np.uint64) + self._entry_colours)
            np.add.at(colours, self.nodes.ravel(), around.repeat(3))
            before, count = count, len(set(colours.tolist()))
            if count <= before:
                return colours

    def singled_out(self, colours: np.ndarray, node: int) -> np.ndarray:
        colours = colours.copy()
        colours[node : node + 1] = _mixed(~colours[node : node + 1])
        return self.refined(colours)

    def fingerprint(self, images: np.ndarray) -> int:
        """Hash the set of entries after a permutation of the nodes."""
        words = _mixed(images.astype(np.uint64))[self.nodes].sum(axis=1, dtype=np.uint64)
        return int(_mixed(words + self._entry_colours).sum(dtype=np.uint64))
