"""Exact products and ranks over the user's field, for checking certificates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.matrix.constructor import matrix
from sage.sets.disjoint_set import DisjointSet

from sage_degdet.linalg import exact
from sage_degdet.linalg.arithmetic import Arithmetic, Vector
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries, Factored
from sage_degdet.linalg.rational import specialized
from sage_degdet.linalg.working import first_tensor

_FAST_TYPES = ("Matrix_modn_dense", "Matrix_mod2_dense", "Matrix_gf2e_dense")


def sparse_images(M: Any, vectors: list[Vector]) -> list[Vector]:
    """Return M v for each sparse vector."""
    images: list[Vector] = [{} for _ in vectors]
    entries = exact.entries(M)
    if len(entries) > 4 * M.ncols():
        columns = exact.from_columns(M.base_ring(), vectors, M.ncols())
        for (i, r), x in exact.entries(exact.product(M, columns)).items():
            images[r][i] = x
        return images
    by_column: dict[int, Vector] = {}
    for (i, j), x in entries.items():
        by_column.setdefault(j, {})[i] = x
    accumulate = Arithmetic(M.base_ring()).accumulate
    for image, vector in zip(images, vectors):
        for j, x in vector.items():
            accumulate(image, x, by_column.get(j, {}))
    return images


def high_entries(
    A: Coefficients, P: Any, Q: Any, alpha: Sequence[Any], beta: Sequence[Any], c: Sequence[Any]
) -> Iterator[Entries]:
    """For each k, yield the nonzero entries of P A_k Q where alpha_i + beta_j + c_k >= 0."""
    terms = [term for item in A if isinstance(item, Factored) for term in item.terms]
    lefts = iter(sparse_images(P, [a for a, _ in terms]))
    rights = iter(sparse_images(exact.transpose(Q), [b for _, b in terms]))
    for item, weight in zip(A, c):
        if isinstance(item, Dense):
            entries = exact.entries(exact.product(P, item.matrix, Q))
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


def _lower_rank(M: Any) -> int:
    """Bound the rank from below in a homomorphic image, where Sage's own matrices are slow."""
    A = Coefficients(M.base_ring(), *M.dimensions(), [Dense(M)])
    image, tensor = first_tensor((specialized(A) or A).simplified()[0])
    F = image.arithmetic
    return len(F.echelon(tensor.blow_up(F.array([F.one]).reshape(1, 1, 1)))[1])


def has_rank(field: Any, entries: Entries, least: int) -> bool:
    """Tell whether a sparse matrix has at least a given rank, one independent block at a time."""
    cells = [cell for cell, x in entries.items() if x]
    lines = DisjointSet({line for i, j in cells for line in (int(i), ~int(j))})
    for i, j in cells:
        lines.union(int(i), ~int(j))
    blocks: dict[int, list[tuple[int, int]]] = {}
    for cell in cells:
        blocks.setdefault(lines.find(int(cell[0])), []).append(cell)
    single, matrices = 0, []
    for block in blocks.values():
        row, column = ({index: r for r, index in enumerate(set(side))} for side in zip(*block))
        if min(len(row), len(column)) == 1:
            single += 1
        else:
            local = {(row[i], column[j]): entries[i, j] for i, j in block}
            matrices.append(matrix(field, len(row), len(column), local, sparse=False))
    slow = [M for M in matrices if not type(M).__name__.startswith(_FAST_TYPES)]
    if len(slow) == len(matrices) and single + sum(map(_lower_rank, slow)) >= least:
        return True
    return single + sum(map(exact.rank, matrices)) >= least


def blow_up_entries(coefficients: Sequence[Entries], point: Sequence[Any]) -> Entries:
    """Return the entries of the sum of the Kronecker products of A_k and ``point[k]``."""
    d, result = point[0].nrows() if point else 1, {}
    blocks: Entries = {}
    for entries, X in zip(coefficients, point):
        if entries and X:
            value = X[0, 0] if d == 1 else X
            for cell, x in entries.items():
                blocks[cell] = blocks[cell] + x * value if cell in blocks else x * value
    if d == 1:
        return blocks
    for (i, j), block in blocks.items():
        result.update({(i * d + a, j * d + b): x for (a, b), x in exact.entries(block).items()})
    return result
