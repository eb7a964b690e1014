"""
A linear program that gains one inequality at a time, solved by the dual simplex method in integers.

It is used where the objective has many digits and the inequalities have few. Only the ratio test
sees the objective.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sage_degdet.arrays.arithmetic import Array


def _primitive(rows: Array) -> Array:
    return rows // np.gcd.reduce(rows, axis=1)[:, None]


class Relaxation:
    """
    Maximize w x over a box from zero, under some inequalities u x <= c.

    Of the optimal points, the lexicographically least is ``vertex / denominator``. The inequalities
    ``basis`` are tight there. Row j of ``_edges`` is orthogonal to the normals of all but the j-th,
    and has a positive product with that one. The rows (w e, -e), for these edges e, stay
    lexicographically positive, so that no basis comes twice.
    """

    def __init__(self, w: Sequence[int], sides: Sequence[int]) -> None:
        n, unit = len(w), np.eye(len(w), dtype=np.int64)
        self.normals, self.bounds = np.vstack([unit, -unit]), np.array([*sides, *[0] * n], np.int64)
        self.basis = [v if x > 0 else n + v for v, x in enumerate(w)]
        self._w, self._edges = (
            np.array(list(map(int, w)), object),
            self.normals[self.basis].astype(object),
        )
        self._gains = abs(self._w)  # the products of w with the edges
        self.vertex, self.denominator = self.bounds[self.basis].astype(object), 1

    def value(self) -> Fraction:
        return Fraction(self._w.dot(self.vertex), self.denominator)

    def multipliers(self) -> dict[int, Fraction]:
        """Write w as a positive combination of the normals of some inequalities."""
        return {
            k: Fraction(gain, self.normals[k].astype(object).dot(edge))
            for k, gain, edge in zip(self.basis, self._gains, self._edges)
            if gain
        }

    def add(self, u: Array, c: int) -> None:
        """Add an inequality. The vertex stays until ``solve`` is called."""
        self.normals, self.bounds = np.vstack([self.normals, u]), np.append(self.bounds, c)

    def excesses(self, normals: Array, bounds: Array) -> Array:
        """Return u x - c at the vertex x, times its denominator, for each of some inequalities."""
        height = int(abs(normals).sum(axis=1).max()) + int(abs(bounds).max()) + 1
        is_short = height * (abs(self.vertex).max() + self.denominator) < 2**63
        kind = np.int64 if is_short else object
        values = normals.astype(kind, copy=False).dot(self.vertex.astype(kind))
        return values - bounds.astype(kind) * self.denominator

    def solve(self) -> None:
        while (excesses := self.excesses(self.normals, self.bounds)).max() > 0:
            violated = np.flatnonzero(excesses > 0)
            depths = excesses[violated] / self.denominator / abs(self.normals[violated]).sum(axis=1)
            k = int(violated[depths.argmax()])
            self._pivot(k, int(excesses[k]))

    def _leaving(self, rates: Array) -> int:
        """The lexicographic ratio test."""
        rising = np.flatnonzero(rates > 0).tolist()
        best = rising[0]
        for j in rising[1:]:
            difference = self._gains[j] * rates[best] - self._gains[best] * rates[j]
            if not difference:
                later = self._edges[best] * rates[j] - self._edges[j] * rates[best]
                difference = later[np.flatnonzero(later)[0]]
            if difference < 0:
                best = j
        return best

    def _pivot(self, k: int, excess: int) -> None:
        support = np.flatnonzero(self.normals[k])
        rates = self._edges[:, support].dot(self.normals[k, support].astype(object))
        j = self._leaving(rates)
        edge, rate, self.basis[j] = self._edges[j], rates[j], k
        moved = np.append(rate * self.vertex - excess * edge, rate * self.denominator)
        moved = _primitive(moved[None])[0]
        self.vertex, self.denominator = moved[:-1], moved[-1]
        others = [i for i in np.flatnonzero(rates).tolist() if i != j]
        if others:
            turned = _primitive(rate * self._edges[others] - rates[others, None] * edge)
            self._edges[others], self._gains[others] = turned, turned.dot(self._w)
