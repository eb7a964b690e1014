"""All bases of K^k over a finite field, up to their order and to scalar factors."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from math import factorial

from sage.misc.lazy_list import lazy_list

from sage_degdet.applications.search.actions import count_points, general_linear_order
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import Field, Scalar

Rows = list[list[Scalar]]


def count_bases(k: int, q: int) -> int:
    return general_linear_order(k, q) // ((q - 1) ** k * factorial(k))


def bases(field: Field, k: int) -> Iterator[Rows]:
    """
    Yield each set of k independent points once, beginning with the standard basis.

    The points are numbered as in ``actions.Points``, and chosen in rising order. Nothing is listed
    in advance, since a search may well look only at the beginning of a hopeless sweep.
    """
    q = int(field.cardinality())
    zero, one = field.zero(), field.one()
    elements = lazy_list(chain([zero, one], (x for x in field if x not in (zero, one))))

    def vector(number: int) -> list[Scalar]:
        last = 0
        while number >= q**last:
            number, last = number - q**last, last + 1
        return [elements[number // q**i % q] for i in range(last)] + [one] + [zero] * (k - last - 1)

    numbers: list[int] = []
    rows: Rows = []
    number, end = 0, count_points(k, q)
    while True:
        raise_pending()
        if len(rows) == k:
            yield list(rows)
        if len(rows) == k or number >= end:
            if not rows:
                return
            number, rows = numbers.pop() + 1, rows[:-1]
            continue
        # With j rows chosen, the next one and those before it cannot all lie in K^j.
        number = max(number, count_points(len(rows), q))
        longer = [*rows, vector(number)]
        if ranks.rank(matrix_ops.from_rows(field, longer, k)) == len(longer):
            numbers.append(number)
            rows = longer
        number += 1
