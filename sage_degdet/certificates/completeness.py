"""
The check that orbits of vertices and orbits of inequalities describe one and the same polytope.

Let R be the polyhedron of all the inequalities and equations. Its edges connect its vertices. So
some orbits of vertices are all, if each edge at one vertex of each ends in one of them. The edges
come from PPL, which takes no part in building Q.

Over all sizes fewer edges will do. The sum of the coordinates is least at the origin alone. So each
other vertex has an edge that lowers it, and is reached from the origin by edges that raise it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import ppl

from sage_degdet.certificates.facets import (
    Flat,
    Orbits,
    Row,
    edge_end,
    greatest_sum,
    orbit_of_facet,
    product,
    row_maps,
)
from sage_degdet.linalg.permutations import Group, OrbitSet, Vector, representatives
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.progress import report

_FINEST_ROUNDING = 100


class MismatchError(Exception):
    """The orbits are not those of one polytope. The message says why."""


def _expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise MismatchError(otherwise)


def _cone(m: int, equations: Iterable[Vector], normals: Iterable[Vector]) -> ppl.C_Polyhedron:
    """PPL gets one inequality at a time, since it is not safe to interrupt within a call."""
    cone = ppl.C_Polyhedron(m, "universe")
    for normal in equations:
        cone.add_constraint(ppl.Linear_Expression(normal, 0) == 0)
    for normal in sorted(normals, key=lambda normal: -normal.count(0)):
        cone.add_constraint(ppl.Linear_Expression(normal, 0) >= 0)
        cone.is_empty()  # this converts
        raise_pending()
    return cone


def _rays(cone: ppl.C_Polyhedron) -> list[Vector]:
    generators = list(cone.minimized_generators())
    _expect(not any(g.is_line() for g in generators), "a point is no vertex")
    return [tuple(map(int, g.coefficients())) for g in generators if g.is_ray()]


class OrbitCheck:
    """The constraints of R, in full. Each method raises ``MismatchError`` where a claim fails."""

    def __init__(self, group: Group, facet_orbits: Orbits, equations: Sequence[Row]) -> None:
        _expect(group.is_strong(), "the generators are not strong")
        self.group, self.flat = group, Flat(equations)
        _expect(len(self.flat.equations) == len(equations), "the equations are dependent")
        images = (move(row) for move in row_maps(group) for row in equations)
        _expect(not any(any(self.flat.reduced(row)) for row in images), "an equation has no image")
        self.inequalities: list[Row] = []
        self._first_of: dict[Row, Row] = {}  # the given member of the orbit of each reduced row
        for row, size in facet_orbits:
            orbit = orbit_of_facet(row, group, self.flat)
            _expect(len(orbit) == size, "an orbit of facets has another size")
            _expect(self._first_of.keys().isdisjoint(orbit), "an orbit of facets is repeated")
            self._first_of.update(dict.fromkeys(orbit, row))
            self.inequalities += orbit.values()
        self._given = [row for row, _ in facet_orbits]
        self._facets: set[Row] = set()  # those of them that are seen to be facets

    def _tight(self, vertex: Vector) -> list[Row]:
        return [row for row in self.inequalities if not product(row, (1, *vertex))]

    def _edges(self, vertex: Vector) -> list[Vector]:
        """Return the extreme rays of the cone at a vertex, and note its facets."""
        m = self.group.degree
        equations = [row[1:] for row in self.flat.equations]
        cone = _cone(m, equations, (row[1:] for row in self._tight(vertex)))
        rays = _rays(cone)
        _expect(cone.affine_dimension() == m - len(self.flat.equations), "an equation is missing")
        for side in cone.minimized_constraints():
            if side.is_inequality() and any(normal := tuple(map(int, side.coefficients()))):
                row = self.flat.reduced((-product(normal, vertex), *normal))
                self._facets.add(self._first_of[row])
        return rays

    def _neighbour(self, vertex: Vector, ray: Vector, known: OrbitSet) -> Vector:
        """Return the given vertex in whose orbit an edge ends."""
        point, change = (1, *vertex), (0, *ray)
        slacks = ((product(row, point), product(row, change)) for row in self.inequalities)
        end = edge_end(point, ray, slacks)
        if end is None or end[0] != 1 or (found := known.find(end[1:])) is None:
            raise MismatchError("the inequalities have an edge that ends in none of the vertices")
        return found

    def _check_top(self, top: int) -> None:
        """Check that no vertex is higher. Only that bound can be a facet without a lower vertex."""
        equations = self.flat.equations
        _expect(greatest_sum(self._given, equations, self.group) == top, "the top is not reached")
        bound = self._first_of.get(self.flat.reduced((top, *[-1] * self.group.degree)))
        others = (row for row in self._given if row != bound)
        if bound is not None and greatest_sum(others, equations, self.group) != top:
            self._facets.add(bound)

    def check_vertices(self, vertex_orbits: Orbits, is_slice: bool) -> None:
        """Check that these are all vertices of R, that it is bounded, and needs each facet."""
        if not vertex_orbits:
            is_empty = any(not any(row[1:]) for row in self.flat.equations)
            _expect(is_empty and not self._given, "there is no vertex")
            return
        known, origin = OrbitSet(self.group), (0,) * self.group.degree
        for vertex, _ in vertex_orbits:
            point = (1, *vertex)
            is_inside = all(product(row, point) >= 0 for row in self.inequalities)
            is_level = not any(product(row, point) for row in self.flat.equations)
            _expect(is_inside and is_level, "a vertex lies outside the inequalities")
            _expect(vertex not in known, "an orbit of vertices is repeated")
            known.add(vertex)
        _expect(is_slice or origin in known, "the origin is missing")
        top, proved = max(sum(vertex) for vertex, _ in vertex_orbits), set()
        count = len(vertex_orbits)
        for done, (vertex, size) in enumerate(vertex_orbits):
            stabilizer = self.group.stabilizer(vertex)
            is_right = size * stabilizer.order == self.group.order
            _expect(is_right, "an orbit of vertices has another size")
            if not is_slice and sum(vertex) == top > 0:
                continue
            report("edges", f"{done} of {count} orbits of vertices", done, count)
            edges = self._edges(vertex)
            followed = [ray for ray in edges if is_slice or sum(ray) > 0]
            _expect(vertex != origin or followed == edges, "the origin is not the lowest point")
            proved.add(vertex)
            for ray in representatives(followed, stabilizer.generators):
                proved.add(self._neighbour(vertex, ray, known))
        _expect(len(proved) == count, "a point is no vertex")
        if not is_slice:
            self._check_top(top)
        _expect(len(self._facets) == len(self._given), "an inequality is no facet")

    def direction(self, vertex: Vector) -> list[int]:
        """
        Return weights that only a vertex maximizes, among the points of R with its support and sum.

        The sum of its outer normals will do. But the weights are degrees of determinants, so that
        sum is rounded as coarsely as the edges among those points allow.
        """
        support = [k for k, x in enumerate(vertex) if x]
        tight = [tuple(row[k + 1] for k in support) for row in self._tight(vertex)]
        level = [tuple(row[k + 1] for k in support) for row in self.flat.equations]
        cone = _cone(len(support), [*level, (1,) * len(support)], set(tight))
        rays = _rays(cone)
        normal = [-sum(row[r] for row in tight) for r in range(len(support))]
        normal = [c - min(normal) for c in normal]
        largest = max([1, *normal])
        for steps in range(min(largest, _FINEST_ROUNDING)):
            rounded = [(2 * steps * c + largest) // (2 * largest) for c in normal]
            if all(product(rounded, ray) < 0 for ray in rays):
                normal = rounded
                break
        weights = dict(zip(support, normal))
        return [weights.get(k, 0) for k in range(len(vertex))]
