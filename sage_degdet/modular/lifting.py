"""From residues modulo primes back to a number field, and exact checks of what was lifted."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.primes import (
    LARGE_PRIMES,
    SMALL_PRIMES,
    Integral,
    UnluckyPrime,
    order_of,
)
from sage_degdet.modular.working_tensors import coefficient_height, working_tensor

_MARGIN = 8  # bits to spare, so that a wrong reconstruction is seldom offered for checking


def _coordinates(images: Sequence[Any], arrays: Sequence[Array]) -> Array:
    """Interpolate the values at the roots; the powers of theta are the new last axis."""
    F, degree = images[0].arithmetic, len(images)
    if degree == 1:
        return arrays[0][..., None].astype(object)
    powers = F.array([[pow(image.root, i, F.p) for i in range(degree)] for image in images])
    solved, pivots = F.echelon(np.hstack([powers, F.identity(degree)]))
    inverse = solved[np.argsort(pivots), degree:]
    values = np.stack([a.ravel() for a in arrays], axis=1)
    return F.product(values, inverse.T).reshape(*arrays[0].shape, degree).astype(object)


def _integer_row(row: Array, modulus: int) -> Array | None:
    """Return a multiple of a row of residues that has small entries, if one is found."""
    bound, half, denominator = math.isqrt(modulus >> _MARGIN), modulus // 2, 1
    while denominator <= bound:
        centred = (row * denominator + half) % modulus - half
        large = centred[np.abs(centred) > bound]
        if not len(large):
            return centred
        try:
            factor = int(ZZ(large[0]).rational_reconstruction(ZZ(modulus)).denominator())
        except (ArithmeticError, ValueError):
            return None
        denominator *= factor if factor > 1 else modulus
    return None


class RowLift:
    """
    Chinese remaindering of matrices whose rows matter only up to scalars.

    Results are pooled by a key, so that unlucky primes, whose keys differ, spoil nothing.
    """

    def __init__(self, field: Any) -> None:
        self.order = order_of(field)
        self._pools: dict[Hashable, tuple[int, int, list[Array]]] = {}

    def add(
        self, key: Hashable, images: Sequence[Any], results: Sequence[Sequence[Array]]
    ) -> list[Any] | None:
        """Take the matrices found in each reduction by one prime; return candidates, if any."""
        p, new = images[0].p, [_coordinates(images, arrays) for arrays in zip(*results)]
        count, modulus, old = self._pools.get(key, (0, 1, new))
        inverse = pow(modulus, -1, p)
        joined = [a + (b - a) * inverse % p * modulus for a, b in zip(old, new)]
        self._pools[key] = count + 1, modulus * p, joined
        if count > 8 and count % (1 << count.bit_length() - 3):
            return None  # four attempts for each doubling of the modulus are enough
        lifted = []
        for a in reversed(joined):  # the last matrix tends to be the first that fails
            rows = []
            for row in a:
                if (integers := _integer_row(row, modulus * p)) is None:
                    return None
                rows.extend(self.order.elements(integers))
            lifted.append(matrix(self.order.field, *a.shape[:2], rows))
        return lifted[::-1]


def first_variables(
    A: Coefficients, variables: Sequence[int], bases: Sequence[tuple[Array, Array]]
) -> list[Array]:
    """
    For each pair (P, Qt) of integral arrays, find which P A_k Q is the first nonzero in a cell.

    The answers count in ``variables``, and are exact: the entries are integral and bounded, so
    one that vanishes modulo primes whose product exceeds the bound is zero.
    """
    order = order_of(A.field)
    scale = 2 * A.nrows * A.ncols * coefficient_height(A) * order.growth**2
    bounds = [scale * Integral(P).height() * Integral(Qt).height() for P, Qt in bases]
    firsts = [np.full((len(P), len(Qt)), len(variables)) for P, Qt in bases]
    largest, modulus = max(bounds, default=0), 1
    primes = order.primes(SMALL_PRIMES if largest.bit_length() < 2000 else LARGE_PRIMES)
    while modulus <= largest:
        images = next(primes)
        try:
            tensors = [working_tensor(A, image).select(variables) for image in images]
        except UnluckyPrime:
            continue
        for image, tensor in zip(images, tensors):
            for (P, Qt), bound, first in zip(bases, bounds, firsts):
                if modulus <= bound:
                    T = tensor.transformed(image.reduce(Integral(P)), image.reduce(Integral(Qt)))
                    np.minimum(first, T.first_variable(np.arange(len(P))), out=first)
        modulus *= images[0].p
    return firsts


def integral_row(row: Any) -> Array:
    """Return the integer coordinates of a multiple of a matrix with one row."""
    return order_of(row.base_ring()).encode(row).coordinates


def vanishes(A: Coefficients, U: Any, V: Any) -> bool:
    """Tell exactly whether u A_k v = 0 for all rows u and v of two matrices."""
    if not U.nrows() or not V.nrows() or not len(A):
        return True
    order = order_of(A.field)
    P, Qt = (order.encode(M).coordinates.reshape(*M.dimensions(), -1) for M in (U, V))
    return bool((first_variables(A, range(len(A)), [(P, Qt)])[0] == len(A)).all())
