"""Brascamp-Lieb data whose maps have rank 1 or 2, as fractional matroid matchings."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sage.rings.infinity import minus_infinity

from sage_degdet.applications.combinatorics.matroid_matching import chain_of
from sage_degdet.certificates.base import Certificate
from sage_degdet.certificates.brascamp_lieb import BrascampLiebViolation
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Factored, sparse_columns, wedge
from sage_degdet.matrices.constructor import assembled
from sage_degdet.matrices.linear import LinearSymbolicMatrix
from sage_degdet.polytopes.nc.membership import Membership
from sage_degdet.polytopes.polyhedra import rescaled
from sage_degdet.polytopes.sizes import advising
from sage_degdet.support.types import Polytope, Rational, SageMatrix


class MatchingRoute:
    """The polytope is Q_n of a symbolic matrix, with coordinate j shrunk by the rank of map j."""

    def __init__(self, maps: tuple[SageMatrix, ...]) -> None:
        self.maps, self.n, self.ranks = maps, maps[0].ncols(), [B.nrows() for B in maps]

    @cached_property
    def matrix(self) -> LinearSymbolicMatrix:
        rows = [sparse_columns(B.transpose()) for B in self.maps]
        items = (wedge(*a) if len(a) == 2 else Factored([(a[0], a[0])]) for a in rows)
        return assembled(self.maps[0].base_ring(), self.n, self.n, items)

    def polytope(self, backend: str | None, discrete: bool) -> Polytope:
        assert not discrete
        with advising("maximum() and is_finite() list no vertices"):
            Q = self.matrix.nc_newton_polytope(backend=backend, proof=True)
            return rescaled(Q, self.ranks)

    def candidates(self, weights: Sequence[Rational]) -> list[list[Rational]]:
        """Return some vertices, among which one has the largest weight."""
        if self.matrix.deg_Det(weights, proof=True) is minus_infinity:
            return []
        shares = [x if x is minus_infinity else x / r for x, r in zip(weights, self.ranks)]
        u = self.matrix.nc_optimal_vertex(shares, self.n, proof=True)
        return [[x / r for x, r in zip(u, self.ranks)]]

    def decide(self, p: tuple[Rational, ...], certificate: bool) -> tuple[bool, Certificate | None]:
        """Tell whether exponents that obey the scaling equation are in the polytope."""
        found = Membership(self.matrix._data, [x * r for x, r in zip(p, self.ranks)], self.n)
        if not certificate:
            return found.inside, None
        if found.inside:
            return True, found.combination().rescaled(self.ranks)
        # A violated inequality is a sum over a chain of subspaces, so one of these is violated.
        chain = chain_of(found.inequality().witness)[0]
        kernels = (matrix_ops.subspace(matrix_ops.kernel(matrix_ops.basis_rows(X))) for X in chain)
        violations = (BrascampLiebViolation(self.maps, p, V) for V in kernels)
        return False, next(violation for violation in violations if violation.verify())
