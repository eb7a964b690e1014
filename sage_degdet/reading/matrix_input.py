"""From the forms of input that ``linear_symbolic_matrix`` takes to coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Union

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element, Matrix
from sage.symbolic.ring import SR

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Entries, Factored, stored
from sage_degdet.linalg.fields import exact_field, has_indeterminates, rational_functions
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import FormReader, free_name
from sage_degdet.reading.parser import normal_name

Part = Union[Entries, Any]  # a coefficient before its field is known: entries, or a Sage matrix


class Reading(NamedTuple):
    """What the input says. Without variables and rows, it says nothing of the shape."""

    shape: tuple[int, int] | None
    names: list[str]
    parts: list[Part]
    ring: Any

    def coefficients(self, field: Any, nrows: int, ncols: int) -> Coefficients:
        return Coefficients(field, nrows, ncols, (coefficient(part, field) for part in self.parts))


def coefficient(part: Part, field: Any) -> Coefficient:
    if isinstance(part, dict):
        maps = {
            ring: scalars.converter(field, ring) for ring in {x.parent() for x in part.values()}
        }
        return Factored.from_entries({cell: maps[x.parent()](x) for cell, x in part.items()})
    return stored(converted(part, field))


def converted(M: Any, field: Any) -> Any:
    """Return a Sage matrix over ``field``."""
    if M.base_ring() is ZZ and M.nrows() and M.ncols():
        return M.change_ring(field)
    return matrix_ops.mapped(M, field, scalars.converter(field, M.base_ring()))


def over_one_field(matrices: Sequence[Any], base_ring: Any) -> tuple[Any, list[Any]]:
    """Return the field, and immutable copies of the matrices over it."""
    field = exact_field(
        scalars.common_ring(M.base_ring() for M in matrices) if base_ring is None else base_ring
    )
    return field, [matrix_ops.frozen(converted(M, field)) for M in matrices]


def field_for(ring: Any) -> tuple[Any, bool]:
    """Return the field for entries in ``ring``, and whether it is K(t) with t the degree."""
    fractions = rational_functions(ring)
    return (exact_field(ring), False) if fractions is None else (fractions, True)


def read_names(names: Any) -> tuple[str, ...]:
    """Take a string with commas or spaces, or a sequence of strings or of generators."""
    if isinstance(names, str):
        given = names.replace(",", " ").split()
    else:
        given = [str(name) for name in scalars.sequence(names, "names")]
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
    skipped = set(taken)
    names = [f"x{k + 1}" for k in range(count + len(skipped))]
    return [name for name in names if name not in skipped][:count]


def _table(rows: Any, what: str) -> tuple[tuple[int, int], Entries]:
    """Return the shape and the raw entries of a Sage matrix, an array or a list of rows."""
    if isinstance(rows, Matrix):
        return rows.dimensions(), matrix_ops.entries(rows)
    if hasattr(rows, "tocoo"):  # a SciPy sparse matrix, whose repeated entries add up
        summed = rows.tocsr().tocoo()
        return summed.shape, dict(
            zip(zip(summed.row.tolist(), summed.col.tolist()), summed.data.tolist())
        )
    lists = [
        scalars.sequence(row, f"row {i} of {what}")
        for i, row in enumerate(scalars.sequence(rows, what))
    ]
    ncols = len(lists[0]) if lists else rows.shape[-1] if isinstance(rows, np.ndarray) else 0
    for i, row in enumerate(lists):
        if len(row) != ncols:
            raise ValueError(f"row {i} of {what} has {len(row)} entries, but row 0 has {ncols}")
    return (len(lists), ncols), {
        (i, j): x for i, row in enumerate(lists) for j, x in enumerate(row)
    }


def constant_matrix(data: Any, what: str) -> Any:
    """Read a matrix of exact scalars, over the least ring that holds them."""
    if isinstance(data, Matrix) and data.base_ring() is not SR:
        if not data.base_ring().is_exact():
            exact_field(data.base_ring())
        return data
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype.kind in "iu":
        return matrix(ZZ, *data.shape, np.asarray(data).ravel().tolist())
    shape, raw = _table(data, what)
    entries = {cell: scalars.scalar(x, f"entry {cell} of {what}") for cell, x in raw.items()}
    ring = scalars.common_ring(x.parent() for x in entries.values())
    return matrix(ring, *shape, entries, sparse=hasattr(data, "tocoo"))


def _is_matrix(x: Any) -> bool:
    if isinstance(x, np.ndarray):
        return x.ndim == 2
    is_nested = isinstance(x, list) and bool(x) and scalars.is_sequence(x[0])
    return is_nested or isinstance(x, Matrix) or hasattr(x, "tocoo")


def _read_coefficients(items: Sequence[Any], names: Sequence[str], base_ring: Any) -> Reading:
    matrices = [
        constant_matrix(item, f"the coefficient of {name}") for item, name in zip(items, names)
    ]
    for M, name in zip(matrices, names):
        if M.dimensions() != matrices[0].dimensions():
            raise ValueError(
                "the coefficient of {} is {} x {}, but that of {} is {} x {}".format(
                    name, *M.dimensions(), names[0], *matrices[0].dimensions()
                )
            )
    ring = scalars.common_ring(M.base_ring() for M in matrices) if base_ring is None else base_ring
    return Reading(matrices[0].dimensions() if matrices else None, list(names), matrices, ring)


def _read_forms(data: Any, base_ring: Any, taken: Sequence[str]) -> tuple[Reading, str | None]:
    """Read linear forms; also return the name that was made for constant terms, if any."""
    shape, raw = _table(data, "the matrix")
    zero = [data.base_ring().zero()] if isinstance(data, Matrix) else []
    samples = [*zero, *raw.values()]
    reader = FormReader(samples, base_ring)
    parts: dict[str | None, Entries] = {}
    rings = [R.base_ring() for R in reader.rings]
    for cell, x in raw.items():
        for name, c in reader.read(x, f"entry {cell}").items():
            # Strings are read over QQ; an integer among them must not rule out GF(p).
            is_integer = isinstance(x, str) and base_ring is None and c in ZZ
            parts.setdefault(name, {})[cell] = ZZ(c) if is_integer else c
    rings += [x.parent() for part in parts.values() for x in part.values()]
    rings += [
        R
        for x in samples
        if isinstance(x, Element) and (R := x.parent()) is not SR and R not in reader.rings
    ]
    ring = scalars.common_ring(rings) if base_ring is None else base_ring
    names, constant = reader.names(), None
    if base_ring is None and has_indeterminates(ring) and set(names) <= set(ring.variable_names()):
        raise ValueError(
            f"the entries lie in {ring}, whose generators could be variables or scalars; give "
            "linear forms over a polynomial ring, or a list of coefficient matrices"
        )
    if None in parts:
        constant = free_name({*names, *taken, *scalars.generators(ring)})
        names, parts[constant] = [constant, *names], parts[None]
    return Reading(shape, names, [parts.get(name, {}) for name in names], ring), constant


def _reordered(reading: Reading, names: Sequence[str]) -> Reading:
    """Use the given names, in their order; a variable that is left out must not occur."""
    parts = dict(zip(reading.names, reading.parts))
    for name in parts.keys() - set(names):
        if parts[name]:
            raise ValueError(
                f"the input has the unknown variable {name!r}; the names are {list(names)}"
            )
    return reading._replace(names=list(names), parts=[parts.get(name, {}) for name in names])


def read(data: Any, base_ring: Any, names: Sequence[str] | None) -> Reading:
    """Read any form of input. With constant terms, the result has one name more than ``names``."""
    if isinstance(data, Mapping):
        reading = _read_coefficients(list(data.values()), read_names(list(data)), base_ring)
        return reading if names is None else _reordered(reading, names)
    if isinstance(data, np.ndarray) and data.ndim == 3:
        reading = read(list(data), base_ring, names)
        return reading._replace(shape=data.shape[1:])
    if not (isinstance(data, Matrix) or (_is_matrix(data) and not isinstance(data, list))):
        if not scalars.is_sequence(data):
            raise TypeError(
                f"cannot make a symbolic matrix of {data!r}; give a list or a dict of coefficient "
                "matrices, or a matrix or list of rows of linear forms"
            )
        data = [
            x if _is_matrix(x) or not scalars.is_sequence(x) else scalars.sequence(x, "a row")
            for x in data
        ]
        if not data:
            return _reordered(_read_coefficients([], [], base_ring), names or [])
        if any(map(_is_matrix, data)):
            if names is None:
                rings = {M.base_ring() for M in data if isinstance(M, Matrix)} | {base_ring or ZZ}
                names = default_names(len(data), (n for R in rings for n in scalars.generators(R)))
            if len(names) != len(data):
                raise ValueError(
                    f"there are {len(data)} coefficient matrices, but {len(names)} names"
                )
            return _read_coefficients(data, names, base_ring)
    reading, constant = _read_forms(data, base_ring, names or ())
    if names is None:
        return reading
    return _reordered(reading, names if constant is None else [constant, *names])
