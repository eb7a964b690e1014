r"""
The dual problems of the duality theorems. A form proves an upper bound by itself.

In each, ``value`` bounds the degrees of the minors of size ``size``, or of all sizes when that
is ``None``. The ``weights`` are ``None`` for a matrix over `K(t)`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage_degdet.certificates.base import Certificate, is_nonincreasing, rationals
from sage_degdet.certificates.feasibility import leading_matrix, objective
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients


def _flag_basis(flag: Sequence[Any], field: Any, n: int) -> Any:
    """Return rows of which the first i span ``flag[i]``; raise an error if it is no flag."""
    rows = matrix_ops.from_rows(field, [], n)
    for i, space in enumerate(flag):
        rows = matrix_ops.extend_basis(
            rows, matrix_ops.mapped(matrix_ops.basis_rows(space), field, field.coerce)
        )
        if not rows.nrows() == space.dimension() == i:
            raise ValueError("not a complete flag")
    return rows


def flag_of(rows: Any) -> tuple[Any, ...]:
    """Return the spans of the first 0, 1, 2, ... rows."""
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

    def _summary(self) -> str:
        size = "max" if self.size is None else self.size
        return f"Solution of {self._problem}_{size} with value {self.value}"

    def _bounds_size(self, alpha: Any, beta: Any, P: Any, Q: Any) -> bool:
        return (
            is_nonincreasing(alpha)
            and is_nonincreasing(beta)
            and self.value == objective(alpha, beta, self.size)
            and leading_matrix(self.coefficients, self.weights, alpha, beta, P, Q) is not None
        )

    def _covers(self, xi: Any, eta: Any, gamma: Any, P: Any, Q: Any) -> bool:
        """Check the dual of a bipartite matching problem, in the bases P and Q."""
        alpha, beta = [-x for x in xi], [-y - gamma for y in eta]
        return (
            all(x >= 0 for x in (*xi, *eta))
            and (
                gamma == 0 if self.size is None else self.size in range(min(len(xi), len(eta)) + 1)
            )
            and self.value == sum(xi) + sum(eta) + (self.size or 0) * gamma
            and leading_matrix(self.coefficients, self.weights, alpha, beta, P, Q) is not None
        )

    def _flag_bases(self, U: Any, V: Any) -> tuple[Any, Any]:
        A = self.coefficients
        return _flag_basis(U, A.field, A.nrows), matrix_ops.transpose(
            _flag_basis(V, A.field, A.ncols)
        )


@dataclass(frozen=True, repr=False)
class MVMPForm(Form):
    r"""`(t^\alpha) P B Q (t^\beta)` is proper, for nonincreasing ``alpha`` and ``beta``."""

    alpha: tuple[Any, ...]
    beta: tuple[Any, ...]
    P: Any
    Q: Any

    _problem = "MVMP"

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

    def _holds(self) -> bool:
        return self._bounds_size(self.alpha, self.beta, *self._flag_bases(self.U, self.V))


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

    def _holds(self) -> bool:
        ordered = is_nonincreasing(self.xi[::-1]) and is_nonincreasing(self.eta[::-1])
        return ordered and self._covers(self.xi, self.eta, 0, *self._flag_bases(self.U, self.V))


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
        return tuple(-x - self.gamma / 2 for x in rationals(self.xi, len(self.xi)))

    def _holds(self) -> bool:
        bases = self._flag_bases(self.U, self.U)
        return is_nonincreasing(self.xi[::-1]) and self._covers(
            self.xi, self.xi, self.gamma, *bases
        )
