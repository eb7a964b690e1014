"""
The least maximizer of a large weight, from blow-ups for small weights only.

Let P be the hull of the dimension vectors of all subrepresentations. One blow-up for a small weight
u gives the largest value c of u on P, and a vertex of P that attains it. So P lies between the hull
of the vertices that are known, and the relaxation by the inequalities u x <= c. We maximize w over
the relaxation. If its optimum is a known vertex, that is the answer. Otherwise some small u
separates the optimum from the known vertices, and its blow-up cuts the optimum off or gives a new
vertex. The digits of w enter only the choice of a basis in the linear program.

If the largest weight is zero, the multipliers of the program write w as a positive combination of
small weights, for each of which the representation is semistable.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.stability import filtration
from sage_degdet.algorithms.stability.filtration import (
    Maximizer,
    Subquotient,
    Witness,
)
from sage_degdet.algorithms.stability.relaxation import Relaxation
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.support.limits import check_memory
from sage_degdet.support.progress import report
from sage_degdet.support.randomness import source

_FEW_COLUMNS = 120  # of a blow-up, up to which it is cheaper than the linear programs,
_FEW_COPIES = 3  # or so many for each dimension of the representation
_NEARBY_LINES = 100  # rows and columns of the blow-up for a weight near the given one,
_NEARBY_COPIES = 2  # or so many for each dimension
_FEW_VERTICES = 32  # up to which such weights are tried first
_VERTICES_PER_CUT = 10  # of the quiver, for each further such weight in one round
_ROUNDINGS = 256  # from which such a weight is chosen
_SCALES = np.concatenate([np.arange(1, 64), 2 ** np.arange(6, 20)])  # for rounding a direction


def is_small(dimensions: Sequence[int], w: Sequence[int]) -> bool:
    """Tell whether one blow-up is the cheaper way."""
    lines = sum(abs(x) * n for x, n in zip(w, dimensions))
    return lines <= 2 * max(_FEW_COLUMNS, _FEW_COPIES * sum(dimensions))


def _primitive(u: Array) -> Array:
    return u // np.gcd.reduce(u)


def _direction(points: Array, target: Array, costs: Array) -> Array | None:
    """
    Propose, in floats, the weight that separates best for the size of its blow-up.

    It maximizes the least u (target - x) over the points x, while the sum of costs |u| is one.
    """
    from scipy.optimize import linprog

    n, offsets = len(target), points - target
    rows = np.block([[offsets, -offsets, np.ones((len(points), 1))], [costs, costs, 0]])
    objective, bounds = np.zeros(2 * n + 1), np.zeros(len(rows))
    objective[-1], bounds[-1] = -1, 1
    found = linprog(objective, rows, bounds, method="highs-ds", options={"presolve": False})
    return found.x[:n] - found.x[n:-1] if found.success and found.x[-1] > 0 else None


class _Search:
    """Weights and dimension vectors here have one entry for each vertex in the ``support``."""

    def __init__(self, F: Arithmetic, part: Subquotient, w: Sequence[int]) -> None:
        self.F, self.part, self.order = F, part, len(w)
        self.support, self.sides = np.unique(part.vertices, return_counts=True)
        check_memory(24 * len(self.support) ** 2)
        own, sides = [int(w[v]) for v in self.support], self.sides.tolist()
        self.relaxation = Relaxation(own, sides)
        lines = max(_NEARBY_LINES, _NEARBY_COPIES * sum(sides))
        size = sum(abs(x) * n for x, n in zip(own, sides))
        self._small_multiple = np.array([x * lines / size for x in own])
        self._draws = np.random.default_rng(source().getrandbits(64))
        self._tried: set[tuple[int, ...]] = set()
        ones = np.ones_like(self.sides)
        # Each known vertex of P, with a weight whose least maximizer it is.
        self.known = {tuple(0 * ones): -ones, tuple(self.sides): ones}
        self.witnesses: dict[int, tuple[Witness, ...]] = {}  # by the number of the inequality

    def spread(self, u: Array) -> list[int]:
        """Give a weight at all vertices."""
        everywhere = np.zeros(self.order, np.int64)
        everywhere[self.support] = u
        return everywhere.tolist()

    def _maximize(self, part: Subquotient, u: Array) -> tuple[Array, tuple[Witness, ...]]:
        found = filtration.least_maximizer(self.F, part, self.spread(u))
        pivots = self.F.echelon(found.rows)[1] if len(found.rows) else []
        return np.bincount(part.vertices[pivots], minlength=self.order)[
            self.support
        ], found.witnesses

    def _add(self, u: Array, x: Array, witnesses: tuple[Witness, ...]) -> None:
        self.witnesses[len(self.relaxation.bounds)] = witnesses
        self.relaxation.add(u, int(u @ x))

    def probe(self, u: Array, keep: bool = True) -> None:
        """Learn the vertex for a weight, and maybe ``keep`` its inequality."""
        x, witnesses = self._maximize(self.part, u)
        self.known.setdefault(tuple(x), u)
        if keep:
            self._add(u, x, witnesses)

    def add_polygon(self, s: int, t: int) -> None:
        """Add all inequalities on the dimensions at two places, from the maps between them."""
        lines = np.flatnonzero(np.isin(self.part.vertices, self.support[[s, t]]))
        layers = self.part.layers[:, lines[:, None], lines]
        pair = Subquotient(layers, self.part.vertices[lines], self.part.basis[:0])
        chords = [(0 * self.sides, self.sides)]
        while chords:
            low, high = chords.pop()
            a, b = int(high[s] - low[s]), int(high[t] - low[t])
            if a and b:  # the others are sides of the box
                u = np.zeros_like(self.sides)
                u[s], u[t] = b // math.gcd(a, b), -a // math.gcd(a, b)
                x, witnesses = self._maximize(pair, u)
                if u @ x > u @ low:
                    chords += [(low, x), (x, high)]
                else:
                    self._add(u, x, witnesses)

    def weight_of_optimum(self) -> Array | None:
        """Return a small weight for the optimum of the relaxation, if it is a known vertex."""
        relaxation = self.relaxation
        return self.known.get(tuple(relaxation.vertex)) if relaxation.denominator == 1 else None

    def central_weight(self) -> Array:
        """Return a weight for which the optimum of the relaxation is its only optimum."""
        return _primitive(self.relaxation.normals[self.relaxation.basis].sum(axis=0))

    def _target(self) -> Array:
        return (self.relaxation.vertex / self.relaxation.denominator).astype(float)

    def _depths(self, weights: Array) -> tuple[Array, Array]:
        """Tell which weights separate the optimum from the known vertices, and about how far."""
        bounds = (weights @ np.array(list(self.known)).T).max(axis=1)
        return self.relaxation.excesses(weights, bounds) > 0, weights @ self._target() - bounds

    def nearby_weight(self) -> Array | None:
        """
        Round a small multiple of w at random, so that it separates and is zero on the whole.

        Mostly w lies deep inside its normal cone, and then a few such weights surround it there.
        """
        shares = self._target() / self.sides
        pull = shares - shares @ self.sides / self.sides.sum()  # this way the depth grows
        pull /= abs(pull).max() or 1
        noise = self._draws.random((_ROUNDINGS, len(pull)))
        noise += self._draws.random((_ROUNDINGS, 1)) * pull
        rounded = np.floor(self._small_multiple + noise).astype(np.int64)
        is_fit, depths = self._depths(rounded)
        places = np.flatnonzero(is_fit & (rounded @ self.sides == 0))
        return _primitive(rounded[places[depths[places].argmax()]]) if len(places) else None

    def separating_weight(self) -> Array | None:
        """Round the best direction as coarsely as keeps half of its depth."""
        direction = _direction(np.array(list(self.known)), self._target(), self.sides)
        if direction is None:
            return None
        rounded = np.rint(np.outer(_SCALES, direction / abs(direction).max())).astype(np.int64)
        is_fit, depths = self._depths(rounded)
        depths /= abs(rounded) @ self.sides
        places = np.flatnonzero(is_fit & (2 * depths >= depths.max()))
        return _primitive(rounded[places[0]]) if len(places) else None

    def refine(self) -> None:
        """Cut the optimum off, or learn a vertex. Floats only choose among the ways to do so."""
        # Nearby weights are dense, and so make the pivots slow where a long quiver has sparse ones.
        n = len(self.support)
        may_be_dense = n <= _FEW_VERTICES or len(self.known) > n
        if may_be_dense and (u := self.nearby_weight()) is not None:
            # With many vertices, a blow-up costs less than the pivots that follow it.
            for _ in range(n // _VERTICES_PER_CUT):
                self.probe(u)
                if (u := self.nearby_weight()) is None:
                    return None
            return self.probe(u)
        central, optimum = self.central_weight(), tuple(self.relaxation.vertex)
        may_be_vertex = self.relaxation.denominator == 1 and optimum not in self._tried
        if may_be_vertex and is_small(self.sides.tolist(), central.tolist()):
            self._tried.add(optimum)
            return self.probe(central, keep=False)  # as a cut, it would make the next ones grow
        u = self.separating_weight()
        return self.probe(central if u is None else u)

    def combination(self) -> tuple[Witness, ...]:
        return tuple(
            own._replace(multiplier=own.multiplier * QQ((x.numerator, x.denominator)))
            for k, x in self.relaxation.multipliers().items()
            for own in self.witnesses[k]
        )


def least_maximizer(
    links: Iterable[tuple[int, int]], F: Arithmetic, part: Subquotient, w: Sequence[int]
) -> Maximizer:
    """Maximize a weight that is zero on the whole part. Arrows join the pairs in ``links``."""
    if is_small(part.dimensions(len(w)), w):
        return filtration.least_maximizer(F, part, w)
    search = _Search(F, part, w)
    place = {v: r for r, v in enumerate(search.support.tolist())}
    for s, t in links:
        if s in place and t in place:
            search.add_polygon(place[s], place[t])
    relaxation = search.relaxation
    while True:
        relaxation.solve()
        if not relaxation.value():
            return Maximizer(
                part.layers[:0].reshape(0, len(part.vertices)), w, search.combination()
            )
        if (u := search.weight_of_optimum()) is not None:
            return filtration.least_maximizer(F, part, search.spread(u))
        report("small weights", f"{len(search.known)} subrepresentations")
        search.refine()
