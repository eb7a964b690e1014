"""Matrices over K(t): degrees, expansions at infinity, and the way back from polynomials."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix

from sage_degdet.linalg import exact
from sage_degdet.linalg.arithmetic import Array
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.fields import Map, rational_functions, sampler
from sage_degdet.linalg.images import Image
from sage_degdet.support.limits import check_limit

_LINEAR_ROUTE = "pass the exponents as weights to a matrix over the constants"


def degree(x: Any) -> int:
    """Return the degree of a nonzero rational function."""
    return int(x.numerator().degree() - x.denominator().degree())


def leading_coefficient(x: Any) -> Any:
    return x.numerator().leading_coefficient() / x.denominator().leading_coefficient()


def _common_denominator(field: Any, values: Iterable[Any]) -> Any:
    return field.ring()(lcm([field.ring().one(), *{x.denominator() for x in values}])).monic()


def cleared(M: Any) -> tuple[Any, int]:
    """Return the polynomial matrix q M for a monic q, and the degree of q."""
    field, entries = M.base_ring(), exact.entries(M)
    q = _common_denominator(field, entries.values())
    numerators = {cell: x.numerator() * (q // x.denominator()) for cell, x in entries.items()}
    return matrix(field.ring(), *M.dimensions(), numerators, sparse=False), int(q.degree())


def value_at_infinity(M: Any) -> Any:
    """Return the constant term of a proper matrix, or None for any other."""
    entries = exact.entries(M)
    if any(degree(x) > 0 for x in entries.values()):
        return None
    constant = {cell: leading_coefficient(x) for cell, x in entries.items() if degree(x) == 0}
    return matrix(M.base_ring().base_ring(), *M.dimensions(), constant, sparse=M.is_sparse())


def _power(field: Any, exponent: int) -> Any:
    monomial = field(field.ring().one() << abs(exponent))  # far quicker than repeated squaring
    return monomial if exponent >= 0 else ~monomial


def weighted(A: Coefficients, field: Any, exponents: Iterable[int]) -> Coefficients:
    """Multiply each coefficient by a power of the generator of ``field``."""
    powers = list(exponents)
    largest = max(map(abs, powers), default=0)
    check_limit("written_degree", largest, "the degree in t", _LINEAR_ROUTE)
    written = sum(abs(c) * sum(map(bool, item.values())) for c, item in zip(powers, A))
    check_limit("series_terms", written, "the number of terms in t", _LINEAR_ROUTE)
    over_field = A if A.field is field else A.mapped(field, field)
    return over_field.with_items(
        item.scaled(_power(field, c)) for c, item in zip(powers, over_field)
    )


def specialized(A: Coefficients) -> Coefficients | None:
    """Put a random constant for t, which can only lower ranks. Give None if there is no t."""
    fractions = rational_functions(A.field)
    if fractions is None:
        return None
    constants = fractions.base_ring()
    t = sampler(constants, 2**16)()
    try:
        return A.mapped(constants, lambda x: constants(x.numerator()(t)) / x.denominator()(t))
    except ZeroDivisionError:
        return None


class Monomials(NamedTuple):
    """The matrix that is the sum of ``A[r] t^exponents[r]`` times the variable ``variables[r]``."""

    A: Coefficients
    exponents: list[int]
    variables: list[int]

    @property
    def is_weighted(self) -> bool:
        """Whether each variable comes with one power of t."""
        return len(set(self.variables)) == len(self.variables)


def as_weighted(B: Coefficients) -> tuple[Coefficients, list[int]] | None:
    """Return A and c with B = A[c], if there are such."""
    items, weights = [], []
    for item in B:
        entries = item.entries()
        exponents = {degree(x) for x in entries.values()}
        parts = (f for x in entries.values() for f in (x.numerator(), x.denominator()))
        if len(exponents) > 1 or not all(f.valuation() == f.degree() for f in parts):
            return None
        items.append(Factored.from_entries({c: leading_coefficient(x) for c, x in entries.items()}))
        weights.append(exponents.pop() if exponents else 0)
    return Coefficients(B.field.base_ring(), B.nrows, B.ncols, items), weights


def as_monomials(B: Coefficients) -> Monomials:
    """Write B as a sum of monomials, after scaling it by a rational function of degree zero."""
    entries = [item.entries() for item in B]
    q = _common_denominator(B.field, (x for part in entries for x in part.values()))
    check_limit(
        "series_terms",
        q.degree() * sum(map(len, entries)),
        "the number of terms in t",
        _LINEAR_ROUTE,
    )
    layers: dict[tuple[int, int], Entries] = {}
    for k, part in enumerate(entries):
        for cell, x in part.items():
            for e, c in (x.numerator() * (q // x.denominator())).dict().items():
                layers.setdefault((k, int(e - q.degree())), {})[cell] = c
    items = map(Factored.from_entries, layers.values())
    A = Coefficients(B.field.base_ring(), B.nrows, B.ncols, items)
    return Monomials(A, [e for _, e in layers], [k for k, _ in layers])


class Expansion:
    """The entries of B, over the simplest field of constants, ready to expand in 1/t."""

    def __init__(self, B: Coefficients) -> None:
        self.shape = B.nrows, B.ncols, len(B)
        cells = [(i, j, k, x) for k, item in enumerate(B) for (i, j), x in item.entries().items()]
        # One long row of all the constants decides which subfield holds them.
        constants = {
            c for *_, x in cells for f in (x.numerator(), x.denominator()) for c in f.coefficients()
        }
        row = Factored([({0: B.field.base_ring().one()}, dict(enumerate(constants)))])
        simple, back = Coefficients(B.field.base_ring(), 1, len(constants), [row]).simplified()
        self.constants, self.back = simple.field, back
        self.field = simple.field[B.field.variable_name()].fraction_field()
        self.original_field, self.B = B.field, B
        if self.field is not B.field:
            table = {c: simple.items[0].entry(0, r) for r, c in enumerate(constants)}
            into = _on_fractions(self.field, table.__getitem__)
            cells = [(i, j, k, into(x)) for i, j, k, x in cells]
            parts: list[Entries] = [{} for _ in B]
            for i, j, k, x in cells:
                parts[k][i, j] = x
            self.B = Coefficients(self.field, B.nrows, B.ncols, map(Factored.from_entries, parts))
        self._cells = cells
        self.degree = max((degree(x) for *_, x in cells), default=0)
        self._encoded: dict[Any, tuple[list[tuple[int, ...]], Any]] = {}

    def restored(self, M: Any) -> Any:
        """Map a matrix over ``field`` back to the field that B was given over."""
        return exact.mapped(M, self.original_field, _on_fractions(self.original_field, self.back))

    @cached_property
    def _row_floors(self) -> list[int]:
        rows: dict[int, list[Any]] = {}
        for i, _, _, x in self._cells:
            rows.setdefault(i, []).append(x)
        floors = []
        for values in rows.values():
            q = _common_denominator(self.field, values)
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
            _LINEAR_ROUTE,
        )
        key = image.encoding, precision, top
        if key not in self._encoded:
            places, values = [], []
            for i, j, k, x in self._cells:
                shift, numerator = precision - 1 - top, x.numerator()
                quotient = (numerator << max(shift, 0)) // (x.denominator() << max(-shift, 0))
                for e, c in quotient.dict().items():
                    places.append((i, j, precision - 1 - int(e), k))
                    values.append(c)
            self._encoded[key] = places, image.encode(values)
        places, encoded = self._encoded[key]
        result = image.arithmetic.zeros(nrows, ncols, precision, m)
        if places:
            result[tuple(zip(*places))] = image.reduce(encoded)
        return result

    def proper_matrix(self, rows: Any) -> Any:
        """Turn a matrix of n x (orders n) constants, lowest order first, into one in 1/t."""
        n, ring = rows.nrows(), self.field.ring()
        orders: dict[tuple[int, int], dict[int, Any]] = {}
        for (i, column), c in exact.entries(rows).items():
            orders.setdefault((i, column % n), {})[column // n] = c
        entries = {}
        for cell, terms in orders.items():
            last = max(terms)
            entries[cell] = ring({last - e: c for e, c in terms.items()}) / ring.gen() ** last
        return matrix(self.field, n, n, entries, sparse=False)


def _on_fractions(field: Any, f: Map) -> Map:
    """Extend a map of constants to the rational functions."""

    def polynomial(g: Any) -> Any:
        return field(field.ring()({e: f(c) for e, c in g.dict().items()}))

    return lambda x: polynomial(x.numerator()) / polynomial(x.denominator())
