"""Pictures of the largest of some affine functions: a graph for one symbol, and regions for two."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Optional

from sage.rings.rational_field import QQ

from sage_degdet.linalg.affine import Affine, value_at, written
from sage_degdet.polytopes.piecewise import Epigraph
from sage_degdet.support.types import Picture, Rational

Range = tuple[Rational, Rational]
Ranges = Sequence[Optional[Range]]

_COLORS = "#1f6fb4", "#e8892b", "#2a9d6f", "#8e5bb5", "#c2403d", "#8c6d31", "#17a2b8"
_MOST_LABELS = 12


def _in_window(pieces: Sequence[Affine], ranges: Ranges) -> Epigraph:
    """Where no range is given, take one that has all corners inside, and so meets every region."""
    epigraph = Epigraph(len(ranges), pieces)
    corners = [[QQ(x) / v[0] for x in v[1:-1]] for v in epigraph.generators() if v[0]]
    for i, (given, values) in enumerate(zip(ranges, zip(*corners))):
        margin = max((max(values) - min(values)) / 4, QQ(1))
        low, high = given or (min(values) - margin, max(values) + margin)
        unit = [int(i == j) for j in range(len(ranges))]
        epigraph.restrict((-low, *unit))
        epigraph.restrict((high, *(-x for x in unit)))
    return epigraph


def function_plot(pieces: Sequence[Affine], names: Sequence[str], ranges: Ranges) -> Picture:
    from sage.plot.graphics import Graphics
    from sage.plot.line import line2d
    from sage.plot.point import point2d
    from sage.plot.polygon import polygon2d
    from sage.plot.text import text

    epigraph, picture, left_ends = _in_window(pieces, ranges), Graphics(), []
    shown = epigraph.pieces()
    for piece, rays, color in zip(shown, epigraph.regions(), cycle(_COLORS)):
        vertices = sorted([QQ(x) / h for x in s] for h, *s in rays)
        label = written(piece, names) if len(shown) <= _MOST_LABELS else None
        if len(names) == 1:
            ends = [(s, value_at(piece, (1, s))) for (s,) in vertices]
            picture += line2d(ends, color=color, thickness=2, legend_label=label)
            left_ends.append(ends[0])
            continue
        center = [sum(values) / len(values) for values in zip(*vertices)]
        outline = _around(vertices, center)
        picture += polygon2d(outline, color=color, alpha=0.3, aspect_ratio="automatic")
        picture += line2d([*outline, outline[0]], color="black", thickness=0.5)
        if label:
            picture += text(label, center, color="black")
    if kinks := left_ends[1:]:
        picture += point2d(kinks, color="black", size=25, zorder=5)
    picture.axes_labels([*names, "degree"][:2])
    return picture


def _around(vertices: list[list[Rational]], center: list[Rational]) -> list[list[Rational]]:
    """Order the vertices of a convex polygon by their angle, which only a picture needs."""
    return sorted(vertices, key=lambda v: math.atan2(v[1] - center[1], v[0] - center[0]))
