"""
The Dulmage-Mendelsohn form for coefficients a_k b_k^T of rank one, such as a layered mixed matrix.

Every block belongs to a set of variables, so the form is found on the matroids of the a_k and of
the b_k. A part with r rows and s columns has no wider part exactly if s bases of the one and r of
the other use each variable equally often. Otherwise the variables that excess can reach split off.
P and Q are then dual to bases that are chosen block by block.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sage_degdet.algorithms.stability.loads import Line, MatroidPair, Space, Summand, Tableau
from sage_degdet.algorithms.stability.pieces import Piece, unit_point
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.digraphs import grouped
from sage_degdet.certificates.flows import Flow
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Vector
from sage_degdet.linalg.patterns import components
from sage_degdet.linalg.sparse_products import add_multiple
from sage_degdet.modular.images import Image, UnluckyPrime
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import search_images
from sage_degdet.modular.working_tensors import columns_array
from sage_degdet.support.types import Field


class _Block(NamedTuple):
    """The variables of a diagonal block, with a basis among their a_k and one among their b_k."""

    variables: list[int]
    row_basis: list[int]
    column_basis: list[int]
    flow: Flow | None = None


class _Side:
    """The a_k or the b_k. Vectors that share no coordinate, even through others, are kept apart."""

    def __init__(
        self, field: Field, length: int, vectors: dict[int, Vector], is_first: bool
    ) -> None:
        self.field, self.length, self.vectors, self.is_first = field, length, vectors, is_first
        self.groups = list(components((i, k) for k, vector in vectors.items() for i in vector))
        self.pivots: set[int] = set()  # coordinates on which the vectors have full rank

    def _local(self, coordinates: list[int], variables: Sequence[int]) -> list[Vector]:
        place = {i: r for r, i in enumerate(coordinates)}
        return [{place[i]: x for i, x in self.vectors[k].items()} for k in variables]

    def summands(self, image: Image) -> Iterator[Summand]:
        """Yield the matroid of each group in an image of the field, and note the ``pivots``."""
        F, self.pivots = image.arithmetic, set()
        for coordinates, variables in self.groups:
            if len(coordinates) == 1:
                self.pivots.update(coordinates)
                yield Line(variables, self.is_first, variables[0])
                continue
            array = columns_array(image, len(coordinates), self._local(coordinates, variables))
            form, basis = F.echelon(array)
            self.pivots.update(coordinates[r] for r in F.echelon(array[:, basis].T)[1])
            inside, outside = np.array(basis, int), np.delete(np.arange(len(variables)), basis)
            if self.is_first:
                yield Space(F, variables, True, Tableau(inside, outside, form[:, outside]))
            else:
                yield Space(F, variables, False, Tableau(outside, inside, form[:, outside].T))

    def dual_vectors(self, blocks: Sequence[_Block]) -> tuple[dict[int, Vector], list[Vector]]:
        """
        Return a basis dual to the blocks' bases, and one of the vectors that annihilate all.

        The first block's vectors must span the least space, and so on. If they did so in the image
        alone, that was unlucky.
        """
        level = {k: b for b, block in enumerate(blocks) for k in block.variables}
        chosen = {k for b in blocks for k in (b.row_basis if self.is_first else b.column_basis)}
        one, used = self.field.one(), {i for coordinates, _ in self.groups for i in coordinates}
        duals: dict[int, Vector] = {}
        null = [{i: one} for i in range(self.length) if i not in used]
        for coordinates, variables in self.groups:
            basis = [k for k in variables if k in chosen]
            if len(coordinates) == 1:
                duals[basis[0]] = {coordinates[0]: one}
                continue
            rows = self._inverse_rows(coordinates, basis)
            duals.update(zip(basis, rows))
            null += rows[len(basis) :]
            levels = [level[k] for k in basis] + [len(blocks)] * (len(rows) - len(basis))
            others = [(level[k], self.vectors[k]) for k in variables if k not in chosen]
            _check_triangular(list(zip(levels, rows)), others)
        return duals, null

    def _inverse_rows(self, coordinates: list[int], basis: list[int]) -> list[Vector]:
        """Invert the matrix of some vectors and of the unit vectors that complete them."""
        units = [{r: self.field.one()} for r, i in enumerate(coordinates) if i not in self.pivots]
        columns = [*self._local(coordinates, basis), *units]
        inverse = matrix_ops.inverse(matrix_ops.from_columns(self.field, columns, len(columns)))
        rows: list[Vector] = [{} for _ in columns]
        for (r, s), x in matrix_ops.entries(inverse).items():
            rows[r][coordinates[s]] = x
        return rows


def _check_triangular(
    rows: Sequence[tuple[int, Vector]], vectors: Sequence[tuple[int, Vector]]
) -> None:
    """Each row must annihilate the vectors of a lower level."""
    by_coordinate: dict[int, dict[int, Vector]] = {}
    lowest = min((level for level, _ in vectors), default=math.inf)
    for r, (level, row) in enumerate(rows):
        for i, x in row.items() if level > lowest else ():
            by_coordinate.setdefault(i, {}).setdefault(level, {})[r] = x
    for level, vector in vectors:
        products: Vector = {}
        for i, x in vector.items():
            for own, column in by_coordinate.get(i, {}).items():
                if own > level:
                    add_multiple(products, x, column)
        if products:
            raise UnluckyPrime


def _with_excess(pair: MatroidPair, sign: int) -> Array:
    return np.array([k for k, excess in pair.excess.items() if excess * sign > 0], int)


def _semistable_blocks(whole: MatroidPair) -> Iterator[_Block]:
    """Split a wide or a tall part, into blocks of falling width."""
    waiting = [whole]
    while waiting:
        pair = waiting.pop()
        r, s = len(pair.basis(True)), len(pair.basis(False))
        if not r or not s:  # only an unlucky image has such a block with any variable
            yield _Block(pair.elements, pair.basis(True), pair.basis(False))
            continue
        pair.balance(s // math.gcd(r, s), r // math.gcd(r, s))
        if len(starts := _with_excess(pair, 1)):
            is_taller = pair.exchange_graph().reached_from(starts)
            waiting += [pair.minor(is_taller), pair.minor(~is_taller)]
        else:
            flow = pair.bases(True), pair.bases(False)
            yield _Block(pair.elements, pair.basis(True), pair.basis(False), flow)


def _square_blocks(pair: MatroidPair, fine: bool) -> Iterator[_Block]:
    """Split a part that has a common basis. A variable between two blocks gets an empty one."""
    chosen, labels = set(pair.basis(True)), np.zeros(len(pair.elements), int)
    if fine:
        strong = pair.exchange_graph().strong_components()
        labels = np.unique(strong[pair.elements], return_inverse=True)[1]
    for places in grouped(labels, 0):
        variables = [pair.elements[r] for r in places]
        basis = [k for k in variables if k in chosen]
        yield _Block(variables, basis, basis)


def _blocks(pair: MatroidPair, fine: bool) -> list[_Block]:
    pair.balance(1, 1)
    graph = pair.exchange_graph()
    is_wide = graph.reversed().reached_from(_with_excess(pair, -1))
    is_tall = graph.reached_from(_with_excess(pair, 1))
    return [
        *_semistable_blocks(pair.minor(is_wide)),
        *_square_blocks(pair.minor(~is_wide & ~is_tall), fine),
        *_semistable_blocks(pair.minor(is_tall)),
    ]


def _pieces(rows: _Side, columns: _Side, blocks: list[_Block], fine: bool) -> list[Piece]:
    """Find P and Q over the field. The a_k lie in their own block or above, and the b_k after it."""
    (P, null_rows), (Qt, null_columns) = (
        rows.dual_vectors(blocks),
        columns.dual_vectors(blocks[::-1]),
    )
    pieces = [Piece([], null_columns)]
    for _, row_basis, column_basis, flow in blocks:
        piece = Piece([P[k] for k in row_basis], [Qt[k] for k in column_basis], flow=flow)
        if len(row_basis) == len(column_basis):
            piece = piece._replace(
                point=unit_point(rows.field, row_basis), test=() if fine else None
            )
        pieces.append(piece)
    return [piece for piece in (*pieces, Piece(null_rows, [])) if any(piece.shape)]


def rank_one_pieces(given: Coefficients, fine: bool) -> list[Piece]:
    """Return the diagonal blocks, in order."""
    A, back = given.simplified()
    terms = {k: term for k, term in enumerate(A.rank_one_terms or ()) if term[0]}
    rows = _Side(A.field, A.nrows, {k: a for k, (a, _) in terms.items()}, is_first=True)
    columns = _Side(A.field, A.ncols, {k: b for k, (_, b) in terms.items()}, is_first=False)

    def search(image: Image) -> list[Piece]:
        summands = [*rows.summands(image), *columns.summands(image)]
        return _pieces(
            rows, columns, _blocks(MatroidPair(len(A), list(terms), summands), fine), fine
        )

    # The search ends with its own exact check, and so there is nothing left to lift.
    pieces = search_and_lift("block form", search_images(A.field, A.max_size), search, None)
    return pieces if A is given else [piece.mapped(given.field, back) for piece in pieces]
