"""Maximum degrees of minors as the user states them: any field, rational weights, certificates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.question import DegreeQuestion
from sage_degdet.algorithms.degrees.routes import DEGREES
from sage_degdet.algorithms.rank.problem import rank_certificate
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficient_ops import without_absent
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.direct_sums import placed_rows, summands, trimmed, whole
from sage_degdet.support.types import Rational, SageMatrix


class Problem:
    """
    A[weights], or without weights a matrix over K(t).

    ``present`` is the ``given`` matrix without its absent variables, and ``A`` is what is left of
    that without empty rows and columns.
    """

    def __init__(
        self, given: Coefficients, weights: Sequence[Rational] | None, trim: bool = True
    ) -> None:
        self.given, self.given_weights, self.present = given, weights, given
        if weights is not None:
            self.present, weights = without_absent(given, weights)
        self.frame = trimmed(self.present) if trim else whole(self.present)
        self.A, self.weights = self.frame.A, weights
        self._integers: list[int] | None = None
        self._scale = 1
        if weights is not None:
            self._integers, self._scale = cleared_rationals(weights)

    def parts(self) -> list[Problem]:
        """Return one problem for each connected component."""
        blocks, c = summands(self.A), self.weights
        if blocks[0].A is self.A:
            return [self]
        return [Problem(block.A, c and [c[k] for k in block.variables]) for block in blocks]

    def question(self, goal: Goal, proof: bool, certificates: bool = False) -> DegreeQuestion:
        """State the problem for the routes, with its weights scaled to integers."""
        return DegreeQuestion(self.A, self._integers, goal, proof, certificates)

    def number(self, value: int) -> Rational:
        """Undo the scaling of the weights."""
        return ZZ(value) if self._scale == 1 else ZZ(value) / self._scale


class Degrees:
    """The answers for one goal. The size ``None`` stands for the largest degree."""

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        proof: bool,
        certificates: bool = False,
        algorithm: str | None = None,
    ) -> None:
        question = problem.question(goal, proof, certificates)
        self.problem, self._constants = problem, question.constants
        self.solution, self._back = DEGREES.solve(question, algorithm)

    def is_finite(self, size: int | None) -> bool:
        return size is None or size <= self.solution.rank

    def value(self, size: int | None) -> Rational:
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
        witness = self.solution.witness(size).mapped(self._constants, self._back.constant)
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
            witness.full_point(self._constants, len(problem.A)),
            all_sizes=size is None,
        )

    def _sorted(
        self, potential: list[int], basis: SageMatrix, lines: Sequence[int], block: list[int]
    ) -> tuple[tuple[Rational, ...], SageMatrix, tuple[int, ...]]:
        """Sort one side by falling potential, which puts the block last."""
        inside, basis = set(block), self._back.basis(basis)
        if len(lines) < len(potential):
            basis = placed_rows(basis.base_ring(), [(basis, lines)], len(potential))
        order = sorted(range(len(potential)), key=lambda i: (-potential[i], i in inside))
        return (
            tuple(self.problem.number(potential[i]) for i in order),
            matrix_ops.submatrix(basis, order),
            tuple(r for r, i in enumerate(order) if i in inside),
        )


def merged(parts: Iterable[Sequence[Rational]]) -> list[Rational]:
    """Return the degrees of a direct sum. They are concave, so its steps are the best of all."""
    steps = sorted((b - a for part in parts for a, b in zip(part, part[1:])), reverse=True)
    return list(accumulate(steps, initial=ZZ(0)))


def largest_degrees(
    problem: Problem, goal: Goal, proof: bool, algorithm: str | None = None
) -> list[Rational]:
    """Return finite degrees from size zero on, among which those of the goal are right."""
    parts = problem.parts()

    def own_goal(part: Problem) -> Goal:
        if len(parts) == 1:
            return goal
        if goal.size == problem.A.max_size:  # such a minor takes a largest one from each part
            return Goal(part.A.max_size)
        return Goal(largest=goal.largest)

    found = DEGREES.solve_each([part.question(own_goal(part), proof) for part in parts], algorithm)
    degrees = [list(map(part.number, own.solution.degrees)) for part, own in zip(parts, found)]
    return degrees[0] if len(parts) == 1 else merged(degrees)
