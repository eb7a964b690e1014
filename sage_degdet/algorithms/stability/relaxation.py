"""
A linear program that gains one inequality at a time, solved by the dual simplex method in integers.

It is used where the objective has many digits and the inequalities have few. Only the ratio test
sees the objective.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.support.interrupts import raise_pending


def _primitive(row: Array) -> Array:
    """NumPy's gcd of Python's integers would swallow an interrupt."""
    divisor = math.gcd(*row)
    return row // divisor if divisor > 1 else row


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
            raise_pending()
            violated = np.flatnonzero(excesses > 0)
            depths = excesses[violated] / self.denominator / abs(self.normals[violated]).sum(axis=1)
            self._enter(int(violated[depths.argmax()]))

    def _first_to_leave(self, rates: Array) -> int:
        """The lexicographic ratio test."""
        best, *others = np.flatnonzero(rates > 0).tolist()
        for j in others:
            difference = self._gains[j] * rates[best] - self._gains[best] * rates[j]
            if not difference:
                later = self._edges[best] * rates[j] - self._edges[j] * rates[best]
                difference = later[np.flatnonzero(later)[0]]
            if difference < 0:
                best = j
        return best

    def _move(self, j: int, top: int, bottom: int) -> None:
        """Take top / bottom times an edge from the vertex."""
        scaled = bottom * self.vertex - top * self.denominator * self._edges[j]
        moved = _primitive(np.append(scaled, np.array([bottom * self.denominator], object)))
        self.vertex, self.denominator = moved[:-1], moved[-1]

    def _enter(self, k: int) -> None:
        """Bring a violated inequality into the basis."""
        n, support = len(self.basis), np.flatnonzero(self.normals[k])
        u, c = self.normals[k, support].astype(object), int(self.bounds[k])
        rates = self._edges[:, support].dot(u)
        while True:
            j = self._first_to_leave(rates)
            excess = u.dot(self.vertex[support]) - c * self.denominator
            if self.basis[j] >= 2 * n:
                break
            # A side of the box gives way to the opposite one, if that is reached first.
            v = self.basis[j] % n
            side, pace = int(self.bounds[v]), abs(self._edges[j, v])
            if excess * pace <= side * rates[j] * self.denominator:
                break
            self._move(j, side, pace)
            self.basis[j] = (self.basis[j] + n) % (2 * n)
            self._edges[j], self._gains[j], rates[j] = -self._edges[j], -self._gains[j], -rates[j]
        self._move(j, excess, rates[j] * self.denominator)
        self.basis[j] = k
        for i in np.flatnonzero(rates).tolist():
            if i != j:
                edge = rates[j] * self._edges[i] - rates[i] * self._edges[j]
                gain = rates[j] * self._gains[i] - rates[i] * self._gains[j]
                divisor = math.gcd(*edge)
                self._edges[i], self._gains[i] = edge // divisor, gain // divisor
