"""The routes to Q and to its orbits, once trivial cases and unused variables are gone."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from sage_degdet.certificates.facets import Flat, Orbits, Row, orbit_of_facet
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Group, orbit
from sage_degdet.polytopes.nc.cutting import Description, OuterPolytope, affine_hull, nc_polytope
from sage_degdet.polytopes.nc.estimates import (
    check_memory_for,
)
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.orbits.estimates import check_memory_for_walk
from sage_degdet.polytopes.orbits.symmetries import find_symmetries
from sage_degdet.polytopes.orbits.walk import Walk
from sage_degdet.polytopes.sizes import check_vertices
from sage_degdet.support.progress import report
from sage_degdet.support.routes import Condition, Route, Table, naming_routes
from sage_degdet.support.types import Polytope

# An orbit costs the walk as much as some dozens of vertices cost the cutting.
_LARGE_GROUP = 150
_MANY_VERTICES = 500
_MANY_VARIABLES = 150  # past these, a polytope that memory holds is too simple to gain
_SHORT_PATIENCE = 5000  # some twenty dead ends in the search for symmetries


class Found(NamedTuple):
    vertex_orbits: Orbits
    facet_orbits: Orbits
    flat: Flat


class OrbitQuestion(NamedTuple):
    oracle: Oracle
    size: int | None
    group: Group


def _walked(oracle: Oracle, size: int | None, group: Group) -> Found:
    equations = [] if size is None else affine_hull(oracle, size)
    flat = Flat((bound, *(-a for a in normal)) for normal, bound in equations)
    return Found(*Walk(oracle, size, group, flat).orbits(), flat)


def _by_walk(question: OrbitQuestion) -> Found:
    oracle, size, group = question
    check_memory_for_walk(oracle, size, group)
    return _walked(oracle, size, group)


def _by_listing(question: OrbitQuestion) -> Found:
    oracle, size, group = question
    check_memory_for(oracle, size, group.degree)
    vertices, facets, equations = OuterPolytope(oracle, size).description()
    flat, vertex_orbits, facet_orbits = Flat(map(tuple, equations)), [], []
    left = {tuple(row[1:]) for row in vertices}
    while left:
        members = list(orbit(left.pop(), group.generators))
        vertex_orbits.append((max(members), len(members)))
        left.difference_update(members)
    seen: set[Row] = set()
    for row in map(tuple, facets if len(vertices) > 1 else ()):
        if flat.reduced(row) not in seen:
            images = orbit_of_facet(row, group, flat)
            facet_orbits.append((row, len(images)))
            seen.update(images)
    return Found(vertex_orbits, facet_orbits, flat)


ORBITS: Table[OrbitQuestion, Found] = Table(
    "orbits",
    Route(
        "walk",
        "the edges at one vertex of each orbit",
        _by_walk,
        pays=Condition(
            f"a group of order {_LARGE_GROUP} or more", lambda q: q.group.order >= _LARGE_GROUP
        ),
    ),
    Route("listing", "all vertices by cutting, and then their orbits", _by_listing),
)


class _PolytopeQuestion:
    def __init__(self, oracle: Oracle, size: int | None, proof: bool) -> None:
        self.oracle, self.size, self.proof = oracle, size, proof

    @cached_property
    def group(self) -> Group:
        m = len(self.oracle.A)
        return Group(m, (g[:m] for g in find_symmetries(self.oracle.A, _SHORT_PATIENCE)))

    @cached_property
    def outer(self) -> OuterPolytope:
        return OuterPolytope(self.oracle, self.size)

    def is_symmetric(self) -> bool:
        """Only a long cutting waits for the search. Without symmetries it goes on where it was."""
        with naming_routes(False):
            return (
                len(self.oracle.A) <= _MANY_VARIABLES
                and self.outer.outgrows(_MANY_VERTICES)
                and self.group.order >= _LARGE_GROUP
            )


def _by_orbits(question: _PolytopeQuestion) -> Description:
    """An unproved inequality could cut off the image of a known vertex, so all are proved."""
    oracle, group = question.oracle, question.group
    found = _walked(oracle if question.proof else Oracle(oracle.A), question.size, group)
    facets = all_facets(found.facet_orbits, group, found.flat)
    return all_vertices(found.vertex_orbits, group), facets, found.flat.equations


def all_vertices(orbits: Orbits, group: Group) -> list[Row]:
    """List the vertices u as rows (1, u), if memory holds them."""
    count, found = sum(size for _, size in orbits), []
    check_vertices(count, group.degree)
    for vertex, _ in orbits:
        found += [(1, *u) for u in orbit(vertex, group.generators)]
        report("polytope", f"{len(found)} of {count} vertices", len(found), count)
    return found


def all_facets(orbits: Orbits, group: Group, flat: Flat) -> list[Row]:
    return [image for row, _ in orbits for image in orbit_of_facet(row, group, flat).values()]


POLYTOPE: Table[_PolytopeQuestion, Description] = Table(
    "polytope",
    Route(
        "orbits",
        "the edges at one vertex of each orbit under the symmetries",
        _by_orbits,
        pays=Condition(
            f"{_LARGE_GROUP} symmetries or more, at most {_MANY_VARIABLES} variables, and "
            f"a cutting that passes {_MANY_VERTICES} vertices",
            _PolytopeQuestion.is_symmetric,
        ),
    ),
    Route("cutting", "cutting a simplex from outside", lambda q: q.outer.description()),
)


def routed_polytope(
    A: Coefficients, size: int | None, proof: bool, backend: str | None, algorithm: str | None
) -> Polytope:
    POLYTOPE.check_name(algorithm)

    def describe(oracle: Oracle) -> Description:
        with naming_routes(was_naming):
            return POLYTOPE.solve(_PolytopeQuestion(oracle, size, proof), algorithm)

    with naming_routes(False) as was_naming:
        return nc_polytope(A, size, proof, backend, describe=describe)
