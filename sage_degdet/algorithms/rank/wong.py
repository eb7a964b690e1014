"""
The dominant solution of MVSP, by the second Wong sequence of a random blow-up.

Let L be the d-th blow-up at some point. Let V be the least subspace such that V x K^d holds
the kernel of L and the preimage of W x K^d, where W is the span of all A_k V. If W x K^d lies
in the image of L, then L has rank d (ncols - dim V + dim W). So the lower bound from L meets
the upper bound from the vanishing pair (U, V), where U is the annihilator of W; and V lies in
the V of every optimal pair. Chance decides only how soon such a point is drawn.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.pencils import Pencil, for_blow_up
from sage_degdet.arrays.tensor import Shear
from sage_degdet.support.progress import report


class Subspace(NamedTuple):
    """The span of the unit vectors marked ``inside``, once ``shear`` is applied to them."""

    inside: Array
    shear: Shear

    def basis(self, F: Arithmetic) -> Array:
        vectors = F.identity(len(self.inside))
        self.shear.apply(F, vectors)
        return vectors[self.inside]


class DominantPair(NamedTuple):
    """
    The optimal vanishing pair with the largest U, and a blow-up point that proves it optimal.

    The shear of V adds later vectors to earlier ones. That of U adds earlier ones to later.
    """

    U: Subspace
    V: Subspace
    rank: int
    point: Array


def _subspace(F: Arithmetic, span: Any, annihilator: bool) -> Subspace:
    rows, pivots = span.echelon()
    is_pivot = np.zeros(rows.shape[1], bool)
    is_pivot[pivots] = True
    leading, free, block = np.array(pivots, int), (~is_pivot).nonzero()[0], rows[:, ~is_pivot]
    if annihilator:
        return Subspace(~is_pivot, Shear(free, leading, F.negative(block.T)).trimmed(F))
    return Subspace(is_pivot, Shear(leading, free, block).trimmed(F))


def wong_limit(pencil: Any, point: Array) -> tuple[Any, Any] | None:
    """Return V and W, or None if the sequence leaves the image of the blow-up."""
    nrows, ncols, _ = pencil.shape
    if (L := pencil.blow_up(point)) is None:
        return None
    V, W, found = pencil.span(ncols), pencil.span(nrows), L.kernel
    while len(images := W.add(pencil.images(V.add(found)))):
        found = L.preimages(images)
        if found is None:
            return None
    return V, W


def pair_at(pencil: Pencil, point: Array) -> DominantPair | None:
    """Return the dominant pair, if the blow-up at this point proves it."""
    if (limit := wong_limit(pencil, point)) is None:
        return None
    V, U = _subspace(pencil.F, limit[0], False), _subspace(pencil.F, limit[1], True)
    rank = len(U.inside) + len(V.inside) - np.count_nonzero(U.inside) - np.count_nonzero(V.inside)
    return DominantPair(U, V, int(rank), point)


def dominant_pair(pencil: Pencil, d: int = 1) -> DominantPair:
    """Solve MVSP, trying blow-ups of size d, d + 1, ..."""
    m = pencil.shape[2]
    while (pair := pair_at(pencil, pencil.F.random(m * d * d, d).reshape(m, d, d))) is None:
        d += 1
        pencil = for_blow_up(pencil, d)
        report("Wong sequence", f"trying a blow-up of size {d}")
    return pair
