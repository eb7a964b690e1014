"""Largest matchings in bipartite graphs that are given as arrays, by SciPy."""

from __future__ import annotations

import numpy as np

from sage_degdet.arrays.arithmetic import Array


def largest_matching(i: Array, j: Array, shape: tuple[int, int]) -> Array:
    """Return the row that is matched to each column, or -1."""
    from scipy.sparse import csr_matrix  # it is slow to import
    from scipy.sparse.csgraph import maximum_bipartite_matching

    return maximum_bipartite_matching(csr_matrix((np.ones(len(i), bool), (i, j)), shape))
