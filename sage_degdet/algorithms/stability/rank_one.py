"""
The Dulmage-Mendelsohn form for coefficients a_k b_k^T of rank one, such as a layered mixed matrix.

Every block belongs to a set of variables, so the form is found on the matroids of the a_k and of
the b_k, in an image of the field. Their intersection gives the wide, the square and the tall part.
The square one falls into strong components, and ``remainders`` splits the other two. Only then are
P and Q found over the field, and checked.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sage_degdet.algorithms.stability.adapted_rows import adapted_rows
from sage_degdet.algorithms.stability.exchanges import Line, MatroidPair, Space, Summand
from sage_degdet.algorithms.stability.pieces import Piece, unit_point
from sage_degdet.algorithms.stability.remainders import Vectors, semistable_blocks
from sage_degdet.arrays.arithmetic import Arithmetic
from sage_degdet.arrays.digraphs import grouped
from sage_degdet.certificates.decomposition import width
from sage_degdet.linalg.coefficients import Coefficients, Vector
from sage_degdet.linalg.patterns import components
from sage_degdet.modular.images import Image
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import growing_images
from sage_degdet.modular.working_tensors import columns_array


class _Block(NamedTuple):
    """The variables of a diagonal block, with a basis among their a_k and one among their b_k."""

    variables: list[int]
    row_basis: list[int]
    column_basis: list[int]


def _summands(image: Image, vectors: dict[int, Vector], is_first: bool) -> Iterator[Summand]:
    """Yield a matroid for each group of vectors that share coordinates, even through others."""
    F = image.arithmetic
    for coordinates, variables in components((i, k) for k, v in vectors.items() for i in v):
        if len(coordinates) == 1:
            yield Line(variables, is_first, variables[0])
            continue
        place = {i: r for r, i in enumerate(coordinates)}
        local = [{place[i]: x for i, x in vectors[k].items()} for k in variables]
        form, pivots = F.echelon(columns_array(image, len(coordinates), local))
        basis, others = np.array(variables)[pivots], np.delete(variables, pivots)
        tableau = np.delete(form, pivots, axis=1)
        if is_first:
            yield Space(F, True, basis, others, tableau)
        else:
            yield Space(F, False, others, basis, tableau.T)


def _unequal_blocks(F: Arithmetic, whole: MatroidPair) -> list[_Block]:
    """Split a wide or a tall part, into blocks of falling width."""
    blocks = []
    for pair in whole.connected_parts():
        a, b = (
            Vectors.direct_sum(F, [s.vectors(F) for s in pair.side(is_first)], pair.elements)
            for is_first in (True, False)
        )
        names = np.array(pair.elements)
        for places in semistable_blocks(F, a, b):
            blocks.append(_Block(*(names[own].tolist() for own in places)))
    blocks.sort(key=lambda block: -width((len(block.row_basis), len(block.column_basis))))
    # Only an unlucky image has a variable that is a loop of both matroids here.
    loops = set(whole.elements).difference(*(block.variables for block in blocks))
    return [_Block(sorted(loops), [], []), *blocks]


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


def _blocks(F: Arithmetic, pair: MatroidPair, fine: bool) -> list[_Block]:
    spare, lacking = pair.intersect()
    graph = pair.exchange_graph()
    is_wide, is_tall = graph.reversed().reached_from(lacking), graph.reached_from(spare)
    return [
        *_unequal_blocks(F, pair.minor(is_wide)),
        *_square_blocks(pair.minor(~is_wide & ~is_tall), fine),
        *_unequal_blocks(F, pair.minor(is_tall)),
    ]


def _pieces(
    A: Coefficients,
    a: dict[int, Vector],
    b: dict[int, Vector],
    blocks: Sequence[_Block],
    fine: bool,
) -> list[Piece]:
    """Find P and Q. Each a_k lies in its own block or above, and each b_k in it or after it."""
    # With a unit diagonal, the pattern of the square part shows its fine blocks and their order.
    diagonal = {k for _, rows, columns in blocks if fine and rows == columns for k in rows}
    *P, null_rows = adapted_rows(
        A.field, A.nrows, a, [(own, rows) for own, rows, _ in blocks], diagonal
    )
    *Qt, null_columns = adapted_rows(
        A.field, A.ncols, b, [(own, columns) for own, _, columns in blocks[::-1]], diagonal
    )
    pieces = [Piece([], null_columns)]
    for block, rows, columns in zip(blocks, P, Qt[::-1]):
        if len(rows) == len(columns):
            point = unit_point(A.field, block.row_basis)
            pieces.append(Piece(rows, columns, point, () if fine else None))
        else:
            pieces.append(Piece(rows, columns))
    return [piece for piece in (*pieces, Piece(null_rows, [])) if any(piece.shape)]


def rank_one_pieces(given: Coefficients, fine: bool) -> list[Piece]:
    """Return the diagonal blocks, in order."""
    A, back = given.simplified()
    terms = {k: term for k, term in enumerate(A.rank_one_terms or ()) if term[0]}
    a, b = ({k: term[s] for k, term in terms.items()} for s in (0, 1))

    def search(image: Image) -> list[Piece]:
        summands = [*_summands(image, a, True), *_summands(image, b, False)]
        blocks = _blocks(image.arithmetic, MatroidPair(len(A), list(terms), summands), fine)
        return _pieces(A, a, b, blocks, fine)

    # The search ends with its own exact check, and so there is nothing left to lift.
    pieces = search_and_lift("block form", growing_images(A.field, A.max_size), search, None)
    return pieces if A is given else [piece.mapped(given.field, back) for piece in pieces]
