"""SymPy's commuting symbols, in a matrix of linear forms that also has noncommuting ones."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from sage_degdet.linalg.generators import generators
from sage_degdet.reading.linear_forms import are_linear, natural_order
from sage_degdet.reading.sympy_input import Symbols
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Field


def parameters_among(
    entries: Collection[Any],
    symbols: Symbols,
    field: Field | None,
    names: Sequence[str] | None,
    variables: Collection[str] = (),
) -> list[str]:
    """
    Return the commuting symbols that must join the field. ``variables`` are known to be none.

    Entries that are linear in all symbols together have no such symbol, unless ``names`` says so.
    """
    if not symbols.names(commuting=False):
        return []
    declared = {*(names or ()), *variables, *(() if field is None else generators(field))}
    found = sorted(symbols.names(commuting=True) - declared, key=natural_order)
    if found and names is None and are_linear(entries, field):
        warn(
            f"{found[0]} commutes in SymPy, but is read as a variable like the noncommuting "
            "symbols, since the entries are linear in all of them. To settle it, list the "
            "variables in names=; the commuting symbols that are left out are then scalars."
        )
        return []
    return found
