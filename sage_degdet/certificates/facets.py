"""The inequalities of a symmetric polytope, from one of each orbit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from operator import mul

import ppl
from sage.rings.integer_ring import ZZ

from sage_degdet.linalg.permutations import Group, Vector, orbit_of_point, permuting
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Rational

Row = tuple[int, ...]  # (b, a_1, ..., a_m) stands for b + a u >= 0, or for = 0
Orbits = Sequence[tuple[Vector, int]]  # a member of each, and its size


def product(a: Sequence[int], b: Sequence[int]) -> int:
    return sum(map(mul, a, b))


def primitive(row: Iterable[int]) -> Row:
    row = tuple(row)
    unit = math.gcd(*row) or 1
    return tuple(x // unit for x in row)


class Flat:
    """The solutions of some equations. It keeps those that are independent of the earlier ones."""

    def __init__(self, equations: Iterable[Row] = ()) -> None:
        self.equations: list[Row] = []
        self._orthogonal: list[Row] = []
        for row in equations:
            self.add(row)

    def add(self, row: Row) -> None:
        raise_pending()
        if any(rest := self.reduced(row)):
            self.equations.append(row)
            self._orthogonal.append(rest)

    def reduced(self, row: Row) -> Row:
        """
        Return a row that is equal for all inequalities with the same meaning on the flat.

        It is the part orthogonal to the equations. So it commutes with symmetries of the flat.
        """
        for other in self._orthogonal:
            if common := product(row, other):
                square = product(other, other)
                row = primitive(square * a - common * b for a, b in zip(row, other))
        return primitive(row)


def row_maps(group: Group) -> list[Callable[[Row], Row]]:
    """Return the action of each generator on rows."""
    return [permuting((0, *(k + 1 for k in g))) for g in group.generators]


def edge_end(point: Row, direction: Vector, slacks: Iterable[tuple[int, int]]) -> Row | None:
    """
    Go from the point u / d, given as (d, u), until an inequality stops it. None if none does.

    The ``slacks`` are the values of the inequalities at the point, and their changes on the way.
    """
    steps = [Fraction(slack, -change) for slack, change in set(slacks) if change < 0]
    if not steps:
        return None
    step = min(steps)
    moves = zip(point, (0, *direction))
    return primitive(step.denominator * x + step.numerator * r for x, r in moves)


def orbit_of_facet(row: Row, group: Group, flat: Flat) -> dict[Row, Row]:
    """Return the images of an inequality that differ on a symmetric flat, by their reduced rows."""
    maps, waiting = row_maps(group), [flat.reduced(row)]
    found = {waiting[0]: row}
    for reduced in waiting:
        raise_pending()
        what, instead = "the number of entries in an orbit of facets", "use nc_polytope_contains()"
        check_limit("working_entries", 4 * len(found) * len(row), what, instead)
        for move in maps:
            if (image := move(reduced)) not in found:
                found[image] = move(found[reduced])
                waiting.append(image)
    return found


def greatest_sum(facets: Iterable[Row], equations: Iterable[Row], group: Group) -> Rational | None:
    """
    Maximize the sum of the coordinates, given one inequality of each orbit. None if that fails.

    The average of an optimum over the group is an optimum. So one unknown serves each orbit of
    coordinates, and then the inequalities of one orbit are all the same.
    """
    classes: list[Vector] = []
    left = set(range(group.degree))
    while left:
        classes.append(tuple(orbit_of_point(min(left), group.generators)))
        left.difference_update(classes[-1])

    def averaged(row: Row) -> ppl.Linear_Expression:
        return ppl.Linear_Expression([sum(row[k + 1] for k in own) for own in classes], row[0])

    program = ppl.MIP_Problem(len(classes))
    for row in facets:
        program.add_constraint(averaged(row) >= 0)
    for row in equations:
        program.add_constraint(averaged(row) == 0)
    program.set_objective_function(averaged((0, *[1] * group.degree)))
    if program.solve()["status"] != "optimized":
        return None
    value = program.optimal_value()
    return ZZ(int(value.numerator)) / int(value.denominator)
