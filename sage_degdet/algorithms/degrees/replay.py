"""
Lifting a run of Hungarian Deg-Det from one prime, or one value of the parameters, to the field.

Nearly every change of basis is the solution of a few linear equations u A_k v = 0. The run
modulo the prime shows which equations; solving them again over the field costs little, and does
not depend on how many primes the entries would need. The few other changes are found as the
exact dominant pair of their part of the leading matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Union

import numpy as np

from sage_degdet.algorithms.degrees.deg_det import Basis, Stage
from sage_degdet.algorithms.degrees.hungarian import Hungarian, Part
from sage_degdet.algorithms.rank.lifted_pair import lifted_dominant_pair
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.sparse_pencil import independent_equations
from sage_degdet.arrays.tensor import Shear
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored, Vector
from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.polynomial_rows import eliminated, primitive
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.modular.parameters import constants_of
from sage_degdet.support.types import SageMatrix, SagePolynomial

Equations = list[tuple[int, int]]  # pairs (j, k) of a vector and a variable


class LinearChange(NamedTuple):
    """Add sources to each target, until it vanishes under A_k on the other side's vector j."""

    side: int
    targets: list[int]
    sources: list[int]
    equations: Equations  # as many as there are sources


class PartChange(NamedTuple):
    """Make the lines inside span the dominant pair of a part of the leading matrix."""

    rows: list[int]
    columns: list[int]
    cells: list[tuple[int, int, int]]  # places in ``rows`` and ``columns``, and variables
    rows_inside: list[bool]
    columns_inside: list[bool]


Change = Union[LinearChange, PartChange]
Snapshot = list[list[SageMatrix]]  # the rows of P and those of Qt, each as a matrix


class Run(NamedTuple):
    """A finished run, by the kernel or on arrays. Only the stages are always filled in."""

    stages: list[Stage]
    changes: list[Change]
    counts: list[int]  # of the changes that lead to each stage
    inside: tuple[list[bool], list[bool]]  # the last X and Y,
    bases: tuple[Basis, Basis]  # and the last P and Qt


class Transcript:
    """Observes a run, and lists its changes of basis, each with the slope at which it came."""

    def __init__(self, run: Hungarian) -> None:
        self.run = run
        self.changes: list[tuple[int, Change]] = []
        run.observer = self._record

    def _record(self, shears: dict[int, Shear], part: Part | None) -> None:
        """Find an order in which each block of the shears is determined by known vectors."""
        pending = [(s, *level) for s, shear in shears.items() for level in self._levels(s, shear)]
        known = [side.inside.copy() for side in self.run.sides]
        for s, shear in shears.items():
            known[s][shear.targets] = False
        changes: list[LinearChange] = []
        while pending:
            tried = (
                LinearChange(s, t, u, self._equations(s, u, known[1 - s])) for s, t, u in pending
            )
            change = next((change for change in tried if change.equations), None)
            if change is None:
                assert part is not None, "a change on one side alone is linear"
                self._record_part(part)
                return
            pending.remove(change[:3])
            known[change.side][change.targets] = True
            changes.append(change)
        self.changes += [(self.run.slope, change) for change in changes]

    def _record_part(self, part: Part) -> None:
        i, j, k, _ = part.cells
        cells = list(zip(i.tolist(), j.tolist(), self.run.variables[k].tolist()))
        U, V = (side.inside.tolist() for side in part.pair[:2])
        change = PartChange(part.rows.tolist(), part.columns.tolist(), cells, U, V)
        self.changes.append((self.run.slope, change))

    def _levels(self, s: int, shear: Shear) -> Iterator[tuple[list[int], list[int]]]:
        """Split a shear into its diagonal blocks."""
        potential = self.run.sides[s].potential.tolist()
        targets, sources = shear.targets.tolist(), shear.sources.tolist()
        for level in {potential[i] for i in sources}:
            yield (
                [i for i in targets if potential[i] == level],
                [i for i in sources if potential[i] == level],
            )

    def _equations(self, s: int, sources: list[int], known: Array) -> Equations:
        r, j = ((self.run.sides[s].degree[sources] == 0) & known).nonzero()
        cells = self.run.cells(s, np.array(sources)[r], j)
        found = independent_equations(self.run.F, cells, len(sources))
        return [(j, int(self.run.variables[k])) for j, k in found]


class ExactBases:
    """P and Qt over the field, as lists of matrices with one row."""

    def __init__(self, A: Coefficients) -> None:
        self.A = A
        self.rows = [
            [matrix_ops.unit_rows(A.field, [i], n).dense_matrix() for i in range(n)]
            for n in (A.nrows, A.ncols)
        ]
        self._images: tuple[dict[tuple[int, int], tuple[SageMatrix, Any]], ...] = {}, {}
        self._coefficient = lru_cache(maxsize=256)(self._dense_coefficient)

    def _dense_coefficient(self, k: int, transposed: bool) -> SageMatrix:
        M = self.A.matrix(k, sparse=False)
        return M.transpose() if transposed else M

    def _image(self, s: int, j: int, k: int) -> SageMatrix:
        """Multiply a vector with A_k. One tight entry often makes many changes in a row."""
        row, known = self.rows[s][j], self._images[s].get((j, k))
        if known is None or known[0] is not row:
            known = self._images[s][j, k] = (
                row,
                matrix_ops.product(row, self._coefficient(k, s == 1)),
            )
        return known[1]

    def apply(self, change: Change) -> None:
        if isinstance(change, LinearChange):
            self._solve_linear(*change)
        else:
            self._solve_part(change)

    def _solve_linear(
        self, s: int, targets: list[int], sources: list[int], equations: Equations
    ) -> None:
        own, tests = self.rows[s], [self._image(1 - s, j, k) for j, k in equations]
        W, added = (
            matrix_ops.stacked(tests).transpose(),
            matrix_ops.stacked([own[i] for i in sources]),
        )
        solved = matrix_ops.solved(matrix_ops.product(added, W), added)
        if solved is None:
            raise UnluckyPrime
        for i in targets:
            own[i] = own[i] - matrix_ops.product(own[i], W, solved)

    def _solve_part(self, part: PartChange) -> None:
        places = part.rows, part.columns
        P, Qt = (
            matrix_ops.stacked([rows[i] for i in place]) for rows, place in zip(self.rows, places)
        )
        tight: dict[int, list[tuple[int, int]]] = {}
        for i, j, k in part.cells:
            tight.setdefault(k, []).append((i, j))
        items = []
        for k, cells in tight.items():
            M = matrix_ops.product(P, self._coefficient(k, False), Qt.transpose())
            entries: Entries = {cell: M[cell] for cell in cells}
            items.append(Factored.from_entries(entries))
        leading = Coefficients(self.A.field, P.nrows(), Qt.nrows(), items)
        exact = lifted_dominant_pair(leading, leading.max_size + 1)
        lifted = exact.rows()
        expected = part.rows_inside, part.columns_inside
        for s, (old, found) in enumerate(zip((P, Qt), exact.pair[:2])):
            inside = found.inside
            if inside.tolist() != expected[s]:
                raise UnluckyPrime
            new = matrix_ops.product(lifted[s], old)
            for r, i in enumerate(inside.nonzero()[0].tolist()):
                self.rows[s][places[s][i]] = new.submatrix(r, 0, 1)


class PolynomialBases(ExactBases):
    """Rows of polynomials without a common factor, since fractions swell and cost many gcds."""

    def __init__(self, A: Coefficients) -> None:
        super().__init__(A)
        self._cleared = lru_cache(maxsize=None)(
            lambda k: cleared_fractions(A.items[k].entries())[0]
        )

    def _test(self, s: int, j: int, k: int) -> Vector:
        row, known = self.rows[s][j], self._images[s].get((j, k))
        if known is None or known[0] is not row:
            vector, image = _polynomial_row(row), dict[int, SagePolynomial]()
            for cell, f in self._cleared(k).items():
                if cell[s] in vector:
                    image[cell[1 - s]] = image.get(cell[1 - s], 0) + f * vector[cell[s]]
            known = self._images[s][j, k] = row, primitive(image)
        return known[1]

    def _solve_linear(
        self, s: int, targets: list[int], sources: list[int], equations: Equations
    ) -> None:
        rows = {i: _polynomial_row(self.rows[s][i]) for i in (*sources, *targets)}
        for j, k in equations:
            test = self._test(1 - s, j, k)
            values = {
                i: sum(f * test[c] for c, f in u.items() if c in test) for i, u in rows.items()
            }
            pivot = next((i for i in sources if i in rows and values[i]), None)
            if pivot is None:
                raise UnluckyPrime
            used = rows.pop(pivot)
            for i in filter(values.get, rows):
                rows[i] = eliminated(rows[i], values[i], used, values[pivot])
        for i in targets:
            self.rows[s][i] = self.rows[s][i].parent()({(0, c): f for c, f in rows[i].items()})


def _polynomial_row(row: SageMatrix) -> Vector:
    return {j: f for (_, j), f in cleared_fractions(row.dict())[0].items()}


def replay(A: Coefficients, changes: Sequence[Change], counts: Sequence[int]) -> list[Snapshot]:
    """Return the exact rows of P and of Qt after each of some rising numbers of changes."""
    bases = ExactBases(A) if constants_of(A.field) is None else PolynomialBases(A)
    snapshots = []
    for done, count in zip([0, *counts], counts):
        for change in changes[done:count]:
            bases.apply(change)
        snapshots.append([list(rows) for rows in bases.rows])
    return snapshots
