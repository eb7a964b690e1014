"""The table of routes to block forms."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sage_degdet.algorithms.stability import dulmage_mendelsohn
from sage_degdet.algorithms.stability.patterns import is_pattern, pattern_pieces
from sage_degdet.algorithms.stability.pieces import FormFields, Piece, form_fields
from sage_degdet.algorithms.stability.rank_one import rank_one_pieces
from sage_degdet.algorithms.stability.single_blow_ups import piece_with_point
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.factoring import is_past_singular
from sage_degdet.linalg.fields import is_fraction_field
from sage_degdet.support.routes import Condition, Route, Table


class _FormQuestion(NamedTuple):
    A: Coefficients
    fine: bool
    wants_points: bool  # for small pieces, even where the route has other evidence


def _by_terms(
    pieces_of: Callable[[Coefficients, bool], list[Piece]], question: _FormQuestion
) -> FormFields:
    """Where a common base is the diagonal, the pattern shows the order of the blocks."""
    A, fine, wants_points = question
    pieces = pieces_of(A, fine)
    if wants_points:
        pieces = [piece_with_point(A, piece) for piece in pieces]
    return form_fields(A, pieces, fine, () if fine else None)


BLOCK_FORM: Table[_FormQuestion, FormFields] = Table(
    "block form",
    Route(
        "pattern",
        "a matching, strong components and flows",
        partial(_by_terms, pattern_pieces),
        Condition("each variable in at most one cell", lambda q: is_pattern(q.A)),
    ),
    Route(
        "rank_one",
        "matroid intersection, and Euclid's algorithm on the shapes",
        partial(_by_terms, rank_one_pieces),
        Condition("coefficients of rank one", lambda q: q.A.rank_one_terms is not None),
    ),
    Route(
        "factoring",
        "the general route, with cuts interpolated from the factors of a determinant",
        lambda q: dulmage_mendelsohn.decomposition(q.A, q.fine, by_factoring=True),
        Condition(
            "the fine form, over a field with parameters",
            lambda q: q.fine and is_fraction_field(q.A.field),
        ),
        Condition("a characteristic below 2^29", lambda q: not is_past_singular(q.A.field)),
    ),
    Route(
        "general",
        "dominant pairs and filtrations; fine blocks by the Norton test",
        lambda q: dulmage_mendelsohn.decomposition(q.A, q.fine),
    ),
)


def block_form(A: Coefficients, fine: bool, algorithm: str | None = None) -> FormFields:
    return BLOCK_FORM.solve(_FormQuestion(A, fine, algorithm is None), algorithm)
