"""Pictures of the largest of some affine functions: a graph for one symbol, and regions for two."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Optional

from sage.rings.rational_field import QQ

from sage_degdet.linalg.affine import Affine, value_at, written
from sage_degdet.polytopes.piecewise import Epigraph
from sage_degdet.polytopes.polyhedra import from_constraints
from sage_degdet.support.types import Picture, Rational

Range = tuple[Rational, Rational]
Ranges = Sequence[Optional[Range]]

_COLORS = "#1f6fb4", "#e8892b", "#2a9d6f", "#8e5bb5", "#c2403d", "#8c6d31", "#17a2b8"
_MOST_LABELS = 12


def region_rows(piece: Affine, pieces: Sequence[Affine]) -> list[list[Rational]]:
    """Return the inequalities b + a s >= 0 which say that one piece is the largest."""
    return [[a - b for a, b in zip(piece, other)] for other in pieces if other != piece]


def _window(pieces: Sequence[Affine], given: Ranges) -> list[Range]:
    """Where no range is given, take one that has all corners inside, and so meets every region."""
    generators = Epigraph(len(given), pieces).generators()
    corners = [[QQ(x) / v[0] for x in v[1:-1]] for v in generators if v[0]]
    window = []
    for own, values in zip(given, zip(*corners)):
        margin = max((max(values) - min(values)) / 4, QQ(1))
        window.append(own or (min(values) - margin, max(values) + margin))
    return window


def function_plot(pieces: Sequence[Affine], names: Sequence[str], ranges: Ranges) -> Picture:
    from sage.plot.graphics import Graphics
    from sage.plot.line import line2d
    from sage.plot.point import point2d
    from sage.plot.polygon import polygon2d
    from sage.plot.text import text

    box = []
    for i, (low, high) in enumerate(_window(pieces, ranges)):
        unit = [int(i == j) for j in range(len(names))]
        box += [[-low, *unit], [high, *(-x for x in unit)]]
    picture, kinks = Graphics(), set()
    for piece, color in zip(pieces, cycle(_COLORS)):
        region = from_constraints([*box, *region_rows(piece, pieces)], (), len(names))
        if region.dim() < len(names):
            continue
        label = written(piece, names) if len(pieces) <= _MOST_LABELS else None
        if len(names) == 1:
            ends = sorted((s, value_at(piece, (1, s))) for (s,) in region.vertices_list())
            picture += line2d(ends, color=color, thickness=2, legend_label=label)
            kinks.add(ends[0])
            continue
        outline = _around(region.vertices_list(), list(region.center()))
        picture += polygon2d(outline, color=color, alpha=0.3)
        picture += line2d([*outline, outline[0]], color="black", thickness=0.5)
        if label:
            picture += text(label, region.center(), color="black")
    if len(kinks) > 1:
        picture += point2d(sorted(kinks)[1:], color="black", size=25, zorder=5)
    picture.axes_labels([*names, "degree"][:2])
    return picture


def _around(vertices: list[list[Rational]], center: list[Rational]) -> list[list[Rational]]:
    """Order the vertices of a convex polygon by their angle, which only a picture needs."""
    return sorted(vertices, key=lambda v: math.atan2(v[1] - center[1], v[0] - center[0]))
