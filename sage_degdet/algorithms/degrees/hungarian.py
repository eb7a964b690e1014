"""
Hungarian Deg-Det, for A[c] with integer weights of any size.

P and Q are constant, and the tensor of all P A_k Q is kept up to date. The dominant pair of
the leading matrix is graded by alpha and by beta, so its echelon form mixes only rows with one
alpha and columns with one beta: it is the paper's block-diagonal solution.

After a step, the leading matrix is the direct sum of its old blocks (X, not Y) and (not X, Y),
and some new entries in (X, Y). Unless the rank rises, the new V projects onto the old one, and
so does the annihilator of U. Each iteration uses this to solve only a small part anew.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sage_degdet.algorithms.degrees.deg_det import DegDet, Dual
from sage_degdet.algorithms.rank.wong import DominantPair, dominant_pair
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.pencils import pencil_from_cells
from sage_degdet.arrays.sparse_pencil import SparsePencil, cancelling_shear
from sage_degdet.arrays.tensor import Cells, Shear, Tensor
from sage_degdet.support.limits import check_memory

_SMALL = 12  # rows


class Side(NamedTuple):
    """The state as seen from the rows, or from the columns: views that stay up to date."""

    T: Tensor
    basis: Array
    potential: Array
    inside: Array
    first: Array
    degree: Array


class Part(NamedTuple):
    """A submatrix of the leading matrix, its dominant pair, and the rank that it gained."""

    rows: Array
    columns: Array
    cells: Cells
    pair: DominantPair
    gain: int


@dataclass
class WarmStart:
    """What one run passes on to the next: the blow-up size at which to begin on dense parts."""

    blow_up: int = 1


class Hungarian(DegDet):
    def __init__(
        self, tensor: Tensor, weights: Sequence[int], slope: int, warm: WarmStart | None = None
    ) -> None:
        """Start from alpha = 0 and beta = -slope, where no weight is above ``slope``."""
        F, (nrows, ncols, m) = tensor.F, tensor.shape
        super().__init__(F, nrows, ncols, slope)
        check_memory(4 * (nrows + ncols) ** 2)
        self.variables = np.array(sorted(range(m), key=weights.__getitem__, reverse=True), int)
        T, c = tensor.select(self.variables.tolist()), [weights[k] for k in self.variables]
        # Potentials are sums of weights along paths of tight entries, so the steps add up to less
        # than the reach, and a zero entry with the weight -4 reach never blocks.
        self._reach = 8 * (self.max_size + 1) * max(abs(slope), abs(c[-1]), 1)
        dtype = np.int64 if self._reach < 2**59 else object
        self._c = np.array([*c, -4 * self._reach], dtype)
        self._stop = np.searchsorted(-self._c, -self._c, side="right")  # ends of runs of ties
        self.alpha, self.beta = np.zeros(nrows, dtype), np.full(ncols, -slope, dtype)
        first = T.first_variable(np.arange(nrows))  # the heaviest variable of each entry
        self.degree = self._c[first] - slope  # of the entries of (t^alpha) P A[c] Q (t^beta)
        self.sides = (
            Side(T, F.identity(nrows), self.alpha, self.X, first, self.degree),
            Side(T.transposed(), F.identity(ncols), self.beta, self.Y, first.T, self.degree.T),
        )
        self.observer: Callable[[dict[int, Shear], Part | None], None] | None = None
        self._part: Part | None = None
        self._warm = warm or WarmStart()

    def solve_mvsp(self) -> None:
        self._part = None
        if not (self._cancel_new_entries(1) and self._cancel_new_entries(0)):
            return  # a pair of the old dimensions vanishes, so it is the dominant one
        tight = self.degree == 0
        new_rows = (tight & self.Y).any(axis=1) & self.X
        # Being graded, the annihilator of U keeps each row whose alpha no row of X shares. If
        # the other rows gain no rank, their dominant pair is the answer.
        unsettled = _among(self.alpha, self.alpha[self.X])
        part = self._solve_part(tight & unsettled[:, None], new_rows)
        if part.gain and not unsettled.all():
            part = self._solve_part(tight, new_rows)
        self._part = part
        self.rank += part.gain

    def _cancel_new_entries(self, s: int) -> bool:
        """Clear entries of (X, Y) with vectors outside that tie; tell if any may remain."""
        side = self.sides[s]
        tight = (side.degree == 0) & self.sides[1 - s].inside
        new = tight.any(axis=1) & side.inside
        if not new.any():
            return False
        tied = _among(side.potential, side.potential[new]) & ~side.inside
        if not tied.any():
            return True
        cells = self.cells(s, *(tight & (new | tied)[:, None]).nonzero())
        shear = cancelling_shear(self.F, cells, new.nonzero()[0], tied.nonzero()[0])
        cancelled = len(shear.targets)
        if cancelled:
            # Shearing in one direction keeps the bases triangular, and their exact entries small.
            side.inside[shear.targets] = False
            inside, shear = shear.triangular(self.F, upper=s == 1)
            side.inside[inside] = True
            self._apply({s: shear}, None)
        return cancelled < int(np.count_nonzero(new))

    def _solve_part(self, tight: Array, new_rows: Array) -> Part:
        """Solve MVSP on the connected components of ``tight`` that meet ``new_rows``."""
        in_rows, count = new_rows, -1
        while count != (count := int(np.count_nonzero(in_rows))):
            in_columns = tight[in_rows].any(axis=0)
            in_rows = np.asarray(tight[:, in_columns].any(axis=1))
        rows, columns = in_rows.nonzero()[0], in_columns.nonzero()[0]
        i, j, k, value = self.cells(0, *(tight & in_rows[:, None]).nonzero())
        cells = Cells(rows.searchsorted(i), columns.searchsorted(j), k, value)
        pair = self._dominant_pair(self.alpha[rows].tolist(), len(columns), cells)
        before = np.count_nonzero(~self.X[rows]) + np.count_nonzero(~self.Y[columns])
        return Part(rows, columns, cells, pair, pair.rank - int(before))

    def _dominant_pair(self, alpha: list[int], ncols: int, cells: Cells) -> DominantPair:
        # A graded pair cannot tell if a variable is renamed in the rows of one alpha. Renaming
        # it in all of them leaves fewer cancellations, and so needs smaller blow-ups.
        level: dict[int, int] = {}
        levels = np.array([level.setdefault(a, len(level)) for a in alpha], int)
        keys = cells.k * len(level) + levels[cells.i]
        names = np.bincount(keys).nonzero()[0]
        renamed = cells._replace(k=names.searchsorted(keys))
        pencil = pencil_from_cells(self.F, (len(alpha), ncols, len(names)), renamed)
        if isinstance(pencil, SparsePencil):
            return dominant_pair(pencil)
        # On small matrices a blow-up of size 2 costs less than one failure at size 1.
        pair = dominant_pair(pencil, self._warm.blow_up if len(alpha) <= _SMALL else 1)
        self._warm.blow_up = max(self._warm.blow_up, min(pair.point.shape[1], 2))
        return pair

    def cells(self, s: int, i: Array, j: Array) -> Cells:
        """Return the leading terms of some entries; k counts in the order of ``variables``."""
        first = self.sides[s].first[i, j]
        return self.sides[s].T.cells(i, j, first, self._stop[first])

    def change_bases(self) -> None:
        if self._part is not None:
            rows, columns, _, (U, V, _, _), _ = self._part
            self.X[rows], self.Y[columns] = U.inside, V.inside
            self._apply({0: U.shear.placed(rows), 1: V.shear.placed(columns)}, self._part)

    def _apply(self, shears: dict[int, Shear], part: Part | None) -> None:
        shears = {s: shear for s, shear in shears.items() if len(shear.targets)}
        for s, shear in shears.items():
            (T, basis, potential, _, first, degree), changed = self.sides[s], shear.targets
            T.shear_rows(shear)
            shear.apply(self.F, basis)
            first[changed] = heaviest = T.first_variable(changed)
            others = self.sides[1 - s].potential
            degree[changed] = self._c[heaviest] + potential[changed, None] + others
        if shears and self.observer is not None:
            self.observer(shears, part)

    def longest_step(self, cap: int | None) -> int | None:
        blocking = int(self.degree[self.X][:, self.Y].max())
        if blocking < -2 * self._reach:
            return cap
        return -blocking if cap is None else min(-blocking, cap)

    def move(self, kappa: int) -> None:
        X, Y, degree, step = self.X, self.Y, self.degree, np.array(kappa, self.degree.dtype)
        self.alpha[X] += step
        self.beta[~Y] -= step
        np.add(degree, step, out=degree, where=X[:, None] & Y)
        np.subtract(degree, step, out=degree, where=~(X[:, None] | Y))

    def dual(self) -> Dual:
        P, Qt = (side.basis.copy() for side in self.sides)
        return Dual(self.alpha.tolist(), self.beta.tolist(), P, Qt)

    def leading(self) -> Cells:
        cells = self.cells(0, *(self.degree == 0).nonzero())
        return cells._replace(k=self.variables[cells.k])


def _among(values: Array, others: Array) -> Array:
    """Like ``np.isin``, which is slower on short arrays and quadratic on large integers."""
    return np.fromiter(map(set(others.tolist()).__contains__, values.tolist()), bool)
