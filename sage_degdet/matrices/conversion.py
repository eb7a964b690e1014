"""Bringing input, or a matrix of another space, into a given space."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage_degdet.linalg import coefficient_ops
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.fields import indeterminates
from sage_degdet.linalg.generators import generators, holds
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.matrices.variables import Variables, labels_for, read_labels
from sage_degdet.reading import scalars
from sage_degdet.reading.matrix_input import read, read_names
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Scalar

if TYPE_CHECKING:
    from sage_degdet.matrices.spaces import SymbolicMatrixSpace


def _is_zero(data: Any) -> bool:
    is_integer = hasattr(data, "__index__") and not scalars.is_sequence(data)
    return is_integer and not hasattr(data, "nrows") and data == 0


def element(
    space: SymbolicMatrixSpace, data: Any, unit: Any, labels: Any, edges: Any
) -> SymbolicMatrix:
    """Serve a call of the space."""
    if unit is not None and (unit := read_names([unit])[0]) not in space._variables:
        raise ValueError(f"unit={unit!r} is none of the variables {list(space._variables)}")
    if isinstance(data, SymbolicMatrix):
        A = _converted(space, data)
    elif _is_zero(data):
        A = space.zero()
    else:
        A = _read(space, data, unit)
    if unit is labels is edges is None:
        return A
    given = read_labels(labels, edges, len(space._variables))
    variables = Variables(space._variables, unit or A._unit, given or A._labels)
    return space._element(variables.coefficients_of(A), variables.labels, variables.unit)


def _read(space: SymbolicMatrixSpace, data: Any, unit: str | None) -> SymbolicMatrix:
    reading = read(data, space.base_ring(), space._variables)
    _check_shape(space, reading.shape or space._shape)
    found = reading.coefficients(space.base_ring(), *space._shape)
    if reading.unit is None:
        return space._element(found)
    if unit is None:
        raise ValueError(
            "the entries have constant terms, for which this space has no variable; "
            "name one as unit=, or use linear_symbolic_matrix()"
        )
    constants, *items = found
    place = space._variables.index(unit)
    items[place] = coefficient_ops.added(items[place], constants)
    return space._element(found.with_items(items))


def _check_shape(space: SymbolicMatrixSpace, shape: tuple[int, int]) -> None:
    if tuple(shape) != space._shape:
        raise ValueError(
            "the matrix is {} x {}, but the space holds {} x {} matrices".format(
                *shape, *space._shape
            )
        )


def _converted(space: SymbolicMatrixSpace, A: SymbolicMatrix) -> SymbolicMatrix:
    _check_shape(space, A.dimensions())
    field, data = space.base_ring(), A._data
    if field is data.field:
        items = list(data)
    elif holds(field, data.field):
        items = list(data.mapped(field, converter(field, data.field)))
    else:  # entry by entry, since the factors of a coefficient may have no images
        convert = converter(field, data.field, _renaming(space, A))
        images = ({cell: convert(x) for cell, x in item.entries().items()} for item in data)
        items = list(map(Factored.from_entries, images))
    by_name = dict(zip(A.variable_names(), items))
    for name in by_name.keys() - set(space._variables):
        if by_name[name].entries():
            raise ValueError(
                f"the matrix has the unknown variable {name!r}; "
                f"the names are {list(space._variables)}"
            )
    data = Coefficients(
        field, *space._shape, (by_name.get(name, Factored()) for name in space._variables)
    )
    return space._element(data, labels_for([A], space._variables, A._unit), A._unit)


def _renaming(space: SymbolicMatrixSpace, A: SymbolicMatrix) -> dict[str, Scalar]:
    """Match the indeterminates by place, if both fields have as many and share no name."""
    field = space.base_ring()
    old, new = indeterminates(A.base_ring()), indeterminates(field)
    if space._is_rational and A.parent()._is_rational and old[0] not in generators(field):
        return {} if new[0] in old else {old[0]: field.gen()}
    if not A or not old or len(old) != len(new) or not generators(field).keys().isdisjoint(old):
        return {}
    if not indeterminates(A._data.simplified()[0].field):
        return {}
    warn(
        f"{', '.join(old)} is read as {', '.join(new)} in {field}. To keep both names apart, "
        "pass a field that has both."
    )
    return {x: generators(field)[y] for x, y in zip(old, new)}
