"""
The places at which the nc-rank or a degree differs from its generic value.

Neither can rise at a place, and each stays wherever a minor of the leading matrix does not vanish.
The common zeros of a few random minors are then examined, each in its residue field.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.problem import Degrees, Problem
from sage_degdet.algorithms.degrees.vertices import goal_for
from sage_degdet.algorithms.families.suspects import Suspects
from sage_degdet.algorithms.rank.problem import nc_rank, rank_certificate
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.exceptions import (
    Evidence,
    ExceptionsCertificate,
    degree_leading,
    rank_leading,
)
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.families import Family, Minor
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.places import Place
from sage_degdet.linalg.residue_fields import over_free_parameters
from sage_degdet.support.progress import report
from sage_degdet.support.types import Rational


class Found(NamedTuple):
    """The generic value, and the value at each place where the ``minors`` vanish."""

    generic: Rational
    minors: Sequence[Minor] = ()
    examined: Sequence[tuple[Place, Rational]] = ()

    @property
    def special(self) -> list[tuple[Place, Rational]]:
        return [(place, value) for place, value in self.examined if value != self.generic]


def _value_at(
    family: Family, place: Place, generic: Rational, value: Callable[[Coefficients, bool], Rational]
) -> Rational:
    """A value without proof is a lower bound, so only one below the generic value needs a proof."""
    report("exceptions", f"examining the place {place}")
    fiber = family.fiber(place)
    found = value(fiber, False)
    return found if found == generic or is_finite(fiber.field) else value(fiber, True)


def _rank(A: Coefficients, proof: bool) -> Rational:
    B, degree = over_free_parameters(A)
    return ZZ(nc_rank(B, proof)) // degree


def _on_components(
    family: Family, rank: Rational, suspects: Suspects
) -> list[tuple[Place, Rational]]:
    """
    With several parameters, add minors until the rank drops on all components of their zeros.

    One on which it stays may need a larger blow-up than the generic point does.
    """
    known: list[tuple[Place, Rational]] = []
    while True:
        for _ in range(family.ring.ngens() + 1):
            suspects.add_minor()
        places, earlier = suspects.places(), [place for place, _ in known]
        known += [(p, _value_at(family, p, rank, _rank)) for p in places if p not in earlier]
        examined = [next(pair for pair in known if pair[0] == place) for place in places]
        spurious = [place for place, value in examined if value == rank]
        if not spurious:
            return examined
        suspects.d += any(place in earlier for place in spurious)


def rank_exceptions(family: Family) -> Found:
    if not (rank := _rank(family.A, True)):
        return Found(rank)
    suspects = Suspects(rank_leading(family, rank))
    if family.ring.ngens() > 1:
        examined = _on_components(family, rank, suspects)
    else:
        examined = [(p, _value_at(family, p, rank, _rank)) for p in suspects.settled_places()]
    return Found(rank, suspects.minors, examined)


class Degree(NamedTuple):
    """The largest degree of a minor of one size or of any, for any matrix."""

    weights: Sequence[Rational]
    size: int | None

    def value(self, A: Coefficients, proof: bool) -> Rational:
        return Degrees(Problem(A, self.weights), goal_for(self.size), proof).value(self.size)

    def certificate(self, A: Coefficients) -> Evidence:
        found = Degrees(Problem(A, self.weights), goal_for(self.size), True, True)
        return found.certificate(self.size)


def suspects_for(family: Family, generic: Evidence) -> Suspects | None:
    """Return None for a degree that cannot drop: that of the empty minor, or minus infinity."""
    if not isinstance(generic, DegreeCertificate) or not generic.size:
        return None
    return Suspects(degree_leading(family, generic))


def degree_exceptions(family: Family, degree: Degree, generic: Evidence) -> Found:
    """Take the certificate of the degree for ``family.A``."""
    value = generic.value if isinstance(generic, DegreeCertificate) else minus_infinity
    if (suspects := suspects_for(family, generic)) is None:
        return Found(value)
    examined = [(p, _value_at(family, p, value, degree.value)) for p in suspects.settled_places()]
    return Found(value, suspects.minors, examined)


def certified(
    family: Family, found: Found, degree: Degree | None = None, generic: Evidence | None = None
) -> ExceptionsCertificate:
    """Collect the evidence for exceptions of the nc-rank, or else of a degree."""
    certify = rank_certificate if degree is None else degree.certificate
    places = [place for place, _ in found.examined]
    return ExceptionsCertificate(
        family.given,
        None if degree is None else tuple(degree.weights),
        None if degree is None else degree.size,
        certify(family.A) if generic is None else generic,
        tuple(found.minors),
        tuple(matrix(family.field, [family.places.generators(place)]) for place in places),
        tuple(certify(over_free_parameters(family.fiber(place))[0]) for place in places),
    )
