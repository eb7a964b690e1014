"""Colours of the nodes of a matrix, which each of its symmetries must keep."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.finite_images import finite_image
from sage_degdet.linalg.symmetries import EntryTable
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import Field, Scalar

_ATTEMPTS = 3  # at a finite field in which no entry vanishes
_LARGEST_PLANE = 10**6  # cells


def _mixed(words: np.ndarray) -> np.ndarray:
    """Hash each word, so that sums of hashes tell multisets apart."""
    words = (words + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return words ^ (words >> np.uint64(29))


def _residues(table: EntryTable) -> tuple[Field, list[Scalar]] | None:
    """Return nonzero images of the entries in a finite field."""
    if table.field.is_finite():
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


def _cross_ratios(field: Field, plane: Entries) -> list[Scalar] | None:
    """For each entry x[a, b], add up all x[a, b] x[c, d] / (x[a, d] x[c, b]) that are defined."""
    rows, columns = (
        {line: r for r, line in enumerate({cell[s] for cell in plane})} for s in (0, 1)
    )
    shape = len(rows), len(columns)
    if len(plane) == max(shape) or shape[0] * shape[1] > _LARGEST_PLANE:
        return None
    cells = {(rows[a], columns[b]): x for (a, b), x in plane.items()}
    M, inverses = (
        matrix(field, *shape, own, sparse=False)
        for own in (cells, {cell: ~x for cell, x in cells.items()})
    )
    sums = matrix_ops.product(inverses, M.transpose(), inverses)
    return [x * sums[cell] for cell, x in cells.items()]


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
        """
        Let the values count too, as a dense matrix needs.

        The entries at one node form a plane, and no scalars change its cross-ratios.
        """
        if (found := _residues(self.table)) is None:
            return
        for side, others in enumerate(((1, 2), (0, 2), (0, 1))):
            planes, places = defaultdict(dict), defaultdict(list)  # type: ignore[var-annotated]
            for r, (nodes, x) in enumerate(zip(self.table.values, found[1])):
                planes[nodes[side]][nodes[others[0]], nodes[others[1]]] = x
                places[nodes[side]].append(r)
            for node, plane in planes.items():
                raise_pending()
                if (sums := _cross_ratios(found[0], plane)) is not None:
                    words = np.array([hash((side > 0, x)) for x in sums], np.int64)
                    self._entry_colours[places[node]] += _mixed(words.view(np.uint64))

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
