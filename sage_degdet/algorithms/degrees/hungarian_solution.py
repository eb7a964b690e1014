"""The outcome of Hungarian Deg-Det in one image of the field, and its proof."""

from __future__ import annotations

from collections.abc import Sequence

from sage_degdet.algorithms.degrees.deg_det import Dual, Stage
from sage_degdet.algorithms.degrees.hungarian import Hungarian
from sage_degdet.algorithms.degrees.question import DegreeQuestion
from sage_degdet.algorithms.degrees.replay import Snapshot, Transcript, are_feasible, replay
from sage_degdet.algorithms.degrees.solution import StagedSolution
from sage_degdet.linalg import matrix_ops
from sage_degdet.modular.images import Image
from sage_degdet.modular.working_tensors import working_tensor
from sage_degdet.support.types import SageMatrix


class HungarianSolution(StagedSolution):
    def __init__(self, question: DegreeQuestion, image: Image) -> None:
        simple = question.simple
        self.A, self.weights = simple.A, simple.weights
        slope = question.first_slope(simple.degree)
        run = Hungarian(working_tensor(self.A, image), self.weights, slope, question.warm)
        self._transcript = Transcript(run) if question.proof and not image.is_faithful else None
        self._rows: dict[int, Snapshot] = {}
        super().__init__(image, run.stages(question.goal))

    def lift(self, sizes: Sequence[int | None], certificates: bool, is_short: bool) -> bool:
        """
        Lift the dual solutions for these sizes, and tell whether they are feasible.

        If the run ``is_short`` of the wanted size, its last zero block must be one too.
        """
        assert self._transcript is not None
        chosen = self.proving_stages(sizes, certificates)
        stages = [self.stages[s] for s in chosen]
        if is_short:
            stages.append(self._zero_block(self._transcript.run))
        snapshots = replay(self.A, self._transcript, stages)
        self._rows = dict(zip(chosen, snapshots))
        return are_feasible(self.A, self.weights, stages, snapshots)

    def _zero_block(self, run: Hungarian) -> Stage:
        """Return potentials that are feasible only if the matrix vanishes on the last X and Y."""
        high = 1 + max(map(abs, self.weights))
        alpha, beta = ([high if x else -2 * high for x in side] for side in (run.X, run.Y))
        return self.stages[-1]._replace(slope=run.slope - 1, dual=Dual(alpha, beta))

    def exact_bases(self, s: int) -> tuple[SageMatrix, SageMatrix]:
        if self.image.is_faithful:
            dual = self.stages[s].dual
            return self.image.matrix(dual.P), self.image.matrix(dual.Qt)
        P, Qt = map(matrix_ops.stacked, self._rows[s])
        return P, Qt
