"""Certificates that a Brascamp-Lieb constant is finite, or infinite."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.membership import (
    exact_combination,
    exact_witnesses,
    is_convex_combination,
)
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.certificates.subjects import is_datum_of
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.fields import has_real_place
from sage_degdet.support.limits import check_limit
from sage_degdet.support.typesetting import combination, equations, shown, text


def _exact_maps(given: Any) -> tuple[Any, ...]:
    maps = exact_types.surjections(given)
    exact_types.require(maps and has_real_place(maps[0].base_ring()), "real maps")
    return maps


def image_dimensions(maps: Sequence[Any], rows: Any) -> list[int]:
    return [ranks.rank(matrix_ops.product(B, matrix_ops.transpose(rows))) for B in maps]


@dataclass(frozen=True, repr=False)
class BrascampLiebViolation(Certificate):
    r"""
    Evidence that a Brascamp-Lieb constant is infinite.

    The ``subspace`` `V` has `\sum_j p_j \dim B_j V < \dim V`. Or it is ``None``, and the scaling
    condition `\sum_j p_j n_j = n` fails.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: datum = BrascampLiebDatum([[[1, 0]], [[0, 1]]])
        sage: datum.is_finite([1/2, 3/2], certificate=True)[1]
        The dimension condition fails on a subspace of dimension 1: sum(p_j * dim(B_j V)) = 1/2
        sage: datum.is_finite([1, 2], certificate=True)[1]
        The scaling condition fails: sum(p_j * n_j) = 3, but n = 2
    """

    maps: tuple[Any, ...]
    point: tuple[Any, ...]
    subspace: Any

    @property
    def dimensions(self) -> list[int]:
        """The dimensions of the images of the subspace, or of the whole space."""
        if self.subspace is None:
            return [B.nrows() for B in self.maps]
        return image_dimensions(self.maps, matrix_ops.basis_rows(self.subspace))

    def _exact_fields(self) -> dict[str, Any]:
        maps, V = _exact_maps(self.maps), self.subspace
        field, n = maps[0].base_ring(), maps[0].ncols()
        return {
            "maps": maps,
            "point": exact_types.rationals(self.point, len(maps)),
            "subspace": None if V is None else exact_types.basis(field, V, n),
        }

    def _holds(self) -> bool:
        maps, p, V = self.maps, self.point, self.subspace
        if min(p) < 0:
            return False
        if V is None:
            return bool(dot(p, [B.nrows() for B in maps]) != maps[0].ncols())
        return bool(dot(p, image_dimensions(maps, V)) < V.nrows())

    def _is_about(self, subject: Any) -> bool:
        return is_datum_of(subject, self.maps)

    def _total(self) -> Any:
        return dot(self.point, self.dimensions)

    def _headline(self) -> str:
        return text(f"The {'scaling' if self.subspace is None else 'dimension'} condition fails")

    def _details(self) -> list[str]:
        total, V = shown(self._total()), self.subspace
        if V is None:
            return [rf"\sum_j p_j n_j = {total} \ne {self.maps[0].ncols()} = n"]
        return [rf"\sum_j p_j \dim B_j V = {total} < {V.dimension()} = \dim V", equations(V=V)]

    def _summary(self) -> str:
        if self.subspace is None:
            return (
                f"The scaling condition fails: sum(p_j * n_j) = {self._total()}, "
                f"but n = {self.maps[0].ncols()}"
            )
        return (
            "The dimension condition fails on a subspace of "
            f"dimension {self.subspace.dimension()}: "
            f"sum(p_j * dim(B_j V)) = {self._total()}"
        )


def block_matrix_of(maps: Sequence[Any], p: Sequence[Any]) -> Coefficients:
    """
    For p = c/d, join d copies of the source to c_j copies of target j, each pair by a variable.

    The constant is finite exactly when this is nc-nonsingular (Garg, Gurvits, Oliveira, Wigderson).
    """
    (copies, d), n = cleared_rationals(p), maps[0].ncols()
    check_limit(
        "matrix_entries",
        20 * (n * d) ** 2,
        "the size of the block matrix",
        "use exponents with smaller denominators",
    )
    items, top = [], 0
    for B, count in zip(maps, copies):
        entries = matrix_ops.entries(B)
        for _ in range(count):
            items += [
                Factored.from_entries({(top + i, a * n + j): y for (i, j), y in entries.items()})
                for a in range(d)
            ]
            top += B.nrows()
    return Coefficients(maps[0].base_ring(), top, n * d, items)


@dataclass(frozen=True, repr=False)
class BrascampLiebCombination(Certificate):
    """
    Evidence that a Brascamp-Lieb constant is finite, for maps of any rank.

    The ``point`` is a convex combination of ``vertices``, and each of the ``witnesses`` shows
    that the block matrix of its vertex is nc-nonsingular. A point with small denominators is its
    own only vertex.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: datum = BrascampLiebDatum([identity_matrix(3)] * 2)
        sage: finite, certificate = datum.is_finite([1/1001, 1000/1001], certificate=True)
        sage: sorted(zip(certificate.vertices, certificate.multipliers)), certificate.verify()
        ([((0, 1), 1000/1001), ((1, 0), 1/1001)], True)
    """

    maps: tuple[Any, ...]
    point: tuple[Any, ...]
    vertices: tuple[tuple[Any, ...], ...]
    multipliers: tuple[Any, ...]
    witnesses: tuple[RankCertificate, ...]

    def _exact_fields(self) -> dict[str, Any]:
        maps, witnesses = _exact_maps(self.maps), exact_witnesses(RankCertificate, self)
        return exact_combination(self, len(maps)) | {"maps": maps, "witnesses": witnesses}

    def _holds(self) -> bool:
        return is_convex_combination(self) and all(
            min(vertex) >= 0
            and witness.coefficients == block_matrix_of(self.maps, vertex)
            and witness.value == witness.coefficients.nrows == witness.coefficients.ncols
            and witness._holds()
            for vertex, witness in zip(self.vertices, self.witnesses)
        )

    def _is_about(self, subject: Any) -> bool:
        return is_datum_of(subject, self.maps)

    def _details(self) -> list[str]:
        return [combination(self.point, self.multipliers, self.vertices)]

    def _summary(self) -> str:
        return (
            "Convex combination of points with nc-nonsingular block "
            f"matrices ({len(self.vertices)} in all)"
        )
