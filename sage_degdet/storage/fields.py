"""
Fields and their elements as integers, strings and tuples: part of storage format 1.

Sage's own pickles of finite-field matrices do not load in older versions (sagemath/sage#39367).
A field without a plain description here is left to Sage's pickling, and so are its elements.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.constructor import FunctionField
from sage.rings.function_field.function_field import FunctionField as AnyFunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import (
    CyclotomicField,
    NumberField,
    NumberField_cyclotomic,
    QuadraticField,
)
from sage.rings.number_field.number_field_base import NumberField as AnyNumberField
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.storage import finite_fields
from sage_degdet.support.stand_ins import usable_ring
from sage_degdet.support.types import Field, Ring

_PLAIN_ORDERS = "lex", "invlex", "deglex", "degneglex"  # term orders that their name describes


class Codec(NamedTuple):
    write: Callable[[Any], Any]
    read: Callable[[Any], Any]


def write_rational(x: Any) -> Any:
    x = QQ(x)
    return int(x) if x.denominator() == 1 else (int(x.numerator()), int(x.denominator()))


def read_rational(data: Any) -> Any:
    return QQ(data) if isinstance(data, int) else QQ(data[0]) / data[1]


def _sorted_roots(polynomial: Any) -> list[Any]:
    roots = polynomial.roots(QQbar, multiplicities=False)
    return sorted(roots, key=lambda z: (z.real(), z.imag()))


def _write_algebraic(x: Any) -> Any:
    """Give the minimal polynomial, and the place of ``x`` among its sorted roots."""
    polynomial = x.minpoly()
    return tuple(map(write_rational, polynomial.list())), _sorted_roots(polynomial).index(QQbar(x))


def _read_algebraic(data: Any) -> Any:
    return _sorted_roots(PolynomialRing(QQ, "x")([read_rational(c) for c in data[0]]))[data[1]]


def _list_codec(parent: Any, base: Any, coefficients: Callable[[Any], Any]) -> Codec:
    write, read = codec(base)
    return Codec(
        lambda x: tuple(map(write, coefficients(x))), lambda data: parent([read(c) for c in data])
    )


def _polynomial_codec(ring: Any) -> Codec:
    """Write the terms, each as its exponents and its coefficient."""
    write, read = codec(QQ if ring.base_ring() is ZZ else ring.base_ring())
    several = isinstance(ring, MPolynomialRing_base)
    return Codec(
        lambda f: tuple(
            (tuple(map(int, e)) if several else int(e), write(c)) for e, c in f.dict().items()
        ),
        lambda data: ring({e: ring.base_ring()(read(c)) for e, c in data}),
    )


def _fraction_codec(field: Any, ring: Any) -> Codec:
    write, read = _polynomial_codec(ring)
    return Codec(
        lambda x: (write(x.numerator()), write(x.denominator())),
        lambda data: field(read(data[0])) / field(read(data[1])),
    )


@lru_cache(maxsize=64)
def codec(field: Field) -> Codec:
    """Return the functions that write and read the elements of a field."""
    if field is QQ:
        return Codec(write_rational, read_rational)
    if field is AA or field is QQbar:
        return Codec(_write_algebraic, lambda data: field(_read_algebraic(data)))
    if isinstance(field, FiniteField) and field.degree() == 1:
        return Codec(int, field)
    if isinstance(field, FiniteField):
        return _list_codec(
            field, field.prime_subfield(), lambda x: x.polynomial().padded_list(field.degree())
        )
    if isinstance(field, AnyNumberField):
        return _list_codec(field, field.base_field(), lambda x: x.list())
    if list(_candidates(field)):
        return _fraction_codec(field, field.gen().numerator().parent())
    return Codec(lambda x: x, field)


def _candidates(field: Field) -> Iterable[tuple[Any, ...]]:
    """List descriptions that may rebuild ``field``."""
    if field is QQ or field is AA or field is QQbar:
        return [("QQ",), ("AA",), ("QQbar",)]
    if isinstance(field, FiniteField):
        return finite_fields.descriptions(field)
    if isinstance(field, NumberField_cyclotomic):
        return [("cyclotomic", int(field.gen().multiplicative_order()), field.variable_name())]
    if isinstance(field, AnyNumberField):
        return _number_field_candidates(field)
    if isinstance(field, FractionField_generic):
        ring = field.ring()
        if isinstance(ring, (MPolynomialRing_base, PolynomialRing_commutative)):
            return _fraction_field_candidates(ring)
    if isinstance(field, AnyFunctionField) and field.base_field() is field:
        return [("functions", describe(field.constant_field()), field.variable_name())]
    return []


def _fraction_field_candidates(ring: Ring) -> list[tuple[Any, ...]]:
    base = None if ring.base_ring() is ZZ else describe(ring.base_ring())
    several = isinstance(ring, MPolynomialRing_base)
    usual = "fractions", base, ring.variable_names(), several
    order = ring.term_order().name() if several else None
    return [usual, (*usual, (("order", order),))] if order in _PLAIN_ORDERS else [usual]


def _number_field_candidates(field: Any) -> list[tuple[Any, ...]]:
    base, name, polynomial = field.base_field(), field.variable_name(), field.defining_polynomial()
    coefficients = tuple(map(codec(base).write, polynomial.list()))
    general = ("number", describe(base), coefficients, polynomial.variable_name(), name)
    if base is not QQ or field.gen_embedding() is None:
        return [(*general, None, False)]
    if not QQbar.has_coerce_map_from(field):
        return []
    image = _write_algebraic(QQbar(field.gen()))
    named = [("quadratic", write_rational(-polynomial[0]), name), ("gaussian",)]
    is_square_root = field.degree() == 2 and polynomial.is_monic() and not polynomial[1]
    return named * is_square_root + [(*general, image, lazy) for lazy in (False, True)]


def _number_field(
    base: Any, coefficients: Any, variable: str, name: str, image: Any, lazy: bool
) -> Any:
    """A ``lazy`` embedding is one that was given by an approximation of the root."""
    base = rebuild(base)
    polynomial = PolynomialRing(base, variable)([codec(base).read(c) for c in coefficients])
    if image is None:
        return NumberField(polynomial, name) if base is QQ else base.extension(polynomial, name)
    root = _read_algebraic(image)
    root = AA(root) if root.imag() == 0 else root
    return NumberField(polynomial, name, embedding=root.n() if lazy else root)


def _fraction_field(
    base: Any, names: Any, multivariate: bool, options: finite_fields.Options = ()
) -> Any:
    constants, count = ZZ if base is None else _built(base), (len(names),) if multivariate else ()
    return PolynomialRing(constants, *count, names, **dict(options)).fraction_field()


_BUILDERS: dict[str, Callable[..., Any]] = {
    "QQ": lambda: QQ,
    "AA": lambda: AA,
    "QQbar": lambda: QQbar,
    "prime": GF,
    "finite": finite_fields.finite_field,
    "cyclotomic": CyclotomicField,
    "quadratic": lambda square, name: QuadraticField(read_rational(square), name),
    "gaussian": lambda: QuadraticField(-1, "I", latex_name="i"),
    "number": _number_field,
    "fractions": _fraction_field,
    "functions": lambda base, name: FunctionField(_built(base), name),
    "sage": lambda field: field,
}


def _built(description: tuple[Any, ...]) -> Field:
    return _BUILDERS[description[0]](*description[1:])


def rebuild(description: tuple[Any, ...]) -> Field:
    """Return the field, or the one that stands in for it, in which its saved elements are read."""
    return usable_ring(_built(description))


@lru_cache(maxsize=64)
def describe(field: Field) -> tuple[Any, ...]:
    """Return plain data from which ``rebuild`` makes this very parent."""
    return next((c for c in _candidates(field) if _built(c) is field), ("sage", field))
