"""Equations between products of powers in a field, whose exponents may be huge."""

from __future__ import annotations

import heapq
import math
import operator
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain

from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ

from sage_degdet.linalg.denominators import scalar_key
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.polynomials import exact_quotient, gcd
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Ring, Scalar

Powers = Sequence[tuple[Scalar, int]]  # nonzero elements of one ring, and their exponents

_SMALL_EXPONENT = 4


def _has_gcds(ring: Ring) -> bool:
    if isinstance(ring, MPolynomialRing_base):
        return ring.base_ring() is ZZ or ring.base_ring().is_field()
    return isinstance(ring, PolynomialRing_commutative)


def _cancelled(powers: Powers) -> tuple[bool, Powers]:
    """Split a product in a ring with gcds. Tell whether a nonunit is left, and give the units."""
    waiting, coprime, units = list(powers), list[tuple[Scalar, int]](), []
    are_integers = powers[0][0].parent() is ZZ
    divisor, quotient = (Integer.gcd, operator.floordiv) if are_integers else (gcd, exact_quotient)
    while waiting:
        raise_pending()
        a, e = waiting.pop()
        if not e or a.is_unit():
            units += [(a, e)] if e else []
            continue
        for r, (b, f) in enumerate(coprime):
            if not (common := divisor(a, b)).is_unit():
                del coprime[r]
                waiting += [(quotient(a, common), e), (quotient(b, common), f), (common, e + f)]
                break
        else:
            coprime.append((a, e))
    return bool(coprime), units


def is_one(powers: Powers) -> bool:
    """Tell whether a product of powers is 1. They may be far too large to be written down."""
    if not powers:
        return True
    field = powers[0][0].parent()
    if max(abs(e) for _, e in powers) > _SMALL_EXPONENT and not is_finite(field):
        if field is QQ or (isinstance(field, FractionField_generic) and _has_gcds(field.ring())):
            parts = [((x.numerator(), e), (x.denominator(), -e)) for x, e in powers]
            is_left, units = _cancelled(list(chain.from_iterable(parts)))
            if is_left:
                return False
            if field is QQ:
                return sum(e for x, e in units if x < 0) % 2 == 0
            constants = field.base_ring().fraction_field()
            return is_one([(constants(x.constant_coefficient()), e) for x, e in units])
        what, instead = "the degree of a relation between entries", "scale the matrix to be simpler"
        check_limit("written_degree", sum(abs(e) for _, e in powers), what, instead)
    above, below = (math.prod(x ** ZZ(s * e) for x, e in powers if s * e > 0) for s in (1, -1))
    return bool(above == below)


def _relations(rows: list[dict[int, int]]) -> Iterator[dict[int, int]]:
    """
    Eliminate the keys from 0 on, over the integers, and yield the rows that have only others left.

    The rarest key goes first, and its least entry is the pivot. That keeps rows short and small.
    """
    places: defaultdict[int, set[int]] = defaultdict(set)
    for r, row in enumerate(rows):
        for key in row:
            places[key].add(r)
    heap = sorted((len(own), key) for key, own in places.items() if key >= 0)
    while heap:
        count, lead = heapq.heappop(heap)
        own = places[lead]
        if len(own) > count:
            heapq.heappush(heap, (len(own), lead))
            continue
        while len(own) > 1:
            first = min((abs(rows[r][lead]), len(rows[r]), r) for r in own)[2]
            pivot = rows[first]
            for r in own - {first}:
                raise_pending()
                row = rows[r]
                quotient = (2 * row[lead] + pivot[lead]) // (2 * pivot[lead])
                for key, exponent in pivot.items():
                    row[key] = row.get(key, 0) - quotient * exponent
                    if row[key]:
                        places[key].add(r)
                    else:
                        del row[key]
                        places[key].discard(r)
                if row and max(row) < 0:
                    yield row
        for r in list(own):
            for key in rows[r]:
                places[key].discard(r)
                if key >= 0 and places[key]:
                    heapq.heappush(heap, (len(places[key]), key))


def has_scalars(products: Iterable[tuple[Sequence[int], Scalar]]) -> bool:
    """
    Tell whether there are scalars, in an algebraic closure, with these nonzero products.

    Each product is that of some distinct nodes, which are numbered from zero.

    This is elimination over the integers on the exponents. Roots of all orders exist, so an echelon
    form can be solved unless it has a row 1 = c. The exponents can be huge, so each value takes
    part as a symbol, with a negative number.
    """
    symbols: dict[Hashable, tuple[int, Scalar]] = {}

    def symbol(x: Scalar) -> int:
        return symbols.setdefault(scalar_key(x), (~len(symbols), x))[0]

    rows = [dict.fromkeys(nodes if x == 1 else (*nodes, symbol(x)), 1) for nodes, x in products]
    values, seen = [x for _, x in symbols.values()], set()
    for row in _relations(rows):
        if (relation := frozenset(row.items())) not in seen:
            seen.add(relation)
            if not is_one([(values[~key], e) for key, e in row.items()]):
                return False
    return True
