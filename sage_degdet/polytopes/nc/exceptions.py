"""
The places at which Q(A) or a slice of it differs from the generic one.

At a place the polytope can only shrink, and it is closed downward. So it stays if its maximal
vertices do. Each of those is the only optimum of one degree, in the variables that it uses.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.families.exceptions import Degree, suspects_for
from sage_degdet.certificates.base import dot
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.families import Family
from sage_degdet.linalg.places import Place
from sage_degdet.polytopes.blow_ups.hulls import Outline
from sage_degdet.polytopes.nc.cutting import nc_polytope
from sage_degdet.support.progress import report
from sage_degdet.support.types import Polytope


def _tests(A: Coefficients, Q: Polytope, size: int | None) -> Iterator[tuple[list[int], Degree]]:
    """Yield for each maximal vertex the variables that it uses, and its degree in them."""
    outline, used = Outline(Q), [k for k, item in enumerate(A) if item.entries()]
    for r, u in enumerate(outline.vertices):
        report("exceptions", f"{r} of {len(outline.vertices)} vertices", r, len(outline.vertices))
        tight = [a for a, b in outline.inequalities if dot(a, u) == int(b)]
        is_maximal = size is not None or all(any(a[k] > 0 for a in tight) for k in used)
        if is_maximal and (support := [k for k, x in enumerate(u) if x]):
            yield support, Degree([ZZ(sum(a[k] for a in tight)) for k in support], size)


def polytope_exceptions(
    family: Family, size: int | None
) -> tuple[Polytope, list[tuple[Place, Polytope]]]:
    """Return the generic polytope, and the exceptional places with theirs."""
    Q = nc_polytope(family.A, size, proof=True)
    fibers: dict[Place, Coefficients] = {}
    lost: set[Place] = set()
    for support, degree in _tests(family.A, Q, size):
        generic = degree.certificate(family.A.select(support))
        suspects = suspects_for(family, generic)
        assert suspects is not None
        for place in set(suspects.settled_places()) - lost:
            if place not in fibers:
                fibers[place] = family.fiber(place)
            part = fibers[place].select(support)
            if all(degree.value(part, proof) != generic.value for proof in (False, True)):
                lost.add(place)
    places = sorted(lost, key=family.places.order)
    return Q, [(place, nc_polytope(fibers[place], size, proof=True)) for place in places]
