"""Hungarian Deg-Det by the compiled kernel: when it serves, and what its runs return."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from sage_degdet import kernel
from sage_degdet.algorithms.degrees.deg_det import Basis, Dual, Goal, Stage
from sage_degdet.algorithms.degrees.exact_bases import LinearChange, PartChange
from sage_degdet.algorithms.degrees.question import DegreeQuestion
from sage_degdet.algorithms.degrees.replay import Run
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.prime_field import WordPrimeField
from sage_degdet.arrays.table_field import TableField
from sage_degdet.arrays.tensor import Cells
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.images import Image
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.schedule import search_images
from sage_degdet.modular.working_tensors import stacked_array
from sage_degdet.support.limits import check_memory, limits
from sage_degdet.support.progress import report
from sage_degdet.support.randomness import source

_WRITTEN_OUT = 2**25  # entries, up to which the kernel beats the factors that NumPy keeps


def has_arithmetic(F: Arithmetic) -> bool:
    return isinstance(F, (WordPrimeField, TableField))


def takes_weights(A: Coefficients, weights: Sequence[int]) -> bool:
    return kernel.fits(A.max_size, max(max(weights), -min(weights)))


def can_write_out(A: Coefficients) -> bool:
    """Tell whether even sparse coefficients are worth writing out, and have room for it."""
    entries = len(A) * A.nrows * A.ncols
    return entries <= _WRITTEN_OUT and max(2 * entries, _square_room(A)) <= limits.working_entries


def _square_room(A: Coefficients) -> int:
    return 4 * sum(A.shape) ** 2


class CompiledMatrix:
    """The image of a nonempty matrix in the kernel. It serves any number of runs."""

    def __init__(self, A: Coefficients, image: Image) -> None:
        self.F, self.shape, self._max_size = image.arithmetic, A.shape, A.max_size
        assert isinstance(self.F, (WordPrimeField, TableField))
        is_narrow = self.F.p < kernel.NARROW_END
        self._module = kernel.narrow if is_narrow else kernel.wide
        self.dtype = np.uint32 if is_narrow else np.uint64
        # This holds the entries once, and so does a run. Both count in words of 64 bits.
        check_memory(max((2 - is_narrow) * len(A) * A.nrows * A.ncols, _square_room(A)))
        tables = self.F.tables if isinstance(self.F, TableField) else None
        self._tensor = self._module.Tensor(stacked_array(A, image, self.dtype), self.F.p, tables)

    def _pause(self, rank: int) -> None:
        report("Deg-Det", f"size {rank} of at most {self._max_size}")

    def start(
        self, variables: Sequence[int], weights: Sequence[int], slope: int, *keep: bool
    ) -> Any:
        """Set up a run. It may ``keep`` its stages, their bases, and a transcript."""
        seed = source().getrandbits(64)
        return self._module.Hungarian(
            self._tensor,
            variables,
            list(weights),
            slope,
            seed,
            self._pause,
            *keep,
            claim=check_memory,
        )

    def degrees(self, variables: Sequence[int], weights: Sequence[int], goal: Goal) -> list[int]:
        """Return the degrees in this image from size zero on, and nothing that proves them."""
        slope = max(*weights, 0) if goal.largest else max(weights)
        return self.start(variables, weights, slope).run(*goal)


def compiled_if_possible(A: Coefficients) -> CompiledMatrix | None:
    """Return the matrix in the first image that it has, if the kernel can work there."""

    def load(image: Image) -> CompiledMatrix | None:
        return CompiledMatrix(A, image) if has_arithmetic(image.arithmetic) else None

    if not kernel.has_kernel() or not len(A) * A.max_size or not can_write_out(A):
        return None
    return next(where_lucky(search_images(A.field, A.max_size), load))


class _Layout(NamedTuple):
    """How to unpack the arrays of one run."""

    matrix: CompiledMatrix
    variables: list[int]

    def bases(self, packed: bytes | None) -> tuple[Basis, Basis]:
        if packed is None:
            return None, None
        r, c = self.matrix.shape
        entries: Array = np.frombuffer(packed, self.matrix.dtype).astype(self.matrix.F.dtype)
        return entries[: r * r].reshape(r, r), entries[r * r :].reshape(c, c)

    def cells(self, packed: bytes) -> Cells:
        i, j, k, value = np.frombuffer(packed, np.int64).reshape(-1, 4).T
        return Cells(i, j, np.array(self.variables)[k], value.astype(self.matrix.F.dtype))


class CompiledStage(NamedTuple):
    """A ``Stage`` whose arrays are unpacked only when they are asked for."""

    rank: int
    slope: int
    potentials: list[int]
    cells: bytes
    bases: bytes | None
    changes: int  # how many came before it
    layout: _Layout

    @property
    def dual(self) -> Dual:
        r = self.layout.matrix.shape[0]
        return Dual(self.potentials[:r], self.potentials[r:], *self.layout.bases(self.bases))

    @property
    def leading(self) -> Cells:
        return self.layout.cells(self.cells)


def compiled_run(question: DegreeQuestion, image: Image, bases: bool, transcript: bool) -> Run:
    simple = question.simple
    matrix, slope = CompiledMatrix(simple.A, image), question.first_slope(simple.degree)
    run = matrix.start(range(len(simple.A)), simple.weights, slope, True, bases, transcript)
    run.run(*question.goal)
    layout, inside, r = _Layout(matrix, run.variables), run.inside, simple.A.nrows
    stages = [CompiledStage._make((*packed, layout)) for packed in run.stages]
    return Run(
        cast("list[Stage]", stages),
        [LinearChange(*parts) if len(parts) == 4 else PartChange(*parts) for parts in run.changes],
        [stage.changes for stage in stages],
        (inside[:r], inside[r:]),
        layout.bases(run.bases()),
    )
