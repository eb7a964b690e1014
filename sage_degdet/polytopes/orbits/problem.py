"""Q(A) by orbits: the trivial cases, the unused variables, and representatives that read well."""

from __future__ import annotations

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates.facets import Flat, Row, primitive, product
from sage_degdet.linalg.coefficient_ops import unused_variables
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Group, Vector
from sage_degdet.polytopes import sizes
from sage_degdet.polytopes.nc.cutting import spread
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.orbits.result import PolytopeOrbits
from sage_degdet.polytopes.orbits.routes import ORBITS, Found, OrbitQuestion
from sage_degdet.polytopes.orbits.symmetries import find_symmetries
from sage_degdet.polytopes.orbits.walk import line_sums
from sage_degdet.support.routes import naming_routes


def _unit_row(k: int, m: int) -> Row:
    return (0, *(int(j == k) for j in range(m)))


def _readable_equations(A: Coefficients, flat: Flat, vertex: Vector) -> list[Row]:
    """Describe the same flat, as far as possible by sums that the matrix suggests."""
    if not flat.equations:
        return []
    m = len(A)
    normals = [*(_unit_row(k, m)[1:] for k in range(m)), *line_sums(A), (1,) * m]
    likely = ((-product(normal, vertex), *normal) for normal in normals)
    valid = [row for row in likely if not any(flat.reduced(row))]
    rows = Flat([*valid, *map(primitive, flat.equations)]).equations
    return [row if next(filter(None, row[1:])) > 0 else tuple(-a for a in row) for row in rows]


def _in_first_variables(row: Row, group: Group) -> Row:
    sign = -1 if min(row[1:]) < 0 else 1
    normal = group.largest_image(tuple(sign * a for a in row[1:]))
    return primitive((row[0], *(sign * a for a in normal)))


def _orbits(oracle: Oracle, size: int | None, group: Group, algorithm: str | None) -> Found:
    m = group.degree
    if not m or size == 0:
        return Found([((0,) * m, 1)], [], Flat(_unit_row(k, m) for k in range(m)))
    return ORBITS.solve(OrbitQuestion(oracle, size, group), algorithm)


def polytope_orbits(
    A: Coefficients, size: int | None, names: tuple[str, ...], algorithm: str | None
) -> PolytopeOrbits:
    ORBITS.check_name(algorithm)
    m, unused = len(A), unused_variables(A)
    sizes.check_vertices(m + 1, m)  # the facets and equations are at least as many
    place = {k: r for r, k in enumerate(sorted(set(range(m)) - set(unused)))}
    used, symmetries = list(place), find_symmetries(A)
    oracle = Oracle(A.select(used) if unused else A)
    with naming_routes(False):
        is_empty = size is not None and size > oracle.rank
    if is_empty:
        return PolytopeOrbits(A, size, symmetries, (), (), [(-1, *[0] * m)], names)
    group = Group(len(used), (tuple(place[g[k]] for k in used) for g in symmetries))
    found = _orbits(oracle, size, group, algorithm)
    vertices = sorted(((sum(u), *u), count) for u, count in found.vertex_orbits)
    facets = sorted((_in_first_variables(row, group), count) for row, count in found.facet_orbits)
    equations = _readable_equations(oracle.A, found.flat, vertices[0][0][1:])
    return PolytopeOrbits(
        A,
        size,
        symmetries,
        [(spread([row], used, m)[0][1:], ZZ(count)) for row, count in vertices],
        [(spread([row], used, m)[0], ZZ(count)) for row, count in facets],
        [*spread(equations, used, m), *(_unit_row(k, m) for k in unused)],
        names,
    )
