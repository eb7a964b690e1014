"""Replacing the variables of a symbolic matrix, and the parameters of its field."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from sage_degdet.linalg import coefficient_ops
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Factored
from sage_degdet.linalg.fields import indeterminates
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.linear_forms import Form, FormReader, free_name
from sage_degdet.reading.parser import normal_name
from sage_degdet.reading.rings import converter, evaluated, field_with_degree, generators
from sage_degdet.support.ambiguity import warn

UNKNOWN_UNIT = "?"


def _by_name(in_dict: Any, values: dict[str, Any]) -> dict[str, Any]:
    if isinstance(in_dict, Expression) and in_dict.is_relational():
        in_dict = {in_dict.lhs(): in_dict.rhs()}
    if not isinstance(in_dict, (Mapping, type(None))):
        raise TypeError(f"give the new values as keywords or as a dict, not as {in_dict!r}")
    given: dict[str, Any] = {}
    for key, x in (*(in_dict or {}).items(), *values.items()):
        if (name := normal_name(str(key))) in given:
            raise ValueError(f"two values are given for {name}")
        given[name] = scalars.from_sympy(x, f"the value of {name}") if scalars.is_sympy(x) else x
    return given


def substituted(A: Any, in_dict: Any, values: dict[str, Any]) -> Any:
    given, names, field = _by_name(in_dict, values), A.variable_names(), A.base_ring()
    parameters = indeterminates(field)
    for name in given.keys() - {*names, *parameters}:
        known = ", ".join((*names[:12], *["..."] * (len(names) > 12), *parameters))
        raise ValueError(f"cannot replace the unknown name {name!r}; the names are {known}")
    reader = FormReader(given.values(), field, names, keeps_rings=True)
    forms = {x: reader.read(given[x], f"the value of {x}") for x in names if x in given}
    point = {x: reader.constant(given[x], f"the value of {x}") for x in parameters if x in given}
    space = A.parent()
    for c in (*point.values(), *(c for form in forms.values() for c in form.values())):
        space = space if c.parent() is QQ else space._extended(c.parent())
    A = space(A)
    if point:
        A = A._with(_specialized(A._data, point))
    used = [x for x in reader.names() if any(x in form for form in forms.values())]
    return _combined(A, space, forms, list(dict.fromkeys([*names, *used])))


def _specialized(A: Coefficients, point: dict[str, Any]) -> Coefficients:
    field = A.field
    values = {**generators(field), **{x: converter(field, c.parent())(c) for x, c in point.items()}}
    try:  # entry by entry, since the factors of a coefficient may have poles that it has not
        return A.with_items(
            Factored.from_entries({c: evaluated(x, field, values) for c, x in a.entries().items()})
            for a in A
        )
    except ZeroDivisionError:
        raise ValueError(f"an entry has a pole at {point}") from None


def _combined(A: Any, space: Any, forms: dict[str, Form], names: list[str]) -> Any:
    """Return the matrix in the variables ``names``, and one for constants if that is needed."""
    field, unit = space.base_ring(), A._unit
    if any(None in form for form in forms.values()) and unit not in names:
        if unit == UNKNOWN_UNIT:
            warn(
                "this matrix was saved without saying whether x0 stands for 1, and x0 is read as "
                "a variable like the others. If it stands for 1, replace by multiples of x0."
            )
        unit = free_name({*names, *generators(field)})
        names = [unit, *names]
    items: dict[Any, Coefficient] = dict.fromkeys(names, Factored())
    for old, item in zip(
        A.variable_names(), A._data.mapped(field, converter(field, A.base_ring()))
    ):
        for new, c in forms.get(old, {old: field.one()}).items():
            term = item.scaled(converter(field, c.parent())(c))
            items[new or unit] = coefficient_ops.added(items[new or unit], term)
    labels = A._labels
    if labels is not None and tuple(names) != A.variable_names():
        own = dict(zip(A.variable_names(), labels.items))
        labels = None if labels.edges else Labels(tuple(own.get(x, x) for x in names))
    data = Coefficients(field, A.nrows(), A.ncols(), items.values())
    return space._with(field, *A.dimensions(), names)._element(data, labels, unit)


def with_degree_variable(A: Any, name: str, base_ring: Any) -> Any:
    """Return the matrix over K(t), where t is one of its variables, of its scalars, or new."""
    field = base_ring or field_with_degree([A.base_ring()], name)
    names = [x for x in A.variable_names() if x != name]
    space = A.parent()._with(A.base_ring(), *A.dimensions(), names)._over(field, True)
    return _combined(
        A, space, {name: {None: field.gen()}} if name in A.variable_names() else {}, names
    )
