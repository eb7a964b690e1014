"""Exact arithmetic in fields with several parameters."""

from __future__ import annotations

from sage_degdet.arrays.arithmetic import Arithmetic
from sage_degdet.linalg.coefficients import Vector
from sage_degdet.support.types import Scalar


def with_monic_denominator(c: Scalar) -> Scalar:
    """Return an equal fraction, whose denominator has the leading coefficient 1 where it can."""
    scale = c.denominator().lc()
    if scale == 1 or not scale.is_unit():
        return c
    return c.parent()(c.numerator() * ~scale, c.denominator() * ~scale)


class MonicFractions(Arithmetic):
    """Sage cancels no constant factor in a fraction, so that elimination would swell them all."""

    def accumulate(self, target: Vector, factor: Scalar, source: Vector) -> None:
        super().accumulate(target, factor, source)
        for index in source.keys() & target.keys():
            target[index] = with_monic_denominator(target[index])
