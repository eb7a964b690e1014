"""A picture of polytopes inside another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

from sage_degdet.support import internals

Layers = Sequence[tuple[str, Any, str]]  # a label, a polytope and its colour

_INNER, _OUTER = ("#1f6fb4", "#2a9d6f", "#8e5bb5", "#c2403d"), "#e8892b"


def _drawn(polytope: Any, color: str, fill: dict[str, float] | None, **dots: Any) -> Any:
    from sage.plot.point import point

    polygon = False if fill is None else {"color": color, **fill}
    faces = polytope.plot(point=False, line={"color": color, "thickness": 2}, polygon=polygon)
    return faces + point(polytope.vertices_list(), color=color, **dots)


def _flat_plot(layers: Layers, outer: Any, names: Sequence[str]) -> Any:
    picture = _drawn(outer, _OUTER, {"alpha": 0.2}, size=150, zorder=11, legend_label="Q(A)")
    for r, (label, inner, color) in reversed(list(enumerate(layers))):
        dots = {"size": 40 + 35 * r, "zorder": 20 - r, "legend_label": label}
        picture += _drawn(inner, color, {"alpha": 0.6 / (r + 1)}, **dots)
    picture.axes_labels(list(names))
    picture.set_aspect_ratio(1)
    return picture


def _solid_plot(layers: Layers, outer: Any, names: Sequence[str]) -> Any:
    from sage.plot.plot3d.base import Graphics3dGroup
    from sage.plot.plot3d.shapes2 import line3d, text3d

    length = 1 + max((x for vertex in outer.vertices_list() for x in vertex), default=0)
    picture = Graphics3dGroup()
    drawn: list[Any] = []
    for r, (label, polytope, color) in enumerate([*layers, ("Q(A)", outer, _OUTER)]):
        if not polytope.is_empty():
            picture += _drawn(polytope, color, None, size=max(18 - 2 * r, 8))
        for face in polytope.faces(2):
            polygon = face.as_polyhedron()
            if all((polygon & inner).dim() < 2 for inner in drawn):  # coplanar faces would flicker
                picture += _drawn(polygon, color, {"opacity": 0.2 if r else 0.7}, size=8)
        picture += text3d(label, (0, 0.8 * length, length * (1 - r / 10)), color=color)
        drawn.append(polytope)
    for k, name in enumerate(names):
        end = [length * (j == k) for j in range(3)]
        picture += line3d([(0, 0, 0), end], color="black") + text3d(name, [1.08 * x for x in end])
    return internals.with_show_options(picture, {"frame": False, "aspect_ratio": 1})


def coordinate(key: Any, names: Sequence[str]) -> int:
    """Read an index, a variable or a name."""
    if str(key) not in names and key not in range(len(names)):
        raise ValueError(f"{key!r} is neither the name nor the index of a variable")
    return names.index(str(key)) if str(key) in names else int(key)


def chosen_coordinates(keys: Iterable[Any], names: Sequence[str]) -> list[int]:
    """Read two or three indices, variables or names."""
    chosen = [coordinate(key, names) for key in keys]
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise ValueError(f"a plot needs two or three different coordinates, not {chosen}")
    return chosen


def nested_plot(inner: dict[str, Any], outer: Any, names: Sequence[str], **options: Any) -> Any:
    """Draw labelled polytopes inside Q, ever more see-through, in two or three dimensions."""
    shown = [(label, P) for label, P in inner.items() if not P.is_empty()]
    layers = [(label, P, color) for (label, P), color in zip(shown, cycle(_INNER))]
    picture = (_flat_plot if len(names) == 2 else _solid_plot)(layers, outer, names)
    return internals.with_show_options(picture, options)
