"""A matrix over K(t) as series in 1/t over a working field, and the way back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg import matrix_ops, towers
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.denominators import common_denominator
from sage_degdet.linalg.rational_matrices import LINEAR_ROUTE
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.modular.images import Encoded, Image
from sage_degdet.modular.primes import order_of
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field, SageMatrix, SagePolynomial, Scalar

Cell = tuple[int, int, int]  # row, column and variable
Terms = tuple[Array, list[Scalar]]  # places (i, j, e, k), as columns, and the nonzero values there


def listed_terms(polynomials: Iterable[tuple[Cell, SagePolynomial]], top: int) -> Terms:
    """List the coefficients of t^(top - e) in some cells."""
    places: list[int] = []
    values = []
    for (i, j, k), f in polynomials:
        for power, c in enumerate(f.list()):
            if c:
                places += i, j, top - power, k
                values.append(c)
    return np.array(places, int).reshape(-1, 4).T, values


class Series(ABC):
    """
    A matrix ``B`` over ``field``, whose entries have at most this ``degree``.

    If all the series are finite, no power of t below ``lowest`` occurs.
    """

    def __init__(
        self, field: Field, shape: tuple[int, int, int], degree: int, lowest: int | None
    ) -> None:
        self.field, self.constants, self.shape = field, field.base_ring(), shape
        self.degree, self._lowest = degree, lowest
        self.precision = 16  # the orders that a run starts with: what the last one needed
        self._encoded: dict[Hashable, tuple[Array, Encoded]] = {}

    @property
    @abstractmethod
    def B(self) -> Coefficients: ...

    @abstractmethod
    def _terms(self, orders: int, top: int) -> Terms:
        """Return the coefficients of t^(top - e), for e below ``orders``."""

    @abstractmethod
    def floor(self, size: int) -> int:
        """Bound from below the degree of every nonzero minor of this size."""

    def array(self, image: Image, precision: int, top: int) -> Array:
        """Return C, where C[i, j, e, k] is the coefficient of t^(top - e) in B_k[i, j]."""
        nrows, ncols, m = self.shape
        check_limit(
            "series_terms",
            nrows * ncols * m * precision,
            "the number of terms in 1/t",
            LINEAR_ROUTE,
        )
        orders = precision if self._lowest is None else min(precision, top - self._lowest + 1)
        key = image.encoding, orders, top
        if key not in self._encoded:
            places, values = self._terms(orders, top)
            self._encoded[key] = places, image.encode(values)
        places, encoded = self._encoded[key]
        result = image.arithmetic.zeros(nrows, ncols, precision, m)
        if places.size:
            result[tuple(places)] = image.reduce(encoded)
        return result

    def bits(self) -> int:
        """Over a number field, measure the length of the coefficients in the first orders."""
        values = self._terms(self.precision, self.degree)[1]
        return order_of(self.constants).encode(values).height().bit_length()

    def proper_matrix(self, rows: SageMatrix) -> SageMatrix:
        """Turn a matrix of n x (orders n) constants, lowest order first, into one in 1/t."""
        n, ring = rows.nrows(), self.field.ring()
        orders: dict[tuple[int, int], dict[int, Scalar]] = {}
        for (i, column), c in matrix_ops.entries(rows).items():
            orders.setdefault((i, column % n), {})[column // n] = c
        entries = {}
        for cell, terms in orders.items():
            last = max(terms)
            entries[cell] = ring({last - e: c for e, c in terms.items()}) / ring.gen() ** last
        return matrix(self.field, n, n, entries, sparse=False)


class Expansion(Series):
    """The entries of B, over the simplest field of constants, ready to expand in 1/t."""

    def __init__(self, B: Coefficients) -> None:
        self.original_field = B.field
        constants, into, self.back = simplest_field(
            B.field.base_ring(), lambda: towers.constants_in(B.values())
        )
        field = constants[B.field.variable_name()].fraction_field()
        self._B = B if field is B.field else B.mapped(field, towers.on_coefficients(field, into))
        self.entries: dict[Cell, Scalar] = {
            (i, j, k): x for k, item in enumerate(self._B) for (i, j), x in item.entries().items()
        }
        parts = [(x.numerator(), x.denominator()) for x in self.entries.values()]
        degree = max((f.degree() - q.degree() for f, q in parts), default=0)
        below = [q for _, q in parts if not q.is_one()]
        is_finite = all(q.valuation() == q.degree() for q in below)
        lowest = -int(max((q.degree() for q in below), default=0)) if is_finite else None
        self.has_denominators = bool(below)
        super().__init__(field, (B.nrows, B.ncols, len(B)), int(degree), lowest)

    @property
    def B(self) -> Coefficients:
        return self._B

    def restored(self, M: SageMatrix) -> SageMatrix:
        """Map a matrix over ``field`` back to the field that B was given over."""
        return matrix_ops.mapped(
            M, self.original_field, towers.on_coefficients(self.original_field, self.back)
        )

    @cached_property
    def _row_floors(self) -> list[int]:
        rows: dict[int, list[Scalar]] = {}
        for (i, _, _), x in self.entries.items():
            rows.setdefault(i, []).append(x)
        floors = []
        for values in rows.values():
            q = common_denominator(values) if self.has_denominators else self.field.ring().one()
            lowest = min(x.numerator().valuation() - x.denominator().valuation() for x in values)
            floors.append(int(lowest + q.valuation() - q.degree()))
        return sorted(floors)

    def floor(self, size: int) -> int:
        """Each row is a row of polynomials times one fraction, whose degree is its floor."""
        return sum(self._row_floors[:size])

    def _terms(self, orders: int, top: int) -> Terms:
        shift = orders - 1 - top

        def polynomial_part(x: Scalar) -> SagePolynomial:
            f, q = x.numerator(), x.denominator()
            if q.is_one():
                return f if not shift else f << shift if shift > 0 else f >> -shift
            return (f << max(shift, 0)) // (q << max(-shift, 0))

        return listed_terms(
            zip(self.entries, map(polynomial_part, self.entries.values())), orders - 1
        )


class FiniteSeries(Series):
    """A nonzero matrix of polynomials in 1/t, given by its terms: e stands for t^-e."""

    def __init__(self, field: Field, shape: tuple[int, int, int], terms: Terms) -> None:
        self._places, self._values = terms
        orders = self._places[2]
        super().__init__(field, shape, -int(orders.min()), -int(orders.max()))
        deepest = np.zeros(shape[0], int)
        np.maximum.at(deepest, self._places[0], orders)
        self._row_floors = sorted((-deepest).tolist())

    @cached_property
    def B(self) -> Coefficients:
        """Only the check of a lifted dual solution needs the entries as Sage's fractions."""
        ring, depth = self.field.ring(), -self._row_floors[0]
        lists: dict[Cell, list[Scalar]] = {}
        for (i, j, e, k), c in zip(self._places.T.tolist(), self._values):
            lists.setdefault((i, j, k), [0] * (depth + 1))[depth - e] = c
        entries: list[Entries] = [{} for _ in range(self.shape[2])]
        power = ring.one() << depth
        for (i, j, k), coefficients in lists.items():
            entries[k][i, j] = ring(coefficients) / power
        return Coefficients(self.field, *self.shape[:2], map(Factored.from_entries, entries))

    def floor(self, size: int) -> int:
        return sum(self._row_floors[:size])

    def _terms(self, orders: int, top: int) -> Terms:
        places = self._places + np.array([[0], [0], [top], [0]])
        kept = (places[2] < orders).nonzero()[0]
        return places[:, kept], [self._values[r] for r in kept.tolist()]
