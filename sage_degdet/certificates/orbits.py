"""The certificate that some orbits are those of the vertices and facets of Q(A), or of a slice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate
from sage_degdet.certificates.completeness import MismatchError, OrbitCheck
from sage_degdet.certificates.exponents import BlowUpMinors, Minor
from sage_degdet.certificates.facets import Orbits, Row
from sage_degdet.certificates.polytope import Bound, HalfSpace, exact_minor, half_spaces, is_bounded
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg.coefficient_ops import unused_variables
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Group, Permutation
from sage_degdet.linalg.symmetries import EntryTable
from sage_degdet.support.typesetting import counted


def _integers(values: Any, length: int | None = None) -> tuple[int, ...]:
    entries = exact_types.sequence(values, length)
    return tuple(x if type(x) is int else int(exact_types.integer(x)) for x in entries)


def _exact_orbits(orbits: Any, length: int) -> Orbits:
    pairs = (exact_types.sequence(pair, 2) for pair in exact_types.sequence(orbits))
    return [(_integers(first, length), exact_types.integer(size)) for first, size in pairs]


@dataclass(frozen=True, repr=False)
class OrbitClaim(Certificate):
    """The fields that describe Q(A) or a slice by orbits, and the checks that need no evidence."""

    coefficients: Coefficients
    size: int | None
    symmetries: Sequence[Permutation]
    vertex_orbits: Orbits
    facet_orbits: Orbits
    equations: Sequence[Row]

    def _exact_fields(self) -> dict[str, Any]:
        A = exact_types.coefficients(self.coefficients)
        size = exact_types.size(self.size, A.max_size)
        vertex_orbits = _exact_orbits(self.vertex_orbits, len(A))
        for u, _ in vertex_orbits:
            is_exponent = min(u, default=0) >= 0 and sum(u) <= A.max_size
            exact_types.require(is_exponent and size in (None, sum(u)), "the exponent of a minor")
        return {
            "coefficients": A,
            "size": size,
            "symmetries": list(map(_integers, exact_types.sequence(self.symmetries))),
            "vertex_orbits": vertex_orbits,
            "facet_orbits": _exact_orbits(self.facet_orbits, len(A) + 1),
            "equations": [_integers(a, len(A) + 1) for a in exact_types.sequence(self.equations)],
        }

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, False)

    @property
    def _name(self) -> str:
        return "Q" if self.size is None else f"Q_{self.size}"

    def _permutations(self) -> Group:
        m = len(self.coefficients)
        return Group(m, (g[:m] for g in self.symmetries))

    def _sides(self) -> list[HalfSpace]:
        return half_spaces([row for row, _ in self.facet_orbits], self.equations)

    def _checked_polytope(self) -> OrbitCheck:
        """Check the symmetries, and that the orbits are complete. Else raise ``MismatchError``."""
        table, m = EntryTable(self.coefficients), len(self.coefficients)
        if any(not table.is_symmetry(g) or g[:m] == tuple(range(m)) for g in self.symmetries):
            raise MismatchError("a generator is no symmetry of the matrix, or moves no variable")
        unused = unused_variables(self.coefficients)
        if any(g[k] != k for g in self.symmetries for k in unused):
            raise MismatchError("a generator moves a variable that does not occur")
        check = OrbitCheck(self._permutations(), self.facet_orbits, self.equations)
        check.check_vertices(self.vertex_orbits, self.size is not None)
        return check


@dataclass(frozen=True, repr=False)
class OrbitCertificate(OrbitClaim):
    r"""
    Evidence that some orbits are all those of the vertices and facets of `Q(A)` or `Q_\ell(A)`.

    - ``symmetries``, ``vertex_orbits``, ``facet_orbits``, ``equations`` -- as in
      :class:`~sage_degdet.polytopes.orbits.result.PolytopeOrbits`
    - ``bounds``, ``minors``, ``blow_up_size`` -- as in
      :class:`~sage_degdet.certificates.polytope.PolytopeCertificate`, for one member of each orbit

    ``verify()`` checks each symmetry on the entries of the matrix. It has PPL list the edges at
    the given vertices, and finds their ends in the orbits. It also checks the orbits' sizes, and
    that each inequality is a facet. ``True`` is a proof. It refuses a right certificate with
    probability below `2^{-64}`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = symbolic_matrices.Tutte(graphs.CompleteGraph(5))
        sage: certificate = A.nc_polytope_orbits().cross_check().certificate; certificate
        Certificate of Q with 6 orbits of vertices, with blow-up size 2
        sage: certificate.verify(), certificate.replace(blow_up_size=1).verify()
        (True, False)
    """

    bounds: Sequence[Bound]
    minors: Sequence[Minor]
    blow_up_size: int

    def _exact_fields(self) -> dict[str, Any]:
        fields = super()._exact_fields()
        A, orbits = fields["coefficients"], fields["vertex_orbits"]
        side_count = len(fields["facet_orbits"]) + 2 * len(fields["equations"])
        minors = exact_types.sequence(self.minors, len(orbits))
        return fields | {
            "bounds": exact_types.sequence(self.bounds, side_count),
            "minors": [exact_minor(A, u, minor) for (u, _), minor in zip(orbits, minors)],
            "blow_up_size": exact_types.index(self.blow_up_size, 2**63),
        }

    def _holds(self) -> bool:
        A, d = self.coefficients, self.blow_up_size
        pairs = zip(self._sides(), self.bounds)
        if not d or not all(is_bounded(A, self.size, *pair) for pair in pairs):
            return False
        try:
            polytope = self._checked_polytope()
        except MismatchError:
            return False
        blow_up = BlowUpMinors(A, d)
        return all(
            blow_up.reach([d * x for x in u], polytope.direction(u), minor)
            for (u, _), minor in zip(self.vertex_orbits, self.minors)
        )

    def _summary(self) -> str:
        orbits = counted(len(self.vertex_orbits), "orbit")
        return (
            f"Certificate of {self._name} with {orbits} of vertices, "
            f"with blow-up size {self.blow_up_size}"
        )
