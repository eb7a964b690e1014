"""Spans, blow-ups and pencils on arrays; ``pencils`` describes their interface."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.tensor import Tensor
from sage_degdet.support.limits import check_memory

_RANK_FIRST = 48  # columns, from which a blow-up's rank is taken first: it costs a quarter
_LARGE = 600  # rows of a blow-up


class DenseSpan:
    """A subspace in reduced echelon form."""

    def __init__(self, F: Arithmetic, length: int) -> None:
        self.F, self.rows = F, F.zeros(0, length)
        self.pivots: list[int] = []

    def add(self, batches: Iterable[Array]) -> Array:
        """Extend the span. Return vectors that, with the former span, generate the new one."""
        F, old, length = self.F, len(self.pivots), self.rows.shape[1]
        for batch in batches:
            batch = batch[F.nonzero(batch).any(axis=1)]
            # A tall batch goes in by parts: the first one usually makes the others vanish.
            for part in (batch[: 2 * length], batch[2 * length :]):
                if len(part) and len(self.pivots) < length:
                    rest = F.reduce_by(part, self.rows, self.pivots)
                    new, pivots = F.echelon(rest[F.nonzero(rest).any(axis=1)])
                    self.rows = np.concatenate([F.reduce_by(self.rows, new, pivots), new])
                    self.pivots += pivots
            if len(self.pivots) == length:
                break
        return self.rows[old:]

    def echelon(self) -> tuple[Array, list[int]]:
        """Return the rows of the reduced echelon form, and their pivots."""
        return self.rows, self.pivots


class DenseBlowUp:
    """The matrix L of a blow-up, through the echelon form of all pairs (L x, x)."""

    def __init__(self, F: Arithmetic, L: Array, d: int) -> None:
        self.F, self.d, self.height = F, d, len(L)
        pairs, pivots = F.echelon(np.hstack([L.T, F.identity(L.shape[1])]))
        in_image = np.array(pivots, int) < self.height
        self.pairs, self.pivots = pairs[in_image], np.array(pivots, int)[in_image]
        self.kernel = self._components(pairs[~in_image])

    def _components(self, pairs: Array) -> list[Array]:
        """Cut the x of each pair into its d vectors, and return all of them as one batch."""
        return [np.concatenate([pairs[:, self.height + b :: self.d] for b in range(self.d)])]

    def _in_every_copy(self, vectors: Array) -> Array:
        """Return the pairs (v x e_a, 0), for each vector v and each a < d."""
        targets = self.F.zeros(self.d * len(vectors), self.pairs.shape[1])
        for a in range(self.d):
            targets[a :: self.d, a : self.height : self.d] = vectors
        return targets

    def preimages(self, vectors: Array) -> list[Array] | None:
        """Return the parts of a preimage, up to sign, of each v x e_a; or None if one has none."""
        rest = self.F.reduce_by(self._in_every_copy(vectors), self.pairs, self.pivots)
        return None if self.F.nonzero(rest[:, : self.height]).any() else self._components(rest)


class Injective:
    """A blow-up without a kernel, of which no preimage is asked."""

    kernel: tuple[Array, ...] = ()


class DensePencil:
    """The matrices A_k of a tensor, acting on batches of vectors."""

    def __init__(self, tensor: Tensor) -> None:
        self.F, self.shape, self.tensor = tensor.F, tensor.shape, tensor
        self._rank = 0  # the best lower bound on the nc-rank so far

    def span(self, length: int) -> DenseSpan:
        """Return the zero subspace of K^length."""
        return DenseSpan(self.F, length)

    @cached_property
    def _images(self) -> Callable[[Array], Iterator[Array]]:
        return self.tensor.multiplier()

    def images(self, vectors: Array) -> Iterator[Array]:
        """Yield batches of rows that span all the vectors A_k v."""
        return self._images(vectors) if len(vectors) else iter(())

    def blow_up(self, point: Array) -> DenseBlowUp | Injective | None:
        """Return None where it is plain that this blow-up has not the largest rank."""
        (nrows, ncols, _), d, F = self.shape, point.shape[1], self.F
        check_memory(6 * (nrows + ncols) * ncols * d * d)
        L = self.tensor.blow_up(point)
        rank_may_decide = d > 1 or nrows >= ncols
        if ncols >= _RANK_FIRST and rank_may_decide:
            rank = F.rank(L)
            if rank == ncols * d:
                return Injective()
            is_rising = rank // d > self._rank
            self._rank = max(self._rank, rank // d)
            # While large blow-ups gain rank, the next rank is a cheaper test than a kernel.
            may_rise_again = is_rising and d > 2 and len(L) >= _LARGE and rank < nrows * d
            if rank % d or may_rise_again:  # the largest rank is a multiple of d
                return None
        return DenseBlowUp(F, L, d)
