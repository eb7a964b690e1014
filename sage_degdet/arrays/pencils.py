"""
What a Wong sequence needs of linear algebra, on arrays and on sparse vectors.

A pencil gives ``span(length)``, ``images(vectors)`` and ``blow_up(point)``. A span grows by
``add(batches)``, which returns the vectors that were new. A blow-up has the ``kernel`` and the
``preimages`` of its matrix, each cut into the d vectors that make up an element of K^n x K^d.
"""

from __future__ import annotations

from typing import Union

from sage_degdet.arrays.arithmetic import Arithmetic
from sage_degdet.arrays.dense_pencil import DensePencil
from sage_degdet.arrays.sparse_pencil import SparsePencil
from sage_degdet.arrays.tensor import Cells, Tensor, tensor_from_cells

Pencil = Union[DensePencil, SparsePencil]

_TINY_ENTRIES, _TINY_FILL = 120, 24  # a tiny pencil's entries, and the rows that it may fill in
_FEW_CYCLES = 60  # in a blow-up of any size; a large one may have one for every four lines


def _is_sparse(shape: tuple[int, int, int], entries: int, d: int = 1) -> bool:
    """
    Decide if Python's cost for each entry stays below NumPy's cost for each call.

    Elimination fills in about as many rows as the graph of the entries has independent cycles.
    """
    nrows, ncols, _ = shape
    cycles = entries - nrows - ncols
    is_tiny = entries <= _TINY_ENTRIES and min(nrows, ncols, cycles) * d <= _TINY_FILL
    return is_tiny or cycles * d <= max(_FEW_CYCLES, (nrows + ncols) // 4)


def pencil_from_cells(
    F: Arithmetic, shape: tuple[int, int, int], cells: Cells, d: int = 1
) -> Pencil:
    """Store distinct cells as is best for a blow-up of size d."""
    if _is_sparse(shape, len(cells.i), d):
        return SparsePencil(F, shape, cells)
    return DensePencil(tensor_from_cells(F, shape, cells))


def pencil_from_tensor(tensor: Tensor) -> Pencil:
    """Keep the tensor, unless it has so few entries that sparse vectors are quicker."""
    if _is_sparse(tensor.shape, tensor.nonzero_bound()):
        return SparsePencil(tensor.F, tensor.shape, tensor.all_cells())
    return DensePencil(tensor)


def for_blow_up(pencil: Pencil, d: int) -> Pencil:
    """Return the same pencil, stored as is best for a blow-up of this size."""
    if isinstance(pencil, SparsePencil):
        return pencil_from_cells(pencil.F, pencil.shape, pencil.cells, d)
    return pencil
