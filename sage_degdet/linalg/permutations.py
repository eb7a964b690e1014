"""
A group that permutes the coordinates of integer vectors: its orbits and their sizes.

GAP would do all this. But it takes a second to start, and it crashes Debian's Sage 9.5.

The group is a chain of stabilizers: of no coordinate, of the first, of the first two, and so on.
Searches descend the chain. Hashes prune them, and decide nothing: vectors in one orbit always have
equal hashes, and a search succeeds only at a vector that equals its target.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter, mul
from typing import TypeVar

from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.limits import check_limit

Permutation = tuple[int, ...]  # the images of 0, 1, ...
Vector = tuple[int, ...]
Item = TypeVar("Item", bound=Hashable)

_HASHES = 2**28
_ROUNDS = 2  # in which each coordinate takes in the colours of the others


def permuting(g: Sequence[int]) -> Callable[[Sequence[int]], Vector]:
    """Return the map from v to (v[g[0]], v[g[1]], ...). On permutations v, this composes."""
    return itemgetter(*g) if len(g) > 1 else lambda v: tuple(v[k] for k in g)


def closure(start: Item, maps: Sequence[Callable[[Item], Item]]) -> Iterator[Item]:
    """Yield all that some maps reach from ``start``, which comes first."""
    seen, found = {start}, [start]
    for item in found:
        raise_pending()
        yield item
        for f in maps:
            if (image := f(item)) not in seen:
                seen.add(image)
                found.append(image)


def orbit(v: Vector, generators: Iterable[Permutation]) -> Iterator[Vector]:
    return closure(v, [permuting(g) for g in generators])


def orbit_of_point(point: int, generators: Iterable[Permutation]) -> set[int]:
    return set(closure(point, [g.__getitem__ for g in generators]))


def representatives(vectors: Iterable[Vector], generators: Sequence[Permutation]) -> list[Vector]:
    """Return the first vector of each orbit."""
    seen: set[Vector] = set()
    found = []
    for v in vectors:
        if v not in seen:
            found.append(v)
            seen.update(orbit(v, generators))
    return found


def _merged(labels: list[Vector], generators: Iterable[Permutation]) -> list[Vector]:
    """Make the labels in a square table equal wherever a generator takes one to another."""
    links: defaultdict[int, set[int]] = defaultdict(set)
    for g in generators:
        raise_pending()
        move = permuting(g)
        for row, k in zip(labels, g):
            for a, b in zip(row, move(labels[k])):
                if a != b:
                    links[a].add(b)
    merged: dict[int, int] = {}
    for first in links:
        waiting = [first]
        while waiting:
            if (label := waiting.pop()) not in merged:
                merged[label] = first
                waiting += links.get(label, ())
    return [tuple(map(merged.get, row, row)) for row in labels]


class _Level:
    """The stabilizer of all coordinates before ``base``. It moves that one."""

    def __init__(self, base: int, own: list[Permutation], below: _Level | None) -> None:
        self.base, self.own, self.below = base, own, below
        self.generators: list[Permutation] = own + (below.generators if below else [])

    @cached_property
    def transversal(self) -> dict[int, Permutation]:
        """For each image of the base, one element that takes it there."""
        found, points = {self.base: tuple(range(len(self.own[0])))}, [self.base]
        for point in points:
            for g in self.generators:
                if g[point] not in found:
                    found[g[point]] = permuting(found[point])(g)
                    points.append(g[point])
        return found

    @cached_property
    def orbitals(self) -> list[Vector]:
        """For each pair of coordinates, a hash of its orbit."""
        if self.below is not None:
            return _merged(self.below.orbitals, self.own)
        points = range(len(self.own[0]))
        return _merged([tuple(hash((p, q)) % _HASHES for q in points) for p in points], self.own)


class _Coloured:
    """A vector, with colours of its coordinates that the group of one level respects."""

    def __init__(self, vector: Vector, level: _Level | None) -> None:
        self.vector, self.level = vector, level
        self._support = [k for k, x in enumerate(vector) if x]
        self._on_support = permuting(self._support)

    @cached_property
    def _colours(self) -> Sequence[int]:
        assert self.level is not None
        colours: Sequence[int] = self._on_support(self.vector)
        rows = list(map(self._on_support, (self.level.orbitals[k] for k in self._support)))
        for _ in range(_ROUNDS):
            colours = [
                hash((own, sum(map(mul, row, colours)))) % _HASHES
                for own, row in zip(colours, rows)
            ]
        return colours

    @cached_property
    def key(self) -> Hashable:
        return self.vector if self.level is None else sum(self._colours)

    def _colour(self, k: int) -> int:
        assert self.level is not None
        return sum(map(mul, self._on_support(self.level.orbitals[k]), self._colours))

    @cached_property
    def lowered(self) -> _Coloured:
        """The same vector at the next level."""
        assert self.level is not None
        return _Coloured(self.vector, self.level.below)

    def candidates(self, target: _Coloured) -> Iterator[Permutation]:
        """Yield the elements of the transversal with which a way to the target could begin."""
        assert self.level is not None
        value, colour = target.vector[self.level.base], target._colour(self.level.base)
        for point, t in self.level.transversal.items():
            if self.vector[point] == value and self._colour(point) == colour:
                yield t

    def moved(self, t: Permutation) -> _Coloured:
        assert self.level is not None
        return _Coloured(permuting(t)(self.vector), self.level.below)

    def way_to(self, target: _Coloured) -> list[Permutation] | None:
        """Return elements that take this vector to the target in turn, if there are any."""
        if self.vector == target.vector:
            return []
        if self.key != target.key:
            return None
        raise_pending()
        dead_end = None  # with a large stabilizer, most other tries would only repeat this one
        for t in self.candidates(target):
            image = self.moved(t)
            if dead_end is not None and image.way_to(dead_end) is not None:
                continue
            if (rest := image.way_to(target.lowered)) is not None:
                return [t, *rest]
            if image.key == target.lowered.key:
                dead_end = image
        return None


class Group:
    """
    The group of some permutations of 0, ..., ``degree`` - 1, none of them the identity.

    They must be *strong*: for each k, those that fix 0, ..., k generate the whole stabilizer of
    these points. ``is_strong`` checks that.
    """

    def __init__(self, degree: int, generators: Iterable[Permutation]) -> None:
        self.degree, self.generators = degree, list(generators)
        by_base = defaultdict(list)
        for g in self.generators:
            by_base[next(k for k, image in enumerate(g) if image != k)].append(g)
        self._top: _Level | None = None
        self._levels: list[_Level] = []
        for base in sorted(by_base, reverse=True):
            self._top = _Level(base, by_base[base], self._top)
            self._levels.insert(0, self._top)

    @cached_property
    def order(self) -> int:
        return math.prod(len(orbit_of_point(own.base, own.generators)) for own in self._levels)

    @cached_property
    def _searchable(self) -> _Level | None:
        """The top level, once the tables of all levels are made."""
        entries = 6 * len(self._levels) * self.degree**2
        what = "the number of entries in the tables of the group"
        check_limit("working_entries", entries, what, "take fewer variables")
        for level in reversed(self._levels):  # each needs the one below
            _ = level.orbitals
        return self._top

    def is_strong(self) -> bool:
        """Check that each Schreier generator of each level lies in the next level."""
        identity = tuple(range(self.degree))
        if self._searchable is None:
            return True
        inverses = [
            {p: tuple(sorted(identity, key=t.__getitem__)) for p, t in level.transversal.items()}
            for level in self._levels
        ]
        for depth, level in enumerate(self._levels):
            tables = [(own.base, table) for own, table in zip(self._levels, inverses)][depth:]
            for t in level.transversal.values():
                raise_pending()
                for g in map(permuting(t), level.generators):
                    for base, inverse in tables:
                        if g[base] != base and g[base] in inverse:
                            g = permuting(g)(inverse[g[base]])
                    if g != identity:
                        return False
        return True

    def coloured(self, v: Vector) -> _Coloured:
        return _Coloured(v, self._searchable)

    def stabilizer(self, v: Vector) -> Group:
        """From the last level up, reach each image of the base that the stabilizer allows."""
        chain, found = [self.coloured(v)], []
        while chain[-1].level is not None:
            chain.append(chain[-1].lowered)
        for own, level in zip(reversed(chain[:-1]), reversed(self._levels)):
            settled = {level.base}
            for t in own.candidates(own):
                if t[level.base] in settled:
                    continue
                if (way := own.moved(t).way_to(own.lowered)) is not None:
                    g = t
                    for step in way:
                        g = permuting(step)(g)
                    found.append(g)
                settled |= orbit_of_point(t[level.base], found)
        return Group(self.degree, found)

    def largest_image(self, v: Vector) -> Vector:
        """Return a vector of the orbit with large values in front, found greedily."""
        for level in self._levels:
            v = max(permuting(t)(v) for t in level.transversal.values())
        return v


class OrbitSet:
    """A union of orbits, held as one vector of each."""

    def __init__(self, group: Group) -> None:
        self._group = group
        self._by_key: dict[Hashable, list[_Coloured]] = {}

    def find(self, v: Vector) -> Vector | None:
        """Return the vector that was added for the orbit of ``v``, if any."""
        own = self._group.coloured(v)
        alike = self._by_key.get(own.key, ())
        return next((known.vector for known in alike if own.way_to(known) is not None), None)

    def __contains__(self, v: Vector) -> bool:
        return self.find(v) is not None

    def add(self, v: Vector) -> None:
        """Add the orbit of a vector that is not yet in the set."""
        own = self._group.coloured(v)
        self._by_key.setdefault(own.key, []).append(own)
