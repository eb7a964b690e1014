"""
The places of a field: primes of QQ, and prime ideals in the parameters of K(s_1, ..., s_r).

Each kind has a ``ring`` whose fractions are the field, and names its places as users write them: by
a prime number, by a monic irreducible polynomial, or with several parameters by an ideal.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_degdet.linalg import towers
from sage_degdet.linalg.fields import (
    Map,
    is_fraction_field,
    is_number_field,
    polynomial_ring,
    polynomials_of,
)
from sage_degdet.linalg.minimal_primes import minimal_primes
from sage_degdet.linalg.polynomials import from_terms, terms_of
from sage_degdet.linalg.residue_fields import at_prime, with_root
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field, Ideal, Ring, Scalar

Place = Any  # an integer, a polynomial or an ideal
Element = Any  # of the ring

_TRIAL_DIVISION = 10**5


class NoPlacesError(TypeError):
    """A field is of no kind whose places can be listed."""


class Places(ABC):
    ring: Ring
    constants: Ring  # from which random numbers are drawn

    @abstractmethod
    def fraction(self, x: Scalar) -> tuple[Element, Element]:
        """Return the numerator and the denominator of an element of the field, in lowest terms."""

    @abstractmethod
    def zeros(self, elements: Sequence[Element], hints: Iterable[Element] = ()) -> list[Place]:
        """List the largest places at which some elements vanish. Not all of these are zero."""

    @abstractmethod
    def residues(self, place: Place, taken: Collection[str] = ()) -> tuple[Field, Map]:
        """Return the residue field, with the map from the ring. It has no name that is taken."""

    @abstractmethod
    def is_place(self, place: Place) -> bool: ...

    def generators(self, place: Place) -> list[Element]:
        return [place]

    def place(self, generators: Sequence[Element]) -> Place:
        """Undo ``generators``, for any that generate the same ideal."""
        return reduce(lambda f, g: f.gcd(g), generators, self.ring.zero())

    def vanishes(self, f: Element, place: Place) -> bool:
        return not f % place

    def order(self, place: Place) -> Any:
        """Return a key by which places are listed, the simplest first."""
        return place


class Primes(Places):
    ring = constants = ZZ

    def fraction(self, x: Scalar) -> tuple[Element, Element]:
        return x.numerator(), x.denominator()

    def zeros(self, elements: Sequence[Element], hints: Iterable[Element] = ()) -> list[Place]:
        """The ``hints`` may share factors with their gcd, which spares factoring."""
        parts = [p for p, _ in self.place(elements).factor(limit=_TRIAL_DIVISION)]
        for hint in hints if parts and max(parts) > _TRIAL_DIVISION**2 else ():
            parts = [y for x in parts for y in (x.gcd(hint), x // x.gcd(hint)) if y > 1]
        return sorted({p for x in set(parts) for p in _prime_factors(x.perfect_power()[0])})

    def residues(self, place: Place, taken: Collection[str] = ()) -> tuple[Field, Map]:
        field = GF(place)
        return field, field

    def is_place(self, place: Place) -> bool:
        with at_once():
            return bool(place.is_prime(proof=True))


def _prime_factors(n: Element) -> list[Element]:
    if not n.is_pseudoprime():
        what = "the number of digits of a composite number that must be factored"
        instead = "reduce the matrix modulo the primes of interest with change_ring"
        check_limit("factored_digits", n.ndigits(), what, instead)
    with at_once():
        return [p for p, _ in n.factor(proof=True)]


class Parameters(Places):
    """The levels of a tower such as K(a)(b) are all parameters."""

    def __init__(self, field: Field, constants: Field, names: Sequence[str]) -> None:
        self.constants = constants
        is_single = len(names) == 1
        self.ring = (
            PolynomialRing(constants, names[0]) if is_single else polynomial_ring(constants, names)
        )
        self._maps: list[Map] = []
        while polynomials_of(polynomials_of(field).base_ring()) is not None:
            field, into, _ = towers.flattened(field)
            self._maps.append(into)

    def fraction(self, x: Scalar) -> tuple[Element, Element]:
        for into in self._maps:
            x = into(x)
        top, bottom = (from_terms(self.ring, terms_of(f)) for f in (x.numerator(), x.denominator()))
        common = top.gcd(bottom)  # Sage does not reduce every fraction
        return top // common, bottom // common


class Polynomials(Parameters):
    def zeros(self, elements: Sequence[Element], hints: Iterable[Element] = ()) -> list[Place]:
        with at_once():
            return sorted((f.monic() for f, _ in self.place(elements).factor()), key=self.order)

    def residues(self, place: Place, taken: Collection[str] = ()) -> tuple[Field, Map]:
        found = with_root(place, self.ring.variable_name(), taken)
        return found.field, found.value

    def is_place(self, place: Place) -> bool:
        with at_once():
            return bool(place.degree() > 0 and place.is_irreducible())

    def place(self, generators: Sequence[Element]) -> Place:
        found = super().place(generators)
        return found and found.monic()

    def order(self, place: Place) -> Any:
        return place.degree(), -place[0] if self.constants is QQ else 0, str(place)


class Ideals(Parameters):
    def zeros(self, elements: Sequence[Element], hints: Iterable[Element] = ()) -> list[Place]:
        """The common factors are hypersurfaces. Singular decomposes only what is left."""
        with at_once():
            common = reduce(lambda f, g: f.gcd(g), elements)
            factors = [] if common.is_constant() else [f for f, _ in common.factor()]
            smaller = map(self.place, minimal_primes([f // common for f in elements]))
            found = [self.place([f]) for f in factors]
            for prime in smaller:
                if common not in prime and prime not in found:  # Singular can list one twice
                    found.append(prime)
            return sorted(found, key=self.order)

    def residues(self, place: Place, taken: Collection[str] = ()) -> tuple[Field, Map]:
        found = at_prime(place, taken)
        return found.field, found.value

    def is_place(self, place: Place) -> bool:
        return not place.is_zero() and self.zeros(self.generators(place)) == [place]

    def generators(self, place: Place) -> list[Element]:
        return list(place.gens())

    def place(self, generators: Sequence[Element]) -> Ideal:
        with at_once():
            return self.ring.ideal(list(self.ring.ideal(list(generators)).groebner_basis()))

    def vanishes(self, f: Element, place: Place) -> bool:
        return f in place

    def order(self, place: Place) -> Any:
        return -place.dimension(), max(f.degree() for f in place.gens()), str(place.gens())


def places_of(field: Field) -> Places:
    """Return the places of a field, or say why it has none that can be listed."""
    if field is QQ:
        return Primes()
    names: list[str] = []
    constants = field
    while (ring := polynomials_of(constants)) is not None and is_fraction_field(field):
        names, constants = [*ring.variable_names(), *names], ring.base_ring()
    constants = QQ if constants is ZZ else constants
    if not names or not (is_number_field(constants) or isinstance(constants, FiniteField)):
        raise NoPlacesError(
            f"a matrix over {field} has no exceptions to list: it must be over QQ, for primes, or "
            "have parameters over QQ, a number field or a finite field"
        )
    if len(set(names)) < len(names):
        raise NoPlacesError(f"two parameters of {field} have the same name")
    if len(names) == 1:
        return Polynomials(field, constants, names)
    places = Ideals(field, constants, names)
    if not isinstance(places.ring, MPolynomialRing_libsingular):
        raise NoPlacesError(
            f"Singular cannot decompose ideals in {places.ring}: several parameters need ASCII "
            "names, and an absolute number field or a characteristic below 2^29. "
            "Fix all parameters but one with subs"
        )
    return places
