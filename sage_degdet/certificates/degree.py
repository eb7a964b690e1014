"""The certificate of a maximum degree of minors, and its conversion to each dual form."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.certificates import exact_types, forms
from sage_degdet.certificates.base import (
    Certificate,
    blow_up_reaches,
    is_nonincreasing,
)
from sage_degdet.certificates.feasibility import leading_matrix, objective
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.typesetting import equations, shown, text


@dataclass(frozen=True, repr=False)
class DegreeCertificate(Certificate):
    r"""
    Evidence that the largest degree of a minor of size ``size`` is ``value``.

    - ``alpha``, ``beta``, ``P``, ``Q`` -- a feasible solution of MVMP with that value: the upper
      bound. ``P`` and ``Q`` are constant for `A[c]`, and biproper for a matrix over `K(t)`,
      whose ``weights`` are ``None``.
    - ``rows``, ``columns``, ``point`` -- a block of the leading matrix that has the smallest
      `\alpha` and `\beta`, and a blow-up point at which it is nonsingular: the lower bound
    - ``all_sizes`` -- whether the claim is also that no other size has a larger degree

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
        sage: degree, certificate = A.deg_Det([1, 2, 4], certificate=True); certificate
        Certificate of Delta_3 = 7, with blow-up size 2
        sage: -sum(certificate.alpha) - sum(certificate.beta)
        7
        sage: certificate.verify()
        True
    """

    coefficients: Coefficients
    weights: tuple[Any, ...] | None
    size: Any
    value: Any
    alpha: tuple[Any, ...]
    beta: tuple[Any, ...]
    P: Any
    Q: Any
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    point: tuple[Any, ...]
    all_sizes: bool = False

    def _exact_fields(self) -> dict[str, Any]:
        fields = forms.exact_claim(self) | forms.exact_potentials(self)
        A, size = fields["coefficients"], exact_types.instance(int, fields["size"])
        constants = A.field.base_ring() if self.weights is None else A.field
        rows, columns = (exact_types.sequence(side, size) for side in (self.rows, self.columns))
        return fields | {
            **forms.exact_bases(self),
            "rows": [exact_types.index(i, A.nrows) for i in rows],
            "columns": [exact_types.index(j, A.ncols) for j in columns],
            "point": exact_types.square_matrices(constants, self.point, len(A)),
            "all_sizes": exact_types.instance(bool, self.all_sizes),
        }

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_of(subject, self.coefficients, self.weights is None)

    def _holds(self) -> bool:
        A, alpha, beta = self.coefficients, self.alpha, self.beta
        rows, columns = set(self.rows), set(self.columns)
        leading = leading_matrix(A, self.weights, alpha, beta, self.P, self.Q)
        if leading is None or not (is_nonincreasing(alpha) and is_nonincreasing(beta)):
            return False
        block = [
            {(i, j): x for (i, j), x in L.items() if i in rows and j in columns} for L in leading
        ]
        constants = A.field.base_ring() if self.weights is None else A.field
        return (
            len(rows) == len(columns) == self.size
            and self.value == objective(alpha, beta, self.size)
            and self.value == -sum(alpha[i] for i in rows) - sum(beta[j] for j in columns)
            and blow_up_reaches(constants, block, self.point, self.size)
            and (not self.all_sizes or self._bounds_all_sizes())
        )

    def _bounds_all_sizes(self) -> bool:
        """The objective is concave in the size, so a local maximum is global."""
        sizes = [s for s in (self.size - 1, self.size + 1) if 0 <= s <= self.coefficients.max_size]
        return all(objective(self.alpha, self.beta, s) <= self.value for s in sizes)

    def _headline(self) -> str:
        claim = r"\Delta_{\max} = " * self.all_sizes + rf"\Delta_{{{self.size}}}"
        return text("Certificate of ") + f"{claim} = {shown(self.value)}"

    def _details(self) -> list[str]:
        return [
            equations(alpha=self.alpha, beta=self.beta),
            equations(P=self.P, Q=self.Q),
            equations(I=self.rows, J=self.columns, d=self.blow_up_size),
        ]

    def _summary(self) -> str:
        claim = f"Delta_max = Delta_{self.size}" if self.all_sizes else f"Delta_{self.size}"
        return f"Certificate of {claim} = {self.value}, with blow-up size {self.blow_up_size}"

    @property
    def blow_up_size(self) -> Any:
        """The size of the matrices in ``point``."""
        return ZZ(self.point[0].nrows() if self.point else 1)

    def _claim(self, all_sizes: bool) -> tuple[Any, ...]:
        return self.coefficients, self.weights, None if all_sizes else self.size, self.value

    def _need_weights(self) -> None:
        if self.weights is None:
            raise ValueError(
                "flags and bases describe the dual of A[c] only; "
                "for a matrix over K(t), use mvmp_form() or max_form()"
            )

    def _cover(self, all_sizes: bool) -> tuple[list[Any], list[Any], Any]:
        """Return xi, eta and gamma, by cutting alpha and beta off at the block's largest values."""
        alpha, beta, size = self.alpha, self.beta, int(self.size)
        if all_sizes and not self._bounds_all_sizes():
            raise ValueError(
                f"this certificate is for size {size} alone; "
                "get one for all sizes from max_deg_minor(size=None, certificate=True)"
            )
        if not alpha or not beta:
            return [ZZ(0)] * len(alpha), [ZZ(0)] * len(beta), ZZ(0)
        a, b = alpha[-size], beta[-size]  # for size 0, the largest ones
        if all_sizes:  # move the two levels to sum 0, without passing the values outside the block
            room = alpha[-size - 1] - a if 0 < size < len(alpha) else -a - b
            raised = min(room, -a - b)
            a, b = a + raised, -a - raised
        return [max(a - x, ZZ(0)) for x in alpha], [max(b - y, ZZ(0)) for y in beta], -a - b

    def mvmp_form(self) -> forms.MVMPForm:
        r"""
        Return the upper bound alone, as a solution of `\mathrm{MVMP}_\ell`.

        OUTPUT: a :class:`~sage_degdet.certificates.forms.MVMPForm`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: form = A.deg_Det([5, 1, 2], certificate=True)[1].mvmp_form()
            sage: form, form.verify()
            (Solution of MVMP_2 with value 3, True)
        """
        return forms.MVMPForm(*self._claim(False), self.alpha, self.beta, self.P, self.Q)

    def flag_form(self) -> forms.FlagForm:
        """
        Return the upper bound as two complete flags with potentials.

        OUTPUT: a :class:`~sage_degdet.certificates.forms.FlagForm`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: form = A.deg_Det([5, 1, 2], certificate=True)[1].flag_form()
            sage: [U.dimension() for U in form.U], form.verify()
            ([0, 1, 2], True)
        """
        return forms.FlagForm(*self._claim(False), self.alpha, self.beta, *self._flags())

    def _flags(self) -> tuple[Any, Any]:
        self._need_weights()
        return forms.flag_of(self.P), forms.flag_of(matrix_ops.transpose(self.Q))

    def basis_form(self) -> forms.BasisForm:
        r"""
        Return the upper bound as two bases with `\xi`, `\eta` and `\gamma`.

        For a partitioned matrix, both bases are block-diagonal matrices.

        OUTPUT: a :class:`~sage_degdet.certificates.forms.BasisForm`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: form = A.deg_Det([5, 1, 2], certificate=True)[1].basis_form()
            sage: sum(form.xi) + sum(form.eta) + 2 * form.gamma, form.verify()
            (3, True)
        """
        self._need_weights()
        xi, eta, gamma = self._cover(self.all_sizes)
        (xi, u), (eta, v) = _by_support(xi, self.P), _by_support(eta, matrix_ops.transpose(self.Q))
        return forms.BasisForm(*self._claim(self.all_sizes), xi, eta, gamma, u, v)

    def max_form(self) -> forms.MaxForm:
        r"""
        Return a solution of `\mathrm{MVMP}_{\max}`, from a certificate for all sizes.

        OUTPUT: a :class:`~sage_degdet.certificates.forms.MaxForm`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: form = A.max_deg_minor([5, 1, 2], certificate=True)[1].max_form()
            sage: form, form.verify()
            (Solution of MVMP_max with value 5, True)
        """
        xi, eta, _ = self._cover(True)
        return forms.MaxForm(*self._claim(True), tuple(xi), tuple(eta), self.P, self.Q)

    def max_flag_form(self) -> forms.MaxFlagForm:
        """
        Return the bound for all sizes as two complete flags with potentials.

        OUTPUT: a :class:`~sage_degdet.certificates.forms.MaxFlagForm`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: form = A.max_deg_minor([5, 1, 2], certificate=True)[1].max_flag_form()
            sage: sum(form.xi) + sum(form.eta), form.verify()
            (5, True)
        """
        xi, eta, _ = self._cover(True)
        return forms.MaxFlagForm(*self._claim(True), tuple(xi), tuple(eta), *self._flags())

    def symmetric_form(self) -> forms.SymmetricForm:
        """
        Return the half-integral bound with one flag.

        Each coefficient must be symmetric or skew-symmetric.

        OUTPUT: a :class:`~sage_degdet.certificates.forms.SymmetricForm`

        ALGORITHM: Take a basis that spans both flags, and average the two potentials on it.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: form = A.max_deg_minor([1, 1, 1], certificate=True)[1].symmetric_form()
            sage: form.xi, form.verify()
            ((1/2, 1/2, 1/2), True)
        """
        xi, gamma, basis = self._symmetric_cover()
        return forms.SymmetricForm(*self._claim(self.all_sizes), xi, gamma, forms.flag_of(basis))

    def _symmetric_cover(self) -> tuple[tuple[Any, ...], Any, Any]:
        """Return the rising xi, gamma, and the rows of the one basis."""
        self._need_weights()
        if not self.coefficients.is_reflexive:
            raise ValueError(
                "the form with one flag needs symmetric or skew-symmetric coefficients; "
                "use flag_form()"
            )
        xi, eta, gamma = self._cover(self.all_sizes)
        basis, places = matrix_ops.common_basis(self.P, matrix_ops.transpose(self.Q))
        mean = [QQ(xi[i] + y) / 2 for i, y in zip(places, eta)]
        order = sorted(range(len(mean)), key=mean.__getitem__)
        return tuple(sorted(mean)), gamma, matrix_ops.submatrix(basis, order)


def _by_support(potential: list[Any], rows: Any) -> tuple[Any, Any]:
    """Order a basis by the first nonzero coordinate, which shows any block structure."""
    first = [rows.ncols()] * rows.nrows()
    for i, j in matrix_ops.entries(rows):
        first[i] = min(first[i], j)
    order = sorted(range(len(first)), key=first.__getitem__)
    return tuple(potential[i] for i in order), matrix_ops.submatrix(rows, order)
