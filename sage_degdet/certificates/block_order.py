"""
Whether the order of some irreducible diagonal blocks shows all the ways to cut their matrix.

A block is below another whose columns meet its rows, and so each order ideal is a cut. These are
all the cuts exactly if each block is tied to those that cover it, and incomparable blocks are
inequivalent. For, any two maximal chains of cuts are joined by changes of one member at a time.
Two neighbours in a chain are tied, and then allow no change; or they are a direct sum, and if
inequivalent they can only swap.
"""

from __future__ import annotations

from collections.abc import Iterator

from sage_degdet.linalg.block_pairs import TriangularBlocks, are_inequivalent, compare


def open_pairs(blocks: TriangularBlocks) -> Iterator[tuple[int, int]]:
    """
    Yield the places a < b that no third block lies between: column by column, from the diagonal up.

    They are the covers and the incomparable pairs. The caller may clear the corner of each.
    """
    below: list[set[int]] = []
    for b in range(len(blocks.sizes)):
        below.append(set())
        for a in reversed(range(b)):
            if a not in below[b]:
                yield a, b
                if any(blocks.block(a, b)):
                    below[b] |= below[a] | {a}


def is_canonical(blocks: TriangularBlocks) -> bool:
    """Tell whether the order ideals of irreducible blocks are all the cuts."""
    for a, b in open_pairs(blocks):
        if any(blocks.block(a, b)):
            found = compare(blocks.pair(a, b), must_decide=True)
            if found is None or found.clearing is not None:
                return False
        elif not (blocks.differ_plainly(a, b) or are_inequivalent(blocks.pair(a, b), True)):
            return False
    return True
