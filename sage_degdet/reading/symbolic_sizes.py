"""How large a symbolic expression will be once it is multiplied out."""

from __future__ import annotations

import operator
from collections import Counter
from functools import reduce

from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_degdet.linalg.powers import Size, size_of
from sage_degdet.support.limits import check_limit


def _exponent(x: Expression) -> int:
    """Return the absolute value of a rational exponent, rounded up; 1 if ``x`` is no such power."""
    if x.operator() is not operator.pow:
        return 1
    exponent = x.operands()[1]
    is_rational = exponent.is_numeric() and exponent.pyobject() in QQ
    return int(abs(QQ(exponent.pyobject())).ceil()) if is_rational else 1


def _nested_exponent(x: Expression) -> int:
    return _exponent(x) * max(map(_nested_exponent, x.operands()), default=1)


def check_exponents(x: Expression) -> None:
    """Hold an expression to the limit on the exponents in a string."""
    what, instead = "an exponent in a symbolic expression", "pass large powers of t as weights"
    check_limit("written_degree", _nested_exponent(x), what, instead)


def expanded_size(x: Expression) -> Size:
    """Bound the result of ``x.expand()``."""
    if x.is_numeric() and x.pyobject() in QQ:
        return size_of(QQ(x.pyobject()))
    if x.operator() in (add_vararg, mul_vararg):
        join = Size.plus if x.operator() is add_vararg else Size.times
        return reduce(join, map(expanded_size, x.operands()))
    if x.operator() is operator.pow and (exponent := _exponent(x)) > 1:
        return expanded_size(x.operands()[0]).power(exponent)
    return Size(1, Counter({str(x): 1}), 0)
