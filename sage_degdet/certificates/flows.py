"""
Evidence that a block with coefficients a_k b_k^T of rank one has no wider part.

A flow gives each variable an amount x_k, with total T, and writes these amounts twice as a sum over
sets: once of independent a_k, and once of independent b_k. A set *loads* the coordinates that its
vectors use with its amount. If no load exceeds T / r on the r rows, then the a_k in a subspace W
have at most T dim W / r in all: each set has no more vectors in W than it loads pivots of W. So for
the b_k. The variables that act on a subspace V therefore have at least T dim V / s, and their a_k
span at least r dim V / s dimensions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.linalg.coefficient_ops import from_parts
from sage_degdet.linalg.coefficients import Coefficient, Vector
from sage_degdet.linalg.ranks import has_rank
from sage_degdet.support.types import Field

WeightedSets = Sequence[tuple[int, Sequence[int]]]  # amounts, each with some variables
Flow = tuple[WeightedSets, WeightedSets]  # for the rows, and for the columns


def exact_flow(given: Any, count: int) -> Flow | None:
    """Convert a flow on so many variables to its exact type."""

    def weighted_set(pair: Any) -> tuple[int, list[int]]:
        amount, variables = exact_types.sequence(pair, 2)
        own = [exact_types.index(k, count) for k in exact_types.sequence(variables)]
        return exact_types.index(amount, 2**63), own

    if given is None:
        return None
    rows, columns = (exact_types.sequence(side) for side in exact_types.sequence(given, 2))
    return list(map(weighted_set, rows)), list(map(weighted_set, columns))


def _amounts(sets: WeightedSets) -> Counter[int]:
    amounts: Counter[int] = Counter()
    for amount, variables in sets:
        for k in variables:
            amounts[k] += amount
    return amounts


def _is_spread(
    field: Field, length: int, vectors: Mapping[int, Vector], sets: WeightedSets
) -> bool:
    """Tell whether the sets are independent, and load no coordinate above the average."""
    loads: Counter[int] = Counter()
    for amount, variables in sets:
        entries = {(r, i): x for r, k in enumerate(variables) for i, x in vectors[k].items()}
        if not (entries if len(variables) == 1 else has_rank(field, entries, len(variables))):
            return False
        for i in {i for _, i in entries}:
            loads[i] += amount
    return 0 < length * max(loads.values(), default=0) <= sum(_amounts(sets).values())


def proves_semistable(
    field: Field, shape: tuple[int, int], parts: Mapping[int, Coefficient], flow: Flow
) -> bool:
    """Check a flow, for a block that is given by the coefficients of its variables."""
    row_sets, column_sets = flow
    amounts = _amounts(row_sets)
    terms = from_parts(field, shape, parts, amounts).rank_one_terms
    if terms is None or dict(amounts) != dict(_amounts(column_sets)):
        return False
    a, b = ({k: term[s] for k, term in zip(amounts, terms)} for s in (0, 1))
    return _is_spread(field, shape[0], a, row_sets) and _is_spread(field, shape[1], b, column_sets)
