"""The certificate that a polytope is Q(A), or a slice of it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Union

import ppl
from sage.rings.integer_ring import ZZ

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.exponents import BlowUpMinors, Minor
from sage_degdet.certificates.forms import BasisForm
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import Rational

Rows = Sequence[Sequence[Rational]]  # (b, a_1, ..., a_m) stands for b + a u >= 0, or for = 0
Bound = Union[BasisForm, RankCertificate, None]


class HalfSpace(NamedTuple):
    """The points u with normal * u <= bound. The numbers are coprime integers."""

    normal: tuple[int, ...]
    bound: int


def half_spaces(inequalities: Rows, equations: Rows) -> list[HalfSpace]:
    """Return one for each inequality, one for each equation, and then the latter's opposites."""
    found = []
    for row in (*inequalities, *equations, *([-x for x in row] for row in equations)):
        bound, *inward = map(int, cleared_rationals(exact_types.rationals(row))[0])
        unit = math.gcd(bound, *inward) or 1
        found.append(HalfSpace(tuple(-a // unit for a in inward), bound // unit))
    return found


def vertices_of(sides: Sequence[HalfSpace], m: int) -> set[tuple[Rational, ...]] | None:
    """
    Return the vertices of an intersection of half-spaces in dimension m, or None if unbounded.

    They come from PPL, which takes no part in building Q. It is given one inequality at a time,
    since it is not safe to interrupt within a call.
    """
    polyhedron, known = ppl.C_Polyhedron(m, "universe"), set(sides)
    flat = {side for side in sides if (tuple(-a for a in side.normal), -side.bound) in known}
    for normal, bound in sorted(sides, key=lambda side: side not in flat):
        polyhedron.add_constraint(ppl.Linear_Expression([-a for a in normal], bound) >= 0)
        polyhedron.is_empty()  # this converts
        raise_pending()
    if not polyhedron.is_bounded():
        return None
    points = polyhedron.minimized_generators()
    return {tuple(ZZ(int(x)) / int(u.divisor()) for x in u.coefficients()) for u in points}


def is_plain(A: Coefficients, size: int | None, side: HalfSpace) -> bool:
    """
    Tell whether an inequality holds for all exponents just by their form.

    They are nonnegative, they vanish where a coefficient does, and their sum is the size.
    """
    largest = max((a for a, item in zip(side.normal, A) if item.entries()), default=0)
    if size is None:
        return largest <= 0 <= side.bound
    return size * largest <= side.bound


def is_bounded(A: Coefficients, size: int | None, side: HalfSpace, bound: Bound) -> bool:
    """Tell whether ``bound`` proves that the blow-ups of all sizes d obey an inequality."""
    if bound is None:
        return is_plain(A, size, side)
    if type(bound) is RankCertificate:  # there are no exponents
        rank = bound._exact()
        return size is not None and rank.coefficients == A and rank.value < size and rank._holds()
    dual = exact_types.instance(BasisForm, bound)._exact()
    return (
        (dual.coefficients, dual.size, dual.weights) == (A, size, side.normal)
        and dual.value <= side.bound
        and dual._holds()
    )


def is_exceeded(
    A: Coefficients, size: int | None, side: HalfSpace, excess: DegreeCertificate
) -> bool:
    """Tell whether a certified degree proves that some blow-up violates an inequality."""
    degree = exact_types.instance(DegreeCertificate, excess)._exact()
    return (
        (degree.coefficients, degree.weights) == (A, side.normal)
        and size in (None, degree.size)
        and degree.value > side.bound
        and degree._holds()
    )


def exact_constraints(given: Any, m: int) -> dict[str, Any]:
    """Convert the fields that describe a polytope in dimension m."""
    return {
        name: [exact_types.rationals(row, m + 1) for row in exact_types.sequence(rows)]
        for name, rows in (("inequalities", given.inequalities), ("equations", given.equations))
    }


def exact_minor(A: Coefficients, vertex: Sequence[int], minor: Any) -> Minor:
    """Take the rows and the columns of a minor of the size that a vertex has."""
    rows, columns = (
        {exact_types.index(x, n) for x in exact_types.sequence(lines, sum(vertex))}
        for lines, n in zip(exact_types.sequence(minor, 2), A.shape)
    )
    exact_types.require(len(rows) == len(columns) == sum(vertex), "distinct lines")
    return sorted(rows), sorted(columns)


@dataclass(frozen=True, repr=False)
class PolytopeCertificate(Certificate):
    r"""
    Evidence that a polytope is `Q(A)`, or `Q_\ell(A)` for a ``size``.

    - ``inequalities``, ``equations`` -- the polytope, in the rows that ``Polyhedron`` takes
    - ``bounds`` -- the proof that no blow-up leaves it. There is one for each inequality, then
      for each equation, and then for each equation's other side. It is a
      :class:`~sage_degdet.certificates.forms.BasisForm`; or ``None`` where the signs and the sum
      of the exponents are enough; or a :class:`~sage_degdet.certificates.rank.RankCertificate`
      if the nc-rank is below the size.
    - ``vertices``, ``minors``, ``blow_up_size`` -- the proof that blow-ups fill it. For each
      vertex `u`, these are rows `I` and columns `J` such that the determinant of
      `A[I, J]^{\{d\}}` has the exponent `d u`.

    ``verify()`` has PPL list the vertices again, and evaluates each minor at a random point of its
    own. ``True`` is a proof. It refuses a right certificate with probability below `2^{-64}`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
        sage: certificate = A.cross_check_polytope(size=3).certificate; certificate
        Certificate of Q_3 with 1 vertex, with blow-up size 2
        sage: certificate.vertices, certificate.minors
        (((1, 1, 1),), (((0, 1, 2), (0, 1, 2)),))
        sage: certificate.verify(), certificate.replace(blow_up_size=1).verify()
        (True, False)
    """

    coefficients: Coefficients
    size: int | None
    inequalities: Rows
    equations: Rows
    bounds: Sequence[Bound]
    vertices: Sequence[tuple[int, ...]]
    minors: Sequence[Minor]
    blow_up_size: int

    def _exact_fields(self) -> dict[str, Any]:
        A = exact_types.coefficients(self.coefficients)
        fields = exact_constraints(self, len(A))
        side_count = len(fields["inequalities"]) + 2 * len(fields["equations"])
        vertices = [  # those of Q are integral
            [exact_types.index(x, A.max_size + 1) for x in exact_types.sequence(u, len(A))]
            for u in exact_types.sequence(self.vertices)
        ]
        minors = exact_types.sequence(self.minors, len(vertices))
        return fields | {
            "coefficients": A,
            "size": exact_types.size(self.size, A.max_size),
            "bounds": exact_types.sequence(self.bounds, side_count),
            "vertices": vertices,
            "minors": [exact_minor(A, u, minor) for u, minor in zip(vertices, minors)],
            "blow_up_size": exact_types.index(self.blow_up_size, 2**63),
        }

    def _holds(self) -> bool:
        A, sides = self.coefficients, half_spaces(self.inequalities, self.equations)
        return (
            self.blow_up_size > 0
            and all(is_bounded(A, self.size, *pair) for pair in zip(sides, self.bounds))
            and vertices_of(sides, len(A)) == set(self.vertices)
            and all(self.size in (None, sum(u)) for u in self.vertices)
            and self._has_vertices(sides[: len(self.inequalities)])
        )

    def _has_vertices(self, facets: Sequence[HalfSpace]) -> bool:
        """
        Tell whether each minor has its vertex, given that all exponents lie in the polytope.

        There a vertex is the only maximizer of the sum of its tight normals.
        """
        d = self.blow_up_size
        blow_up = BlowUpMinors(self.coefficients, d)
        for u, minor in zip(self.vertices, self.minors):
            tight = [normal for normal, bound in facets if dot(normal, u) == bound]
            direction = [sum(normal[k] for normal in tight) if x else 0 for k, x in enumerate(u)]
            if not blow_up.reach([d * x for x in u], direction, minor):
                return False
        return True

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, False)

    def _summary(self) -> str:
        name, count = "Q" if self.size is None else f"Q_{self.size}", len(self.vertices)
        vertices = f"{count} {'vertex' if count == 1 else 'vertices'}"
        return f"Certificate of {name} with {vertices}, with blow-up size {self.blow_up_size}"
