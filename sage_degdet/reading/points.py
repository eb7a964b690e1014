"""The values at which something is evaluated: scalars, or square matrices of one size."""

from __future__ import annotations

from typing import Any

from sage.matrix.special import diagonal_matrix
from sage.structure.element import Matrix

from sage_degdet.reading import scalars
from sage_degdet.reading.matrix_input import read_names
from sage_degdet.reading.tables import constant_matrix, is_matrix


def values_in_order(
    values: list[Any], by_name: dict[str, Any], names: tuple[str, ...]
) -> list[Any]:
    """Read the arguments of a call: values, or one list or dict of them, and keywords."""
    if len(values) == 1 and isinstance(values[0], dict):
        keys = read_names(list(values[0]))  # which refuses two symbols of one name
        values, by_name = [], dict(zip(keys, values[0].values())) | by_name
    elif len(values) == 1 and scalars.is_sequence(values[0]):
        items = scalars.sequence(values[0], "the values")
        is_one_matrix = len(names) == 1 and bool(items) and scalars.is_sequence(items[0])
        values = [items] if is_one_matrix else items
    if len(values) > len(names) or by_name.keys() != set(names[len(values) :]):
        raise ValueError(f"give one value for each of the variables {names}")
    return values + [by_name[name] for name in names[len(values) :]]


def _value(x: Any, what: str) -> Any:
    has_rows = is_matrix(x) or scalars.is_sequence(x)
    return constant_matrix(x, what) if has_rows else scalars.scalar(x, what)


def read_point(given: list[Any], names: tuple[str, ...]) -> tuple[int, list[Any]]:
    """Return the size d, and each value as a matrix of that size."""
    point = [_value(x, f"the value of {name}") for x, name in zip(given, names)]
    sizes = {n for X in point if isinstance(X, Matrix) for n in X.dimensions()}
    if len(sizes) > 1:
        raise ValueError("the matrices to substitute must be square and of one size")
    d = sizes.pop() if sizes else 1
    return d, [X if isinstance(X, Matrix) else diagonal_matrix(X.parent(), [X] * d) for X in point]
