"""Products with coefficients and with sparse vectors, on Sage's own elements and matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries, Factored, Vector
from sage_degdet.linalg.sparse_pivots import add_multiple


def sparse_images(M: Any, vectors: list[Vector]) -> list[Vector]:
    """Return M v for each sparse vector."""
    images: list[Vector] = [{} for _ in vectors]
    entries = matrix_ops.entries(M)
    if len(entries) > max(4 * M.ncols(), M.nrows() * M.ncols() // 100):
        columns = matrix_ops.from_columns(M.base_ring(), vectors, M.ncols())
        for (i, r), x in matrix_ops.entries(matrix_ops.product(M, columns)).items():
            images[r][i] = x
        return images
    by_column: dict[int, Vector] = {}
    for (i, j), x in entries.items():
        by_column.setdefault(j, {})[i] = x
    for image, vector in zip(images, vectors):
        for j, x in vector.items():
            add_multiple(image, x, by_column.get(j, {}))
    return images


def high_entries(
    A: Coefficients, P: Any, Q: Any, alpha: Sequence[Any], beta: Sequence[Any], c: Sequence[Any]
) -> Iterator[Entries]:
    """For each k, yield the nonzero entries of P A_k Q where alpha_i + beta_j + c_k >= 0."""
    terms = [term for item in A if isinstance(item, Factored) for term in item.terms]
    lefts = iter(sparse_images(P, [a for a, _ in terms]))
    rights = iter(sparse_images(matrix_ops.transpose(Q), [b for _, b in terms]))
    for item, weight in zip(A, c):
        if isinstance(item, Dense):
            entries = matrix_ops.entries(matrix_ops.product(P, item.matrix, Q))
        else:
            kept = []
            for _, a, b in zip(item.terms, lefts, rights):
                if a and b:
                    top_row, top_column = max(alpha[i] for i in a), max(beta[j] for j in b)
                    kept.append(
                        (
                            {i: x for i, x in a.items() if alpha[i] + top_column + weight >= 0},
                            {j: y for j, y in b.items() if top_row + beta[j] + weight >= 0},
                        )
                    )
            entries = Factored(kept).entries()
        yield {(i, j): x for (i, j), x in entries.items() if alpha[i] + beta[j] + weight >= 0}
