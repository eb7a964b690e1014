"""Integer arrays with many ties and cancellations, for tests with and without Sage."""

import numpy as np


def hidden_blocks(rng, largest):
    """Return coefficients of low rank behind small changes of basis. Some are zero or repeat."""
    nrows, ncols, m = rng.integers(1, largest + 1, 3) * [1, 1, 2]
    if is_skew := rng.random() < 0.4:
        ncols = nrows
    array = np.zeros((m, nrows, ncols), int)
    for M in array:
        for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
            M[rng.integers(nrows), rng.integers(ncols)] = rng.choice([-1, 1, 2])
    if is_skew:
        array -= array.transpose(0, 2, 1)
    if rng.random() < 0.3:
        array[:, : rng.integers(nrows + 1), : rng.integers(ncols + 1)] = 0
    array += array[rng.permutation(m)] * (rng.random((m, 1, 1)) < 0.2)
    return unimodular(rng, nrows) @ array @ unimodular(rng, ncols)


def unimodular(rng, n):
    lower, upper = (np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int) for _ in "lu")
    return (lower @ upper.T)[rng.permutation(n)]


def largest_weight(shape):
    """Return the last weight that the kernel takes."""
    return (2**125 - 1) // (8 * (min(shape) + 1))


def weights(rng, array):
    """Return tied, distinct, or huge weights: around 2^63, or up to the kernel's limit."""
    top = [0, 2, 10**6, 2**63, largest_weight(array.shape[1:])][rng.integers(5)]
    if top < 2**63:
        return rng.integers(-top, top + 1, len(array)).tolist()
    signs, gaps = (
        rng.integers(-1, 2, len(array)).tolist(),
        rng.integers(3, size=len(array)).tolist(),
    )
    return [sign * (top - gap) for sign, gap in zip(signs, gaps)]
