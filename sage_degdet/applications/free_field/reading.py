"""Finding the free skew field of some expressions: strings, SymPy's, or elements of Sage."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix

from sage_degdet.applications.free_field.expressions import Node
from sage_degdet.applications.free_field.parent import FreeSkewField
from sage_degdet.applications.free_field.sympy_nodes import leaves
from sage_degdet.linalg.fields import POLYNOMIAL_RINGS, exact_field, indeterminates
from sage_degdet.linalg.generators import bottom_ring, generators, holds
from sage_degdet.reading import scalars, tables
from sage_degdet.reading.ambiguity import check_names
from sage_degdet.reading.linear_forms import (
    FREE_ALGEBRAS,
    are_linear,
    natural_order,
    scalar_rings,
)
from sage_degdet.reading.matrix_input import read_names
from sage_degdet.reading.parser import Survey, parse
from sage_degdet.reading.rings import common_ring, with_parameters
from sage_degdet.reading.sympy_input import (
    Symbols,
    as_expression,
    from_sympy,
    is_sympy,
    one_input,
)
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Field, Ring

Rows = list[list[Node]]
FREE_RINGS = (FreeSkewField, *FREE_ALGEBRAS)


def is_over(M: Any, kinds: tuple[type, ...]) -> bool:
    return isinstance(M, Matrix) and isinstance(M.base_ring(), kinds)


def as_matrix(M: Any) -> Any:
    """Leave rows over Sage's free rings to Sage, which keeps the order of their variables."""
    if not scalars.is_sequence(M) or (isinstance(M, np.ndarray) and M.dtype.kind != "O"):
        return M
    rows = [scalars.sequence(row, f"row {i} of the matrix") for i, row in enumerate(M)]
    entries = [x for row in rows for x in row]
    rings = {x.parent() for x in entries if isinstance(x, Element)}
    if not any(map(_is_free, entries)) or not all(isinstance(x, (Element, int)) for x in entries):
        return rows or M
    fields = [R.base_ring() for R in rings if isinstance(R, FREE_RINGS)]
    others = (R for R in rings if not isinstance(R, FREE_RINGS))
    is_sages = all(any(holds(K, R) for K in fields) for R in others)
    return matrix(rows) if is_sages else rows


def read_matrix(M: Any, base_ring: Any, names: Any) -> tuple[FreeSkewField, Rows, int]:
    """Return the free skew field, the entries, and the number of columns."""
    if not (scalars.is_sequence(M) or tables.is_matrix(M)):
        raise TypeError(
            "expected a symbolic matrix, a matrix over a FreeAlgebra or a FreeSkewField, or rows "
            f"of strings, not {M!r}"
        )
    (nrows, ncols), cells = tables.raw_table(M, "the matrix")
    given = {f"entry {(int(i), int(j))}": x for (i, j), x in cells.items()}
    if is_over(M, FREE_RINGS):
        given["the ring"] = M.base_ring().zero()
    with one_input() as symbols:
        parts = {cell: _scalar_parts(x, symbols, f"entry {cell}") for cell, x in cells.items()}
        for k in range(max(map(len, parts.values()), default=0)):
            tables.check_exact(M, {c: own[k] for c, own in parts.items() if own[k:]}, "the matrix")
        F, nodes = read_elements(given, base_ring, names, is_matrix=True)
    zero = F._nodes.scalar(0)
    rows = [[nodes.get(f"entry {(i, j)}", zero) for j in range(ncols)] for i in range(nrows)]
    return F, rows, ncols


def read_elements(
    given: Mapping[str, Any], base_ring: Any, names: Any, is_matrix: bool = False
) -> tuple[FreeSkewField, dict[str, Node]]:
    """Read expressions into the least free skew field. Their keys name them in errors."""
    rings = list(dict.fromkeys(x.parent() for x in given.values() if _is_free(x)))
    listed = read_names(names or ())
    declared = {*listed, *(name for R in rings for name in R.variable_names())}
    texts = {what: x for what, x in given.items() if isinstance(x, str)}
    with one_input() as symbols:
        numbers = [(what, c) for what, x in given.items() for c in _scalar_parts(x, symbols, what)]
        coefficient_rings = [R.base_ring() for R in rings]
        if base_ring is None:
            field = _least_field(coefficient_rings, numbers, symbols, texts, is_matrix)
        else:
            _refuse_commuting_variables(numbers, [exact_field(base_ring)], symbols, is_matrix)
            field = exact_field(base_ring)

        commuting, ordered = symbols.names(commuting=True), symbols.names(commuting=False)
        _check_roles(commuting & declared, ordered & generators(field).keys(), field)
        if new := sorted(commuting - generators(field).keys(), key=natural_order):
            field = with_parameters(field, new)
        constants = generators(field)
        known, survey = {*declared, *ordered, *constants}, Survey()
        for what, text in texts.items():
            _survey(text, survey, known, what)
        if "I" in survey.names and base_ring is None and not rings and bottom_ring(field) is QQbar:
            warn(
                "I is read as the imaginary unit, since the input has complex numbers. To keep "
                "that, pass base_ring=QQbar. For a variable, use another name."
            )
        spelled = survey.names - constants.keys()
        variables = spelled | declared | ordered
        check_names(spelled - declared - ordered, variables)
        if new and not variables:
            _warn_that_all_commute(new[0], is_matrix)
        elif is_matrix and base_ring is None and not variables and indeterminates(field):
            raise TypeError(
                f"the entries lie in {field}, where the order of factors is lost; write strings "
                "such as 'x*y^-1', or to keep the scalars, pass that field as base_ring"
            )

        F = FreeSkewField(field, sorted(variables, key=natural_order))
        if is_matrix and set(listed) == variables:
            F = FreeSkewField(field, listed)
        return F, {what: F._read(x, known, what, warns=False) for what, x in given.items()}


def _is_free(x: Any) -> bool:
    return isinstance(x, Element) and isinstance(x.parent(), FREE_RINGS)


def _scalar_parts(x: Any, symbols: Symbols, what: str) -> list[Any]:
    """List the parts of an expression that commute, and note its symbols. Strings have none."""
    if not is_sympy(x):
        return [] if isinstance(x, str) or _is_free(x) else [x]
    found = []
    for part in leaves(as_expression(x, what), what):
        if part.is_commutative:
            found.append(from_sympy(part, what))
        else:
            symbols.note(part, what)
    return found


def _survey(text: str, survey: Survey, known: set[str], what: str) -> None:
    try:
        parse(text, survey, known)
    except ValueError as error:
        raise type(error)(f"{what}: {error}") from None


def _least_field(
    rings: list[Ring],
    numbers: list[tuple[str, Any]],
    symbols: Symbols,
    texts: Mapping[str, str],
    is_matrix: bool,
) -> Field:
    """Return the field of all scalars, but for SymPy's commuting symbols."""
    plain = [scalars.scalar(c, what).parent() for what, c in numbers if not _is_symbolic(c)]
    rings = [*rings, *(R for R in plain if not isinstance(R, POLYNOMIAL_RINGS))]
    _refuse_commuting_variables(numbers, rings, symbols, is_matrix)
    rings += scalar_rings([c for _, c in numbers if _is_symbolic(c)], ())
    ring = common_ring(R for R in rings if R is not QQ)
    if exact_field(ring) is QQ:  # any other field is searched for the roots in strings
        ring = common_ring(R for R in scalar_rings(list(texts.values()), ()) if R is not QQ)
    return exact_field(ring)


def _is_symbolic(c: Any) -> bool:
    return isinstance(c, Expression)


def _refuse_commuting_variables(
    numbers: list[tuple[str, Any]], rings: list[Ring], symbols: Symbols, is_matrix: bool
) -> None:
    """Sage's polynomials and symbols have lost the order of their factors, and may be scalars."""
    known = symbols.names(commuting=True).union(*map(generators, rings))
    for what, c in numbers:
        if _is_symbolic(c):
            unknown = set(map(str, c.variables())) - known
        elif isinstance(c, Element) and isinstance(c.parent(), POLYNOMIAL_RINGS):
            is_held = any(holds(R, c.parent()) for R in rings)
            unknown = set() if is_held else set(c.parent().variable_names()) - known
        else:
            continue
        if unknown:
            is_linear = is_matrix and are_linear((c for _, c in numbers), None)
            raise TypeError(
                f"{what} is {c} in {c.parent()}, where the order of factors is lost; "
                + "for linear entries use linear_symbolic_matrix(M), or " * is_linear
                + "write strings such as 'x*y - y*x', or elements of a FreeAlgebra or a "
                f"FreeSkewField. To make {min(unknown)} a scalar, pass a base_ring that has it"
            )


def _check_roles(commuting_variables: set[str], ordered_scalars: set[str], field: Field) -> None:
    for name in sorted(commuting_variables):
        raise ValueError(
            f"SymPy's {name} commutes, and so cannot be the variable {name}; write "
            f"Symbol({name!r}, commutative=False) for that, and give a scalar another name"
        )
    for name in sorted(ordered_scalars):
        raise ValueError(
            f"SymPy's {name} does not commute, and so cannot be the scalar {name} of {field}; "
            f"write Symbol({name!r}) for that, and give a variable another name"
        )


def _warn_that_all_commute(name: str, is_matrix: bool) -> None:
    linear = ", or for linear entries linear_symbolic_matrix(M)" * is_matrix
    warn(
        f"all symbols commute in SymPy, so that {name} is read as a scalar, and there is no "
        f"variable. For variables, use symbols(..., commutative=False){linear}. To keep the "
        "scalars, pass a base_ring that has them."
    )
