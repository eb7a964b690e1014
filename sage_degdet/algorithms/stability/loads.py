"""
Bases of two linear matroids, so many of each, that use every element equally often.

An element's *excess* is the number of bases of the first matroid that hold it, less the number of
the second. One exchange in one basis passes excess from an element to another; that is an arc.
Excess is passed along shortest paths, first in large amounts and then in ever smaller ones, until
none can reach an element that lacks some. With one basis of each, this is matroid intersection.

Each matroid is a direct sum, and each summand keeps its own bases.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Union

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.digraphs import Digraph
from sage_degdet.support.limits import check_memory
from sage_degdet.support.progress import report

WeightedSet = tuple[int, tuple[int, ...]]  # a number of copies, and the elements


class Line:
    """A summand of rank one, whose bases are single elements."""

    def __init__(self, elements: list[int], is_first: bool, chosen: int) -> None:
        self.elements, self.is_first, self.copies = elements, is_first, {chosen: 1}
        self._least, self._search = 1, -1

    def restart(self, copies: int) -> None:
        """Take so many copies of one basis."""
        self.copies = {self.basis()[0]: copies}

    def count_from(self, least: int) -> None:
        """From now on, only bases with so many copies have arcs."""
        self._least = least

    def basis(self) -> list[int]:
        return [next(iter(self.copies))]

    def bases(self) -> list[WeightedSet]:
        return [(copies, (k,)) for k, copies in self.copies.items()]

    def successors(self, k: int, search: int) -> Sequence[int]:
        """List the heads of the arcs from k, or at least those that this search has not seen."""
        if self._search == search or (self.is_first and self.copies.get(k, 0) < self._least):
            return ()
        self._search = search
        if self.is_first:
            return self.elements
        return [l for l, copies in self.copies.items() if copies >= self._least]

    def exchange(self, k: int, l: int, amount: int) -> None:
        leaving, entering = (k, l) if self.is_first else (l, k)
        self.copies[entering] = self.copies.get(entering, 0) + amount
        self.copies[leaving] -= amount
        if not self.copies[leaving]:
            del self.copies[leaving]

    def arcs(self, hub: int) -> tuple[list[int], list[int]]:
        """Return the tails and heads of all arcs, which pass through one more vertex."""
        chosen = list(self.copies)
        tails, heads = (chosen, self.elements) if self.is_first else (self.elements, chosen)
        return [*tails, *[hub] * len(heads)], [*[hub] * len(tails), *heads]

    def minor(self, is_kept: Array) -> Line | None:
        """Keep one side of a cut that no arc crosses backward. None stands for rank zero."""
        chosen = self.basis()[0]
        if not is_kept[chosen]:
            return None
        return Line([k for k in self.elements if is_kept[k]], self.is_first, chosen)


class Tableau(NamedTuple):
    """
    One basis. An arc leads from ``tails[i]`` to ``heads[j]`` where ``array[i, j]`` is nonzero.

    In the first matroid the tails are the basis, and the array writes the other elements in it. In
    the second the heads are the basis, and the array is transposed.
    """

    tails: Array
    heads: Array
    array: Array

    def exchanged(self, F: Arithmetic, i: int, j: int) -> Tableau:
        array = np.hstack([self.array, F.zeros(len(self.tails), 1)])
        array[i, -1:] = F.array([F.one])
        F.pivot(array, i, j)
        array[:, j] = array[:, -1]
        tails, heads = self.tails.copy(), self.heads.copy()
        tails[i], heads[j] = self.heads[j], self.tails[i]
        return Tableau(tails, heads, array[:, :-1])


class _Copies:
    """Equal bases. The tableau numbers the elements by their places in the summand."""

    def __init__(self, tableau: Tableau, count: int) -> None:
        self.tableau, self.count = tableau, count
        self.row = {k: i for i, k in enumerate(tableau.tails.tolist())}
        self.column = {l: j for j, l in enumerate(tableau.heads.tolist())}


class Space:
    """Any other summand. It has the interface of ``Line``."""

    def __init__(
        self, F: Arithmetic, elements: list[int], is_first: bool, tableau: Tableau
    ) -> None:
        check_memory(len(elements) ** 2)
        self.F, self.elements, self.is_first = F, elements, is_first
        self._names, self._places = np.array(elements, int), {k: r for r, k in enumerate(elements)}
        self._bases, self._search = [_Copies(tableau, 1)], -1
        self.count_from(1)

    def restart(self, copies: int) -> None:
        self._bases = [_Copies(self._bases[0].tableau, copies)]

    def count_from(self, least: int) -> None:
        self._least = least
        self._arcs = np.zeros((len(self.elements),) * 2, np.int32)  # how many bases have each
        for basis in self._bases:
            if basis.count >= least:
                self._tally(basis.tableau, 1)

    def _tally(self, tableau: Tableau, sign: int) -> None:
        i, j = self.F.nonzero(tableau.array).nonzero()
        self._arcs[tableau.tails[i], tableau.heads[j]] += sign

    def _members(self, tableau: Tableau) -> list[int]:
        return self._names[tableau.tails if self.is_first else tableau.heads].tolist()

    def basis(self) -> list[int]:
        return self._members(self._bases[0].tableau)

    def bases(self) -> list[WeightedSet]:
        return [(basis.count, tuple(self._members(basis.tableau))) for basis in self._bases]

    def successors(self, k: int, search: int) -> Sequence[int]:
        if self._search != search:
            self._search, self._is_new = search, np.ones(len(self.elements), bool)
        heads = np.flatnonzero(np.logical_and(self._arcs[self._places[k]], self._is_new))
        self._is_new[heads] = False
        return self._names[heads].tolist()

    def _has_arc(self, basis: _Copies, k: int, l: int) -> bool:
        return (
            k in basis.row
            and l in basis.column
            and basis.tableau.array[basis.row[k], basis.column[l]]
        )

    def exchange(self, k: int, l: int, amount: int) -> None:
        k, l = self._places[k], self._places[l]
        old = next(b for b in self._bases if b.count >= amount and self._has_arc(b, k, l))
        new = _Copies(old.tableau.exchanged(self.F, old.row[k], old.column[l]), amount)
        old.count -= amount
        if old.count < self._least:
            self._tally(old.tableau, -1)
        if not old.count:
            self._bases.remove(old)
        check_memory((len(self._bases) + 1) * new.tableau.array.size)
        self._bases.append(new)
        self._tally(new.tableau, 1)

    def arcs(self, hub: int) -> tuple[list[int], list[int]]:
        tails, heads = self._arcs.nonzero()
        return self._names[tails].tolist(), self._names[heads].tolist()

    def minor(self, is_kept: Array) -> Space | None:
        (tails, heads, array), own = self._bases[0].tableau, is_kept[self._names]
        rows, columns, places = own[tails], own[heads], own.cumsum() - 1
        if not (rows if self.is_first else columns).any():
            return None
        kept = Tableau(places[tails[rows]], places[heads[columns]], array[rows][:, columns])
        return Space(self.F, self._names[own].tolist(), self.is_first, kept)


Summand = Union[Line, Space]


class MatroidPair:
    """Some of ``order`` elements, with the summands of both matroids on them."""

    def __init__(self, order: int, elements: list[int], summands: Iterable[Summand | None]) -> None:
        self.order, self.elements = order, elements
        self.summands = [summand for summand in summands if summand is not None]
        self.excess = dict.fromkeys(elements, 0)
        self._summands_of: dict[int, list[Summand]] = {k: [] for k in elements}
        for summand in self.summands:
            for k in summand.elements:
                self._summands_of[k].append(summand)
        self._searches = 0

    def side(self, is_first: bool) -> Iterator[Summand]:
        return (summand for summand in self.summands if summand.is_first == is_first)

    def basis(self, is_first: bool) -> list[int]:
        return [k for summand in self.side(is_first) for k in summand.basis()]

    def bases(self, is_first: bool) -> list[WeightedSet]:
        return [basis for summand in self.side(is_first) for basis in summand.bases()]

    def minor(self, is_kept: Array) -> MatroidPair:
        elements = [k for k in self.elements if is_kept[k]]
        return MatroidPair(self.order, elements, (s.minor(is_kept) for s in self.summands))

    def exchange_graph(self) -> Digraph:
        """Return all arcs. Vertices from ``order`` on are not elements, and only pass arcs on."""
        tails: list[int] = []
        heads: list[int] = []
        for hub, summand in enumerate(self.summands, self.order):
            own_tails, own_heads = summand.arcs(hub)
            tails += own_tails
            heads += own_heads
        return Digraph(self.order + len(self.summands), np.array(tails, int), np.array(heads, int))

    def balance(self, first: int, second: int) -> None:
        """Choose so many bases of each matroid that the total of positive excess is least."""
        self.excess = excess = dict.fromkeys(self.elements, 0)
        for summand in self.summands:
            summand.restart(first if summand.is_first else second)
            for k in summand.basis():
                excess[k] += first if summand.is_first else -second
        for power in reversed(range(max(first, second).bit_length())):
            amount = 1 << power
            for summand in self.summands:
                summand.count_from(amount)
            stuck: set[int] = set()  # no path leads from these to an element that lacks so much
            for k in self.elements:
                while excess[k] >= amount and k not in stuck:
                    self._pass_on(k, amount, stuck)
                    report("block form", f"balancing {len(self.elements)} variables")

    def _pass_on(self, start: int, amount: int, stuck: set[int]) -> None:
        """
        Pass excess along a shortest path, or else add all that is reached to ``stuck``.

        The path has no shortcut. So an exchange leaves the arcs before it as they are.
        """
        self._searches += 1
        came_by: dict[int, tuple[int, Summand] | None] = {start: None}
        waiting = deque([start])
        while waiting:
            k = waiting.popleft()
            for summand in self._summands_of[k]:
                for l in summand.successors(k, self._searches):
                    if l in came_by or l in stuck:
                        continue
                    came_by[l] = k, summand
                    if self.excess[l] <= -amount:
                        self._exchange_back(l, came_by, amount)
                        return
                    waiting.append(l)
        stuck.update(came_by)

    def _exchange_back(
        self, l: int, came_by: dict[int, tuple[int, Summand] | None], amount: int
    ) -> None:
        self.excess[l] += amount
        while (arc := came_by[l]) is not None:
            k, summand = arc
            summand.exchange(k, l, amount)
            l = k
        self.excess[l] -= amount
