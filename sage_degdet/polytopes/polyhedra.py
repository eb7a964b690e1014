"""Sage polyhedra from points or inequalities, always over QQ and in a stated dimension."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from sage.geometry.polyhedron.parent import Polyhedra
from sage.rings.rational_field import QQ

from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.sizes import check_vertices
from sage_degdet.support import internals
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.progress import report

Point = tuple[int, ...]
Row = Sequence[int]


def check_backend(backend: str | None) -> None:
    """Fail before the work, and not after it."""
    try:
        Polyhedra(QQ, 1, backend=backend)
    except ValueError as error:
        raise ValueError(
            f"backend={backend!r} is no exact backend for polyhedra: {error}"
        ) from None


def from_both(
    vertices: Sequence[Row],
    inequalities: Iterable[Row],
    equations: Iterable[Row],
    dimension: int,
    backend: str | None = None,
) -> Any:
    """Take minimal descriptions. The row (d, u_1, ..., u_m) is the vertex u / d."""
    if not vertices:
        return Polyhedra(QQ, dimension, backend=backend).empty()
    if not dimension:
        return Polyhedra(QQ, 0, backend=backend).universe()
    check_vertices(len(vertices), dimension)
    parent, equations = Polyhedra(QQ, dimension, backend="ppl"), list(equations)
    facets = list(inequalities) if len(vertices) > 1 else []  # a point has no facet
    vertices = sorted(map(tuple, vertices))
    result = internals.polytope_without_conversion(parent, vertices, facets, equations)
    with at_once():
        if result is None:
            result = parent(None, [facets, equations])
        return result if backend in (None, "ppl") else result.base_extend(QQ, backend=backend)


def integral(row: Sequence[Any]) -> list[int]:
    """Return a positive multiple of a row of rationals that has integer entries."""
    return cleared_rationals(list(map(QQ, row)))[0]


def _hull_of_rows(points: Iterable[Row], dimension: int, backend: str | None) -> Any:
    """The valid inequalities are a cone, which each point cuts."""
    cone = Cone(dimension + 1)
    for point in points:
        cone.cut(point)
        report("convex hull", f"{len(cone.rays)} facets so far")
    vertices = cone.minimal_constraints()[0]
    return from_both(vertices, cone.rays.tolist(), cone.lines.tolist(), dimension, backend)


def from_vertices(
    vertices: Iterable[Sequence[Any]], dimension: int, backend: str | None = None
) -> Any:
    rows = (integral([1, *u]) for u in sorted(map(tuple, vertices)))
    return _hull_of_rows(rows, dimension, backend)


def from_constraints(
    inequalities: Iterable[Any],
    equations: Iterable[Any],
    dimension: int,
    backend: str | None = None,
) -> Any:
    """
    Take rows (b, a_1, ..., a_m) that stand for b + a u >= 0 and for b + a u = 0, and bound u.

    They cut in their order. A bad one can pass through polytopes with vastly more vertices.
    """
    cone = Cone(dimension + 1, map(integral, equations))
    for row in ([1] + [0] * dimension, *inequalities):
        cone.cut(integral(row))
    vertices = [ray for ray in cone.rays.tolist() if ray[0]]
    return from_both(vertices, *cone.minimal_constraints(), dimension, backend)


def outside(polyhedron: Any, points: Collection[Point], d: int) -> list[Point]:
    """Return the points that, divided by ``d``, are not in a rational polyhedron."""
    listed = list(points)
    inequalities, equations = constraints(polyhedron)
    opposites = ([-x for x in row] for row in equations)
    rows = [integral(row) for row in (*inequalities, *equations, *opposites)]
    if not listed or not rows:
        return []
    largest = max(abs(x) for row in rows for x in row) * max(d + sum(u) for u in listed)
    dtype = np.int64 if largest < 2**62 else object
    homogeneous, inside = np.array([(d, *u) for u in listed], dtype), np.ones(len(listed), bool)
    for row in rows:
        inside &= homogeneous.dot(np.array(row, dtype)) >= 0
    return [u for u, is_inside in zip(listed, inside) if not is_inside]


def _likely_vertices(points: Collection[Point]) -> list[Point]:
    """Drop the points that a hash shows to be midpoints of two others. It may err either way."""
    listed = sorted(points, key=lambda u: -sum(x * x for x in u))
    factors = np.random.default_rng(0).integers(-(2**62), 2**62, len(listed[0]))
    hashes = np.array(listed, np.int64).reshape(len(listed), -1) @ factors
    known, kept = np.sort(hashes), np.arange(len(listed))
    place = 0
    while place < len(kept):
        mirrored = 2 * hashes[kept] - hashes[kept[place]]
        is_midpoint = known[np.minimum(known.searchsorted(mirrored), len(known) - 1)] == mirrored
        is_midpoint[place] = False
        kept, place = kept[~is_midpoint], place + 1 - int(is_midpoint[:place].sum())
    return [listed[r] for r in kept]


def hull(points: Collection[Point], d: int, dimension: int, backend: str | None = None) -> Any:
    """Return the hull of the points divided by ``d``. Inner points would slow it down a lot."""
    corners = _likely_vertices(points) if points else []
    while True:
        result = _hull_of_rows(((d, *u) for u in sorted(corners)), dimension, backend)
        if not (missing := outside(result, points, d)):
            return result
        corners += missing


def constraints(polyhedron: Any) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """Return the inequalities and the equations, as ``from_constraints`` takes them."""
    if polyhedron.is_empty():
        return (), ((1,) + (0,) * polyhedron.ambient_dim(),)
    # Signs first, then the rows with most variables: these make a simplex, which is cheap to cut.
    inequalities = sorted(
        map(tuple, polyhedron.inequalities()), key=lambda row: (row[0] != 0, row.count(0))
    )
    return tuple(inequalities), tuple(map(tuple, polyhedron.equations()))


def rescaled(polyhedron: Any, divisors: Sequence[int]) -> Any:
    """Divide each coordinate by its own positive number."""
    inequalities, equations = (
        [[b, *(a * s for a, s in zip(normal, divisors))] for b, *normal in rows]
        for rows in constraints(polyhedron)
    )
    return from_constraints(inequalities, equations, len(divisors), polyhedron.backend())
