"""
The Deg-Det iteration with the dominant and long-step strategies.

Hungarian Deg-Det and Deg-SubDet are this one loop, on two ways of storing the matrix
(t^alpha) P B Q (t^beta). Rows and columns keep their places here: alpha and beta are sorted
only when a certificate is written. Steps that would merely reorder them are not taken.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.tensor import Cells
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.progress import report

Basis = Any  # an array over the working field, or a Sage matrix over the field itself


class Goal(NamedTuple):
    """Which of the degrees are wanted: all, that of one ``size``, or the ``largest``."""

    size: int | None = None
    largest: bool = False


class Dual(NamedTuple):
    """A feasible solution of MVMP. The rows of ``P`` and of ``Qt`` are the two bases."""

    alpha: list[int]
    beta: list[int]
    P: Basis = None
    Qt: Basis = None

    def bound(self, size: int) -> int:
        """Return the objective value in MVMP for this size."""
        return -sum(sorted(self.alpha)[:size]) - sum(sorted(self.beta)[:size])


class Stage(NamedTuple):
    """
    A dual solution that is optimal for all sizes from the previous stage's rank to ``rank``.

    Each of those steps in size adds ``slope`` to the degree.
    """

    rank: int
    slope: int
    dual: Dual
    leading: Cells


class DegDet(ABC):
    """
    The state of the iteration.

    The leading matrix has nc-rank ``rank`` and, after ``change_bases``, vanishes on the rows
    ``X`` and columns ``Y``. At all times, ``slope`` is -(max alpha + max beta).
    """

    alpha: Array
    beta: Array

    def __init__(self, F: Arithmetic, nrows: int, ncols: int, slope: int) -> None:
        self.F, self.max_size, self.slope, self.rank = F, min(nrows, ncols), slope, 0
        self.X, self.Y = np.ones(nrows, bool), np.ones(ncols, bool)

    @abstractmethod
    def solve_mvsp(self) -> None:
        """Find the dominant pair of the leading matrix, and update ``rank``."""

    @abstractmethod
    def change_bases(self) -> None:
        """Make that pair the span of the rows ``X`` and the columns ``Y``."""

    @abstractmethod
    def longest_step(self, cap: int | None) -> int | None:
        """Return the longest feasible step up to ``cap``, or None if the rank is final."""

    @abstractmethod
    def move(self, kappa: int) -> None:
        """Raise alpha on ``X``, and lower beta outside ``Y``."""

    @abstractmethod
    def dual(self) -> Dual: ...

    @abstractmethod
    def leading(self) -> Cells: ...

    def iterations(self, to_slope_zero: bool = False) -> Iterator[int]:
        """Run the algorithm, pausing at each dual solution to yield the step that led to it."""
        kappa: int | None = 0
        while kappa is not None:
            raise_pending()
            self.solve_mvsp()
            yield kappa
            if self.rank == self.max_size or (to_slope_zero and self.slope <= 0):
                return
            self.change_bases()
            kappa = self.longest_step(self.slope if to_slope_zero else None)
            if kappa is not None:
                self.move(kappa)
                self.slope -= kappa

    def stages(self, goal: Goal) -> list[Stage]:
        """Run until the goal is met; keep the first and last dual, and those where rank rose."""
        stages: list[Stage] = []
        for _ in self.iterations(to_slope_zero=goal.largest):
            if not stages or self.rank > stages[-1].rank:
                stages.append(self._stage())
                report("Deg-Det", f"size {self.rank} of at most {self.max_size}")
                if goal.size is not None and self.rank >= goal.size:
                    break
        if self.slope != stages[-1].slope:
            stages.append(self._stage())
        return stages

    def _stage(self) -> Stage:
        return Stage(self.rank, self.slope, self.dual(), self.leading())
