"""
Exact checks of what was lifted to a number field, by residues modulo enough primes.

The entries are integral and bounded, so one that vanishes modulo primes whose product exceeds the
bound is zero.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.tensor import Tensor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.primes import Integral, Reduction, order_of
from sage_degdet.modular.working_tensors import cleared_height, working_tensor
from sage_degdet.support.progress import report
from sage_degdet.support.types import SageMatrix
from sage_degdet.support.working_sizes import sizes

_LONG_BOUND = 2000  # bits, from which on fewer and larger primes cost less


def product_bounds(A: Coefficients, bases: Sequence[tuple[Array, Array]]) -> list[int]:
    """For each pair (P, Qt), return a modulus past which only a zero entry of P A_k Q vanishes."""
    scale = 2 * A.nrows * A.ncols * cleared_height(A)[0] * order_of(A.field).growth ** 2
    return [scale * Integral(P).height() * Integral(Qt).height() for P, Qt in bases]


def first_variables(
    A: Coefficients, variables: Sequence[int], bases: Sequence[tuple[Array, Array]]
) -> list[Array]:
    """
    For each pair (P, Qt) of integral arrays, find which P A_k Q is the first nonzero in a cell.

    The answers are places in ``variables``, and its length for a cell that is always zero.
    """
    order = order_of(A.field)
    bounds = product_bounds(A, bases)
    firsts = [np.full((len(P), len(Qt)), len(variables)) for P, Qt in bases]
    largest, modulus = max(bounds, default=0), 1

    def reduced(factors: list[Reduction]) -> list[tuple[Reduction, Tensor]]:
        return [(image, working_tensor(A, image).select(variables)) for image in factors]

    start = sizes.first_prime if largest.bit_length() < _LONG_BOUND else sizes.later_primes
    primes = where_lucky(order.split_primes(start), reduced)
    while modulus <= largest:
        for image, tensor in next(primes):
            for (P, Qt), bound, first in zip(bases, bounds, firsts):
                if modulus <= bound:
                    T = tensor.transformed(image.reduce(Integral(P)), image.reduce(Integral(Qt)))
                    np.minimum(first, T.first_variable(np.arange(len(P))), out=first)
        modulus *= image.p
        report("proof", "checking modulo primes")
    return firsts


def integral_row(row: SageMatrix) -> Array:
    """Return the integer coordinates of a multiple of a matrix with one row."""
    return order_of(row.base_ring()).encode(row).coordinates


def vanishes(A: Coefficients, U: SageMatrix, V: SageMatrix) -> bool:
    """Tell exactly whether u A_k v = 0 for all rows u and v of two matrices."""
    if not U.nrows() or not V.nrows() or not len(A):
        return True
    order = order_of(A.field)
    P, Qt = (order.encode(M).coordinates.reshape(*M.dimensions(), -1) for M in (U, V))
    return bool((first_variables(A, range(len(A)), [(P, Qt)])[0] == len(A)).all())
