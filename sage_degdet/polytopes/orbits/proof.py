"""
The cross-check of Q by orbits, in which no solver is believed.

The symmetries keep Q. So a blow-up that reaches one vertex of each orbit shows that all lie in Q,
and a dual solution for one facet of each orbit shows that all hold on Q. It remains that the
vertices are all those of the facets, which ``certificates/completeness.py`` checks.
"""

from __future__ import annotations

from functools import cached_property

from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.problem import Degrees, Problem
from sage_degdet.algorithms.degrees.vertices import goal_for
from sage_degdet.certificates.completeness import MismatchError
from sage_degdet.certificates.exponents import Minor
from sage_degdet.certificates.orbits import OrbitCertificate, OrbitClaim
from sage_degdet.linalg.coefficient_ops import submatrix
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Vector
from sage_degdet.polytopes.blow_ups.duals import find_duals
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.orbits.report import OrbitCrossCheck
from sage_degdet.support.limits import LimitError
from sage_degdet.support.progress import report

_FEW_LINES = 20  # rows and columns together, up to which all minors can be searched


class _Vertex:
    """A vertex, and weights that no other exponent with its support and its sum maximizes."""

    def __init__(self, A: Coefficients, point: Vector, direction: list[int]) -> None:
        self.A, self.point, self.direction = A, point, direction

    @cached_property
    def _proposal(self) -> Minor | None:
        """The solver's best minor for these weights. It is only a place to look."""
        support, size = [k for k, x in enumerate(self.point) if x], sum(self.point)
        problem = Problem(self.A.select(support), [ZZ(self.direction[k]) for k in support])
        found = Degrees(problem, goal_for(size), proof=True)
        return found.submatrix(size) if found.is_finite(size) else None

    def minor_in(self, blow_up: EvaluatedBlowUp) -> Minor | None:
        """Look for a minor of a blow-up that has this vertex."""
        if not any(self.point) or sum(self.A.shape) <= _FEW_LINES:
            return blow_up.minor_with_vertex(self.point, self.direction)
        if self._proposal is None:
            return None
        part = EvaluatedBlowUp(submatrix(self.A, *self._proposal), blow_up.d, sum(self.point))
        return self._proposal if part.minor_with_vertex(self.point, self.direction) else None


def _minors(vertices: list[_Vertex], blow_up: EvaluatedBlowUp) -> list[Minor | None]:
    blow_up.check(1)
    found, count = [], len(vertices)
    for done, vertex in enumerate(vertices):
        report(f"blow-up {blow_up.d}", f"{done} of {count} orbits of vertices", done, count)
        found.append(vertex.minor_in(blow_up))
    return found


def cross_check(
    claim: OrbitClaim, max_d: int | None, stops_at_limit: bool = True
) -> OrbitCrossCheck:
    """Check a claim with exact fields. A limit past d = 1 ends the table, or else is raised."""
    A, size = claim.coefficients, claim.size
    parts = A, size, claim.symmetries, claim.vertex_orbits, claim.facet_orbits, claim.equations
    duals = find_duals(A, size, claim._sides())
    if duals.excess is not None:
        return OrbitCrossCheck(*parts, (), duals.excess, "Q has a point outside the polytope")
    if duals.bounds is None:
        reason = "a certificate of the solver fails, which is a fault of sage_degdet"
        return OrbitCrossCheck(*parts, (), None, reason)
    try:
        polytope = claim._checked_polytope()
    except MismatchError as error:
        return OrbitCrossCheck(*parts, (), None, str(error))
    vertices = [_Vertex(A, u, polytope.direction(u)) for u, _ in claim.vertex_orbits]
    missed: list[tuple[int, ...]] = []
    last = max_d or max((A.max_size if size is None else size) - 1, 2)  # by Derksen and Makam
    for d in range(1, last + 1):
        try:
            minors = _minors(vertices, EvaluatedBlowUp(A, d, size))
        except LimitError as error:
            if d == 1 or not stops_at_limit:
                raise
            return OrbitCrossCheck(*parts, missed, None, f"d = {d} is out of reach, since {error}")
        missed.append(tuple(r for r, minor in enumerate(minors) if minor is None))
        if not missed[-1]:
            certificate = OrbitCertificate(*parts, duals.bounds, list(filter(None, minors)), ZZ(d))
            reason = f"d = {d} reaches each orbit, and dual solutions keep every blow-up inside"
            return OrbitCrossCheck(*parts, missed, certificate, reason)
    return OrbitCrossCheck(*parts, missed, None, f"some orbit is not reached up to d = {last}")
