"""The frame of ``verify``, and the checks that certificates share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from sage_degdet.certificates.exact_types import MalformedError
from sage_degdet.certificates.record import Record
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.quivers import StructureError
from sage_degdet.linalg.ranks import has_rank
from sage_degdet.support.computation import computation
from sage_degdet.support.types import Field, Rational, SageMatrix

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
        the wrong ring, are like a wrong claim. Any other error, such as a ``LimitError``, decides
        nothing and is raised.

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: A.nc_rank(certificate=True)[1].verify()
            True
        """
        return _decided(lambda: self._exact()._holds())

    @computation
    def is_for(self, A: Any) -> bool:
        """
        Tell whether this is about ``A``, as one may ask after loading it.

        INPUT:

        - ``A`` -- a symbolic matrix, or the datum, matchings or representation that gave it

        OUTPUT: ``True`` or ``False``. A claim on degrees in `t` is only about a matrix over
        `K(t)`, and one with weights only about a matrix over constants. Variables count by their
        places, and vertices by their names and places. Weights, sizes and points belong to the
        claim: read them off the certificate. Where weights of ``-Infinity`` leave no minor, the
        certificate of that rank is about the matrix without those variables.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: certificate = A.nc_rank(certificate=True)[1]
            sage: certificate.is_for(A), certificate.is_for(A.transpose())
            (True, False)
        """
        return _decided(lambda: self._exact()._is_about(A))


def _decided(check: Callable[[], bool]) -> bool:
    """Only a fault of the data is a verdict. Any other error decides nothing, and is passed on."""
    try:
        return bool(check())
    except (MalformedError, StructureError):
        return False


def dot(a: Sequence[Rational], b: Sequence[Rational]) -> Rational:
    return sum(x * y for x, y in zip(a, b) if x and y)


def is_nonsingular(M: SageMatrix) -> bool:
    return has_rank(M.base_ring(), matrix_ops.entries(M), M.nrows())


def is_nonincreasing(values: Sequence[Rational]) -> bool:
    return all(a >= b for a, b in zip(values, values[1:]))


def blow_up_reaches(
    field: Field, coefficients: Sequence[Entries], point: Sequence[SageMatrix], rank: int
) -> bool:
    """Tell whether the blow-up at a point of d x d matrices has rank at least d times ``rank``."""
    d = point[0].nrows() if point else 1
    return has_rank(field, kronecker_sum(coefficients, point), d * rank)
