"""Groups of permutations, as arrays of images: their orbits, and generators that are proved."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from functools import reduce

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.support.interrupts import raise_pending

Permutation = Array


def composed(factors: Iterable[Permutation]) -> Permutation:
    """Return the permutation that applies the first factor first."""
    return reduce(lambda first, second: second[first], factors)


def inverse(g: Permutation) -> Permutation:
    result = np.empty_like(g)
    result[g] = np.arange(len(g))
    return result


def least_in_orbit(generators: Sequence[Permutation], degree: int) -> Array:
    """Return, for each point, the least point of its orbit."""
    least = np.arange(degree, dtype=np.int32)
    while True:
        before = least
        for g in generators:
            raise_pending()
            least = np.minimum(least, least[g])
        least = least[least]
        if np.array_equal(least, before):
            return least


class Forest:
    """Shortest ways along the generators, from some roots to all points of their orbits."""

    def __init__(self, generators: Sequence[Permutation], degree: int, roots: Array) -> None:
        self._parent = np.full(degree, -1, np.int32)
        self._generator = np.full(degree, -1, np.int16)
        self._parent[roots], self.size = roots, 0
        front = roots
        while len(front):
            self.size += len(front)
            reached = [front[:0]]
            for number, g in enumerate(generators):
                raise_pending()
                tails = front[self._parent[g[front]] < 0]
                heads = g[tails]
                self._parent[heads], self._generator[heads] = tails, number
                reached.append(heads)
            front = np.concatenate(reached)

    def __contains__(self, point: int) -> bool:
        return self._parent.item(point) >= 0

    def way_back(self, point: int) -> list[int]:
        """Return the numbers of the generators whose inverses take a point to its root, in turn."""
        way = []
        while (number := self._generator.item(point)) >= 0:
            way.append(number)
            point = self._parent.item(point)
        return way


class _Chain:
    """
    A stabilizer chain under construction, as in the algorithm of Schreier and Sims.

    The elements at level i fix the base points before the i-th. So the product of the orbits'
    sizes is at most the order of any group that holds all that was absorbed.
    """

    def __init__(self, base: Sequence[int]) -> None:
        self._base, self.order = base, 1
        self._elements: list[list[Permutation]] = [[] for _ in base]
        self._inverses: list[list[Permutation]] = [[] for _ in base]
        self._orbits: dict[int, Forest] = {}

    def absorb(self, g: Permutation) -> bool:
        """Sift an element, and tell whether it made an orbit grow."""
        for level, point in enumerate(self._base):
            image, orbit = g.item(point), self._orbits.get(level)
            if image == point:
                continue
            if orbit is None or image not in orbit:
                self._elements[level].append(g)
                self._inverses[level].append(inverse(g))
                grown = Forest(self._elements[level], len(g), np.array([point]))
                self.order = self.order // (1 if orbit is None else orbit.size) * grown.size
                self._orbits[level] = grown
                return True
            g = composed([g, *(self._inverses[level][n] for n in orbit.way_back(image))])
        return False


def proved_generators(
    order: int, sample: Callable[[], Permutation], base: Sequence[int], chance: random.Random
) -> list[Permutation]:
    """
    Draw elements of a group of known order, until they are proved to generate it.

    Only the identity may fix all points of ``base``. Chance decides the time, and not the truth.
    """
    chain, generators = _Chain(base), []
    while chain.order < order:
        raise_pending()
        if chain.absorb(word := sample()):
            generators.append(word)
            # Products fill the chain without a new generator, and each generator is costly later.
            for _ in range(4 * len(base)):
                if chain.order < order:
                    chain.absorb(word := composed([word, chance.choice(generators)]))
    if chain.order != order:
        raise ArithmeticError(f"a group of order {order} has {chain.order} elements or more")
    return generators
