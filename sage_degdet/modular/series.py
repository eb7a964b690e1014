"""A matrix over K(t) as series in 1/t over a working field, and the way back."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg import matrix_ops, towers
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import common_denominator
from sage_degdet.linalg.rational_matrices import LINEAR_ROUTE, degree
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.modular.images import Encoded, Image
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import SageMatrix, Scalar


class Expansion:
    """The entries of B, over the simplest field of constants, ready to expand in 1/t."""

    def __init__(self, B: Coefficients) -> None:
        self.shape, self.original_field = (B.nrows, B.ncols, len(B)), B.field
        self.constants, into, self.back = simplest_field(
            B.field.base_ring(), lambda: towers.constants_in(B.values())
        )
        self.field = self.constants[B.field.variable_name()].fraction_field()
        self.B = (
            B
            if self.field is B.field
            else B.mapped(self.field, towers.on_coefficients(self.field, into))
        )
        self.cells = [
            (i, j, k, x) for k, item in enumerate(self.B) for (i, j), x in item.entries().items()
        ]
        self.degree = max((degree(x) for *_, x in self.cells), default=0)
        self.precision = 16  # the orders that a run starts with: what the last one needed
        self._encoded: dict[Hashable, tuple[Array, Encoded]] = {}

    def restored(self, M: SageMatrix) -> SageMatrix:
        """Map a matrix over ``field`` back to the field that B was given over."""
        return matrix_ops.mapped(
            M, self.original_field, towers.on_coefficients(self.original_field, self.back)
        )

    @cached_property
    def _lowest(self) -> int | None:
        """An exponent of t below which all the series vanish, if they are finite."""
        lowest = 0
        for *_, x in self.cells:
            q = x.denominator()
            if not q.is_one() and q.valuation() < q.degree():
                return None
            lowest = min(lowest, -int(q.degree()))
        return lowest

    @cached_property
    def _row_floors(self) -> list[int]:
        rows: dict[int, list[Scalar]] = {}
        for i, _, _, x in self.cells:
            rows.setdefault(i, []).append(x)
        floors = []
        for values in rows.values():
            q = common_denominator(values)
            lowest = min(x.numerator().valuation() - x.denominator().valuation() for x in values)
            floors.append(int(lowest + q.valuation() - q.degree()))
        return sorted(floors)

    def floor(self, size: int) -> int:
        """
        Bound from below the degree of every nonzero minor of this size.

        Each row is a row of polynomials times one rational function, whose degree is its floor.
        """
        return sum(self._row_floors[:size])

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

    def _terms(self, orders: int, top: int) -> tuple[Array, list[Scalar]]:
        """Return the coefficients of so many orders, and their places (i, j, e, k) as columns."""
        shift, places, values = orders - 1 - top, [], []
        for i, j, k, x in self.cells:
            f, q = x.numerator(), x.denominator()
            if q.is_one():
                quotient = f << shift if shift >= 0 else f >> -shift
            else:
                quotient = (f << max(shift, 0)) // (q << max(-shift, 0))
            for e, c in enumerate(quotient.list()):
                if c:
                    places += i, j, orders - 1 - e, k
                    values.append(c)
        return np.array(places, int).reshape(-1, 4).T, values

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
