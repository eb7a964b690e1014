"""The frame of ``verify``, and the checks that certificates share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.rings.rational_field import QQ

from sage_degdet.certificates.record import Record
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.sparse_products import blow_up_entries
from sage_degdet.linalg.sparse_ranks import has_rank
from sage_degdet.support.interrupts import between_calls


@dataclass(frozen=True, repr=False)
class Certificate(Record):
    """Evidence for one claim."""

    def _holds(self) -> bool:
        raise NotImplementedError

    def verify(self) -> bool:
        """
        Check the claim by exact linear algebra, without any of the solvers.

        Data of the wrong shape or over the wrong ring give ``False``, like a wrong claim.

        EXAMPLES::

            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: A.nc_rank(certificate=True)[1].verify()
            True
        """
        try:
            with between_calls():
                return bool(self._holds())
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            return False

    def is_for(self, A: Any) -> bool:
        """
        Tell whether this is about the symbolic matrix ``A``, as one may ask after loading it.

        EXAMPLES::

            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: certificate = A.nc_rank(certificate=True)[1]
            sage: certificate.is_for(A), certificate.is_for(A.transpose())
            (True, False)
        """
        return hasattr(A, "_data") and bool(getattr(self, "coefficients", None) == A._data)


def over(field: Any, M: Any, nrows: int, ncols: int) -> Any:
    """Return ``M`` over ``field``; raise an error if it has another shape or does not coerce."""
    if M.dimensions() != (nrows, ncols):
        raise ValueError("wrong shape")
    return matrix_ops.mapped(M, field, field.coerce)


def rationals(values: Sequence[Any], length: int) -> list[Any]:
    """Return exact rationals; raise an error for floats or for another number of values."""
    if len(values) != length:
        raise ValueError("wrong length")
    return [QQ.coerce(x) for x in values]


def is_nonsingular(M: Any) -> bool:
    return has_rank(M.base_ring(), matrix_ops.entries(M), M.nrows())


def is_nonincreasing(values: Sequence[Any]) -> bool:
    return all(a >= b for a, b in zip(values, values[1:]))


def blow_up_reaches(field: Any, coefficients: Sequence[Entries], point: Any, rank: int) -> bool:
    """Tell whether the blow-up at a point of d x d matrices has rank at least d times ``rank``."""
    d = point[0].nrows() if len(point) else 1
    if len(point) != len(coefficients) or d < 1:
        return False
    entries = blow_up_entries(coefficients, [over(field, X, d, d) for X in point])
    return has_rank(field, entries, d * rank)
