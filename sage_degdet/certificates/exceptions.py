"""The certificate that a list of exceptional places is complete."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Union

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.infinity import minus_infinity
from sage.structure.element import Matrix

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.feasibility import leading_matrix
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficient_ops import without_absent
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.families import Family, Leading, Minor, Side
from sage_degdet.linalg.places import NoPlacesError, Place
from sage_degdet.linalg.residue_fields import over_free_parameters
from sage_degdet.support.types import Rational, SageMatrix
from sage_degdet.support.typesetting import counted

Evidence = Union[RankCertificate, DegreeCertificate]


def rank_leading(family: Family, rank: int) -> Leading:
    A = family.A
    parts = [{cell: family.ring(x) for cell, x in item.entries().items()} for item in A]
    units = (matrix_ops.unit_rows(family.field, range(n), n) for n in A.shape)
    return Leading(family, parts, rank, *(Side.of(M, [0] * M.nrows(), rank) for M in units))


def degree_leading(family: Family, certificate: DegreeCertificate) -> Leading:
    """The certificate is about ``family.A``, or about some of its variables."""
    c, size = certificate, int(certificate.size)
    P, Qt = map(family.integral_rows, (c.P, matrix_ops.transpose(c.Q)))
    found = leading_matrix(c.coefficients, c.weights, c.alpha, c.beta, P, matrix_ops.transpose(Qt))
    assert found is not None
    parts = [{cell: family.ring(x) for cell, x in part.items()} for part in found]
    return Leading(family, parts, size, Side.of(P, c.alpha, size), Side.of(Qt, c.beta, size))


@dataclass(frozen=True, repr=False)
class ExceptionsCertificate(Certificate):
    """
    Evidence for the nc-rank, or for a degree with ``weights``, at every place but the poles.

    - ``generic`` -- the certificate in general, for the matrix whose coefficients are scaled to
      have no denominators
    - ``minors`` -- of blow-ups of its leading matrix. The value can drop only where all vanish.
    - ``places``, ``fibers`` -- each place where they do, by a row of its generators, and the
      certificate in its residue field. A function field is written over its free parameters.

    A degree of ``-Infinity`` has the certificate of the nc-rank, which is less than ``size``.
    """

    coefficients: Coefficients
    weights: tuple[Rational, ...] | None
    size: int | None
    generic: Evidence
    minors: tuple[Minor, ...]
    places: tuple[SageMatrix, ...]
    fibers: tuple[Evidence, ...]

    def _exact_fields(self) -> dict[str, Any]:
        A, places = exact_types.coefficients(self.coefficients), exact_types.sequence(self.places)
        weights = None if self.weights is None else exact_types.weights(self.weights, len(A))
        evidence = [self.generic, *exact_types.sequence(self.fibers, len(places))]
        is_evidence = all(type(c) in (RankCertificate, DegreeCertificate) for c in evidence)
        exact_types.require(is_evidence, "certificates of ranks or of degrees")
        return {
            "coefficients": A,
            "weights": weights,
            "size": None if self.size is None else exact_types.index(self.size, A.max_size + 1),
            "generic": self.generic._exact(),
            "minors": [exact_types.sequence(m, 3) for m in exact_types.sequence(self.minors)],
            "places": places,
            "fibers": [c._exact() for c in evidence[1:]],
        }

    def _value(self, A: Coefficients, c: Evidence) -> Rational | None:
        """Return the value that a certificate proves for a matrix, or None if it proves none."""
        if isinstance(c, DegreeCertificate):
            is_size = c.all_sizes if self.size is None else c.size == self.size
            is_fit = self.weights is not None and c.weights == self.weights and is_size
            return c.value if is_fit and c.coefficients == A and c._holds() else None
        present, degree = over_free_parameters(A)
        if self.weights is not None:
            present = without_absent(A, self.weights)[0]
        if c.coefficients != present or not c._holds():
            return None
        if self.weights is None:
            return c.value // degree
        return minus_infinity if self.size is not None and c.value < self.size else None

    def _exact_minor(self, leading: Leading, given: Sequence[Any]) -> Minor:
        constants, (point, *mixtures) = leading.family.places.constants, given
        exact_types.require(isinstance(mixtures[0], Matrix), "a matrix")
        K = mixtures[0].base_ring()
        is_extension = (
            all(isinstance(F, FiniteField) for F in (K, constants))
            and K.characteristic() == constants.characteristic()
            and K.degree() % constants.degree() == 0
        )
        exact_types.require(K is constants or is_extension, "constants in the minors")
        point = exact_types.square_matrices(K, point, len(leading.parts))
        room = K.cardinality() > max(leading.degrees(point[0].nrows()), default=0)
        exact_types.require(room, "enough constants for the degrees of the minors")
        rows, columns = (
            exact_types.matrix(K, M, leading.size - len(side.low), len(side.level))
            for M, side in zip(mixtures, (leading.rows, leading.columns))
        )
        return Minor(point, rows, columns)

    def _leading(self, family: Family) -> Leading | None:
        """Return None for a value that cannot drop."""
        c = self.generic
        if isinstance(c, DegreeCertificate):
            return degree_leading(family, c) if c.size else None
        return rank_leading(family, c.value) if c.value and self.weights is None else None

    def _listed(self, family: Family) -> list[Place]:
        rows = (exact_types.matrix(family.field, M, 1, None).list() for M in self.places)
        return [family.places.place([x.numerator() for x in row]) for row in rows]

    def _holds(self) -> bool:
        try:
            family = Family(self.coefficients)
        except NoPlacesError:
            return False
        if self._value(family.A, self.generic) is None:
            return False
        listed, places = self._listed(family), []
        if (leading := self._leading(family)) is not None:
            values = [f for m in self.minors for f in leading.values(self._exact_minor(leading, m))]
            if not values:
                return False
            places = family.zeros(values)
        if listed != places:
            return False
        found = [self._value(family.fiber(p), c) for p, c in zip(places, self.fibers)]
        # Where several parameters leave a place of the generic value, it can hide a smaller one.
        is_settled = family.ring.ngens() == 1 or all(x != self.generic.value for x in found)
        return is_settled and all(x is not None for x in found)

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, None)

    def _summary(self) -> str:
        what = "nc-rank" if self.weights is None else "degree"
        minors, fibers = counted(len(self.minors), "minor"), counted(len(self.fibers), "fiber")
        return f"Certificate of the {what} at all places, by {minors} and {fibers}"
