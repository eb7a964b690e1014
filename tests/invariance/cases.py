"""
Random inputs of each kind, as plain data that can be changed without the package.

A case holds what is asked (weights, a size, a point) beside what it is asked of. ``build`` makes
the package's object anew at each call, so that no answer comes from the cache of an earlier one.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations, cycle
from typing import Any

from sage.all import (
    QQ,
    FreeAlgebra,
    Graph,
    Infinity,
    diagonal_matrix,
    identity_matrix,
    matrix,
    vector,
)

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    LinearSymbolicMatrixSpace,
    QuiverRepresentation,
    RationalSymbolicMatrixSpace,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from tests.differential import invertible, random_rational, random_symbolic, random_weights
from tests.fields import irrational
from tests.stability import random_representation


def unchanged(value):
    return value


def mapped(M, field, embed):
    """Apply a map of fields to each entry."""
    entries = [embed(x) for x in M.list()]
    return matrix(field, *M.dimensions(), entries, sparse=M.is_sparse())


def one_of(rng, count, factor):
    """Return ``count`` factors, of which all but one are 1."""
    chosen = rng.randrange(count) if count else None
    return [factor if k == chosen else 1 for k in range(count)]


def line_scaling(rng, field, n, factor):
    """Return a diagonal matrix that scales one row, or one column."""
    return diagonal_matrix(field, n, one_of(rng, n, factor), sparse=False)


def random_full_rank(rng, field, nrows, ncols):
    """Return independent rows, with so many zeros that those of two calls are often dependent."""
    pool = [0, 0, 0, 1, 1, -1, irrational(field)]
    while True:
        M = matrix(field, nrows, ncols, lambda i, j: rng.choice(pool))
        if any(M.minors(nrows)):
            return M


@dataclass(frozen=True)
class Case:
    """
    An input over ``field``. A change applies to the kinds that have its method.

    - ``draw(rng, field, largest)`` -- a random case, with dimensions up to about ``largest``
    - ``scaled(rng, part, factor)`` -- one of the ``PARTS`` times a nonzero scalar
    - ``in_other_bases(rng)``, ``transposed()``
    - ``over(field, embed)`` -- the image under an embedding of fields

    The built object passes through ``round_trip``. The ``names`` are those of its variables.
    """

    field: Any
    names: tuple[str, ...]
    round_trip: Callable[[Any], Any]

    def build(self):
        return self.round_trip(self.construct())


@dataclass(frozen=True)
class Matrix(Case):
    """A linear symbolic matrix."""

    PARTS = ("all", "a coefficient", "a row", "a column")

    coefficients: list
    weights: list | None
    small_weights: list | None  # for the methods whose cost grows with the weights
    size: int
    point: list | None
    is_transposed: bool = False

    @classmethod
    def draw(cls, rng, field, largest):
        A = cls.shaped(random_symbolic(rng, field, largest, largest + 1))
        while min(A.dimensions()) < 2 or len(A.variable_names()) < 2:
            A = cls.shaped(random_symbolic(rng, field, largest, largest + 1))
        size = rng.randint(1, min(A.dimensions()))
        shares = [rng.randint(1, 3) for _ in A.variable_names()]
        point = [QQ(size * share) / sum(shares) for share in shares]
        weights = random_weights(rng, A), random_weights(rng, A, small=True)
        return cls(field, A.variable_names(), unchanged, A.coefficients(), *weights, size, point)

    @staticmethod
    def shaped(A):
        """Cut a random matrix to the shape that this kind needs."""
        return A

    @property
    def shape(self):
        return self.coefficients[0].dimensions()

    def construct(self):
        return LinearSymbolicMatrixSpace(self.field, *self.shape, self.names)(self.coefficients)

    def between(self, S, T):
        return replace(self, coefficients=[S * M * T for M in self.coefficients])

    def scaled(self, rng, part, factor):
        ring, count = self.coefficients[0].base_ring(), len(self.coefficients)
        if part == "a row":
            return self.between(line_scaling(rng, ring, self.shape[0], factor), 1)
        if part == "a column":
            return self.between(1, line_scaling(rng, ring, self.shape[1], factor))
        factors = [factor] * count if part == "all" else one_of(rng, count, factor)
        return replace(self, coefficients=[ring(c) * M for c, M in zip(factors, self.coefficients)])

    def in_other_bases(self, rng):
        return self.between(*(invertible(rng, self.field, n) for n in self.shape))

    def transposed(self):
        coefficients = [M.transpose() for M in self.coefficients]
        return replace(self, coefficients=coefficients, is_transposed=not self.is_transposed)

    def over(self, field, embed):
        coefficients = [mapped(M, field, embed) for M in self.coefficients]
        return replace(self, field=field, coefficients=coefficients)


class SquareMatrix(Matrix):
    """A square linear symbolic matrix."""

    @staticmethod
    def shaped(A):
        n = min(A.dimensions())
        return A[:n, :n]


class TriangularMatrix(SquareMatrix):
    """A matrix with many blocks, of which few are tied to each other."""

    @classmethod
    def draw(cls, rng, field, largest):
        def entry(i, j):
            is_used = i == j or (i < j and rng.random() < 0.1)
            return rng.choice([0, 1, -1, 2, irrational(field)]) if is_used else 0

        case = super().draw(rng, field, largest)
        coefficients = [matrix(field, largest, largest, entry) for _ in case.names]
        return replace(case, coefficients=coefficients)


class GapMatrix(Matrix):
    """A skew block of size 3 beside another. Its rank is mostly below its nc-rank."""

    @classmethod
    def draw(cls, rng, field, largest):
        case = super().draw(rng, field, largest - 1)
        while len(case.names) < 3:
            case = super().draw(rng, field, largest - 1)
        coefficients = []
        for M, cell in zip(case.coefficients, cycle([(0, 1), (0, 2), (1, 2)])):
            upper = matrix(field, 3, 3, {cell: 1}, sparse=False)
            coefficients.append((upper - upper.transpose()).block_sum(M.dense_matrix()))
        return replace(case, coefficients=coefficients, size=case.size + 3)


class AffineMatrix(Matrix):
    """The first coefficient is a constant term. It cancels the second where that variable is 1."""

    PARTS = ("all", "a row", "a column")

    @classmethod
    def draw(cls, rng, field, largest):
        case = super().draw(rng, field, largest)
        return replace(case, coefficients=[-case.coefficients[0], *case.coefficients])

    def construct(self):
        ring = FreeAlgebra(self.field, len(self.names), self.names)
        terms = list(zip(self.coefficients, [ring.one(), *ring.gens()]))
        nrows, ncols = self.shape
        rows = [
            [sum(ring(M[i, j]) * x for M, x in terms) for j in range(ncols)] for i in range(nrows)
        ]
        return linear_symbolic_matrix(rows, base_ring=self.field, names=self.names)


class RationalMatrix(Matrix):
    """A matrix over K(t), where ``field`` is K. Its degrees take no weights."""

    @classmethod
    def draw(cls, rng, field, largest):
        B = cls.shaped(random_rational(rng, field, largest - 1))
        while min(B.dimensions()) < 2 or B.is_zero():
            B = cls.shaped(random_rational(rng, field, largest - 1))
        size = rng.randint(1, min(B.dimensions()))
        return cls(field, B.variable_names(), unchanged, B.coefficients(), None, None, size, None)

    @property
    def functions(self):
        return self.coefficients[0].base_ring()

    def construct(self):
        space = RationalSymbolicMatrixSpace(self.functions, *self.shape, self.names)
        return space(self.coefficients)

    def in_other_bases(self, rng):
        """The changes of basis are biproper, so that they keep all degrees."""
        t, changes = self.functions.gen(), []
        for n in self.shape:
            shear = matrix(self.functions, n, n, 1)
            shear[0, n - 1] = rng.choice([0, 1 / t, t / (t + 1)])
            changes.append(
                shear * mapped(invertible(rng, self.field, n), self.functions, unchanged)
            )
        return self.between(*changes)

    def over(self, field, embed, degree_variable=None):
        ring = field[degree_variable or self.functions.variable_name()]

        def image(f):
            above, below = (ring([embed(c) for c in g]) for g in (f.numerator(), f.denominator()))
            return above / below

        coefficients = [mapped(M, ring.fraction_field(), image) for M in self.coefficients]
        return replace(self, field=field, coefficients=coefficients)


class SquareRationalMatrix(RationalMatrix, SquareMatrix):
    """A square matrix over K(t)."""


@dataclass(frozen=True)
class LabelledMatrix(Case):
    """S A T, for the Tutte matrix A of a graph whose edges carry their weights as labels."""

    PARTS = ("a row", "a column")

    edges: list
    S: Any
    T: Any
    is_transposed: bool = False

    @classmethod
    def draw(cls, rng, field, largest):
        n = largest + 1
        edges = [
            (u, v, rng.randint(1, 9)) for u, v in rng.sample(list(combinations(range(n), 2)), n)
        ]
        one = identity_matrix(field, n)
        return cls(field, (), unchanged, edges, one, one)

    def construct(self):
        graph = Graph([range(self.S.nrows()), self.edges], format="vertices_and_edges")
        A = self.S * symbolic_matrices.Tutte(graph, self.field) * self.T
        return A.transpose() if self.is_transposed else A

    def scaled(self, rng, part, factor):
        D = line_scaling(rng, self.field, self.S.nrows(), factor)
        return replace(self, S=D * self.S) if part == "a row" else replace(self, T=self.T * D)

    def in_other_bases(self, rng):
        S, T = (invertible(rng, self.field, self.S.nrows()) for _ in range(2))
        return replace(self, S=S * self.S, T=self.T * T)

    def transposed(self):
        return replace(self, is_transposed=not self.is_transposed)

    def over(self, field, embed):
        S, T = (mapped(M, field, embed) for M in (self.S, self.T))
        return replace(self, field=field, S=S, T=T)


@dataclass(frozen=True)
class Quiver(Case):
    """A representation, whose ``names`` are its vertices. Its transpose is the dual."""

    PARTS = ("all", "an arrow", "a basis vector")

    dimensions: tuple[int, ...]
    arrows: list
    theta: list
    kappa: list
    is_transposed: bool = False

    @classmethod
    def draw(cls, rng, field, largest):
        V = random_representation(rng, field, largest)
        while not any(M for _, _, M in V.arrows()):
            V = random_representation(rng, field, largest)
        arrows = [(s, t, M * invertible(rng, field, M.ncols())) for s, t, M in V.arrows()]
        names = tuple(f"v{vertex}" for vertex in V.vertices())
        kappa = [rng.choice([1, 1, 2, QQ(1) / 2]) for _ in names]
        theta = [rng.randint(-1, 1) for _ in names]
        for tail, head, _ in arrows:  # so that the answer depends on the maps
            theta[tail] += 1
            theta[head] -= 1
        return cls(field, names, unchanged, V.dimension_vector(), arrows, theta, kappa)

    def construct(self):
        arrows = [(self.names[s], self.names[t], M) for s, t, M in self.arrows]
        return QuiverRepresentation(dict(zip(self.names, self.dimensions)), arrows, self.field)

    def conjugated(self, bases):
        inverses = [S.adjugate() / S.det() if S.nrows() else S for S in bases]
        return replace(self, arrows=[(s, t, bases[t] * M * inverses[s]) for s, t, M in self.arrows])

    def scaled(self, rng, part, factor):
        if part == "a basis vector":
            factors = one_of(rng, len(self.dimensions), factor)
            pairs = zip(self.dimensions, factors)
            return self.conjugated([line_scaling(rng, self.field, n, c) for n, c in pairs])
        count = len(self.arrows)
        factors = [factor] * count if part == "all" else one_of(rng, count, factor)
        return replace(self, arrows=[(s, t, c * M) for c, (s, t, M) in zip(factors, self.arrows)])

    def in_other_bases(self, rng):
        return self.conjugated([invertible(rng, self.field, n) for n in self.dimensions])

    def transposed(self):
        return replace(
            self,
            arrows=[(t, s, M.transpose()) for s, t, M in self.arrows],
            theta=[-x for x in self.theta],
            is_transposed=not self.is_transposed,
        )

    def over(self, field, embed):
        arrows = [(s, t, mapped(M, field, embed)) for s, t, M in self.arrows]
        return replace(self, field=field, arrows=arrows)


@dataclass(frozen=True)
class Maps(Case):
    """
    Matrices B_j of full row rank on one space, which change to S_j B_j T.

    The ``determinants`` are those of T and of each S_j, over all changes so far.
    """

    PARTS = ("all", "a map", "a row", "a column")

    maps: list
    weights: list
    point: list
    determinants: list

    @classmethod
    def with_ranks(cls, rng, field, n, ranks):
        maps = [random_full_rank(rng, field, rank, n) for rank in ranks]
        weights = [rng.randint(-2, 9) for _ in maps]
        shares = vector(QQ, [rng.randint(2, 3) for _ in maps])
        point = list(shares * n / (shares * vector(ranks)))
        return cls(field, (), unchanged, maps, weights, point, [field.one()] * (len(maps) + 1))

    @property
    def dimension(self):
        return self.maps[0].ncols()

    def between(self, targets, T):
        maps = [S * B * T for S, B in zip(targets, self.maps)]
        determinants = [d * S.det() for d, S in zip(self.determinants, [T, *targets])]
        return replace(self, maps=maps, determinants=determinants)

    def scaled(self, rng, part, factor):
        count = len(self.maps)
        T = line_scaling(rng, self.field, self.dimension, factor if part == "a column" else 1)
        factors = {"all": [factor] * count, "a column": [1] * count}.get(part)
        pairs = zip((B.nrows() for B in self.maps), factors or one_of(rng, count, factor))
        if part == "a row":
            return self.between([line_scaling(rng, self.field, n, c) for n, c in pairs], T)
        return self.between([matrix(self.field, n, n, c) for n, c in pairs], T)

    def in_other_bases(self, rng):
        targets = [invertible(rng, self.field, B.nrows()) for B in self.maps]
        return self.between(targets, invertible(rng, self.field, self.dimension))

    def over(self, field, embed):
        maps = [mapped(B, field, embed) for B in self.maps]
        determinants = [embed(d) for d in self.determinants]
        return replace(self, field=field, maps=maps, determinants=determinants)


class Datum(Maps):
    """A Brascamp-Lieb datum, and exponents that meet the scaling condition."""

    @classmethod
    def draw(cls, rng, field, largest):
        n = rng.randint(2, largest)
        highest = rng.choice([2, 2, min(n, 3)])
        ranks = [rng.randint(1, highest) for _ in range(rng.randint(3, largest + 1))]
        return cls.with_ranks(rng, field, n, ranks)

    def construct(self):
        return BrascampLiebDatum(self.maps, self.field)


class Planes(Maps):
    """The planes of a fractional matroid matching problem."""

    @classmethod
    def draw(cls, rng, field, largest):
        n = rng.randint(3, largest + 1)
        case = cls.with_ranks(rng, field, n, [2] * rng.randint(2, largest + 1))
        return replace(case, weights=[rng.choice([c] * 9 + [-Infinity]) for c in case.weights])

    def construct(self):
        return FractionalMatroidMatching(self.maps, self.field)
