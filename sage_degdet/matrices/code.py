"""Writing a symbolic matrix as Sage code that rebuilds it."""

from __future__ import annotations

from typing import Any

from sage.misc.persist import dumps
from sage.rings.finite_rings.conway_polynomials import exists_conway_polynomial
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from sage_degdet.linalg.generators import repeated_name
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.matrices.variables import UNKNOWN_UNIT
from sage_degdet.storage.fields import describe


def _field_code(description: tuple[Any, ...]) -> str | None:
    kind, *parts = description
    if kind == "QQ":
        return "QQ"
    if kind == "prime":
        return f"GF({parts[0]})"
    if kind == "finite" and len(parts) == 3:  # with options, elements may print as numbers
        p, modulus, name = parts
        degree = len(modulus) - 1
        if name is None and exists_conway_polynomial(p, degree):  # the same in every Sage
            return f"GF({p**degree})"
        return f"GF({p**degree}, {name or f'z{degree}'!r}, modulus={list(modulus)})"
    if kind in ("cyclotomic", "quadratic") and isinstance(parts[0], int):
        return f"{kind.title()}Field({parts[0]}, {parts[1]!r})"
    if kind == "fractions" and parts[0] and not parts[2] and (base := _field_code(parts[0])):
        return f"{base}[{parts[1][0]!r}].fraction_field()"
    return None


def _rows(A: Any) -> list[list[str]]:
    M = A.matrix()
    return [[str(M[i, j]) for j in range(A.ncols())] for i in range(A.nrows())]


def _literal(label: object) -> str | None:
    """Write a label so that it reads the same with the preparser and without, if that is easy."""
    if label is None or type(label) in (bool, int, str, Integer):
        return repr(label)
    if isinstance(label, Rational):
        return f"QQ({str(label)!r})"
    if type(label) is not tuple:
        return None
    parts = [code for part in label if (code := _literal(part)) is not None]
    if len(parts) < len(label):
        return None
    return f"({parts[0]},)" if len(parts) == 1 else f"({', '.join(parts)})"


def _keywords(A: SymbolicMatrix) -> dict[str, str]:
    """Return the code of the arguments that say what the variables stand for."""
    keywords = {} if A._unit is None else {"unit": repr(A._unit)}
    if A._labels is not None:
        items = tuple(A._labels.items)
        keywords["edges" if A._labels.edges else "labels"] = (
            _literal(items) or f"loads({dumps(items)!r})"
        )
    return keywords


def _space_code(A: Any) -> tuple[str, str] | None:
    """Return the name of the parent's class and its arguments, if the matrix has readable code."""
    if not isinstance(A, SymbolicMatrix) or A._unit == UNKNOWN_UNIT:
        return None
    if repeated_name(A.base_ring()) or (field := _field_code(describe(A.base_ring()))) is None:
        return None
    kind = "Rational" if A.parent()._is_rational else "Linear"
    arguments = f"{field}, {A.nrows()}, {A.ncols()}, {list(A.variable_names())}"
    return f"{kind}SymbolicMatrixSpace", arguments


def sage_code(A: Any) -> str:
    """Return an expression that rebuilds an instance: readable, if its field allows."""
    if (space := _space_code(A)) is None:
        return f"loads({dumps(A)!r})"
    name, arguments = space
    rows = "".join(f"\n    {row}," for row in _rows(A))
    keywords = "".join(f", {key}={code}" for key, code in _keywords(A).items())
    return f"{name}({arguments})([{rows}\n]{keywords})"


def sage_input_of(A: Any, sib: Any) -> Any:
    """Serve ``sage_input``. Entries that have no readable code come as a saved matrix."""
    if (space := _space_code(A)) is None:
        return sib.name(sage_code(A))
    name, arguments = space
    keywords = {key: sib.name(code) for key, code in _keywords(A).items()}
    return sib.import_name("sage_degdet", name)(sib.name(arguments))(sib(_rows(A)), **keywords)
