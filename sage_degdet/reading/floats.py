"""
Floats in the input: the whole ones of NumPy are integers, and all others are refused.

A float stands for one integer only as long as its type can hold each of that integer's neighbours.
"""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from sage.structure.element import Element, Expression, InfinityElement, Matrix, RingElement
from sage.symbolic.constants import NaN
from sage.symbolic.ring import SR

from sage_degdet.linalg.fields import polynomials_of
from sage_degdet.reading.sympy_input import is_sympy

_FOR_A_LIST = "To convert a whole list or array v to nearby fractions, use [QQ(x) for x in v]"


def is_whole(values: np.ndarray) -> np.ndarray:
    """Mark the real or complex floats that are integers: below 2^53, or 2^24 for ``float32``."""
    bound = 2.0 ** min(np.finfo(values.dtype).nmant + 1, 53)
    real = values.real
    return (np.abs(real) < bound) & (real == np.trunc(real)) & (values.imag == 0)


def listed(array: np.ndarray) -> list[Any]:
    """Return ``array.tolist()``, with integers in the place of whole floats."""
    array = np.asarray(array)
    if array.dtype.kind in "fc":
        whole, result = is_whole(array), array.astype(object)
        result[whole] = array.real[whole].astype(np.int64).astype(object)
        return result.tolist()
    if array.dtype.kind == "O" and array.ndim > 1:
        return [listed(row) for row in array]
    if array.dtype.kind == "O":
        return [listed(np.array([x]))[0] if isinstance(x, float) else x for x in array]
    return array.tolist()


def is_inexact(x: Any) -> bool:
    """Tell a float or another approximation, and an expression that has one."""
    if isinstance(x, Expression):
        return is_inexact(x.pyobject()) if x.is_numeric() else any(map(is_inexact, x.operands()))
    if isinstance(x, Element):
        is_number = isinstance(x, RingElement) and not isinstance(x, InfinityElement)
        return is_number and not x.parent().is_exact()
    if isinstance(x, np.inexact):
        return not is_whole(np.array(x))
    return isinstance(x, numbers.Complex) and not isinstance(x, numbers.Rational)


def is_nan(x: Any) -> bool:
    """Tell whether a number of Python, NumPy or Sage is NaN, or has it as a part."""
    if isinstance(x, Expression):
        return bool(x.has(NaN)) or (x.is_numeric() and is_nan(x.pyobject()))
    if isinstance(x, Element):
        return not x.parent().is_exact() and "nan" in re.findall("[a-z]+", str(x).lower())
    return bool(x != x)


def refusal(x: Any, what: str, for_all: str = _FOR_A_LIST) -> TypeError:
    """Return the error for an approximation, with advice ``for_all`` the values around it."""
    if is_nan(x) or (isinstance(x, numbers.Real) and float(x) in (np.inf, -np.inf)):
        return TypeError(f"{what} is the float {x}, and must be a finite number")
    if for_all is _FOR_A_LIST and not _is_real(x):
        for_all = ""
    return TypeError(
        f"{what} is the float or approximation {x}, which is not exact; use an integer or a "
        "fraction such as 1/10 (in Python, QQ(1)/10)" + (for_all and f". {for_all}")
    )


def _is_real(x: Any) -> bool:
    if isinstance(x, Expression):
        return x.is_numeric() and _is_real(x.pyobject())
    return isinstance(x, numbers.Real)


def conversion_advice(M: Any, approximations: Iterable[Any]) -> str:
    """Say how to make all of a matrix exact, in the container that it came in."""
    found = list(approximations)
    are_real, ring = all(map(_is_real, found)), M.base_ring() if isinstance(M, Matrix) else None
    are_numbers = all(isinstance(x, (Expression, numbers.Complex)) for x in found)
    if hasattr(M, "tocoo") and are_real:
        code = "matrix(QQ, *M.shape, dict(M.todok()))"
    elif hasattr(M, "tocoo"):
        code = "sympy.nsimplify(sympy.Matrix(M.toarray()), rational=True)"
    elif isinstance(M, np.ndarray) and M.dtype.kind == "f":
        code = "numpy.vectorize(QQ, otypes=[object])(M)"
    elif ring is not None and ring is not SR and are_real:
        code = "M.change_ring(QQ)"
    elif ring is not None and polynomials_of(ring) is ring and _has_real_floats(ring.base_ring()):
        code = "M.change_ring(M.base_ring().change_ring(QQ))"
    elif ring is None and not is_sympy(M) and are_real:
        code = "[[QQ(x) if x in RR else x for x in row] for row in M]"
    elif is_sympy(M):
        code = "sympy.nsimplify(M, rational=True)"
    elif are_numbers:
        code = "[[sympy.nsimplify(SR(x)._sympy_(), rational=True) for x in row] for row in M]"
    else:
        return ""
    return (
        f"To convert the whole matrix M to nearby fractions, use {code}. If only its pattern "
        "matters, use symbolic_matrices.Generic(M)"
    )


def _has_real_floats(ring: Any) -> bool:
    return _is_real(ring.one()) and not ring.is_exact()
