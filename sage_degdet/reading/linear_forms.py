"""One entry of a matrix as a linear form: from a polynomial, an expression or a string."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any, Optional

from sage.algebras.free_algebra import FreeAlgebra, FreeAlgebra_generic
from sage.algebras.letterplace.free_algebra_letterplace import FreeAlgebra_letterplace
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_degdet.linalg.fields import (
    POLYNOMIAL_RINGS,
    indeterminates,
    is_fraction_field,
    polynomials_of,
)
from sage_degdet.linalg.generators import generators, holds, polynomial_terms
from sage_degdet.linalg.powers import check_product, check_size, checked_power, size_of
from sage_degdet.reading import scalars
from sage_degdet.reading.ambiguity import check_names
from sage_degdet.reading.parser import Survey, parse
from sage_degdet.reading.rings import element_of
from sage_degdet.reading.symbolic_sizes import check_exponents, expanded_size
from sage_degdet.support.limits import LimitError
from sage_degdet.support.types import SagePolynomial, Scalar

Form = dict[Optional[str], Any]  # the coefficient of each variable; None is the constant term
FREE_ALGEBRAS = (FreeAlgebra_generic, FreeAlgebra_letterplace)
_RINGS_OF_FORMS = (MPolynomialRing_base, PolynomialRing_commutative, *FREE_ALGEBRAS)
_LONG = 1000  # words in a scalar


class _NotLinear(Exception):
    pass


def _for_products(x: Any) -> str:
    """Name the way to the free skew field, which is open only if the factors have an order."""
    functions = "nc_rank(M), nc_inverse(M) and dieudonne_determinant(M)"
    if isinstance(x, str) or isinstance(x.parent(), FREE_ALGEBRAS):
        return f"{functions} take such entries as they are"
    return (
        f"{functions} take products in which the order of the factors is known: write the entries "
        "as strings, such as 'x*y - y*x'"
    )


def are_linear(entries: Iterable[Any], base_ring: Any) -> bool:
    """Tell whether polynomials and symbolic expressions are linear in all but the scalars."""
    given = [x for x in entries if isinstance(x, Element)]
    return all(map(FormReader(given, base_ring).is_linear, given))


def natural_order(name: str) -> list[Any]:
    """Sort x2 before x10."""
    return [int(part) if r % 2 else part for r, part in enumerate(re.split("([0-9]+)", name))]


def words(f: SagePolynomial) -> dict[tuple[str, ...], Any]:
    """Return the coefficient of each word in an element of a free algebra."""
    ring = f.parent()
    if isinstance(ring, FreeAlgebra_letterplace):
        f = FreeAlgebra(ring.base_ring(), ring.ngens(), ring.variable_names())(f)
    return {
        tuple(str(letter) for letter, power in word for _ in range(power)): c
        for word, c in f.monomial_coefficients().items()
    }


def _terms(f: SagePolynomial) -> Iterator[tuple[dict[str, int], Any]]:
    if isinstance(f.parent(), FREE_ALGEBRAS):
        return ((Counter(word), c) for word, c in words(f).items())
    return polynomial_terms(f)


def _variable_layer(ring: Any, constants: Collection[str]) -> Any:
    """Return the ring of polynomials that has the variables of entries in ``ring``, if any."""
    if not isinstance(ring, _RINGS_OF_FORMS):
        ring = polynomials_of(ring)  # fractions are scalars, unless only some names are said to be
        if ring is None or set(constants).isdisjoint(indeterminates(ring)):
            return None
    while isinstance(ring, _RINGS_OF_FORMS + POLYNOMIAL_RINGS):
        if not set(ring.variable_names()) <= set(constants) or not ring.variable_names():
            return ring
        ring = ring.base_ring()
    return None


def variable_layers(entries: Iterable[Any], constants: Collection[str]) -> dict[Any, Any]:
    """
    Map each ring of the entries to the ring with its variables, or to None if it has only scalars.

    A polynomial that another entry has as a coefficient is a scalar: with entries in both K[t]
    and K[t][x, y], only x and y are variables.
    """
    parents = dict.fromkeys(x.parent() for x in entries if isinstance(x, Element))
    layers = {ring: _variable_layer(ring, constants) for ring in parents if ring is not SR}
    below = [layer.base_ring() for layer in layers.values() if layer is not None]
    return {
        ring: None if any(holds(S, ring) for S in below) else layer
        for ring, layer in layers.items()
    }


def scalar_rings(entries: Collection[Any], constants: Collection[str]) -> Iterator[Any]:
    """Yield rings that together hold the numbers in some entries."""
    for ring, layer in variable_layers(entries, constants).items():
        yield ring if layer is None else layer.base_ring()
    for x in entries:
        if isinstance(x, Expression):
            yield from (scalars.scalar(c, "an entry").parent() for c in _numbers_in(x))
        elif isinstance(x, str) and "sqrt" in x:
            parse(x, survey := Survey())
            reader = FormReader([], None)
            yield from (reader.constant(root, "an entry").parent() for root in survey.roots)


def _numbers_in(x: Any) -> Iterator[Any]:
    if not x.variables():
        yield x
    elif x.operator() in (add_vararg, mul_vararg, operator.pow):
        for operand in x.operands()[: 1 if x.operator() is operator.pow else None]:
            yield from _numbers_in(operand)


class FormReader:
    """
    Reads the entries of one matrix. A name of a generator of ``base_ring`` is a scalar.

    For strings, it is the parser's ``Builder``.
    """

    def __init__(
        self,
        entries: Iterable[Any],
        base_ring: Any,
        names: Iterable[str] = (),
    ) -> None:
        self._base_ring = base_ring
        self._field = QQ if base_ring is None else base_ring
        self._constants = {} if base_ring is None else generators(base_ring)
        self._declared = {*names, *self._constants}
        self._layers = variable_layers(entries, self._constants)
        self.rings = list(dict.fromkeys(R for R in self._layers.values() if R is not None))
        self._loose: set[str] = set()
        self._spelled: set[str] = set()  # those of them that strings have
        self._has_long_powers = False  # only then is it worth measuring each product

    def names(self) -> list[str]:
        """List the generators of the entries' rings, and then the other names in their order."""
        own = [x for ring in self.rings for x in ring.variable_names() if x not in self._constants]
        names = list(dict.fromkeys(own + sorted(self._loose, key=natural_order)))
        check_names(self._spelled - self._declared - set(own), names)
        return names

    def _form(self, x: Any, where: str) -> Form:
        if isinstance(x, str):
            return parse(x, self, self._declared)
        if isinstance(x, Expression):
            return self._symbolic_form(x, where)
        if isinstance(x, Element) and self._layers.get(x.parent()) is not None:
            return self._polynomial_form(x, self._layers[x.parent()], where)
        return {None: scalars.scalar(x, where)}

    def is_linear(self, x: Any) -> bool:
        try:
            self._form(x, "an entry")
        except (_NotLinear, ZeroDivisionError):
            return False
        return True

    def read(self, x: Any, where: str) -> Form:
        try:
            form = self._form(x, where)
        except _NotLinear:
            raise ValueError(
                f"{where} is {x}, which is not linear; {_for_products(x)}. For degrees in one of "
                "the names, pass it as degree_variable, and to make a name a mere scalar, pass a "
                "base_ring that has it"
            ) from None
        except ZeroDivisionError:
            raise ValueError(f"{where} is {x}, which divides by zero in {self._field}") from None
        except ValueError as error:
            kind = LimitError if isinstance(error, LimitError) else ValueError
            raise kind(f"{where}: {error}") from None
        return {name: c for name, c in form.items() if c}

    def constant(self, x: Any, where: str) -> Scalar:
        """Read an entry that must have no variable."""
        form = self.read(x, where)
        for name in form.keys() - {None}:
            raise ValueError(
                f"{where} is {x}, but must be a number; to make {name} one, pass it as "
                "degree_variable, or pass a base_ring that has it"
            )
        return form.get(None, ZZ(0))

    def _scalar(self, c: Scalar, where: str) -> Scalar:
        c = scalars.scalar(c, where)
        return c if self._base_ring is None else element_of(self._field, c)

    def _polynomial_form(self, f: SagePolynomial, layer: Any, where: str) -> Form:
        if is_fraction_field(f.parent()):
            top, bottom = (
                self._polynomial_form(g, layer, where) for g in (f.numerator(), f.denominator())
            )
            return _product(top, {None: ~self._constant(bottom)})
        forms = []
        for powers, c in _terms(f):
            if f.parent() is layer:
                form: Form = {None: self._scalar(c, where)}
            else:
                form = self._polynomial_form(c, layer, where)
            for name, e in powers.items():
                if name in self._constants:
                    form = _product(form, {None: checked_power(self._constants[name], e)})
                elif e == 1 and None in form:
                    form = {name: form[None]}
                else:
                    raise _NotLinear
            forms.append(form)
        return _sum(forms)

    def _symbolic_form(self, x: Any, where: str) -> Form:
        check_exponents(x)
        variables = [v for v in x.variables() if str(v) not in self._constants]
        if not all(x.is_polynomial(v) for v in variables):
            raise _NotLinear
        self._loose.update(map(str, variables))
        form: Form = {str(v): _simplified(x.derivative(v), variables) for v in variables}
        if any(set(c.variables()) & set(variables) for c in form.values()):
            raise _NotLinear
        form[None] = x.subs(dict.fromkeys(variables, 0))
        return {name: self._symbolic_scalar(c, where) for name, c in form.items()}

    def _symbolic_scalar(self, c: Scalar, where: str) -> Scalar:
        if not c.variables():
            return self._scalar(c, where)
        if c.is_symbol():
            return self._named_by_symbol(str(c))
        operands = c.operands()
        if c.operator() is operator.pow and operands[1].is_numeric() and operands[1] in ZZ:
            return self._power(self._symbolic_scalar(operands[0], where), int(operands[1]))
        if c.operator() not in (add_vararg, mul_vararg):
            raise ValueError(f"{c} is no rational function")
        parts = [self._symbolic_scalar(operand, where) for operand in operands]
        if c.operator() is add_vararg:
            return add_vararg(*parts)
        return self.product([{None: part} for part in parts])[None]

    def _named_by_symbol(self, name: str) -> Scalar:
        """Sage and SymPy have a constant I, so a symbol I is something else, such as a current."""
        c = self._constants[name]
        if name == "I" and not self._field.characteristic() and c * c == -1:
            raise ValueError(
                f"the symbol I has the name of the imaginary unit of {self._field}; give it "
                "another name, or write the constant I if that is meant"
            )
        return c

    def _power(self, c: Scalar, exponent: int) -> Scalar:
        power = checked_power(c, exponent)
        if abs(exponent) > 1 and size_of(c).power(abs(exponent)).words() > _LONG:
            self._has_long_powers = True
        return power

    def number(self, value: int) -> Form:
        return {None: self._field(value)}

    def name(self, name: str) -> Form:
        if name in self._constants:
            return {None: self._constants[name]}
        self._loose.add(name)
        self._spelled.add(name)
        return {name: self._field.one()}

    def sum(self, terms: Sequence[Form]) -> Form:
        return _sum(terms)

    def product(self, factors: Sequence[Form]) -> Form:
        return reduce(_checked_product if self._has_long_powers else _product, reversed(factors))

    def power(self, base: Form, exponent: int, base_text: str) -> Form:
        if exponent == 1:
            return base
        return {
            None: self._power(self._constant(base), exponent) if exponent else self._field.one()
        }

    def root(self, square: Form, text: str) -> Form:
        return {None: scalars.square_root(self._constant(square), self._base_ring)}

    def _constant(self, form: Form) -> Scalar:
        if not _is_constant(form):
            raise _NotLinear
        return form.get(None, self._field.zero())


def _sum(forms: Iterable[Form]) -> Form:
    total: Form = {}
    for name, c in (term for form in forms for term in form.items()):
        total[name] = total[name] + c if name in total else c
    return total


def _product(first: Form, second: Form) -> Form:
    factor, other = (first, second) if _is_constant(first) else (second, first)
    if not _is_constant(factor):
        raise _NotLinear
    return {name: factor.get(None, 0) * x for name, x in other.items()}


def _checked_product(first: Form, second: Form) -> Form:
    for x in first.values():
        for y in second.values():
            check_product(x, y)
    return _product(first, second)


def _simplified(coefficient: Expression, variables: Collection[Expression]) -> Expression:
    """Expand where that is quick, or needed to see whether the variables cancel."""
    size = expanded_size(coefficient)
    if size.words() > _LONG and set(coefficient.variables()).isdisjoint(variables):
        return coefficient
    # A symbolic term costs as much as a hundred words, in memory and in time.
    check_size(size._replace(terms=100 * size.terms), "an expanded entry")
    return coefficient.expand()


def _is_constant(form: Form) -> bool:
    return not any(c for name, c in form.items() if name is not None)


def free_name(taken: Collection[str], letter: str = "x") -> str:
    """Return x0, or the first of x1, x2, ... that is not taken."""
    return next(name for k in range(len(taken) + 1) if (name := f"{letter}{k}") not in taken)
