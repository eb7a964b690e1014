"""A blow-up's Newton polytope against a given polytope, and by itself."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from sage_degdet.certificates.exponents import Minor
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp, normalized, work
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.polyhedra import Point, constraints, from_both, integral
from sage_degdet.support.progress import report
from sage_degdet.support.types import Polytope

Axes = Sequence[Sequence[int]]  # of a projection: for each, the coordinates that it adds up


class Outline:
    """
    A polytope's vertices and its constraints normal * u <= bound, in Python's own numbers.

    It ``holds_q`` if verified dual solutions show that no blow-up can leave it.
    """

    def __init__(self, polytope: Polytope, holds_q: bool = False) -> None:
        self.polytope, self.holds_q = polytope, holds_q
        self.vertices = [tuple(v) for v in polytope.vertices_list()]
        self.inequalities, self.equations = (
            [([-a for a in normal], Fraction(b)) for b, *normal in map(integral, rows)]
            for rows in constraints(polytope)
        )

    @cached_property
    def normals(self) -> list[list[int]]:
        """For each vertex the sum of its tight normals, which no other point maximizes."""
        m = self.polytope.ambient_dim()
        rows = np.array([[-int(b), *a] for a, b in self.inequalities], object).reshape(-1, m + 1)
        points = np.array([integral([1, *u]) for u in self.vertices], object).reshape(-1, m + 1)
        if max(abs(rows).sum(), abs(points).sum()) < 2**31:
            rows, points = rows.astype(np.int64), points.astype(np.int64)
        return [
            rows[tight, 1:].sum(axis=0).tolist() for tight in (rows.dot(u) == 0 for u in points)
        ]

    def work(self, d: int, rows: int) -> int:
        """Estimate the work of comparing one blow-up, which has so many rows, at one point."""
        total = work(1, rows) * 2 * len(self.equations)
        for a, b in self.inequalities:
            if max(a) > 0 or b < 0:
                total += work(int(abs(d * b - rows * min(0, *a))) + 2, rows)
        for u, normal in zip(self.vertices, self.normals):
            c = normalized({k: normal[k] for k, x in enumerate(u) if x}, 0, rows)[0]
            total += work(int(abs(d * sum(x * u[k] for k, x in c.items()))) + 1, rows)
        return total


def stray_exponent(blow_up: EvaluatedBlowUp, outline: Outline) -> Point | None:
    """Return an exponent outside d times the polytope, if there is one."""
    sides = list(outline.inequalities)
    for normal, value in outline.equations:
        if not blow_up.is_level(normal, value):
            sides += [(normal, value), ([-a for a in normal], -value)]
    for r, (normal, bound) in enumerate(sides):
        report(f"blow-up {blow_up.d}", f"{r} of {len(sides)} inequalities", r, len(sides))
        if blow_up.exceeds(normal, bound):
            return blow_up.mixed_maximizer(normal)
    return None


def reached_vertices(blow_up: EvaluatedBlowUp, outline: Outline) -> dict[Point, Minor]:
    """Return the exponents at the vertices of a polytope from which none strays, with minors."""
    found, count = {}, len(outline.vertices)
    for r, (u, normal) in enumerate(zip(outline.vertices, outline.normals), 1):
        if not blow_up.is_empty and (minor := blow_up.minor_with_vertex(u, normal)):
            found[tuple(int(blow_up.d * x) for x in u)] = minor
        report(f"blow-up {blow_up.d}", f"{r} of {count} vertices", r, count)
    return found


def all_axes(dimension: int) -> Axes:
    return [[k] for k in range(dimension)]


def projected(u: Sequence[int], axes: Axes) -> Point:
    return tuple(sum(u[k] for k in axis) for axis in axes)


def evaluated_hull(
    blow_up: EvaluatedBlowUp, known: Iterable[Point], axes: Axes, backend: str | None
) -> Polytope:
    """
    Grow the hull of some known exponents until no exponent lies beyond any of its faces.

    The result is divided by d, and projected to the given axes.
    """
    d, m, cone = blow_up.d, len(blow_up.A), Cone(len(axes) + 1)
    valid: set[tuple[int, ...]] = set()
    new = sorted(known)
    while True:
        for u in new:
            cone.cut([d, *projected(u, axes)])
        new, rows = [], np.vstack([cone.lines, -cone.lines]).tolist()
        rows = [*rows, *sorted(cone.rays.tolist(), key=lambda row: sum(map(abs, row)))]
        for b, *a in (row for row in rows if tuple(row) not in valid):
            inward = {k: x for axis, x in zip(axes, a) for k in axis}
            normal = [-inward.get(k, 0) for k in range(m)]
            if any(b * d < sum(x * y for x, y in zip(normal, u)) for u in new):
                continue
            if (found := blow_up.beyond(normal, Fraction(b))) is None:
                valid.add((b, *a))
            else:
                new.append(found)
            report(f"blow-up {d}", f"{len(cone.cuts) + len(new)} exponents, {len(valid)} faces")
            if len(new) > 8:  # the later faces have larger normals, and may not last
                break
        if not new:
            vertices = cone.minimal_constraints()[0]
            return from_both(vertices, cone.rays.tolist(), cone.lines.tolist(), len(axes), backend)
