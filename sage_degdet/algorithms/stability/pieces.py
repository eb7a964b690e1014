"""The diagonal blocks that every route to a block form returns, and the form that they make."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix

from sage_degdet.certificates.decomposition import Point, Shape, merged_shapes
from sage_degdet.certificates.flows import Flow
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Vector
from sage_degdet.linalg.fields import Map
from sage_degdet.support.types import Field, SageMatrix

FormFields = dict[str, Any]  # those of a ``BlockTriangularForm`` but its ``space``, by name

_DENSE_BASES = 50  # rows, up to which P and Q are returned dense
_SPARSE_SHARE = 25  # a larger matrix is sparse if less than one entry in so many is nonzero


class Piece(NamedTuple):
    """A diagonal block: its rows of P and columns of Q, and its evidence."""

    rows: list[Vector]
    columns: list[Vector]
    point: Point = ()
    test: tuple[SageMatrix, ...] | None = None
    flow: Flow | None = None

    @property
    def shape(self) -> Shape:
        return len(self.rows), len(self.columns)

    def mapped(self, field: Field, f: Map) -> Piece:
        """Move a piece to a larger field, if its test holds no matrix."""
        return self._replace(
            rows=[{i: f(x) for i, x in row.items()} for row in self.rows],
            columns=[{j: f(x) for j, x in column.items()} for column in self.columns],
            point=[(k, matrix_ops.mapped(X, field, f)) for k, X in self.point],
        )


def unit_point(field: Field, variables: Iterable[int]) -> Point:
    """Return the point at which these variables are one, and the others zero."""
    one = matrix_ops.frozen(matrix(field, [[1]]))
    return [(k, one) for k in variables]


def joined(pieces: Sequence[Piece]) -> Piece:
    rows = [v for piece in pieces for v in piece.rows]
    return Piece(rows, [v for piece in pieces for v in piece.columns])


def _written(field: Field, shape: Shape, cells: Entries, is_small: bool = False) -> SageMatrix:
    """Sage fills a sparse row in quadratic time, so a matrix with long rows is written densely."""
    is_sparse = not is_small and len(cells) * _SPARSE_SHARE < shape[0] * shape[1] + _SPARSE_SHARE**2
    M = matrix(field, *shape, cells, sparse=is_sparse)
    M.set_immutable()
    return M


def as_rows(field: Field, vectors: Sequence[Vector], n: int, is_small: bool = False) -> SageMatrix:
    cells = {(r, j): x for r, vector in enumerate(vectors) for j, x in vector.items()}
    return _written(field, (len(vectors), n), cells, is_small)


def as_columns(
    field: Field, vectors: Sequence[Vector], n: int, is_small: bool = False
) -> SageMatrix:
    cells = {(i, r): x for r, vector in enumerate(vectors) for i, x in vector.items()}
    return _written(field, (n, len(vectors)), cells, is_small)


def form_fields(
    A: Coefficients, pieces: Sequence[Piece], fine: bool, order_test: Point | None
) -> FormFields:
    whole, shapes = joined(pieces), [piece.shape for piece in pieces]
    flows = [piece.flow for piece in pieces]
    return {
        "coefficients": A,
        "P": as_rows(A.field, whole.rows, A.nrows, A.nrows <= _DENSE_BASES),
        "Q": as_columns(A.field, whole.columns, A.ncols, A.ncols <= _DENSE_BASES),
        "block_sizes": merged_shapes(shapes, fine),
        "fine": fine,
        "pieces": shapes,
        "points": [piece.point for piece in pieces],
        "tests": [piece.test for piece in pieces],
        "order_test": order_test,
        "flows": flows if any(flows) else None,
    }
