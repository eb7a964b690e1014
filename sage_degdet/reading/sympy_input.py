"""
SymPy's symbols and expressions.

Here a variable is known by its name, but SymPy also tells symbols apart by their assumptions and
their kinds. So all symbols of one input are noted, and two that would get one name are refused.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_degdet.reading.parser import normal_name
from sage_degdet.support.types import SymPyObject

_SPELLED_OUT = str.maketrans({"-": "m", "+": "p", "'": "_prime"})


@lru_cache(maxsize=256)
def _is_sympy_class(kind: type) -> bool:
    return any(str(base.__module__).startswith("sympy.") for base in kind.__mro__)


def is_sympy(x: object) -> bool:
    """Tell without importing SymPy, which is slow."""
    return _is_sympy_class(type(x))  # type: ignore[arg-type]


def is_symbol(x: SymPyObject) -> bool:
    """Tell a ``Symbol``, an indexed one, or an entry of a ``MatrixSymbol``."""
    import sympy

    if isinstance(x, sympy.matrices.expressions.matexpr.MatrixElement):
        return isinstance(x.parent, sympy.MatrixSymbol)
    return isinstance(x, (sympy.Symbol, sympy.Indexed))


def _from_the_start(x: Any) -> Any:
    """An index of a ``MatrixSymbol`` that counts from the end names one of its usual entries."""
    if not (is_sympy(x) and getattr(x, "parent", None) is not None and is_symbol(x)):
        return x
    pairs = zip((x.i, x.j), x.parent.shape)
    return x.parent[tuple(k + size if k.is_negative else k for k, size in pairs)]


def with_usual_indices(x: SymPyObject) -> SymPyObject:
    """Spell each entry of a ``MatrixSymbol`` in one way, so that SymPy can cancel it."""
    from sympy.matrices.expressions.matexpr import MatrixElement

    return x.xreplace({entry: _from_the_start(entry) for entry in x.atoms(MatrixElement)})


def name_of(x: object) -> str:
    """Return the name for a string, a generator or a symbol. SymPy's ``d[0, -1]`` is d_0_m1."""
    name = normal_name(str(_from_the_start(x)))
    is_fit = name[:1].isalpha() and name.replace("_", "").isalnum()
    if is_fit or not (is_sympy(x) and is_symbol(x)):
        return name
    name = "dummy" * getattr(x, "is_Dummy", False) + name  # which prints as _name
    name = "_".join(re.findall(r"[^\W_]+", name.replace(" ", "").translate(_SPELLED_OUT)))
    return name if name[:1].isalpha() else f"x_{name}"


class Symbols:
    """The symbols that were met in one input, by their names here."""

    def __init__(self) -> None:
        self._by_name: dict[str, SymPyObject] = {}
        self._names: dict[SymPyObject, str] = {}

    def note(self, symbol: SymPyObject, what: str) -> str:
        """Return the name of a symbol, unless another one has it."""
        if (symbol := _from_the_start(symbol)) not in self._names:
            name = name_of(symbol)
            if (other := self._by_name.setdefault(name, symbol)) != symbol:
                from sympy import srepr

                raise ValueError(
                    f"{what}: there are two different symbols with the name {name}, "
                    f"{srepr(other)} and {srepr(symbol)}; with SymPy's subs, replace one by the "
                    "other, or by a symbol of a new name"
                )
            self._names[symbol] = name
        return self._names[symbol]

    def names(self, commuting: bool) -> set[str]:
        return {name for name, x in self._by_name.items() if bool(x.is_commutative) == commuting}


_symbols: ContextVar[Symbols | None] = ContextVar("symbols", default=None)


@contextmanager
def one_input() -> Iterator[Symbols]:
    """Keep apart all symbols that are read in a block or a function. The outermost one counts."""
    symbols = _symbols.get() or Symbols()
    token = _symbols.set(symbols)
    try:
        yield symbols
    finally:
        _symbols.reset(token)


def as_expression(x: SymPyObject, what: str) -> SymPyObject:
    """Return an expression or a polynomial as an expression, and refuse all else."""
    import sympy

    if getattr(x, "is_Matrix", False) or not hasattr(x, "as_expr"):
        hint = "; for a variable that does not commute, use Symbol(name, commutative=False)"
        raise TypeError(f"{what} is {x}, which is no scalar expression{hint}")
    if isinstance(x, sympy.Expr):
        return x
    _check_no_modulus(x, what)
    return x.as_expr()


def _check_no_modulus(x: SymPyObject, what: str) -> None:
    """The ``as_expr`` of a polynomial or a fraction forgets the relations of its domain."""
    domain = x.parent() if hasattr(x, "parent") else getattr(x, "domain", None)
    while domain is not None:
        if domain.is_FiniteField:
            p = domain.characteristic()
            raise TypeError(
                f"{what} is {x}, whose coefficients are taken modulo {p}; give its as_expr(), and "
                f"base_ring=GF({p})"
            )
        if getattr(domain, "is_FiniteExtension", False):
            raise TypeError(
                f"{what} is {x}, which is taken modulo {domain.modulus.as_expr()}; give its "
                "as_expr(), and as base_ring a field whose generator has that name and polynomial"
            )
        below = getattr(domain, "domain", None)
        domain = None if below is domain else below


def from_sympy(x: Any, what: str) -> Any:
    """Bring an expression into Sage's symbolic ring, where all symbols commute; keep all else."""
    if not is_sympy(x):
        return x
    x = as_expression(x, what)
    if x.is_commutative is False:
        for term in x.expand().as_ordered_terms():
            ordered = term.args_cnc()[1]
            if len(ordered) > 1 or not all(map(is_symbol, ordered)):
                raise ValueError(
                    f"{what} is {x}, which is not linear; nc_rank, nc_inverse, "
                    "dieudonne_determinant and is_nc_identity take such expressions as they are"
                )
    with one_input() as symbols:
        return _converted(x, symbols, what)


def _check_defined(x: SymPyObject, what: str) -> None:
    """Sage would take an undefined function named gamma or zeta for its own of that name."""
    from sympy.core.function import AppliedUndef

    for call in sorted(x.atoms(AppliedUndef), key=str):
        raise ValueError(
            f"{what} has {call}, a value of an undefined function, which is not linear in any "
            "symbol; with SymPy's subs, replace it by a symbol"
        )


def _converted(x: SymPyObject, symbols: Symbols, what: str) -> Expression:
    """SymPy's own conversion knows no indexed symbols, and refuses names such as lambda."""
    if x.is_Rational:
        return SR(ZZ(int(x.p)) / ZZ(int(x.q)))
    if is_symbol(x):
        return SR.symbol(symbols.note(x, what))
    if x.is_Add or x.is_Mul or x.is_Pow:
        first, *others = (_converted(part, symbols, what) for part in x.args)
        if x.is_Pow:
            return first ** others[0]
        return first.add(*others) if x.is_Add else first.mul(*others)
    _check_defined(x, what)
    for symbol in filter(is_symbol, x.free_symbols):
        symbols.note(symbol, what)
    try:
        return SR(x._sage_())
    except (AttributeError, NotImplementedError, TypeError, ValueError) as error:
        raise TypeError(f"{what} is {x}, which Sage cannot read: {error!r}") from None
