"""
Two nonsingular diagonal blocks A and B of a triangular matrix, and the corner E between them.

Adding columns of A to those of B, and rows of B to those of A, turns E_k into E_k + A_k X + Y B_k.
If that can vanish for all k, then (X, Y) *clears* the corner, and otherwise the blocks are *tied*.
Irreducible blocks are inequivalent exactly if only zero solves A_k X + Y B_k = 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, islice
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries
from sage_degdet.linalg.fields import Map, is_finite
from sage_degdet.linalg.finite_images import finite_image
from sage_degdet.linalg.invariant_subspaces import inverse_blocks, polynomial_at
from sage_degdet.linalg.polynomials import gcd
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import Field, SageMatrix

Clearing = tuple[SageMatrix, SageMatrix]

_SMALL_CORNER = 16  # cells, up to which the equations for X and Y are written out at once
# Random elements to try. Over GF(2), only one in five tells two inequivalent blocks apart.
_TRIALS_IF_FINITE, _TRIALS_IF_INFINITE = 100, 4


class Pair(NamedTuple):
    """The dense A_k, E_k and B_k, and a point at which both blow-ups are nonsingular."""

    upper: list[SageMatrix]
    corner: list[SageMatrix]
    lower: list[SageMatrix]
    point: list[SageMatrix]

    @property
    def field(self) -> Field:
        return self.upper[0].base_ring()

    @property
    def sizes(self) -> tuple[int, int]:
        return self.upper[0].nrows(), self.lower[0].nrows()

    def mapped(self, field: Field, f: Map) -> Pair:
        return Pair(*([matrix_ops.mapped(M, field, f) for M in part] for part in self))


class Comparison(NamedTuple):
    """What holds for a pair. The blocks are tied if ``clearing`` is None."""

    are_inequivalent: bool
    clearing: Clearing | None


class TriangularBlocks:
    """Mutable, dense copies of the coefficients of a matrix with square blocks on its diagonal."""

    def __init__(
        self, A: Coefficients, sizes: Sequence[int], point: Sequence[tuple[int, SageMatrix]]
    ) -> None:
        """The point of a nonsingular blow-up is given by pairs of a variable and its matrix."""
        used = [k for k, item in enumerate(A) if item.entries()]
        check_memory(4 * len(used) * A.nrows**2)
        self.matrices = [A.matrix(k, sparse=False).__copy__() for k in used]
        self.sizes, self.starts = sizes, list(accumulate(sizes, initial=0))
        given, zero = dict(point), point[0][1].parent().zero()
        self._point = [given.get(k, zero) for k in used]
        self._diagonal = [self.block(b, b) for b in range(len(sizes))]
        self._variables = [{k for k, M in enumerate(own) if M} for own in self._diagonal]

    def block(self, a: int, b: int) -> list[SageMatrix]:
        place = self.starts[a], self.starts[b], self.sizes[a], self.sizes[b]
        return [M.submatrix(*place) for M in self.matrices]

    def pair(self, a: int, b: int) -> Pair:
        """Return two blocks, in the variables that occur in them or in their corner."""
        corner = self.block(a, b)
        in_corner = {k for k, E in enumerate(corner) if E}
        used = sorted(self._variables[a] | self._variables[b] | in_corner)
        parts = self._diagonal[a], corner, self._diagonal[b], self._point
        return Pair(*([part[k] for k in used] for part in parts))

    def differ_plainly(self, a: int, b: int) -> bool:
        """Equivalent blocks have the same size and the same variables."""
        return self.sizes[a] != self.sizes[b] or self._variables[a] != self._variables[b]


def _by_equations(pair: Pair) -> Comparison:
    """Solve for the entries of X and then of Y, row by row. The last column holds E."""
    (r, s), cells = pair.sizes, pair.sizes[0] * pair.sizes[1]
    check_memory(8 * len(pair.upper) * cells**2)
    system: Entries = {}
    for k, (A, E, B) in enumerate(zip(pair.upper, pair.corner, pair.lower)):
        top = k * cells
        for (i, h), x in matrix_ops.entries(A).items():
            system.update({(top + i * s + j, h * s + j): x for j in range(s)})
        for (h, j), x in matrix_ops.entries(B).items():
            system.update({(top + i * s + j, cells + i * s + h): x for i in range(r)})
        for (i, j), x in matrix_ops.entries(E).items():
            system[top + i * s + j, 2 * cells] = x
    shape = len(pair.upper) * cells, 2 * cells + 1
    form, pivots = matrix_ops.echelon(matrix(pair.field, *shape, system, sparse=False))
    if 2 * cells in pivots:
        return Comparison(len(pivots) == 2 * cells + 1, None)
    solution = [pair.field.zero()] * (2 * cells)
    for row, pivot in enumerate(pivots):
        solution[pivot] = -form[row, 2 * cells]
    X, Y = (matrix(pair.field, r, s, part) for part in (solution[:cells], solution[cells:]))
    return Comparison(len(pivots) == 2 * cells, (X, Y))


def _random_elements(pair: Pair) -> Iterator[SageMatrix]:
    """Walk through the algebra of Norton's test, whose invariant subspaces are the cuts."""
    (r, s), field = pair.sizes, pair.field
    zero, draw = matrix(field, s, r), sampler(field, 2**10)
    maps = [
        A.augment(E).stack(zero.augment(B)) for A, E, B in zip(pair.upper, pair.corner, pair.lower)
    ]
    inverses = inverse_blocks(Coefficients(field, r + s, r + s, map(Dense, maps)), pair.point)

    def generator() -> SageMatrix:
        return matrix_ops.product(*(sum(draw() * M for M in side) for side in (inverses, maps)))

    T = generator()
    while True:
        T = matrix_ops.product(T, generator()) + generator()
        yield T


def _row_operation(pair: Pair, X: SageMatrix) -> SageMatrix | None:
    """Return the Y that clears the corner together with X, if there is one."""
    s = pair.sizes[1]
    equations = [
        B.stack(E + matrix_ops.product(A, X)).transpose()
        for A, E, B in zip(pair.upper, pair.corner, pair.lower)
    ]
    form, pivots = matrix_ops.echelon(matrix_ops.stacked(equations))
    return -form.submatrix(0, s).transpose() if pivots == list(range(s)) else None


def _by_spectra(pair: Pair) -> Comparison | None:
    """
    Look for an element T of the algebra that has no eigenvalue in both blocks.

    Then they are inequivalent. And T keeps only one complement of the upper block: the kernel of
    f(T), for the characteristic polynomial f of the lower block. That is the only candidate for X.
    """
    r, s = pair.sizes
    trials = _TRIALS_IF_FINITE if is_finite(pair.field) else _TRIALS_IF_INFINITE
    for T in islice(_random_elements(pair), trials):
        upper, lower = (
            matrix_ops.characteristic_polynomial(T.submatrix(start, start, n, n))
            for start, n in ((0, r), (r, s))
        )
        if gcd(upper, lower).degree() > 0:
            continue
        value = polynomial_at(lower, T)
        X = matrix_ops.solved(value.submatrix(0, 0, r, r), -value.submatrix(0, r, r, s))
        if X is not None and not value.submatrix(r, r):
            Y = _row_operation(pair, X)
            return Comparison(True, None if Y is None else (X, Y))
    return None


def _is_small(pair: Pair) -> bool:
    return pair.sizes[0] * pair.sizes[1] <= _SMALL_CORNER


def _in_image(pair: Pair) -> Comparison | None:
    """Compare in a finite image, where that pays. Its equations have no fewer solutions."""
    if (pair.field is QQ and _is_small(pair)) or (image := finite_image(pair.field)) is None:
        return None
    with suppress(ZeroDivisionError):  # an entry has no image, or the blow-up became singular
        reduced = pair.mapped(*image)
        return _by_equations(reduced) if _is_small(pair) else _by_spectra(reduced)
    return None


def _exactly(pair: Pair, must_decide: bool) -> Comparison | None:
    if _is_small(pair):
        return _by_equations(pair)
    return _by_spectra(pair) or (_by_equations(pair) if must_decide else None)


def _simplified(pair: Pair) -> tuple[Pair, Map]:
    field, into, back = simplest_field(
        pair.field, lambda: (x for part in pair for M in part for x in matrix_ops.values(M))
    )
    return pair.mapped(field, into), back


def compare(pair: Pair, must_decide: bool) -> Comparison | None:
    """
    Clear the corner, or prove that the blocks are tied.

    Large equivalent blocks need very many equations. Unless ``must_decide``, they give None.
    """
    simple, back = _simplified(pair)
    if _in_image(simple) == Comparison(True, None):
        return Comparison(True, None)
    found = _exactly(simple, must_decide)
    if found is None or found.clearing is None:
        return found
    X, Y = (matrix_ops.mapped(M, pair.field, back) for M in found.clearing)
    return found._replace(clearing=(X, Y))


def are_inequivalent(pair: Pair, must_decide: bool) -> bool:
    """Prove two irreducible blocks inequivalent. False proves nothing, unless ``must_decide``."""
    simple = _simplified(pair)[0]
    found = _in_image(simple)
    if found is None or not found.are_inequivalent:
        found = _exactly(simple, must_decide)
    return found is not None and found.are_inequivalent
