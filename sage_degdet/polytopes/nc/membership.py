"""Membership in Q(A) and its slices, without listing them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Degrees, Problem
from sage_degdet.algorithms.degrees.vertices import perturbed
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.membership import ConvexCombination, ViolatedInequality
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.nc.separation import decompose, final_inequality
from sage_degdet.polytopes.polyhedra import Point


def _certified(A: Coefficients, weights: Sequence[int], size: int | None) -> DegreeCertificate:
    problem = Problem(A, [ZZ(c) for c in weights])
    return Degrees(problem, Goal(size, size is None), True, True).finite_certificate(size)


class Membership:
    """The answer ``inside`` for one point. Only the variables in its support take part."""

    def __init__(
        self, A: Coefficients, point: Sequence[Any], size: int | None, proof: bool = True
    ) -> None:
        self.A, self.point, self.size = A, tuple(point), size
        self._support = [k for k, x in enumerate(point) if x]
        self._target, self._scale = cleared_rationals([point[k] for k in self._support])
        self._oracle = Oracle(A.select(self._support), proof)
        self._normal = self._violated_normal()
        self.inside = self._normal is None and (size is None or sum(point) == size)

    def _violated_normal(self) -> dict[int, int] | None:
        if self.size is not None and sum(self.point) != self.size:
            return None
        for k in self._support:
            if self.point[k] < 0 or not self.A.items[k].entries():
                return {k: int(self.point[k].sign())}
        if not self._support:
            return None
        if not all(self._oracle.extents):  # without proof, the first prime was unlucky
            self._oracle = Oracle(self._oracle.A)
        if sum(self.point) > self._oracle.rank:
            return dict.fromkeys(self._support, 1)
        self._lp = decompose(self._oracle, self._target, self._scale)
        if self._lp.cost() <= self._scale:
            return None
        return dict(zip(self._support, final_inequality(self._lp)[0]))

    def certificate(self) -> ConvexCombination | ViolatedInequality:
        return self.combination() if self.inside else self.inequality()

    def inequality(self) -> ViolatedInequality:
        m = len(self.A)
        if self._normal is None:
            sign = (sum(self.point, QQ(0)) - self.size).sign()
            return ViolatedInequality(
                self.A, self.size, self.point, (sign,) * m, sign * self.size, None
            )
        normal = tuple(ZZ(self._normal.get(k, 0)) for k in range(m))
        witness = _certified(self.A, normal, None)
        return ViolatedInequality(self.A, self.size, self.point, normal, witness.value, witness)

    def combination(self) -> ConvexCombination:
        while True:
            multipliers = self._multipliers()
            witnesses = [self._witness(u) for u in multipliers]
            if all(witnesses):
                break
            # Modulo an unlucky prime, a point of Q passed for a vertex. Prove each one now.
            self._oracle = Oracle(self._oracle.A, cautious=True)
            self._lp = decompose(self._oracle, self._target, self._scale)
        spread = (dict(zip(self._support, u)) for u in multipliers)
        return ConvexCombination(
            self.A,
            self.size,
            self.point,
            tuple(tuple(ZZ(u.get(k, 0)) for k in range(len(self.A))) for u in spread),
            tuple(QQ(x.numerator) / x.denominator for x in multipliers.values()),
            tuple(witness for witness in witnesses if witness),
            (ZZ(1),) * len(self.A),
        )

    def _multipliers(self) -> dict[Point, Fraction]:
        if not self._support:
            return {(): Fraction(1)}
        found = self._lp.multipliers()
        if self.size is not None and any(sum(u) != self.size for u in found):
            found = decompose(self._oracle, self._target, 0, self.size).multipliers()
        found = {u: x / self._scale for u, x in found.items()}
        if rest := 1 - sum(found.values()):
            found[(0,) * len(self._support)] = Fraction(rest)
        return found

    def _witness(self, vertex: Point) -> DegreeCertificate | None:
        """Optimize again on the vertex's own support, so that the degree spells it out."""
        places, base = [r for r, x in enumerate(vertex) if x], self.A.max_size + 1
        objective = self._oracle.objectives.get(vertex, vertex)
        weights = perturbed([objective[r] for r in places], base)
        part = self.A.select([self._support[r] for r in places])
        witness = _certified(part, weights, sum(vertex))
        return (
            witness
            if witness.value == sum(c * vertex[r] for c, r in zip(weights, places))
            else None
        )
