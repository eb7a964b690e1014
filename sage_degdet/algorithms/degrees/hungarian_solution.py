"""The outcome of Hungarian Deg-Det in one image of the field, and its proof."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence

from sage_degdet.algorithms.degrees.compiled import compiled_run, has_arithmetic
from sage_degdet.algorithms.degrees.deg_det import Dual
from sage_degdet.algorithms.degrees.exact_bases import Snapshot
from sage_degdet.algorithms.degrees.feasibility import are_feasible, are_found_again
from sage_degdet.algorithms.degrees.hungarian import Hungarian
from sage_degdet.algorithms.degrees.question import DegreeQuestion
from sage_degdet.algorithms.degrees.replay import Run, Transcript, replay
from sage_degdet.algorithms.degrees.solution import StagedSolution
from sage_degdet.linalg import matrix_ops
from sage_degdet.modular.images import Image, UnluckyPrime
from sage_degdet.modular.schedule import is_modular
from sage_degdet.modular.working_tensors import working_tensor
from sage_degdet.support.types import SageMatrix

_MANY_STAGES = 3  # from so many on, a whole run of the kernel costs less than their products


def _array_run(question: DegreeQuestion, image: Image, transcript: bool) -> Run:
    A, weights, _ = simple = question.simple
    slope = question.first_slope(simple.degree)
    run = Hungarian(working_tensor(A, image), weights, slope, question.warm)
    changes = Transcript(run).changes if transcript else []
    stages = run.stages(question.goal)
    # A change at a stage's own slope is within levels: it alters no flag.
    falls = [-slope for slope, _ in changes]
    counts = [bisect_left(falls, -stage.slope) for stage in stages]
    inside = run.X.tolist(), run.Y.tolist()
    return Run(stages, [change for _, change in changes], counts, inside, (None, None))


class HungarianSolution(StagedSolution):
    def __init__(self, question: DegreeQuestion, is_compiled: bool, image: Image) -> None:
        """An image whose arithmetic the kernel lacks is searched on arrays in any case."""
        self._question, self._is_compiled = (
            question,
            is_compiled and has_arithmetic(image.arithmetic),
        )
        transcript = question.proof and not image.is_faithful
        if self._is_compiled:
            bases = question.certificates and image.is_faithful
            self._run = compiled_run(question, image, bases, transcript)
        else:
            self._run = _array_run(question, image, transcript)
        self._rows: dict[int, Snapshot] = {}
        super().__init__(image, self._run.stages)

    def lift(self, sizes: Sequence[int | None], certificates: bool, is_short: bool) -> bool:
        """
        Lift the dual solutions for these sizes, and tell whether they are feasible.

        If the run ``is_short`` of the wanted size, its last zero block must be one too.
        """
        (A, weights, _), run = self._question.simple, self._run
        chosen = self.proving_stages(sizes, certificates)
        counts = [run.counts[s] for s in chosen] + [len(run.changes)] * is_short
        if not counts:
            return True
        snapshots, duals = replay(A, run.changes, counts), self._duals(run, chosen, is_short)
        self._rows = dict(zip(chosen, snapshots))

        def search(image: Image) -> list[Dual]:
            again = compiled_run(self._question, image, bases=True, transcript=False)
            if [stage.rank for stage in again.stages] != [stage.rank for stage in run.stages]:
                raise UnluckyPrime
            return self._duals(again, chosen, is_short)

        can_repeat = self._is_compiled and is_modular(A.field) and len(counts) >= _MANY_STAGES
        if can_repeat and are_found_again(A, duals, snapshots, search):
            return True
        return are_feasible(A, weights, duals, snapshots)

    def _duals(self, run: Run, chosen: list[int], is_short: bool) -> list[Dual]:
        """The last has potentials that are feasible only if the matrix vanishes on X and Y."""
        duals = [run.stages[s].dual for s in chosen]
        if is_short:
            high = 1 + max(map(abs, self._question.simple.weights))
            alpha, beta = ([high if x else -2 * high for x in side] for side in run.inside)
            duals.append(Dual(alpha, beta, *run.bases))
        return duals

    def exact_bases(self, s: int) -> tuple[SageMatrix, SageMatrix]:
        if self.image.is_faithful:
            dual = self.stages[s].dual
            return self.image.matrix(dual.P), self.image.matrix(dual.Qt)
        P, Qt = map(matrix_ops.stacked, self._rows[s])
        return P, Qt
