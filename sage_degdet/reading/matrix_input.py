"""From the forms of input that ``linear_symbolic_matrix`` takes to coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Union

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.structure.element import Expression, Matrix

from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Entries, Factored, stored
from sage_degdet.linalg.fields import exact_field, has_indeterminates, rational_functions
from sage_degdet.linalg.generators import generators, repeated_name
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.reading import scalars
from sage_degdet.reading.ambiguity import DEGREE_NAMES, warn_of_pencil
from sage_degdet.reading.commuting import parameters_among
from sage_degdet.reading.linear_forms import FormReader, free_name, scalar_rings
from sage_degdet.reading.parser import normal_name
from sage_degdet.reading.rings import common_ring, field_with_degree, with_parameters
from sage_degdet.reading.sympy_input import name_of, one_input
from sage_degdet.reading.tables import constant_matrices, converted, is_matrix, least_ring, table
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field

Part = Union[Entries, Any]  # a coefficient before its field is known: entries, or a Sage matrix
_ENTRIES_PER_NAME = 4  # that take as much memory


class Reading(NamedTuple):
    """What the input says. Without variables and rows, it says nothing of the shape."""

    shape: tuple[int, int] | None
    names: list[str]
    parts: list[Part]
    ring: Any
    unit: str | None = None  # the name that was made for constant terms
    has_parameters: bool = False  # the ring is a field that was made for commuting symbols

    def coefficients(self, field: Field, nrows: int, ncols: int) -> Coefficients:
        return Coefficients(field, nrows, ncols, (coefficient(part, field) for part in self.parts))


def coefficient(part: Part, field: Field) -> Coefficient:
    if isinstance(part, dict):
        maps = {ring: converter(field, ring) for ring in {x.parent() for x in part.values()}}
        return Factored.from_entries({cell: maps[x.parent()](x) for cell, x in part.items()})
    return stored(converted(part, field))


def field_for(ring: Any) -> tuple[Any, bool]:
    """Return the field for entries in ``ring``, and whether it is K(t) with t the degree."""
    fractions = rational_functions(ring)
    return (exact_field(ring), False) if fractions is None else (fractions, True)


def read_names(names: Any) -> tuple[str, ...]:
    """Take a string with commas or spaces, or a sequence of strings or of generators."""
    if isinstance(names, str):
        given = names.replace(",", " ").split()
    else:
        given = [name_of(name) for name in scalars.sequence(names, "names")]
    result = tuple(map(normal_name, given))
    for name in result:
        if not (name[:1].isalpha() and name.replace("_", "").isalnum()):
            raise ValueError(
                f"{name!r} is no variable name: use a letter, then letters, digits or _"
            )
    if len(set(result)) < len(result):
        twice = next(name for name in result if result.count(name) > 1)
        raise ValueError(f"the variable name {twice!r} appears more than once")
    return result


def default_names(count: int, taken: Iterable[str] = ()) -> list[str]:
    """Return x1, x2, ..., skipping the names that are taken."""
    what = f"the size of the names of {count} variables"
    check_limit("matrix_entries", _ENTRIES_PER_NAME * count, what, "take fewer variables")
    skipped = set(taken)
    names = [f"x{k}" for k in range(1, count + len(skipped) + 1)]
    return [name for name in names if name not in skipped][:count] if skipped else names


def variable_names(names: Any, field: Field) -> tuple[str, ...]:
    """Take names or their number, for variables over a field."""
    taken = generators(field)
    if twice := repeated_name(field):
        warn(
            f"{field} has two different generators named {twice}. They print alike, and the name "
            "is read as the outer one. Give one of them another name."
        )
    if hasattr(names, "__index__") and not scalars.is_sequence(names):
        return tuple(default_names(scalars.natural(names, "the number of variables"), taken))
    found = read_names(names)
    for name in taken.keys() & set(found):
        raise ValueError(f"the variable name {name!r} is already a generator of {field}")
    return found


def _read_coefficients(
    items: Sequence[Any], names: Sequence[str], base_ring: Any, degree: str | None = None
) -> Reading:
    whats = [f"the coefficient of {name}" for name in names]
    matrices, base_ring = constant_matrices(items, whats, base_ring, degree)
    for M, name in zip(matrices, names):
        if M.dimensions() != matrices[0].dimensions():
            raise ValueError(
                "the coefficient of {} is {} x {}, but that of {} is {} x {}".format(
                    name, *M.dimensions(), names[0], *matrices[0].dimensions()
                )
            )
    ring = common_ring(M.base_ring() for M in matrices) if base_ring is None else base_ring
    return Reading(matrices[0].dimensions() if matrices else None, list(names), matrices, ring)


def _read_forms(
    data: Any, base_ring: Any, taken: Sequence[str] | None, degree: str | None, may_extend: bool
) -> Reading:
    with one_input() as symbols:
        shape, raw = table(data, "the matrix")
    zero = [data.base_ring().zero()] if isinstance(data, Matrix) else []
    samples = [*zero, *raw.values()]
    for x in {type(x): x for x in samples}.values() if base_ring is None else ():
        if hasattr(type(x), "linear_representation"):
            raise TypeError(
                f"the entries lie in the {str(x.parent()).replace('Free', 'free', 1)}; nc_rank(M), "
                "nc_inverse(M) and dieudonne_determinant(M) take such entries as they are"
            )
    if degree is not None and base_ring is None:
        base_ring = field_with_degree(scalar_rings(samples, [degree]), degree)
    parameters = parameters_among(samples, symbols, base_ring, taken) if may_extend else []
    if parameters:
        constants = base_ring or common_ring(scalar_rings(samples, ()))
        base_ring = with_parameters(constants, parameters, degree)
    reader = FormReader(samples, base_ring, taken or ())
    parts: dict[str | None, Entries] = {}
    for cell, x in raw.items():
        for name, c in reader.read(x, f"entry {cell}").items():
            parts.setdefault(name, {})[cell] = least_ring(x, c)(c) if isinstance(x, str) else c
    names, ring, unit = reader.names(), base_ring, None
    if base_ring is None:
        rings = scalar_rings([x for x in samples if not isinstance(x, (str, Expression))], ())
        ring = common_ring(
            [*rings, *(x.parent() for part in parts.values() for x in part.values())]
        )
        if has_indeterminates(ring) and set(names) <= set(ring.variable_names()):
            raise ValueError(
                f"the entries lie in {ring}, whose generators could be variables or scalars; give "
                "linear forms over a polynomial ring, or a list of coefficient matrices, or name "
                "the t of the degrees as degree_variable"
            )
    if taken is None and len(names) == 1 and not has_indeterminates(ring):
        is_univariate = any(isinstance(R, PolynomialRing_commutative) for R in reader.rings)
        signs = is_univariate + (None in parts) + (names[0] in DEGREE_NAMES)
        if signs >= 2 and rational_functions(ring) is None:
            warn_of_pencil(names[0])
    if None in parts:
        unit = free_name({*names, *(taken or ()), *generators(ring)})
        names, parts[unit] = [unit, *names], parts[None]
    return Reading(
        shape, names, [parts.get(name, {}) for name in names], ring, unit, bool(parameters)
    )


def _reordered(reading: Reading, names: Sequence[str]) -> Reading:
    """Use the given names, in their order; a variable that is left out must not occur."""
    parts = dict(zip(reading.names, reading.parts))
    for name in parts.keys() - set(names):
        if parts[name]:
            raise ValueError(
                f"the input has the unknown variable {name!r}; the names are {list(names)}"
            )
    return reading._replace(names=list(names), parts=[parts.get(name, {}) for name in names])


def read(
    data: Any,
    base_ring: Any,
    names: Sequence[str] | None,
    degree: str | None = None,
    may_extend: bool = False,
) -> Reading:
    """
    Read any form of input. With constant terms, the result has one name more than ``names``.

    Given the name of t as ``degree``, and no ``base_ring``, the ring is the least K(t).
    With ``may_extend``, it also gets those of SymPy's commuting symbols that are scalars.
    """
    if isinstance(data, Mapping):
        reading = _read_coefficients(list(data.values()), read_names(list(data)), base_ring, degree)
        return reading if names is None else _reordered(reading, names)
    if isinstance(data, np.ndarray) and data.ndim == 3:
        reading = read(list(data), base_ring, names, degree)
        return reading._replace(shape=data.shape[1:])
    if not (isinstance(data, Matrix) or (is_matrix(data) and not isinstance(data, list))):
        if not scalars.is_sequence(data):
            raise TypeError(
                f"cannot make a symbolic matrix of {data!r}; give a list or a dict of coefficient "
                "matrices, or a matrix or list of rows of linear forms"
            )
        data = [
            x if is_matrix(x) or not scalars.is_sequence(x) else scalars.sequence(x, "a row")
            for x in data
        ]
        if not data:
            return _reordered(_read_coefficients([], [], base_ring, degree), names or [])
        if any(map(is_matrix, data)):
            if names is None:
                rings = {M.base_ring() for M in data if isinstance(M, Matrix)} | {base_ring or ZZ}
                taken = [degree or "", *(name for R in rings for name in generators(R))]
                names = default_names(len(data), taken)
            if len(names) != len(data):
                raise ValueError(
                    f"there are {len(data)} coefficient matrices, but {len(names)} names"
                )
            return _read_coefficients(data, names, base_ring, degree)
    reading = _read_forms(data, base_ring, names, degree, may_extend)
    if names is None:
        return reading
    return _reordered(reading, names if reading.unit is None else [reading.unit, *names])
