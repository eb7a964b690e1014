"""
The weight-splitting algorithm, for coefficients a_k b_k^T of rank one.

This is Hungarian Deg-Det with a common independent set of the two linear matroids as its primal
solution. P is the inverse of a basis that extends the chosen a_k, and likewise Q; alpha and
beta are the two parts of the chosen weights.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.algorithms.degrees.augmenting import AugmentingSolution
from sage_degdet.algorithms.degrees.deg_det import Dual, Goal
from sage_degdet.algorithms.degrees.witness import Witness
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.modular.images import Image
from sage_degdet.modular.working_tensors import columns_array
from sage_degdet.support.types import SageMatrix


class Tableau:
    """The vectors of a matroid, in a basis of chosen elements and unit vectors."""

    def __init__(self, F: Arithmetic, vectors: Array) -> None:
        self.F, self.array = F, vectors.copy()
        self.row: dict[int, int] = {}  # of each chosen element

    def _free_rows(self) -> Array:
        is_free = np.ones(len(self.array), bool)
        is_free[list(self.row.values())] = False
        return is_free.nonzero()[0]

    def exchanges(self, chosen: list[int]) -> tuple[Array, Array]:
        """Tell which elements can be added, and which chosen ones each other can replace."""
        nonzero = self.F.nonzero(self.array)
        nonzero[:, chosen] = False
        return nonzero[self._free_rows()].any(axis=0), nonzero[[self.row[y] for y in chosen]]

    def exchange(self, leaving: list[int], entering: list[int]) -> None:
        free, waiting = self._free_rows(), list(entering)
        for i in [self.row.pop(y) for y in leaving]:
            self._choose(i, waiting.pop(int(self.F.nonzero(self.array[i, waiting]).argmax())))
        self._choose(int(free[self.F.nonzero(self.array[free, waiting[0]]).argmax()]), waiting[0])

    def _choose(self, i: int, x: int) -> None:
        self.F.pivot(self.array, i, x)
        self.row[x] = i


class Paths:
    """
    The best alternating paths in the exchange graph, with fewest arcs, by Bellman-Ford.

    A path starts at an element that the first matroid can add, or, given a ``bonus``, at any
    chosen element. It gains the weights of new elements and loses those of chosen ones.
    """

    def __init__(self, method: CommonSet, bonus: int | None = None) -> None:
        c, self.chosen, self._none = method.c, np.array(method.chosen, int), method.none
        source, replaced_in_first = method.tableaux[0].exchanges(method.chosen)
        self.sink, replaced_in_second = method.tableaux[1].exchanges(method.chosen)
        self.gain = np.where(source, c, self._none)
        self.before, self.arcs = np.full(len(c), -1), np.zeros(len(c), int)
        every, changed = np.arange(len(c)), source.nonzero()[0]
        while True:
            improved = self._relax(changed, self.chosen, replaced_in_second[:, changed].T, -c)
            if bonus is not None:
                self.gain[self.chosen] = np.maximum(self.gain[self.chosen], bonus - c[self.chosen])
                improved, bonus = np.arange(len(self.chosen)), None
            changed = self._relax(self.chosen[improved], every, replaced_in_first[improved], c)
            if not len(changed):
                return

    def _relax(self, tails: Array, heads: Array, adjacent: Array, gains: Array) -> Array:
        """Extend the paths to ``tails`` by one arc; return which of ``heads`` improved."""
        if not len(tails):
            return tails
        order = np.argsort(-self.gain[tails], kind="stable")
        best = tails[order[adjacent[order].argmax(axis=0)]]
        offer = self.gain[best] + gains[heads]
        better = (adjacent.any(axis=0) & (offer > self.gain[heads])).nonzero()[0]
        self.gain[heads[better]], self.before[heads[better]] = offer[better], best[better]
        self.arcs[heads[better]] = self.arcs[best[better]] + 1
        return better

    def best(self) -> list[int]:
        """Return the best path to an element that the second matroid can add, from its end."""
        ends = (self.sink & (self.gain > self._none)).nonzero()[0].tolist()
        path = [max(ends, key=lambda x: (self.gain[x], -self.arcs[x]))] if ends else []
        while path and self.before[path[-1]] >= 0:
            path.append(int(self.before[path[-1]]))
        return path


class CommonSet:
    """A common independent set that is the heaviest of its size."""

    def __init__(
        self, F: Arithmetic, vectors: Sequence[Array], weights: Sequence[int], slope: int
    ) -> None:
        self.tableaux, self.slope = [Tableau(F, side) for side in vectors], slope
        reach = 2 * (len(weights) + 2) * max(abs(slope), *map(abs, weights), 1)
        self.c = np.array(weights, np.int64 if reach < 2**60 else object)
        self.none = np.array(-2 * reach, self.c.dtype)  # below the gain of every path

    @property
    def chosen(self) -> list[int]:
        return sorted(self.tableaux[0].row)

    @property
    def size(self) -> int:
        return len(self.tableaux[0].row)

    def augment(self, floor: int | None) -> bool:
        paths = Paths(self)
        path = paths.best()
        if not path or (floor is not None and paths.gain[path[0]] < floor):
            if floor is not None:
                self.slope = floor
            return False
        self.slope = int(paths.gain[path[0]])
        for tableau in self.tableaux:
            tableau.exchange(path[1::2], path[::2])
        return True

    def potentials(self) -> tuple[list[int], list[int]]:
        """Split the weights of the chosen elements, less the slope, into -alpha and -beta."""
        (first, second), gain = self.tableaux, Paths(self, self.slope).gain
        alpha, beta = [0] * len(first.array), [-self.slope] * len(second.array)
        for y in self.chosen:
            alpha[first.row[y]], beta[second.row[y]] = int(gain[y]), -int(self.c[y] + gain[y])
        return alpha, beta


class SplittingSolution(AugmentingSolution[CommonSet]):
    """Modulo a prime, this finds sets that are independent in truth, but maybe not the best."""

    def __init__(
        self, A: Coefficients, weights: Sequence[int], slope: int, goal: Goal, image: Image
    ) -> None:
        terms = A.rank_one_terms or []
        self.weights, self.slope, self.image = weights, slope, image
        self.sides = ([a for a, _ in terms], A.nrows), ([b for _, b in terms], A.ncols)
        self._vectors = [columns_array(image, n, vectors) for vectors, n in self.sides]
        super().__init__(A.with_items(Factored([term]) for term in terms), goal)

    def _start(self) -> CommonSet:
        return CommonSet(self.image.arithmetic, self._vectors, self.weights, self.slope)

    def dual(self, size: int | None) -> Dual:
        method, field, bases = self.at(size), self.A.field, []
        for tableau, (vectors, n) in zip(method.tableaux, self.sides):
            basis = [{i: field.one()} for i in range(n)]
            for x, i in tableau.row.items():
                basis[i] = vectors[x]
            bases.append(matrix_ops.inverse(matrix_ops.from_columns(field, basis, n)))
        return Dual(*method.potentials(), *bases)

    def lift(self, sizes: Sequence[int | None], certificates: bool) -> bool:
        """Check the dual solutions exactly; that of one size also bounds the size before."""
        return all(map(self._is_feasible, sizes if certificates else sizes[::-2][::-1]))

    def _is_feasible(self, size: int | None) -> bool:
        """Of each a_k b_k^T, only the entry with the largest alpha and beta can be too high."""
        dual, field, highest = self.dual(size), self.A.field, []
        for potential, basis, (vectors, n) in zip(dual[:2], dual[2:], self.sides):
            order = sorted(range(n), key=potential.__getitem__, reverse=True)
            rows = matrix_ops.product(
                matrix_ops.submatrix(basis, order), matrix_ops.from_columns(field, vectors, n)
            )
            highest.append(
                [i if i is None else potential[order[i]] for i in matrix_ops.first_rows(rows)]
            )
        return all(a is None or a + b + c <= 0 for a, b, c in zip(*highest, self.weights))

    def witness(self, size: int | None) -> Witness:
        first, second = (tableau.row for tableau in self.at(size).tableaux)
        point = dict.fromkeys(first, matrix(self.A.field, [[1]]))
        return Witness(sorted(first.values()), sorted(second.values()), point)

    def is_commutative(self, size: int, trials: int) -> bool:
        return True

    def vanishing_pair(self) -> list[SageMatrix]:
        """U annihilates the a_k from which a path leads to a sink, and V the other b_k."""
        method = self.at(None)
        chosen = np.array(method.chosen, int)
        _, replaced_in_first = method.tableaux[0].exchanges(method.chosen)
        reached, replaced_in_second = method.tableaux[1].exchanges(method.chosen)
        count = -1
        while count != (count := reached.sum()):
            reached[chosen] = replaced_in_first[:, reached].any(axis=1)
            reached |= replaced_in_second[reached[chosen]].any(axis=0)
        pair = []
        for (vectors, n), kept in zip(self.sides, (reached, ~reached)):
            M = matrix_ops.from_columns(self.A.field, [vectors[k] for k in kept.nonzero()[0]], n)
            pair.append(matrix_ops.kernel(matrix_ops.transpose(M)))
        return pair
