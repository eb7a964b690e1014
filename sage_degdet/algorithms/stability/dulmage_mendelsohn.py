"""
The Dulmage-Mendelsohn form: the Harder-Narasimhan filtration of the Kronecker quiver.

The dominant pairs of A and of its transpose cut off the wide and the tall part, by the routes that
suit A. The filtration then splits these two. What lies between is nonsingular, and the fine form
splits it into irreducible blocks, and clears the corners between them that can vanish.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product

from sage.matrix.constructor import matrix

from sage_degdet.algorithms.degrees.witness import Witness
from sage_degdet.algorithms.rank.problem import blow_up_point, dominant_rows
from sage_degdet.algorithms.stability.block_order import clear_corners
from sage_degdet.algorithms.stability.factored_cuts import Cut, factored_cuts
from sage_degdet.algorithms.stability.filtration_proof import harder_narasimhan
from sage_degdet.algorithms.stability.pieces import (
    FormFields,
    Piece,
    as_columns,
    as_rows,
    form_fields,
    joined,
)
from sage_degdet.algorithms.stability.rank_one import rank_one_pieces
from sage_degdet.algorithms.stability.single_blow_ups import piece_with_point
from sage_degdet.certificates.decomposition import Point, width
from sage_degdet.linalg import coefficient_ops, matrix_ops, ranks
from sage_degdet.linalg.block_pairs import TriangularBlocks
from sage_degdet.linalg.coefficients import Coefficients, Factored, Vector, sparse_columns
from sage_degdet.linalg.direct_sums import summands
from sage_degdet.linalg.factoring import is_past_singular
from sage_degdet.linalg.fields import is_fraction_field
from sage_degdet.linalg.invariant_subspaces import (
    decide,
    is_irreducible_in_image,
    is_irreducible_in_some_image,
)
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.quivers import Representation
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.support.progress import report
from sage_degdet.support.types import Field, SageMatrix, Scalar

_TRIALS = 12  # of Norton's test, before a block is left undecided
_SAMPLE = 2**10  # scalars that a trial draws from
_SHORT_SAMPLE = 2**4  # scalars that a short point draws from, if the prime field has plenty
_SMALL_BLOW_UP = 4  # the size up to which a short point is looked for, or a determinant factored


def _rows(M: SageMatrix) -> list[Vector]:
    return sparse_columns(matrix_ops.transpose(M))


def _block(A: Coefficients, piece: Piece) -> Coefficients:
    P = as_rows(A.field, piece.rows, A.nrows)
    return coefficient_ops.transformed(P, A, as_columns(A.field, piece.columns, A.ncols))


def _within(A: Coefficients, outer: Piece, inner: Sequence[Piece]) -> list[Piece]:
    """Write the pieces of a block in the coordinates of the whole."""
    left, right = (
        as_columns(A.field, outer.rows, A.nrows),
        as_columns(A.field, outer.columns, A.ncols),
    )
    rows = iter(sparse_images(left, [v for piece in inner for v in piece.rows]))
    columns = iter(sparse_images(right, [v for piece in inner for v in piece.columns]))
    return [
        p._replace(rows=[next(rows) for _ in p.rows], columns=[next(columns) for _ in p.columns])
        for p in inner
    ]


def _quotients(field: Field, chain: Sequence[SageMatrix], n: int) -> list[list[Vector]]:
    """For rising row spaces, return what each adds to the one before, and what the whole adds."""
    found = []
    taken: set[int] = set()
    for rows in (*chain, matrix_ops.unit_rows(field, range(n), n)):
        reduced = {min(row): row for row in matrix_ops.reduced_rows(rows)}
        found.append([row for pivot, row in reduced.items() if pivot not in taken])
        taken = set(reduced)
    return found


def _cut(A: Coefficients, pairs: Sequence[Sequence[SageMatrix]]) -> list[Piece]:
    """Cut at vanishing pairs (U, V), whose V rise."""
    rows = _quotients(A.field, [U for U, _ in reversed(pairs)], A.nrows)
    return list(map(Piece, reversed(rows), _quotients(A.field, [V for _, V in pairs], A.ncols)))


def _semistable_pieces(A: Coefficients) -> list[Piece]:
    """Filter each connected component, and sort all the factors."""
    one, pieces = A.field.one(), []
    blocks = [block for block in summands(A) if block.A.max_size] if A.max_size else []
    for I, J, variables, B in blocks:
        used = [k for k, item in enumerate(B) if item.entries()]
        arrows = [(0, 1, B.matrix(k, sparse=False)) for k in used]
        chain = harder_narasimhan(Representation(A.field, B.shape[::-1], arrows), [1, 0], [1, 1])
        bases = chain.bases()
        images = [vector for _, W in bases for vector in _rows(W)]
        dual = iter(_rows(matrix_ops.inverse(as_columns(A.field, images, B.nrows))))
        for r, (V, W) in enumerate(bases):
            rows = [{I[i]: x for i, x in next(dual).items()} for _ in range(W.nrows())]
            columns = [{J[j]: x for j, x in vector.items()} for vector in _rows(V)]
            pieces.append(
                Piece(rows, columns, [(variables[used[a]], X) for (a,), X in chain.blow_up(r)])
            )
    used_rows = {i for block in blocks for i in block.rows}
    used_columns = {j for block in blocks for j in block.columns}
    empty_rows = [{i: one} for i in range(A.nrows) if i not in used_rows]
    empty_columns = [{j: one} for j in range(A.ncols) if j not in used_columns]
    pieces += [Piece(empty_rows, []), Piece([], empty_columns)]
    return sorted((p for p in pieces if any(p.shape)), key=lambda p: -width(p.shape))


def _irreducible_pieces(A: Coefficients, cuts: Sequence[Cut], by_factoring: bool) -> list[Piece]:
    """Split further between these cuts, by the method that suits the coefficients of each block."""
    pieces = []
    for part in _cut(A, cuts):
        B = _block(A, part)
        if B.rank_one_terms is None:
            inner = _pieces_by_norton(B, by_factoring)
        else:
            inner = rank_one_pieces(B, fine=True)
        pieces += _within(A, part, inner)
    return pieces


def _short_draws(field: Field) -> list[Callable[[], Scalar]]:
    """Modulo a small prime, many distinct scalars are long polynomials. These are tried first."""
    p = field.characteristic()
    if not 0 < p < _SAMPLE or not is_fraction_field(field):
        return []
    constants, of_degree_one = sampler(field, p), sampler(field, p + 1)
    return [constants] * _TRIALS + [of_degree_one] * _TRIALS


def _random_matrix(field: Field, shape: tuple[int, int], draw: Callable[[], Scalar]) -> SageMatrix:
    return matrix_ops.frozen(matrix(field, *shape, lambda i, j: draw()))


def _invertible_point(A: Coefficients) -> dict[int, SageMatrix]:
    """
    Return a point with a nonsingular blow-up, which is to be inverted.

    Over GF(2)(s), that of the nc-rank writes a large finite field as matrices of size about 14.
    """
    point = blow_up_point(A)
    size, entries = next(iter(point.values())).nrows(), [A.items[k].entries() for k in point]
    draws = _short_draws(A.field)
    if not draws and is_fraction_field(A.field):
        draws = [sampler(A.field, _SHORT_SAMPLE)] * _TRIALS
    for d, draw in product(range(1, min(size, _SMALL_BLOW_UP) + 1), draws):
        short = [_random_matrix(A.field, (d, d), draw) for _ in point]
        if ranks.shows_rank(A.field, kronecker_sum(entries, short), A.nrows * d):
            return dict(zip(point, short))
    return point


def _pieces_by_norton(A: Coefficients, by_factoring: bool) -> list[Piece]:
    """Split a nonsingular matrix for as long as Norton's test finds a way to do so."""
    used = [k for k, item in enumerate(A) if item.entries()]
    B, whole, field = A.select(used), _cut(A, [])[0], A.field
    point = Witness([], [], _invertible_point(B)).full_point(field, len(B))
    whole = whole._replace(point=list(zip(used, point)))
    if A.nrows == 1:
        return [whole._replace(test=())]
    shape, long_draw = (4, max(len(B), point[0].nrows() ** 2)), sampler(field, _SAMPLE)
    if is_fraction_field(field) and not is_past_singular(field):  # the exact test can take long
        report("fine form", f"testing a block of size {A.nrows} in finite fields")
        factors = _random_matrix(field, shape, long_draw)
        if is_irreducible_in_image(B, point, factors):
            return [whole._replace(test=(factors,))]
        is_factored = by_factoring and point[0].nrows() <= _SMALL_BLOW_UP
        if is_factored and (cuts := factored_cuts(B, point)):
            return _irreducible_pieces(A, cuts, by_factoring)
        if is_irreducible_in_some_image(B, point, factors):
            return [whole._replace(test=(factors,))]
    for draw in [*_short_draws(field), *[long_draw] * _TRIALS]:
        report("fine form", f"testing a block of size {A.nrows}")
        factors = _random_matrix(field, shape, draw)
        if (V := decide(B, point, factors)) is True:
            return [whole._replace(test=(factors,))]
        if V is not None:
            images = [matrix_ops.product(V, B.matrix(k, False).transpose()) for k in range(len(B))]
            U = matrix_ops.kernel(matrix_ops.stacked(images))
            return _irreducible_pieces(A, [(U, V)], by_factoring)
    return [whole]


def _fine_pieces(A: Coefficients, by_factoring: bool) -> tuple[list[Piece], Point | None]:
    """Split a nonsingular matrix. Return also the ``order_test`` of its form."""
    pieces = _pieces_by_norton(A, by_factoring)
    if any(piece.test is None for piece in pieces):
        return pieces, None
    if len(pieces) == 1:
        return pieces, ()
    whole, point = joined(pieces), list(_invertible_point(A).items())
    blocks = TriangularBlocks(_block(A, whole), [len(piece.rows) for piece in pieces], point)
    P, Q, is_canonical = clear_corners(blocks)
    rows, columns = _rows(P), sparse_columns(Q)
    cleared = [
        piece._replace(rows=rows[start:end], columns=columns[start:end])
        for piece, start, end in zip(pieces, blocks.starts, blocks.starts[1:])
    ]
    return _within(A, whole, cleared), point if is_canonical else None


def decomposition(A: Coefficients, fine: bool, by_factoring: bool = False) -> FormFields:
    """
    Return the form of any matrix.

    A part whose coefficients have rank one takes the route for those, unless the whole could have.
    """
    has_shortcuts = A.rank_one_terms is None
    order_test: Point | None = () if fine else None
    if A.rank_one_terms is not None:  # one term each keeps the products below small
        simple = A.with_items(Factored([term]) for term in A.rank_one_terms)
    else:
        simple = A
    least = dominant_rows(simple)
    is_whole = not least[1].nrows() and A.nrows == A.ncols
    pieces = []
    for part in _cut(A, [] if is_whole else [least, dominant_rows(simple.transposed())[::-1]]):
        if any(part.shape):
            B = simple if is_whole else _block(simple, part)
            if has_shortcuts and B.rank_one_terms is not None:
                inner = [piece_with_point(B, piece) for piece in rank_one_pieces(B, fine)]
            elif B.nrows != B.ncols:
                inner = _semistable_pieces(B)
            elif fine:
                inner, order_test = _fine_pieces(B, by_factoring)
            else:
                inner = [_cut(B, [])[0]._replace(point=list(blow_up_point(B).items()))]
            pieces += inner if is_whole else _within(A, part, inner)
    return form_fields(A, pieces, fine, order_test)
