"""
The classical Hungarian method, for coefficients with entries only at (i, j) and (j, i).

The span of such coefficients is invariant under scaling row i and column i by one factor. So
every dominant pair is a pair of coordinate subspaces, P and Q stay the identity, and Hungarian
Deg-Det is weighted matching in the graph of the nonzero entries. For a Tutte matrix, that graph
is the bipartite double cover.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import chain

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.algorithms.degrees.augmenting import AugmentingSolution
from sage_degdet.algorithms.degrees.deg_det import Dual, Goal, Stage
from sage_degdet.algorithms.degrees.solution import has_commutative_block
from sage_degdet.algorithms.degrees.witness import Witness, exact_point
from sage_degdet.algorithms.rank.wong import dominant_pair
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.matchings import largest_matching
from sage_degdet.arrays.sparse_pencil import SparsePencil
from sage_degdet.arrays.tensor import Cells
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.images import Image
from sage_degdet.modular.schedule import exact_image
from sage_degdet.support.types import SageMatrix

Arc = tuple[int, int, int]

_FEW_TIES = 200  # arcs


class Matching:
    """
    A matching with a forest of alternating trees, one rooted at each free column.

    The forest's columns are the paper's Y, and the rows outside it are X. Their potentials
    ``xi`` and ``eta`` rest; the others grow as the slope falls, and are stored plus the slope.
    An arc from Y to X turns tight at the slope c - xi - eta, and waits for that in a heap. An
    augmentation dissolves one tree and keeps the others. Where many paths tie, regrowing the trees
    would cost more than to find all those paths at once.
    """

    def __init__(self, A: Coefficients, weights: Sequence[int], slope: int) -> None:
        self.arcs, self.c, self.slope, self.size = A.arcs or [], weights, slope, 0
        self.xi, self.eta = [0] * A.nrows, [0] * A.ncols
        self.matched: dict[int, Arc] = {}  # by row
        self.row_of: dict[int, int] = {}  # by column
        self.parent: dict[int, Arc] = {}  # for the forest's rows
        self.root = {j: j for j in range(A.ncols)}  # for the forest's columns
        self.tree = {j: [j] for j in range(A.ncols)}
        self.heap: list[tuple[int, Arc]] | None = None  # made when it is needed
        self._paths: list[list[Arc]] = []  # tight, disjoint and augmenting
        self._effort = self._tied = 0  # arcs looked at, and paths taken, at this slope
        if weights.count(slope) > _FEW_TIES:
            self._find_tied_paths()

    @cached_property
    def _incident(self) -> tuple[list[list[Arc]], list[list[Arc]]]:
        at_row: list[list[Arc]] = [[] for _ in self.xi]
        at_column: list[list[Arc]] = [[] for _ in self.eta]
        for arc in self.arcs:
            at_row[arc[0]].append(arc)
            at_column[arc[1]].append(arc)
        return at_row, at_column

    @cached_property
    def _arrays(self) -> tuple[Array, Array, Array]:
        i, j, k = np.fromiter(chain.from_iterable(self.arcs), int).reshape(-1, 3).T
        is_small = max(max(self.c), -min(self.c)) * (len(self.xi) + 2) < 2**60
        return i, j, np.array(self.c, int if is_small else object)[k]

    def _find_tied_paths(self) -> None:
        """Dissolve the forest, and compare with a largest matching of the tight arcs."""
        for root in list(self.tree):
            self._dissolve(root, [self.row_of[j] for j in self.tree[root][1:]])
            self.root[root], self.tree[root] = root, [root]
            self.eta[root] -= self.slope
        self.heap, self._effort = None, -len(self.arcs) * (len(self.xi) + 1)  # once at this slope
        i, j, c = self._arrays
        alpha, beta = (np.array(side, c.dtype) for side in self.potentials())
        tight = np.flatnonzero(alpha[i] + beta[j] + c == 0)
        row = largest_matching(i[tight], j[tight], (len(alpha), len(beta)))
        chosen = {self.arcs[r][1]: self.arcs[r] for r in tight[row[j[tight]] == i[tight]].tolist()}
        for column in self.tree:
            path = []
            while column in chosen and (arc := chosen[column])[0] in self.matched:
                path.append(arc)
                column = self.matched[arc[0]][1]
            if column in chosen:
                self._paths.append([*path, chosen[column]])

    def _take(self, path: list[Arc]) -> None:
        self._dissolve(path[0][1], [])
        for arc in path:
            self.matched[arc[0]], self.row_of[arc[1]] = arc, arc[0]
        self.size += 1

    def _wait(self, heap: list[tuple[int, Arc]], arcs: list[Arc]) -> None:
        self._effort += len(arcs)
        for arc in arcs:
            i, j, k = arc
            if j in self.root and i not in self.parent:
                heappush(heap, (self.xi[i] + self.eta[j] - self.c[k], arc))

    def augment(self, floor: int | None) -> bool:
        if self._effort > len(self.arcs) // 4 + _FEW_TIES and self._tied > 3:
            self._find_tied_paths()
        if self._paths:
            self._take(self._paths.pop())
            return True
        if self.heap is None:
            free = (arc for arc in self.arcs if arc[1] in self.root) if self.root else ()
            self.heap = [(self.xi[arc[0]] - self.c[arc[2]], arc) for arc in free]
            heapify(self.heap)
        heap = self.heap
        while heap and (floor is None or -heap[0][0] >= floor):
            key, arc = heappop(heap)
            i, j, k = arc
            if (
                i in self.parent
                or j not in self.root
                or key != self.xi[i] + self.eta[j] - self.c[k]
            ):
                continue  # outdated
            if self.slope != -key:
                self.slope, self._effort, self._tied = -key, 0, 0
            if i not in self.matched:
                self._flip(heap, arc)
                return True
            mate = self.matched[i][1]
            self.parent[i], self.root[mate] = arc, self.root[j]
            self.tree[self.root[j]].append(mate)
            self.xi[i] += self.slope
            self.eta[mate] -= self.slope
            self._wait(heap, self._incident[1][mate])
        if floor is not None:
            self.slope = floor
        return False

    def _dissolve(self, root: int, rows: list[int]) -> None:
        for j in self.tree.pop(root):
            del self.root[j]
            self.eta[j] += self.slope
        for i in rows:
            del self.parent[i]
            self.xi[i] -= self.slope

    def _flip(self, heap: list[tuple[int, Arc]], arc: Arc) -> None:
        root = self.root[arc[1]]
        rows = [self.row_of[j] for j in self.tree[root][1:]]
        while True:
            previous = self.row_of.get(arc[1])
            self.matched[arc[0]], self.row_of[arc[1]] = arc, arc[0]
            if previous is None:
                break
            arc = self.parent[previous]
        self.size, self._tied = self.size + 1, self._tied + 1
        self._dissolve(root, rows)
        for i in rows:
            self._wait(heap, self._incident[0][i])

    def potentials(self) -> tuple[list[int], list[int]]:
        """Return alpha and beta."""
        alpha = [self.slope * (i in self.parent) - x for i, x in enumerate(self.xi)]
        beta = [-y - self.slope * (j in self.root) for j, y in enumerate(self.eta)]
        return alpha, beta


class BipartiteSolution(AugmentingSolution[Matching]):
    """No arithmetic in the field decides anything here, so the degrees need no further proof."""

    def __init__(self, A: Coefficients, weights: Sequence[int], slope: int, goal: Goal) -> None:
        self.weights, self.slope, self.arcs = weights, slope, A.arcs or []
        super().__init__(A, goal)

    @cached_property
    def _is_monomial(self) -> bool:
        return len({k for _, _, k in self.arcs}) == len(self.arcs)

    def _start(self) -> Matching:
        return Matching(self.A, self.weights, self.slope)

    def dual(self, size: int | None) -> Dual:
        P, Qt = (
            matrix_ops.unit_rows(self.A.field, range(n), n) for n in (self.A.nrows, self.A.ncols)
        )
        alpha, beta = self.at(size).potentials()
        return Dual(alpha, beta, P, Qt)

    def _leading(self, matching: Matching, arcs: list[Arc]) -> tuple[Image, Cells]:
        alpha, beta = matching.potentials()
        tight = [(i, j, k) for i, j, k in arcs if alpha[i] + beta[j] + self.weights[k] == 0]
        image = exact_image(self.A.field, self.A.max_size)
        values = image.reduce(image.encode([self.A.items[k].entry(i, j) for i, j, k in tight]))
        i, j, k = np.array(tight, int).reshape(-1, 3).T
        return image, Cells(i, j, k, values)

    def witness(self, size: int | None) -> Witness:
        matching = self.at(size)
        rows, columns = sorted(matching.matched), sorted(matching.row_of)
        used = {k for _, _, k in matching.matched.values()}
        if self._is_monomial:
            return Witness(rows, columns, dict.fromkeys(used, matrix(self.A.field, [[1]])))
        block = [
            a
            for a in self.arcs
            if a[2] in used and a[0] in matching.matched and a[1] in matching.row_of
        ]
        image, cells = self._leading(matching, block)
        places = (
            np.array(x, int).searchsorted(a) for x, a in zip((rows, columns, sorted(used)), cells)
        )
        shape = len(rows), len(columns), len(used)
        pair = dominant_pair(
            SparsePencil(image.arithmetic, shape, Cells._make([*places, cells.value]))
        )
        return Witness(rows, columns, exact_point(image, sorted(used), pair.point))

    def is_commutative(self, size: int, trials: int) -> bool:
        if self._is_monomial:
            return True
        matching = self.at(size)
        image, cells = self._leading(matching, self.arcs)
        stage = Stage(size, matching.slope, Dual(*matching.potentials()), cells)
        return has_commutative_block(image, stage, size, trials)

    def vanishing_pair(self) -> list[SageMatrix]:
        A, matching = self.A, self.at(None)
        X = [i for i in range(A.nrows) if i not in matching.parent]
        Y = sorted(matching.root)
        return [
            matrix_ops.unit_rows(A.field, X, A.nrows),
            matrix_ops.unit_rows(A.field, Y, A.ncols),
        ]
