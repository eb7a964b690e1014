"""
Ranks that one evaluation settles, since an evident upper bound is attained.

They are the same for commuting variables. Each function returns None if its bound is not attained.
"""

from __future__ import annotations

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField

from sage_degdet.algorithms.degrees.witness import Witness
from sage_degdet.algorithms.rank.question import RankEvidence, RankQuestion, trivial_pair
from sage_degdet.arrays.matchings import largest_matching
from sage_degdet.linalg import ranks
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import extension
from sage_degdet.linalg.kronecker import linear_combination
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.support.randomness import source
from sage_degdet.support.types import Scalar
from sage_degdet.support.working_sizes import sizes


def _value_at(A: Coefficients, point: list[Scalar], embed: Map | None = None) -> Entries:
    parts = (item.entries() for item in A)
    if embed is not None:
        parts = ({cell: embed(x) for cell, x in part.items()} for part in parts)
    return linear_combination(parts, point)


def by_evaluation(question: RankQuestion) -> RankEvidence | None:
    """Look for full rank at one point of the field itself."""
    A, draw = question.A, source().getrandbits
    matrices = [item.matrix for item in A.items if type(item) is Dense]
    if matrices and len(matrices) == len(A):
        total = matrices[0]
        for M in matrices[1:]:
            total = total * A.field(draw(20)) + M
        is_full = ranks.rank(total) == A.max_size
    else:
        value = _value_at(A, [A.field(draw(20)) for _ in A])
        is_full = ranks.shows_rank(A.field, value, A.max_size)
    return RankEvidence(A.max_size) if is_full else None


def by_intervals(question: RankQuestion) -> RankEvidence | None:
    """Look for full rank in interval arithmetic, without the number field of the entries."""
    A = question.A
    point = [A.field(source().randrange(1, 2**10)) for _ in A]
    if not ranks.shows_rank(A.field, _value_at(A, point), A.max_size):
        return None
    return RankEvidence(
        A.max_size,
        lambda: Witness([], [], {k: matrix(A.field, [[x]]) for k, x in enumerate(point)}),
        lambda: trivial_pair(A, all_rows=True),
    )


def by_pattern(question: RankQuestion) -> RankEvidence | None:
    """No rank exceeds the largest matching of the nonzero cells."""
    A = question.A
    is_finite = isinstance(A.field, FiniteField)
    field, embed = extension(A.field, sizes.least_field) if is_finite else (A.field, None)
    draw = sampler(field, 2**20)
    # No value is zero, so that every cell of the pattern is listed, even one that cancels.
    value = _value_at(A, [draw() or field.one() for _ in A], None if field is A.field else embed)
    i, j = np.array(list(value), int).reshape(-1, 2).T
    bound = int(np.count_nonzero(largest_matching(i, j, A.shape) >= 0))
    return RankEvidence(bound) if ranks.shows_rank(field, value, bound) else None


def by_elimination(question: RankQuestion) -> RankEvidence:
    """With one variable, the rank is that of its coefficient."""
    (item,) = question.A
    return RankEvidence(ranks.rank_of_entries(question.A.field, item.entries()))
