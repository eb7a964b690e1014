"""A representation of a quiver in a working field, as the maps along enough of its paths."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg.quivers import Path, Representation
from sage_degdet.modular.images import Image
from sage_degdet.support.limits import check_memory

_SHORT_MAPS = 36  # entries, up to which the maps from all sources are eliminated together


class PathMaps(NamedTuple):
    """
    The block from s to t of ``layers[r]`` is the map along the r-th chosen path, or zero.

    ``origins[t][r, s]`` has the last arrow of that path, and the layer of the path before it. Each
    is -1 if there is none. A long quiver has too many paths to write them all out.
    """

    layers: Array
    origins: dict[int, Array]

    def paths(self, V: Representation, s: int, t: int) -> list[Path]:
        """Return the chosen paths from s to t, by their layers."""
        found = []
        for a, r in self.origins[t][:, s].tolist() if t in self.origins else ():
            if a < 0:
                break
            backward = [a]
            while r >= 0:
                a, r = self.origins[V.arrows[a][0]][r, s].tolist()
                backward.append(a)
            found.append(tuple(reversed(backward)))
        return found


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


def _independent_together(F: Arithmetic, vectors: Array) -> list[Array]:
    """Eliminate in a stack of lists of vectors. Return, in rounds, a place in each list or -1."""
    every, rounds = np.arange(len(vectors)), []
    while (is_left := np.asarray(F.nonzero(vectors).any(axis=2))).any():
        first, has_one = is_left.argmax(axis=1), is_left.any(axis=1)
        rounds.append(np.where(has_one, first, -1))
        if is_left.sum(axis=1).max() == 1:
            break
        rows = vectors[every, first]
        pivots = F.nonzero(rows).argmax(axis=1)
        scale = F.inverses(np.where(has_one, rows[every, pivots], F.array([F.one])))
        factors = F.multiply(vectors[every, :, pivots], F.negative(scale)[:, None])
        vectors = F.multiply_add(vectors, factors[:, :, None], rows[:, None, :])
    return rounds


def _independent(F: Arithmetic, V: Representation, maps: Array, sources: Array) -> Array:
    """For each source, choose maps whose blocks there are a basis. Return a column of places."""
    starts, sizes = np.array(V.starts)[sources], np.array(V.dimensions)[sources]
    if len(sources) > 1 and maps.shape[1] * sizes.max() <= _SHORT_MAPS:
        # A narrow block repeats its last column, which changes no dependence.
        columns = starts[:, None] + np.minimum(np.arange(sizes.max()), sizes[:, None] - 1)
        check_memory(4 * len(maps) * maps.shape[1] * columns.size)
        stack = maps[:, :, columns].transpose(2, 0, 1, 3).reshape(len(sources), len(maps), -1)
        return np.array(_independent_together(F, stack))
    chosen = np.full((len(maps), len(sources)), -1)
    for k, (start, n) in enumerate(zip(starts, sizes)):
        blocks = maps[:, :, start : start + n].reshape(len(maps), -1)
        places = np.flatnonzero(F.nonzero(blocks).any(axis=1))
        if len(places) > 1:
            places = places[F.echelon(blocks[places].T)[1]]
        chosen[: len(places), k] = places
    return chosen[(chosen >= 0).any(axis=1)]


def path_maps(V: Representation, image: Image, sources: Collection[int]) -> PathMaps:
    """Choose paths whose maps span those of all paths from each source to each vertex."""
    F, arrays, order = image.arithmetic, _arrows(V, image), len(V.dimensions)
    vertices, sources = np.arange(order).repeat(V.dimensions), set(sources)
    lines = [slice(start, start + n) for start, n in zip(V.starts, V.dimensions)]
    into: dict[int, list[int]] = {}
    for (_, head), arrows in V.links.items():
        into.setdefault(head, []).extend(arrows)
    found: dict[int, Array] = {}  # the rows of the layers at each vertex
    origins: dict[int, Array] = {}
    for t in (t for t in V.order if t in into):
        n, steps, batches = V.dimensions[t], [], []
        tails = [V.arrows[a][0] for a in into[t]]
        check_memory(4 * sum(1 + len(found.get(s, ())) for s in tails) * n * V.total)
        for a, s in zip(into[t], tails):
            if s in sources:
                steps.append((a, -1))
                batches.append(F.zeros(1, n, V.total))
                batches[-1][0, :, lines[s]] = arrays[a]
            if s in found:
                steps += [(a, r) for r in range(len(found[s]))]
                joined = F.product(arrays[a], np.hstack(list(found[s])))
                batches.append(joined.reshape(n, -1, V.total).transpose(1, 0, 2))
        maps = np.concatenate([F.zeros(0, n, V.total), *batches])
        reaching = np.unique(vertices[F.nonzero(maps).any(axis=(0, 1))])
        if len(reaching):
            own = _independent(F, V, maps, reaching)
            chosen = np.full((len(own), order), -1)  # this place is that of the zeros added below
            chosen[:, reaching] = own
            origins[t] = np.array([*steps, (-1, -1)], np.int32)[chosen]
            maps = np.concatenate([maps, F.zeros(1, n, V.total)])
            found[t] = maps[chosen[:, vertices], :, np.arange(V.total)].transpose(0, 2, 1)
            check_memory(4 * len(own) * V.total**2)
    layers = F.zeros(max(map(len, found.values()), default=0), V.total, V.total)
    for t, rows in found.items():
        layers[: len(rows), lines[t]] = rows
    return PathMaps(layers, origins)
