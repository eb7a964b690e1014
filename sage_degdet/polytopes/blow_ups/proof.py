"""
The cross-check as a proof that a polytope is Q, in which no solver is believed.

A blow-up that reaches every vertex shows that the polytope lies in Q. A verified dual solution for
each side bounds the blow-ups of all sizes at once, and so shows that Q lies in the polytope.
"""

from __future__ import annotations

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.polytope import PolytopeCertificate, half_spaces, vertices_of
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.cross_check import compare_blow_ups
from sage_degdet.polytopes.blow_ups.duals import find_duals
from sage_degdet.polytopes.blow_ups.hulls import Outline
from sage_degdet.polytopes.blow_ups.report import CrossCheck
from sage_degdet.polytopes.polyhedra import constraints
from sage_degdet.support.types import Polytope


def cross_check(
    A: Coefficients,
    polytope: Polytope,
    size: int | None,
    max_d: int | None,
    algorithm: str | None,
    backend: str | None,
    names: tuple[str, ...],
) -> CrossCheck:
    """Compare a polytope with Q(A) or its slice, from both sides."""
    inequalities, equations = constraints(polytope)
    sides = half_spaces(inequalities, equations)
    duals = find_duals(A, size, sides)
    outline = Outline(polytope, holds_q=duals.bounds is not None)
    table = compare_blow_ups(A, outline, size, max_d, algorithm)
    certificate: PolytopeCertificate | DegreeCertificate | None = duals.excess
    fill = next((found for found in table.comparisons if found.row.is_equal), None)
    if (
        fill is not None
        and duals.bounds is not None
        and vertices_of(sides, len(A)) == set(outline.vertices)
    ):
        d = int(fill.row.d)
        vertices = [tuple(map(int, u)) for u in outline.vertices]
        minors = [fill.minors[tuple(d * x for x in u)] for u in vertices]
        certificate = PolytopeCertificate(
            A, size, inequalities, equations, duals.bounds, vertices, minors, ZZ(d)
        )
    return CrossCheck(
        dimension=len(A),
        inequalities=inequalities,
        equations=equations,
        rows=tuple(found.row for found in table.comparisons),
        stopped_by_limit=table.stopped_by_limit,
        backend=backend,
        coefficients=A,
        size=size,
        names=names,
        contains_q=duals.contains_q,
        certificate=certificate,
        stop_reason=table.stop_reason,
    )
