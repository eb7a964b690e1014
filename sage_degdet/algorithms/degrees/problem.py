"""Maximum degrees of minors as the user states them: any field, rational weights, certificates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from typing import Any

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.algorithms.degrees import routes as monomial
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.solution import Solution
from sage_degdet.algorithms.degrees.subdet import solve_series
from sage_degdet.algorithms.rank.routes import nc_rank, point_evidence, rank_certificate
from sage_degdet.algorithms.rank.shortcuts import evident_rank
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg import matrix_ops, rational_matrices
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.direct_sums import placed_rows, summands, trimmed, whole
from sage_degdet.linalg.fields import rational_functions
from sage_degdet.modular.series import Expansion
from sage_degdet.support.limits import LimitError

ALGORITHMS = (None, "hungarian", "deg_subdet")


def without_absent(A: Coefficients, weights: Sequence[Any]) -> tuple[Coefficients, list[Any]]:
    """Set the variables of weight minus infinity to zero, and give them a harmless weight."""
    finite = [c for c in weights if c is not minus_infinity]
    if len(finite) == len(weights):
        return A, finite
    items = (Factored() if c is minus_infinity else item for item, c in zip(A, weights))
    least = min(finite, default=ZZ(0))
    return A.with_items(items), [least if c is minus_infinity else c for c in weights]


class Problem:
    """
    A[weights], or without weights a matrix over K(t).

    ``A`` is what is left of the ``given`` matrix without absent variables and empty rows and
    columns. After ``prepare``, either ``monomial`` holds it with integer weights for Hungarian
    Deg-Det, or ``series`` holds the input of Deg-SubDet. Both are over the simplest field.
    """

    def __init__(
        self,
        given: Coefficients,
        weights: Sequence[Any] | None,
        algorithm: str | None,
        trim: bool = True,
    ) -> None:
        if algorithm not in ALGORITHMS:
            raise ValueError(f"algorithm must be one of {ALGORITHMS}, not {algorithm!r}")
        self.given, self.given_weights, self.algorithm = given, weights, algorithm
        self.present = given
        if weights is not None:
            self.present, weights = without_absent(given, weights)
        self.frame = trimmed(self.present) if trim else whole(self.present)
        self.A, self.weights, self.general = self.frame.A, weights, algorithm == "hungarian"
        self.constants = given.field.base_ring() if weights is None else given.field

    def parts(self) -> list[Problem]:
        """Return one problem for each connected component."""
        blocks, c = summands(self.A), self.weights
        if blocks[0].A is self.A:
            return [self]
        return [Problem(B.A, c and [c[k] for k in B.variables], self.algorithm) for B in blocks]

    def prepare(self) -> Problem:
        A, weights = self.A, self.weights
        self.monomial: tuple[Coefficients, list[int]] | None = None
        self.series: Expansion | None = None
        self.scale, self.back = 1, self.constants
        if weights is None:
            found = rational_matrices.as_weighted(A)
        else:
            integers, self.scale = cleared_rationals(weights)
            found = A, integers
        if found is None and self.general:
            raise ValueError(
                "Hungarian Deg-Det needs each coefficient to be a constant matrix times a power "
                "of t; use algorithm='deg_subdet'"
            )
        if found is not None and (self.algorithm != "deg_subdet" or not len(A) * A.max_size):
            simple = found[0]
            if self.general or not simple.has_arcs:  # a graph's route needs no arithmetic
                simple, self.back = simple.simplified()
            self.monomial = simple, found[1]
        else:
            self.series = Expansion(A if weights is None else _written_out(A, integers))
            self.back = self.series.back
        return self

    def solve(self, goal: Goal, proof: bool, certificates: bool = False) -> Solution:
        if self.series is not None:
            slope = monomial.initial_slope(self.series.degree, goal)
            return solve_series(self.series, slope, goal, proof, certificates)
        assert self.monomial is not None
        return monomial.solve(*self.monomial, goal, proof, certificates, self.general)

    def number(self, value: int) -> Any:
        """Undo the scaling of the weights."""
        return ZZ(value) if self.scale == 1 else ZZ(value) / self.scale

    def basis(self, M: Any) -> Any:
        """Map P or Qt of a solution to the user's field."""
        if self.series is None:
            field, back = self.A.field, self.back
            return matrix_ops.mapped(matrix_ops.mapped(M, self.constants, back), field, field)
        M = self.series.restored(M)
        # For A[c], the dominant pairs are graded, so that P and Q have stayed constant.
        return M if self.weights is None else rational_matrices.value_at_infinity(M)


def _written_out(A: Coefficients, exponents: list[int]) -> Coefficients:
    field = PolynomialRing(A.field, "t_").fraction_field()
    return rational_matrices.weighted(A, field, exponents)


class Degrees:
    """The answers for one goal. The size ``None`` stands for the largest degree."""

    def __init__(
        self, problem: Problem, goal: Goal, proof: bool, certificates: bool = False
    ) -> None:
        self.problem = problem.prepare()
        self.solution = problem.solve(goal, proof or certificates, certificates)
        self.rank = len(self.solution.degrees) - 1

    def is_finite(self, size: int | None) -> bool:
        return size is None or size <= self.rank

    def value(self, size: int | None) -> Any:
        if not self.is_finite(size):
            return minus_infinity
        return self.problem.number(self.solution.degrees[-1 if size is None else size])

    def submatrix(self, size: int | None) -> tuple[list[int], list[int]]:
        rows, columns, _ = self.solution.witness(size)
        frame = self.problem.frame
        return sorted(frame.rows[i] for i in rows), sorted(frame.columns[j] for j in columns)

    @cached_property
    def _rank_certificate(self) -> RankCertificate:
        return rank_certificate(self.problem.present)

    def certificate(self, size: int | None) -> DegreeCertificate | RankCertificate:
        return self.finite_certificate(size) if self.is_finite(size) else self._rank_certificate

    def finite_certificate(self, size: int | None) -> DegreeCertificate:
        problem, dual = self.problem, self.solution.dual(size)
        witness = self.solution.witness(size).mapped(problem.constants, problem.back)
        # An empty row may have any alpha. One that is high enough keeps larger minors below zero.
        frame, given = problem.frame, problem.given
        a, b = max(dual.alpha, default=0), max(dual.beta, default=0)
        for_rows = dual.alpha + [max(a, -b)] * (given.nrows - len(frame.rows))
        for_columns = dual.beta + [max(b, -a)] * (given.ncols - len(frame.columns))
        alpha, P, rows = self._sorted(for_rows, dual.P, frame.rows, witness.rows)
        beta, Qt, columns = self._sorted(for_columns, dual.Qt, frame.columns, witness.columns)
        return DegreeCertificate(
            given,
            None if problem.given_weights is None else tuple(problem.given_weights),
            ZZ(len(rows)),
            self.value(size),
            alpha,
            beta,
            P,
            matrix_ops.transpose(Qt),
            rows,
            columns,
            witness.full_point(problem.constants, len(problem.A)),
            all_sizes=size is None,
        )

    def _sorted(
        self, potential: list[int], basis: Any, lines: Sequence[int], block: list[int]
    ) -> tuple[Any, Any, Any]:
        """Sort one side by falling potential, which puts the block last."""
        inside, basis = set(block), self.problem.basis(basis)
        if len(lines) < len(potential):
            basis = placed_rows(basis.base_ring(), [(basis, lines)], len(potential))
        order = sorted(range(len(potential)), key=lambda i: (-potential[i], i in inside))
        return (
            tuple(self.problem.number(potential[i]) for i in order),
            matrix_ops.submatrix(basis, order),
            tuple(r for r, i in enumerate(order) if i in inside),
        )


def merged(parts: Iterable[Sequence[Any]]) -> list[Any]:
    """Return the degrees of a direct sum. They are concave, so its steps are the best of all."""
    steps = sorted((b - a for part in parts for a, b in zip(part, part[1:])), reverse=True)
    return list(accumulate(steps, initial=ZZ(0)))


def largest_degrees(problem: Problem, goal: Goal, proof: bool) -> list[Any]:
    """Return finite degrees from size zero on, among which those of the goal are right."""
    if len(parts := problem.parts()) == 1:
        found = Degrees(parts[0], goal, proof)
        return list(map(found.problem.number, found.solution.degrees))
    return merged(largest_degrees(part, Goal(largest=goal.largest), proof) for part in parts)


def rank_value(A: Coefficients, proof: bool = True) -> int:
    """Return the nc-rank, as the sum over the connected components."""
    return sum(_connected_rank(block.A, proof) for block in summands(A))


def _connected_rank(A: Coefficients, proof: bool) -> int:
    """Over K(t), use Deg-SubDet, since fractions swell in an elimination."""
    if (rank := evident_rank(A)) is not None:
        return rank
    if A.has_arcs:
        return nc_rank(A, proof)
    A = A.simplified()[0]
    if rational_functions(A.field) is A.field:
        if (found := point_evidence(A)) is not None and (found.rank == A.max_size or not proof):
            return found.rank
        with suppress(LimitError):  # a few high powers are no obstacle to the elimination
            return Degrees(Problem(A, None, None), Goal(), proof).rank
    return nc_rank(A, proof)
