"""What every route to a chain of subrepresentations returns."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

from sage_degdet.linalg.quivers import BlowUp, Combination, Step
from sage_degdet.support.types import Rational


class Evidence(NamedTuple):
    """That a factor is semistable: the fields of a ``SemistableBlowUp``, in order."""

    blow_up: BlowUp = ()
    combinations: tuple[Combination, ...] = ()
    refinement: tuple[Step, ...] = ()


class ProvedChain(Protocol):
    """A chain of subrepresentations over the field itself. Only its types are written out."""

    types: list[tuple[int, ...]]  # the dimension vectors of the factors

    def steps(self) -> list[Step]:
        """For each factor, return the rows that it adds to the chain."""

    def evidence(self, r: int, w: Callable[[int], Rational]) -> Evidence:
        """Prove a factor semistable. At its slope mu, w gives theta - mu kappa at a vertex."""
