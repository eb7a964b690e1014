"""
The blocks of a wide or tall matrix with coefficients a_k b_k^T, by Euclid's algorithm on its shape.

Let it have r rows and s columns, with r = q s + r'. Put q values of the matrix side by side. If
they have a kernel, it shows the blocks with fewer than q rows for each column, which split off.
Otherwise take the a_k modulo their columns. That leaves an r' x s matrix with the same blocks, each
with q rows less for each column; see ``certificates/remainders.py``. Transpose it, and go on.

The *level* of a variable is the place of its block. The a_k up to a level span the rows up to that
block, and the b_k from a level on span the columns from that block on.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.certificates.decomposition import Shape, width
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.support.limits import check_memory
from sage_degdet.support.progress import report
from sage_degdet.support.randomness import source

_POOL = 2**14  # random elements, among which a longer array draws its own
_EFFORT = 20  # in an infinite field, they come from a set of more than 2^20
_CHUNK = 2**21  # products that are held at once


class Vectors(NamedTuple):
    """One vector for each variable: the column of ``array`` at its place. They span the space."""

    array: Array
    places: Array

    @classmethod
    def direct_sum(
        cls, F: Arithmetic, parts: Sequence[tuple[Array, dict[int, int]]], variables: list[int]
    ) -> Vectors:
        """Join arrays along the diagonal. A variable that has a column in none gets zero."""
        nrows, ncols = (sum(array.shape[s] for array, _ in parts) for s in (0, 1))
        check_memory(6 * nrows * ncols)
        whole, top, left = F.zeros(nrows, ncols + 1), 0, 0
        places: dict[int, int] = {}
        for array, own in parts:
            whole[top : top + len(array), left : left + array.shape[1]] = array
            places.update((k, left + j) for k, j in own.items())
            top, left = top + len(array), left + array.shape[1]
        return cls(whole, np.array([places.get(k, ncols) for k in variables], int))

    @property
    def dimension(self) -> int:
        return len(self.array)

    def in_basis(self, F: Arithmetic, levels: Array) -> tuple[Vectors, Array]:
        """Choose a basis greedily, from the lowest level up. Return also its variables."""
        order = np.argsort(levels, kind="stable")
        firsts = order[np.sort(np.unique(self.places[order], return_index=True)[1])]
        form, pivots = F.echelon(self.array[:, self.places[firsts]])
        moved = np.zeros(self.array.shape[1], int)
        moved[self.places[firsts]] = np.arange(len(firsts))
        return Vectors(form, moved[self.places]), firsts[pivots]

    def lowest_levels(self, F: Arithmetic, levels: Array) -> Array:
        """Return for each vector the first level at which it lies in the span of all so far."""
        (form, places), basis = self.in_basis(F, levels)
        return (F.nonzero(form) * levels[basis, None]).max(axis=0, initial=0)[places]

    def split(self, F: Arithmetic, is_inside: Array) -> tuple[Vectors, Vectors]:
        """Return some of the vectors in their span, and the others modulo it."""
        (form, places), basis = self.in_basis(F, ~is_inside)

        def part(is_own: Array) -> Vectors:
            columns, own_places = np.unique(places[is_own], return_inverse=True)
            return Vectors(form[is_own[basis]][:, columns], own_places)

        return part(is_inside), part(~is_inside)


class Levels(NamedTuple):
    """The shapes of the blocks from the widest on, and the level of each variable."""

    shapes: list[Shape]
    levels: Array

    def transposed(self) -> Levels:
        return Levels([(s, r) for r, s in self.shapes[::-1]], len(self.shapes) - 1 - self.levels)


def _random_array(F: Arithmetic, *shape: int) -> Array:
    if (count := int(np.prod(shape))) <= _POOL:
        return F.random(count, _EFFORT).reshape(shape)
    choice = np.random.default_rng(source().getrandbits(64)).integers(_POOL, size=shape)
    return F.random(_POOL, _EFFORT)[choice]


def _side_by_side(F: Arithmetic, a: Vectors, b: Vectors, q: int) -> Array:
    """Return the transposes of q random values of the matrix, one below the other."""
    order = np.argsort(a.places, kind="stable")
    used, starts = np.unique(a.places[order], return_index=True)
    check_memory(q * len(order) + 6 * q * b.dimension * max(len(used), a.dimension))
    x, lines = _random_array(F, q, len(order)), np.arange(q * b.dimension)
    sums, step = [], _CHUNK // len(order) + 1
    for start in range(0, len(lines), step):
        copies, coordinates = np.divmod(lines[start : start + step], b.dimension)
        terms = F.multiply(x[copies], b.array[coordinates][:, b.places[order]])
        sums.append(F.sum_segments(terms, starts))
    return F.product(np.concatenate(sums), a.array[:, used].T)


def _cut(F: Arithmetic, a: Vectors, b: Vectors, is_first: Array) -> Levels:
    """Split both parts of a cut, in which the marked variables come first."""
    (a_first, a_last), (b_last, b_first) = a.split(F, is_first), b.split(F, ~is_first)
    if not b_first.dimension or not a_last.dimension:
        raise UnluckyPrime
    first, last = _levels(F, a_first, b_first), _levels(F, a_last, b_last)
    levels = np.zeros(len(is_first), int)
    levels[is_first], levels[~is_first] = first.levels, len(first.shapes) + last.levels
    return Levels(first.shapes + last.shapes, levels)


def _levels(F: Arithmetic, a: Vectors, b: Vectors) -> Levels:
    """Return the blocks, if all points are generic. In any case, no part is wider than they say."""
    r, s = a.dimension, b.dimension
    if r < s:
        return _levels(F, b, a).transposed()
    whole = Levels([(r, s)], np.zeros(len(a.places), int))
    if not s:
        return whole
    report("block form", f"splitting a part of {r} x {s}")
    q = r // s
    values = _side_by_side(F, a, b, q)
    quotient = F.kernel(values)
    if len(quotient) > r - q * s:
        shrunk = F.kernel(values.T).reshape(-1, s)
        counts = F.nonzero(F.product(F.echelon(shrunk)[0], b.array)).sum(axis=0)
        return _cut(F, a, b, counts[b.places] > 0)
    if not len(quotient):
        return whole
    found = _levels(F, Vectors(F.product(quotient, a.array), a.places), b)
    shapes, last = [(r + q * s, s) for r, s in found.shapes], len(found.shapes) - 1
    if not last:
        return whole
    # Only the columns of the blocks are the same as before, so they must say the levels.
    return Levels(shapes, last - b.lowest_levels(F, last - found.levels))


def semistable_blocks(F: Arithmetic, a: Vectors, b: Vectors) -> list[tuple[Array, Array, Array]]:
    """
    Return the blocks from the widest on: their variables, and bases among their a_k and their b_k.

    If the blocks have the shapes that bound them, and fall in width, then they are the true ones.
    """
    shapes, levels = _levels(F, a, b)
    rows, columns = a.in_basis(F, levels)[1], b.in_basis(F, -levels)[1]
    blocks = [
        (np.flatnonzero(levels == l), rows[levels[rows] == l], columns[levels[columns] == l])
        for l in range(len(shapes))
    ]
    is_attained = shapes == [(len(rows), len(columns)) for _, rows, columns in blocks]
    if not is_attained or shapes != sorted(shapes, key=width, reverse=True):
        raise UnluckyPrime
    return blocks
