"""
Matroid intersection: a basis of each of two linear matroids, with as much in common as can be.

An element's *excess* is 1 if only the first basis holds it, and -1 if only the second does. One
exchange in one basis passes excess from an element to another; that is an arc. Excess is passed
along shortest paths, until none can reach an element that lacks some.

Each matroid is a direct sum, and each summand keeps its own basis, so sparse input stays cheap.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Union

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.digraphs import Digraph
from sage_degdet.linalg.patterns import components
from sage_degdet.support.progress import report


class Line:
    """A summand of rank one, whose basis is a single element."""

    def __init__(self, elements: list[int], is_first: bool, chosen: int) -> None:
        self.elements, self.is_first, self.chosen = elements, is_first, chosen

    def basis(self) -> list[int]:
        return [self.chosen]

    def successors(self, k: int, search: int) -> Sequence[int]:
        """List the heads of the arcs from k, or at least those that this search has not seen."""
        if not self.is_first:
            return [self.chosen]
        return self.elements if k == self.chosen else ()

    def exchange(self, k: int, l: int) -> None:
        """Make the exchange that the arc from k to l stands for."""
        self.chosen = l if self.is_first else k

    def arcs(self) -> tuple[list[int], list[int]]:
        """Return the tails and the heads of all arcs."""
        chosen = [self.chosen] * len(self.elements)
        return (chosen, self.elements) if self.is_first else (self.elements, chosen)

    def minor(self, is_kept: Array) -> Line | None:
        """Keep one side of a cut that no arc crosses backward. None stands for rank zero."""
        if not is_kept[self.chosen]:
            return None
        return Line([k for k in self.elements if is_kept[k]], self.is_first, self.chosen)

    def vectors(self, F: Arithmetic) -> tuple[Array, dict[int, int]]:
        """Return columns that represent the summand, and the column of each element."""
        return F.identity(1), dict.fromkeys(self.elements, 0)


class Space:
    """
    Any other summand, with the interface of ``Line``.

    An arc leads from ``tails[i]`` to ``heads[j]`` where ``tableau[i, j]`` is nonzero. In the first
    matroid the tails are the basis, and the tableau writes the other elements in it. In the second
    the heads are the basis, and the tableau is transposed.
    """

    def __init__(
        self, F: Arithmetic, is_first: bool, tails: Array, heads: Array, tableau: Array
    ) -> None:
        self.F, self.is_first, self._search = F, is_first, -1
        self.tails, self.heads, self.tableau = tails, heads, np.ascontiguousarray(tableau)
        self.elements: list[int] = [*tails.tolist(), *heads.tolist()]
        self._row = {k: i for i, k in enumerate(tails.tolist())}

    def basis(self) -> list[int]:
        return (self.tails if self.is_first else self.heads).tolist()

    def successors(self, k: int, search: int) -> Sequence[int]:
        if k not in self._row:
            return ()
        if self._search != search:
            self._search, self._is_new = search, np.ones(len(self.heads), bool)
        columns = (self.F.nonzero(self.tableau[self._row[k]]) & self._is_new).nonzero()[0]
        self._is_new[columns] = False
        return self.heads[columns].tolist()

    def exchange(self, k: int, l: int) -> None:
        F, T, i, j = self.F, self.tableau, self._row.pop(k), int((self.heads == l).argmax())
        column, scale = T[:, j].copy(), F.array([F.inverse(T.item(i, j))])
        T[:, j] = F.zeros(len(T))
        T[i, j : j + 1] = F.array([F.one])
        T[i] = F.multiply(T[i], scale)
        rows = np.setdiff1d(F.nonzero(column).nonzero()[0], i, assume_unique=True)
        columns = F.nonzero(T[i]).nonzero()[0]
        cells = np.ix_(rows, columns)
        T[cells] = F.multiply_add(T[cells], F.negative(column[rows, None]), T[None, i, columns])
        self.tails[i], self.heads[j], self._row[l] = l, k, i

    def arcs(self) -> tuple[list[int], list[int]]:
        rows, columns = self.F.nonzero(self.tableau).nonzero()
        return self.tails[rows].tolist(), self.heads[columns].tolist()

    def minor(self, is_kept: Array) -> Space | None:
        rows, columns = is_kept[self.tails], is_kept[self.heads]
        if not (rows if self.is_first else columns).any():
            return None
        tableau = self.tableau[rows][:, columns]
        return Space(self.F, self.is_first, self.tails[rows], self.heads[columns], tableau)

    def vectors(self, F: Arithmetic) -> tuple[Array, dict[int, int]]:
        others, array = self.heads, self.tableau
        if not self.is_first:
            others, array = self.tails, self.tableau.T
        places = {k: r for r, k in enumerate([*self.basis(), *others.tolist()])}
        return np.hstack([F.identity(len(array)), array]), places


Summand = Union[Line, Space]


class MatroidPair:
    """Some of the elements 0, ..., ``order`` - 1, with the summands of both matroids on them."""

    def __init__(self, order: int, elements: list[int], summands: Iterable[Summand | None]) -> None:
        self.order, self.elements = order, elements
        self.summands = [summand for summand in summands if summand is not None]

    def side(self, is_first: bool) -> Iterator[Summand]:
        return (summand for summand in self.summands if summand.is_first == is_first)

    def basis(self, is_first: bool) -> list[int]:
        return [k for summand in self.side(is_first) for k in summand.basis()]

    def minor(self, is_kept: Array) -> MatroidPair:
        elements = [k for k in self.elements if is_kept[k]]
        return MatroidPair(self.order, elements, (s.minor(is_kept) for s in self.summands))

    def connected_parts(self) -> Iterator[MatroidPair]:
        """Yield the pairs of which this one is the direct sum, without the loops of both."""
        members = ((r, k) for r, summand in enumerate(self.summands) for k in summand.elements)
        for places, elements in components(members):
            yield MatroidPair(self.order, elements, (self.summands[r] for r in places))

    def exchange_graph(self) -> Digraph:
        tails: list[int] = []
        heads: list[int] = []
        for summand in self.summands:
            own_tails, own_heads = summand.arcs()
            tails += own_tails
            heads += own_heads
        return Digraph(self.order, np.array(tails, int), np.array(heads, int))

    def intersect(self) -> tuple[Array, Array]:
        """Exchange until the bases share all that they can. Return what is in only one of each."""
        first, second = set(self.basis(True)), set(self.basis(False))
        spare, lacking = sorted(first - second), second - first
        summands_of: dict[int, list[Summand]] = {k: [] for k in self.elements}
        for summand in self.summands:
            for k in summand.elements:
                summands_of[k].append(summand)
        stuck: set[int] = set()  # no path leads from these to an element that lacks excess
        left = []
        for search, k in enumerate(spare):
            report("block form", f"exchanging for {search + 1} of {len(spare)} variables")
            if k in stuck or not _pass_on(k, search, summands_of, lacking, stuck):
                left.append(k)
        return np.array(left, int), np.array(sorted(lacking), int)


def _pass_on(
    start: int,
    search: int,
    summands_of: dict[int, list[Summand]],
    lacking: set[int],
    stuck: set[int],
) -> bool:
    """
    Pass excess along a shortest path, or else add all that is reached to ``stuck``.

    The path has no shortcut. So an exchange leaves the arcs before it as they are.
    """
    came_by: dict[int, tuple[int, Summand] | None] = {start: None}
    waiting = deque([start])
    while waiting:
        k = waiting.popleft()
        for summand in summands_of[k]:
            for l in summand.successors(k, search):
                if l in came_by or l in stuck:
                    continue
                came_by[l] = k, summand
                if l in lacking:
                    lacking.remove(l)
                    _exchange_back(l, came_by)
                    return True
                waiting.append(l)
    stuck.update(came_by)
    return False


def _exchange_back(l: int, came_by: dict[int, tuple[int, Summand] | None]) -> None:
    while (arc := came_by[l]) is not None:
        k, summand = arc
        summand.exchange(k, l)
        l = k
