"""Dual solutions for the sides of a polytope. The solver finds them, and is not believed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.problem import Degrees, Problem
from sage_degdet.algorithms.degrees.vertices import goal_for
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.polytope import Bound, HalfSpace, is_bounded, is_exceeded, is_plain
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.progress import report


class Duals(NamedTuple):
    """
    Verified ``bounds`` for all sides, or a verified ``excess`` over one of them.

    If both are None, the solver is at fault.
    """

    bounds: list[Bound] | None = None
    excess: DegreeCertificate | None = None

    @property
    def contains_q(self) -> bool | None:
        if self.bounds is not None:
            return True
        return None if self.excess is None else False


def _optimum(
    A: Coefficients, size: int | None, normal: Sequence[int]
) -> DegreeCertificate | RankCertificate:
    problem = Problem(A, [ZZ(c) for c in normal])
    return Degrees(problem, goal_for(size), proof=True, certificates=True).certificate(size)


def find_duals(A: Coefficients, size: int | None, sides: Sequence[HalfSpace]) -> Duals:
    """Optimize in the direction of each side, up to the first that is not proved to hold."""
    bounds: list[Bound] = []
    for side in sides:
        report("dual solutions", f"{len(bounds)} of {len(sides)} sides", len(bounds), len(sides))
        if is_plain(A, size, side):
            bounds.append(None)
            continue
        optimum = _optimum(A, size, side.normal)
        if not optimum.verify():
            return Duals()
        if isinstance(optimum, DegreeCertificate) and optimum.value > side.bound:
            return Duals(excess=optimum if is_exceeded(A, size, side, optimum) else None)
        bound = optimum.basis_form() if isinstance(optimum, DegreeCertificate) else optimum
        if not is_bounded(A, size, side, bound):
            return Duals()
        bounds.append(bound)
    return Duals(bounds)
