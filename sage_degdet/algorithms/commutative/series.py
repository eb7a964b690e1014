"""
Degrees of ordinary minors at random points, starting from the optimal noncommutative dual.

That dual makes C = (t^alpha) P A[c] Q (t^beta) proper. With a random border, its determinant mixes
all minors of one size l, and vanishes at infinity to the order Delta_l - delta_l. So only that
many terms of C in 1/t are needed, however large the weights are.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from sage_degdet.algorithms.degrees.deg_det import Dual, Goal
from sage_degdet.algorithms.degrees.hungarian import Hungarian
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.tensor import Cells
from sage_degdet.linalg.rational_matrices import Monomials
from sage_degdet.modular.random_points import Sample, samples
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report

_NC_ROUTE = (
    "the noncommutative degrees cost the same for all weights and are upper bounds: use them"
)


class GapTooLarge(Exception):
    """More orders of 1/t are needed than the caller cares to pay for."""


def _order_of_determinant(F: Arithmetic, C: Array) -> int | None:
    """
    Return the order at infinity, or None if the terms run out. C[i, e, j] belongs to t^-e.

    A combination of rows whose constant terms cancel replaces one of them, and is multiplied by t.
    """
    n, precision = len(C), C.shape[1]
    known, total = np.full(n, precision), 0
    while True:
        report("commutative degrees", f"order {total} at infinity")
        # The best known rows go first, so that no row is changed by one that is known less well.
        order = np.argsort(-known, kind="stable")
        form, pivots = F.echelon(C[order, 0].T)
        if len(pivots) == n:
            return total
        free = np.delete(np.arange(n), pivots)
        targets, sources = order[free], order[pivots]
        rows = F.product_add(
            C[targets].reshape(len(free), -1),
            F.negative(form[:, free].T),
            C[sources].reshape(len(sources), precision * n),
        ).reshape(len(free), precision, n)
        for i, row in zip(targets, rows):
            terms = np.flatnonzero(F.nonzero(row[: known[i]]).any(axis=1))
            if not len(terms):
                return None
            C[i, : precision - terms[0]] = row[terms[0] :]
            known[i] -= terms[0]
            total += int(terms[0])


class _Series:
    """The nonzero terms of C, for one dual solution."""

    def __init__(self, sample: Sample, weights: Sequence[int], dual: Dual) -> None:
        self.sample, self.dual = sample, dual
        self.cells = i, j, k, _ = sample.tensor.transformed(dual.P, dual.Qt).all_cells()
        small = max(map(abs, (*dual.alpha, *dual.beta, *weights))) < 2**60
        alpha, beta, c = (np.array(x, int if small else object) for x in (*dual[:2], weights))
        self.orders, self._precision = -(alpha[i] + beta[j] + c[k]), 2
        self._lags = alpha.max() - alpha, beta.max() - beta
        self._kept: dict[int, tuple[Cells, Array, Array]] = {}

    def _terms(self, precision: int) -> tuple[Cells, Array, Array]:
        """Return the cells below a precision, sorted into runs, and the start and order of each."""
        if precision not in self._kept:
            is_kept = (self.orders < precision).astype(bool)
            cells, orders = self.cells.where(is_kept), self.orders[is_kept].astype(int)
            keys = (cells.i * precision + orders) * len(self.dual.beta) + cells.j
            order = np.argsort(keys, kind="stable")
            starts = np.unique(keys[order], return_index=True)[1]
            self._kept[precision] = cells.where(order), starts, orders[order][starts]
        return self._kept[precision]

    def degree(self, x: Array, size: int, floor: int, patience: int | None) -> int | None:
        """Return the largest degree of minors at the point x, if it is at least ``floor``."""
        # The size is at least one, so that the leading matrix has some term.
        F, bound, (nrows, ncols, _) = self.sample.F, self.dual.bound(size), self.sample.tensor.shape
        n = nrows + ncols - size
        U, V = self.sample.random(nrows, nrows - size), self.sample.random(ncols, ncols - size)
        while True:
            precision = self._precision
            if patience is not None and precision > patience:
                raise GapTooLarge
            check_limit("written_degree", precision, "the gap in t to the nc-degree", _NC_ROUTE)
            check_limit("series_terms", precision * n * n, "the number of terms in t", _NC_ROUTE)
            C, (cells, starts, orders) = F.zeros(n, precision, n), self._terms(precision)
            values = F.sum_segments(F.multiply(cells.value, x[cells.k]), starts)
            C[cells.i[starts], orders, cells.j[starts]] = values
            i, j = (np.flatnonzero(lags < precision) for lags in self._lags)
            C[i, self._lags[0][i].astype(int), ncols:] = U[i]
            C[nrows:, self._lags[1][j].astype(int), j] = V[j].T
            if (order := _order_of_determinant(F, C)) is not None:
                return bound - order
            if bound - precision < floor:
                return None
            self._precision *= 2


def sampled_degrees(
    M: Monomials, ceilings: dict[int, int], largest: bool, patience: int | None = None
) -> dict[int, int]:
    """
    Return the finite degrees for the sizes of ``ceilings``, which are upper bounds on them.

    Each is too small with a probability below the bound of ``samples``. With ``largest``, only the
    best of them is wanted. Past ``patience`` orders of 1/t, ``GapTooLarge`` is raised.
    """
    lowest = min(M.exponents)
    unit = math.gcd(*(e - lowest for e in M.exponents)) or 1
    weights, variables = [(e - lowest) // unit for e in M.exponents], np.array(M.variables)
    best: dict[int, int] = {}

    def is_open(size: int) -> bool:
        known = best.values() if largest else [best[size]] if size in best else []
        return all(x < ceilings[size] for x in known)

    for sample in samples(M.A, 2 * M.A.max_size, len(ceilings)):
        stages = Hungarian(sample.tensor, weights, max(weights)).stages(Goal(max(ceilings)))
        points = [sample.random(variables.max() + 1)[variables] for _ in range(sample.repetitions)]
        # Where each variable has one power of t, the value at t = 1 shows which minors vanish.
        ranks = [
            sample.F.rank(sample.tensor.blow_up(x[:, None, None]))
            if M.is_weighted
            else M.A.max_size
            for x in points
        ]
        series = None
        for r, size in enumerate(sorted(ceilings, key=lambda s: -ceilings[s] if largest else s)):
            stage = next((stage for stage in stages if stage.rank >= size), None)
            for x, rank in zip(points, ranks):
                if stage is not None and rank >= size and is_open(size):
                    if series is None or series.dual is not stage.dual:
                        series = _Series(sample, weights, stage.dual)
                    if (found := series.degree(x, size, 0, patience)) is not None:
                        found = unit * found + lowest * size
                        best[size] = max(found, best.get(size, found))
            report("commutative degrees", f"size {size}", r + 1, len(ceilings))
        if not any(map(is_open, ceilings)):
            break
    return best
