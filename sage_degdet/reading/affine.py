"""Weights that are affine in some symbols: polynomials, or expressions of Sage or SymPy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_degdet.linalg.affine import AffineWeights
from sage_degdet.linalg.fields import indeterminates, is_fraction_field, polynomials_of
from sage_degdet.reading import scalars
from sage_degdet.reading.sympy_input import from_sympy
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Rational, SagePolynomial

Terms = dict[str, Rational]  # the coefficient of each symbol, and of CONSTANT
CONSTANT = ""


class Form(NamedTuple):
    """An affine function. ``names`` are those of its ring, or of the symbols in its expression."""

    terms: Terms
    names: tuple[str, ...]
    is_expression: bool


class _NotAffineError(Exception):
    """Raised inside a walk, whose start knows what to say."""


def _add(total: Terms, factor: Rational, terms: Terms) -> None:
    for name, a in terms.items():
        total[name] = total.get(name, 0) + factor * a


def _times(first: Terms, second: Terms) -> Terms:
    if set(first) - {CONSTANT}:
        first, second = second, first
    if set(first) - {CONSTANT}:
        raise _NotAffineError
    return {name: first.get(CONSTANT, 0) * a for name, a in second.items()}


def _of_expression(x: Expression, what: str) -> Terms:
    """Follow the sums and products as they stand: to expand them could take any time."""
    if x.is_symbol():
        return {str(x): ZZ(1)}
    if not x.variables():
        return {CONSTANT: scalars.rational(x, what)}
    if x.operator() not in (add_vararg, mul_vararg):
        raise _NotAffineError
    total, *others = (_of_expression(part, what) for part in x.operands())
    for terms in others:
        if x.operator() is add_vararg:
            _add(total, 1, terms)
        else:
            total = _times(total, terms)
    return total


def _of_polynomial(f: SagePolynomial, what: str) -> Terms:
    """Read an element of any tower of polynomials and fractions."""
    ring = f.parent()
    if polynomials_of(ring) is None:
        return {CONSTANT: scalars.rational(f, what)}
    if is_fraction_field(ring):
        below = _of_polynomial(f.denominator(), what)
        if set(below) != {CONSTANT}:
            raise _NotAffineError
        return _times({CONSTANT: 1 / below[CONSTANT]}, _of_polynomial(f.numerator(), what))
    total: Terms = {}
    for exponents, c in f.dict().items():
        powers = zip(ring.variable_names(), [exponents] if exponents in ZZ else exponents)
        factors = [(name, e) for name, e in powers if e]
        if [e for _, e in factors] not in ([], [1]):
            raise _NotAffineError
        monomial = {factors[0][0] if factors else CONSTANT: ZZ(1)}
        _add(total, 1, _times(monomial, _of_polynomial(c, what)))
    return total


def _ring_names(x: Any) -> tuple[str, ...]:
    if isinstance(x, Expression):
        return tuple(map(str, x.variables()))
    return tuple(dict.fromkeys(indeterminates(x.parent()))) if isinstance(x, Element) else ()


def affine_weight(x: Any, what: str) -> Form | Rational:
    """Return an affine function; or a rational or minus infinity, if no symbol occurs."""
    x = from_sympy(x, what)
    if not (names := _ring_names(x)):
        return scalars.weight(x, what)
    is_expression = isinstance(x, Expression)
    try:
        terms = (_of_expression if is_expression else _of_polynomial)(x, f"a coefficient in {what}")
    except _NotAffineError:
        raise ValueError(
            f"{what} is {x}, which is not affine as it stands; it must be a rational plus rational "
            "multiples of symbols. Take a new symbol for each other term"
        ) from None
    terms = {name: a for name, a in terms.items() if a}
    if set(terms) <= {CONSTANT}:
        return scalars.rational(terms.get(CONSTANT, 0) if is_expression else x, what)
    return Form(terms, names, is_expression)


def numeric_weight(x: Any, what: str) -> Rational:
    """Return a rational or minus infinity, and say where symbols would be taken."""
    try:
        return scalars.weight(x, what)
    except TypeError as error:
        if not _ring_names(from_sympy(x, what)):
            raise
        raise TypeError(
            f"{error}. Only deg_Det, deg_det, max_deg_minor and max_deg_minors take weights that "
            "are affine in symbols; here, substitute numbers for them"
        ) from None


def collected(weights: Sequence[Form | Rational]) -> AffineWeights | None:
    """
    Write weights in common symbols, or return None if all are numbers.

    The symbols are the generators of the rings in their order, and then the others by name.
    """
    forms = [c for c in weights if isinstance(c, Form)]
    if not forms:
        return None
    generators = (name for form in forms if not form.is_expression for name in form.names)
    others = sorted({name for form in forms if form.is_expression for name in form.names})
    names = tuple(dict.fromkeys([*generators, *others]))
    all_terms = (c.terms if isinstance(c, Form) else {CONSTANT: c} for c in weights)
    rows = [
        None
        if terms.get(CONSTANT) is minus_infinity
        else tuple(QQ(terms.get(name, 0)) for name in (CONSTANT, *names))
        for terms in all_terms
    ]
    return AffineWeights(names, tuple(rows), bool(others))


def warn_of_shared_names(weights: AffineWeights, parameters: Sequence[str]) -> None:
    """A value for a symbol is not put into the matrix, though a parameter there has its name."""
    for i, name in enumerate(weights.names, 1):
        if name in parameters and any(row and row[i] for row in weights.rows):
            warn(
                f"the symbol {name} of the weights is also a parameter of the matrix. There it "
                "stays generic, whatever value the symbol takes. To settle it, rename the symbol."
            )
