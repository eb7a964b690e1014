"""A picture of one polytope inside another."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

_INNER, _OUTER = "#1f6fb4", "#e8892b"


def nested_plot(inner: Any, outer: Any, names: Sequence[str], **options: Any) -> Any:
    """Draw P solid and Q see-through, in two or three dimensions."""
    from sage.plot.plot3d.shapes2 import line3d, text3d
    from sage.plot.point import point

    def drawn(polytope: Any, color: str, alpha: float, name: str, radius: int) -> Any:
        corners = polytope.vertices_list()
        if len(names) == 2:
            faces = polytope.plot(
                point=False,
                line={"color": color, "thickness": 2},
                polygon={"color": color, "alpha": alpha},
            )
            return faces + point(
                corners, color=color, size=12 * radius, zorder=20 - radius, legend_label=name
            )
        faces = polytope.plot(
            point=False,
            line={"color": color, "thickness": 2},
            polygon={"color": color, "opacity": alpha},
        )
        return faces + point(corners, color=color, size=2 * radius)

    picture = drawn(outer, _OUTER, 0.2, "Q(A)", 9)
    if not inner.is_empty():
        picture += drawn(inner, _INNER, 0.6, "P(A)", 4 if len(names) == 2 else 10)
    if len(names) == 2:
        picture.axes_labels(list(names))
        picture.set_aspect_ratio(1)
    else:
        length = 1 + max(x for vertex in outer.vertices_list() for x in vertex)
        for k, name in enumerate(names):
            end = [length * (j == k) for j in range(3)]
            picture += line3d([(0, 0, 0), end], color="black")
            picture += text3d(name, [1.08 * x for x in end])
        # From Sage's usual viewpoint, the direction (1, 1, 1) in which Q sticks out is hidden.
        picture = picture.rotateZ(-0.45)
        options = {"frame": False, "aspect_ratio": 1, **options}
    picture._extra_kwds.update(options)
    return picture
