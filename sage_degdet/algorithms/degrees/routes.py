"""The degrees of A[c] over a simplified field: the choice of a route, and its proof."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.deg_det import Dual, Goal, Stage
from sage_degdet.algorithms.degrees.hungarian import Hungarian, WarmStart
from sage_degdet.algorithms.degrees.replay import Transcript, are_feasible, replay
from sage_degdet.algorithms.degrees.solution import Solution, StagedSolution, wanted_sizes
from sage_degdet.algorithms.degrees.splitting import SplittingSolution
from sage_degdet.algorithms.rank.routes import rank_evidence
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.images import Image
from sage_degdet.modular.primes import UnluckyPrime
from sage_degdet.modular.working_tensors import search_images, working_tensor
from sage_degdet.support.progress import report


class HungarianSolution(StagedSolution):
    def __init__(
        self,
        A: Coefficients,
        weights: Sequence[int],
        slope: int,
        goal: Goal,
        image: Image,
        lift: bool,
        warm: WarmStart | None,
    ) -> None:
        self.A, self.weights = A, weights
        run = Hungarian(working_tensor(A, image), weights, slope, warm)
        self._transcript = Transcript(run) if lift else None
        self._rows: dict[int, Any] = {}
        super().__init__(image, run.stages(goal))

    def lift(self, sizes: Sequence[int | None], certificates: bool, is_short: bool) -> bool:
        """
        Lift the dual solutions for these sizes, and tell whether they are feasible.

        If the run ``is_short`` of the wanted size, its last zero block must be one too.
        """
        assert self._transcript is not None
        chosen = (
            sorted(set(map(self.stage_index, sizes)))
            if certificates
            else self.covering_stages(sizes)
        )
        stages = [self.stages[s] for s in chosen] + [self._zero_block()] * is_short
        snapshots = replay(self.A, self._transcript, stages)
        self._rows = dict(zip(chosen, snapshots))
        return are_feasible(self.A, self.weights, stages, snapshots)

    def _zero_block(self) -> Stage:
        """Return potentials that are feasible only if the matrix vanishes on the last X and Y."""
        assert self._transcript is not None
        run, high = self._transcript.run, 1 + max(map(abs, self.weights))
        alpha, beta = ([high if x else -2 * high for x in side] for side in (run.X, run.Y))
        return self.stages[-1]._replace(slope=run.slope - 1, dual=Dual(alpha, beta))

    def exact_bases(self, s: int) -> tuple[Any, Any]:
        if self.image.is_faithful:
            P, Qt = map(self.image.matrix, self.stages[s].dual[2:])
        else:
            P, Qt = map(matrix_ops.stacked, self._rows[s])
        return P, Qt


def initial_slope(degree: int, goal: Goal) -> int:
    return max(degree, 0) if goal.largest else degree


def solve(
    A: Coefficients,
    weights: Sequence[int],
    goal: Goal,
    proof: bool,
    certificates: bool = False,
    general: bool = False,
    warm: WarmStart | None = None,
) -> Solution:
    """
    Solve by the classical method, by weight splitting or, if ``general``, by Hungarian Deg-Det.

    Degrees found modulo a prime are true lower bounds. With ``proof``, the dual solutions are
    checked over the field itself, and the next prime is tried until they hold.
    """
    slope = initial_slope(max(weights, default=0), goal)
    if not len(A) or not A.max_size or (not general and A.arcs is not None):
        return BipartiteSolution(A, weights, slope, goal)
    true_rank = cache(lambda: rank_evidence(A, A.max_size).rank)
    images = search_images(A.field, A.max_size)
    while True:
        image = next(images)
        lift = proof and not image.is_faithful
        try:
            solution: Any
            if general or A.rank_one_terms is None:
                solution = HungarianSolution(A, weights, slope, goal, image, lift, warm)
            else:
                solution = SplittingSolution(A, weights, slope, goal, image)
            if not lift:
                return solution
            rank = len(solution.degrees) - 1
            wanted = A.max_size if goal.size is None else min(goal.size, A.max_size)
            report("proof", "checking the dual solutions exactly")
            sizes, is_short = wanted_sizes(goal, rank), not goal.largest and rank < wanted
            if isinstance(solution, HungarianSolution):
                if solution.lift(sizes, certificates, is_short):
                    return solution
            elif not (is_short and rank < true_rank()) and solution.lift(sizes, certificates):
                return solution
        except UnluckyPrime:
            continue
