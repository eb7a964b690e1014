"""P and Q over the user's field, under the changes that a run in an image has listed."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple, Union

from sage_degdet.algorithms.rank.lifted_pair import lifted_dominant_pair
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored, Vector
from sage_degdet.linalg.denominators import cleared_fractions
from sage_degdet.linalg.polynomial_rows import eliminated, primitive
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.support.types import SageMatrix, SagePolynomial

Equations = list[tuple[int, int]]  # pairs (j, k) of a vector and a variable


class LinearChange(NamedTuple):
    """Add sources to each target, until it vanishes under A_k on the other side's vector j."""

    side: int
    targets: list[int]
    sources: list[int]
    equations: Equations  # as many as there are sources


class PartChange(NamedTuple):
    """Make the lines inside span the dominant pair of a part of the leading matrix."""

    rows: list[int]
    columns: list[int]
    cells: list[tuple[int, int, int]]  # places in ``rows`` and ``columns``, and variables
    rows_inside: list[bool]
    columns_inside: list[bool]


Change = Union[LinearChange, PartChange]
Snapshot = list[list[SageMatrix]]  # the rows of P and those of Qt, each as a matrix


class ExactBases:
    """P and Qt over the field, as lists of matrices with one row."""

    def __init__(self, A: Coefficients) -> None:
        self.A = A
        self.rows = [
            [matrix_ops.unit_rows(A.field, [i], n).dense_matrix() for i in range(n)]
            for n in (A.nrows, A.ncols)
        ]
        self._images: tuple[dict[tuple[int, int], tuple[SageMatrix, Any]], ...] = {}, {}
        self._coefficient = lru_cache(maxsize=256)(self._dense_coefficient)

    def _dense_coefficient(self, k: int, transposed: bool) -> SageMatrix:
        M = self.A.matrix(k, sparse=False)
        return M.transpose() if transposed else M

    def _image(self, s: int, j: int, k: int) -> SageMatrix:
        """Multiply a vector with A_k. One tight entry often makes many changes in a row."""
        row, known = self.rows[s][j], self._images[s].get((j, k))
        if known is None or known[0] is not row:
            known = self._images[s][j, k] = (
                row,
                matrix_ops.product(row, self._coefficient(k, s == 1)),
            )
        return known[1]

    def apply(self, change: Change) -> None:
        if isinstance(change, LinearChange):
            self._solve_linear(*change)
        else:
            self._solve_part(change)

    def _solve_linear(
        self, s: int, targets: list[int], sources: list[int], equations: Equations
    ) -> None:
        own, tests = self.rows[s], [self._image(1 - s, j, k) for j, k in equations]
        if len(sources) == 1:  # the common case needs no elimination
            added, w = own[sources[0]], tests[0].transpose()
            if not (pivot := matrix_ops.product(added, w)[0, 0]):
                raise UnluckyPrime
            for i in targets:
                own[i] = own[i] - (matrix_ops.product(own[i], w)[0, 0] / pivot) * added
            return
        W, added = (
            matrix_ops.stacked(tests).transpose(),
            matrix_ops.stacked([own[i] for i in sources]),
        )
        solved = matrix_ops.solved(matrix_ops.product(added, W), added)
        if solved is None:
            raise UnluckyPrime
        for i in targets:
            own[i] = own[i] - matrix_ops.product(own[i], W, solved)

    def _solve_part(self, part: PartChange) -> None:
        places = part.rows, part.columns
        P, Qt = (
            matrix_ops.stacked([rows[i] for i in place]) for rows, place in zip(self.rows, places)
        )
        tight: dict[int, list[tuple[int, int]]] = {}
        for i, j, k in part.cells:
            tight.setdefault(k, []).append((i, j))
        items = []
        for k, cells in tight.items():
            M = matrix_ops.product(P, self._coefficient(k, False), Qt.transpose())
            entries: Entries = {cell: M[cell] for cell in cells}
            items.append(Factored.from_entries(entries))
        leading = Coefficients(self.A.field, P.nrows(), Qt.nrows(), items)
        exact = lifted_dominant_pair(leading, leading.max_size + 1)
        lifted = exact.rows()
        expected = part.rows_inside, part.columns_inside
        for s, (old, found) in enumerate(zip((P, Qt), exact.pair[:2])):
            inside = found.inside
            if inside.tolist() != expected[s]:
                raise UnluckyPrime
            new = matrix_ops.product(lifted[s], old)
            for r, i in enumerate(inside.nonzero()[0].tolist()):
                self.rows[s][places[s][i]] = new.submatrix(r, 0, 1)


class PolynomialBases(ExactBases):
    """Rows of polynomials without a common factor, since fractions swell and cost many gcds."""

    def __init__(self, A: Coefficients) -> None:
        super().__init__(A)
        self._cleared = lru_cache(maxsize=None)(
            lambda k: cleared_fractions(A.items[k].entries())[0]
        )

    def _test(self, s: int, j: int, k: int) -> Vector:
        row, known = self.rows[s][j], self._images[s].get((j, k))
        if known is None or known[0] is not row:
            vector, image = _polynomial_row(row), dict[int, SagePolynomial]()
            for cell, f in self._cleared(k).items():
                if cell[s] in vector:
                    image[cell[1 - s]] = image.get(cell[1 - s], 0) + f * vector[cell[s]]
            known = self._images[s][j, k] = row, primitive(image)
        return known[1]

    def _solve_linear(
        self, s: int, targets: list[int], sources: list[int], equations: Equations
    ) -> None:
        rows = {i: _polynomial_row(self.rows[s][i]) for i in (*sources, *targets)}
        for j, k in equations:
            test = self._test(1 - s, j, k)
            values = {
                i: sum(f * test[c] for c, f in u.items() if c in test) for i, u in rows.items()
            }
            pivot = next((i for i in sources if i in rows and values[i]), None)
            if pivot is None:
                raise UnluckyPrime
            used = rows.pop(pivot)
            for i in filter(values.get, rows):
                rows[i] = eliminated(rows[i], values[i], used, values[pivot])
        for i in targets:
            self.rows[s][i] = self.rows[s][i].parent()({(0, c): f for c, f in rows[i].items()})


def _polynomial_row(row: SageMatrix) -> Vector:
    return {j: f for (_, j), f in cleared_fractions(row.dict())[0].items()}
