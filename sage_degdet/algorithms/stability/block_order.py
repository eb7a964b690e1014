"""
Bases in which the irreducible blocks of a nonsingular matrix show their true order.

Each corner that can vanish is cleared, column by column and from the diagonal up. That changes
only corners above it and to its right, which come later. So every corner that stays between a block
and its cover is a tie, as ``certificates/block_order.py`` asks.
"""

from __future__ import annotations

from typing import NamedTuple

from sage.matrix.special import identity_matrix

from sage_degdet.certificates.block_order import open_pairs
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.block_pairs import TriangularBlocks, are_inequivalent, compare
from sage_degdet.support.progress import report
from sage_degdet.support.types import SageMatrix


class Cleared(NamedTuple):
    """The changes of basis, and whether the order ideals are then all the cuts."""

    P: SageMatrix
    Q: SageMatrix
    is_canonical: bool


def _add_columns(M: SageMatrix, source: int, target: int, X: SageMatrix) -> None:
    """Add the columns from ``source`` on, times X, to those from ``target`` on."""
    height = source + X.nrows()  # M is zero further down
    if added := M.submatrix(0, source, height, X.nrows()):
        before = M.submatrix(0, target, height, X.ncols())
        M.set_block(0, target, before + matrix_ops.product(added, X))


def _add_rows(M: SageMatrix, source: int, target: int, Y: SageMatrix) -> None:
    """Add Y times the rows from ``source`` on to those from ``target`` on."""
    width = M.ncols() - source  # M is zero further left
    if added := M.submatrix(source, source, Y.ncols(), width):
        before = M.submatrix(target, source, Y.nrows(), width)
        M.set_block(target, source, before + matrix_ops.product(Y, added))


def clear_corners(blocks: TriangularBlocks) -> Cleared:
    """Clear in place the corners that can vanish, between irreducible blocks."""
    field, n = blocks.matrices[0].base_ring(), blocks.starts[-1]
    P, Q = (identity_matrix(field, n).__copy__() for _ in range(2))
    is_canonical = True
    for a, b in open_pairs(blocks):
        report("fine form", f"ordering {len(blocks.sizes)} blocks", b, len(blocks.sizes))
        if not any(blocks.block(a, b)):
            if is_canonical and not blocks.differ_plainly(a, b):
                is_canonical = are_inequivalent(blocks.pair(a, b), must_decide=False)
        elif (found := compare(blocks.pair(a, b), must_decide=False)) is None:
            is_canonical = False
        elif found.clearing is not None:
            X, Y = found.clearing
            for M in (*blocks.matrices, Q):
                _add_columns(M, blocks.starts[a], blocks.starts[b], X)
            for M in (*blocks.matrices, P):
                _add_rows(M, blocks.starts[b], blocks.starts[a], Y)
            is_canonical = is_canonical and found.are_inequivalent
    return Cleared(P, Q, is_canonical)
