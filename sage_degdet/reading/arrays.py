"""The arrays of NumPy and the sparse matrices of SciPy."""

from __future__ import annotations

from typing import Any

import numpy as np


def summed_entries(M: Any, what: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """
    Return the rows, columns and values of the nonzero entries of a SciPy matrix, row by row.

    Entries at one position add up, as in ``M.toarray()``. The user's matrix is left as it is.
    """
    if len(M.shape) != 2:
        raise ValueError(f"{what} must have rows and columns, but has the shape {M.shape}")
    summed = M.tocsr(copy=True)
    summed.sum_duplicates()
    summed.eliminate_zeros()
    entries = summed.tocoo(copy=False)
    return entries.row, entries.col, entries.data


def check_unmasked(array: np.ndarray, what: str) -> None:
    if np.ma.is_masked(array):
        raise ValueError(
            f"{what} has masked entries, whose values are unknown; for zeros, use its filled(0)"
        )
