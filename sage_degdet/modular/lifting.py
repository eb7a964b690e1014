"""From residues modulo several primes back to a number field."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.prime_field import prime_field
from sage_degdet.modular.images import Image
from sage_degdet.modular.primes import Order, Reduction
from sage_degdet.support.randomness import source
from sage_degdet.support.types import SageMatrix, Scalar
from sage_degdet.support.working_sizes import sizes

_LATTICE_RANK = 6  # more fractions would save few digits, at a cost that grows quickly


class Residues(NamedTuple):
    """Arrays of elements of an order, modulo so many ``primes``. The last axis has coordinates."""

    order: Order
    primes: int
    modulus: int
    arrays: list[Array]

    def matrices(self) -> list[SageMatrix] | None:
        """Guess matrices whose rows are multiples of these, by factors that no prime divides."""
        lifted = []
        for a in reversed(self.arrays):  # the last matrix tends to be the first that fails
            entries = []
            for row in a:
                found = _small_multiple(row, self.modulus) or _shortest_multiple(row, self.modulus)
                if found is None:
                    return None
                entries += self.order.elements(found[0])
            lifted.append(matrix(self.order.field, *a.shape[:2], entries))
        return lifted[::-1]

    def multiples(self) -> list[list[Scalar]] | None:
        """Guess integral multiples of the arrays, if they are vectors."""
        found = self._small_multiples()
        return None if found is None else [self.order.elements(a) for a, _ in found]

    def vectors(self) -> list[list[Scalar]] | None:
        """Guess the elements themselves, if the arrays are vectors."""
        if (found := self._small_multiples()) is None:
            return None
        return [[x / factor for x in self.order.elements(a)] for a, factor in found]

    def _small_multiples(self) -> list[tuple[Array, int]] | None:
        multiples = []
        for a in self.arrays:
            if (found := _small_multiple(a, self.modulus)) is None:
                return None
            multiples.append(found)
        return multiples


def _small_multiple(residues: Array, modulus: int) -> tuple[Array, int] | None:
    """Look for a small factor that makes all the residues small; return them, and the factor."""
    bound, half, factor = math.isqrt(modulus >> sizes.spare_bits), modulus // 2, 1
    while factor <= bound:
        centred = (residues * factor + half) % modulus - half
        large = centred[np.abs(centred) > bound]
        if not len(large):
            return centred, factor
        try:
            denominator = int(ZZ(large[0]).rational_reconstruction(ZZ(modulus)).denominator())
        except (ArithmeticError, ValueError):  # Sage's two ways to say that there is no fraction
            return None
        if denominator == 1:
            return None
        factor *= denominator
    return None


def _shortest_multiple(residues: Array, modulus: int) -> tuple[Array, int] | None:
    """
    Do the same by lattice reduction, which needs little more than half the digits.

    Reconstructing one fraction takes a modulus above the square of its height. For k fractions
    with one denominator, the power 1 + 1/k is enough. Random sums of the residues serve as those.
    """
    if modulus.bit_length() < sizes.lattice_bits:
        return None
    values = residues[residues > 1]
    k = min(len(values), _LATTICE_RANK)
    if k < 2:
        return None
    weights = np.array(source().choices(range(1, 16), k=k * len(values)), object)
    sums = weights.reshape(k, -1).dot(values) % modulus
    columns = np.diag(np.array([modulus] * (k + 1), object))
    columns[:, 0] = [1, *sums.tolist()]
    factor = abs(int(pari.matrix(k + 1, k + 1, columns.ravel().tolist()).qflll()[0, 0]))
    bound, half = 1 << modulus.bit_length() * k // (k + 1) >> sizes.spare_bits, modulus // 2
    centred = (residues * factor + half) % modulus - half
    if math.gcd(factor, modulus) != 1 or (np.abs(centred) > bound).any():
        return None
    return centred, factor


def _coordinates(factors: Sequence[Reduction], arrays: Sequence[Array]) -> Array:
    """Interpolate the values at the roots; the powers of theta are the new last axis."""
    F, degree = prime_field(factors[0].p), len(factors)
    if degree == 1:
        return arrays[0][..., None].astype(object)
    powers = F.array([[pow(image.root, i, F.p) for i in range(degree)] for image in factors])
    solved, pivots = F.echelon(np.hstack([powers, F.identity(degree)]))
    inverse = solved[np.argsort(pivots), degree:]
    values = np.stack([a.ravel() for a in arrays], axis=1)
    return F.product(values, inverse.T).reshape(*arrays[0].shape, degree).astype(object)


class ChineseRemainders:
    """
    Collects what is found in the images of ``schedule.lifting_images``.

    Results are pooled by a key, such as their pivots. The caller chooses it so that a prime with
    the true key has the true residues. Unlucky primes then fill other pools, and spoil nothing.
    """

    def __init__(self) -> None:
        self._pools: dict[Hashable, Residues] = {}
        self._factors: dict[tuple[Hashable, int], list[tuple[Reduction, Sequence[Array]]]] = {}

    def add(self, key: Hashable, image: Image, arrays: Sequence[Array]) -> Residues | None:
        """Return the pool, if it has gained a whole prime and a new guess is due."""
        assert isinstance(image, Reduction)
        p = image.p
        self._factors.setdefault((key, p), []).append((image, arrays))
        if len(self._factors[key, p]) < image.order.degree:
            return None
        factors, results = zip(*self._factors.pop((key, p)))
        new = [_coordinates(factors, conjugates) for conjugates in zip(*results)]
        old = self._pools.get(key, Residues(image.order, 0, 1, new))
        inverse = pow(old.modulus, -1, p)
        joined = [a + (b - a) * inverse % p * old.modulus for a, b in zip(old.arrays, new)]
        pool = self._pools[key] = Residues(image.order, old.primes + 1, old.modulus * p, joined)
        # Four guesses for each doubling of the modulus are enough.
        is_due = old.primes <= 8 or old.primes % (1 << old.primes.bit_length() - 3) == 0
        return pool if is_due else None

    def matrices(
        self, key: Hashable, image: Image, arrays: Sequence[Array]
    ) -> list[SageMatrix] | None:
        """Add matrices whose rows matter only up to scalars; return a guess, if there is one."""
        pool = self.add(key, image, arrays)
        return None if pool is None else pool.matrices()
