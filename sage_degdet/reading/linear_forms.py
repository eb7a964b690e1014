"""One entry of a matrix as a linear form: from a polynomial, an expression or a string."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from typing import Any, Optional

from sage.algebras.free_algebra import FreeAlgebra, FreeAlgebra_generic
from sage.algebras.letterplace.free_algebra_letterplace import FreeAlgebra_letterplace
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression

from sage_degdet.reading import scalars
from sage_degdet.reading.parser import Node, parse
from sage_degdet.support.limits import LimitError

Form = dict[Optional[str], Any]  # the coefficient of each variable; None is the constant term
FREE_ALGEBRAS = (FreeAlgebra_generic, FreeAlgebra_letterplace)
_RINGS_OF_FORMS = (MPolynomialRing_base, PolynomialRing_commutative, *FREE_ALGEBRAS)


class _NotLinear(Exception):
    pass


def natural_order(name: str) -> list[Any]:
    """Sort x2 before x10."""
    return [int(part) if r % 2 else part for r, part in enumerate(re.split("([0-9]+)", name))]


def words(f: Any) -> dict[tuple[str, ...], Any]:
    """Return the coefficient of each word in an element of a free algebra."""
    ring = f.parent()
    if isinstance(ring, FreeAlgebra_letterplace):
        f = FreeAlgebra(ring.base_ring(), ring.ngens(), ring.variable_names())(f)
    return {
        tuple(str(letter) for letter, power in word for _ in range(power)): c
        for word, c in f.monomial_coefficients().items()
    }


def _polynomial_form(f: Any) -> Form:
    ring = f.parent()
    names = ring.variable_names()
    if isinstance(ring, FREE_ALGEBRAS):
        terms = words(f)
        if any(len(word) > 1 for word in terms):
            raise _NotLinear
        return {word[0] if word else None: c for word, c in terms.items()}
    if f.degree() > 1:
        raise _NotLinear
    if isinstance(ring, PolynomialRing_commutative):
        return {None: f[0], names[0]: f[1]}
    return {next((names[k] for k in e.nonzero_positions()), None): c for e, c in f.dict().items()}


class FormReader:
    """
    Reads the entries of one matrix, and collects the names of its variables.

    A generator of ``base_ring`` is a scalar. So is a polynomial that another entry has as a
    coefficient: with entries in both K[t] and K[t][x, y], only x and y are variables.
    """

    def __init__(self, entries: Iterable[Any], base_ring: Any) -> None:
        parents = dict.fromkeys(x.parent() for x in entries if isinstance(x, Element))
        candidates = [ring for ring in parents if isinstance(ring, _RINGS_OF_FORMS)]
        below = [ring.base_ring() for ring in candidates] + [base_ring] * (base_ring is not None)
        self.rings = [R for R in candidates if not any(S.has_coerce_map_from(R) for S in below)]
        self._field = QQ if base_ring is None else base_ring
        self._constants = {} if base_ring is None else scalars.generators(base_ring)
        self._loose: set[str] = set()

    def names(self) -> list[str]:
        """List the generators of the entries' rings, and then the other names in their order."""
        declared = [name for ring in self.rings for name in ring.variable_names()]
        return list(dict.fromkeys(declared + sorted(self._loose, key=natural_order)))

    def read(self, x: Any, where: str) -> Form:
        try:
            if isinstance(x, str):
                form = self._evaluate(parse(x))
            elif isinstance(x, Expression):
                form = self._symbolic_form(x, where)
            elif isinstance(x, Element) and x.parent() in self.rings:
                form = {name: scalars.scalar(c, where) for name, c in _polynomial_form(x).items()}
            else:
                form = {None: scalars.scalar(x, where)}
        except _NotLinear:
            raise ValueError(
                f"{where} is {x}, which is not linear; for polynomial matrices over a FreeAlgebra "
                "use nc_rank(M), and to make a name a scalar pass a base_ring that has it"
            ) from None
        except ZeroDivisionError:
            raise ValueError(f"{where} is {x}, which divides by zero in {self._field}") from None
        except ValueError as error:
            kind = LimitError if isinstance(error, LimitError) else ValueError
            raise kind(f"{where}: {error}") from None
        return {name: c for name, c in form.items() if c}

    def _symbolic_form(self, x: Any, where: str) -> Form:
        variables = [v for v in x.variables() if str(v) not in self._constants]
        if not all(x.is_polynomial(v) for v in variables):
            raise _NotLinear
        self._loose.update(map(str, variables))
        form: Form = {str(v): x.derivative(v).expand() for v in variables}
        if any(set(c.variables()) & set(variables) for c in form.values()):
            raise _NotLinear
        form[None] = x.subs(dict.fromkeys(variables, 0))
        return {
            name: self._evaluate(parse(str(c)))[None] if c.variables() else scalars.scalar(c, where)
            for name, c in form.items()
        }

    def _evaluate(self, node: Node) -> Form:
        if node.kind == "number":
            return {None: self._field(node.value)}
        if node.kind == "name":
            if node.value in self._constants:
                return {None: self._constants[node.value]}
            self._loose.add(node.value)
            return {node.value: self._field.one()}
        forms = [self._evaluate(part) for part in node.parts]
        if node.kind == "sum":
            total: Form = {}
            for name, c in (term for form in forms for term in form.items()):
                total[name] = total.get(name, 0) + c
            return total
        if node.kind == "product":
            result = forms.pop()
            for form in forms:
                factor, other = (form, result) if _is_constant(form) else (result, form)
                c = self._constant(factor)
                result = {name: c * x for name, x in other.items()}
            return result
        if node.value == 1:
            return forms[0]
        return {None: self._constant(forms[0]) ** node.value if node.value else self._field.one()}

    def _constant(self, form: Form) -> Any:
        if not _is_constant(form):
            raise _NotLinear
        return self._field(form.get(None, 0))


def _is_constant(form: Form) -> bool:
    return not any(c for name, c in form.items() if name is not None)


def free_name(taken: Collection[str], letter: str = "x") -> str:
    """Return x0, or the first of x1, x2, ... that is not taken."""
    return next(name for k in range(len(taken) + 1) if (name := f"{letter}{k}") not in taken)
