"""
The check that blow-ups prove a representation of a quiver to be semistable.

A blow-up has u(s) copies of V_s as columns, and -u(t) copies of V_t as rows. It maps the copies of
a subrepresentation W to its copies. So if it is injective, u(W) is at most zero. The same then
holds for a nonnegative combination of such weights, and for an extension of representations that
all have the property.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.kronecker import kronecker_sum, linear_combination
from sage_degdet.linalg.quivers import BlowUp, Combination, Factor
from sage_degdet.linalg.ranks import has_rank, rank
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import Rational, SageMatrix

Weights = dict[int, Rational]  # by vertex, without zeros
Blocks = dict[tuple[int, int], list[tuple[Entries, SageMatrix]]]  # by head and tail

_LARGE_CELLS = 8  # mean entries of the matrices X, from which they are handled whole


def _joined(parts: Sequence[SageMatrix]) -> SageMatrix:
    """Put one or more matrices side by side."""
    half = len(parts) // 2
    return _joined(parts[:half]).augment(_joined(parts[half:])) if half else parts[0]


def _dense_blow_up(V: Factor, u: Weights, blocks: Blocks) -> SageMatrix:
    """Assemble it from whole multiples of the matrices X, without a loop over their entries."""

    def block(t: int, s: int) -> list[list[SageMatrix]]:
        zero = matrix(V.field, -u[t], u[s], sparse=False)
        terms = blocks.get((t, s), [])
        cells = linear_combination((M for M, _ in terms), (X.dense_matrix() for _, X in terms))
        rows, columns = range(V.dimensions[t]), range(V.dimensions[s])
        return [[cells.get((i, j), zero) for j in columns] for i in rows]

    strips = [
        _joined([X for cells in row for X in cells])
        for t in u
        if u[t] < 0
        for row in zip(*(block(t, s) for s in u if u[s] > 0))
    ]
    return matrix_ops.stacked(strips)


def _is_injective(V: Factor, u: Weights, blocks: Blocks) -> bool:
    tops, lefts = (
        list(accumulate((max(sign * x, 0) * V.dimensions[v] for v, x in u.items()), initial=0))
        for sign in (-1, 1)
    )
    height, width = tops[-1], lefts[-1]
    cell_count = math.prod(sum(V.dimensions[v] for v in u if sign * u[v] > 0) for sign in (-1, 1))
    if isinstance(V.field, FiniteField) and height * width > _LARGE_CELLS * cell_count:
        check_memory(4 * height * width)
        return rank(_dense_blow_up(V, u, blocks)) == width
    top, left = dict(zip(u, tops)), dict(zip(u, lefts))
    entries = {
        (top[t] + i, left[s] + j): x
        for (t, s), terms in blocks.items()
        for (i, j), x in kronecker_sum([M for M, _ in terms], [X for _, X in terms]).items()
    }
    return has_rank(V.field, entries, width)


def _proved_weights(V: Factor, blow_up: BlowUp) -> Weights | None:
    """Return the weights u of a blow-up, or None unless it is well formed and injective."""
    u: dict[int, int] = {}
    blocks: Blocks = {}
    for path, X in blow_up:
        s, t, M = V.along(path)
        for v, copies in (s, X.ncols()), (t, -X.nrows()):
            if not copies or v not in V.dimensions or u.setdefault(v, copies) != copies:
                return None
        blocks.setdefault((t, s), []).append((matrix_ops.entries(M), X))
    return u if _is_injective(V, u, blocks) else None


def _proves_multiple(V: Factor, blow_up: BlowUp, w: Weights) -> bool:
    u = _proved_weights(V, blow_up)
    if u is None or u.keys() != w.keys():
        return False
    ratios = {w[v] / u[v] for v in w}
    return len(ratios) <= 1 and all(ratio > 0 for ratio in ratios)


def _proves_sum(V: Factor, combination: Combination, w: Weights) -> bool:
    rest = dict(w)
    for multiplier, blow_up in combination:
        if multiplier < 0 or (u := _proved_weights(V, blow_up)) is None:
            return False
        for v, x in u.items():
            rest[v] = rest.get(v, 0) - multiplier * x
    return not any(rest.values())


def is_semistable(
    pieces: Sequence[Factor],
    theta: Sequence[Rational],
    kappa: Sequence[Rational],
    mu: Rational,
    blow_up: BlowUp,
    combinations: Sequence[Combination],
) -> bool:
    """Tell whether the evidence shows that no slope exceeds mu, in an extension of the pieces."""
    weights = [{v: x for v in V.dimensions if (x := theta[v] - mu * kappa[v])} for V in pieces]
    if not combinations:
        return len(pieces) == 1 and _proves_multiple(pieces[0], blow_up, weights[0])
    is_complete = len(combinations) == len(pieces) and not blow_up
    return is_complete and all(map(_proves_sum, pieces, combinations, weights))
