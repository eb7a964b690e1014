"""A picture of one polytope inside another."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

_INNER, _OUTER = "#1f6fb4", "#e8892b"


def _drawn(polytope: Any, color: str, fill: dict[str, float] | None, **dots: Any) -> Any:
    from sage.plot.point import point

    polygon = False if fill is None else {"color": color, **fill}
    faces = polytope.plot(point=False, line={"color": color, "thickness": 2}, polygon=polygon)
    return faces + point(polytope.vertices_list(), color=color, **dots)


def _flat_plot(inner: Any, outer: Any, names: Sequence[str]) -> Any:
    picture = _drawn(outer, _OUTER, {"alpha": 0.2}, size=108, zorder=11, legend_label="Q(A)")
    if not inner.is_empty():
        picture += _drawn(inner, _INNER, {"alpha": 0.6}, size=48, zorder=12, legend_label="P(A)")
    picture.axes_labels(list(names))
    picture.set_aspect_ratio(1)
    return picture


def _solid_plot(inner: Any, outer: Any, names: Sequence[str]) -> Any:
    from sage.plot.plot3d.shapes2 import line3d, text3d

    picture = _drawn(outer, _OUTER, None, size=14)
    for face in outer.faces(2):
        polygon = face.as_polyhedron()
        if (polygon & inner).dim() < 2:  # two faces in one plane would flicker
            picture += _drawn(polygon, _OUTER, {"opacity": 0.2}, size=14)
    if not inner.is_empty():
        picture += _drawn(inner, _INNER, {"opacity": 0.7}, size=18)
    length = 1 + max(x for vertex in outer.vertices_list() for x in vertex)
    for k, name in enumerate(names):
        end = [length * (j == k) for j in range(3)]
        picture += line3d([(0, 0, 0), end], color="black") + text3d(name, [1.08 * x for x in end])
    picture._extra_kwds.update(frame=False, aspect_ratio=1)
    return picture


def nested_plot(inner: Any, outer: Any, names: Sequence[str], **options: Any) -> Any:
    """Draw P solid and Q see-through, in two or three dimensions."""
    picture = (_flat_plot if len(names) == 2 else _solid_plot)(inner, outer, names)
    picture._extra_kwds.update(options)
    return picture
