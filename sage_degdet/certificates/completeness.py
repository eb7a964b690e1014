"""
The check that orbits of vertices and orbits of inequalities describe one and the same polytope.

Let R be the polyhedron of all the inequalities and equations. Its edges connect its vertices. So
some orbits of vertices are all, if each edge at one vertex of each ends in one of them. The edges
come from PPL, which takes no part in building Q.

Over all sizes fewer edges will do. The sum of the coordinates is least at the origin alone. So each
other vertex has an edge that lowers it, and is reached from the origin by edges that raise it.
"""

from __future__ import annotations

from collections.abc import Sequence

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
from sage_degdet.support.progress import report


class MismatchError(Exception):
    """The orbits are not those of one polytope. The message says why."""


def _expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise MismatchError(otherwise)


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

    def tight(self, vertex: Vector) -> list[Row]:
        return [row for row in self.inequalities if not product(row, (1, *vertex))]

    def _edges(self, vertex: Vector, done: int, total: int) -> list[Vector]:
        """Return the extreme rays of the cone at a vertex, and note its facets."""
        m = self.group.degree
        cone = ppl.C_Polyhedron(m, "universe")
        for row in self.flat.equations:
            cone.add_constraint(ppl.Linear_Expression(row[1:], 0) == 0)
        for row in sorted(self.tight(vertex), key=lambda row: -row.count(0)):
            report("edges", f"{done} of {total} orbits of vertices", done, total)
            cone.add_constraint(ppl.Linear_Expression(row[1:], 0) >= 0)
            cone.is_empty()  # this converts, and PPL is not safe to interrupt within a call
        generators = list(cone.minimized_generators())
        _expect(not any(g.is_line() for g in generators), "a point is no vertex")
        _expect(cone.affine_dimension() == m - len(self.flat.equations), "an equation is missing")
        for side in cone.minimized_constraints():
            if side.is_inequality() and any(normal := tuple(map(int, side.coefficients()))):
                row = self.flat.reduced((-product(normal, vertex), *normal))
                self._facets.add(self._first_of[row])
        return [tuple(map(int, g.coefficients())) for g in generators if g.is_ray()]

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
        """Check that these are all vertices of R, which is bounded, and that it needs each facet."""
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
        for done, (vertex, size) in enumerate(vertex_orbits):
            stabilizer = self.group.stabilizer(vertex)
            is_right = size * stabilizer.order == self.group.order
            _expect(is_right, "an orbit of vertices has another size")
            if not is_slice and sum(vertex) == top > 0:
                continue
            edges = self._edges(vertex, done, len(vertex_orbits))
            followed = [ray for ray in edges if is_slice or sum(ray) > 0]
            _expect(vertex != origin or followed == edges, "the origin is not the lowest point")
            proved.add(vertex)
            for ray in representatives(followed, stabilizer.generators):
                proved.add(self._neighbour(vertex, ray, known))
        _expect(len(proved) == len(vertex_orbits), "a point is no vertex")
        if not is_slice:
            self._check_top(top)
        _expect(len(self._facets) == len(self._given), "an inequality is no facet")

    def direction(self, vertex: Vector) -> list[int]:
        """Return the sum of the outer normals at a vertex, which no other point of R maximizes."""
        tight = self.tight(vertex)
        return [-sum(row[k] for row in tight) if x else 0 for k, x in enumerate(vertex, 1)]
