"""A matrix as a family over the places of its field, and the minors that show where it drops."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import embedding
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.places import Element, Place, places_of
from sage_degdet.linalg.polynomial_determinants import determinant, interpolated_determinant
from sage_degdet.linalg.polynomials import from_terms, terms_of
from sage_degdet.support.limits import check_limit, check_memory
from sage_degdet.support.types import Rational, Ring, SageMatrix

_OVERHEAD = 10**4  # products that cost as much as the handling of one determinant
_INSTEAD = "fix some parameters with subs"


def _lcm(ring: Ring, elements: Iterable[Element]) -> Element:
    return reduce(lambda f, g: f * (g // f.gcd(g)), set(elements), ring.one())


def _repeated(M: SageMatrix, d: int) -> SageMatrix:
    """Return the Kronecker product with an identity matrix, far quicker than Sage does."""
    cells = {
        (i * d + a, j * d + a): x for (i, j), x in matrix_ops.entries(M).items() for a in range(d)
    }
    return matrix(M.base_ring(), M.nrows() * d, M.ncols() * d, cells, sparse=False)


class Family:
    """
    ``A`` is the matrix over the fractions of the ``ring``, with each coefficient made integral.

    That changes no answer, except at the ``poles``, where the given matrix has none.
    """

    def __init__(self, given: Coefficients) -> None:
        self.given, self.places = given, places_of(given.field)
        self.ring, self.field = self.places.ring, self.places.ring.fraction_field()
        fractions = [
            {cell: self.places.fraction(x) for cell, x in item.entries().items()} for item in given
        ]
        self._fractions = fractions
        self._denominators = {q for own in fractions for _, q in own.values()}
        items = []
        for own in fractions:
            scale = _lcm(self.ring, (q for _, q in own.values()))
            items.append({cell: self.field(p * (scale // q)) for cell, (p, q) in own.items()})
        self.A = Coefficients(self.field, *given.shape, map(Factored.from_entries, items))

    @cached_property
    def poles(self) -> list[Place]:
        found = [place for q in self._denominators for place in self.places.zeros([q])]
        return sorted((p for r, p in enumerate(found) if p not in found[:r]), key=self.places.order)

    def is_defined(self, place: Place) -> bool:
        return not any(self.places.vanishes(q, place) for q in self._denominators)

    def zeros(self, elements: Sequence[Element]) -> list[Place]:
        """List the largest places at which the matrix is defined and some elements vanish."""
        if self.ring is ZZ:  # the poles need not be factored for this
            elements = [self.places.place(elements).prime_to_m_part(_lcm(ZZ, self._denominators))]
        hints = {p for own in self._fractions for p, _ in own.values()}
        return list(filter(self.is_defined, self.places.zeros(elements, hints)))

    def fiber(self, place: Place, taken: Collection[str] = ()) -> Coefficients:
        """Return the given matrix over the residue field of a place at which it is defined."""
        field, f = self.places.residues(place, taken)
        values = {pair: f(pair[0]) / f(pair[1]) for own in self._fractions for pair in own.values()}
        items = ({c: values[x] for c, x in own.items() if values[x]} for own in self._fractions)
        return Coefficients(field, *self.A.shape, map(Factored.from_entries, items))

    def integral_rows(self, M: SageMatrix) -> SageMatrix:
        """Scale each row of a matrix over ``field`` to entries in the ring."""
        entries, scales = matrix_ops.entries(M), [self.ring.one()] * M.nrows()
        for (i, _), x in entries.items():
            scales[i] = _lcm(self.ring, (scales[i], x.denominator()))
        scaled = {(i, j): scales[i] * x for (i, j), x in entries.items()}
        return matrix(self.field, *M.dimensions(), scaled, sparse=M.is_sparse())


class Side(NamedTuple):
    """
    The rows or the columns of a leading matrix, for the minors that attain a dual bound.

    Such a minor has all the ``low`` lines, and for the rest any combinations of the ``level``.
    """

    basis: SageMatrix
    low: list[int]
    level: list[int]

    @staticmethod
    def of(basis: SageMatrix, potential: Sequence[Rational], size: int) -> Side:
        threshold = sorted(potential)[size - 1]
        low = [i for i, x in enumerate(potential) if x < threshold]
        return Side(basis, low, [i for i, x in enumerate(potential) if x == threshold])

    def chosen(self, mixture: SageMatrix) -> SageMatrix:
        """Return the matrix that picks the low lines, and these combinations of the level."""
        cells = dict.fromkeys(enumerate(self.low), 1)
        mixed = matrix_ops.entries(mixture).items()
        cells |= {(len(self.low) + r, self.level[s]): x for (r, s), x in mixed}
        shape = len(self.low) + mixture.nrows(), self.basis.nrows()
        return matrix(mixture.base_ring(), *shape, cells, sparse=False)


class Minor(NamedTuple):
    """A point of a blow-up, and combinations of each level. Their entries are constants."""

    point: Sequence[SageMatrix]
    rows: SageMatrix
    columns: SageMatrix


class Leading(NamedTuple):
    """
    A leading matrix with entries in the ring, for a dual solution in integral bases.

    The dual solution stays feasible at every place. So wherever one of its minors does not vanish,
    the fiber has the same degree, and it can never have a higher one. With weights zero, the
    leading matrix is the matrix itself, and the same holds of the nc-rank.
    """

    family: Family
    parts: list[Entries]
    size: int
    rows: Side
    columns: Side

    def degrees(self, d: int) -> list[int]:
        """Bound the degree of a minor of the d-th blow-up in each parameter."""
        ring, bounds = self.family.ring, []
        for r in range(0 if ring is ZZ else ring.ngens()):
            highest: tuple[dict[int, int], dict[int, int]] = {}, {}
            for cell, f in (item for part in self.parts for item in part.items()):
                degree = max(e[r] for e in terms_of(f))
                for own, line in zip(highest, cell):
                    own[line] = max(own.get(line, 0), degree)
            bounds.append(d * min(sum(sorted(own.values())[-self.size :]) for own in highest))
        return bounds

    def check(self, d: int) -> None:
        n, degrees = d * self.size, self.degrees(d)
        count = math.prod(degree + 1 for degree in degrees)
        work = count * (n**3 // 3 + _OVERHEAD + 100 * count)
        check_limit("determinant_work", work, "the number of products in a minor", _INSTEAD)
        check_memory(16 * d * d * self.rows.basis.nrows() * self.columns.basis.nrows())

    def _terms(self, minor: Minor, embed: Map) -> dict[tuple[int, ...], SageMatrix]:
        """Return the matrix of a minor, as one constant matrix for each monomial."""
        K, d = minor.rows.base_ring(), minor.point[0].nrows()
        by_monomial: dict[tuple[int, ...], list[Entries]] = {}
        for k, part in enumerate(self.parts):
            for cell, f in part.items():
                for e, c in ({(): f} if K is ZZ else terms_of(f)).items():
                    by_monomial.setdefault(e, [{} for _ in self.parts])[k][cell] = embed(c)
        U, V = (
            _repeated(side.chosen(mixture), d)
            for side, mixture in ((self.rows, minor.rows), (self.columns, minor.columns))
        )
        blown_up = (
            matrix(K, U.ncols(), V.ncols(), kronecker_sum(parts, minor.point), sparse=False)
            for parts in by_monomial.values()
        )
        return dict(zip(by_monomial, (matrix_ops.product(U, M, V.transpose()) for M in blown_up)))

    def _index(self, side: Side, mixture: SageMatrix) -> Element:
        """Return the index of the chosen integer vectors in all those of their span."""
        basis = matrix(ZZ, *side.basis.dimensions(), matrix_ops.entries(side.basis), sparse=False)
        vectors = matrix_ops.product(side.chosen(mixture), basis)
        if vectors.is_square():
            return abs(determinant(vectors))
        with matrix_ops.interruptible(vectors):
            return vectors.index_in_saturation(proof=True)

    def values(self, minor: Minor) -> list[Element]:
        """
        Return nonzero elements of the ring that vanish wherever the fiber drops; perhaps none.

        Over ZZ, this is the minor in bases of the saturated lattices, which are as feasible. That
        spares the factoring of the bases' denominators. A minor over an extension of a finite field
        gives its coordinates.
        """
        ring, K, d = self.family.ring, minor.rows.base_ring(), minor.point[0].nrows()
        self.check(d)
        if ring is ZZ:
            if not (found := determinant(self._terms(minor, ZZ)[()])):
                return []
            index = self._index(self.rows, minor.rows) * self._index(self.columns, minor.columns)
            return [found.divide_knowing_divisible_by(index**d)]
        is_extended = K is not ring.base_ring()
        embed = embedding(ring.base_ring(), K) if is_extended else K
        found = interpolated_determinant(
            ring.change_ring(K), self._terms(minor, embed), self.degrees(d)
        )
        return list(filter(None, _traces(found, ring, embed) if is_extended else [found]))


def _traces(f: Element, ring: Ring, embed: Map) -> list[Element]:
    """Return the traces of w^i f down to a small finite field, for a generator w above it."""
    small, large = ring.base_ring(), f.base_ring()
    assert isinstance(small, FiniteField)
    back, q, e = {embed(x): x for x in small}, small.cardinality(), large.degree() // small.degree()

    def trace(x: Element) -> Element:
        return back[sum(x ** (q**r) for r in range(e))]

    return [
        from_terms(ring, {key: trace(w * c) for key, c in terms_of(f).items()})
        for w in (large.gen() ** i for i in range(e))
    ]
