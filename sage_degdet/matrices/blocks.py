"""Putting a symbolic matrix together from blocks."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any, Optional

from sage.rings.rational_field import QQ
from sage.structure.element import Expression, Matrix

from sage_degdet.linalg.coefficient_ops import added
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Entries, Factored
from sage_degdet.linalg.fields import is_number_field
from sage_degdet.linalg.generators import constants_of, generators
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.matrices.substitution import extended_for, with_scalars
from sage_degdet.matrices.variables import Variables, joined, means_unit, unit_of
from sage_degdet.reading import scalars
from sage_degdet.reading.commuting import parameters_among
from sage_degdet.reading.linear_forms import scalar_rings
from sage_degdet.reading.matrix_input import is_matrix, read
from sage_degdet.reading.rings import field_with_degree, with_parameters
from sage_degdet.reading.sympy_input import from_sympy, one_input
from sage_degdet.reading.tables import table
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Field

Place = tuple[int, int]
Part = dict[Optional[str], Coefficient]  # of one block, by variable; None is the constant term


def has_blocks(data: Any) -> bool:
    """Tell whether this is a list of rows with a symbolic matrix among their entries."""
    return isinstance(data, (list, tuple)) and any(
        isinstance(row, (list, tuple)) and any(isinstance(x, SymbolicMatrix) for x in row)
        for row in data
    )


def _entries(block: Any) -> list[Any]:
    """List the entries of a block that is not read yet, with a zero that shows a matrix's ring."""
    if not is_matrix(block):
        return [from_sympy(block, "a block")]
    zero = [block.base_ring().zero()] if isinstance(block, Matrix) else []
    return [*zero, *table(block, "a block").cells.values()]


def _common_space(
    symbolic: Sequence[Any], entries: Sequence[Any], field: Field | None, degree: str | None
) -> Any:
    """Return some space of the kind and over the field that the whole matrix will have."""
    space, *others = (A.parent()._with(A.base_ring(), 0, 0, ()) for A in symbolic)
    if field is None and degree is not None:
        rings = [S.base_ring() for S in (space, *others)]
        reduces = bool(space.base_ring().characteristic())
        rings += (R for R in scalar_rings(entries, [degree]) if R.characteristic() or not reduces)
        field = field_with_degree(rings, degree)
    if field is not None:
        return space._over(field, degree is not None)
    for other in others:
        space = space._joined(space, other)
    constants = constants_of(space.base_ring())
    if constants is not QQ and is_number_field(constants):  # a root in words is looked for there
        entries = [x for x in entries if not isinstance(x, (str, Expression))]
    return extended_for(space, entries, "a block")


def _check_no_scalars(blocks: dict[Place, Any], field: Field, degree: str | None) -> None:
    """A variable becomes a scalar only on request, and not by the field of another block."""
    for place, A in blocks.items():
        for name, item in zip(A.variable_names(), A._data):
            if name in generators(field) and name not in (degree, unit_of(A)) and item.entries():
                raise ValueError(
                    f"the variable name {name!r} of block {place} is already a generator of "
                    f"{field}; rename it with subs(), or to make it that scalar, pass the field as "
                    "base_ring to linear_symbolic_matrix()"
                )


def _sizes(shapes: dict[Place, Place], squares: list[Place], counts: Place) -> list[list[int]]:
    """Find the heights and the widths. A nonzero scalar stands for a square block."""
    known: list[dict[int, int]] = [{}, {}]
    for place, shape in shapes.items():
        for side, what in enumerate(("rows", "columns")):
            if (size := known[side].setdefault(place[side], shape[side])) != shape[side]:
                raise ValueError(
                    f"block {place} has {shape[side]} {what}, but a block beside it has {size}"
                )
    for i, j in squares * len(squares):
        if (size := known[0].get(i, known[1].get(j, -1))) < 0:
            continue
        if known[0].setdefault(i, size) != known[1].setdefault(j, size):
            raise ValueError(f"block {i, j} is not square, and so cannot be a nonzero scalar")
    for side, what in enumerate(("row", "column")):
        for r in set(range(counts[side])) - known[side].keys():
            raise ValueError(f"no block tells the size of block {what} {r}")
    return [[known[side][r] for r in range(counts[side])] for side in (0, 1)]


def _read_block(
    block: Any, field: Field, symbolic: Sequence[Any], names: Sequence[str] | None
) -> tuple[Part, Place]:
    """Read a block that is no symbolic matrix. Its constant terms have the key None."""
    reading = read(block if is_matrix(block) else [[block]], field, names)
    data = reading.coefficients(field, *(reading.shape or (0, 0)))
    keys = [None if name == reading.unit else name for name in reading.names]
    part = {key: item for key, item in zip(keys, data) if item.entries()}
    for A in symbolic:
        unit = unit_of(A)
        if unit in part and unit is not None and means_unit(A, _entries(block)):
            part[None] = added(part.get(None, Factored()), part.pop(unit))
    return part, data.shape


def _declared(variables: Variables, names: Sequence[str], used: Container[str | None]) -> Variables:
    """Put the variables in the given order, after the one for 1 unless that is listed."""
    for name in variables.names:
        if name in used and name != variables.unit and name not in names:
            raise ValueError(
                f"the input has the unknown variable {name!r}; the names are {list(names)}"
            )
    unlisted = [x for x in variables.names if x == variables.unit and x not in names]
    return variables.reordered([*unlisted, *names])


def from_blocks(
    rows: Sequence[Any],
    field: Field | None = None,
    degree: str | None = None,
    names: Sequence[str] | None = None,
) -> Any:
    """
    Join symbolic matrices, other matrices and scalar multiples of the identity.

    Variables of one name are the same. All constant terms go to one variable that stands for 1.
    """
    rows = [scalars.sequence(row, "a row of blocks") for row in rows]
    if len({len(row) for row in rows}) > 1:
        raise ValueError(f"the rows have {[len(row) for row in rows]} blocks; give equally many")
    given = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row)}
    symbolic = {place: A for place, A in given.items() if isinstance(A, SymbolicMatrix)}
    raw = {place: x for place, x in given.items() if place not in symbolic}
    with one_input() as symbols:
        entries = [x for block in raw.values() for x in _entries(block)]
    space = _common_space(list(symbolic.values()), entries, field, degree)
    if field is None:
        _check_no_scalars(symbolic, space.base_ring(), degree)
    field = space.base_ring()
    known = [name for A in symbolic.values() for name in A.variable_names()]
    if parameters := parameters_among(entries, symbols, field, names, known):
        t = field.variable_name() if space._is_rational else None
        field = with_parameters(field, parameters, t)
        space = space._over(field, space._is_rational)
    symbolic = {place: with_scalars(A, field, space._is_rational) for place, A in symbolic.items()}
    matrices = list(symbolic.values())

    parts: dict[Place, Part] = {}
    shapes = {place: A.dimensions() for place, A in symbolic.items()}
    for place, block in raw.items():
        parts[place], shape = _read_block(block, field, matrices, names)
        if is_matrix(block):
            shapes[place] = shape
    squares = [place for place in raw if place not in shapes and parts[place]]
    heights, widths = _sizes(dict(sorted(shapes.items())), squares, (len(rows), len(rows[0])))

    keys = [key for part in parts.values() for key in part]
    variables = joined(matrices, field, keys)
    if names is not None and variables.unit in names and not any(map(unit_of, matrices)):
        warn(
            f"{variables.unit} is listed in names, and is read as the variable that stands for 1. "
            "To keep that, leave it out. For a variable of your own, use another name."
        )
    for place, A in symbolic.items():
        parts[place] = dict(zip(variables.names, variables.coefficients_of(A)))
    cells = _placed(parts, squares, heights, widths, variables.unit)
    if names is not None:
        variables = _declared(variables, names, cells)
    items = (Factored.from_entries(cells.get(name, {})) for name in variables.names)
    return variables.matrix(space, Coefficients(field, sum(heights), sum(widths), items))


def _placed(
    parts: dict[Place, Part],
    squares: Container[Place],
    heights: Sequence[int],
    widths: Sequence[int],
    unit: str | None,
) -> dict[str | None, Entries]:
    """Return the entries of each variable that occurs. The ``squares`` repeat on a diagonal."""
    cells: dict[str | None, Entries] = {}
    for (r, s), part in parts.items():
        top, left = sum(heights[:r]), sum(widths[:s])
        shifts = range(heights[r] if (r, s) in squares else 1)
        for name, item in part.items():
            for (i, j), x in item.entries().items():
                total = cells.setdefault(name or unit, {})
                for shift in shifts:
                    cell = top + shift + i, left + shift + j
                    total[cell] = total[cell] + x if cell in total else x
    return cells
