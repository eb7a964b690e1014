"""The certificate of a Dulmage-Mendelsohn form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.rings.rational_field import QQ

from sage_degdet.certificates import block_order, exact_types, forms
from sage_degdet.certificates.base import Certificate, is_nonsingular
from sage_degdet.certificates.flows import Flow, exact_flow, is_even
from sage_degdet.certificates.remainders import has_no_wider_part
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg import coefficient_ops
from sage_degdet.linalg.block_pairs import TriangularBlocks
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Factored
from sage_degdet.linalg.fields import has_indeterminates
from sage_degdet.linalg.invariant_subspaces import PRIMES, decide, is_irreducible_in_some_image
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.patterns import strong_components
from sage_degdet.linalg.ranks import has_rank
from sage_degdet.support.types import Rational, SageMatrix

Shape = tuple[int, int]
Point = Sequence[tuple[int, SageMatrix]]  # the nonzero matrices of a blow-up, by variable


def width(shape: Shape) -> Rational:
    """Return the share of the columns, which orders shapes as columns / rows does."""
    return QQ(shape[1]) / sum(shape)


def merged_shapes(pieces: Sequence[Shape], fine: bool) -> tuple[Shape, ...]:
    """Join the neighbours of one width; in the fine form, not the square ones."""
    blocks: list[Shape] = []
    for r, s in pieces:
        if blocks and width(blocks[-1]) == width((r, s)) and not (fine and r == s):
            r, s = map(sum, zip(blocks.pop(), (r, s)))
        blocks.append((r, s))
    return tuple(blocks)


def _total(shapes: Sequence[Shape]) -> Shape:
    return sum(r for r, _ in shapes), sum(s for _, s in shapes)


def _is_semistable(A: Coefficients, point: Point) -> bool:
    """A square, nonsingular blow-up leaves no room for a wider part."""
    if not A.max_size:
        return True
    shapes = {X.dimensions() for _, X in point}
    if len(shapes) != 1 or not (rows := A.nrows * min(shapes)[0]) == A.ncols * min(shapes)[1] > 0:
        return False
    entries = kronecker_sum([A.items[k].entries() for k, _ in point], [X for _, X in point])
    return has_rank(A.field, entries, rows)


def _has_unit_diagonal(A: Coefficients) -> bool:
    """With each diagonal cell as a coefficient, only coordinate subspaces can cut the matrix."""
    single = (item.terms[0] for item in A if isinstance(item, Factored) and len(item.terms) == 1)
    cells = {(*a, *b) for a, b in single if len(a) == len(b) == 1}
    return all((i, i) in cells for i in range(A.nrows))


def _is_connected(A: Coefficients) -> bool:
    single = [item.terms[0] for item in A if isinstance(item, Factored) and len(item.terms) == 1]
    others = (item for item in A if not isinstance(item, Factored) or len(item.terms) > 1)
    terms = [*single, *(([i], [j]) for item in others for i, j in item.entries())]
    return len(strong_components(terms, A.nrows)) == 1


def _is_irreducible(A: Coefficients, point: Point, test: Sequence[SageMatrix]) -> bool:
    """Check a block that is nonsingular at the point, if it is square."""
    if A.nrows != A.ncols:
        return False
    if not test:
        return A.nrows == 1 or (_has_unit_diagonal(A) and _is_connected(A))
    if test[0].nrows() != 4 or not test[0].ncols():
        return False
    used = [k for k, item in enumerate(A) if item.entries()]
    given, zero = dict(point), point[0][1].parent().zero()
    question = A.select(used), [given.get(k, zero) for k in used], test[0]
    has_parameters = has_indeterminates(A.field)
    if has_parameters and is_irreducible_in_some_image(*question):
        return True  # the exact test can be far slower here
    found = decide(*question)
    if found is None and has_parameters:
        # Sage cannot factor over every such field. The solver then met values of the parameters
        # at which the block stays irreducible, and these must not be missed by chance.
        return is_irreducible_in_some_image(*question, per_row=40 * PRIMES)
    return found is True


def _exact_shapes(A: Coefficients, given: Any) -> list[Shape]:
    pairs = (exact_types.sequence(shape, 2) for shape in exact_types.sequence(given))
    return [
        (exact_types.index(r, A.nrows + 1), exact_types.index(s, A.ncols + 1)) for r, s in pairs
    ]


def _exact_point(A: Coefficients, given: Any) -> Point:
    terms = (exact_types.sequence(term, 2) for term in exact_types.sequence(given))
    point = [
        (exact_types.index(k, len(A)), exact_types.matrix(A.field, X, None, None)) for k, X in terms
    ]
    exact_types.require(len(dict(point)) == len(point), "distinct variables")
    return point


def _exact_test(A: Coefficients, given: Any) -> list[SageMatrix] | None:
    if given is None:
        return None
    return [exact_types.matrix(A.field, M, None, None) for M in exact_types.sequence(given)]


@dataclass(frozen=True, repr=False)
class BlockTriangularForm(Certificate):
    """
    Evidence that ``P * A * Q`` is the Dulmage-Mendelsohn form of ``A``.

    The diagonal blocks consist of ``pieces``, none of which has a wider part. The evidence is a
    nonsingular blow-up, whose nonzero matrices are the piece's entry of ``points``, with their
    variables. A piece of a pattern may have an entry of ``flows`` instead: variables with amounts,
    which load all rows alike and all columns alike. A piece with neither has coefficients of rank
    one, and is checked by Euclid's algorithm on its shape, with one elimination for each step.

    A piece's entry of ``tests`` is None if nothing more is claimed. Otherwise the piece is
    irreducible: by its pattern if the entry is empty, and else by Norton's test with the
    combination that it holds.

    Unless ``order_test`` is None, the order ideals of the square pieces are all the ways to cut the
    square part. If it is empty, the pattern shows this. Otherwise it is the point of a nonsingular
    blow-up of that part, at which the pieces are compared. The ``space`` only names the variables.
    """

    coefficients: Coefficients
    P: SageMatrix
    Q: SageMatrix
    block_sizes: tuple[Shape, ...]
    fine: bool
    pieces: tuple[Shape, ...]
    points: tuple[Point, ...]
    tests: tuple[tuple[SageMatrix, ...] | None, ...]
    space: Any = None
    order_test: Point | None = None
    flows: tuple[Flow | None, ...] | None = None

    def _exact_fields(self) -> dict[str, Any]:
        A = exact_types.coefficients(self.coefficients)
        pieces = _exact_shapes(A, self.pieces)
        exact_types.require(all(map(any, pieces)), "pieces with a row or a column")
        points, tests = (exact_types.sequence(x, len(pieces)) for x in (self.points, self.tests))
        flows = exact_types.sequence(
            [None] * len(pieces) if self.flows is None else self.flows, len(pieces)
        )
        return forms.exact_bases(self) | {
            "coefficients": A,
            "block_sizes": _exact_shapes(A, self.block_sizes),
            "fine": exact_types.instance(bool, self.fine),
            "pieces": pieces,
            "points": [_exact_point(A, point) for point in points],
            "tests": [_exact_test(A, test) for test in tests],
            "order_test": None if self.order_test is None else _exact_point(A, self.order_test),
            "flows": [exact_flow(flow, len(A)) for flow in flows],
        }

    def _holds(self) -> bool:
        A, pieces, widths = self.coefficients, self.pieces, list(map(width, self.pieces))
        if _total(pieces) != A.shape:
            return False
        moved = coefficient_ops.transformed(self.P, A, self.Q)
        blocks, others = coefficient_ops.diagonal_parts(moved, pieces)
        return (
            is_nonsingular(self.P)
            and is_nonsingular(self.Q)
            and all(r < s for r, s in others)
            and widths == sorted(widths, reverse=True)
            and self.block_sizes == merged_shapes(pieces, self.fine)
            and all(map(self._piece_holds, range(len(pieces)), blocks))
            and (self.order_test is None or self._has_canonical_order(moved, self.order_test))
        )

    def _piece_holds(self, b: int, parts: dict[int, Coefficient]) -> bool:
        """Check one piece, in only the variables that it has or names."""
        assert self.flows is not None
        point, test, flow = self.points[b], self.tests[b], self.flows[b]
        field, shape = self.coefficients.field, self.pieces[b]
        if flow is not None:
            return test is None and is_even(shape, parts, flow)
        variables = sorted({*parts, *dict(point)})
        places = {k: r for r, k in enumerate(variables)}
        block = coefficient_ops.from_parts(field, shape, parts, variables)
        if not point and block.max_size:
            return test is None and has_no_wider_part(block)
        point = [(places[k], X) for k, X in point]
        return _is_semistable(block, point) and (
            test is None or (self.fine and _is_irreducible(block, point, test))
        )

    def _square_part(self, moved: Coefficients) -> Coefficients:
        wide = _total([(r, s) for r, s in self.pieces if r < s])
        square = _total([(r, s) for r, s in self.pieces if r == s])
        tall = _total([(r, s) for r, s in self.pieces if r > s])
        parts = coefficient_ops.diagonal_parts(moved, [wide, square, tall])[0][1]
        return coefficient_ops.from_parts(moved.field, square, parts, range(len(moved)))

    def _has_canonical_order(self, moved: Coefficients, point: Point) -> bool:
        """Check the order of the square pieces of P A Q, once all else is known to hold."""
        square = [b for b, (r, s) in enumerate(self.pieces) if r == s]
        if not self.fine or any(self.tests[b] is None for b in square):
            return False
        if len(square) <= 1:
            return True
        if not point:
            base = [k for b in square for k, _ in self.points[b]]
            return _has_unit_diagonal(self._square_part(moved.select(base)))
        part, sizes = self._square_part(moved), [self.pieces[b][0] for b in square]
        return _is_semistable(part, point) and block_order.is_canonical(
            TriangularBlocks(part, sizes, point)
        )

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, None)
