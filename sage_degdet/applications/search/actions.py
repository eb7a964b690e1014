"""Changes of rows and columns over a finite field, and how they move the matrices of a shape."""

from __future__ import annotations

import random
from math import prod
from typing import NamedTuple

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_degdet.applications.search.permutations import Permutation
from sage_degdet.applications.search.shapes import Shape
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.prime_field import prime_field
from sage_degdet.arrays.table_field import table_field
from sage_degdet.support.types import Field, Scalar


def coded_field(field: Field) -> tuple[Arithmetic, list[Scalar]]:
    """
    Return the arithmetic of a small field on the codes 0, ..., q - 1, and the element of each code.

    Only the field's own operations are used, so it may also be given as a quotient ring.
    """
    ((p, e),) = ((int(p), int(e)) for p, e in ZZ(field.cardinality()).factor())
    elements = [field(c) for c in range(p)]
    if e == 1:
        return prime_field(p), elements
    F = table_field(p, e)
    modulus = [field(int(c)) for c in F.field.modulus().list()]
    root = next(x for x in field if not sum(c * x**i for i, c in enumerate(modulus)))
    for _ in range(e - 1):
        elements = [x * root + digit for x in elements for digit in elements[:p]]
    return F, elements


def general_linear_order(n: int, q: int) -> int:
    return prod(q**n - q**i for i in range(n))


def count_points(n: int, q: int) -> int:
    """Return the number of lines through the origin of K^n."""
    return (q**n - 1) // (q - 1)


def sides(shape: Shape) -> list[int]:
    """Return the sizes of the general linear groups that act. A congruence has only one."""
    return [shape.nrows] if shape.sign else [shape.nrows, shape.ncols]


class Points:
    """
    The points of the projective space of K^n, by number.

    A point is written with 1 as its last nonzero coordinate. These vectors are numbered in the
    order of their codes, which have the coordinates as digits in base q, the lowest first.
    """

    def __init__(self, F: Arithmetic, q: int, n: int) -> None:
        self._F, self._q, self.count = F, q, count_points(n, q)
        self._places = q ** np.arange(n, dtype=np.int64)
        self._firsts = (self._places - 1) // (q - 1)  # the numbers of the unit vectors
        self._inverses = np.concatenate([F.zeros(1), F.inverses(F.array(range(1, q)))])

    def vectors(self, numbers: Array) -> Array:
        last = self._firsts.searchsorted(numbers, "right") - 1
        codes = numbers - self._firsts[last] + self._places[last]
        return (codes[:, None] // self._places % self._q).astype(self._F.dtype)

    def numbers(self, vectors: Array) -> Array:
        """Return the numbers of the points that nonzero rows lie on."""
        codes = vectors @ self._places
        if self._q == 2:
            return codes - 1
        last = self._places.searchsorted(codes, "right") - 1
        scaled = self._F.multiply(vectors, self._inverses[codes // self._places[last], None])
        return scaled @ self._places - self._places[last] + self._firsts[last]


class Move(NamedTuple):
    """An element of the group, with the matrix by which it multiplies rows of free cells."""

    element: Permutation
    matrix: Array


class Action:
    """
    The group of all A -> S^T A T, with S = T for a shape with a symmetry.

    An element is the permutation that S and T make of the vectors of K^nrows and then of K^ncols,
    each in the order of their codes. With ``is_dual``, the group acts on the linear forms on
    symmetric matrices. Those are the quadratic forms, which differ in characteristic 2.
    """

    def __init__(self, shape: Shape, F: Arithmetic, is_dual: bool) -> None:
        self.F, self.q = F, int(shape.field.cardinality())
        self.dimension, self._sides = len(shape.cells()), sides(shape)
        self.order = prod(general_linear_order(n, self.q) for n in self._sides)
        self._places = [self.q ** np.arange(n, dtype=np.int64) for n in self._sides]
        self._starts = [0, self.q**shape.nrows][: len(self._sides)]
        self._vectors: list[Array] = [
            (np.arange(self.q ** len(places))[:, None] // places % self.q).astype(F.dtype)
            for places in self._places
        ]
        self.identity = np.arange(sum(map(len, self._vectors)), dtype=np.int32)
        self.base = np.concatenate([a + b for a, b in zip(self._starts, self._places)]).tolist()

        self._rows, self._columns = np.array(shape.cells()).T
        self._mirror: Array | None = None  # the factor with which each cell's mirror image counts
        if shape.sign:
            sign = F.one if shape.sign > 0 else F.minus(F.one)
            factors = F.array([sign * (i != j) for i, j in shape.cells()])
            self._mirror = factors[None, :] if is_dual else factors[:, None]

    def random_element(self, chance: random.Random) -> Permutation:
        """Draw from the uniform distribution."""
        parts = []
        for n, start, places, vectors in zip(
            self._sides, self._starts, self._places, self._vectors
        ):
            S = self.F.zeros(n, n)
            while self.F.rank(S) < n:
                S = vectors[[chance.randrange(len(vectors)) for _ in range(n)]]
            parts.append(start + self.F.product(vectors, S) @ places)
        return np.concatenate(parts).astype(np.int32)

    def move(self, g: Permutation) -> Move:
        factors = [
            vectors[g[start + places] - start]
            for start, places, vectors in zip(self._starts, self._places, self._vectors)
        ]
        F, S, T, i, j = self.F, factors[0], factors[-1], self._rows, self._columns
        matrix = F.multiply(S[i[:, None], i], T[j[:, None], j])
        if self._mirror is not None:
            mirrored = F.multiply(S[j[:, None], i], T[i[:, None], j])
            matrix = F.multiply_add(matrix, self._mirror, mirrored)
        return Move(g, matrix)
