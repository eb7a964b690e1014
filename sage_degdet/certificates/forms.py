r"""
The dual problems of the duality theorems. A form proves an upper bound by itself.

In each, ``value`` bounds the degrees of the minors of size ``size``, or of all sizes when that
is ``None``. The ``weights`` are ``None`` for a matrix over `K(t)`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, is_nonincreasing
from sage_degdet.certificates.feasibility import leading_matrix, objective
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.limits import check_memory
from sage_degdet.support.typesetting import equations, shown, text


def _flag_basis(field: Any, flag: Any, n: int) -> Any:
    """Take a complete flag as rows, of which the first i span ``flag[i]``."""
    rows = matrix_ops.from_rows(field, [], n)
    for i, space in enumerate(exact_types.sequence(flag, n + 1)):
        basis = exact_types.basis(field, space, n)
        rows = matrix_ops.extend_basis(rows, basis)
        exact_types.require(rows.nrows() == basis.nrows() == i, "a complete flag")
    return rows


def exact_claim(given: Any) -> dict[str, Any]:
    A = exact_types.coefficients(given.coefficients)
    return {
        "coefficients": A,
        "weights": exact_types.weights_for(A, given.weights),
        "size": exact_types.size(given.size, A.max_size),
        "value": exact_types.rational(given.value),
    }


def _by_side(given: Any, names: Sequence[str], convert: Callable[..., Any]) -> dict[str, Any]:
    """Convert the field that belongs to the rows, and the one that belongs to the columns."""
    A = given.coefficients
    sides = zip(names, (A.nrows, A.ncols))
    return {name: convert(A.field, getattr(given, name), n) for name, n in sides}


def exact_potentials(given: Any, names: Sequence[str] = ("alpha", "beta")) -> dict[str, Any]:
    return _by_side(given, names, lambda _, values, n: exact_types.rationals(values, n))


def exact_bases(given: Any, names: Sequence[str] = "PQ") -> dict[str, Any]:
    return _by_side(given, names, lambda field, M, n: exact_types.matrix(field, M, n, n))


def _exact_flags(given: Any, names: Sequence[str] = "UV") -> dict[str, Any]:
    exact_types.require(given.weights is not None, "weights")
    return _by_side(given, names, _flag_basis)


def flag_of(rows: Any) -> tuple[Any, ...]:
    """Return the spans of the first 0, 1, 2, ... rows."""
    check_memory(2 * rows.nrows() ** 3)
    return tuple(
        matrix_ops.subspace(matrix_ops.submatrix(rows, range(i))) for i in range(rows.nrows() + 1)
    )


@dataclass(frozen=True, repr=False)
class Form(Certificate):
    """A feasible solution of one of the dual problems."""

    coefficients: Coefficients
    weights: tuple[Any, ...] | None
    size: Any
    value: Any

    _problem = ""

    def _headline(self) -> str:
        kind, _, letter = self._problem.partition("^")
        size = r"\max" if self.size is None else self.size
        name = f"{text(kind)}^{{{letter}}}_{{{size}}}"
        return text("Solution of ") + name + text(" with value ") + shown(self.value)

    def _details(self) -> list[str]:
        own = dict(self._items()[4:])
        potentials = {name: x for name, x in own.items() if len(name) > 1}
        return [equations(**potentials), *(equations(**{x: own[x]}) for x in own if len(x) == 1)]

    def _summary(self) -> str:
        size = "max" if self.size is None else self.size
        return f"Solution of {self._problem}_{size} with value {self.value}"

    def _bounds_size(self, alpha: Any, beta: Any, P: Any, Q: Any) -> bool:
        return (
            self.size is not None
            and is_nonincreasing(alpha)
            and is_nonincreasing(beta)
            and self.value == objective(alpha, beta, self.size)
            and leading_matrix(self.coefficients, self.weights, alpha, beta, P, Q) is not None
        )

    def _covers(self, xi: Any, eta: Any, gamma: Any, P: Any, Q: Any) -> bool:
        """Check the dual of a bipartite matching problem, in the bases P and Q."""
        alpha, beta = [-x for x in xi], [-y - gamma for y in eta]
        return (
            all(x >= 0 for x in (*xi, *eta))
            and (gamma == 0 or self.size is not None)
            and self.value == sum(xi) + sum(eta) + (self.size or 0) * gamma
            and leading_matrix(self.coefficients, self.weights, alpha, beta, P, Q) is not None
        )

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, self.weights is None)


@dataclass(frozen=True, repr=False)
class MVMPForm(Form):
    r"""`(t^\alpha) P B Q (t^\beta)` is proper, for nonincreasing ``alpha`` and ``beta``."""

    alpha: tuple[Any, ...]
    beta: tuple[Any, ...]
    P: Any
    Q: Any

    _problem = "MVMP"

    def _exact_fields(self) -> dict[str, Any]:
        return exact_claim(self) | exact_potentials(self) | exact_bases(self)

    def _holds(self) -> bool:
        return self._bounds_size(self.alpha, self.beta, self.P, self.Q)


@dataclass(frozen=True, repr=False)
class FlagForm(Form):
    r"""
    `\alpha_i + \beta_j \le -c_k` whenever `A_k(U_i, V_j) \ne 0`.

    The complete flags ``U`` and ``V`` start at the zero space, so ``U[i]`` has dimension `i`.
    """

    alpha: tuple[Any, ...]
    beta: tuple[Any, ...]
    U: tuple[Any, ...]
    V: tuple[Any, ...]

    _problem = "MVMP^F"

    def _exact_fields(self) -> dict[str, Any]:
        return exact_claim(self) | exact_potentials(self) | _exact_flags(self)

    def _holds(self) -> bool:
        return self._bounds_size(self.alpha, self.beta, self.U, matrix_ops.transpose(self.V))


@dataclass(frozen=True, repr=False)
class BasisForm(Form):
    r"""
    `\xi_i + \eta_j + \gamma \ge c_k` whenever `u_i A_k v_j \ne 0`, with `\xi, \eta \ge 0`.

    The bases are the rows of ``u`` and of ``v``. Over all sizes, ``gamma`` is zero.
    """

    xi: tuple[Any, ...]
    eta: tuple[Any, ...]
    gamma: Any
    u: Any
    v: Any

    _problem = "MVMP^A"

    def _exact_fields(self) -> dict[str, Any]:
        fields = exact_claim(self) | exact_potentials(self, ("xi", "eta")) | exact_bases(self, "uv")
        return fields | {"gamma": exact_types.rational(self.gamma)}

    def _holds(self) -> bool:
        return self._covers(self.xi, self.eta, self.gamma, self.u, matrix_ops.transpose(self.v))


@dataclass(frozen=True, repr=False)
class MaxForm(Form):
    r"""`(t^{-\xi}) P B Q (t^{-\eta})` is proper, with `\xi, \eta \ge 0`."""

    xi: tuple[Any, ...]
    eta: tuple[Any, ...]
    P: Any
    Q: Any

    _problem = "MVMP"

    def _exact_fields(self) -> dict[str, Any]:
        return exact_claim(self) | exact_potentials(self, ("xi", "eta")) | exact_bases(self)

    def _holds(self) -> bool:
        return self._covers(self.xi, self.eta, 0, self.P, self.Q)


@dataclass(frozen=True, repr=False)
class MaxFlagForm(Form):
    r"""`\xi_i + \eta_j \ge c_k` whenever `A_k(U_i, V_j) \ne 0`, for rising `\xi, \eta \ge 0`."""

    xi: tuple[Any, ...]
    eta: tuple[Any, ...]
    U: tuple[Any, ...]
    V: tuple[Any, ...]

    _problem = "MVMP^F"

    def _exact_fields(self) -> dict[str, Any]:
        return exact_claim(self) | exact_potentials(self, ("xi", "eta")) | _exact_flags(self)

    def _holds(self) -> bool:
        ordered = is_nonincreasing(self.xi[::-1]) and is_nonincreasing(self.eta[::-1])
        return ordered and self._covers(self.xi, self.eta, 0, self.U, matrix_ops.transpose(self.V))


@dataclass(frozen=True, repr=False)
class SymmetricForm(Form):
    r"""
    `\xi_i + \xi_j + \gamma \ge c_k` whenever `A_k(U_i, U_j) \ne 0`, for one flag ``U``.

    For integer weights, the nondecreasing ``xi`` is half-integral, and so is ``alpha``.
    """

    xi: tuple[Any, ...]
    gamma: Any
    U: tuple[Any, ...]

    _problem = "symmetric MVMP^F"

    @property
    def alpha(self) -> tuple[Any, ...]:
        r"""The nonincreasing `\alpha = \beta` of the same solution."""
        return tuple(-x - self.gamma / 2 for x in exact_types.rationals(self.xi))

    def _exact_fields(self) -> dict[str, Any]:
        fields = exact_claim(self) | exact_potentials(self, ("xi", "xi")) | _exact_flags(self, "UU")
        return fields | {"gamma": exact_types.rational(self.gamma)}

    def _holds(self) -> bool:
        xi, U = self.xi, self.U
        ordered = is_nonincreasing(xi[::-1])
        return ordered and self._covers(xi, xi, self.gamma, U, matrix_ops.transpose(U))
