"""Matrices over K(t): degrees, denominators, and the passage to and from constant matrices."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix

from sage_degdet.linalg import matrix_ops, towers
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.denominators import cleared_fractions, common_denominator
from sage_degdet.linalg.fields import polynomials_of, rational_functions
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.support.limits import check_limit, check_memory
from sage_degdet.support.types import Scalar

LINEAR_ROUTE = "pass the exponents as weights to a matrix over the constants"


def degree(x: Any) -> int:
    """Return the degree of a nonzero rational function."""
    return int(x.numerator().degree() - x.denominator().degree())


def leading_coefficient(x: Any) -> Any:
    return x.numerator().leading_coefficient() / x.denominator().leading_coefficient()


def cleared(M: Any) -> tuple[Any, int]:
    """Return the polynomial matrix q M for a monic q, and the degree of q."""
    field, entries = M.base_ring(), matrix_ops.entries(M)
    check_memory(20 * M.nrows() * M.ncols())
    numerators, q_degree = cleared_fractions(entries)
    return matrix(field.ring(), *M.dimensions(), numerators, sparse=False), q_degree


def value_at_infinity(M: Any) -> Any:
    """Return the constant term of a proper matrix, or None for any other."""
    entries = matrix_ops.entries(M)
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
    check_limit("written_degree", largest, "the degree in t", LINEAR_ROUTE)
    written = sum(abs(c) * sum(map(bool, item.values())) for c, item in zip(powers, A))
    check_limit("series_terms", written, "the number of terms in t", LINEAR_ROUTE)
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


def common_factors(B: Coefficients) -> tuple[Coefficients, list[Scalar]] | None:
    """Over a field of fractions, return constant A_k and scalars c_k with B_k = c_k A_k, if any."""
    ring = polynomials_of(B.field)
    if ring is None:
        return None
    items, factors = [], []
    for item in B:
        entries, constants = item.entries(), {}
        factors.append(next(iter(entries.values()), B.field.one()))
        for cell, x in entries.items():
            if (constant := towers.as_constant(x / factors[-1])) is None:
                return None
            constants[cell] = constant
        items.append(Factored.from_entries(constants))
    return Coefficients(ring.base_ring().fraction_field(), B.nrows, B.ncols, items), factors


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
    entries = {(k, cell): x for k, item in enumerate(B) for cell, x in item.entries().items()}
    q_degree = common_denominator(entries.values()).degree() if entries else 0
    check_limit("series_terms", q_degree * len(entries), "the number of terms in t", LINEAR_ROUTE)
    layers: dict[tuple[int, int], Entries] = {}
    for (k, cell), f in cleared_fractions(entries)[0].items():
        for e, c in f.dict().items():
            layers.setdefault((k, int(e - q_degree)), {})[cell] = c
    items = map(Factored.from_entries, layers.values())
    A = Coefficients(B.field.base_ring(), B.nrows, B.ncols, items)
    return Monomials(A, [e for _, e in layers], [k for k, _ in layers])
