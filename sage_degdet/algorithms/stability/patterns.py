"""
The Dulmage-Mendelsohn form of a pattern, in which each variable has one cell.

A largest matching cuts off the wide and the tall part, and the square part falls into strong
components. A part with r rows and s columns has no wider part exactly if a flow along its cells
takes r from each column and brings s to each row. Otherwise a least cut splits it.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from sage_degdet.algorithms.stability.pieces import Piece, unit_point
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.digraphs import Digraph, grouped
from sage_degdet.arrays.matchings import largest_matching
from sage_degdet.linalg.coefficients import Coefficients, Vector
from sage_degdet.support.progress import report


class _Cells(NamedTuple):
    """Distinct cells, as arcs from a column to a row. The rows are numbered after the columns."""

    columns: Array
    rows: Array
    variables: Array

    def where(self, is_kept: Array) -> _Cells:
        return _Cells(*(a[is_kept] for a in self))


def is_pattern(A: Coefficients) -> bool:
    if A.cells is not None:
        return True
    return A.arcs is not None and len({k for _, _, k in A.arcs}) == len(A.arcs)


def _cells(A: Coefficients) -> _Cells:
    if A.cells is not None:  # this spares the making of the arcs
        i, j = np.fromiter(chain.from_iterable(A.cells), np.int64).reshape(-1, 2).T
        k = np.arange(len(A))
    else:
        i, j, k = np.fromiter(chain.from_iterable(A.arcs or ()), np.int64).reshape(-1, 3).T
    first = np.unique(i * A.ncols + j, return_index=True)[1]
    return _Cells(j[first], i[first] + A.ncols, k[first])


def _units(A: Coefficients, lines: list[int]) -> tuple[list[Vector], list[Vector]]:
    """Return the rows of P and the columns of Q for some numbered lines."""
    one, n = A.field.one(), A.ncols
    return [{v - n: one} for v in lines if v >= n], [{v: one} for v in lines if v < n]


def _square_pieces(A: Coefficients, matched: _Cells, graph: Digraph, fine: bool) -> list[Piece]:
    """Cut the square part, whose ``matched`` cells become the diagonal."""
    labels = np.zeros(len(matched.rows), int)
    if fine:  # an arc leads from a column to the rows that it meets, and these must come before it
        labels = np.unique(-graph.strong_components()[matched.columns], return_inverse=True)[1]
    point, pieces = unit_point(A.field, matched.variables.tolist()), []
    rows, columns = _units(A, [*matched.rows.tolist(), *matched.columns.tolist()])
    for own in grouped(labels, 0):
        own_rows, own_columns = [rows[r] for r in own], [columns[r] for r in own]
        pieces.append(Piece(own_rows, own_columns, [point[r] for r in own], () if fine else None))
    return pieces


class _Round(NamedTuple):
    """Largest flows in all connected parts at once. The last two are given for each line."""

    flow: Array
    is_reached: Array  # from a column that could not send all that it has
    is_done: Array  # in a part whose columns all could
    shapes: Array  # of its part, in lowest terms


def _flows(cells: _Cells, lines: Array, ncols: int, order: int) -> _Round:
    part = Digraph(order, cells.columns, cells.rows).weak_components()
    columns, rows = lines[lines < ncols], lines[lines >= ncols]
    counts = np.stack([np.bincount(part[side], minlength=order) for side in (rows, columns)], 1)
    shapes = (counts // np.maximum(np.gcd(*counts.T), 1)[:, None])[part]
    source, sink, supply = order, order + 1, shapes[columns, 0]
    tails = np.concatenate([cells.columns, np.full(len(columns), source), rows])
    heads = np.concatenate([cells.rows, columns, np.full(len(rows), sink)])
    capacities = np.concatenate([shapes[cells.columns, 0], supply, shapes[rows, 1]])
    flow = Digraph(order + 2, tails, heads).largest_flow(capacities, source, sink)
    along, sent = flow[: len(cells.rows)], flow[len(cells.rows) :][: len(columns)]
    used, unsent = cells.where(along > 0), columns[sent < supply]
    residual = Digraph(
        order,
        np.concatenate([cells.columns, used.rows]),
        np.concatenate([cells.rows, used.columns]),
    )
    return _Round(along, residual.reached_from(unsent), ~np.isin(part, part[unsent]), shapes)


def _unequal_pieces(A: Coefficients, cells: _Cells, lines: Array) -> list[Piece]:
    """Split the wide and the tall part, and join the semistable parts of each width."""
    order = A.nrows + A.ncols
    found: dict[tuple[int, int], tuple[list[int], list[tuple[int, int]]]] = {}
    while len(lines):
        report("block form", f"{len(lines)} rows and columns left")
        flow, is_reached, is_done, shapes = _flows(cells, lines, A.ncols, order)
        done = lines[is_done[lines]]
        for v, (r, s) in zip(done.tolist(), shapes[done].tolist()):
            found.setdefault((r, s), ([], []))[0].append(v)
        is_used = is_done[cells.columns] & (flow > 0)
        used = cells.where(is_used)
        for (r, s), amount, k in zip(
            shapes[used.columns].tolist(), flow[is_used].tolist(), used.variables.tolist()
        ):
            found[r, s][1].append((k, amount))
        is_uncut = is_reached[cells.columns] == is_reached[cells.rows]
        cells, lines = cells.where(is_uncut & ~is_done[cells.columns]), lines[~is_done[lines]]
    by_width = sorted(found, key=lambda shape: Fraction(shape[0], sum(shape)))
    return [
        Piece(*_units(A, sorted(own)), flow=amounts or None)
        for own, amounts in map(found.__getitem__, by_width)
    ]


def pattern_pieces(A: Coefficients, fine: bool) -> list[Piece]:
    """Return the diagonal blocks, in order."""
    cells, order = _cells(A), A.nrows + A.ncols
    mate = np.full(A.ncols, -1)
    if len(cells.rows):
        mate = largest_matching(cells.rows - A.ncols, cells.columns, A.shape)
    matched = cells.where(mate[cells.columns] + A.ncols == cells.rows)
    graph = Digraph(
        order,
        np.concatenate([cells.columns, matched.rows]),
        np.concatenate([cells.rows, matched.columns]),
    )
    is_free = np.ones(order, bool)
    is_free[matched.columns] = is_free[matched.rows] = False
    free = np.flatnonzero(is_free)
    is_wide = graph.reached_from(free[free < A.ncols])
    is_tall = graph.reversed().reached_from(free[free >= A.ncols])
    is_unequal = is_wide | is_tall
    inside = (is_wide[cells.columns] & is_wide[cells.rows]) | (
        is_tall[cells.columns] & is_tall[cells.rows]
    )
    unequal = _unequal_pieces(A, cells.where(inside), np.flatnonzero(is_unequal))
    square = _square_pieces(A, matched.where(~is_unequal[matched.columns]), graph, fine)
    wide = [piece for piece in unequal if len(piece.rows) < len(piece.columns)]
    return [*wide, *square, *unequal[len(wide) :]]
