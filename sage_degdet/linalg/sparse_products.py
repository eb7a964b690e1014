"""Exact products and ranks over the user's field, for checking certificates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.matrix.constructor import matrix
from sage.sets.disjoint_set import DisjointSet

from sage_degdet.arrays.arithmetic import Arithmetic, Vector
from sage_degdet.arrays.sparse_pencil import SparsePencil, SparseSpan
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries, Factored
from sage_degdet.linalg.rational_matrices import specialized
from sage_degdet.modular.working_tensors import first_tensor

_SPARSE = 20  # cells for each nonzero entry, from which on sparse elimination wins
_FAST_TYPES = ("Matrix_modn_dense", "Matrix_mod2_dense", "Matrix_gf2e_dense")


def sparse_images(M: Any, vectors: list[Vector]) -> list[Vector]:
    """Return M v for each sparse vector."""
    images: list[Vector] = [{} for _ in vectors]
    entries = matrix_ops.entries(M)
    if len(entries) > 4 * M.ncols():
        columns = matrix_ops.from_columns(M.base_ring(), vectors, M.ncols())
        for (i, r), x in matrix_ops.entries(matrix_ops.product(M, columns)).items():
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


def _lower_rank(A: Coefficients) -> int:
    """Bound the rank of one matrix from below, in an image where arithmetic is fast."""
    image, tensor = first_tensor((specialized(A) or A).simplified()[0])
    F = image.arithmetic
    if tensor.nonzero_bound() * _SPARSE < A.nrows * A.ncols:
        columns = SparsePencil(F, tensor.shape, tensor.all_cells()).columns
        return len(SparseSpan(F, A.nrows).add(column[0] for column in columns if column))
    return len(F.echelon(tensor.blow_up(F.array([F.one]).reshape(1, 1, 1)))[1])


def _independent_blocks(entries: Entries) -> Iterator[tuple[int, int, Entries]]:
    """Yield the shape and the renumbered entries of each connected component."""
    cells = [cell for cell, x in entries.items() if x]
    lines = DisjointSet({line for i, j in cells for line in (int(i), ~int(j))})
    for i, j in cells:
        lines.union(int(i), ~int(j))
    blocks: dict[int, list[tuple[int, int]]] = {}
    for cell in cells:
        blocks.setdefault(lines.find(int(cell[0])), []).append(cell)
    for block in blocks.values():
        row, column = ({x: r for r, x in enumerate(sorted(set(side)))} for side in zip(*block))
        yield len(row), len(column), {(row[i], column[j]): entries[i, j] for i, j in block}


def has_rank(field: Any, entries: Entries, least: int) -> bool:
    """Tell whether a sparse matrix has at least a given rank."""
    every = list(_independent_blocks(entries))
    blocks = [block for block in every if min(block[:2]) > 1]
    least -= len(every) - len(blocks)  # a single row or column has rank one
    if not type(matrix(field, 1, 1)).__name__.startswith(_FAST_TYPES):
        stored = (Coefficients(field, r, s, [Factored.from_entries(part)]) for r, s, part in blocks)
        if sum(map(_lower_rank, stored)) >= least:
            return True
    return sum(matrix_ops.rank(matrix(field, *block, sparse=False)) for block in blocks) >= least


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
        result.update(
            {(i * d + a, j * d + b): x for (a, b), x in matrix_ops.entries(block).items()}
        )
    return result
