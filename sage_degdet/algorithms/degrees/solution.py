"""What every route to the degrees returns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from sage_degdet.algorithms.degrees.deg_det import Dual, Goal, Stage
from sage_degdet.algorithms.degrees.witness import NestedBlocks, Witness, exact_point, stage_blocks
from sage_degdet.modular.images import Image
from sage_degdet.support.types import SageMatrix


class Solution(ABC):
    """
    The degrees for the sizes 0, 1, ..., up to the goal or the nc-rank, with their evidence.

    For the goal of the largest degree, the last one is the largest, and the size ``None`` asks
    for the dual solution that proves this.
    """

    degrees: list[int]

    @property
    def rank(self) -> int:
        """The largest size that was reached."""
        return len(self.degrees) - 1

    @abstractmethod
    def dual(self, size: int | None) -> Dual:
        """Return an optimal dual solution, with P and Qt as Sage matrices over the field."""

    @abstractmethod
    def witness(self, size: int | None) -> Witness:
        """
        Return a block that attains the bound of ``dual(size)``.

        The rows of P with the largest alpha are unit vectors modulo the other coordinates, and
        so for Q. Therefore the same indices pick an optimal submatrix of the matrix itself.
        """

    @abstractmethod
    def is_commutative(self, size: int, trials: int) -> bool:
        """Try to prove that an ordinary minor of this size attains the same degree."""


def has_commutative_block(image: Image, stage: Stage, size: int, trials: int) -> bool:
    efforts = range(1, trials + 1)
    return any(NestedBlocks(image.arithmetic, stage, 1, effort).attains(size) for effort in efforts)


def wanted_sizes(goal: Goal, rank: int) -> Sequence[int | None]:
    """Return the sizes whose duals prove the goal, given that the search reached ``rank``."""
    if goal.largest:
        return [None]
    return range(rank + 1) if goal.size is None else [goal.size] * (goal.size <= rank)


class StagedSolution(Solution):
    """The outcome of the Deg-Det iteration in one image of the field."""

    def __init__(self, image: Image, stages: list[Stage]) -> None:
        self.image, self.stages, self.degrees = image, stages, [0]
        self._stage_of = [0]
        for s, stage in enumerate(stages):
            while len(self.degrees) <= stage.rank:
                self.degrees.append(self.degrees[-1] + stage.slope)
                self._stage_of.append(s)
        self._blocks: dict[int, tuple[NestedBlocks, dict[int, SageMatrix]]] = {}
        self.bases: dict[int, tuple[SageMatrix, SageMatrix]] = {}  # by stage, over the field itself

    def stage_index(self, size: int | None) -> int:
        return len(self.stages) - 1 if size is None else self._stage_of[size]

    def proving_stages(self, sizes: Iterable[int | None], each_its_own: bool) -> list[int]:
        """
        Choose the stages whose dual solutions prove the degrees of these sizes, in order.

        Unless ``each_its_own``, few will do: a stage is also optimal at the previous one's rank.
        """
        if each_its_own:
            return sorted(set(map(self.stage_index, sizes)))
        chosen: list[int] = []
        covered_from = self.rank + 1  # the least size that the chosen stages prove
        for size in sorted(sizes, key=lambda size: size or 0, reverse=True):
            if size is None or 0 < size < covered_from:
                chosen.append(s := self.stage_index(size))
                covered_from = self.stages[s - 1].rank if s else 0
        return chosen[::-1]

    @abstractmethod
    def exact_bases(self, s: int) -> tuple[SageMatrix, SageMatrix]:
        """Return P and Qt of a stage over the field itself."""

    def dual(self, size: int | None) -> Dual:
        s = self.stage_index(size)
        if s not in self.bases:
            self.bases[s] = self.exact_bases(s)
        return Dual(self.stages[s].dual.alpha, self.stages[s].dual.beta, *self.bases[s])

    def witness(self, size: int | None) -> Witness:
        s = self.stage_index(size)
        if s not in self._blocks:
            stage, first = self.stages[s], self.stages[s - 1].rank + 1 if s else 0
            sizes = range(min(first, stage.rank), stage.rank + 1)
            blocks = stage_blocks(self.image.arithmetic, stage, sizes)
            self._blocks[s] = blocks, exact_point(self.image, blocks.variables, blocks.point)
        blocks, point = self._blocks[s]
        return Witness(blocks.rows[:size], blocks.columns[:size], point)

    def is_commutative(self, size: int, trials: int) -> bool:
        return has_commutative_block(self.image, self.stages[self.stage_index(size)], size, trials)
