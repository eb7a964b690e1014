"""
What a certificate can be about.

The objects of the applications lie in a higher layer. Each inherits from its kind here, which
names what ``is_for`` may ask of it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.types import SageMatrix


class Quiver:
    """A representation of a quiver."""

    def _parts(self) -> tuple[Any, ...]:
        """Return the field, the vertices, their dimensions, and the arrows between their places."""
        raise NotImplementedError


class Datum:
    """A Brascamp-Lieb datum."""

    _maps: tuple[SageMatrix, ...]

    def _matching_matrix(self) -> Coefficients | None:
        """Return the matrix whose Q_n is the polytope, up to scale; None for a rank above two."""
        raise NotImplementedError


class Matchings:
    """The fractional matchings of some planes. Their polytope is half of Q of ``_matrix``."""

    _matrix: Any
    planes: Any  # the method that lists them


def is_matrix_of(subject: Any, A: Coefficients, over_t: bool | None) -> bool:
    """Tell whether this is a symbolic matrix with these coefficients, of the kind that is asked."""
    data = getattr(subject, "_data", None)
    if not isinstance(data, Coefficients):
        return False
    return data == A and over_t in (None, subject.parent()._is_rational)


def is_matrix_or_matchings_of(subject: Any, A: Coefficients, over_t: bool | None) -> bool:
    return is_matrix_of(subject._matrix if isinstance(subject, Matchings) else subject, A, over_t)


def _is_alike(M: SageMatrix, N: SageMatrix) -> bool:
    return M.base_ring() is N.base_ring() and M.dimensions() == N.dimensions()


def same_matrices(first: Sequence[SageMatrix], second: Sequence[SageMatrix]) -> bool:
    return len(first) == len(second) and all(
        _is_alike(M, N) and matrix_ops.entries(M) == matrix_ops.entries(N)
        for M, N in zip(first, second)
    )


def is_datum_of(subject: Any, maps: Sequence[SageMatrix]) -> bool:
    return isinstance(subject, Datum) and same_matrices(subject._maps, maps)


def is_matchings_of(subject: Any, planes: Sequence[SageMatrix]) -> bool:
    """Compare the planes themselves, in whichever bases they were given."""
    if not isinstance(subject, Matchings):
        return False
    own = subject.planes()
    return len(own) == len(planes) and all(
        _is_alike(G, H) and ranks.rank(G.dense_matrix().stack(H.dense_matrix())) == 2
        for G, H in zip(own, planes)
    )
