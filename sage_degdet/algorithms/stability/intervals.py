"""
The barcode of a representation of a path, whose arrows may point either way.

It is a direct sum of thin representations on intervals. To find their basis, carry a flag along the
path by images and preimages, as Carlsson and de Silva do for zigzag persistence. On the way back,
each basis that is adapted to its flag gives one at the vertex before, which the arrow matches to
it. A flag is held as a basis, whose first rows span its members.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sage_degdet.algorithms.stability.thin import Summands, thin_summands
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.quivers import Representation
from sage_degdet.support.progress import report
from sage_degdet.support.types import SageMatrix

Walk = tuple[list[int], list[int]]  # vertices, and the arrows between them


def walks(V: Representation) -> list[Walk] | None:
    """Return the paths that the nonzero arrows form, or None if they form anything else."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in V.dimensions]
    for (s, t), arrows in V.links.items():
        neighbours[s] += [(t, a) for a in arrows]
        neighbours[t] += [(s, a) for a in arrows]
    if any(len(own) > 2 for own in neighbours):
        return None
    found: list[Walk] = []
    seen: set[int] = set()
    for start, own in enumerate(neighbours):
        if len(own) < 2 and start not in seen:
            vertices, arrows = [start], []
            seen.add(start)
            while onward := [pair for pair in neighbours[vertices[-1]] if pair[0] not in seen]:
                ((v, a),) = onward
                vertices.append(v)
                arrows.append(a)
                seen.add(v)
            found.append((vertices, arrows))
    return found if len(seen) == len(neighbours) else None


class _Passage(NamedTuple):
    """How an arrow relates the flags at its ends. Bases on the way back are in their terms."""

    flag: SageMatrix  # at the later vertex
    matched: list[tuple[int, int]]  # a place in the earlier flag, and one in the later
    back: SageMatrix  # takes the matched coordinates at the later vertex to those at the earlier
    unmatched: SageMatrix  # the other vectors at the earlier vertex, in the order of their places


def _last_pivots(M: SageMatrix) -> tuple[SageMatrix, list[int]]:
    """Return a basis of the row space in which no two rows end at one column, and these, rising."""
    backward = range(M.ncols() - 1, -1, -1)
    form, pivots = matrix_ops.echelon(matrix_ops.submatrix(M, range(M.nrows()), backward))
    rows = matrix_ops.submatrix(form, range(len(pivots) - 1, -1, -1), backward)
    return rows, [backward[j] for j in reversed(pivots)]


def _joined(first: SageMatrix, second: SageMatrix) -> SageMatrix:
    return matrix_ops.from_rows(first.base_ring(), first.rows() + second.rows(), first.ncols())


def _others(places: list[int], n: int) -> list[int]:
    return sorted(set(range(n)).difference(places))


def _along(flag: SageMatrix, M: SageMatrix) -> _Passage:
    """The images of the members come first, and then the rest of the space."""
    field, n = flag.base_ring(), flag.nrows()
    images = matrix_ops.product(flag, matrix_ops.transpose(M))
    kernel, dead = _last_pivots(matrix_ops.kernel(matrix_ops.transpose(images)))
    alive = _others(dead, n)
    whole = matrix_ops.unit_rows(field, range(M.nrows()), M.nrows())
    later = matrix_ops.extend_basis(matrix_ops.submatrix(images, alive), whole)
    matched = [(place, r) for r, place in enumerate(alive)]
    return _Passage(later, matched, matrix_ops.unit_rows(field, alive, n), kernel)


def _against(flag: SageMatrix, M: SageMatrix) -> _Passage:
    """The kernel comes first, and then the preimages of the members."""
    field, n, m = flag.base_ring(), flag.nrows(), M.ncols()
    images = matrix_ops.product(matrix_ops.transpose(M), matrix_ops.inverse(flag))
    # Rows that end at different columns of (x, image of x) are sorted as the later flag must be.
    whole = matrix_ops.unit_rows(field, range(m), m)
    graph, ends = _last_pivots(matrix_ops.transpose(_joined(whole, matrix_ops.transpose(images))))
    matched = [(end - m, r) for r, end in enumerate(ends) if end >= m]
    back = matrix_ops.submatrix(graph, [r for _, r in matched], range(m, m + n))
    unmatched = matrix_ops.unit_rows(field, _others([place for place, _ in matched], n), n)
    return _Passage(matrix_ops.submatrix(graph, range(m), range(m)), matched, back, unmatched)


def _adapted_bases(
    V: Representation, walk: Walk
) -> Iterator[tuple[int, SageMatrix, list[tuple[int, int, int]]]]:
    """Yield each vertex with its basis, and the nonzero cells of the arrow to the next one."""
    vertices, arrows = walk
    sizes = [V.dimensions[v] for v in vertices]
    flags, passages = [matrix_ops.unit_rows(V.field, range(sizes[0]), sizes[0]).dense_matrix()], []
    for v, a in zip(vertices, arrows):
        tail, _, M = V.arrows[a]
        passages.append((_along if tail == v else _against)(flags[-1], M))
        flags.append(passages[-1].flag)
        report("barcode", f"{len(flags)} of {len(vertices)} vertices", len(flags), len(vertices))
    # The basis in terms of the flag stays lower triangular.
    basis = matrix_ops.unit_rows(V.field, range(sizes[-1]), sizes[-1])
    yield vertices[-1], flags[-1], []
    for k in reversed(range(len(arrows))):
        (_, matched, back, unmatched), a = passages[k], arrows[k]
        earlier, later = [i for i, _ in matched], [j for _, j in matched]
        kept = matrix_ops.product(matrix_ops.submatrix(basis, later, later), back)
        places = earlier + _others(earlier, sizes[k])
        order = sorted(range(sizes[k]), key=places.__getitem__)
        basis = matrix_ops.submatrix(_joined(kept, unmatched), order)
        is_along = V.arrows[a][0] == vertices[k]
        cells = [(a, j, i) if is_along else (a, i, j) for i, j in matched]
        yield vertices[k], matrix_ops.product(basis, flags[k]), cells


def interval_summands(V: Representation) -> Summands:
    """Decompose a representation whose nonzero arrows form paths."""
    if "intervals" not in V.cache:
        bases, cells = {}, []
        for walk in walks(V) or ():
            for v, basis, own in _adapted_bases(V, walk):
                bases[v] = basis
                cells += own
        V.cache["intervals"] = thin_summands(V, [bases[v] for v in sorted(bases)], cells)
    return V.cache["intervals"]
