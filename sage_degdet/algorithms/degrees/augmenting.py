"""The frame of the two primal-dual methods, which grow a primal solution one step at a time."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.solution import Solution
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.progress import report


class AugmentingSolution(Solution):
    """
    Runs a method that has ``size``, ``slope`` and ``augment(floor)``.

    ``augment`` makes the best step whose gain is at least ``floor``, sets ``slope`` to that gain
    and returns True. Otherwise it lowers ``slope`` to the floor, if one is given.
    """

    def __init__(self, A: Coefficients, goal: Goal) -> None:
        self.A, self.degrees = A, [0]
        self._method = self._start()
        while self._method.size != goal.size and self._method.augment(0 if goal.largest else None):
            self.degrees.append(self.degrees[-1] + self._method.slope)
            report("primal-dual method", f"size {self._method.size} of at most {A.max_size}")
        self._last, self._method = self._method, None

    @abstractmethod
    def _start(self) -> Any: ...

    def at(self, size: int | None) -> Any:
        """Return the method as it was at a size. To run it again costs less than to copy it."""
        if size is None:
            return self._last
        if self._method is None or self._method.size > size:
            self._method = self._start()
        while self._method.size < size:
            self._method.augment(None)
        return self._method

    @abstractmethod
    def vanishing_pair(self) -> tuple[Any, Any]:
        """Return rows that span the dominant U and V, after a complete run with zero weights."""
