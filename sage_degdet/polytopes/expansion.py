"""
The supports of the minors of a blow-up, from determinants that are really expanded.

This module imports none of the algorithms, so that it can serve as a check on them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import extension, numbered_ring, sampler
from sage_degdet.polytopes.polyhedra import Point
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report

Minors = dict[int, Any]  # of the rows taken so far, by the bit mask of their columns

_WORK_PER_TERM = 50  # products of terms that count as much as one stored term
_SAMPLE = 2**30
_MISS = 2**40  # the graded expansion misses a given exponent once in so many runs


class BlowUp:
    """The minors A[I, J]^{d} of one size, or of all sizes."""

    def __init__(self, A: Coefficients, d: int, size: int | None) -> None:
        self.A, self.d, self.size = A.simplified()[0], d, size
        self.cells = [
            (i, j, k, x) for k, item in enumerate(self.A) for (i, j), x in item.entries().items()
        ]
        self.depth = A.max_size if size is None else size

    def _gradings(self) -> int:
        """Bound from below the number of independent equations on the exponents of one minor."""
        if len(self.cells) > 2000 or self.A.nrows + self.A.ncols + len(self.A) > 300:
            return 1
        # Weights on rows and columns that give all cells of a variable one weight grade a minor.
        n, lines = self.A.nrows, self.A.nrows + self.A.ncols
        system = matrix(GF(32003), len(self.cells), lines + len(self.A))
        for r, (i, j, k, _) in enumerate(self.cells):
            system[r, i], system[r, n + j], system[r, lines + k] = 1, 1, -1
        return len(self.A) - int(system.rank() - system[:, :lines].rank())

    def estimate(self, graded: bool) -> int:
        """Bound the number of terms held at once, or a fiftieth of their products if that is more."""
        A, d, rows = self.A, self.d, self.depth * self.d
        if not self.cells or not rows:
            return d * d * max(len(A), 1)
        if d * d * len(self.cells) > 10**7:
            return d * d * len(self.cells) * 2 ** min(rows, 200)
        counts = [0] * A.nrows
        for i, *_ in self.cells:
            counts[i] += d
        counts.sort(reverse=True)
        free = max((len(A) if graded else len(A) * d * d) - self._gradings(), 0)
        paths, peak, work, held = 1, 1, 0, 1
        for r, masks in enumerate(self._mask_counts(), 1):
            taken = (r - 1) // d + 1
            # Some of the row blocks are skipped, in all the ways that can still reach the size.
            choices = math.comb(A.nrows - (0 if self.size is None else self.size - taken), taken)
            work += choices * held * counts[taken - 1]
            paths *= counts[taken - 1]
            held = min(paths, masks * math.comb(r + free, r))
            peak = max(peak, held)
            # Each mask costs a Python step, which is worth some hundred products of terms.
            work += choices * min(paths, masks) * min(counts[taken - 1], A.ncols * d) * 20
            if peak > 10**60:
                break
        return max(peak, work // _WORK_PER_TERM)

    def _mask_counts(self) -> Iterator[int]:
        """Bound the number of sets of columns after each row."""
        A, d = self.A, self.d
        first, last = self._column_ranges()
        for r in range(1, self.depth * d + 1):
            if self.size == A.nrows == A.ncols:
                opened = d * sum(i * d < r for i in first.values())
                closed = d * sum(i * d + d <= r for i in last.values())
                yield math.comb(opened - closed, r - closed) if closed <= r else 0
            else:
                yield math.comb(A.ncols * d, r)

    def _column_ranges(self) -> tuple[dict[int, int], dict[int, int]]:
        first: dict[int, int] = {}
        last: dict[int, int] = {}
        for i, j, *_ in self.cells:
            first[j], last[j] = min(first.get(j, i), i), max(last.get(j, i), i)
        return first, last

    def check(self, graded: bool) -> None:
        instead = "nc_independent_set_polytope() needs no expansion"
        if not graded and self.d > 1:
            instead = "use algorithm='graded'; " + instead
        what = f"the estimated number of terms in the minors for d = {self.d}"
        check_limit("expansion_terms", self.estimate(graded), what, instead)

    def symbolic(self) -> set[Point]:
        """Expand in all m d^2 variables, and sum the exponents that belong to one X_k."""
        self.check(graded=False)
        d, m, field = self.d, len(self.A), self.A.field
        ring = numbered_ring(field, m * d * d)
        support = self._support(lambda k, x, a, b: x * ring.gen((k * d + a) * d + b), ring)
        return {tuple(sum(e[k * d * d : (k + 1) * d * d]) for k in range(m)) for e in support}

    def graded(self) -> Iterator[set[Point]]:
        """
        Expand with X_k = y_k R_k for random constant R_k, and yield ever larger sets of exponents.

        Each is a subset of the symbolic one. Draws go on until a miss is very unlikely.
        """
        self.check(graded=True)
        d, m, degree = self.d, len(self.A), max(self.depth * self.d, 1)
        field, embed = extension(self.A.field, max(256, 8 * degree))
        ring, draw = numbered_ring(field, m), sampler(field, _SAMPLE * degree)
        odds, found = 1, set()
        while odds < _MISS:
            R = [[[draw() for _ in range(d)] for _ in range(d)] for _ in range(m)]
            support = self._support(
                lambda k, x, a, b, R=R: embed(x) * R[k][a][b] * ring.gen(k), ring
            )
            found |= {e[:m] for e in support}
            yield found
            odds *= int(field.cardinality()) // degree if field.is_finite() else _SAMPLE

    def _support(self, term: Callable[..., Any], ring: Any) -> set[Point]:
        """Expand by rows, sharing the smaller minors among all I and J."""
        A, d = self.A, self.d
        rows: list[dict[int, Any]] = [{} for _ in range(A.nrows * d if self.depth else 0)]
        for i, j, k, x in self.cells if self.depth else ():
            for a in range(d):
                row = rows[i * d + a]
                for b in range(d):
                    row[j * d + b] = row.get(j * d + b, 0) + term(k, x, a, b)
        last, block, exponents = self._column_ranges()[1], (1 << d) - 1, set()
        stack = [(0, 0, {0: ring.one()})]  # the next row block, the blocks taken, their minors
        while stack:
            start, taken, minors = stack.pop()
            for mask, f in minors.items() if self.size in (None, taken) else ():
                if all(mask >> j * d & block in (0, block) for j in range(A.ncols)):
                    exponents.update(f.exponents(as_ETuples=False))
            stop = A.nrows if self.size is None else A.nrows - (self.size - taken) + 1
            for i in range(start, stop if taken < self.depth else 0):
                larger = minors
                for row in rows[i * d : i * d + d]:
                    larger = _with_row(larger, row)
                if self.size == A.ncols:  # a column with no later entry must be used by now
                    closed = sum(block << j * d for j in range(A.ncols) if last.get(j, 0) <= i)
                    larger = {mask: f for mask, f in larger.items() if mask & closed == closed}
                if larger:
                    stack.append((i + 1, taken + 1, larger))
            report("expansion", f"d = {d}, {len(exponents)} exponents")
        return {tuple(map(int, e)) for e in exponents}


def _with_row(minors: Minors, row: dict[int, Any]) -> Minors:
    """Take one step of Laplace's expansion."""
    larger: Minors = {}
    for j, entry in row.items():
        bit, signed = 1 << j, (entry, -entry)
        for mask, f in minors.items():
            if not mask & bit:
                product, union = signed[bin(mask >> j).count("1") & 1] * f, mask | bit
                larger[union] = larger[union] + product if union in larger else product
    return {mask: f for mask, f in larger.items() if f}
