"""
The degree of the largest minors over K(t), by Deg-SubDet on a matrix with reduced lines.

Left factors over K(t) shift the degrees of all minors that use every row alike, and right factors
those that use every column. So the shorter side can be reduced, or both sides of a square matrix.
Smaller minors change: Deg-SubDet finds them on the matrix itself, and stops before its last
stage, which by concavity lies deepest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from itertools import islice

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.algorithms.degrees.deg_det import Dual, Goal
from sage_degdet.algorithms.degrees.line_reduction import (
    COLUMNS,
    ROWS,
    FieldLines,
    LineReduction,
    exact_lines,
)
from sage_degdet.algorithms.degrees.solution import Solution
from sage_degdet.algorithms.degrees.subdet import solve_series
from sage_degdet.algorithms.degrees.witness import Witness
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.biproper import biproper_rows
from sage_degdet.linalg.denominators import cleared_fractions, common_denominator
from sage_degdet.linalg.rational_matrices import LINEAR_ROUTE, degree
from sage_degdet.modular.images import Image
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.schedule import can_lift, is_modular, search_images
from sage_degdet.modular.series import Cell, Expansion, FiniteSeries, listed_terms
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import SageMatrix, SagePolynomial, Scalar

Line = dict[Cell, Scalar]  # the nonzero entries of a row or a column, in all coefficients

_FEW_BITS = 64  # by which the entries may always grow
_ROUNDS_PER_ORDER = 3  # that longer entries must have bought, for each order of cancellation left


def rank_oracle(B: Expansion) -> Callable[[], int] | None:
    """Offer the nc-rank to Deg-SubDet, where both would be lifted from primes or from points."""
    return cache(lambda: nc_rank(B.B)) if can_lift(B.constants) else None


def free_sides(B: Expansion) -> list[int]:
    """List the sides of which the largest minors use every line."""
    return [side for side in (ROWS, COLUMNS) if B.shape[side] == min(B.shape[:2])]


def has_shared_cancellation(B: Expansion, rounds: int) -> bool:
    """Tell whether, in a quick image, the first orders of B allow so many rounds of reduction."""

    def probe(image: Image) -> bool:
        C = B.array(image, B.precision, B.degree)
        run = LineReduction(FieldLines(image), C, ([0] * B.shape[0], [0] * B.shape[1]))
        return len(list(islice(run.run(free_sides(B)), rounds))) == rounds or run.has_zero_line

    return next(where_lucky(search_images(B.constants, min(B.shape[:2])), probe))


class ClearedLines:
    """B as ``lines`` of polynomials: each one of that ``side`` is times its denominator."""

    def __init__(self, B: Expansion) -> None:
        self.B = B
        options = {side: self._lines(side) for side in free_sides(B)}
        below = {side: list(map(self._denominator, lines)) for side, lines in options.items()}
        self.side = min(options, key=lambda side: sum(q.degree() for q in below[side]))
        self.lines, self.denominators = options[self.side], below[self.side]
        self.degrees = [
            int(q.degree()) + max(map(degree, line.values()), default=0)
            for q, line in zip(self.denominators, self.lines)
        ]
        self.orders = max(self.degrees) + 1

    def _lines(self, side: int) -> list[Line]:
        lines: list[Line] = [{} for _ in range(self.B.shape[side])]
        for cell, x in self.B.entries.items():
            lines[cell[side]][cell] = x
        return lines

    def _denominator(self, line: Line) -> SagePolynomial:
        if line and self.B.has_denominators:
            return common_denominator(line.values()).monic()
        return self.B.field.ring().one()

    def _polynomials(self, line: Line) -> Iterable[tuple[Cell, SagePolynomial]]:
        if self.B.has_denominators:
            return cleared_fractions(line)[0].items()
        return ((cell, x.numerator()) for cell, x in line.items())

    def reduction(self) -> tuple[LineReduction, list[SagePolynomial]]:
        """Return the start of the exact reduction, and what each line was multiplied by."""
        (nrows, ncols, m), K = self.B.shape, exact_lines(self.B.constants)
        terms = nrows * ncols * m * self.orders
        check_limit("series_terms", terms, "the number of terms in t", LINEAR_ROUTE)
        C, factors = K.zeros(nrows, ncols, self.orders, m), []
        for line, q, top in zip(self.lines, self.denominators, self.degrees):
            places, values = listed_terms(self._polynomials(line), top)
            C[tuple(places)], scale = K.array(values)
            factors.append(q * scale)
        degrees = [0] * nrows, [0] * ncols
        degrees[self.side][:] = self.degrees
        return LineReduction(K, C, degrees), factors


class ReducedMatrix:
    """``C`` is (t^-a) U B V (t^-b), for polynomial U and V; or None, if a line of it vanishes."""

    def __init__(self, cleared: ClearedLines) -> None:
        self.B, self.size = cleared.B, min(cleared.B.shape[:2])
        self.sides, self._cleared_side = free_sides(self.B), cleared.side
        self.run, self._factors = cleared.reduction()
        self.rounds = len(list(self.run.run(self.sides)))
        self.C: FiniteSeries | None = None
        if not self.run.has_zero_line:
            K, array = self.run.K, self.run.C
            places = K.F.nonzero(array).nonzero()
            terms = np.array(places), K.elements(array[places])
            self.C = FiniteSeries(self.B.field, self.B.shape, terms)

    def is_harder(self) -> bool:
        """Tell whether much of the cancellation is left, and now in far longer numbers."""
        if self.C is None or not is_modular(self.B.constants):
            return False
        if self.C.bits() <= 2 * self.B.bits() + _FEW_BITS:
            return False
        found = solve_series(self.C, self.C.degree, Goal(self.size), False, False)
        depth = self.C.degree - found.stages[found.stage_index(found.rank)].slope
        return _ROUNDS_PER_ORDER * depth > self.rounds

    def determinant_degree(self, side: int) -> int:
        """Return the degree of the determinant of (t^-a) U, or of V (t^-b)."""
        factors = self._factors if side == self._cleared_side else []
        return int(sum(q.degree() for q in factors)) - sum(self.run.degrees[side])

    def _transformation(self, side: int) -> list[list[SagePolynomial]]:
        """Return the rows of U, or the columns of V."""
        ring, n = self.B.field.ring(), self.size
        factors = self._factors if side == self._cleared_side else [ring.one()] * n
        lines = [[q if i == j else ring.zero() for j in range(n)] for i, q in enumerate(factors)]
        for used, relation, shifts, divisor in self.run.steps[side]:
            line = [ring.zero()] * n
            for source, c, shift in zip(used, self.run.K.elements(relation), shifts):
                term = ring(c) << shift
                line = [f + term * g if g else f for f, g in zip(line, lines[source])]
            lines[used[-1]] = line if divisor == 1 else [f / divisor for f in line]
        return lines

    def moved_back(
        self, side: int, potential: list[int], P: SageMatrix
    ) -> tuple[list[int], SageMatrix]:
        """Write (t^potential) P (t^-a) U as (t^alpha) times a biproper matrix, up to a left one."""
        field, ring, n = self.B.field, self.B.field.ring(), self.size
        lines, a = self._transformation(side), self.run.degrees[side]
        # Both factors become polynomials in 1/t, for which the same ring serves.
        top = max(int(f.degree()) - x for line, x in zip(lines, a) for f in line if f)
        right = [[f.reverse(top + x) if f else f for f in line] for line, x in zip(lines, a)]
        left = {
            cell: x.numerator().reverse(x.denominator().degree()) / x.denominator().lc()
            for cell, x in matrix_ops.entries(P).items()
        }
        product = matrix_ops.product(matrix(ring, n, n, left, sparse=False), matrix(ring, right))
        alpha, rows = biproper_rows(
            [row.list() for row in product],
            [x + top for x in potential],
            sum(potential) + self.determinant_degree(side),
        )
        entries = [
            field(f.reverse(), ring.one() << f.degree()) if f else 0 for row in rows for f in row
        ]
        return alpha, matrix(field, n, n, entries)


class ReducedSolution(Solution):
    """
    The largest size, from a reduced matrix. ``smaller`` answers for all other sizes.

    Without it, their degrees are only the lower bounds that concavity gives, and none is listed if
    the largest minors vanish.
    """

    def __init__(
        self, reduced: ReducedMatrix, smaller: Solution | None, proof: bool, certificates: bool
    ) -> None:
        self.reduced, self.smaller, self.size = reduced, smaller, reduced.size
        self.degrees = [0] if smaller is None else list(smaller.degrees)
        if (C := reduced.C) is None:
            return
        goal, true_rank = Goal(self.size), rank_oracle(reduced.B)
        self.inner = solve_series(C, C.degree, goal, proof, certificates, true_rank=true_rank)
        if self.inner.rank < self.size:
            return
        value = self.inner.degrees[-1] - sum(map(reduced.determinant_degree, reduced.sides))
        if smaller is None:
            self.degrees = [value * size // self.size for size in range(self.size)]
        self.degrees.append(value)

    def dual(self, size: int | None) -> Dual:
        if size != self.size:
            assert self.smaller is not None
            return self.smaller.dual(size)
        alpha, beta, P, Qt = self.inner.dual(size)
        if ROWS in self.reduced.sides:
            alpha, P = self.reduced.moved_back(ROWS, alpha, P)
        if COLUMNS in self.reduced.sides:
            beta, Qt = self.reduced.moved_back(COLUMNS, beta, Qt)
        return Dual(alpha, beta, P, Qt)

    def witness(self, size: int | None) -> Witness:
        """The block has all lines of each side that was changed, so that it stays nonsingular."""
        if size != self.size:
            assert self.smaller is not None
            return self.smaller.witness(size)
        return self.inner.witness(size)

    def is_commutative(self, size: int, trials: int) -> bool:
        solution = self.inner if size == self.size else self.smaller
        assert solution is not None
        return solution.is_commutative(size, trials)


def solve_reduced(B: Expansion, goal: Goal, proof: bool, certificates: bool) -> Solution | None:
    """
    Find the degree of the largest size, and without a size in the goal all others too.

    Return None if the reduction turns out to do harm.
    """
    reduced, smaller = ReducedMatrix(ClearedLines(B)), None
    if reduced.is_harder():
        return None
    if goal.size is None:
        below = Goal(reduced.size - 1)
        smaller = solve_series(
            B, B.degree, below, proof, certificates, with_smaller=True, true_rank=rank_oracle(B)
        )
        if smaller.rank != below.size:
            return smaller
    return ReducedSolution(reduced, smaller, proof, certificates)
