"""The iterations of Deg-Det over the user's own field, for study."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from sage_degdet.algorithms.degrees.deg_det import DegDet
from sage_degdet.algorithms.degrees.hungarian import Hungarian
from sage_degdet.algorithms.degrees.problem import Problem
from sage_degdet.algorithms.degrees.subdet import DegSubDet
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.modular.images import faithful_image
from sage_degdet.modular.working_tensors import sample_size, working_tensor


class Iteration(NamedTuple):
    alpha: tuple[Any, ...]
    beta: tuple[Any, ...]
    P: Any
    Q: Any
    step: Any
    leading: Coefficients
    rank: int


def iterations(problem: Problem) -> Iterator[Iteration]:
    """Yield each dual solution, sorted, with the step that led to it and its leading matrix."""
    A, series = problem.A, problem.series
    if not len(A) or not A.max_size:
        return
    run: DegDet
    if series is not None:
        image = faithful_image(series.constants, sample_size(A.max_size))
        run = DegSubDet(series, image, series.degree)
    else:
        assert problem.monomial is not None
        simple, weights = problem.monomial
        image = faithful_image(simple.field, sample_size(A.max_size))
        run = Hungarian(working_tensor(simple, image), weights, max(weights))
    for kappa in run.iterations():
        dual, cells = run.dual(), run.leading()
        rows, columns = (sorted(range(len(x)), key=x.__getitem__, reverse=True) for x in dual[:2])
        bases = [image.matrix(M) for M in dual[2:]]
        if series is not None:
            bases = [series.proper_matrix(M) for M in bases]
        P, Qt = (
            problem.basis(matrix_ops.submatrix(M, order))
            for M, order in zip(bases, (rows, columns))
        )
        leading: list[Entries] = [{} for _ in A]
        for i, j, k, x in zip(*(a.tolist() for a in cells[:3]), image.elements(cells.value)):
            leading[k][rows.index(i), columns.index(j)] = problem.back(x)
        yield Iteration(
            tuple(problem.number(dual.alpha[i]) for i in rows),
            tuple(problem.number(dual.beta[j]) for j in columns),
            P,
            matrix_ops.transpose(Qt),
            problem.number(kappa),
            Coefficients(problem.constants, A.nrows, A.ncols, map(Factored.from_entries, leading)),
            run.rank,
        )
