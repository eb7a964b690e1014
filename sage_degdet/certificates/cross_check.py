"""The table of a cross-check, and the check of a verdict against its evidence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import dot
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.exponents import BlowUpMinors, degree_in_t
from sage_degdet.certificates.polytope import (
    HalfSpace,
    PolytopeCertificate,
    half_spaces,
    is_exceeded,
)
from sage_degdet.certificates.record import Record
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.types import Rational

_QUICK_DEGREE = 1000  # past this, a stray exponent is not worth showing beside another proof


def written_point(coordinates: Iterable[Rational]) -> str:
    return f"({', '.join(map(str, coordinates))})"


@dataclass(frozen=True, repr=False)
class CrossCheckRow(Record):
    """
    The outcome for one ``d``.

    The ``expansion`` is ``'symbolic'``, ``'graded'`` or ``'evaluated'``. The ``exponents`` are not
    yet divided by ``d``; by evaluation, only those at vertices are listed. Those outside the
    polytope are ``stray``, and its vertices that none of them gives are ``missed``.
    """

    d: Rational
    expansion: str
    exponents: tuple[tuple[int, ...], ...]
    stray: tuple[tuple[int, ...], ...]
    missed: tuple[tuple[Rational, ...], ...]

    @property
    def is_equal(self) -> bool:
        """Whether this blow-up has every vertex, and was not seen to leave the polytope."""
        return not self.stray and not self.missed

    def _summary(self) -> str:
        if self.stray:
            return f"NOT inside: has {written_point(ZZ(x) / self.d for x in self.stray[0])}"
        if self.missed:
            return f"strictly inside: misses {len(self.missed)} of its vertices"
        return "equal"


def exact_rows(rows: Sequence[CrossCheckRow], m: int) -> list[CrossCheckRow]:
    """Take the rows for d = 1, 2, ... of a table in dimension m."""
    found = []
    for d, given in enumerate(exact_types.sequence(rows), 1):
        row = exact_types.instance(CrossCheckRow, given)
        exact_types.require(exact_types.rational(row.d) == d, "the next d")
        exponents, stray = (
            tuple(
                tuple(exact_types.index(x, 2**63) for x in exact_types.sequence(u, m))
                for u in exact_types.sequence(points)
            )
            for points in (row.exponents, row.stray)
        )
        missed = tuple(exact_types.rationals(u, m) for u in exact_types.sequence(row.missed))
        found.append(CrossCheckRow(d, row.expansion, exponents, stray, missed))
    exact_types.require(found, "a row")
    return found


def proves_agreement(
    A: Coefficients,
    size: int | None,
    sides: Sequence[HalfSpace],
    rows: Sequence[CrossCheckRow],
    given: PolytopeCertificate,
) -> bool:
    """Tell whether a certificate holds, is about this polytope, and fits the table."""
    certificate = exact_types.instance(PolytopeCertificate, given)._exact()
    for row in rows:
        exponents = set(row.exponents)
        missed = {u for u in certificate.vertices if tuple(row.d * x for x in u) not in exponents}
        if sorted(row.missed) != sorted(missed):
            return False
    return (
        (certificate.coefficients, certificate.size) == (A, size)
        and half_spaces(certificate.inequalities, certificate.equations) == sides
        and certificate.blow_up_size == next(row.d for row in rows if row.is_equal)
        and certificate._holds()
    )


def proves_contradiction(
    A: Coefficients,
    size: int | None,
    sides: Sequence[HalfSpace],
    rows: Sequence[CrossCheckRow],
    excess: DegreeCertificate | None,
) -> bool:
    """
    Tell whether Q has a point outside the polytope, as a certified degree or the last row says.

    Whichever of the two is given must hold. A minor that cuts through blocks will do, since a dual
    solution would bound it too.
    """
    *earlier, last = rows
    if any(row.stray for row in earlier):
        return False
    if excess is not None and not any(is_exceeded(A, size, side, excess) for side in sides):
        return False
    if not last.stray:
        return excess is not None
    u, d = last.stray[0], last.d
    violated = [normal for normal, bound in sides if dot(normal, u) > d * bound]
    if not violated or (size is not None and sum(u) != d * size):
        return False
    normal = min(violated, key=lambda normal: degree_in_t(normal, u))
    if excess is not None and degree_in_t(normal, u) > _QUICK_DEGREE:
        return True
    return BlowUpMinors(A, d).reach(u, normal, None)
