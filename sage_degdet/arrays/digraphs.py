"""Paths, strong components and flows in directed graphs that are given as arrays, by SciPy."""

from __future__ import annotations

from graphlib import TopologicalSorter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


class Digraph(NamedTuple):
    """The vertices are 0, ..., ``order`` - 1. SciPy is imported late, since that is slow."""

    order: int
    tails: Array
    heads: Array

    def _matrix(self, values: Array | None = None) -> csr_matrix:
        from scipy.sparse import csr_matrix

        values = np.ones(len(self.tails), bool) if values is None else values
        ends = self.tails.astype(np.int32), self.heads.astype(np.int32)
        return csr_matrix((values, ends), (self.order, self.order))

    def reversed(self) -> Digraph:
        return Digraph(self.order, self.heads, self.tails)

    def reached_from(self, starts: Array) -> Array:
        """Mark the vertices to which a path leads from one of the given ones."""
        from scipy.sparse.csgraph import breadth_first_order

        root, is_reached = self.order, np.zeros(self.order + 1, bool)
        tails = np.concatenate([self.tails, np.full(len(starts), root)])
        rooted = Digraph(root + 1, tails, np.concatenate([self.heads, starts]))
        is_reached[breadth_first_order(rooted._matrix(), root, return_predecessors=False)] = True
        return is_reached[:root]

    def weak_components(self) -> Array:
        """Number the connected components, and return the number of each vertex."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self._matrix(), connection="weak")[1]

    def strong_components(self) -> Array:
        """Number the strong components so that no arc leads to a lower number."""
        from scipy.sparse.csgraph import connected_components

        count, labels = connected_components(self._matrix(), connection="strong")
        tails, heads = labels[self.tails], labels[self.heads]
        if (tails >= heads).all():  # SciPy numbers them in this way, but does not promise to
            return count - 1 - labels
        return _sorted_topologically(count, tails, heads)[labels]

    def largest_flow(self, capacities: Array, source: int, sink: int) -> Array:
        """Return the flow on each arc. No two arcs may join one pair, and all must fit 31 bits."""
        from scipy.sparse.csgraph import maximum_flow

        flow = maximum_flow(self._matrix(capacities.astype(np.int32)), source, sink).flow
        return np.asarray(flow[self.tails, self.heads]).ravel().astype(np.int64)


def _sorted_topologically(order: int, tails: Array, heads: Array) -> Array:
    """Return the place of each vertex of a graph whose only cycles are loops."""
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(order), ()))
    for tail, head in set(zip(tails.tolist(), heads.tolist())):
        if tail != head:
            sorter.add(head, tail)
    return np.argsort(list(sorter.static_order()))


def grouped(labels: Array, count: int) -> list[list[int]]:
    """For each label below ``count``, list the places that have it."""
    places = np.argsort(labels, kind="stable").tolist()
    ends = np.bincount(labels, minlength=count).cumsum().tolist()
    return [places[start:end] for start, end in zip([0, *ends], ends)]
