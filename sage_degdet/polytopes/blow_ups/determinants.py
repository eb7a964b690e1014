"""
Determinants of a blow-up at X_k = t^(c_k) R_k, for random constant R_k, as polynomials in t.

They are evaluated at t = 1, g, g^2, ... The map from f(t) to f(g t) - g^j f(t) removes the term
t^j and scales the others, so that repeated differences show the degree without any division.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.modular.random_points import Sample

_AT_ONCE = 2**21  # entries


class Minors(NamedTuple):
    """The block minors of one ``size``, or of all sizes, within some rows and columns."""

    rows: Sequence[int]
    columns: Sequence[int]
    size: int | None

    def without(self, side: str, line: int) -> Minors:
        kept = [x for x in getattr(self, side) if x != line]
        return self._replace(rows=kept) if side == "rows" else self._replace(columns=kept)


class Point:
    """A blow-up of size d at one random point, and random matrices that mix its minors."""

    def __init__(self, sample: Sample, d: int) -> None:
        nrows, ncols, m = sample.tensor.shape
        self.sample, self.F, self.d = sample, sample.F, d
        self.R = sample.random(m, d, d)
        self._U, self._V = sample.random(nrows, nrows), sample.random(ncols, ncols)
        self._Z, self._powers = sample.random(ncols, nrows), self.F.zeros(0)

    def powers(self, count: int) -> Array:
        """Return 1, g, g^2, ..., which are distinct."""
        F = self.F
        while len(self._powers) < count:
            found = F.powers(self.sample.random(1), 2 * count)[:, 0]
            distinct = np.flatnonzero(found == found[:1])[1:2]
            self._powers = found[: distinct[0]] if len(distinct) else found
        return self._powers

    def blown_up(self, variables: Sequence[int]) -> Array:
        """Return the blow-up at R, with the other variables set to zero."""
        X = self.F.zeros(*self.R.shape)
        X[variables] = self.R[variables]
        return self.sample.tensor.blow_up(X)

    def _mixed(self, variables: list[int], minors: Minors) -> Array:
        """
        Return one square matrix for each variable. The determinant is that of their sum.

        For one size it is the blow-up of U A V, for U and V of that size. For all sizes it is that
        of Z A, to which the identity is added. Each mixes all the minors with random factors.
        """
        F, d, (rows, columns, size) = self.F, self.d, minors
        tensor = self.sample.tensor.select(variables)
        if size is None:
            P, Qt = self._Z, F.identity(len(columns))
        else:
            P, Qt = F.zeros(size, tensor.shape[0]), F.zeros(size, tensor.shape[1])
            for side, lines, drawn in ((P, rows, self._U), (Qt, columns, self._V)):
                side[:, lines] = F.identity(size) if len(lines) == size else drawn[:size, lines]
        cells, n = tensor.transformed(P, Qt).all_cells(), len(P)
        small = F.zeros(len(variables), n, 1, n, 1)
        small[cells.k, cells.i, 0, cells.j, 0] = cells.value
        blocks = F.multiply(small, self.R[variables][:, None, :, None, :])
        return blocks.reshape(len(variables), (n * d) ** 2)

    def values(self, variables: list[int], minors: Minors, scalings: Array) -> Array:
        """Return the determinant for each row of factors, by which the X_k are multiplied."""
        F, parts = self.F, self._mixed(variables, minors)
        n = (len(minors.columns) if minors.size is None else minors.size) * self.d
        start = F.identity(n) if minors.size is None else F.zeros(n, n)
        step, found = _AT_ONCE // max(n * n, 1) + 1, []
        for r in range(0, len(scalings), step):
            some = scalings[r : r + step]
            found.append(
                F.determinants(F.add(F.product(some, parts).reshape(len(some), n, n), start))
            )
        return np.concatenate(found)

    def tails(
        self, c: dict[int, int], minors: Minors, top: int, scalings: Array | None = None
    ) -> dict[int, Array]:
        """
        For each j up to ``top``, return a combination of the coefficients of t^j and above.

        Its factors are nonzero and do not depend on the determinant. So it is nonzero only if the
        degree is at least j, and at the degree it is a fixed multiple of the leading coefficient.
        Only the variables of ``c`` take part. There is one value for each row of ``scalings``.
        The powers begin at the lower end of ``exponent_range``, and ``top`` is not below that.
        """
        F, variables = self.F, list(c)
        low, high = self.exponent_range(c, minors)
        g = self.powers(max(high, top) - low + 2)
        exponents = np.array(list(c.values()), int)
        steps = np.where(exponents < 0, F.inverses(g[np.abs(exponents)]), g[np.abs(exponents)])
        t = F.powers(steps, top - low + 1)
        if scalings is not None:
            t = F.multiply(t[:, None], scalings).reshape(-1, len(c))
        f = self.values(variables, minors, t).reshape(top - low + 1, -1)
        f = F.multiply(f, F.powers(g[[-low]], len(f))) if low else f
        found = {}
        for j in range(low, top + 1):
            found[j], f = f[0], F.multiply_add(f[1:], F.negative(g[[j - low]]), f[:-1])
        return found

    def exponent_range(self, c: dict[int, int], minors: Minors) -> tuple[int, int]:
        """Return bounds on the powers of t, one on each side of zero."""
        rows = self.d * (min(map(len, minors[:2])) if minors.size is None else minors.size)
        return rows * min([0, *c.values()]), rows * max([0, *c.values()])
