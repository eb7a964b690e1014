"""The iterations of Deg-Det over the user's own field, for study."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sage_degdet.algorithms.degrees.deg_det import DegDet, Goal
from sage_degdet.algorithms.degrees.hungarian import Hungarian
from sage_degdet.algorithms.degrees.problem import Problem
from sage_degdet.algorithms.degrees.question import DegreeQuestion, WayBack
from sage_degdet.algorithms.degrees.routes import CAN_BE_WRITTEN, IS_WEIGHTED
from sage_degdet.algorithms.degrees.subdet import DegSubDet
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.modular.images import Image
from sage_degdet.modular.schedule import exact_image
from sage_degdet.modular.working_tensors import working_tensor
from sage_degdet.support.routes import Route, Table
from sage_degdet.support.types import Rational, SageMatrix


class Iteration(NamedTuple):
    """A sorted dual solution, with the step that led to it and its leading matrix."""

    alpha: tuple[Rational, ...]
    beta: tuple[Rational, ...]
    P: SageMatrix
    Q: SageMatrix
    step: Rational
    leading: Coefficients
    rank: int


class _Run(NamedTuple):
    """The iteration in a faithful image, and how to read its bases as Sage matrices."""

    state: DegDet
    image: Image
    as_matrix: Callable[[Array], SageMatrix]
    back: WayBack


def _hungarian(question: DegreeQuestion) -> _Run:
    A, weights, back = question.simple
    image = exact_image(A.field, A.max_size)
    return _Run(
        Hungarian(working_tensor(A, image), weights, max(weights)), image, image.matrix, back
    )


def _deg_subdet(question: DegreeQuestion) -> _Run:
    B, back = question.series
    image = exact_image(B.constants, question.A.max_size)
    return _Run(
        DegSubDet(B, image, B.degree), image, lambda a: B.proper_matrix(image.matrix(a)), back
    )


# A route only says how to start, since nothing is computed before the first step is asked for.
STEPS: Table[DegreeQuestion, Callable[[DegreeQuestion], _Run]] = Table(
    "steps",
    Route("hungarian", "Hungarian Deg-Det", lambda _: _hungarian, IS_WEIGHTED),
    Route("deg_subdet", "Deg-SubDet", lambda _: _deg_subdet, CAN_BE_WRITTEN),
)


def _falling(potential: list[int]) -> list[int]:
    return sorted(range(len(potential)), key=potential.__getitem__, reverse=True)


def _iteration(problem: Problem, question: DegreeQuestion, run: _Run, kappa: int) -> Iteration:
    dual, cells, A = run.state.dual(), run.state.leading(), question.A
    rows, columns = _falling(dual.alpha), _falling(dual.beta)
    P = run.back.basis(matrix_ops.submatrix(run.as_matrix(dual.P), rows))
    Qt = run.back.basis(matrix_ops.submatrix(run.as_matrix(dual.Qt), columns))
    leading: list[Entries] = [{} for _ in A]
    places = zip(cells.i.tolist(), cells.j.tolist(), cells.k.tolist())
    for (i, j, k), x in zip(places, run.image.elements(cells.value)):
        leading[k][rows.index(i), columns.index(j)] = run.back.constant(x)
    return Iteration(
        tuple(problem.number(dual.alpha[i]) for i in rows),
        tuple(problem.number(dual.beta[j]) for j in columns),
        P,
        matrix_ops.transpose(Qt),
        problem.number(kappa),
        Coefficients(question.constants, *A.shape, map(Factored.from_entries, leading)),
        run.state.rank,
    )


def iterations(problem: Problem, algorithm: str | None) -> Iterator[Iteration]:
    """Check the name of the route at once, and return an iterator that follows it."""
    question = problem.question(Goal(), proof=True)
    start = STEPS.solve(question, algorithm)

    def follow() -> Iterator[Iteration]:
        if not question.is_empty:
            run = start(question)
            for kappa in run.state.iterations():
                yield _iteration(problem, question, run, kappa)

    return follow()
