"""Affine functions of a few symbols, as rows (constant, slope, ..., slope) of rationals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, Optional

from sage.rings.infinity import minus_infinity

from sage_degdet.support.types import Rational

Affine = tuple[Rational, ...]
Weights = Sequence[Optional[Affine]]  # one for each variable; None stands for minus infinity


class AffineWeights(NamedTuple):
    """Weights in the symbols of these ``names``, which were given as expressions or polynomials."""

    names: tuple[str, ...]
    rows: Weights
    as_expressions: bool


def value_at(row: Affine, point: Sequence[Rational]) -> Rational:
    """Evaluate at (1, s_1, ..., s_k). Another first coordinate scales the constant."""
    return sum(a * x for a, x in zip(row, point))


def weights_at(weights: Weights, point: Sequence[Rational]) -> tuple[Rational, ...]:
    return tuple(minus_infinity if row is None else value_at(row, point) for row in weights)


def written(
    row: Affine, symbols: Sequence[str], times: str = "*", number: Callable[[Rational], str] = str
) -> str:
    """Write the constant first, as in ``8 - 2*s``."""
    terms = [(row[0] < 0, number(abs(row[0])))] if row[0] or not any(row) else []
    for a, symbol in zip(row[1:], symbols):
        if a:
            terms.append((a < 0, symbol if abs(a) == 1 else f"{number(abs(a))}{times}{symbol}"))
    (is_negative, first), *others = terms
    rest = "".join(f" {'-' if is_minus else '+'} {term}" for is_minus, term in others)
    return "-" * is_negative + first + rest
