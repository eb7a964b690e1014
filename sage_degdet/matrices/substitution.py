"""Replacing the variables of a symbolic matrix, and the parameters of its field."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression

from sage_degdet.linalg.coefficient_ops import added
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Factored
from sage_degdet.linalg.fields import indeterminates
from sage_degdet.linalg.generators import generators
from sage_degdet.linalg.homomorphisms import PoleError, converter
from sage_degdet.matrices.variables import joined, means_unit, unit_of
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import Form, FormReader, scalar_rings
from sage_degdet.reading.rings import element_of
from sage_degdet.reading.sympy_input import from_sympy, name_of, one_input
from sage_degdet.support.types import Field, Scalar


@one_input()
def _by_name(in_dict: Any, values: dict[str, Any]) -> dict[str, Any]:
    if isinstance(in_dict, Expression) and in_dict.is_relational():
        in_dict = {in_dict.lhs(): in_dict.rhs()}
    if not isinstance(in_dict, (Mapping, type(None))):
        raise TypeError(f"give the new values as keywords or as a dict, not as {in_dict!r}")
    given: dict[str, Any] = {}
    for key, x in (*(in_dict or {}).items(), *values.items()):
        if (name := name_of(key)) in given:
            raise ValueError(f"two values are given for {name}")
        given[name] = from_sympy(x, f"the value of {name}")
    return given


def extended_for(space: Any, entries: Collection[Any], what: str) -> Any:
    """Return the space over a field that also holds the numbers in some linear forms."""
    for x in {x.parent(): x for x in entries if isinstance(x, Element)}.values():
        if not isinstance(x, Expression):
            scalars.scalar(x, what)
    known, p = generators(space.base_ring()), space.base_ring().characteristic()
    for ring in scalar_rings(entries, known):
        is_reduced = p and not ring.characteristic() and set(indeterminates(ring)) <= known.keys()
        if ring is not ZZ and ring is not QQ and not is_reduced:
            space = space._extended(ring)
    return space


def substituted(A: Any, in_dict: Any, values: dict[str, Any]) -> Any:
    """Serve ``subs``."""
    given, names = _by_name(in_dict, values), A.variable_names()
    parameters = indeterminates(A.base_ring())
    for name in given.keys() - {*names, *parameters}:
        known = ", ".join((*names[:12], *["..."] * (len(names) > 12), *parameters))
        raise ValueError(f"cannot replace the unknown name {name!r}; the names are {known}")
    space = A.parent()
    for name, x in given.items():
        space = extended_for(space, [x], f"the value of {name}")
    field = space.base_ring()
    reader = FormReader(given.values(), field, names)
    forms = {x: reader.read(given[x], f"the value of {x}") for x in names if x in given}
    point = {x: reader.constant(given[x], f"the value of {x}") for x in parameters if x in given}
    if point:
        A = space._element(_specialized(A._data, field, point), A._labels, A._unit)

    unit = unit_of(A)
    for name, form in forms.items():
        # Whoever also replaces the variable for 1 knows it by its name.
        if unit is not None and unit in form and (unit in given or means_unit(A, [given[name]])):
            form[None] = form.get(None, 0) + form.pop(unit)
    used = {x for form in forms.values() for x in form}
    keys: list[str | None] = [x for x in (*reader.names(), None) if x in used]
    return _combined(space(A), space, forms, keys)


def _specialized(A: Coefficients, field: Field, point: dict[str, Scalar]) -> Coefficients:
    convert = converter(field, A.field, {x: element_of(field, c) for x, c in point.items()})
    items = []
    for item in A:  # entry by entry, since the factors may have poles that the product has not
        images = {}
        for cell, x in item.entries().items():
            try:
                images[cell] = convert(x)
            except PoleError:
                place = ", ".join(f"{name} = {c}" for name, c in point.items())
                raise ValueError(
                    f"entry {cell} has a pole at {place}, since it has the coefficient {x}; "
                    "multiply the matrix by the denominator first"
                ) from None
        items.append(Factored.from_entries(images))
    return Coefficients(field, A.nrows, A.ncols, items)


def _combined(A: Any, space: Any, forms: dict[str, Form], keys: list[str | None]) -> Any:
    """
    Put the forms for variables, over the field of ``space``. ``keys`` lists those of the forms.

    A variable with the name of a generator of that field is dropped.
    """
    field = space.base_ring()
    variables = joined([A], field, keys)
    data = variables.coefficients_of(A)
    if data.field is not field:
        convert = converter(field, data.field)
        images = ({cell: convert(x) for cell, x in item.entries().items()} for item in data)
        data = Coefficients(field, *data.shape, map(Factored.from_entries, images))
    items: dict[str, Coefficient] = dict.fromkeys(variables.names, Factored())
    for old, item in zip(variables.names, data):
        for new, c in forms.get(old, {old: field.one()}).items():
            if (name := new or variables.unit) is not None:
                items[name] = added(items[name], item.scaled(element_of(field, c)))
    variables = variables.reordered([x for x in variables.names if x not in generators(field)])
    return variables.matrix(space, data.with_items(items[x] for x in variables.names))


def with_scalars(A: Any, field: Field, is_rational: bool) -> Any:
    """Return the matrix over a field. A variable with the name of a generator becomes that."""
    scalar_names = generators(field).keys() & set(A.variable_names())
    keeps_parameters = generators(field).keys() >= set(indeterminates(A.base_ring()))
    if not scalar_names and (keeps_parameters or not is_rational):  # else one might become t
        return A.parent()._over(field, is_rational)(A)
    forms: dict[str, Form] = {x: {None: generators(field)[x]} for x in scalar_names}
    space = A.parent()._with(A.base_ring(), 0, 0, ())._over(field, is_rational)
    return _combined(A, space, forms, [None] if forms.keys() - {unit_of(A)} else [])
