"""
Extensions of a small working field, for the few blow-ups that have no lucky point in it.

An elimination in an extension costs many times as much, and so does the check of its certificate.
"""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.prime_field import prime_field
from sage_degdet.modular.images import faithful_image
from sage_degdet.support.limits import check_memory

_STRIP = 24  # rows that are eliminated at a time
_LOW_DEGREE = 3  # up to which a matrix over the prime field, so many times as large, is quicker


class Extension:
    """The least extension ``arithmetic`` of F with so many elements. Both must store codes."""

    def __init__(self, F: Arithmetic, size: int) -> None:
        image, self._order = faithful_image(F.field, size), int(F.field.cardinality())
        self.base, self.arithmetic = F, image.arithmetic
        self.degree = int(self.arithmetic.field.degree()) // int(F.field.degree())
        self._codes = image.encode(F.elements(np.arange(self._order)))

    @cached_property
    def _basis(self) -> Array:
        """The powers of the generator, whose code is the characteristic."""
        E = self.arithmetic
        return E.powers(E.array([int(E.field.characteristic())]), self.degree)[:, 0]

    @cached_property
    def _coordinates(self) -> Array:
        """For each code, the coordinates over F in that basis."""
        E = self.arithmetic
        every = np.indices([self._order] * self.degree).reshape(self.degree, -1).T
        table: Array = np.empty(every.shape, self.base.dtype)
        table[E.product(self._codes[every], self._basis[:, None])[:, 0]] = every
        return table

    def embedded(self, a: Array) -> Array:
        return self._codes[a]

    def descended(self, a: Array) -> Array:
        """Take an array whose entries lie in F, as those of any canonical basis do."""
        coordinates = self._coordinates[a]
        assert not coordinates[..., 1:].any()
        return coordinates[..., 0]

    def expanded(self, X: Array) -> Array:
        """Replace each entry by its multiplication matrix, which multiplies ranks by the degree."""
        blocks = self._coordinates[self.arithmetic.multiply(X[:, :, None], self._basis)]
        return blocks.transpose(0, 2, 1, 3).reshape(len(X) * self.degree, -1)


@lru_cache(maxsize=8)
def extension_of(F: Arithmetic, size: int) -> Extension:
    return Extension(F, size)


def _rank_by_complements(F: Arithmetic, a: Array) -> int:
    """Keep only the Schur complements, which is a third of the work of an echelon form."""
    rank = 0
    while len(a) > _STRIP and a.shape[1]:
        (top, pivots), rest = F.echelon(a[:_STRIP]), a[_STRIP:]
        free, rank = np.delete(np.arange(a.shape[1]), pivots), rank + len(pivots)
        a = F.product_add(rest[:, free], F.negative(rest[:, pivots]), top[:, free])
    return rank + F.rank(a)


def quick_rank(F: Arithmetic, a: Array) -> int:
    """Return a rank over a small field, by FFLAS over its prime field where that is quicker."""
    p, degree = int(F.field.characteristic()), int(F.field.degree())
    if degree == 1:
        return len(F.echelon(a)[1]) if p == 2 else F.rank(a)  # modulo 2, the rank avoids FFLAS
    extension = extension_of(prime_field(p), p**degree)
    if degree > _LOW_DEGREE or extension.arithmetic is not F:
        return _rank_by_complements(F, a)
    check_memory(4 * a.size * degree**2)
    return quick_rank(extension.base, extension.expanded(a)) // degree
