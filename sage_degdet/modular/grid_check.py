"""
Exact checks of what was lifted to QQ(s_1, ..., s_r), by values on a grid modulo primes.

Modulo p > D, a polynomial of degree at most D is zero if it vanishes at the points of natural
numbers with sum at most D. An integer is zero if primes with a larger product divide it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement

import numpy as np
from sage.rings.rational_field import QQ

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.prime_field import HugePrimeField, prime_field
from sage_degdet.arrays.tensor import DenseTensor
from sage_degdet.linalg.coefficients import Coefficients, Entries
from sage_degdet.linalg.denominators import cleared_fractions, cleared_rationals
from sage_degdet.linalg.fields import polynomials_of
from sage_degdet.linalg.polynomials import terms_of
from sage_degdet.modular.primes import SMALL_PRIMES, order_of
from sage_degdet.support.progress import report
from sage_degdet.support.types import SageMatrix

_LARGEST_TABLE = 10**7
_ADVANTAGE = 20  # entries of an array that cost as much as one product of two terms


class _Table:
    """Matrices of one shape, each scaled to polynomials over ZZ, as one array for each monomial."""

    def __init__(self, matrices: Sequence[Entries], shape: tuple[int, int]) -> None:
        self.shape, self.norm = (*shape, len(matrices)), 1
        self._terms: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for k, entries in enumerate(matrices):
            terms = {cell: terms_of(f) for cell, f in cleared_fractions(entries)[0].items()}
            integers = iter(cleared_rationals([c for f in terms.values() for c in f.values()])[0])
            for (i, j), f in terms.items():
                place, values = (i * shape[1] + j) * len(matrices) + k, [next(integers) for _ in f]
                self.norm = max(self.norm, sum(map(abs, values)))
                for e, c in zip(f, values):
                    self._terms.setdefault(e, []).append((place, c))
        self.degree = max(map(sum, self._terms), default=0)
        self.length = sum(map(len, self._terms.values())) / max(math.prod(self.shape), 1)
        self.size = len(self._terms) * math.prod(self.shape)

    def modulo(self, F: HugePrimeField) -> Callable[[Sequence[int]], Array]:
        """Return the function from points to arrays of values."""
        table = F.zeros(len(self._terms), math.prod(self.shape))
        for row, terms in zip(table, self._terms.values()):
            row[[place for place, _ in terms]] = [c % F.p for _, c in terms]

        def at(point: Sequence[int]) -> Array:
            monomials = [math.prod(map(pow, point, e)) % F.p for e in self._terms]
            return F.product(F.array(monomials).reshape(1, -1), table).reshape(self.shape)

        return at


def first_variables_on_grid(
    A: Coefficients, variables: Sequence[int], bases: Sequence[Sequence[Sequence[SageMatrix]]]
) -> list[Array] | None:
    """Do what ``first_variables_exactly`` does, or return None where that is the cheaper way."""
    rows = [{id(row): row for pair in bases for row in pair[s]} for s in (0, 1)]
    T = _Table([A.items[k].entries() for k in variables], A.shape)
    U, V = (_Table([row.dict() for row in own.values()], (1, n)) for own, n in zip(rows, A.shape))
    count, degree = polynomials_of(A.field).ngens(), int(T.degree + U.degree + V.degree)
    bound, size = A.nrows * A.ncols * T.norm * U.norm * V.norm, math.prod(T.shape)
    evaluations = math.comb(degree + count, count) * (bound.bit_length() // 19 + 1)
    products = size * A.ncols * V.length * (U.length + T.length)
    too_large = degree > 10**5 or max(T.size, U.size, V.size) > _LARGEST_TABLE
    if too_large or evaluations * (size + 10**4) > _ADVANTAGE * products:
        return None
    index = [{key: r for r, key in enumerate(own)} for own in rows]
    places = [[[index[s][id(row)] for row in pair[s]] for s in (0, 1)] for pair in bases]
    firsts = [np.full(A.shape, len(variables)) for _ in bases]
    primes, modulus = order_of(QQ).split_primes(SMALL_PRIMES), 1
    while modulus <= bound:
        F = prime_field(next(primes)[0].p)
        tables = [table.modulo(F) for table in (T, U, V)]
        for sums in combinations_with_replacement(range(degree + 1), count):
            values, u, v = (at([b - a for a, b in zip((0, *sums), sums)]) for at in tables)
            for (I, J), first in zip(places, firsts):
                moved = DenseTensor(F, values).transformed(u[0].T[I], v[0].T[J])
                np.minimum(first, moved.first_variable(np.arange(A.nrows)), out=first)
            report("proof", "checking the dual solutions on a grid")
        modulus *= F.p
    return firsts
