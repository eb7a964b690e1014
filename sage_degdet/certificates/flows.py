"""
Evidence that a block of a pattern, with r rows and s columns, has no wider part.

A flow gives amounts to some variables that each have one cell in the block, with a total T. Let
each row get T / r of it and each column T / s. The columns that a subspace V uses are at least
dim V, and send at least T dim V / s. So their cells lie in at least r dim V / s rows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.linalg.coefficients import Coefficient

Flow = Sequence[tuple[int, int]]  # variables, each with its amount


def exact_flow(given: Any, count: int) -> Flow | None:
    """Convert a flow on so many variables to its exact type."""
    if given is None:
        return None
    pairs = (exact_types.sequence(pair, 2) for pair in exact_types.sequence(given))
    return [(exact_types.index(k, count), exact_types.index(x, 2**63)) for k, x in pairs]


def is_even(shape: tuple[int, int], parts: Mapping[int, Coefficient], flow: Flow) -> bool:
    """Check a flow, for a block that is given by the coefficients of its variables."""
    rows: Counter[int] = Counter()
    columns: Counter[int] = Counter()
    for k, amount in flow:
        if k not in parts or len(cells := parts[k].entries()) != 1:
            return False
        ((i, j),) = cells
        rows[i] += amount
        columns[j] += amount
    total = sum(rows.values())
    return total > 0 and all(
        length * load == total
        for length, loads in zip(shape, (rows, columns))
        for load in loads.values()
    )
