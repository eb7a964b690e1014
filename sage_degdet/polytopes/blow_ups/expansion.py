"""
The supports of the minors of a blow-up, from determinants that are really expanded.

This module imports none of the algorithms, so that it can serve as a check on them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from sage_degdet.certificates.exponents import Minor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.linalg.factoring import is_past_singular
from sage_degdet.linalg.fields import indeterminates, numbered_ring, polynomials_of
from sage_degdet.linalg.kronecker import kronecker_product
from sage_degdet.linalg.polynomials import terms_of
from sage_degdet.modular.random_points import samples
from sage_degdet.polytopes.blow_ups.expansion_cost import Cost, column_ranges
from sage_degdet.polytopes.polyhedra import Point
from sage_degdet.support.limits import check_limit, limits
from sage_degdet.support.progress import report
from sage_degdet.support.types import Ring, SagePolynomial, Scalar

Cell = tuple[int, int, int, Scalar]  # a row, a column, a variable and its coefficient there
Minors = dict[int, SagePolynomial]  # of the rows taken so far, by the bit mask of their columns
Support = dict[Point, Minor]  # the exponents, each with a minor of the given matrix that has it

CHEAP = 10**5  # an expansion with an estimate up to this takes a fraction of a second
_OTHER = "nc_independent_set_polytope()"
_INSTEAD = f"{_OTHER} needs no expansion"


class BlowUp:
    """The minors A[I, J]^{d} of one size, or of all sizes."""

    def __init__(self, A: Coefficients, d: int, size: int | None) -> None:
        self._frame = trimmed(A)
        self.A, self.d, self.size = self._frame.A.simplified()[0], d, size
        self.cells = [
            (i, j, k, x) for k, item in enumerate(self.A) for (i, j), x in item.entries().items()
        ]
        self._estimates: dict[bool, int] = {}
        self.depth = self.A.max_size if size is None else size

    def estimate(self, graded: bool) -> int:
        """Estimate the size of the expansion, in the units of ``limits.expansion_terms``."""
        if graded not in self._estimates:
            shape = self.A.nrows, self.A.ncols, len(self.A)
            cost = Cost([cell[:3] for cell in self.cells], shape, self.d, self.size)
            self._estimates[graded] = cost.estimate(graded, min(CHEAP, limits.expansion_terms))
        return self._estimates[graded]

    def check(self, graded: bool) -> None:
        instead = _INSTEAD
        if not graded:
            instead = "algorithm='evaluated' without proof needs no expansion, nor does " + _OTHER
        what = f"the estimated number of terms in the minors for d = {self.d}"
        check_limit("expansion_terms", self.estimate(graded), what, instead)

    def symbolic(self) -> Support:
        """Expand in all m d^2 variables, and sum the exponents that belong to one X_k."""
        self.check(graded=False)
        d, m, field = self.d, len(self.A), self.A.field
        if is_past_singular(field) and len(indeterminates(field)) > 1:
            ring, cells = self._without_fractions(m * d * d)
        else:
            ring, cells = numbered_ring(field, m * d * d), self.cells
        support = self._support(ring, cells, ring.gens())
        return {
            tuple(sum(e[k * d * d : (k + 1) * d * d]) for k in range(m)): minor
            for e, minor in support.items()
        }

    def _without_fractions(self, count: int) -> tuple[Ring, list[Cell]]:
        """
        Make the parameters into variables after the first ``count``, and return the ring and cells.

        Sage may not reduce their fractions. Scaling each coefficient changes no exponent.
        """
        own = polynomials_of(self.A.field)
        ring, zeros = numbered_ring(own.base_ring(), count + own.ngens()), (0,) * count
        return ring, [
            (i, j, k, ring({zeros + e: c for e, c in terms_of(f).items()}))
            for k, item in enumerate(self.A)
            for (i, j), f in cleared_fractions(item.entries())[0].items()
        ]

    def graded(self) -> Iterator[Support]:
        """
        Expand with X_k = y_k R_k for random constant R_k, and yield ever larger sets of exponents.

        Each is a subset of the symbolic one. The last is all of it, but for a chance of 2^-64.
        """
        self.check(graded=True)
        d, m = self.d, len(self.A)
        found: Support = {}
        claims = math.comb(self.depth * d + m, m)  # the possible exponents
        for sample in samples(self.A, self.depth * d, claims) if self.cells else ():
            i, j, k, values = sample.tensor.all_cells()
            cells = list(zip(i.tolist(), j.tolist(), k.tolist(), sample.F.elements(values)))
            ring = numbered_ring(sample.F.field, m)
            for _ in range(sample.repetitions):
                R = sample.F.elements(sample.random(m * d * d))
                X = [x * ring.gen(r // (d * d)) for r, x in enumerate(R)]
                found |= {e[:m]: minor for e, minor in self._support(ring, cells, X).items()}
                yield found
        if not self.cells:
            yield self.symbolic()

    def _support(self, ring: Ring, cells: Sequence[Cell], X: Sequence[SagePolynomial]) -> Support:
        """Expand by rows, sharing minors among all I and J. X lists X_1, X_2, ... row by row."""
        A, d = self.A, self.d
        rows: list[dict[int, SagePolynomial]] = [
            {} for _ in range(A.nrows * d if self.depth else 0)
        ]
        for i, j, k, x in cells if self.depth else ():
            X_k = {divmod(r, d): X[k * d * d + r] for r in range(d * d)}
            for (r, s), y in kronecker_product({(i, j): x}, X_k, (d, d)).items():
                rows[r][s] = rows[r].get(s, 0) + y
        last = column_ranges([cell[:3] for cell in self.cells])[1]
        block = (1 << d) - 1
        exponents: Support = {}
        # The next row block, the blocks taken, and their minors.
        stack: list[tuple[int, list[int], Minors]] = [(0, [], {0: ring.one()})]
        while stack:
            start, I, minors = stack.pop()
            taken = len(I)
            for mask, f in minors.items() if self.size in (None, taken) else ():
                J = [j for j in range(A.ncols) if mask >> j * d & block]
                if len(J) == taken:  # the columns are whole blocks
                    minor = [self._frame.rows[i] for i in I], [self._frame.columns[j] for j in J]
                    exponents.update(dict.fromkeys(f.exponents(as_ETuples=False), minor))
            stop = A.nrows if self.size is None else A.nrows - (self.size - taken) + 1
            for i in range(start, stop if taken < self.depth else 0):
                larger = minors
                for row in rows[i * d : i * d + d]:
                    larger = _with_row(larger, row)
                    held = sum(f.number_of_terms() for f in larger.values())
                    check_limit("expansion_terms", held, "the number of terms held", _INSTEAD)
                if self.size == A.ncols:  # a column with no later entry must be used by now
                    closed = sum(block << j * d for j in range(A.ncols) if last.get(j, 0) <= i)
                    larger = {mask: f for mask, f in larger.items() if mask & closed == closed}
                if larger:
                    stack.append((i + 1, [*I, i], larger))
            report("expansion", f"d = {d}, {len(exponents)} exponents")
        return {tuple(map(int, e)): minor for e, minor in exponents.items()}


def _with_row(minors: Minors, row: dict[int, SagePolynomial]) -> Minors:
    """Take one step of Laplace's expansion."""
    larger: Minors = {}
    for j, entry in row.items():
        bit, signed = 1 << j, (entry, -entry)
        for mask, f in minors.items():
            if not mask & bit:
                product, union = signed[bin(mask >> j).count("1") & 1] * f, mask | bit
                larger[union] = larger[union] + product if union in larger else product
    return {mask: f for mask, f in larger.items() if f}
