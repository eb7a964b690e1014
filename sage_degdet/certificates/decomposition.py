"""The certificate of a Dulmage-Mendelsohn form."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.rings.rational_field import QQ

from sage_degdet.certificates import exact_types, forms
from sage_degdet.certificates.base import Certificate, is_matrix_of, is_nonsingular
from sage_degdet.linalg import coefficient_ops
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.invariant_subspaces import decide
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.patterns import strong_components
from sage_degdet.linalg.ranks import has_rank

Shape = tuple[int, int]


def width(shape: Shape) -> Any:
    """Return the share of the columns, which orders shapes as columns / rows does."""
    return QQ(shape[1]) / sum(shape)


def merged_shapes(pieces: Any, fine: bool) -> tuple[Shape, ...]:
    """Join the neighbours of one width; in the fine form, not the square ones."""
    blocks: list[Shape] = []
    for r, s in pieces:
        if blocks and width(blocks[-1]) == width((r, s)) and not (fine and r == s):
            r, s = map(sum, zip(blocks.pop(), (r, s)))
        blocks.append((r, s))
    return tuple(blocks)


def _is_semistable(A: Coefficients, point: Any) -> bool:
    """A square, nonsingular blow-up leaves no room for a wider part."""
    if not A.max_size:
        return True
    shapes = {X.dimensions() for _, X in point}
    if len(shapes) != 1 or not (rows := A.nrows * min(shapes)[0]) == A.ncols * min(shapes)[1] > 0:
        return False
    entries = kronecker_sum([A.items[k].entries() for k, _ in point], [X for _, X in point])
    return has_rank(A.field, entries, rows)


def _is_connected(A: Coefficients) -> bool:
    """With each diagonal cell as a coefficient, only coordinate subspaces could split the block."""
    single = [item.terms[0] for item in A if isinstance(item, Factored) and len(item.terms) == 1]
    others = (item for item in A if not isinstance(item, Factored) or len(item.terms) > 1)
    terms = [*single, *(([i], [j]) for item in others for i, j in item.entries())]
    cells = {(*a, *b) for a, b in single}
    return (
        all((i, i) in cells for i in range(A.nrows)) and len(strong_components(terms, A.nrows)) == 1
    )


def _is_irreducible(A: Coefficients, point: Any, factors: Any) -> bool:
    if A.nrows != A.ncols or not len(factors):
        return A.nrows == A.ncols and (A.nrows == 1 or _is_connected(A))
    used = [k for k, item in enumerate(A) if item.entries()]
    full = [dict(point).get(k, 0 * point[0][1]) for k in used]
    return decide(A.select(used), full, factors[0]) is True


@dataclass(frozen=True, repr=False)
class BlockTriangularForm(Certificate):
    """
    Evidence that ``P * A * Q`` is the Dulmage-Mendelsohn form of ``A``.

    The diagonal blocks consist of ``pieces``. Each has a nonsingular blow-up, whose nonzero
    matrices are its entry of ``points``, with their variables. Its entry of ``tests`` is None if
    nothing more is claimed. Otherwise the piece is irreducible: by its pattern if the entry is
    empty, and else by Norton's test with the combination that it holds.
    """

    coefficients: Coefficients
    P: Any
    Q: Any
    block_sizes: tuple[Shape, ...]
    fine: bool
    pieces: tuple[Shape, ...]
    points: tuple[tuple[tuple[int, Any], ...], ...]
    tests: tuple[Any, ...]

    def _exact_fields(self) -> dict[str, Any]:
        A, sequence, index = (
            exact_types.coefficients(self.coefficients),
            exact_types.sequence,
            exact_types.index,
        )

        def shapes(given: Any) -> list[Any]:
            return [
                (index(r, A.nrows + 1), index(s, A.ncols + 1))
                for r, s in map(sequence, sequence(given))
            ]

        def matrix(M: Any) -> Any:
            return exact_types.matrix(A.field, M, None, None)

        count = len(self.pieces)
        return forms.exact_bases(self) | {
            "coefficients": A,
            "block_sizes": shapes(self.block_sizes),
            "fine": exact_types.instance(bool, self.fine),
            "pieces": shapes(self.pieces),
            "points": [
                [(index(k, len(A)), matrix(X)) for k, X in map(sequence, sequence(point))]
                for point in sequence(self.points, count)
            ],
            "tests": [
                t if t is None else list(map(matrix, sequence(t)))
                for t in sequence(self.tests, count)
            ],
        }

    def _holds(self) -> bool:
        A, pieces, widths = self.coefficients, self.pieces, list(map(width, self.pieces))
        if [sum(shape[s] for shape in pieces) for s in (0, 1)] != [A.nrows, A.ncols]:
            return False
        blocks, others = coefficient_ops.diagonal_blocks(
            coefficient_ops.transformed(self.P, A, self.Q), pieces
        )
        return (
            is_nonsingular(self.P)
            and is_nonsingular(self.Q)
            and all(r < s for r, s in others)
            and widths == sorted(widths, reverse=True)
            and self.block_sizes == merged_shapes(pieces, self.fine)
            and all(map(_is_semistable, blocks, self.points))
            and all(
                test is None or (self.fine and _is_irreducible(block, point, test))
                for block, point, test in zip(blocks, self.points, self.tests)
            )
        )

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, None)
