"""Random minors of a leading matrix, whose common zeros hold all exceptional places."""

from __future__ import annotations

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_degdet.linalg.families import Leading, Minor
from sage_degdet.linalg.finite_images import extension
from sage_degdet.linalg.places import Element, Place
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.support.progress import report
from sage_degdet.support.randomness import source
from sage_degdet.support.types import SageMatrix
from sage_degdet.support.working_sizes import sizes

_SMALL_GCD = 10**4  # which is quicker to examine than to shrink by another minor
_PATIENCE = 2  # minors in a row that remove no factor


class Suspects:
    """The ``minors`` drawn so far. Chance can only add places, and never lose one."""

    def __init__(self, leading: Leading) -> None:
        self.leading, self.minors = leading, list[Minor]()
        self._values: list[Element] = []
        self.d, self._failures = 1, 0

    def _drawn(self) -> Minor:
        leading, d = self.leading, self.d
        least = max(sizes.least_field, sizes.field_per_row * leading.size) << self._failures
        K = leading.family.places.constants
        if K.is_finite():
            K = extension(K, max([least, *(degree + 1 for degree in leading.degrees(d))]))[0]
        draw = sampler(K, least) if K.is_finite() else lambda: source().randrange(1, least)

        def random(nrows: int, ncols: int) -> SageMatrix:
            return matrix(K, nrows, ncols, [draw() for _ in range(nrows * ncols)])

        def mixture(count: int, ncols: int) -> SageMatrix:
            return matrix.identity(K, count) if count == ncols else random(count, ncols)

        zero, sides = matrix(K, d, d), (leading.rows, leading.columns)
        point = [random(d, d) if part else zero for part in leading.parts]
        return Minor(point, *(mixture(leading.size - len(s.low), len(s.level)) for s in sides))

    def add_minor(self) -> None:
        """Draw until a minor is nonzero. The first may need a larger blow-up for that."""
        while True:
            report("exceptions", f"{len(self.minors)} minors of a blow-up of size {self.d}")
            self.leading.check(self.d)
            if values := self.leading.values(minor := self._drawn()):
                self.minors.append(minor)
                self._values += values
                return
            self._failures += 1
            self.d += not self.minors

    def places(self) -> list[Place]:
        return self.leading.family.zeros(self._values)

    def settled_places(self) -> list[Place]:
        """For primes or one parameter, add minors until their gcd stays, and list its factors."""
        places, common, unchanged = self.leading.family.places, None, 0
        while unchanged < _PATIENCE:
            self.add_minor()
            common, before = places.place(self._values), common
            unchanged = unchanged + 1 if common == before else 0
            is_small = common < _SMALL_GCD if places.ring is ZZ else common.degree() <= 1
            if is_small or (unchanged and places.ring is not ZZ):
                break
        return self.places()
