"""
The rank for commuting variables, proved on a slice across the symmetries of the matrix.

A *symmetry* of A(x) = sum_k A_k x_k is a linear map Z with A(Zx) = P A(x) + A(x) Q, for constant P
and Q. Take any point x0, any symmetries, and a set J of variables such that the vectors Z x0 and
the unit vectors e_j, for j in J, span K^m. The *slice* is x0 + span(e_j). Its *grid* for r is

    x0 + sum_j n_j e_j,   for the integers 0 <= n_j <= rank A_j with sum_j n_j <= r + 1.

THEOREM. Let K have characteristic 0, or p > r + 1. If A has rank at most r on the grid, then it has
rank at most r over K(x).

Proof. Let W be the span of the minors of size r + 1. They are polynomials of degree r + 1.

1. W vanishes on the slice. On it, f in W has total degree at most r + 1, and degree at most
   rank A_j in n_j. So f is a combination of the products of binomial(n_j, a_j), for the points a of
   the grid; the factorials up to r + 1 are units. Such a product is 1 at n = a, and 0 unless
   n >= a. By induction on a, all its coefficients are zero.
2. W is closed under the derivative D_Z along the vector field x -> Zx. For D_Z A = P A + A Q, and
   minors are multilinear and alternating in their rows, and in their columns.
3. Suppose that W is not zero. Choose f in W that vanishes at x0 to the least order h, and let g be
   the form of degree h in its Taylor series there. The form of degree h - 1 in D_Z f is the
   derivative of g in the direction Z x0, and it is zero by 2. Since h <= r + 1 is below any
   positive characteristic, g is constant along all these directions. By 1, it vanishes on
   span(e_j). These spaces add up to K^m, so g = 0: a contradiction.

The proof uses no group, and so it holds over number fields and with parameters. Chance only chooses
x0: a special point has a larger slice, and the same conclusion. All ranks are exact, in K itself.

In a smaller characteristic, step 3 is false: x^p has the derivative zero. There a matrix with
entries in the prime field is replaced by one of integers that reduces to it. Minors reduce too, so
the rank of that is an upper bound, which helps where it is attained.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.commutative.symmetries import Symmetry, product_cost
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.kronecker import linear_combination
from sage_degdet.support.limits import check_limit, check_memory
from sage_degdet.support.progress import report
from sage_degdet.support.randomness import source
from sage_degdet.support.types import SageMatrix, Scalar

_HEIGHTS = 16, 64, 256  # of the coordinates of the points x0 that are tried; small ones are quicker
_OVERHEAD = 2000  # products that cost as much as the calls for one rank
_SHORT = 32  # the rank up to which the numbers in an elimination over QQ stay short


def holds_for(A: Coefficients, rank: int) -> bool:
    """Tell whether the theorem holds in the characteristic of A, or is not needed."""
    p = A.field.characteristic()
    return rank == A.max_size or p == 0 or p > rank + 1


def integer_lift(A: Coefficients) -> Coefficients | None:
    """Return the matrix of least integers that reduces to A, if its entries are residues."""
    if not isinstance(A.field, FiniteField):
        return None
    p, parts = A.field.characteristic(), [item.entries() for item in A]
    residues = {x for part in parts for x in part.values()}
    if any(x**p != x for x in residues):
        return None
    lifts = {x: QQ(ZZ(x) if 2 * ZZ(x) <= p else ZZ(x) - p) for x in residues}
    items = (Factored.from_entries({cell: lifts[x] for cell, x in part.items()}) for part in parts)
    return Coefficients(QQ, A.nrows, A.ncols, items)


class Slice:
    """The slice through ``point`` in the directions of the ``free`` variables."""

    def __init__(self, A: Coefficients, symmetries: Sequence[Symmetry]) -> None:
        self.A, self._parts = A, [item.entries() for item in A]
        self._ranks = [ranks.rank_of_entries(A.field, part) for part in self._parts]
        points = [[A.field(source().randint(1, height)) for _ in A] for height in _HEIGHTS]
        choices = [(point, self._complement(point, symmetries)) for point in points]
        self.point, self.free = min(choices, key=lambda choice: len(choice[1]))

    def _complement(self, point: list[Scalar], symmetries: Sequence[Symmetry]) -> list[int]:
        """Complete the vectors Z x0 to a spanning set, by variables of ranks as low as can be."""
        report("slice", f"the orbit of a point under {len(symmetries)} symmetries")
        order = sorted(range(len(point)), key=self._ranks.__getitem__, reverse=True)
        place, zero = {k: s for s, k in enumerate(order)}, self.A.field.zero()
        tangents: Entries = {}
        for r, Z in enumerate(symmetries):
            for (h, k), x in Z.items():
                tangents[r, place[h]] = tangents.get((r, place[h]), zero) + x * point[k]
        M = matrix(self.A.field, len(symmetries), len(order), tangents, sparse=True)
        pivots = set(map(min, matrix_ops.reduced_rows(M)))
        # A variable of rank zero does not move on the grid.
        return [k for s, k in enumerate(order) if s not in pivots and self._ranks[k]]

    def grid_size(self, rank: int) -> int:
        """Count the points of the grid for this rank."""
        counts = [1] + [0] * (rank + 1)  # by the sum of the n_j so far
        for j in self.free:
            below = [0, *accumulate(counts)]
            counts = [below[s + 1] - below[max(s - self._ranks[j], 0)] for s in range(rank + 2)]
        return sum(counts)

    def work(self, rank: int) -> int:
        """Estimate the products in the eliminations on the grid."""
        A = self.A
        growth = 1 if is_finite(A.field) else 1 + rank // _SHORT
        products = A.nrows * A.ncols * (rank + 1) * growth * product_cost(A.field)
        return self.grid_size(rank) * (products + _OVERHEAD)

    def _dense(self, entries: Entries) -> SageMatrix:
        return matrix(self.A.field, *self.A.shape, entries, sparse=False)

    def _grid(self, rank: int) -> Iterator[SageMatrix]:
        """Yield the values of A on the grid. Each is one step from an earlier one."""
        check_memory(8 * (len(self.free) + 1) * self.A.nrows * self.A.ncols)
        steps = [(self._dense(self._parts[j]), self._ranks[j]) for j in self.free]

        def walk(M: SageMatrix, start: int, left: int) -> Iterator[SageMatrix]:
            yield M
            for s in range(start, len(steps) if left else 0):
                (step, most), moved = steps[s], M
                for n in range(1, min(most, left) + 1):
                    moved = moved + step
                    yield from walk(moved, s + 1, left - n)

        return walk(self._dense(linear_combination(self._parts, self.point)), 0, rank + 1)

    def larger_rank(self, rank: int) -> int | None:
        """Return a larger rank that A has somewhere, or None: the proof that there is none."""
        assert holds_for(self.A, rank)
        if rank == self.A.max_size:
            return None
        what = f"the work for exact ranks on a slice of dimension {len(self.free)}"
        check_limit("determinant_work", self.work(rank), what, "use proof=False")
        total = self.grid_size(rank)
        for done, M in enumerate(self._grid(rank)):
            report("exact ranks on a slice", f"point {done + 1} of {total}", done, total)
            if (found := ranks.rank(M)) > rank:
                return found
        return None
