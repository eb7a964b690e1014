"""Sage polyhedra from points, always with an explicit ring and ambient dimension."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from sage.arith.functions import lcm
from sage.geometry.polyhedron.constructor import Polyhedron
from sage.geometry.polyhedron.parent import Polyhedra
from sage.rings.rational_field import QQ

Point = tuple[int, ...]


def check_backend(backend: str | None) -> None:
    """Fail before the work, and not after it."""
    try:
        Polyhedra(QQ, 1, backend=backend)
    except ValueError as error:
        raise ValueError(
            f"backend={backend!r} is no exact backend for polyhedra: {error}"
        ) from None


def from_vertices(
    vertices: Iterable[Sequence[Any]], dimension: int, backend: str | None = None
) -> Any:
    points = [list(vertex) for vertex in vertices]
    if not points:
        return Polyhedra(QQ, dimension, backend=backend).empty()
    if not dimension:
        return Polyhedra(QQ, 0, backend=backend).universe()
    return Polyhedron(vertices=points, base_ring=QQ, ambient_dim=dimension, backend=backend)


def from_constraints(
    inequalities: Iterable[Any],
    equations: Iterable[Any],
    dimension: int,
    backend: str | None = None,
) -> Any:
    """Take rows (b, a_1, ..., a_m) that stand for b + a u >= 0 and for b + a u = 0."""
    ieqs, eqns = list(inequalities), list(equations)
    if not dimension:
        feasible = all(b >= 0 for (b,) in ieqs) and not any(b for (b,) in eqns)
        return from_vertices([()] * feasible, 0, backend)
    return Polyhedron(ieqs=ieqs, eqns=eqns, base_ring=QQ, ambient_dim=dimension, backend=backend)


def outside(polyhedron: Any, points: Collection[Point], d: int) -> list[Point]:
    """Return the points that, divided by ``d``, are not in a rational polyhedron."""
    listed = list(points)
    if polyhedron.is_empty() or not listed or not polyhedron.ambient_dim():
        return listed if polyhedron.is_empty() else []
    rows = [list(h) for h in polyhedron.Hrepresentation()]
    rows += [[-x for x in h] for h in polyhedron.equations()]
    integral = [
        [int(x * scale) for x in row]
        for row in rows
        for scale in [lcm([QQ(x).denominator() for x in row])]
    ]
    largest = max(abs(x) for row in integral for x in row) * max(d + sum(u) for u in listed)
    dtype = np.int64 if largest < 2**62 else object
    homogeneous, inside = np.array([(d, *u) for u in listed], dtype), np.ones(len(listed), bool)
    for row in integral:
        inside &= homogeneous.dot(np.array(row, dtype)) >= 0
    return [u for u, is_inside in zip(listed, inside) if not is_inside]


def hull(points: Collection[Point], d: int, dimension: int, backend: str | None = None) -> Any:
    """Return the hull of the points divided by ``d``; the integral ones, likely vertices, go first."""

    def scaled(chosen: Iterable[Point]) -> list[list[Any]]:
        return [[QQ(x) / d for x in u] for u in sorted(chosen)]

    integral = scaled(u for u in points if not any(x % d for x in u))
    first = from_vertices(integral, dimension, backend)
    rest = scaled(outside(first, points, d))
    return from_vertices(first.vertices_list() + rest, dimension, backend) if rest else first


def rescaled(polyhedron: Any, divisors: Sequence[int]) -> Any:
    """Divide each coordinate by its own positive number."""
    if polyhedron.is_empty():
        return polyhedron
    inequalities, equations = (
        [[b, *(a * s for a, s in zip(normal, divisors))] for b, *normal in rows]
        for rows in (polyhedron.inequalities_list(), polyhedron.equations_list())
    )
    return from_constraints(inequalities, equations, len(divisors), polyhedron.backend())
