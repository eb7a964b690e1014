"""
What Sage's own matrices ask of their ring.

Their algorithms assume that the entries commute. Where those consult the ring, the free skew field
lets them run if that is so, and otherwise refuses.
"""

from __future__ import annotations

import operator
from itertools import combinations
from typing import NoReturn

from sage.categories.action import Action
from sage.matrix.matrix_space import MatrixSpace

from sage_degdet.reading.ambiguity import warn
from sage_degdet.support.types import Ring, SageMatrix, SagePolynomial, Scalar

_ADVICE = (
    "Use nc_inverse(M) to invert or to solve, nc_rank(M) for the rank, the nullity and "
    "invertibility, and dieudonne_determinant(M) for a determinant"
)
_NO_ELIMINATION = (
    "Sage's echelon forms, ranks, kernels and solutions need a commutative domain, and do not "
    f"apply to a free skew field. {_ADVICE}"
)


def _commutative_charpoly(M: SageMatrix, name: str) -> SagePolynomial:
    """Entries that commute with each other lie in a commutative subfield."""
    if not M.is_square():
        raise ValueError("self must be a square matrix")
    distinct = {f._node: f for f in M.list() if f._node.constant() is None}.values()
    pairs = () if M.base_ring().is_commutative() else combinations(distinct, 2)
    if any(f * g != g * f for f, g in pairs):
        raise NotImplementedError(
            "the entries of this matrix do not commute, so Sage's determinant, characteristic "
            f"polynomial, adjugate, inverse and eigenvalues do not apply. {_ADVICE}"
        )
    return M.__copy__().charpoly(name, algorithm="df")


class Division(Action):
    """M / f is M f^-1, for which Sage would look for a field of fractions."""

    def __init__(self, skew_field: Ring, space: MatrixSpace) -> None:
        super().__init__(skew_field, space, False, operator.truediv)

    def _act_(self, f: Scalar, M: SageMatrix) -> SageMatrix:
        return M * ~f


class MatrixHooks:
    """The methods of a free skew field that Sage's matrices call."""

    def _matrix_determinant(self, M: SageMatrix) -> Scalar:
        return (-1) ** M.nrows() * _commutative_charpoly(M, "T")[0]

    def _matrix_charpoly(self, M: SageMatrix, name: str) -> SagePolynomial:
        found = _commutative_charpoly(M, name)
        is_variable = str(name) in M.base_ring().variable_names()
        if is_variable and any(f._constant() is None for f in found.list()):
            warn(
                f"the {name} of this characteristic polynomial is not the {name} of the free skew "
                "field. Pass charpoly another name; for an inverse, use nc_inverse(M)."
            )
        return found

    def _matrix_hessenbergize(self, M: SageMatrix) -> NoReturn:
        raise NotImplementedError(_NO_ELIMINATION)

    def _pseudo_fraction_field(self) -> MatrixHooks:
        """Name the ring in which the inverses lie, which Sage asks for in M / 2."""
        return self

    def is_field(self, proof: bool = True) -> bool:
        """
        Return ``False``, so that Sage applies none of its commutative algorithms.

        INPUT:

        - ``proof`` -- ignored

        OUTPUT: ``False``
        """
        return False

    def is_integral_domain(self, proof: bool = True) -> bool:
        """
        Refuse, and name the functions that replace Sage's eliminations, which all ask this first.

        INPUT:

        - ``proof`` -- if false, return ``False`` instead

        OUTPUT: ``False``, or a ``NotImplementedError``
        """
        if proof:
            raise NotImplementedError(_NO_ELIMINATION)
        return False

    def fraction_field(self) -> NoReturn:
        """
        Refuse, since Sage would run its commutative algorithms over the result.

        OUTPUT: a ``NotImplementedError``
        """
        raise NotImplementedError(_NO_ELIMINATION)
