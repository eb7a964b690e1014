"""The frame of the two primal-dual methods, which grow a primal solution one step at a time."""

from __future__ import annotations

from abc import abstractmethod
from typing import Generic, Protocol, TypeVar

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.solution import Solution
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.support.progress import report
from sage_degdet.support.types import SageMatrix


class PrimalDual(Protocol):
    """A primal solution that is the best of its ``size``, and gained ``slope`` in its last step."""

    slope: int

    @property
    def size(self) -> int: ...

    def augment(self, floor: int | None) -> bool:
        """
        Make the best step whose gain is at least ``floor``, and tell whether there was one.

        If there was none, lower ``slope`` to the floor, if one is given.
        """


Method = TypeVar("Method", bound=PrimalDual)


class AugmentingSolution(Solution, Generic[Method]):
    """Runs a primal-dual method up to the goal."""

    def __init__(self, A: Coefficients, goal: Goal) -> None:
        self.A, self.degrees = A, [0]
        self._last = method = self._start()
        while method.size != goal.size and method.augment(0 if goal.largest else None):
            self.degrees.append(self.degrees[-1] + method.slope)
            report("primal-dual method", f"size {method.size} of at most {A.max_size}")
        self._method: Method | None = None

    @abstractmethod
    def _start(self) -> Method: ...

    def at(self, size: int | None) -> Method:
        """Return the method as it was at a size. To run it again costs less than to copy it."""
        if size is None:
            return self._last
        if self._method is None or self._method.size > size:
            self._method = self._start()
        while self._method.size < size:
            self._method.augment(None)
        return self._method

    @abstractmethod
    def vanishing_pair(self) -> list[SageMatrix]:
        """Return rows that span the dominant U and V, after a complete run with zero weights."""
