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
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees.deg_det import Stage
from sage_degdet.algorithms.degrees.hungarian import Hungarian, Part
from sage_degdet.algorithms.rank.lifted_pair import lifted_dominant_pair
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.sparse_pencil import independent_equations
from sage_degdet.arrays.tensor import Shear
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored, Vector
from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.polynomial_rows import eliminated, primitive
from sage_degdet.modular.grid_check import first_variables_on_grid
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.modular.parameters import constants_of
from sage_degdet.modular.polynomial_check import first_variables_exactly
from sage_degdet.modular.prime_check import first_variables, integral_row
from sage_degdet.modular.schedule import is_modular
from sage_degdet.support.types import SageMatrix, SagePolynomial

_GRID_FROM = 8  # rows; below that, products of polynomials are always quick


Equations = list[tuple[int, int]]  # pairs (j, k) of a vector and a variable


class LinearChange(NamedTuple):
    """Add sources to each target, until it vanishes under A_k on the other side's vector j."""

    side: int
    targets: list[int]
    sources: list[int]
    equations: Equations  # as many as there are sources


Change = Union[LinearChange, Part]
Snapshot = list[list[SageMatrix]]  # the rows of P and those of Qt, each as a matrix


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
        cells = part.cells._replace(k=self.run.variables[part.cells.k])
        self.changes.append((self.run.slope, part._replace(cells=cells)))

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

    def _solve_part(self, part: Part) -> None:
        places = part.rows.tolist(), part.columns.tolist()
        P, Qt = (
            matrix_ops.stacked([rows[i] for i in place]) for rows, place in zip(self.rows, places)
        )
        tight: dict[int, list[tuple[int, int]]] = {}
        for i, j, k in zip(*(a.tolist() for a in part.cells[:3])):
            tight.setdefault(k, []).append((i, j))
        items = []
        for k, cells in tight.items():
            M = matrix_ops.product(P, self._coefficient(k, False), Qt.transpose())
            entries: Entries = {cell: M[cell] for cell in cells}
            items.append(Factored.from_entries(entries))
        leading = Coefficients(self.A.field, P.nrows(), Qt.nrows(), items)
        exact = lifted_dominant_pair(leading, leading.max_size + 1)
        lifted = exact.rows()
        for s, (old, found, expected) in enumerate(zip((P, Qt), exact.pair[:2], part.pair[:2])):
            inside = expected.inside
            if (found.inside != inside).any():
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


def replay(A: Coefficients, transcript: Transcript, stages: Sequence[Stage]) -> list[Snapshot]:
    """Return, for each of some stages in their order, the exact rows of P and of Qt."""
    bases = ExactBases(A) if constants_of(A.field) is None else PolynomialBases(A)
    changes, snapshots = transcript.changes[::-1], []
    for stage in stages:
        # A change at the stage's own slope is within levels: it alters no flag.
        while changes and changes[-1][0] > stage.slope:
            bases.apply(changes.pop()[1])
        snapshots.append([list(rows) for rows in bases.rows])
    return snapshots


def _by_primes(
    A: Coefficients, variables: Sequence[int], snapshots: Sequence[Snapshot]
) -> list[Array]:
    rows = {id(row): row for snapshot in snapshots for side in snapshot for row in side}
    integral = {key: integral_row(row) for key, row in rows.items()}
    bases = [
        (np.stack([integral[id(row)] for row in P]), np.stack([integral[id(row)] for row in Qt]))
        for P, Qt in snapshots
    ]
    return first_variables(A, variables, bases)


def _first_variables(
    A: Coefficients, variables: Sequence[int], snapshots: Sequence[Snapshot]
) -> list[Array]:
    """For each snapshot, find which P A_k Q is the first nonzero in each cell, the quickest way."""
    if is_modular(A.field):
        return _by_primes(A, variables, snapshots)
    if constants_of(A.field) is QQ and A.max_size >= _GRID_FROM:
        on_grid = first_variables_on_grid(A, variables, snapshots)
        if on_grid is not None:
            return on_grid
    return list(map(np.array, first_variables_exactly(A, variables, snapshots)))


def are_feasible(
    A: Coefficients, weights: Sequence[int], stages: Sequence[Stage], snapshots: Sequence[Snapshot]
) -> bool:
    """Check exactly that the stages' potentials are feasible in the replayed bases."""
    if not stages:
        return True
    variables = sorted(range(len(A)), key=weights.__getitem__, reverse=True)
    c = np.array([weights[k] for k in variables], object)
    for stage, first in zip(stages, _first_variables(A, variables, snapshots)):
        i, j = (first < len(A)).nonzero()
        alpha, beta = (np.array(side, object) for side in stage.dual[:2])
        if (alpha[i] + beta[j] + c[first[i, j]] > 0).any():
            return False
    return True
