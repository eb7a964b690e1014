"""The primal side of a certificate: a nonsingular block of the leading matrix."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.algorithms.degrees.deg_det import Stage
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.tensor import tensor_from_cells
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import Map
from sage_degdet.modular.images import Image
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import Field, SageMatrix


class Witness(NamedTuple):
    """Rows and columns of the leading matrix, and the nonzero matrices of a blow-up point."""

    rows: list[int]
    columns: list[int]
    point: dict[int, SageMatrix]

    def mapped(self, field: Field, f: Map) -> Witness:
        return self._replace(
            point={k: matrix_ops.mapped(X, field, f) for k, X in self.point.items()}
        )

    def renamed(self, variables: Sequence[int]) -> Witness:
        return self._replace(point={variables[k]: X for k, X in self.point.items()})

    def full_point(self, field: Field, m: int) -> tuple[SageMatrix, ...]:
        d = next(iter(self.point.values())).nrows() if self.point else 1
        zero = matrix(field, d, d)
        zero.set_immutable()
        return tuple(self.point.get(k, zero) for k in range(m))


def exact_point(image: Image, variables: Iterable[int], point: Array) -> dict[int, SageMatrix]:
    return {int(k): image.point(X) for k, X in zip(variables, point)}


class NestedBlocks:
    """
    Gaussian elimination of a random blow-up of the leading matrix, by d x d blocks.

    The first l pivots make a nonsingular block of size l. It attains the dual bound when it
    holds all the low rows and columns, whose potential is below the largest. So they go first.
    """

    def __init__(self, F: Arithmetic, stage: Stage, d: int, effort: int) -> None:
        self.F, self.d = F, d
        self.low = [np.array([x < max(side) for x in side], bool) for side in stage.dual[:2]]
        self.variables, k = np.unique(stage.leading.k, return_inverse=True)
        shape = len(self.low[0]), len(self.low[1]), len(self.variables)
        check_memory(4 * shape[0] * shape[1] * d * d)
        self.point = F.random(shape[2] * d * d, effort).reshape(shape[2], d, d)
        self.L = tensor_from_cells(F, shape, stage.leading._replace(k=k)).blow_up(self.point)
        self.rows: list[int] = []
        self.columns: list[int] = []
        every = [np.ones_like(side) for side in self.low]
        for rows in (self.low[0], every[0]):
            for columns in (self.low[1], every[1]):
                for i in sorted(set(rows.nonzero()[0].tolist()) - set(self.rows)):
                    self._pivot(i, columns)

    def _pivot(self, i: int, allowed: Array) -> None:
        F, L, d = self.F, self.L, self.d
        nonzero = F.nonzero(L[i * d : i * d + d]).reshape(d, len(allowed), d).any(axis=(0, 2))
        for j in (nonzero & allowed).nonzero()[0].tolist():
            block = L[i * d : i * d + d, j * d : j * d + d]
            if len(F.echelon(block)[1]) == d:
                for a in range(d):
                    F.pivot(L, i * d + a, j * d + int(F.nonzero(block[a]).argmax()))
                self.rows.append(i)
                self.columns.append(j)
                return

    def attains(self, size: int) -> bool:
        return size <= len(self.rows) and all(
            low[chosen[:size]].sum() == low.sum()
            for low, chosen in zip(self.low, (self.rows, self.columns))
        )


def stage_blocks(F: Arithmetic, stage: Stage, sizes: range) -> NestedBlocks:
    """Find blocks for all the sizes that a stage is optimal for."""
    d = 1
    while not all(map((blocks := NestedBlocks(F, stage, d, d)).attains, sizes)):
        d += 1
    return blocks
