"""Certificates that a point is, or is not, in the nc-independent set polytope."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.base import Certificate, rationals
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.linalg.coefficients import Coefficients


def dot(a: Sequence[Any], b: Sequence[Any]) -> Any:
    return sum(x * y for x, y in zip(a, b))


def is_convex_combination(point: Any, vertices: Any, multipliers: Any, dimension: int) -> bool:
    multipliers = rationals(multipliers, len(vertices))
    columns = zip(*(rationals(vertex, dimension) for vertex in vertices))
    return (
        sum(multipliers) == 1
        and all(x >= 0 for x in multipliers)
        and rationals(point, dimension) == [dot(multipliers, column) for column in columns]
    )


def _spells(witness: DegreeCertificate, A: Coefficients, vertex: Sequence[Any]) -> bool:
    """
    Tell whether the digits of a certified degree prove that an integral point is in Q(A).

    Q is integral, so some integral point attains the degree. If the r-th weight is base^r
    modulo a higher power of the base, then that point is written in the degree's last digits.
    """
    support, base = [k for k, x in enumerate(vertex) if x], A.max_size + 1
    places, modulus = [base**r for r in range(len(support))], base ** len(support)
    weights = rationals(witness.weights or (), len(support))
    return (
        all(x in range(base) for x in vertex)
        and witness.coefficients == A.select(support)
        and all((w - place) / modulus in ZZ for w, place in zip(weights, places))
        and (witness.value - dot(places, [vertex[k] for k in support])) % modulus == 0
        and witness.verify()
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

    def _holds(self) -> bool:
        A, m = self.coefficients, len(self.coefficients)
        scale = rationals(self.scale, m)
        scaled = [[x * s for x, s in zip(vertex, scale)] for vertex in self.vertices]
        return (
            is_convex_combination(self.point, self.vertices, self.multipliers, m)
            and all(s > 0 for s in scale)
            and (self.size is None or all(sum(vertex) == self.size for vertex in scaled))
            and len(self.witnesses) == len(scaled)
            and all(_spells(witness, A, vertex) for witness, vertex in zip(self.witnesses, scaled))
        )

    def rescaled(self, divisors: Sequence[int]) -> ConvexCombination:
        """Return the same evidence, with each coordinate divided by its own number."""
        point, *vertices = (
            tuple(x / s for x, s in zip(u, divisors)) for u in (self.point, *self.vertices)
        )
        scale = tuple(x * s for x, s in zip(self.scale, divisors))
        return self.replace(point=point, vertices=vertices, scale=scale)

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

    def _holds(self) -> bool:
        m, witness = len(self.coefficients), self.witness
        normal = rationals(self.normal, m)
        if not dot(normal, rationals(self.point, m)) > self.bound:
            return False
        if witness is None:
            return any(normal == [s] * m and self.bound == s * self.size for s in (1, -1))
        return (
            witness.coefficients == self.coefficients
            and (witness.weights, witness.value) == (self.normal, self.bound)
            and witness.all_sizes
            and witness.verify()
        )

    def _summary(self) -> str:
        return f"Violated inequality {self.normal} * u <= {self.bound}"
