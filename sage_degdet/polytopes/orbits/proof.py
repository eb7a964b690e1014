"""
The cross-check of Q by orbits, in which no solver is believed.

The symmetries keep Q. So a blow-up that reaches one vertex of each orbit shows that all lie in Q,
and a dual solution for one facet of each orbit shows that all hold on Q. It remains that the
vertices are all those of the facets, which ``certificates/completeness.py`` checks.
"""

from __future__ import annotations

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.completeness import MismatchError, OrbitCheck
from sage_degdet.certificates.exponents import Minor
from sage_degdet.certificates.orbits import OrbitCertificate, OrbitClaim
from sage_degdet.polytopes.blow_ups.duals import find_duals
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.orbits.report import OrbitCrossCheck
from sage_degdet.support.limits import LimitError
from sage_degdet.support.progress import report


def _minors(claim: OrbitClaim, polytope: OrbitCheck, d: int) -> list[Minor | None]:
    """For a vertex of each orbit, look for a minor of the blow-up that has it."""
    blow_up, count = EvaluatedBlowUp(claim.coefficients, d, claim.size), len(claim.vertex_orbits)
    blow_up.check(count)
    found = []
    for done, (vertex, _) in enumerate(claim.vertex_orbits):
        report(f"blow-up {d}", f"{done} of {count} orbits of vertices", done, count)
        found.append(blow_up.minor_with_vertex(vertex, polytope.direction(vertex)))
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
    missed: list[tuple[int, ...]] = []
    last = max_d or max((A.max_size if size is None else size) - 1, 2)  # by Derksen and Makam
    for d in range(1, last + 1):
        try:
            minors = _minors(claim, polytope, d)
        except LimitError as error:
            if d == 1 or not stops_at_limit:
                raise
            return OrbitCrossCheck(*parts, missed, None, f"d = {d} is out of reach, since {error}")
        missed.append(tuple(r for r, minor in enumerate(minors) if minor is None))
        if not missed[-1]:
            certificate = OrbitCertificate(*parts, duals.bounds, list(filter(None, minors)), ZZ(d))
            reason = f"d = {d} reaches each orbit, and dual solutions keep every blow-up inside"
            return OrbitCrossCheck(*parts, missed, certificate, reason)
    return OrbitCrossCheck(*parts, missed, None, f"no blow-up up to d = {last} reaches each orbit")
