"""
Lifting a run of Hungarian Deg-Det from one prime, or one value of the parameters, to the field.

Nearly every change of basis is the solution of a few linear equations u A_k v = 0. The run
modulo the prime shows which equations; solving them again over the field costs little, and does
not depend on how many primes the entries would need. The few other changes are found as the
exact dominant pair of their part of the leading matrix.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sage_degdet.algorithms.degrees.deg_det import Basis, Stage
from sage_degdet.algorithms.degrees.exact_bases import (
    Change,
    Equations,
    ExactBases,
    LinearChange,
    PartChange,
    PolynomialBases,
    Snapshot,
)
from sage_degdet.algorithms.degrees.hungarian import Hungarian, Part
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.sparse_pencil import independent_equations
from sage_degdet.arrays.tensor import Shear
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.parameters import constants_of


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


def replay(A: Coefficients, changes: Sequence[Change], counts: Sequence[int]) -> list[Snapshot]:
    """Return the exact rows of P and of Qt after each of some rising numbers of changes."""
    bases = ExactBases(A) if constants_of(A.field) is None else PolynomialBases(A)
    snapshots = []
    for done, count in zip([0, *counts], counts):
        for change in changes[done:count]:
            bases.apply(change)
        snapshots.append([list(rows) for rows in bases.rows])
    return snapshots
