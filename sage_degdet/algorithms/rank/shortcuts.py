"""Matrices whose nc-rank one evaluation settles, since an evident upper bound is attained."""

from __future__ import annotations

from typing import Any

import numpy as np
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.arrays.matchings import largest_matching
from sage_degdet.linalg import ranks
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries, Factored
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import extension
from sage_degdet.linalg.kronecker import linear_combination
from sage_degdet.support.randomness import source

_TINY = 1000  # entries, for which the way to NumPy costs more than Sage's own elimination
_LARGE, _PER_ROW = 100, 12  # rows and entries in each, of a matrix that counts as sparse


def _is_plainly_full(A: Coefficients) -> bool:
    """Try one point, in Sage's own matrices."""
    draw, field, total = source().getrandbits, A.field, None
    for item in A.items:
        if type(item) is not Dense:
            return False
        total = item.matrix if total is None else total * field(draw(20)) + item.matrix
    return total is not None and ranks.rank(total) == A.max_size


def _value_at(A: Coefficients, point: list[Any], embed: Map | None = None) -> Entries:
    parts = (item.entries() for item in A)
    if embed is not None:
        parts = ({cell: embed(x) for cell, x in part.items()} for part in parts)
    return linear_combination(parts, point)


def full_algebraic_point(A: Coefficients) -> list[Any] | None:
    """Return integers at which intervals show full rank, without the field of the entries."""
    if A.field is not AA and A.field is not QQbar:
        return None
    point = [A.field(source().randrange(1, 2**10)) for _ in A]
    return point if ranks.shows_rank(A.field, _value_at(A, point), A.max_size) else None


def _is_sparse(A: Coefficients) -> bool:
    if A.max_size < _LARGE or not all(isinstance(item, Factored) for item in A):
        return False
    terms = (term for item in A if isinstance(item, Factored) for term in item.terms)
    return sum(len(a) * len(b) for a, b in terms) <= _PER_ROW * max(A.shape)


def _rank_by_pattern(A: Coefficients) -> int | None:
    """No rank exceeds the largest matching of the nonzero cells."""
    field, embed = extension(A.field, 2**8) if isinstance(A.field, FiniteField) else (A.field, None)
    draw = field.random_element if embed else lambda: field(source().randrange(1, 2**20))
    value = _value_at(A, [draw() for _ in A], None if field is A.field else embed)
    i, j = np.array(list(value), int).reshape(-1, 2).T
    bound = int(np.count_nonzero(largest_matching(i, j, A.shape) >= 0))
    return bound if ranks.shows_rank(field, value, bound) else None


def evident_rank(A: Coefficients) -> int | None:
    """Return the nc-rank, which is then also the rank, or None if that takes a search."""
    if A.field is QQ or isinstance(A.field, FiniteField):
        if len(A) * A.nrows * A.ncols <= _TINY and _is_plainly_full(A):
            return A.max_size
    elif full_algebraic_point(A):
        return A.max_size
    if A.has_arcs or not _is_sparse(A):
        return None
    found = _rank_by_pattern(A)
    return (
        ranks.rank_of_entries(A.field, A.items[0].entries())
        if found is None and len(A) == 1
        else found
    )
