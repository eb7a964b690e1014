"""Certificates that a point is, or is not, in the nc-independent set polytope."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.subjects import Datum, Matchings, is_matrix_or_matchings_of
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.typesetting import brief, combination, equations, shown, text


def exact_combination(given: Any, dimension: int) -> dict[str, Any]:
    vertices = [exact_types.rationals(u, dimension) for u in exact_types.sequence(given.vertices)]
    return {
        "point": exact_types.rationals(given.point, dimension),
        "vertices": vertices,
        "multipliers": exact_types.rationals(given.multipliers, len(vertices)),
    }


def exact_witnesses(kind: Any, given: Any) -> list[Any]:
    witnesses = exact_types.sequence(given.witnesses, len(exact_types.sequence(given.vertices)))
    return [exact_types.instance(kind, witness)._exact() for witness in witnesses]


def is_convex_combination(given: Any) -> bool:
    return (
        sum(given.multipliers) == 1
        and all(x >= 0 for x in given.multipliers)
        and given.point == tuple(dot(given.multipliers, column) for column in zip(*given.vertices))
    )


def _spells(witness: DegreeCertificate, A: Coefficients, vertex: Sequence[Any]) -> bool:
    """
    Tell whether the digits of a certified degree prove that an integral point is in Q(A).

    Q is integral, so some integral point attains the degree. If the r-th weight is base^r
    modulo a higher power of the base, then that point is written in the degree's last digits.
    """
    support, base = [k for k, x in enumerate(vertex) if x], A.max_size + 1
    places, modulus = [base**r for r in range(len(support))], base ** len(support)
    weights = exact_types.rationals(witness.weights, len(support))
    return (
        all(x in ZZ and 0 <= x < base for x in vertex)
        and witness.coefficients == A.select(support)
        and all((w - place) / modulus in ZZ for w, place in zip(weights, places))
        and (witness.value - dot(places, [vertex[k] for k in support])) / modulus in ZZ
        and witness._holds()
    )


@dataclass(frozen=True, repr=False)
class ConvexCombination(Certificate):
    r"""
    Evidence that ``point`` is the sum of ``multipliers[r] * vertices[r]``.

    Each vertex times ``scale`` (coordinate by coordinate) is a vertex of `Q(A)`, or of
    `Q_\ell(A)` for a ``size``. That is proved by its entry of ``witnesses``: a
    :class:`~sage_degdet.certificates.degree.DegreeCertificate` whose value has the vertex as
    its last digits.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "y"]])
        sage: inside, certificate = A.nc_polytope_contains([1/3, 1/2], certificate=True)
        sage: sorted(zip(certificate.vertices, certificate.multipliers))
        [((0, 0), 1/6), ((0, 1), 1/2), ((1, 0), 1/3)]
        sage: certificate.verify()
        True
    """

    coefficients: Coefficients
    size: Any
    point: tuple[Any, ...]
    vertices: tuple[tuple[Any, ...], ...]
    multipliers: tuple[Any, ...]
    witnesses: tuple[DegreeCertificate, ...]
    scale: tuple[Any, ...]

    def _exact_fields(self) -> dict[str, Any]:
        A = exact_types.coefficients(self.coefficients)
        return exact_combination(self, len(A)) | {
            "coefficients": A,
            "size": exact_types.size(self.size, A.max_size),
            "witnesses": exact_witnesses(DegreeCertificate, self),
            "scale": exact_types.rationals(self.scale, len(A)),
        }

    def _holds(self) -> bool:
        scaled = [[x * s for x, s in zip(vertex, self.scale)] for vertex in self.vertices]
        return (
            is_convex_combination(self)
            and all(s > 0 for s in self.scale)
            and (self.size is None or all(sum(vertex) == self.size for vertex in scaled))
            and all(_spells(w, self.coefficients, u) for w, u in zip(self.witnesses, scaled))
        )

    def _is_about(self, subject: Any) -> bool:
        if isinstance(subject, Datum):
            n, ranks = subject._maps[0].ncols(), tuple(B.nrows() for B in subject._maps)
            is_scaled_alike = (self.size, self.scale) == (n, ranks)
            return is_scaled_alike and subject._matching_matrix() == self.coefficients
        if isinstance(subject, Matchings) and any(s != 2 for s in self.scale):
            return False
        return is_matrix_or_matchings_of(subject, self.coefficients, False)

    def rescaled(self, divisors: Sequence[int]) -> ConvexCombination:
        """
        Return the same evidence, with each coordinate divided by its own number.

        INPUT:

        - ``divisors`` -- a positive rational for each coordinate

        OUTPUT: a convex combination
        """
        point, *vertices = (
            tuple(x / s for x, s in zip(u, divisors)) for u in (self.point, *self.vertices)
        )
        scale = tuple(x * s for x, s in zip(self.scale, divisors))
        return self.replace(point=point, vertices=vertices, scale=scale)

    def _details(self) -> list[str]:
        return [combination(self.point, self.multipliers, self.vertices)]

    def _summary(self) -> str:
        count = len(self.vertices)
        return f"Convex combination of {count} {'vertex' if count == 1 else 'vertices'}"


@dataclass(frozen=True, repr=False)
class ViolatedInequality(Certificate):
    r"""
    Evidence that ``normal * u <= bound`` holds on the polytope and fails at ``point``.

    The ``witness`` certifies that ``bound`` is the maximum degree with ``normal`` as weights. It
    is ``None`` when the inequality is one half of the equation ``sum(u) == size``.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "y"]])
        sage: inside, certificate = A.nc_polytope_contains([2/3, 1/2], certificate=True)
        sage: certificate, certificate.verify()
        (Violated inequality (1, 1) * u <= 1, True)
    """

    coefficients: Coefficients
    size: Any
    point: tuple[Any, ...]
    normal: tuple[Any, ...]
    bound: Any
    witness: DegreeCertificate | None

    def _exact_fields(self) -> dict[str, Any]:
        A, witness = exact_types.coefficients(self.coefficients), self.witness
        if witness is not None:
            witness = exact_types.instance(DegreeCertificate, witness)._exact()
        return {
            "coefficients": A,
            "size": exact_types.size(self.size, A.max_size),
            "point": exact_types.rationals(self.point, len(A)),
            "normal": exact_types.rationals(self.normal, len(A)),
            "bound": exact_types.rational(self.bound),
            "witness": witness,
        }

    def _holds(self) -> bool:
        m, witness, normal = len(self.coefficients), self.witness, self.normal
        if not dot(normal, self.point) > self.bound:
            return False
        if witness is None:
            signs = () if self.size is None else (1, -1)
            return any(normal == (s,) * m and self.bound == s * self.size for s in signs)
        return (
            witness.coefficients == self.coefficients
            and (witness.weights, witness.value) == (normal, self.bound)
            and witness.all_sizes
            and witness._holds()
        )

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_or_matchings_of(subject, self.coefficients, False)

    def _headline(self) -> str:
        return (
            text("Violated inequality ") + rf"{shown(self.normal)} \cdot u \le {shown(self.bound)}"
        )

    def _details(self) -> list[str]:
        return [equations(u=self.point)]

    def _summary(self) -> str:
        return f"Violated inequality {brief(self.normal)} * u <= {self.bound}"
