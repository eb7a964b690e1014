"""Making a counterexample smaller, and writing it as code."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.misc.persist import dumps
from sage.rings.finite_rings.conway_polynomials import exists_conway_polynomial

from sage_degdet.linalg.coefficients import Entries, Factored
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.reading.labels import Labels
from sage_degdet.storage.fields import describe


def _without(length: int, index: int | None) -> list[int]:
    return [i for i in range(length) if i != index]


def smaller(A: Any) -> Iterator[Any]:
    """Yield the matrices with a variable, row or column less, or with a simpler entry."""
    if not isinstance(A, SymbolicMatrix):
        return
    data, names = A._data, A.variable_names()
    for k in range(len(names)):
        kept = _without(len(names), k)
        labels = A._labels and Labels(tuple(A._labels.items[r] for r in kept), A._labels.edges)
        space = A.parent()._with(data.field, data.nrows, data.ncols, [names[r] for r in kept])
        yield space._element(data.with_items(data.items[r] for r in kept), labels, A._unit)
    rows, columns = range(data.nrows), range(data.ncols)
    pairs = sorted(((i, j) for i in rows for j in columns), key=lambda pair: pair[0] != pair[1])
    for i, j in [*pairs, *((i, None) for i in rows), *((None, j) for j in columns)]:
        yield A[_without(data.nrows, i), _without(data.ncols, j)]
    for k, item in enumerate(data):
        for changed in map(Factored.from_entries, _simpler_entries(item.entries())):
            yield A._with(data.with_items(changed if r == k else x for r, x in enumerate(data)))


def _simpler_entries(entries: Entries) -> Iterator[Entries]:
    """Turn an entry into zero or one; first together with its mirror image, to keep symmetry."""
    mirrored = [[(i, j), (j, i)] for i, j in sorted(entries) if i < j and (j, i) in entries]
    for cells in mirrored + [[cell] for cell in sorted(entries)]:
        yield {cell: x for cell, x in entries.items() if cell not in cells}
        if (first := entries[cells[0]]) not in (1, -1):
            yield entries | {cell: entries[cell] / first for cell in cells}


def _field_code(description: tuple[Any, ...]) -> str | None:
    kind, *parts = description
    if kind == "QQ":
        return "QQ"
    if kind == "prime":
        return f"GF({parts[0]})"
    if kind == "finite":
        p, modulus, name = parts
        degree = len(modulus) - 1
        if name is None and exists_conway_polynomial(p, degree):  # the same in every Sage
            return f"GF({p**degree})"
        return f"GF({p**degree}, {name or f'z{degree}'!r}, modulus={list(modulus)})"
    if kind in ("cyclotomic", "quadratic") and isinstance(parts[0], int):
        return f"{kind.title()}Field({parts[0]}, {parts[1]!r})"
    if kind == "fractions" and parts[0] and not parts[2] and (base := _field_code(parts[0])):
        return f"{base}[{parts[1][0]!r}].fraction_field()"
    return None


def sage_code(A: Any) -> str:
    """Return an expression that rebuilds an instance: readable, if its field allows."""
    field = _field_code(describe(A.base_ring())) if isinstance(A, SymbolicMatrix) else None
    if field is None:
        return f"loads({dumps(A)!r})"
    kind = "Rational" if A.parent()._is_rational else "Linear"
    rows = "".join(f"\n    {[str(A[i, j]) for j in range(A.ncols())]}," for i in range(A.nrows()))
    names = list(A.variable_names())
    return f"{kind}SymbolicMatrixSpace({field}, {A.nrows()}, {A.ncols()}, {names})([{rows}\n])"
