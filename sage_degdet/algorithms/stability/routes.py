"""The tables of routes to block forms, and to chains of subrepresentations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from sage_degdet.algorithms.stability import dulmage_mendelsohn, filtration_proof
from sage_degdet.algorithms.stability.filtration_proof import Chain
from sage_degdet.algorithms.stability.patterns import is_pattern, pattern_pieces
from sage_degdet.algorithms.stability.pieces import FormFields, Piece, form_fields
from sage_degdet.algorithms.stability.rank_one import rank_one_pieces
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.quivers import Representation
from sage_degdet.support.routes import Condition, Route, Table
from sage_degdet.support.types import Rational


class _FormQuestion(NamedTuple):
    A: Coefficients
    fine: bool


def _by_terms(
    pieces_of: Callable[[Coefficients, bool], list[Piece]], question: _FormQuestion
) -> FormFields:
    """Where a common base is the diagonal, the pattern shows the order of the blocks."""
    A, fine = question
    return form_fields(A, pieces_of(A, fine), fine, () if fine else None)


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
        "general",
        "dominant pairs and filtrations; fine blocks by the Norton test",
        lambda q: dulmage_mendelsohn.decomposition(*q),
    ),
)

CHAINS: Table[Callable[[], Chain], Chain] = Table(
    "stability",
    Route("wong", "Wong sequences on the maps along paths", lambda search: search()),
)


def block_form(A: Coefficients, fine: bool, algorithm: str | None = None) -> FormFields:
    return BLOCK_FORM.solve(_FormQuestion(A, fine), algorithm)


def harder_narasimhan(
    V: Representation, theta: Sequence[Rational], kappa: Sequence[Rational]
) -> Chain:
    """Return the filtration of a nonzero representation."""
    return CHAINS.solve(lambda: filtration_proof.harder_narasimhan(V, theta, kappa))


def destabilized(V: Representation, w: Sequence[int]) -> Chain:
    """Split a nonzero representation at the least maximizer of w."""
    return CHAINS.solve(lambda: filtration_proof.destabilized(V, w))
