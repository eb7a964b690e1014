"""
Deg-SubDet, for matrices over K(t), on series in 1/t that are cut off.

A step of length kappa uses up kappa orders of precision. When they run out, the series are
expanded twice as far and the recorded steps are applied again.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial

import numpy as np

from sage_degdet.algorithms.degrees.deg_det import DegDet, Dual, Goal
from sage_degdet.algorithms.degrees.solution import StagedSolution, wanted_sizes
from sage_degdet.algorithms.rank.wong import dominant_pair
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.pencils import pencil_from_tensor
from sage_degdet.arrays.tensor import Cells, DenseTensor, Shear
from sage_degdet.certificates.feasibility import leading_matrix
from sage_degdet.linalg import matrix_ops
from sage_degdet.modular.images import Image
from sage_degdet.modular.interpolation import lifter
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.primes import Reduction
from sage_degdet.modular.schedule import small_lifting_images
from sage_degdet.modular.series import Series
from sage_degdet.support.types import SageMatrix

_DEEP = 12  # orders of 1/t, past which the nc-rank is quicker to prove than a last dual solution
_FIRST_WIDTH = 4  # combinations of the coefficients; doubled whenever they take another course


class _OffCourse(Exception):
    """Combinations of the coefficients cancel more deeply than the matrix did in the last run."""


class DegSubDet(DegDet):
    """
    ``C[i, j, e, k]`` is the coefficient of t^-e x_k in (t^alpha) P B Q (t^beta).

    ``bases[0][i, e]`` is the coefficient of t^e in row i of (t^alpha) P, and ``bases[1]`` is the
    same for Qt, with beta shifted so that it only grows.

    With a ``width``, so many random combinations of the coefficients take their place.
    """

    def __init__(self, B: Series, image: Image, slope: int, width: int | None = None) -> None:
        nrows, ncols, m = B.shape
        super().__init__(image.arithmetic, nrows, ncols, slope)
        self.B, self.image, self.top = B, image, slope
        self.alpha, self.beta = np.zeros(nrows, int), np.full(ncols, -slope)
        self.precision = B.precision
        self._mixing = None if width is None else self.F.random(m * width).reshape(m, width)
        self.C = self._expanded()
        self.bases = [self.F.identity(n)[:, None, :] for n in (nrows, ncols)]
        self._history: list[tuple[list[Shear], Array, Array, int]] = []
        self._blow_up = 1

    def _expanded(self) -> Array:
        C = self.B.array(self.image, self.precision, self.top)
        if self._mixing is None:
            return C
        return self.F.product(C.reshape(-1, C.shape[3]), self._mixing).reshape(*C.shape[:3], -1)

    def solve_mvsp(self) -> None:
        # In these orders, the shears add only rows and columns of lower potential, so that the
        # changed P and Q are biproper: this is the paper's use of the Bruhat decomposition.
        rows, columns = np.argsort(self.alpha, kind="stable"), np.argsort(-self.beta, kind="stable")
        leading = DenseTensor(self.F, self.C[rows[:, None], columns, 0])
        U, V, self.rank, point = dominant_pair(pencil_from_tensor(leading), self._blow_up)
        self._blow_up = min(point.shape[1], 2)
        self._shears = [U.shear.placed(rows), V.shear.placed(columns)]
        self.X[rows], self.Y[columns] = U.inside, V.inside

    def change_bases(self) -> None:
        self._shear(self._shears)
        for shear, basis in zip(self._shears, self.bases):
            shear.apply(self.F, basis)

    def _shear(self, shears: list[Shear]) -> None:
        shears[0].apply(self.F, self.C)
        shears[1].apply(self.F, self.C.swapaxes(0, 1))

    def _shift(self, X: Array, Y: Array, kappa: int) -> None:
        left, old = self.C.shape[2] - kappa, self.C
        rising, falling = X[:, None] & Y, ~(X[:, None] | Y)
        self.C = old[:, :, :left].copy()
        self.C[rising] = old[rising, kappa:]
        self.C[falling] = self.F.zeros(1)
        self.C[falling, kappa:] = old[falling, : max(left - kappa, 0)]

    def _double_precision(self) -> None:
        if self._mixing is not None:
            raise _OffCourse
        self.precision *= 2
        self.C = self._expanded()
        for shears, X, Y, kappa in self._history:
            self._shear(shears)
            self._shift(X, Y, kappa)
        self._shear(self._shears)

    def longest_step(self, cap: int | None) -> int | None:
        """Once the bound for the next size is below every finite degree, the rank is final."""
        size = self.rank + 1
        last = self._potentials().bound(size) - self.B.floor(size) + 1
        if cap is None and last <= 0:
            return None
        limit = last if cap is None else cap
        while True:
            block = self.C[self.X][:, self.Y, : limit + 1]
            used = self.F.nonzero(block).any(axis=(0, 1, 3))
            if used.any():
                return int(used.argmax())
            if block.shape[2] > limit:
                return limit
            self._double_precision()

    def move(self, kappa: int) -> None:
        self._history.append((self._shears, self.X.copy(), self.Y.copy(), kappa))
        self._shift(self.X, self.Y, kappa)
        self.alpha[self.X] += kappa
        self.beta[~self.Y] -= kappa
        for s, inside in enumerate((self.X, self.Y)):
            old, n = self.bases[s], len(inside)
            self.bases[s] = new = self.F.zeros(n, old.shape[1] + kappa, n)
            new[inside, kappa:], new[~inside, :-kappa] = old[inside], old[~inside]

    def _potentials(self) -> Dual:
        return Dual(self.alpha.tolist(), self.beta.tolist())

    def _proper_rows(self, basis: Array, potential: Array) -> Array:
        """Divide row i by t^potential[i]; keep the orders of 1/t that reach the leading matrix."""
        orders = potential - potential.min() + 1
        rows = self.F.zeros(len(basis), orders.max(), len(basis))
        for i, (top, count) in enumerate(zip(potential, orders)):
            rows[i, :count] = basis[i, top - count + 1 : top + 1][::-1]
        return rows.reshape(len(basis), -1)

    def dual(self) -> Dual:
        P = self._proper_rows(self.bases[0], self.alpha)
        Qt = self._proper_rows(self.bases[1], self.beta + 2 * self.top - self.slope)
        return self._potentials()._replace(P=P, Qt=Qt)

    def leading(self) -> Cells:
        return DenseTensor(self.F, self.C[:, :, 0]).all_cells()

    def course(self) -> Hashable:
        """Describe all steps so far. Where they are the true ones, so are the residues."""
        steps = tuple((X.tobytes(), Y.tobytes(), kappa) for _, X, Y, kappa in self._history)
        return steps, self.X.tobytes(), self.Y.tobytes()


class SeriesSolution(StagedSolution):
    def __init__(
        self, B: Series, slope: int, goal: Goal, image: Image, width: int | None = None
    ) -> None:
        self.B, run = B, DegSubDet(B, image, slope, width)
        super().__init__(image, run.stages(goal))
        self.course = run.course()
        if width is None:
            B.precision = slope - run.slope + 1

    def exact_bases(self, s: int) -> tuple[SageMatrix, SageMatrix]:
        P, Qt = (self.B.proper_matrix(self.image.matrix(M)) for M in self.stages[s].dual[2:])
        return P, Qt

    def needed_stages(self, goal: Goal, certificates: bool, with_smaller: bool) -> list[int]:
        """List the stages that prove the goal; the last one proves that larger sizes vanish."""
        sizes = wanted_sizes(Goal() if with_smaller else goal, self.rank)
        chosen = set(self.proving_stages(sizes, certificates))
        if self.rank < (min(self.B.shape[:2]) if goal.size is None else goal.size):
            chosen.add(len(self.stages) - 1)
        return sorted(chosen)

    def has_deep_end(self, goal: Goal) -> bool:
        """Tell whether the run went on for long after its last rank, and so missed the goal."""
        last_finite = self.stages[self.stage_index(self.rank)]
        return not goal.largest and last_finite.slope - self.stages[-1].slope > _DEEP

    def accept(self, chosen: list[int], lifted: list[SageMatrix]) -> bool:
        """Take lifted P and Qt for the chosen stages, if they are feasible."""
        for s, P, Qt in zip(chosen, lifted[::2], lifted[1::2]):
            P, Qt = self.bases[s] = self.B.proper_matrix(P), self.B.proper_matrix(Qt)
            if s == 0 and P.is_one() and Qt.is_one():
                continue  # the start is feasible by the choice of its slope
            alpha, beta, _, _ = self.stages[s].dual
            if leading_matrix(self.B.B, None, alpha, beta, P, matrix_ops.transpose(Qt)) is None:
                return False
        return True


class _Runs:
    """
    The runs in one image after another. Those that only add digits use few coefficients.

    A vanishing pair of all coefficients is one of their combinations too. So if these take the
    same course as a ``full`` run, they have the same dominant pairs, and the same bases.
    """

    full: SeriesSolution

    def __init__(self, B: Series, slope: int, goal: Goal) -> None:
        self._run = partial(SeriesSolution, B, slope, goal)
        self._m, self._width, self._has_started = B.shape[2], _FIRST_WIDTH, False

    def search(self, image: Image) -> SeriesSolution:
        if self._has_started and isinstance(image, Reduction) and 2 * self._width <= self._m:
            with suppress(_OffCourse):
                if (found := self._run(image, self._width)).course == self.full.course:
                    return found
            self._width *= 2
        self.full, self._has_started = self._run(image), True
        return self.full


def solve_series(
    B: Series,
    slope: int,
    goal: Goal,
    proof: bool,
    certificates: bool,
    with_smaller: bool = False,
    true_rank: Callable[[], int] | None = None,
) -> SeriesSolution:
    """
    Run Deg-SubDet in images of the constants, until the lifted duals are feasible.

    ``with_smaller`` asks for the proof of every size that the run passes on its way to the goal.
    That larger minors vanish is shown by a dual solution below all finite degrees. Where that lies
    deep, ``true_rank`` is asked in its place: a kernel is far shorter than its series.
    """
    n, runs = min(B.shape[:2]), _Runs(B, slope, goal)

    def needed_stages(found: SeriesSolution) -> list[int]:
        return found.needed_stages(goal, certificates, with_smaller)

    def needed_bases(found: SeriesSolution) -> tuple[Hashable, list[Array]]:
        duals = (found.stages[s].dual for s in needed_stages(found))
        return found.course, [M for dual in duals for M in (dual.P, dual.Qt)]

    guesses = lifter(
        B.constants, n, lambda image: needed_bases(SeriesSolution(B, slope, goal, image))
    )

    def lift(found: SeriesSolution) -> SeriesSolution | None:
        if true_rank is not None and found.has_deep_end(goal):
            if found.rank < true_rank():
                return None
            if goal.size is None or with_smaller:
                return solve_series(B, slope, Goal(found.rank), proof, certificates, True)
            return runs.full
        course, bases = needed_bases(found)
        lifted = guesses.matrices(course, found.image, bases)
        if lifted is None or not runs.full.accept(needed_stages(found), lifted):
            return None
        return runs.full

    images = small_lifting_images(B.constants, n)
    return search_and_lift("Deg-SubDet", images, runs.search, lift if proof else None)
