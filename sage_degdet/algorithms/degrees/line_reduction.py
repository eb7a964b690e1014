"""
Exact reduction of the rows and columns that all coefficients of a matrix over K[t] share.

The rows of (B_1 ... B_m) are combined over K[t] until their leading coefficients are independent,
and so are the columns of the stacked coefficients. Such steps only shift the degrees of the
largest minors. Unlike those of Deg-SubDet, they lower the degrees of the entries, so that no
series arise, and the numbers stay short enough to compute with in the field itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.arrays.arithmetic import Array, object_array
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.progress import report
from sage_degdet.support.types import Field, Scalar

ROWS, COLUMNS = 0, 1


class FieldLines:
    """Linear algebra on the lines of an array over a working field."""

    def __init__(self, image: Image) -> None:
        self.image, self.F = image, image.arithmetic

    def array(self, values: list[Scalar]) -> tuple[Array, Scalar]:
        """Store a multiple of some values; return the factor too."""
        return self.image.reduce(self.image.encode(values)), 1

    def zeros(self, *shape: int) -> Array:
        return self.F.zeros(*shape)

    def elements(self, a: Array) -> list[Scalar]:
        return self.image.elements(a)

    def relations(self, lines: Array) -> Array:
        """Return one relation for each line that depends on earlier ones; it ends at that line."""
        return self.F.kernel(lines.T)

    def combined(self, relation: Array, lines: Array) -> tuple[Array, int]:
        """Return a combination of the lines over a divisor that shortens it, and that divisor."""
        return self.F.product(relation[None], lines)[0], 1


class IntegerLines(FieldLines):
    """Over QQ, lines of coprime integers spare the gcd that each sum of fractions takes."""

    def __init__(self) -> None:
        super().__init__(faithful_image(QQ, 0))

    def array(self, values: list[Scalar]) -> tuple[Array, Scalar]:
        integers, factor = cleared_rationals(values)
        return object_array(integers), factor

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, object)

    def elements(self, a: Array) -> list[Scalar]:
        return list(map(ZZ, a.ravel().tolist()))

    def relations(self, lines: Array) -> Array:
        columns = matrix(ZZ, *lines.T.shape, lines.T.ravel().tolist())
        kernel = matrix_ops.kernel(columns.change_ring(QQ))
        integers = [x for row in kernel for x in cleared_rationals(row.list())[0]]
        return object_array(integers).reshape(-1, len(lines))

    def combined(self, relation: Array, lines: Array) -> tuple[Array, int]:
        line = relation.dot(lines)
        divisor = math.gcd(*line.tolist()) or 1
        return line // divisor, divisor


def exact_lines(field: Field) -> FieldLines:
    return IntegerLines() if field is QQ else FieldLines(faithful_image(field, 0))


class Step(NamedTuple):
    """The last of some ``lines`` becomes the sum of each times c t^shift, over the ``divisor``."""

    lines: list[int]
    relation: Array  # the coefficients c
    shifts: list[int]
    divisor: int


class LineReduction:
    """
    ``C[i, j, e, k]`` is the coefficient of t^(a_i + b_j - e) x_k, where (a, b) are the ``degrees``.

    No entry has a higher power. Each step lowers one of these degrees, whose sum thus bounds
    deg Det ever more closely.
    """

    def __init__(self, K: FieldLines, C: Array, degrees: tuple[list[int], list[int]]) -> None:
        self.K, self.C, self.degrees = K, C, degrees
        self.steps: tuple[list[Step], list[Step]] = [], []
        self.has_zero_line = False

    def run(self, sides: Sequence[int]) -> Iterator[None]:
        """
        Reduce these sides, until none changes or a line vanishes; pause after each round of steps.

        They take turns. One side alone could also undo a factor of the other, but in long numbers.
        """
        for side in sides:
            for line in range(self.C.shape[side]):
                self._lower(side, line)
        idle = 0
        for side in cycle(sides):
            if self.has_zero_line or idle == len(sides):
                return
            idle += 1
            if self._cancel(side):
                idle = 0
                yield

    def _lower(self, side: int, line: int) -> None:
        """Lower the degree of a line to that of its first nonzero order."""
        entries = self.C.swapaxes(0, side)[line]
        depth = entries.shape[1]
        drop = next((e for e in range(depth) if self.K.F.nonzero(entries[:, e]).any()), None)
        if drop is None:
            self.has_zero_line = True
        elif drop:
            entries[:, :-drop] = entries[:, drop:].copy()
            entries[:, -drop:] = self.K.zeros(1)
            self.degrees[side][line] -= drop

    def _cancel(self, side: int) -> list[Step]:
        """Cancel the leading order of each line where lines of no higher degree can do that."""
        raise_pending()
        K, lines, degrees = self.K, self.C.swapaxes(0, side), self.degrees[side]
        order = np.argsort(degrees, kind="stable")
        leading = lines[order, :, 0].reshape(len(order), -1)
        steps = []
        for relation in K.relations(leading[:, K.F.nonzero(leading).any(axis=0)]):
            is_used = K.F.nonzero(relation)
            used, relation = order[is_used].tolist(), relation[is_used]
            target = used[-1]
            line, divisor = K.combined(relation, lines[used].reshape(len(used), -1))
            lines[target] = line.reshape(lines.shape[1:])
            steps.append(
                Step(used, relation, [degrees[target] - degrees[s] for s in used], divisor)
            )
            self._lower(side, target)
        self.steps[side].extend(steps)
        report("reduction", f"{sum(map(len, self.steps))} steps")
        return steps
