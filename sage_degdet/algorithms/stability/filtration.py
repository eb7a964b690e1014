"""
King's criterion and the Harder-Narasimhan filtration, by Wong sequences.

For integer weights w, take w(s) copies of V_s as columns where w(s) > 0, and -w(t) copies of V_t
as rows where w(t) < 0, joined by the maps along paths. The largest w(W) over subrepresentations
is the number of columns minus the nc-rank, and the dominant subspace generates the least W that
attains it. For w = theta - mu kappa, that W is the member of the filtration whose factors have
slopes above mu. So we split there, until each part's own slope splits it no further.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.rank.wong import wong_limit
from sage_degdet.algorithms.stability.graded_pencil import Copies, GradedPencil, split
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg.quivers import shifted, slope
from sage_degdet.support.limits import check_memory
from sage_degdet.support.progress import report
from sage_degdet.support.types import Rational

Types = list[tuple[int, ...]]  # the dimension vectors of factors

_SMALL = 200  # columns of a blow-up, up to which no simpler slope is tried first


class Subquotient(NamedTuple):
    """A subquotient: its maps, the vertex of each coordinate, and vectors that stand for those."""

    layers: Array
    vertices: Array
    basis: Array
    blow_up: tuple[GradedPencil, Array] | None = None  # with a point, where it is injective


def _least_maximizer(
    F: Arithmetic, part: Subquotient, w: Sequence[int], known: Sequence[int] = ()
) -> tuple[Array, tuple[GradedPencil, Array] | None]:
    """
    Return rows that span it, and a pencil with the point that showed it to be zero.

    If its dimension vector is ``known``, any subrepresentation with that will do.
    """
    weights, n = np.array(w, object), len(part.vertices)
    own = weights[part.vertices]
    below, above = (own < 0).astype(bool), (own > 0).astype(bool)
    V, maps = F.identity(n)[above], part.layers[:, below][:, :, above]
    for d in count(1) if F.nonzero(maps).any() else ():
        check_memory(6 * d * d * int(abs(own).sum()) * int(own[above].sum()))
        counts = d * weights.astype(int)
        rows = Copies(part.vertices[below], np.maximum(-counts, 0))
        pencil = GradedPencil(F, maps, rows, Copies(part.vertices[above], np.maximum(counts, 0)))
        L = pencil.value(point := pencil.random_point(d))
        if known:  # mostly the kernel alone reaches it, which spares the preimages
            found = F.echelon(pencil.columns.components(F, F.kernel(L)))[0]
            if len(found) == sum(n for n, x in zip(known, w) if x > 0):
                V = F.product(found, V)
                break
        elif len(L) >= L.shape[1] == F.rank(L):
            return V[:0], (pencil, point)
        if (limit := wong_limit(pencil, L)) is not None:
            V = F.product(limit[0].rows, V)
            break
    images = F.product(V, part.layers.reshape(-1, n).T).reshape(-1, n)
    return np.concatenate([V, split(F, images, part.vertices, np.arange(n), n)]), None


def _halves(F: Arithmetic, part: Subquotient, rows: Array) -> list[Subquotient]:
    """Return a subrepresentation and the quotient by it, or the part itself if one is zero."""
    (m, n, _), (W, pivots) = part.layers.shape, F.echelon(rows)
    if len(pivots) in (0, n):
        return [part]
    free = np.delete(np.arange(n), pivots)
    inner = F.product(part.layers[:, pivots].reshape(-1, n), W.T).reshape(m, len(W), len(W))
    images = part.layers[:, :, free].transpose(0, 2, 1).reshape(-1, n)
    outer = F.reduce_by(images, W, pivots)[:, free].reshape(m, len(free), len(free))
    return [
        Subquotient(inner, part.vertices[pivots], F.product(W, part.basis)),
        Subquotient(outer.transpose(0, 2, 1), part.vertices[free], part.basis[free]),
    ]


def _columns(dimensions: Sequence[int], w: Sequence[int]) -> int:
    return sum(x * n for x, n in zip(w, dimensions) if x > 0)


def _weights_to_try(
    dimensions: list[int], theta: Sequence[Rational], kappa: Sequence[Rational]
) -> Iterator[list[int]]:
    """The last is that of the part's own slope. Those before need far smaller blow-ups."""
    mu = slope(dimensions, theta, kappa)
    last = shifted(dimensions, theta, kappa, mu)
    if (columns := _columns(dimensions, last)) > _SMALL:
        least = min(QQ(a) / b for n, a, b in zip(dimensions, theta, kappa) if n)
        for near in (least, *mu.continued_fraction().convergents()[:-1]):
            if 2 * _columns(dimensions, w := shifted(dimensions, theta, kappa, near)) <= columns:
                yield w
    yield last


def cheapest_cuts(
    types: Sequence[Sequence[int]], theta: Sequence[Rational], kappa: Sequence[Rational]
) -> list[list[int]]:
    """Return weights that take one factor after another off a filtration of this type."""
    slopes, cuts = [slope(own, theta, kappa) for own in types], []
    for r, (high, low) in enumerate(zip(slopes, slopes[1:])):
        rest = list(map(sum, zip(*types[r:])))
        between = (low, *((high + low) / 2).continued_fraction().convergents())
        weights = (shifted(rest, theta, kappa, mu) for mu in between if low <= mu < high)
        cuts.append(min(weights, key=partial(_columns, rest)))
    return cuts


def cut_parts(
    cuts: Sequence[Sequence[int]], known: Types, F: Arithmetic, whole: Subquotient
) -> list[Subquotient]:
    parts = [whole]
    for w, own in zip(cuts, known):
        rows, blow_up = _least_maximizer(F, parts[-1], w, own)
        parts[-1:] = _halves(F, parts[-1]._replace(blow_up=blow_up), rows)
    return parts


def semistable_parts(
    theta: Sequence[Rational], kappa: Sequence[Rational], F: Arithmetic, whole: Subquotient
) -> list[Subquotient]:
    waiting, done = [whole], []
    while waiting:
        part = waiting.pop()
        for w in _weights_to_try(
            np.bincount(part.vertices, minlength=len(theta)).tolist(), theta, kappa
        ):
            rows, blow_up = _least_maximizer(F, part, w)
            if len(halves := _halves(F, part, rows)) == 2:
                waiting += halves[::-1]
                break
        else:
            done.append(part._replace(blow_up=blow_up))
            found = sum(len(part.basis) for part in done)
            report("filtration", f"{len(done)} factors", found, len(whole.basis))
    return done
