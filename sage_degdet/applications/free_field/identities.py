"""Identities between rational expressions."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from sage_degdet.algorithms.rank.problem import rank_certificate
from sage_degdet.applications.free_field.parent import FreeSkewField
from sage_degdet.applications.free_field.systems import realization
from sage_degdet.linalg.fields import exact_field
from sage_degdet.linalg.generators import generators
from sage_degdet.reading import scalars
from sage_degdet.reading.ambiguity import check_names
from sage_degdet.reading.linear_forms import FREE_ALGEBRAS, natural_order
from sage_degdet.reading.matrix_input import read_names
from sage_degdet.reading.parser import Survey, parse
from sage_degdet.reading.rings import common_ring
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
      rationals; ``a/b`` is ``a*b^-1``. Parentheses nest up to ``limits.nesting`` deep.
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
    declared, rings = set(read_names(names or ())), []
    for side, what in ((lhs, "lhs"), (rhs, "rhs")):
        if isinstance(ring := getattr(side, "parent", int)(), (FreeSkewField, *FREE_ALGEBRAS)):
            declared.update(ring.variable_names())
            rings.append(ring.base_ring())
        elif not isinstance(side, str):
            rings.append(scalars.scalar(side, f"{what}, which is no string,").parent())
    if base_ring is None:
        base_ring = common_ring(ring for ring in rings if ring is not QQ)
    constants = generators(field := exact_field(base_ring))
    known, survey = {*declared, *constants}, Survey()
    for side in (lhs, rhs):
        if isinstance(side, str):
            parse(side, survey, known)
    spelled = survey.names - constants.keys()
    check_names(spelled - declared, spelled | declared)
    F = FreeSkewField(field, sorted(spelled | declared, key=natural_order))
    left, right = (
        F._parsed(side, known, warns=False) if isinstance(side, str) else F(side)._node
        for side in (lhs, rhs)
    )
    difference = F._nodes.sum([(1, left), (-1, right)])
    if not certificate:
        return F._nodes.is_zero(difference)
    evidence = rank_certificate(realization(F._nodes, difference).bordered())
    return bool(evidence.value < evidence.coefficients.nrows), evidence
