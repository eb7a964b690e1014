"""The methods that answer for every prime, or for every value of the parameters, at once."""

from __future__ import annotations

from typing import Any

from sage_degdet.algorithms.families.exceptions import (
    Degree,
    certified,
    degree_exceptions,
    rank_exceptions,
)
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.families import Family
from sage_degdet.matrices.exceptions import Exceptions, exceptions_of
from sage_degdet.matrices.invariants import InvariantMethods
from sage_degdet.polytopes.nc.exceptions import polytope_exceptions
from sage_degdet.support.computation import computation


def _one_parameter_family(A: Coefficients) -> Family:
    family = Family(A)
    if family.ring.ngens() > 1:
        raise ValueError(
            f"this takes one parameter at most, but the matrix is over {A.field}; "
            "fix the others with subs, or use nc_rank_exceptions()"
        )
    return family


class RankFamilyMethods(InvariantMethods):
    """What needs no weights, and so also serves a matrix over `K(t)`."""

    @computation
    def nc_rank_exceptions(self, certificate: bool = False, verbose: bool = False) -> Any:
        """
        Return the nc-rank, with all primes or values of the parameters at which it is smaller.

        The matrix must be over ``QQ``, or have parameters over ``QQ``, a number field or a finite
        field. The `t` of a matrix over `K(t)` counts as a parameter.

        INPUT:

        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``verbose`` -- whether to show the progress

        OUTPUT: an :class:`~sage_degdet.matrices.exceptions.Exceptions`. The certificate is an
        :class:`~sage_degdet.certificates.exceptions.ExceptionsCertificate`.

        ALGORITHM: The nc-rank can drop only where some random minors of a blow-up all vanish. It is
        then computed in the residue field of each such place.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "x"], ["y", "-y"]]).nc_rank_exceptions()
            nc-rank 2, except 1 modulo 2
            sage: K = QQ["a, b"].fraction_field()
            sage: linear_symbolic_matrix([["a*x + b*y"]], K).nc_rank_exceptions()
            nc-rank 1, except 0 where a = b = 0
        """
        family = Family(self._data)
        found = rank_exceptions(family)
        result = exceptions_of(self, family, "nc-rank", found.generic, found.special)
        return (result, certified(family, found)) if certificate else result


class FamilyMethods(RankFamilyMethods):
    """Degrees and polytopes in families."""

    @computation
    def degree_exceptions(
        self, weights: Any, size: Any = None, certificate: bool = False, verbose: bool = False
    ) -> Any:
        """
        Return ``max_deg_minor``, with all primes or values of a parameter at which it is smaller.

        INPUT:

        - ``weights``, ``size`` -- as for :meth:`max_deg_minor`
        - ``certificate``, ``verbose`` -- as for :meth:`nc_rank_exceptions`

        OUTPUT: as for :meth:`nc_rank_exceptions`

        ALGORITHM: As for the nc-rank, on the leading matrix of the generic degree's certificate.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["6*x + 2*y + z"]]).degree_exceptions([5, 3, 1])
            degree 5, except 1 modulo 2 and 3 modulo 3
        """
        degree = Degree(self._weights(weights) or [], self._size(size))
        family = _one_parameter_family(self._data)
        generic = degree.certificate(family.A)
        found = degree_exceptions(family, degree, generic)
        result = exceptions_of(self, family, "degree", found.generic, found.special)
        return (result, certified(family, found, degree, generic)) if certificate else result

    @computation
    def polytope_exceptions(self, size: Any = None, verbose: bool = False) -> Exceptions:
        r"""
        Return `Q(A)`, with all primes or values of a parameter at which it is smaller.

        INPUT:

        - ``size`` -- a size `\ell` for the slice `Q_\ell(A)`
        - ``verbose`` -- whether to show the progress

        OUTPUT: an :class:`~sage_degdet.matrices.exceptions.Exceptions`, whose values are polyhedra

        ALGORITHM: Each maximal vertex is the only optimum of a degree, whose exceptions are found.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "x + y"], ["-x", "x"]])
            sage: found = A.polytope_exceptions(); found
            polytope with 4 vertices, except 4 vertices modulo 2
            sage: [2, 0] in found.generic, [2, 0] in found.special[2]
            (True, False)
        """
        family, size = _one_parameter_family(self._data), self._size(size)
        return exceptions_of(self, family, "polytope", *polytope_exceptions(family, size))
