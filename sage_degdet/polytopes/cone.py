"""
The double description method, on integer arrays.

PPL has it too, but Ctrl-C inside PPL corrupts memory, and Sage then crashes or hangs. These
conversions are the work that users most often give up on, so they must be safe to interrupt.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sage_degdet import kernel
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.polytopes.sizes import check_entries
from sage_degdet.support.interrupts import raise_pending

_PAIRS_AT_ONCE = 2**22
_COPIES = 8  # of the rays, that are held at once while they are combined or listed


def _height(a: Array) -> int:
    return int(abs(a).max(initial=0))


def _exact(a: Array, bound: int) -> Array:
    """Store integers so that results up to ``bound`` do not overflow."""
    return a.astype(np.int64 if bound < 2**63 else object, copy=False)


def _combined(a: Array, u: Array, b: Array, v: Array) -> Array:
    """Return the primitive rows a u - b v, for columns of scalars a and b."""
    bound = (_height(a) + 1) * (_height(u) + 1) + (_height(b) + 1) * (_height(v) + 1)
    rows = _exact(a, bound) * _exact(u, bound) - _exact(b, bound) * _exact(v, bound)
    if rows.dtype == object:  # there NumPy's gcd drops an interrupt, and tries another way
        return rows // np.array([math.gcd(*row) for row in rows.tolist()], object)[:, None]
    return rows // np.gcd.reduce(rows, axis=1, initial=0)[:, None]


def _values(rows: Array, normal: Sequence[int]) -> Array:
    bound = (_height(rows) + 1) * (sum(map(abs, normal)) + 1)
    return _exact(rows, bound).dot(_exact(np.array(normal, object), bound))


def _packed(sets: Array) -> Array:
    """Turn each row of truth values into machine words."""
    padded = np.zeros((len(sets), -(-sets.shape[1] // 64) * 64), bool)
    padded[:, : sets.shape[1]] = sets
    return np.packbits(padded, axis=1).view(np.uint64)


def _maximal(groups: Array, sets: Array, sizes: Array) -> Iterator[tuple[Array, Array]]:
    """
    Yield, in batches, the indices of the packed sets that are maximal within their group.

    Of equal sets only one is yielded; the second array tells which of them have no equal.
    """
    left = np.lexsort((-sizes, groups))
    while len(left):
        group, own = groups[left], sets[left]
        is_first = np.concatenate([[True], group[1:] != group[:-1]])
        largest, run = left[is_first], is_first.cumsum() - 1
        is_inside = ~(own & ~sets[largest][run]).any(axis=1)
        is_equal = is_inside & (sizes[left] == sizes[largest][run])
        yield largest, np.bincount(run[is_equal]) == 1
        left = left[~is_inside]


def _edges(tight: Array, rays: Array, needed: int) -> tuple[Array, Array]:
    """Return both ends of all edges at some rays."""
    ones, words = tight.astype(np.float32), _packed(tight)  # BLAS counts exactly
    found = [np.zeros((2, 0), int)]
    step = max(_PAIRS_AT_ONCE // len(tight), 1)
    for start in range(0, len(rays), step):
        some = rays[start : start + step]
        shared = ones[some] @ ones.T
        shared[range(len(some)), some] = -2
        r, other = np.divmod(np.flatnonzero(shared >= needed), len(tight))
        for chosen, is_alone in _maximal(r, words[some[r]] & words[other], shared[r, other]):
            found.append(np.array([some[r[chosen[is_alone]]], other[chosen[is_alone]]]))
    own, others = np.hstack(found)
    return own, others


def _compiled_edges(tight: Array, rays: Array, needed: int) -> tuple[Array, Array]:
    incidences, found = kernel.narrow.Incidences(_packed(tight)), []
    for ray in rays.tolist():
        raise_pending()
        found.append(np.array(incidences.neighbours(ray, needed), np.int32))
    return rays.repeat(list(map(len, found))), np.concatenate(found)


class Cone:
    """
    The vectors x with a x = 0 for each equation, and a x >= 0 for each cut so far.

    They are the span of the ``lines`` plus the nonnegative span of the extreme ``rays``.
    ``tight[r, c]`` tells whether ray r lies on the hyperplane of cut c.
    """

    def __init__(self, length: int, equations: Iterable[Sequence[int]] = ()) -> None:
        check_entries(_COPIES * length**2)
        self.lines, self.rays = np.eye(length, dtype=np.int64), np.zeros((0, length), np.int64)
        self.tight = np.zeros((0, 0), bool)
        self.cuts: list[Sequence[int]] = []
        self.equations = [a for a in equations if self._pop_line(a) is not None]  # independent
        self._space = len(self.lines)

    def _pop_line(self, normal: Sequence[int]) -> Array | None:
        """Take out a line that leaves the hyperplane, and move all else along it into that."""
        values = _values(self.lines, normal)
        if not values.any():
            return None
        r = int(values.nonzero()[0][0])
        line, value = self.lines[r : r + 1] * (1 if values[r] > 0 else -1), abs(values[r : r + 1])
        self.lines, self.rays = (
            _combined(value, rows, _values(rows, normal)[:, None], line)
            for rows in (np.delete(self.lines, r, axis=0), self.rays)
        )
        return line

    def _edges(self, values: Array) -> tuple[Array, Array]:
        """
        Return the adjacent pairs of a negative and a positive ray.

        Two rays are adjacent if no third one is tight at all their common cuts. It is enough to
        look at those that share as many cuts with the first as a face of dimension two needs.
        """
        negative, needed = (values < 0).nonzero()[0], self._space - len(self.lines) - 2
        is_compiled = kernel.has_kernel() and self.tight.size
        rays, others = (_compiled_edges if is_compiled else _edges)(self.tight, negative, needed)
        crosses = values[others] > 0
        return rays[crosses], others[crosses]

    def cut(self, normal: Sequence[int]) -> Array:
        """Add an inequality, and mark the rays that stay. They come before all new ones."""
        line, kept = self._pop_line(normal), np.ones(len(self.rays), bool)
        if line is not None:
            self.rays = np.vstack([self.rays, line])
            tight = np.ones((len(self.rays), len(self.cuts) + 1), bool)
            tight[:-1, :-1], tight[-1, -1] = self.tight, False
        else:
            values = _values(self.rays, normal)
            if not (values < 0).any():
                return kept  # it is implied
            (below, above), kept = self._edges(values), values >= 0
            count = int(kept.sum()) + len(below)
            check_entries(count * (_COPIES * len(normal) + len(self.cuts)))
            new = _combined(
                values[above, None], self.rays[below], values[below, None], self.rays[above]
            )
            self.rays = np.vstack([self.rays[kept], new])
            on_plane = np.concatenate([values[kept] == 0, np.ones(len(new), bool)])
            tight = np.vstack([self.tight[kept], self.tight[below] & self.tight[above]])
            tight = np.column_stack([tight, on_plane])
        self.tight = tight
        self.cuts.append(normal)
        return kept

    def tight_sums(self, rays: Array) -> Array:
        """For some rays by their numbers, add up the cuts at which each is tight."""
        cuts = np.array(self.cuts, object)
        cuts = _exact(cuts, _height(cuts) * len(cuts))
        return self.tight[rays].astype(cuts.dtype).dot(cuts)

    def minimal_constraints(self) -> tuple[list[Sequence[int]], list[Sequence[int]]]:
        """Return one cut for each facet, and independent equations of the cone's span."""
        is_equation = self.tight.all(axis=0)
        proper, implied = np.flatnonzero(~is_equation), np.flatnonzero(is_equation)
        faces = self.tight.T[proper]
        batches = _maximal(np.zeros_like(proper), _packed(faces), faces.sum(axis=1))
        facets = sorted(proper[c] for chosen, _ in batches for c in chosen)
        span = Cone(self.rays.shape[1], [*self.equations, *(self.cuts[c] for c in implied)])
        return [self.cuts[c] for c in facets], span.equations
