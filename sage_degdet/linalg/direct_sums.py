"""A sparse matrix without its empty rows and columns, and as the direct sum of its components."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.qqbar import AA, QQbar

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Dense, Entries, Factored, Term
from sage_degdet.linalg.patterns import components

_SMALL = 24  # up to this size, looking at the pattern costs more than it can save


class Block(NamedTuple):
    """The submatrix ``A`` on some rows, columns and variables."""

    rows: Sequence[int]
    columns: Sequence[int]
    variables: Sequence[int]
    A: Coefficients


def whole(A: Coefficients) -> Block:
    return Block(range(A.nrows), range(A.ncols), range(len(A)), A)


def _terms(A: Coefficients) -> Iterator[tuple[int, Term]]:
    for k, item in enumerate(A):
        factored = Factored.from_entries(item.entries()) if isinstance(item, Dense) else item
        yield from ((k, term) for term in factored.terms)


def _is_worth_splitting(A: Coefficients) -> bool:
    """A graph's matrix is solved in linear space as it is."""
    if A.field is AA or A.field is QQbar:  # the field of all the entries can be enormous
        return not A.has_arcs
    if max(A.nrows, A.ncols) <= _SMALL or A.has_arcs:
        return False
    return not any(isinstance(item, Dense) for item in A)


def _blocks(A: Coefficients, groups: Sequence[tuple[list[int], list[int]]]) -> list[Block]:
    if len(groups) == 1 and tuple(map(len, groups[0])) == (A.nrows, A.ncols):
        return [whole(A)]
    group = {i: g for g, (rows, _) in enumerate(groups) for i in rows}
    row, column = ({x: r for lines in side for r, x in enumerate(lines)} for side in zip(*groups))
    terms: list[dict[int, list[Term]]] = [{} for _ in groups]
    for k, (a, b) in _terms(A):
        term = {row[i]: x for i, x in a.items()}, {column[j]: y for j, y in b.items()}
        terms[group[next(iter(a))]].setdefault(k, []).append(term)
    return [
        Block(I, J, list(own), Coefficients(A.field, len(I), len(J), map(Factored, own.values())))
        for (I, J), own in zip(groups, terms)
    ]


def trimmed(A: Coefficients) -> Block:
    """Drop the empty rows and columns of a large sparse matrix, and keep all its variables."""
    if max(A.nrows, A.ncols) <= _SMALL or not _is_worth_splitting(A):
        return whole(A)
    terms = [term for _, term in _terms(A)]
    rows, columns = (sorted({x for term in terms for x in term[s]}) for s in (0, 1))
    (block,) = _blocks(A, [(rows, columns)])
    if block.A is A:
        return block
    items = dict(zip(block.variables, block.A))
    core = block.A.with_items(items.get(k, Factored()) for k in range(len(A)))
    return Block(rows, columns, range(len(A)), core)


def summands(A: Coefficients) -> list[Block]:
    """Return the connected components of a large sparse matrix, and any other matrix whole."""
    if not _is_worth_splitting(A):
        return [whole(A)]
    links = (
        cell
        for _, (a, b) in _terms(A)
        for cell in (*((i, next(iter(b))) for i in a), *((next(iter(a)), j) for j in b))
    )
    return _blocks(A, list(components(links)) or [([], [])])


def placed_rows(field: Any, parts: Sequence[tuple[Any, Sequence[int]]], n: int) -> Any:
    """Stack matrices, each on its own columns among n, above unit rows for the other columns."""
    cells: Entries = {}
    top, others = 0, set(range(n))
    for M, columns in parts:
        cells.update({(top + i, columns[j]): x for (i, j), x in matrix_ops.entries(M).items()})
        top += M.nrows()
        others.difference_update(columns)
    cells.update(dict.fromkeys(enumerate(sorted(others), top), field.one()))
    return matrix(field, top + len(others), n, cells, sparse=True)
