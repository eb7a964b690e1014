"""
Kronecker products and their sums, on the nonzero entries of matrices.

For a factor of shape r x s, the entry (a, b) of the block (i, j) lies at (i r + a, j s + b).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import SageMatrix, Scalar


def _from_blocks(
    blocks: Iterable[tuple[tuple[int, int], Entries]], shape: tuple[int, int]
) -> Entries:
    r, s = shape
    return {(i * r + a, j * s + b): x for (i, j), block in blocks for (a, b), x in block.items()}


def kronecker_product(first: Entries, second: Entries, shape: tuple[int, int]) -> Entries:
    """Return the Kronecker product of two matrices, of which the second has this shape."""
    blocks = ((cell, {own: x * y for own, y in second.items()}) for cell, x in first.items())
    return _from_blocks(blocks, shape)


def linear_combination(coefficients: Iterable[Entries], factors: Iterable[Scalar]) -> Entries:
    """Return the sum of the A_k times their factors. Cells that cancel are kept, as zeros."""
    total: Entries = {}
    for entries, factor in zip(coefficients, factors):
        for cell, x in entries.items() if factor else ():
            total[cell] = total[cell] + x * factor if cell in total else x * factor
    return total


def kronecker_sum(coefficients: Iterable[Entries], point: Sequence[SageMatrix]) -> Entries:
    """Return the sum of the Kronecker products of A_k and ``point[k]``, which have one shape."""
    r, s = point[0].dimensions() if point else (1, 1)
    if r == s == 1:
        return linear_combination(coefficients, (X[0, 0] for X in point))
    blocks = linear_combination(coefficients, point)
    check_memory(20 * len(blocks) * r * s)
    return _from_blocks(((cell, matrix_ops.entries(M)) for cell, M in blocks.items()), (r, s))
