"""
Ordinary determinants and minors, written out in full, or refused at once if they are too long.

Singular's division is wrong over a field with parameters. So denominators are cleared, and the
parameters become variables, before anything is eliminated.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterable
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.commutative import rank_routes
from sage_degdet.arrays.matchings import largest_matching
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries
from sage_degdet.linalg.denominators import common_denominator
from sage_degdet.linalg.factoring import is_past_singular
from sage_degdet.linalg.fields import (
    indeterminates,
    is_fraction_field,
    numbered_ring,
    polynomials_of,
)
from sage_degdet.linalg.polynomials import exact_quotient
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.polytopes.blow_ups.expansion_cost import Cost
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.limits import LimitError, check_limit, limits
from sage_degdet.support.routes import Condition, Route, Table
from sage_degdet.support.types import Field, Ring, SageMatrix, SagePolynomial, Scalar

TermsByCell = dict[tuple[int, int], dict[tuple[int, ...], Scalar]]  # coefficients by exponents

_SAGES_ALGORITHMS = "charpoly df flint generic hessenberg integer linbox ntl padic pari".split()
_INSTEAD = "rank(), deg_det() and newton_polytope() need no determinant in full"
_PRODUCTS_PER_TERM = 50  # products of terms that count as much as one stored term
_SMALL = 10**4  # a rough estimate up to this is not worth refining
_SAMPLES = 8
_FEW_VARIABLES = 100  # up to which the exponents of all entries are small enough to list
_PYTHON_STEP = 50  # products of terms in Singular that take as long as one step of Python's
_SMALL_MINOR = 5  # rows up to which an estimate takes longer than the determinant


def _weight(ring: Ring) -> int:
    """Singular gives each term an exponent for each variable; Sage's own terms are large too."""
    return 1 + ring.ngens() // 16 if isinstance(ring, MPolynomialRing_libsingular) else 4


def _fits(terms: int, ring: Ring) -> bool:
    return terms * _weight(ring) <= limits.expansion_terms


def _check_terms(terms: int, ring: Ring, what: str) -> None:
    check_limit("expansion_terms", terms * _weight(ring), f"the estimated size of {what}", _INSTEAD)


def _exponents(f: SagePolynomial) -> list[tuple[tuple[int, int], ...]]:
    """List the monomials, each as the pairs of a variable and its exponent."""
    return [tuple((k, e[k]) for k in e.nonzero_positions()) for e in f.exponents()]


class Block:
    """A square matrix of polynomials, which are linear in the first ``linear`` variables."""

    def __init__(self, ring: Ring, n: int, entries: Entries, linear: int) -> None:
        self.ring, self.n, self.entries, self._linear = ring, n, entries, linear
        index: dict[tuple[tuple[int, int], ...], int] = {}
        self._cells = [
            (i, j, index.setdefault(monomial, len(index)))
            for (i, j), f in sorted(entries.items())
            for monomial in _exponents(f)
        ]
        self._monomials = len(index)
        self._degrees: dict[int, int] = {}
        for k, e in (pair for monomial in index for pair in monomial):
            self._degrees[k] = max(self._degrees.get(k, 0), e)

    def terms(self, size: int) -> int:
        """Bound the number of terms in a product of so many entries."""
        variables = sum(k < self._linear for k in self._degrees)
        others = math.prod(size * e + 1 for k, e in self._degrees.items() if k >= self._linear)
        by_degrees = math.comb(size + variables - 1, size) * others
        return min(by_degrees, math.comb(size + self._monomials - 1, size))

    @cached_property
    def expansion_cost(self) -> int:
        cost = Cost(self._cells, (self.n, self.n, self._monomials), 1, self.n)
        return cost.estimate(False, _SMALL)

    @cached_property
    def elimination_cost(self) -> int:
        """Bareiss's step r multiplies minors of size r, twice for each entry that is left."""
        held, products = len(self._cells), 0
        for r in range(1, self.n):
            terms, left = self.terms(r), (self.n - r) ** 2
            products += left * terms**2
            held = max(held, left * self.terms(r + 1), min(terms**2, self.terms(2 * r)))
            if held > 10**30:
                break
        return max(held, products // _PRODUCTS_PER_TERM)


def _by_expansion(block: Block) -> SagePolynomial:
    """
    Expand by rows, and share the minors of the rows so far, by the bit mask of their columns.

    The estimate knows of no cancellation. So an expansion that it refuses is still begun, and goes
    on while the products so far, and those of the next row for each row left, fit the limit.
    """
    is_trial, spent = not _fits(block.expansion_cost, block.ring), 0
    per_product = 1 if isinstance(block.ring, MPolynomialRing_libsingular) else _PYTHON_STEP
    rows: list[dict[int, SagePolynomial]] = [{} for _ in range(block.n)]
    last_row = {}
    for (i, j), f in sorted(block.entries.items()):
        rows[i][j], last_row[j] = f, i
    minors, closed, held = {0: block.ring.one()}, 0, 1
    for i, row in enumerate(rows):
        if is_trial:
            lengths = sorted((f.number_of_terms() for f in row.values()), reverse=True)
            products = held * sum(lengths[: block.n - i])  # a minor leaves so many columns
            work = per_product * products + _PYTHON_STEP * len(minors) * len(row)
            if not _fits(spent + work * (block.n - i), block.ring):
                _check_terms(block.expansion_cost, block.ring, "the determinant")
            spent += work
        closed |= sum(1 << j for j in row if last_row[j] == i)  # these must be used by now
        larger: dict[int, SagePolynomial] = {}
        for j, entry in row.items():
            for mask, f in minors.items():
                union = mask | 1 << j
                if union != mask and union & closed == closed:
                    product = (-entry if bin(mask >> j).count("1") % 2 else entry) * f
                    larger[union] = larger[union] + product if union in larger else product
        minors = {mask: f for mask, f in larger.items() if f}
        held = sum(f.number_of_terms() for f in minors.values())
        _check_terms(held, block.ring, "the determinant")
    return minors.get(2**block.n - 1, block.ring.zero())


def _by_elimination(block: Block) -> SagePolynomial:
    _check_terms(block.elimination_cost, block.ring, "the elimination")
    M = matrix(block.ring, block.n, block.n, block.entries, sparse=False)
    with at_once():
        if isinstance(block.ring, MPolynomialRing_libsingular):
            return M.determinant()
        return (-1) ** block.n * M.charpoly("T_", algorithm="df")[0]


def _prefers_expansion(block: Block) -> bool:
    is_cheaper = block.expansion_cost <= max(block.elimination_cost, _SMALL // 10)
    return is_cheaper or not _fits(block.elimination_cost, block.ring)


DETERMINANT: Table[Block, SagePolynomial] = Table(
    "determinant",
    Route(
        "expansion",
        "Laplace's expansion, with shared minors",
        _by_expansion,
        pays=Condition(
            "small or sparse matrices, or many variables",
            _prefers_expansion,
        ),
    ),
    Route("elimination", "Sage's determinant, with parameters as variables", _by_elimination),
)


def _is_odd(permutation: list[int]) -> bool:
    unseen, cycles = set(permutation), 0
    while unseen:
        k, cycles = permutation[unseen.pop()], cycles + 1
        while k in unseen:
            unseen.remove(k)
            k = permutation[k]
    return (len(permutation) - cycles) % 2 == 1


def _triangular_blocks(n: int, entries: Entries) -> tuple[int, list[tuple[int, Entries]]]:
    """Return a sign or zero, and the size and entries of each block of the triangular form."""
    from scipy.sparse import csr_matrix  # it is slow to import
    from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

    i, j = np.array(list(entries), int).reshape(-1, 2).T
    row_of = largest_matching(i, j, (n, n))
    if (row_of < 0).any():
        return 0, []
    graph = csr_matrix((np.ones(len(i), bool), (i, row_of[j])), (n, n))
    count, component = connected_components(graph, connection="strong")
    sizes, place = [0] * count, {}
    for row in reverse_cuthill_mckee(graph).tolist():  # a narrow band keeps the expansion short
        place[row] = sizes[component[row]]
        sizes[component[row]] += 1
    blocks: list[Entries] = [{} for _ in sizes]
    for (row, column), f in entries.items():
        if component[row] == component[matched := row_of[column]]:
            blocks[component[row]][place[row], place[matched]] = f
    return -1 if _is_odd(row_of.tolist()) else 1, list(zip(sizes, blocks))


def _over_constants(
    ring: Ring, n: int, entries: Entries, linear: int, algorithm: str | None
) -> SagePolynomial:
    sign, parts = _triangular_blocks(n, entries) if n > 3 else (1, [(n, entries)])
    if not sign or not entries:
        return ring.zero()
    blocks = [Block(ring, size, part, linear) for size, part in parts]
    factors = DETERMINANT.solve_each(blocks, algorithm)
    if len(factors) > 1:
        terms = math.prod(f.number_of_terms() for f in factors)
        if terms > _SMALL:
            terms = min(terms, Block(ring, n, entries, linear).terms(n))
        _check_terms(terms, ring, "the determinant")
    return math.prod(factors, start=ring(sign))


def _terms(f: SagePolynomial) -> Iterable[tuple[tuple[int, ...], SagePolynomial]]:
    if not hasattr(f, "monic"):
        return ((tuple(e), c) for e, c in f.dict().items())
    low = int(f.valuation()) if f else 0  # Sage would visit each zero below it
    return (((low + e,), c) for e, c in f.shift(-low).dict().items())


def _fraction(field: Field, terms: dict[Any, Scalar], bottom: SagePolynomial) -> Scalar:
    """Write and cancel powers of t by shifts: Sage's division takes seconds at degree 10^5."""
    ring = polynomials_of(field)
    if not hasattr(bottom, "monic"):
        return field(ring(terms)) / field(bottom)
    low = min(terms)
    common = min(low, bottom.valuation())
    top = ring({e - low: c for e, c in terms.items()}).shift(low - common)
    return field(ring.fraction_field()(top, bottom.shift(-common)))


def _determinant(
    ring: Ring, n: int, entries: Entries, linear: int, algorithm: str | None
) -> SagePolynomial:
    if not is_fraction_field(ring.base_ring()) or not entries:
        return _over_constants(ring, n, entries, linear, algorithm)
    terms = {cell: dict(_terms(f)) for cell, f in entries.items()}
    return _over_fractions(ring, n, terms, linear, algorithm)


def _over_fractions(
    ring: Ring, n: int, entries: TermsByCell, linear: int, algorithm: str | None
) -> SagePolynomial:
    """Make the outermost parameters of the field into further variables, and recur."""
    field, count = ring.base_ring(), ring.ngens()
    polynomials = polynomials_of(field)
    coefficients: dict[int, list[SagePolynomial]] = {}
    for (i, _), f in entries.items():
        coefficients.setdefault(i, []).extend(f.values())
    scales = {i: common_denominator(row) for i, row in coefficients.items()}
    flat: TermsByCell = {}
    for (i, j), f in entries.items():
        for outer, c in f.items():
            cleared = c.numerator() * exact_quotient(scales[i], c.denominator())
            flat.setdefault((i, j), {}).update((outer + e, x) for e, x in _terms(cleared))
    degree = max(sum(e) for terms in flat.values() for e in terms)
    below = QQ if polynomials.base_ring() is ZZ else polynomials.base_ring()
    larger = numbered_ring(below, count + polynomials.ngens(), 2 * n * degree)
    cells = {cell: larger(terms) for cell, terms in flat.items()}

    numerators: dict[tuple[int, ...], dict[object, SagePolynomial]] = {}
    is_univariate = hasattr(polynomials.one(), "monic")
    for e, x in _terms(_determinant(larger, n, cells, linear, algorithm)):
        numerators.setdefault(e[:count], {})[e[count] if is_univariate else e[count:]] = x
    scale = math.prod(scales.values())
    return ring({e: _fraction(field, terms, scale) for e, terms in numerators.items()})


def _route(algorithm: str | None) -> str | None:
    name = None if algorithm in _SAGES_ALGORITHMS else algorithm
    DETERMINANT.check_name(name)
    return name


def determinant(M: SageMatrix, algorithm: str | None = None) -> SagePolynomial:
    """Return the determinant of a square matrix of linear forms."""
    ring, algorithm = M.base_ring(), _route(algorithm)
    if not M.nrows():
        return ring.one()
    return _determinant(ring, M.nrows(), matrix_ops.entries(M), ring.ngens(), algorithm)


def determinant_of(A: SymbolicMatrix, algorithm: str | None) -> SagePolynomial:
    """Skip the polynomial matrix over K(t), whose entries Sage converts one power at a time."""
    count = len(A._data)
    if not is_fraction_field(A.base_ring()) or count > _FEW_VARIABLES or not A:
        return determinant(A.matrix(), algorithm)
    terms: TermsByCell = {}
    for k, item in enumerate(A._data):
        exponents = tuple(int(r == k) for r in range(count))
        for cell, x in item.entries().items():
            terms.setdefault(cell, {})[exponents] = x
    return _over_fractions(A.parent().polynomial_ring(), A.nrows(), terms, count, _route(algorithm))


def is_proved_singular(A: Coefficients) -> bool:
    """Tell whether the determinant is zero by the exact rank, if that is within the limits."""
    try:
        return all(rank_routes.rank(A, proof, None) < A.nrows for proof in (False, True))
    except LimitError:
        return False


def _has_quick_fractions(field: Field) -> bool:
    """Sage cancels slowly in a tower, and in several parameters modulo a large prime not at all."""
    count = len(indeterminates(field))
    return count <= 1 or (count == polynomials_of(field).ngens() and not is_past_singular(field))


def minors(M: SageMatrix, size: int) -> list[SagePolynomial]:
    """Return all minors of one size, in Sage's order. A sample of them tells how long they are."""
    ring, (nrows, ncols) = M.base_ring(), M.dimensions()
    if size == 0 or size > min(nrows, ncols):
        return [ring.one()] * (size == 0)
    count, what = math.comb(nrows, size) * math.comb(ncols, size), "the list of minors"
    check_limit("expansion_terms", 10 * count, f"the estimated size of {what}", _INSTEAD)

    # Sage has a formula up to size three.
    is_plain = size == 1 or (size <= 3 and _has_quick_fractions(ring.base_ring()))

    def minor(rows: Iterable[int], columns: Iterable[int]) -> SagePolynomial:
        part = M.matrix_from_rows_and_columns(list(rows), list(columns))
        return part.dense_matrix().determinant() if is_plain else determinant(part)

    if count > _SAMPLES:
        draw = random.Random(0).sample  # a refusal must not depend on chance
        sample = (
            minor(draw(range(nrows), size), draw(range(ncols), size)) for _ in range(_SAMPLES)
        )
        _check_terms(count * sum(f.number_of_terms() for f in sample) // _SAMPLES, ring, what)
        if isinstance(ring, MPolynomialRing_libsingular) and not is_fraction_field(
            ring.base_ring()
        ):
            is_plain = size <= _SMALL_MINOR  # the sample has shown them to be short
    return [
        minor(rows, columns)
        for rows in combinations(range(nrows), size)
        for columns in combinations(range(ncols), size)
    ]
