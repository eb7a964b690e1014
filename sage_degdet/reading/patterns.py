"""The positions of the nonzero entries of a matrix, whose values need not be exact."""

from __future__ import annotations

import numbers
from collections import defaultdict
from typing import Any

import numpy as np
from sage.structure.element import Matrix, RingElement

from sage_degdet.linalg.coefficients import check_variables
from sage_degdet.reading import scalars
from sage_degdet.reading.arrays import check_unmasked, summed_entries
from sage_degdet.reading.floats import is_nan
from sage_degdet.reading.sympy_input import as_expression, is_sympy, with_usual_indices
from sage_degdet.reading.tables import is_matrix, raw_table
from sage_degdet.support.types import SymPyObject

Cell = tuple[int, int]
_INSTEAD = "take a smaller part of the pattern"


def read_pattern(data: Any) -> tuple[tuple[int, int], list[Cell]]:
    """Return the shape, and the positions of the nonzero entries, row by row."""
    if hasattr(data, "tocoo"):
        return _from_arrays(data.shape, *summed_entries(data, "the pattern", is_pattern=True))
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype.kind in "biufc":
        check_unmasked(data, "the pattern")
        rows, columns = np.nonzero(array := np.asarray(data))
        return _from_arrays(array.shape, rows, columns, array[rows, columns])
    if not (is_matrix(data) or scalars.is_sequence(data)):
        raise TypeError(
            "the pattern must be a matrix of Sage, NumPy, SciPy or SymPy, or a list of rows, not "
            f"{data!r}; for the full matrix, give both nrows and ncols"
        )
    if isinstance(data, Matrix) and not data.base_ring().is_exact() and not data.is_sparse():
        # Sage takes some NaNs for zero, so that each entry must be looked at.
        shape, entries = data.dimensions(), raw_table(data.rows(), "the pattern").cells
    else:
        shape, entries = raw_table(data, "the pattern")
    cells = sorted((int(i), int(j)) for (i, j), x in entries.items() if _is_entry(x, (i, j)))
    check_variables(len(cells), _INSTEAD)
    return shape, cells


def _from_arrays(
    shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray, values: np.ndarray
) -> tuple[tuple[int, int], list[Cell]]:
    for k in np.flatnonzero(values != values)[:1]:  # NaN, also among objects
        raise _undefined((int(rows[k]), int(columns[k])))
    check_variables(len(values), _INSTEAD)
    return shape, list(zip(rows.tolist(), columns.tolist()))


def _cancels(x: SymPyObject) -> bool:
    """Tell whether an expanded sum is zero, word by word and then monomial by monomial."""
    from sympy import Add, Mul

    words = defaultdict(list)
    for term in x.args:
        commuting, word = term.args_cnc()
        words[tuple(word)].append(Mul(*commuting))
    for terms in words.values():  # fractions cancel only over a common denominator
        monomials = defaultdict(list)
        for term in Add.make_args(Add(*terms).as_numer_denom()[0].expand()):
            factors = Mul.make_args(term)
            monomial = Mul(*(f for f in factors if not f.is_number))
            monomials[monomial].append(Mul(*(f for f in factors if f.is_number)))
        constants = (Add(*own) for own in monomials.values())
        if not all(c.is_zero or (c.is_Add and c.equals(0)) for c in constants):
            return False
    return True


def _is_entry(x: Any, cell: Cell) -> bool:
    if is_sympy(x):
        from sympy import nan

        x = with_usual_indices(as_expression(x, f"entry {cell} of the pattern")).expand()
        if x.has(nan):
            raise _undefined(cell)
        return not (_cancels(x) if x.is_Add else x.is_zero)
    if not isinstance(x, (numbers.Number, np.bool_, RingElement)):
        raise TypeError(f"entry {cell} of the pattern is {x!r}, which is not a number")
    if is_nan(x):
        raise _undefined(cell)
    return bool(x)


def _undefined(cell: Cell) -> ValueError:
    return ValueError(
        f"entry {cell} of the pattern is NaN, which is neither zero nor nonzero; write 1 for an "
        "entry and 0 for none"
    )
