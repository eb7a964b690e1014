"""The arrays of NumPy and the sparse matrices of SciPy."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from sage_degdet.support.ambiguity import warn


def summed_entries(
    M: Any, what: str, is_pattern: bool = False
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """
    Return the rows, columns and values of the nonzero entries of a SciPy matrix, row by row.

    Entries at one position add up, as in ``M.toarray()``, but whole numbers do so exactly. The
    user's matrix is left as it is.
    """
    if len(M.shape) != 2:
        raise ValueError(f"{what} must have rows and columns, but has the shape {M.shape}")
    summed = M.tocsr(copy=True)
    summed.sum_duplicates()
    entries = summed.tocoo(copy=False)
    rows, columns, values = entries.row, entries.col, entries.data
    has_repeats = M.format in ("coo", "csr", "csc", "bsr") and len(values) < M.nnz
    if has_repeats and not (is_pattern and values.dtype.kind == "b"):
        values = _without_overflow(M.tocoo(), entries, what)
    kept = values != 0
    return rows[kept], columns[kept], values[kept]


def _without_overflow(given: Any, summed: Any, what: str) -> np.ndarray:
    """Return the values of ``summed``, with the exact sums where their type has lost them."""
    exact = _large_sums(given, summed)
    lost = {k: total for k, total in exact.items() if summed.data[k].item() != total}
    if not lost:
        return summed.data
    k = min(lost)
    start = f"the values at ({summed.row[k]}, {summed.col[k]}) of {what}"
    if summed.dtype.kind == "b":
        warn(
            f"{start} are True {lost[k]} times, and are read as 1, as in SciPy. To keep that, call "
            "its sum_duplicates(). To count them, make the matrix from integers."
        )
        return summed.data
    warn(
        f"{start} are read as their sum {lost[k]}, but SciPy gets {summed.data[k]} in "
        f"{summed.dtype}. For SciPy's value, call its sum_duplicates(). To keep the sum, make the "
        "matrix from values of a wider type."
    )
    values = summed.data.astype(object)
    if summed.dtype.kind in "fc":  # as NumPy's own floats, whose type tells whether they are exact
        values[:] = list(summed.data)
    values[list(lost)] = np.array(list(lost.values()), dtype=object)
    return values


def _large_sums(given: Any, summed: Any) -> dict[int, int]:
    """Add whole numbers where their type may overflow. The keys are places in ``summed``."""
    kind, width = summed.dtype.kind, summed.shape[1]
    if kind in "fc":
        bound = 2 ** np.finfo(summed.dtype).nmant
    else:
        bound = 1 if kind == "b" else np.iinfo(summed.dtype).max
    cells, given_cells = (M.row.astype(np.int64) * width + M.col for M in (summed, given))
    places = np.searchsorted(cells, given_cells)
    values = given.data.astype(complex)
    is_fraction = ~np.isfinite(values) | (values != np.trunc(values.real))
    is_large = np.bincount(places, np.abs(values)) > min(bound, 2**52)
    is_risky = is_large & (np.bincount(places) > 1) & (np.bincount(places, is_fraction) == 0)
    sums: dict[int, int] = defaultdict(int)
    for k, x in zip(places[is_risky[places]].tolist(), given.data[is_risky[places]].tolist()):
        sums[k] += int(x.real)
    return sums


def check_unmasked(array: np.ndarray, what: str) -> None:
    if np.ma.is_masked(array):
        raise ValueError(
            f"{what} has masked entries, whose values are unknown; for zeros, use its filled(0)"
        )
