"""
Filtrations of direct sums of thin representations, by minimum cuts.

A thin representation has at most one dimension at each vertex. Its subrepresentations are the sets
of vertices that no nonzero arrow leaves. So the least maximizer of a weight is a least closure, and
if that is empty, the flow writes the weight as a sum of blow-ups of size one along arrows. The
filtration of a direct sum is the sum of the filtrations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sage.rings.rational_field import QQ

from sage_degdet.algorithms.stability.chains import Evidence
from sage_degdet.algorithms.stability.closures import least_closure
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.patterns import components
from sage_degdet.linalg.quivers import Representation, Step
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report
from sage_degdet.support.types import Rational, SageMatrix


class Summands(NamedTuple):
    """
    A basis in which a representation is a direct sum of thin ones.

    Its vectors are the nodes of a digraph, numbered like the coordinates of the total space.
    """

    vertices: list[int]  # of each node
    labels: list[int]  # the summand of each node
    exits: list[dict[int, int]]  # for each node, the nodes that it is mapped to, and by which arrow
    bases: Sequence[SageMatrix] | None  # rows at each vertex; None for the given basis


def thin_summands(
    V: Representation, bases: Sequence[SageMatrix] | None, cells: Iterable[tuple[int, int, int]]
) -> Summands | None:
    """Take the arrow, the row and the column of each nonzero entry. None if a summand is thick."""
    vertices = [v for v, n in enumerate(V.dimensions) for _ in range(n)]
    exits: list[dict[int, int]] = [{} for _ in vertices]
    for a, i, j in cells:
        s, t, _ = V.arrows[a]
        exits[V.starts[s] + j].setdefault(V.starts[t] + i, a)
    labels = [0] * V.total
    if max(V.dimensions) > 1:
        pairs = ((x, y) for x, heads in enumerate(exits) for y in (x, *heads))
        for label, (nodes, _) in enumerate(components(pairs)):
            if len({vertices[x] for x in nodes}) < len(nodes):
                return None
            for x in nodes:
                labels[x] = label
    return Summands(vertices, labels, exits, bases)


def given_summands(V: Representation) -> Summands | None:
    """Return the thin summands that show in the given basis, if there are no others."""
    if "thin" not in V.cache:
        cells = {a: matrix_ops.entries(V.arrows[a][2]) for own in V.links.values() for a in own}
        # This spares the digraph of a dense representation.
        is_sparse = all(len(own) <= V.arrows[a][2].ncols() for a, own in cells.items())
        entries = ((a, *cell) for a, own in cells.items() for cell in own)
        V.cache["thin"] = thin_summands(V, None, entries) if is_sparse else None
    return V.cache["thin"]


class _Part(NamedTuple):
    """Some nodes. If they are semistable, these amounts flow from some of them along arrows."""

    nodes: list[int]
    flow: Sequence[tuple[int, int, Rational]] = ()


class ThinChain:
    """A ``ProvedChain`` whose members are spanned by nodes."""

    def __init__(self, V: Representation, summands: Summands, parts: list[_Part]) -> None:
        self._V, self._summands, self._parts = V, summands, parts
        what = "the number of entries in the dimension vectors of the factors"
        entries = 4 * len(parts) * len(V.dimensions)
        check_limit("working_entries", entries, what, "is_semistable() needs only two")
        self.types = []
        for part in parts:
            dimensions = [0] * len(V.dimensions)
            for x in part.nodes:
                dimensions[summands.vertices[x]] += 1
            self.types.append(tuple(dimensions))

    def _step(self, nodes: Iterable[int]) -> Step:
        V, bases = self._V, self._summands.bases
        places: dict[int, list[int]] = {}
        for x in nodes:
            v = self._summands.vertices[x]
            places.setdefault(v, []).append(x - V.starts[v])
        if bases is not None:
            return tuple((v, matrix_ops.submatrix(bases[v], own)) for v, own in places.items())
        return tuple(
            (v, matrix_ops.unit_rows(V.field, own, V.dimensions[v])) for v, own in places.items()
        )

    def steps(self) -> list[Step]:
        return [self._step(part.nodes) for part in self._parts]

    def evidence(self, r: int, w: Callable[[int], Rational]) -> Evidence:
        part, labels = self._parts[r], self._summands.labels
        if not part.flow:
            return Evidence()
        one = matrix_ops.frozen(matrix_ops.unit_rows(self._V.field, [0], 1))
        nodes: dict[int, list[int]] = {}
        for x in part.nodes:
            nodes.setdefault(labels[x], []).append(x)
        terms: dict[int, list] = {label: [] for label in nodes}
        for x, arrow, amount in part.flow:
            terms[labels[x]].append((amount, (((arrow,), one),)))
        refinement = tuple(map(self._step, list(nodes.values())[:-1]))
        return Evidence((), tuple(map(tuple, terms.values())), refinement)


class _Splitter:
    """Cuts sets of nodes at their own slopes, with theta and kappa as integers over one scale."""

    def __init__(
        self, summands: Summands, theta: Sequence[Rational], kappa: Sequence[Rational]
    ) -> None:
        integers, self._scale = cleared_rationals([*map(QQ, theta), *map(QQ, kappa)])
        self._theta = [int(integers[v]) for v in summands.vertices]
        self._kappa = [int(integers[len(theta) + v]) for v in summands.vertices]
        self._exits = summands.exits

    def halves(self, nodes: list[int]) -> list[_Part]:
        """Return the least maximizer and the quotient by it, or else the whole with its flow."""
        top, bottom = (sum(own[x] for x in nodes) for own in (self._theta, self._kappa))
        weights = [self._theta[x] * bottom - top * self._kappa[x] for x in nodes]
        place = {x: r for r, x in enumerate(nodes)}
        pairs = [(x, y) for x in nodes for y in self._exits[x] if y in place]
        closed, flow = least_closure(weights, [(place[x], place[y]) for x, y in pairs])
        if closed:
            inside = [x for r, x in enumerate(nodes) if r in closed]
            return [_Part(inside), _Part([x for r, x in enumerate(nodes) if r not in closed])]
        unit = QQ((1, bottom * self._scale))
        amounts = [(x, self._exits[x][y], unit * f) for (x, y), f in zip(pairs, flow) if f]
        return [_Part(nodes, amounts)]


def destabilized(
    V: Representation, summands: Summands, theta: Sequence[Rational], kappa: Sequence[Rational]
) -> ThinChain:
    return ThinChain(V, summands, _Splitter(summands, theta, kappa).halves(list(range(V.total))))


def harder_narasimhan(
    V: Representation, summands: Summands, theta: Sequence[Rational], kappa: Sequence[Rational]
) -> ThinChain:
    splitter, waiting, done, found = (
        _Splitter(summands, theta, kappa),
        [list(range(V.total))],
        [],
        0,
    )
    while waiting:
        halves = splitter.halves(waiting.pop())
        if len(halves) == 2:
            waiting += [half.nodes for half in reversed(halves)]
        else:
            done += halves
            found += len(halves[0].nodes)
            report("filtration", f"{len(done)} factors", found, V.total)
    return ThinChain(V, summands, done)
