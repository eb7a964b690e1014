"""What every route to the degrees is asked, and the forms in which the routes take the matrix."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.hungarian import WarmStart
from sage_degdet.linalg import matrix_ops, rational_matrices
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import Map
from sage_degdet.modular.series import Expansion
from sage_degdet.support.types import Field, SageMatrix


class WayBack(NamedTuple):
    """Maps to the field of the question: for a constant, and for P or Qt of a dual solution."""

    constant: Map
    basis: Callable[[SageMatrix], SageMatrix]


class Weighted(NamedTuple):
    """The matrix A[c], for a constant A and integer weights."""

    A: Coefficients
    weights: Sequence[int]
    back: WayBack

    @property
    def degree(self) -> int:
        return max(self.weights, default=0)


class DegreeQuestion:
    """
    The degrees of a ``goal``, for A[weights], or without weights for a matrix A over K(t).

    With ``certificates``, each size gets a dual solution of its own. Without ``proof``, lower
    bounds from one image will do.
    """

    def __init__(
        self,
        A: Coefficients,
        weights: Sequence[int] | None,
        goal: Goal,
        proof: bool,
        certificates: bool = False,
        warm: WarmStart | None = None,
    ) -> None:
        self.A, self.weights, self.goal, self.warm = A, weights, goal, warm
        self.proof, self.certificates = proof or certificates, certificates
        self.constants: Field = A.field.base_ring() if weights is None else A.field

    @property
    def is_empty(self) -> bool:
        return not len(self.A) or not self.A.max_size

    def first_slope(self, degree: int) -> int:
        """Return the slope to start from, given the largest degree of an entry."""
        return max(degree, 0) if self.goal.largest else degree

    def _way_back(self, constant: Map) -> WayBack:
        def basis(M: SageMatrix) -> SageMatrix:
            over_constants = matrix_ops.mapped(M, self.constants, constant)
            return matrix_ops.mapped(over_constants, self.A.field, self.A.field)

        return WayBack(constant, basis)

    @cached_property
    def weighted(self) -> Weighted | None:
        """The matrix as A[c], if each coefficient is a constant matrix times a power of t."""
        if self.weights is not None:
            return Weighted(self.A, self.weights, self._way_back(self.constants))
        if self.is_empty:
            constant = self.A.mapped(self.constants, self.constants)
            return Weighted(constant, [0] * len(self.A), self._way_back(self.constants))
        found = rational_matrices.as_weighted(self.A)
        return None if found is None else Weighted(*found, self._way_back(self.constants))

    @property
    def simple(self) -> Weighted:
        """The same over the fastest field that holds it, which may take long to find."""
        assert self.weighted is not None
        A, back = self.weighted.A.simplified()
        if A is self.weighted.A:
            return self.weighted
        return Weighted(A, self.weighted.weights, self._way_back(back))

    @cached_property
    def series(self) -> tuple[Expansion, WayBack]:
        """The matrix with all its powers of t written out. This raises an error past the limits."""
        if self.weights is None:
            B = Expansion(self.A)
            return B, WayBack(B.back, B.restored)
        field = PolynomialRing(self.A.field, "t_").fraction_field()
        B = Expansion(rational_matrices.weighted(self.A, field, self.weights))
        # For A[c], the dominant pairs are graded, so that P and Q stay constant.
        return B, WayBack(B.back, lambda M: rational_matrices.value_at_infinity(B.restored(M)))
