"""An answer for a whole family: the generic value, and the places where it differs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.ideal import Ideal_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_element import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element, parent

from sage_degdet.certificates.record import Record
from sage_degdet.linalg.families import Family
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.linalg.places import Place
from sage_degdet.polytopes.polyhedra import constraints, from_constraints
from sage_degdet.reading import scalars
from sage_degdet.reading.linear_forms import FormReader
from sage_degdet.support.computation import computation
from sage_degdet.support.types import SageMatrix
from sage_degdet.support.typesetting import table, text


@dataclass(frozen=True, repr=False)
class Exceptions(Record):
    """
    The value of an invariant of ``matrix`` in general, and at every place where it is another.

    A *place* is a prime for a matrix over ``QQ``, and a monic irreducible polynomial for one over
    `K(s)`. With several parameters it is a prime ideal: a component of the exceptional set, on
    parts of which the value may drop further. The list is proved to be complete.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "2*x + y/5"], ["3*x", "y*3/5"]])
        sage: found = A.nc_rank_exceptions(); found
        nc-rank 2, except 1 modulo 2 and 1 modulo 3; not defined modulo 5
        sage: found.generic, found.special, found.poles
        (2, {2: 1, 3: 1}, [5])
    """

    matrix: Any
    invariant: str
    _values: tuple[Any, ...]  # the generic one first; of a polytope, its constraints
    _places: tuple[SageMatrix, ...]  # each as a row of generators
    _poles: tuple[SageMatrix, ...]

    @cached_property
    def _family(self) -> Family:
        return Family(self.matrix._data)

    @cached_property
    def _unpacked(self) -> list[Any]:
        if self.invariant != "polytope":
            return list(self._values)
        return [
            from_constraints(sides, flats, len(self.matrix._data)) for sides, flats in self._values
        ]

    def _listed(self, rows: Sequence[SageMatrix]) -> list[Place]:
        return [self._family.places.place(list(map(self._family.ring, M.list()))) for M in rows]

    @property
    def generic(self) -> Any:
        """The value in general: that of the matrix itself."""
        return self._unpacked[0]

    @property
    def special(self) -> dict[Place, Any]:
        """A dict from each exceptional place to the value in its residue field."""
        return dict(zip(self._listed(self._places), self._unpacked[1:]))

    @property
    def poles(self) -> list[Place]:
        """The places at which an entry is not defined. Nothing is claimed of them."""
        return self._listed(self._poles)

    def _read_generator(self, given: Any) -> Element:
        field = self._family.field
        x = FormReader([], field).constant(given, "the place")
        x = converter(field, parent(x))(x)
        if not x.denominator().is_unit():
            raise ValueError(f"a place has no denominator, but {given} has")
        return self._family.ring(x)

    def _read_place(self, given: Any) -> Place:
        places, ring = self._family.places, self._family.ring
        listed = given.gens() if isinstance(given, Ideal_generic) else given
        is_list = scalars.is_sequence(listed) and not isinstance(listed, (Polynomial, MPolynomial))
        place = places.place(list(map(self._read_generator, listed if is_list else [listed])))
        if not places.is_place(place):
            kind = "an irreducible polynomial" if ring.ngens() == 1 else "a nonzero prime ideal"
            kind = (
                "a prime number" if ring is ZZ else f"{kind} in {', '.join(ring.variable_names())}"
            )
            raise ValueError(f"a place must be {kind}, but {given} is none")
        return place

    @computation
    def fiber(self, place: Any) -> Any:
        """
        Return the matrix over the residue field of a place, which need not be exceptional.

        INPUT:

        - ``place`` -- a prime number, an irreducible polynomial such as ``s - 2``, or a prime ideal
          or a list of its generators

        OUTPUT: a linear symbolic matrix in the same variables

        EXAMPLES::

            sage: from sage_degdet import *
            sage: K.<s> = QQ[]
            sage: A = linear_symbolic_matrix([["s*x", "2*x"], ["y", "s*y"]], K.fraction_field())
            sage: found = A.nc_rank_exceptions(); found
            nc-rank 2, except 1 where s^2 - 2 = 0
            sage: found.fiber(s^2 - 2).base_ring()
            Number Field in s with defining polynomial s^2 - 2
            sage: found.fiber(s - 3)
            [3*x 2*x]
            [  y 3*y]
        """
        A, place = self.matrix, self._read_place(place)
        if not self._family.is_defined(place):
            raise ValueError(f"the matrix is not defined {self._where(place)}, which is a pole")
        data = self._family.fiber(place, A.variable_names())
        return A.parent()._linear_space(data.field)._element(data, A._labels, A._unit)

    def _where(self, place: Place) -> str:
        if self._family.ring is ZZ:
            return f"modulo {place}"
        return f"where {' = '.join(map(str, self._family.places.generators(place)))} = 0"

    def _words(self, value: Any) -> str:
        if self.invariant != "polytope":
            return str(value)
        count = value.n_vertices()
        return f"{count} {'vertex' if count == 1 else 'vertices'}"

    def _claim(self) -> str:
        name = "polytope with" if self.invariant == "polytope" else self.invariant
        return f"{name} {self._words(self.generic)}"

    def _summary(self) -> str:
        cases = [f"{self._words(x)} {self._where(place)}" for place, x in self.special.items()]
        summary = f"{self._claim()}, " + (
            f"except {_joined(cases)}" if cases else "without exception"
        )
        poles = list(map(self._where, self.poles))
        return f"{summary}; not defined {_joined(poles)}" if poles else summary

    def _headline(self) -> str:
        return text(f"{self._claim()}, {'except:' if self._places else 'without exception'}")

    def _details(self) -> list[str]:
        cases = [(place, self._words(value)) for place, value in self.special.items()]
        rows = [
            (", ".join(map(latex, self._family.places.generators(place))), text(words))
            for place, words in (*cases, *((pole, "not defined") for pole in self.poles))
        ]
        return [table("ll", [text("place"), text(self.invariant)], rows)] if rows else []


def exceptions_of(
    A: Any, family: Family, invariant: str, generic: Any, special: Sequence[tuple[Place, Any]]
) -> Exceptions:
    """Write down what a solver has found."""

    def rows(places: Sequence[Place]) -> tuple[SageMatrix, ...]:
        return tuple(
            matrix(family.field, [family.places.generators(p)], immutable=True) for p in places
        )

    values = [generic, *(value for _, value in special)]
    plain = tuple(map(constraints, values) if invariant == "polytope" else values)
    found = Exceptions(A, invariant, plain, rows([p for p, _ in special]), rows(family.poles))
    found.__dict__.update(_family=family, _unpacked=values)
    return found


def _joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
