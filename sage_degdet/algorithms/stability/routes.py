"""The tables of routes to block forms, and to chains of subrepresentations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage_degdet.algorithms.stability import dulmage_mendelsohn, filtration_proof
from sage_degdet.algorithms.stability.filtration_proof import Chain
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.quivers import Representation
from sage_degdet.support.routes import Condition, Route, Table
from sage_degdet.support.types import Rational

FormFields = tuple[Any, ...]  # the fields of a ``BlockTriangularForm``, in order


class _FormQuestion(NamedTuple):
    A: Coefficients
    fine: bool


def _by_rank_one(question: _FormQuestion) -> FormFields:
    split = dulmage_mendelsohn.pieces_by_components if question.fine else None
    return dulmage_mendelsohn.decomposition(question.A, split)


def _in_general(question: _FormQuestion) -> FormFields:
    # The square part of a general matrix may still have coefficients of rank one.
    is_forced = question.A.rank_one_terms is not None
    split = (
        dulmage_mendelsohn.pieces_by_norton if is_forced else dulmage_mendelsohn.irreducible_pieces
    )
    return dulmage_mendelsohn.decomposition(question.A, split if question.fine else None)


BLOCK_FORM: Table[_FormQuestion, FormFields] = Table(
    "block form",
    Route(
        "rank_one",
        "dominant pairs and filtrations; fine blocks as strong components",
        _by_rank_one,
        Condition("coefficients of rank one", lambda q: q.A.rank_one_terms is not None),
    ),
    Route(
        "general",
        "dominant pairs and filtrations; fine blocks by the Norton test",
        _in_general,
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
