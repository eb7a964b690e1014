"""A representation of a quiver in a working field, as the maps along enough of its paths."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg.quivers import Path, Representation
from sage_degdet.modular.images import Image
from sage_degdet.support.limits import check_memory


class PathMaps(NamedTuple):
    """The block from s to t of ``layers[r]`` is the map along ``paths[s, t][r]``, or zero."""

    layers: Array
    paths: dict[tuple[int, int], list[Path]]


def _arrows(V: Representation, image: Image) -> list[Array]:
    if V.cache.get("image", (None,))[0] != image:
        if image.encoding not in V.cache:
            V.cache[image.encoding] = [image.encode(M if M else M.list()) for _, _, M in V.arrows]
        shapes = (M.dimensions() for _, _, M in V.arrows)
        V.cache["image"] = (
            image,
            [image.reduce(x).reshape(n) for x, n in zip(V.cache[image.encoding], shapes)],
        )
    return V.cache["image"][1]


def path_maps(V: Representation, image: Image, sources: Collection[int]) -> PathMaps:
    """Choose paths whose maps span those of all paths from each source to each vertex."""
    F, arrays = image.arithmetic, _arrows(V, image)
    into: dict[int, list[int]] = {}
    for a, (_, head, _) in enumerate(V.arrows):
        into.setdefault(head, []).append(a)
    found: dict[tuple[int, int], list[tuple[Path, Array]]] = {}
    for s in sources:
        for t in V.order:
            maps: list[tuple[Path, Array]] = []
            for a in into.get(t, ()):
                before = found.get((s, V.arrows[a][0]), ())
                maps += [((a,), arrays[a])] * (V.arrows[a][0] == s)
                maps += [((*path, a), F.product(arrays[a], M)) for path, M in before]
            maps = list({M.tobytes(): (path, M) for path, M in maps if F.nonzero(M).any()}.values())
            if len(maps) > 1:
                maps = [
                    maps[r] for r in F.echelon(np.stack([M.ravel() for _, M in maps], axis=1))[1]
                ]
            if maps:
                found[s, t] = maps
    count = max(map(len, found.values()), default=0)
    check_memory(4 * count * V.total**2)
    layers = F.zeros(count, V.total, V.total)
    for (s, t), maps in found.items():
        rows, columns = (slice(V.starts[v], V.starts[v] + V.dimensions[v]) for v in (t, s))
        layers[: len(maps), rows, columns] = np.stack([M for _, M in maps])
    return PathMaps(layers, {ends: [path for path, _ in maps] for ends, maps in found.items()})
