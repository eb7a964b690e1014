"""The frame of ``verify``, and the checks that certificates share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from sage_degdet.certificates.record import Record
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.ranks import has_rank
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import LimitError

Self = TypeVar("Self", bound="Certificate")


@dataclass(frozen=True, repr=False)
class Certificate(Record):
    """Evidence for one claim."""

    def _exact_fields(self) -> dict[str, Any]:
        """Return every field in its exact type, with subspaces as independent rows."""
        raise NotImplementedError

    def _holds(self) -> bool:
        """Check the claim. This is only asked of a copy with the exact fields."""
        raise NotImplementedError

    def _exact(self: Self) -> Self:
        return type(self)(**self._exact_fields())

    def _is_about(self, subject: Any) -> bool:
        raise NotImplementedError

    @computation
    def verify(self) -> bool:
        """
        Check the claim by exact linear algebra, without any of the solvers.

        Each field is first converted to its exact type. Data of the wrong type or shape, or over
        the wrong ring, are like a wrong claim. A ``LimitError`` is raised, as it decides nothing.

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: A.nc_rank(certificate=True)[1].verify()
            True
        """
        return _decided(lambda: self._exact()._holds())

    def is_for(self, A: Any) -> bool:
        """
        Tell whether this is about ``A``, as one may ask after loading it.

        INPUT:

        - ``A`` -- a symbolic matrix, or the datum, matchings or representation that gave it

        OUTPUT: ``True`` or ``False``. A claim on degrees in `t` is only about a matrix over
        `K(t)`, and one with weights only about a matrix over constants.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: certificate = A.nc_rank(certificate=True)[1]
            sage: certificate.is_for(A), certificate.is_for(A.transpose())
            (True, False)
        """
        return _decided(lambda: self._exact()._is_about(A))


def _decided(check: Callable[[], bool]) -> bool:
    try:
        return bool(check())
    except LimitError:
        raise
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        NotImplementedError,
        TypeError,
        ValueError,
    ):
        return False


def is_matrix_of(subject: Any, A: Coefficients, over_t: bool | None) -> bool:
    """Tell whether a symbolic matrix has these coefficients, and is of the kind that is asked."""
    return bool(subject._data == A) and over_t in (None, subject.parent()._is_rational)


def same_matrices(first: Sequence[Any], second: Sequence[Any]) -> bool:
    return len(first) == len(second) and all(
        M.base_ring() is N.base_ring() and M == N for M, N in zip(first, second)
    )


def dot(a: Sequence[Any], b: Sequence[Any]) -> Any:
    return sum(x * y for x, y in zip(a, b) if x and y)


def is_nonsingular(M: Any) -> bool:
    return has_rank(M.base_ring(), matrix_ops.entries(M), M.nrows())


def is_nonincreasing(values: Sequence[Any]) -> bool:
    return all(a >= b for a, b in zip(values, values[1:]))


def blow_up_reaches(field: Any, coefficients: Sequence[Entries], point: Any, rank: int) -> bool:
    """Tell whether the blow-up at a point of d x d matrices has rank at least d times ``rank``."""
    d = point[0].nrows() if point else 1
    return has_rank(field, kronecker_sum(coefficients, point), d * rank)
