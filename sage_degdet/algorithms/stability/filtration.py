"""
King's criterion and the Harder-Narasimhan filtration, by Wong sequences.

For integer weights w, take w(s) copies of V_s as columns where w(s) > 0, and -w(t) copies of V_t
as rows where w(t) < 0, joined by the maps along paths. The largest w(W) over subrepresentations
is the number of columns minus the nc-rank, and the dominant subspace generates the least W that
attains it. For w = theta - mu kappa, that W is the member of the filtration whose factors have
slopes above mu. So we split there, until each part's own slope splits it no further.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.rank.wong import wong_limit
from sage_degdet.algorithms.stability.graded_pencil import Copies, GradedPencil, split
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg.quivers import shifted, slope
from sage_degdet.modular.small_fields import Extension, extension_of, quick_rank
from sage_degdet.support.limits import check_memory
from sage_degdet.support.progress import report
from sage_degdet.support.types import Rational

Types = list[tuple[int, ...]]  # the dimension vectors of factors

_SMALL = 200  # columns of a blow-up, up to which no simpler slope is tried first
SMALL_FIELD = 256  # elements, below which a search stays in the field as long as it is lucky there
_EXTENSIONS = 16, 1024  # the least numbers of elements of the fields that it then turns to


class Witness(NamedTuple):
    """A blow-up that is injective at a point. Its numbers of copies count ``multiplier`` times."""

    multiplier: Rational
    pencil: GradedPencil
    point: Array
    extension: Extension | None = None  # in which the point lies


class Subquotient(NamedTuple):
    """A subquotient: its maps, the vertex of each coordinate, and vectors that stand for those."""

    layers: Array
    vertices: Array
    basis: Array
    witnesses: tuple[Witness, ...] = ()  # that its least maximizer is zero
    cuts: tuple[tuple[Sequence[int], Sequence[int]], ...] = ()  # see ``replayed_parts``

    def dimensions(self, order: int) -> list[int]:
        return np.bincount(self.vertices, minlength=order).tolist()


class Maximizer(NamedTuple):
    """The least subrepresentation of the largest weight."""

    rows: Array  # that span it
    weights: Sequence[int]  # those that were asked for, or smaller ones with the same maximizer
    witnesses: tuple[Witness, ...] = ()  # if it is zero


Maximize = Callable[[Arithmetic, Subquotient, Sequence[int]], Maximizer]


def _attempts(F: Arithmetic) -> Iterator[tuple[Extension | None, int]]:
    """Yield a field for the point of a blow-up, or None for F itself, and the size of that."""
    extension = None
    if F.dtype is not object and (order := F.field.cardinality()) < SMALL_FIELD:
        yield None, 1
        middle, large = _EXTENSIONS
        if order < middle:
            yield extension_of(F, middle), 1
        extension = extension_of(F, large)
    yield from ((extension, d) for d in count(1))


def _best_point(pencil: GradedPencil, d: int, needs_rank: bool) -> tuple[Array, Array, bool]:
    """Return a point, the blow-up there, and whether that was found to be injective."""
    F, best, width = pencil.F, None, len(pencil.columns.copy)
    order = SMALL_FIELD if F.dtype is object else int(F.field.cardinality())
    if order >= SMALL_FIELD:
        L = pencil.value(point := pencil.random_point(d))
        return point, L, needs_rank and len(L) >= width == F.rank(L)
    # A random matrix is singular with a chance near 1 / (order - 1), and a rank costs far less
    # than a Wong sequence that fails.
    for _ in range(1 + 12 // order):
        L = pencil.value(point := pencil.uniform_point(order))
        rank = quick_rank(F, L)
        if best is None or rank > best[0]:
            best = rank, point, L
        if rank == min(L.shape):
            break
    assert best is not None
    return best[1], best[2], needs_rank and best[0] == width


def least_maximizer(
    F: Arithmetic, part: Subquotient, w: Sequence[int], known: Sequence[int] = ()
) -> Maximizer:
    """Use one blow-up. If the dimension vector is ``known``, any subrepresentation with it does."""
    weights, n = np.array(w, object), len(part.vertices)
    own = weights[part.vertices]
    below, above = np.flatnonzero(own < 0), np.flatnonzero(own > 0)
    outgoing = part.layers[:, :, above]
    V, maps = F.identity(len(above)), outgoing[:, below]
    for extension, d in _attempts(F) if F.nonzero(maps).any() else ():
        check_memory(6 * d * d * int(abs(own).sum()) * int(own[above].sum()))
        counts = d * weights.astype(int)
        rows = Copies(part.vertices[below], np.maximum(-counts, 0))
        columns = Copies(part.vertices[above], np.maximum(counts, 0))
        E, layers = (extension.arithmetic, extension.embedded(maps)) if extension else (F, maps)
        pencil = GradedPencil(E, layers, rows, columns)
        point, L, is_injective = _best_point(pencil, d, needs_rank=not known)
        if is_injective:
            return Maximizer(F.zeros(0, n), w, (Witness(QQ((1, d)), pencil, point, extension),))
        if known and not extension:  # mostly the kernel alone reaches it, without the preimages
            V = F.echelon(columns.components(F, F.kernel(L)))[0]
            if len(V) == sum(n for n, x in zip(known, w) if x > 0):
                break
        if (limit := wong_limit(pencil, L)) is not None:
            V = extension.descended(limit[0].rows) if extension else limit[0].rows
            break
    generators = F.zeros(len(V), n)
    generators[:, above] = V
    images = F.product(V, outgoing.reshape(len(outgoing) * n, len(above)).T).reshape(-1, n)
    images = split(F, images, part.vertices, np.arange(n), n)
    return Maximizer(np.concatenate([generators, images]), w)


def _halves(F: Arithmetic, part: Subquotient, found: Maximizer) -> list[Subquotient]:
    """Return a subrepresentation and the quotient by it, or the part itself if one is zero."""
    (m, n, _), (W, pivots) = part.layers.shape, F.echelon(found.rows)
    if len(pivots) in (0, n):
        return [part._replace(witnesses=found.witnesses)]
    free = np.delete(np.arange(n), pivots)
    inner = F.product(part.layers[:, pivots].reshape(-1, n), W.T).reshape(m, len(W), len(W))
    images = part.layers[:, :, free].transpose(0, 2, 1).reshape(-1, n)
    outer = F.reduce_by(images, W, pivots)[:, free].reshape(m, len(free), len(free))
    first = Subquotient(inner, part.vertices[pivots], F.product(W, part.basis))
    cut = found.weights, first.dimensions(len(found.weights))
    return [
        first._replace(cuts=(*part.cuts, cut)),
        Subquotient(outer.transpose(0, 2, 1), part.vertices[free], part.basis[free]),
    ]


def column_count(dimensions: Sequence[int], w: Sequence[int]) -> int:
    """Return the number of columns of the least blow-up for these weights."""
    return sum(x * n for x, n in zip(w, dimensions) if x > 0)


def _weights_to_try(
    dimensions: list[int], theta: Sequence[Rational], kappa: Sequence[Rational]
) -> Iterator[list[int]]:
    """The last is that of the part's own slope. Those before need far smaller blow-ups."""
    mu = slope(dimensions, theta, kappa)
    last = shifted(dimensions, theta, kappa, mu)
    if (columns := column_count(dimensions, last)) > _SMALL:
        least = min(QQ(a) / b for n, a, b in zip(dimensions, theta, kappa) if n)
        for near in (least, *mu.continued_fraction().convergents()[:-1]):
            w = shifted(dimensions, theta, kappa, near)
            if 2 * column_count(dimensions, w) <= columns:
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
        cuts.append(min(weights, key=partial(column_count, rest)))
    return cuts


def cut_parts(
    cuts: Sequence[Sequence[int]], known: Types, F: Arithmetic, whole: Subquotient
) -> list[Subquotient]:
    parts = [whole]
    for w, own in zip(cuts, known):
        parts[-1:] = _halves(F, parts[-1], least_maximizer(F, parts[-1], w, own))
    return parts


def two_parts(
    maximize: Maximize, w: Sequence[int], F: Arithmetic, whole: Subquotient
) -> list[Subquotient]:
    return _halves(F, whole, maximize(F, whole, w))


def replayed_parts(
    model: Sequence[Subquotient], F: Arithmetic, whole: Subquotient
) -> list[Subquotient]:
    """
    Split as the parts of another image were split.

    The ``cuts`` of a part are the weights and the dimension vectors of the falling
    subrepresentations by which it was reached, from the first quotient that began with it.
    """
    parts = [whole]
    for r, own in enumerate(model):
        for w, known in own.cuts:
            halves = _halves(F, parts[r], least_maximizer(F, parts[r], w, known))
            if len(halves) == 1:
                return parts  # one of the two images is unlucky
            parts[r : r + 1] = halves
    return parts


def semistable_parts(
    maximize: Maximize,
    is_worth_trying: Callable[[Sequence[int], Sequence[int]], bool],
    theta: Sequence[Rational],
    kappa: Sequence[Rational],
    F: Arithmetic,
    whole: Subquotient,
) -> list[Subquotient]:
    """Split at simpler slopes where that ``is_worth_trying``, and else at each part's own."""
    waiting, done = [whole], []
    while waiting:
        part = waiting.pop()
        dimensions = part.dimensions(len(theta))
        *simpler, last = _weights_to_try(dimensions, theta, kappa)
        for w in (*(w for w in simpler if is_worth_trying(dimensions, w)), last):
            if len(halves := two_parts(maximize, w, F, part)) == 2:
                waiting += halves[::-1]
                break
        else:
            done += halves
            found = sum(len(part.basis) for part in done)
            report("filtration", f"{len(done)} factors", found, len(whole.basis))
    return done
