"""Identities between rational expressions."""

from __future__ import annotations

from typing import Any

from sage_degdet.algorithms.rank.problem import rank_certificate
from sage_degdet.applications.free_field.reading import read_elements
from sage_degdet.applications.free_field.systems import realization
from sage_degdet.support.computation import computation


@computation
def is_nc_identity(
    lhs: Any, rhs: Any, base_ring: Any = None, certificate: bool = False, names: Any = None
) -> Any:
    """
    Tell whether two rational expressions are equal in the free skew field.

    INPUT:

    - ``lhs``, ``rhs`` -- elements of a free skew field or a free algebra, scalars, or strings.
      These have integers, names, ``+ - * /``, integer powers, ``inv(...)`` and square roots of
      rationals; ``a/b`` is ``a*b^-1``. Parentheses nest up to ``limits.nesting`` deep. In an
      expression of SymPy, the noncommuting symbols are variables, and the others scalars.
    - ``base_ring`` -- an exact field, whose generators are scalars in strings. By default that of
      the elements, or ``QQ``.
    - ``certificate`` -- whether to return a pair of the answer and its certificate
    - ``names`` -- names that are meant as variables, although they look like constants or functions

    OUTPUT: ``True`` or ``False``. The certificate is for the nc-rank of a matrix that is singular
    exactly if the two are equal.

    EXAMPLES:

    Hua's identity::

        sage: from sage_degdet import *
        sage: is_nc_identity("x - (x^-1 + (y^-1 - x)^-1)^-1", "x*y*x")
        True
        sage: is_nc_identity("x*y", "y*x")
        False
        sage: is_nc_identity("(x*x^-1 - 1)^-1", "0")
        Traceback (most recent call last):
        ...
        ZeroDivisionError: cannot invert 'x*x^-1 - 1', which is zero ...
    """
    F, sides = read_elements({"lhs": lhs, "rhs": rhs}, base_ring, names)
    difference = F._nodes.sum([(1, sides["lhs"]), (-1, sides["rhs"])])
    if not certificate:
        return F._nodes.is_zero(difference)
    evidence = rank_certificate(realization(F._nodes, difference).bordered())
    return bool(evidence.value < evidence.coefficients.nrows), evidence
