"""
The degree of the largest minors over K(t), by Deg-SubDet on a matrix with reduced lines.

Left factors over K(t) shift the degrees of all minors that use every row alike, and right factors
those that use every column. So the shorter side can be reduced, or both sides of a square matrix.
Smaller minors change: Deg-SubDet finds them on the matrix itself, and stops before its last
stage, which by concavity lies deepest.
"""

from __future__ import annotations

from functools import cached_property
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
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.biproper import biproper_rows
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.denominators import cleared_fractions, common_denominator
from sage_degdet.linalg.rational_matrices import LINEAR_ROUTE, degree
from sage_degdet.modular.images import Image
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.schedule import search_images
from sage_degdet.modular.series import Expansion
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import SageMatrix, SagePolynomial, Scalar

Line = dict[tuple[int, int, int], Scalar]  # the nonzero entries B_k[i, j] of a row or column


def free_sides(B: Expansion) -> list[int]:
    """List the sides of which the largest minors use every line."""
    return [side for side in (ROWS, COLUMNS) if B.shape[side] == min(B.shape[:2])]


def has_shared_cancellation(B: Expansion, steps: int) -> bool:
    """Tell whether, in a quick image, the first orders of B allow so many steps of reduction."""

    def probe(image: Image) -> bool:
        C = B.array(image, B.precision, B.degree)
        run = LineReduction(FieldLines(image), C, ([0] * B.shape[0], [0] * B.shape[1]))
        return len(list(islice(run.run(free_sides(B)), steps))) == steps or run.has_zero_line

    return next(where_lucky(search_images(B.constants, min(B.shape[:2])), probe))


class ClearedLines:
    """B, with each line of one ``side`` multiplied by its common denominator."""

    def __init__(self, B: Expansion) -> None:
        self.B = B
        options = {side: self._lines(side) for side in free_sides(B)}
        denominators = {
            side: [common_denominator(line.values() or [B.field.one()]).monic() for line in lines]
            for side, lines in options.items()
        }
        self.side = min(options, key=lambda side: sum(q.degree() for q in denominators[side]))
        self.lines, self.denominators = options[self.side], denominators[self.side]

    def _lines(self, side: int) -> list[Line]:
        lines: list[Line] = [{} for _ in range(self.B.shape[side])]
        for i, j, k, x in self.B.cells:
            lines[(i, j)[side]][i, j, k] = x
        return lines

    @cached_property
    def degrees(self) -> list[int]:
        """The degree of each line, as a vector of polynomials."""
        return [
            int(q.degree()) + max(map(degree, line.values()), default=0)
            for q, line in zip(self.denominators, self.lines)
        ]

    @property
    def orders(self) -> int:
        """The number of coefficients that the longest polynomial has."""
        return max(self.degrees) + 1

    def reduction(self) -> tuple[LineReduction, list[SagePolynomial]]:
        """Return the start of the exact reduction, and what each line was multiplied by."""
        (nrows, ncols, m), K = self.B.shape, exact_lines(self.B.constants)
        terms = nrows * ncols * m * self.orders
        check_limit("series_terms", terms, "the number of terms in t", LINEAR_ROUTE)
        C, factors = K.zeros(nrows, ncols, self.orders, m), []
        for line, q, top in zip(self.lines, self.denominators, self.degrees):
            places, values, scale = [], [], 1
            for (i, j, k), f in cleared_fractions(line)[0].items():
                for e, c in enumerate(f.list()):
                    if c:
                        places += i, j, top - e, k
                        values.append(c)
            if values:
                C[tuple(np.array(places).reshape(-1, 4).T)], scale = K.array(values)
            factors.append(q * scale)
        degrees = [0] * nrows, [0] * ncols
        degrees[self.side][:] = self.degrees
        return LineReduction(K, C, degrees), factors


class ReducedSolution(Solution):
    """
    The largest size, from C = (t^-a) U B V (t^-b), for polynomial U and V.

    ``smaller`` answers for all other sizes. Without it, their degrees are only the lower bounds
    that concavity gives, and none is listed if the largest minors vanish.
    """

    def __init__(
        self, cleared: ClearedLines, smaller: Solution | None, proof: bool, certificates: bool
    ) -> None:
        self.B, self.smaller, self.size = cleared.B, smaller, min(cleared.B.shape[:2])
        self.degrees = [0] if smaller is None else list(smaller.degrees)
        self.sides, self._cleared_side = free_sides(self.B), cleared.side
        self.run, self._factors = cleared.reduction()
        for _ in self.run.run(self.sides):
            pass
        if self.run.has_zero_line:
            return
        self.C, self._top = self._reduced_matrix()
        self.inner = solve_series(self.C, self.C.degree, Goal(self.size), proof, certificates)
        if self.inner.rank < self.size:
            return
        shift = self.size * self._top + sum(map(self._determinant_degree, self.sides))
        value = self.inner.degrees[-1] - shift
        if smaller is None:
            self.degrees = [value * size // self.size for size in range(self.size)]
        self.degrees.append(value)

    def _reduced_matrix(self) -> tuple[Expansion, int]:
        """Return t^top C, which is a matrix of polynomials, and ``top``."""
        K, C, field = self.run.K, self.run.C, self.B.field
        is_used, ring = K.F.nonzero(C), field.ring()
        orders = int(is_used.any(axis=(0, 1, 3)).nonzero()[0][-1]) + 1
        i, j, k = is_used.any(axis=2).nonzero()
        values = K.elements(C[i, j, orders - 1 :: -1, k])
        entries: list[Entries] = [{} for _ in range(C.shape[3])]
        for r, (row, column, variable) in enumerate(zip(i.tolist(), j.tolist(), k.tolist())):
            entries[variable][row, column] = field(ring(values[r * orders : (r + 1) * orders]))
        items = map(Factored.from_entries, entries)
        return Expansion(Coefficients(field, *C.shape[:2], items)), orders - 1

    def _determinant_degree(self, side: int) -> int:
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

    def _moved(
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
            sum(potential) + self._determinant_degree(side),
        )
        entries = [
            field(f.reverse(), ring.one() << f.degree()) if f else 0 for row in rows for f in row
        ]
        return alpha, matrix(field, n, n, entries)

    def dual(self, size: int | None) -> Dual:
        if size != self.size:
            assert self.smaller is not None
            return self.smaller.dual(size)
        alpha, beta, P, Qt = self.inner.dual(size)
        P, Qt = self.C.restored(P), self.C.restored(Qt)
        if ROWS in self.sides:
            alpha, P = self._moved(ROWS, alpha, P)
        if COLUMNS in self.sides:
            beta, Qt = self._moved(COLUMNS, beta, Qt)
        return Dual([x + self._top for x in alpha], beta, P, Qt)

    def witness(self, size: int | None) -> Witness:
        """The block has all lines of each side that was changed, so that it stays nonsingular."""
        if size != self.size:
            assert self.smaller is not None
            return self.smaller.witness(size)
        return self.inner.witness(size).mapped(self.B.constants, self.C.back)

    def is_commutative(self, size: int, trials: int) -> bool:
        solution = self.inner if size == self.size else self.smaller
        assert solution is not None
        return solution.is_commutative(size, trials)


def solve_reduced(cleared: ClearedLines, goal: Goal, proof: bool, certificates: bool) -> Solution:
    """Find the degree of the largest size, and without a size in the goal all others too."""
    B, smaller = cleared.B, None
    if goal.size is None:
        below = min(B.shape[:2]) - 1
        smaller = solve_series(B, B.degree, Goal(below), proof, certificates, with_smaller=True)
        if smaller.rank != below:
            return smaller
    return ReducedSolution(cleared, smaller, proof, certificates)
