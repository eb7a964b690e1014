"""
One nonsingular blow-up as the evidence for a small semistable part, whichever route found it.

Programs read ``points`` of a block form and ``blow_ups`` of a filtration. The flows and the
combinations that large input needs would leave these empty, so small input does without them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from sage_degdet.algorithms.stability.chains import Evidence
from sage_degdet.algorithms.stability.filtration import column_count
from sage_degdet.algorithms.stability.filtration_proof import destabilized
from sage_degdet.algorithms.stability.pieces import Piece, as_columns, as_rows
from sage_degdet.linalg import coefficient_ops, matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.quivers import BlowUp, Representation, shifted, slope
from sage_degdet.modular.parameters import constants_of
from sage_degdet.support.progress import silenced
from sage_degdet.support.types import Field, Rational, VectorSubspace

_FEW_COLUMNS = 120  # of a blow-up that is written where other evidence would do
_SMALL_INPUT = 60  # rows and columns together, or dimensions together
_FEW_IN_EXTENSION = 12  # with parameters over a finite field, where a point has many more copies


def _is_small(field: Field, columns: int) -> bool:
    constants = constants_of(field)
    is_extended = constants is not None and constants.is_finite()
    return 0 < columns <= (_FEW_IN_EXTENSION if is_extended else _FEW_COLUMNS)


def _blow_up(V: Representation, w: Sequence[int]) -> BlowUp:
    """Take a semistable representation. In an unlucky image, the search goes on to the next."""
    return silenced(destabilized, V, w).blow_up(0)


def piece_with_point(A: Coefficients, piece: Piece) -> Piece:
    r, s = piece.shape
    if piece.point or sum(A.shape) > _SMALL_INPUT or not _is_small(A.field, math.lcm(r, s)):
        return piece
    P, Q = as_rows(A.field, piece.rows, A.nrows), as_columns(A.field, piece.columns, A.ncols)
    B = coefficient_ops.transformed(P, A, Q)
    used = [k for k, item in enumerate(B) if item.entries()]
    V = Representation(A.field, (s, r), [(0, 1, B.matrix(k, sparse=False)) for k in used])
    blow_up = _blow_up(V, [r // math.gcd(r, s), -s // math.gcd(r, s)])
    return piece._replace(point=[(used[a], X) for (a,), X in blow_up], flow=None)


def evidence_by_blow_ups(
    V: Representation,
    members: Sequence[Sequence[VectorSubspace]],
    evidence: Sequence[Evidence],
    theta: Sequence[Rational],
    kappa: Sequence[Rational],
) -> list[Evidence]:
    """Replace the combinations for the factors of a filtration, where the blow-up is small."""
    found = list(evidence)
    if V.total > _SMALL_INPUT or not any(own.combinations for own in evidence):
        return found
    chain = [list(map(matrix_ops.basis_rows, member)) for member in members]
    for r, (factor,) in enumerate(V.factors(chain)):
        dimensions = [factor.dimensions.get(v, 0) for v in range(len(V.dimensions))]
        w = shifted(dimensions, theta, kappa, slope(dimensions, theta, kappa))
        if evidence[r].combinations and _is_small(V.field, column_count(dimensions, w)):
            arrows = [factor.along((a,)) for a in range(len(V.arrows))]
            found[r] = Evidence(_blow_up(Representation(V.field, dimensions, arrows), w))
    return found
