"""
The infinitesimal symmetries of a matrix A(x) = sum_k A_k x_k.

A symmetry is a linear map Z of the variables with A(Zx) = P A(x) + A(x) Q, for some constant P and
Q. That is a linear system in P, Q and Z. For a sparse matrix most of its unknowns vanish at sight,
and the others fall into small components, since diagonal symmetries grade the system.
"""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Vector, sparse_columns
from sage_degdet.linalg.fields import is_number_field
from sage_degdet.support.limits import limits
from sage_degdet.support.progress import report
from sage_degdet.support.types import Field, SageMatrix, Scalar

Symmetry = Entries  # of the m x m matrix Z

_WORDS_PER_TERM = 50  # of the system, with the copies made in sorting and splitting it
_SHARE = 5  # the system may take one part in so many of limits.determinant_work


def product_cost(field: Field) -> int:
    """Estimate a product in an elimination over this field, in products of small rationals."""
    if field is QQ:
        return 1
    if isinstance(field, FiniteField):
        return 1 if field.is_prime_field() and field.order() < 2**23 else 10
    return 10 * int(field.absolute_degree()) ** 2 if is_number_field(field) else 500


def system_size(A: Coefficients) -> int:
    """Count the terms in the equations for the symmetries."""
    return sum(len(item.entries()) for item in A) * (A.nrows + A.ncols + len(A))


class _Terms(NamedTuple):
    """Terms of a linear system: for each, its equation, its unknown, and the place of its value."""

    equation: np.ndarray
    unknown: np.ndarray
    value: np.ndarray

    def part(self, chosen: np.ndarray) -> _Terms:
        return _Terms(*(column[chosen] for column in self))


def _system(A: Coefficients) -> tuple[_Terms, list[Scalar]]:
    """
    Write out P A_k + A_k Q - sum_h Z[h, k] A_h = 0, for each k and each cell; with the values.

    The unknowns are the entries of P, Q and Z, in this order and row by row.
    """
    (nrows, ncols), m = A.shape, len(A)
    entries = {(k, *cell): x for k, item in enumerate(A) for cell, x in item.entries().items()}
    k, i, j = np.array(list(entries), np.int64).reshape(-1, 3).T[:, :, None]
    value = np.arange(len(entries))[:, None]
    a, b, other = np.arange(nrows), np.arange(ncols), np.arange(m)
    kinds = [  # where the entry A_k[i, j] occurs: with P[a, i], with Q[j, b], and with Z[k, other]
        ((k * nrows + a) * ncols + j, a * nrows + i, value),
        ((k * nrows + i) * ncols + b, nrows**2 + j * ncols + b, value),
        ((other * nrows + i) * ncols + j, _first_of_z(A) + k * m + other, value + len(entries)),
    ]
    equation, unknown, value = np.hstack(
        [np.reshape(np.broadcast_arrays(*kind), (3, kind[0].size)) for kind in kinds]
    )
    values = [*entries.values(), *(-x for x in entries.values())]
    return _Terms(_numbered(equation)[1], unknown, value), values


def _first_of_z(A: Coefficients) -> int:
    return A.nrows**2 + A.ncols**2


def _numbered(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct labels in order, and the place of each label among them."""
    return np.unique(labels, return_inverse=True)


def _without_zeros(terms: _Terms) -> _Terms:
    """Take out the unknowns that stand alone in an equation, until there are none."""
    while (is_alone := np.bincount(terms.equation)[terms.equation] == 1).any():
        report("symmetries", f"{len(is_alone)} terms left")
        terms = terms.part(~np.isin(terms.unknown, terms.unknown[is_alone]))
    return terms


def _components(terms: _Terms, start: int) -> list[_Terms]:
    """Return the connected parts of a system that have an unknown from ``start`` on."""
    from scipy.sparse import coo_matrix  # it is slow to import
    from scipy.sparse.csgraph import connected_components

    if not (count := len(terms.equation)):
        return []
    equations, unknowns = _numbered(terms.equation)[1], count + _numbered(terms.unknown)[1]
    graph = coo_matrix((np.ones(count, bool), (equations, unknowns)), shape=(2 * count, 2 * count))
    labels = connected_components(graph, directed=False)[1][equations]
    wanted = np.flatnonzero(np.isin(labels, labels[terms.unknown >= start]))
    wanted = wanted[np.argsort(labels[wanted], kind="stable")]
    groups = np.split(wanted, np.flatnonzero(np.diff(labels[wanted])) + 1)
    return [terms.part(group) for group in groups if len(group)]


def _last_unknowns(M: SageMatrix, skipped: int) -> list[Vector]:
    """Return a basis of the solutions of M v = 0, without their first ``skipped`` entries."""
    form, pivots = matrix_ops.echelon(M)
    # Each other row of the echelon form only fixes one of the skipped unknowns.
    binding = [r for r, s in enumerate(pivots) if s >= skipped]
    basis = matrix_ops.kernel(matrix_ops.submatrix(form, binding, range(skipped, M.ncols())))
    return sparse_columns(matrix_ops.transpose(basis))


def symmetries(A: Coefficients) -> list[Symmetry]:
    """
    Return symmetries, with the identity among them.

    They span all symmetries, except for those in parts of the system that are past the limits, and
    those that only move unused variables.
    """
    m, start = len(A), _first_of_z(A)
    found = [{(k, k): A.field.one() for k in range(m)}]
    if _WORDS_PER_TERM * system_size(A) > limits.working_entries:
        return found
    terms, values = _system(A)
    parts = sorted(_components(_without_zeros(terms), start), key=lambda part: len(part.value))
    budget = limits.determinant_work // (_SHARE * product_cost(A.field))
    for done, part in enumerate(parts):
        report("symmetries", f"system {done + 1} of {len(parts)}", done, len(parts))
        (equations, rows), (unknowns, columns) = _numbered(part.equation), _numbered(part.unknown)
        shape = len(equations), len(unknowns)
        budget -= math.prod(shape) * min(shape)
        if budget < 0 or 4 * math.prod(shape) > limits.working_entries:
            break
        cells = zip(rows.tolist(), columns.tolist())
        entries = {cell: values[r] for cell, r in zip(cells, part.value.tolist())}
        in_z = [divmod(u - start, m) for u in unknowns.tolist() if u >= start]
        M = matrix(A.field, *shape, entries, sparse=False)
        for solution in _last_unknowns(M, len(unknowns) - len(in_z)):
            found.append({in_z[s]: x for s, x in solution.items()})
    return found


def blow_up_symmetries(A: Coefficients, own: list[Symmetry], d: int) -> list[Symmetry]:
    """
    Return symmetries of the d-th blow-up, given some of A, without solving its far larger system.

    Those of A act on the index k of the matrices X_k. A matrix unit E acts by X_k -> E X_k, with
    P = 1 (x) E, and by X_k -> X_k E, with Q = 1 (x) E.
    """

    def variable(k: int, a: int, b: int) -> int:
        return (k * d + a) * d + b

    one, cells = A.field.one(), list(product(range(d), repeat=2))
    lines = list(product(range(len(A)), range(d)))
    found = [
        {(variable(h, *cell), variable(k, *cell)): x for (h, k), x in Z.items() for cell in cells}
        for Z in own
    ]
    for a, b in cells:
        found.append({(variable(k, a, c), variable(k, b, c)): one for k, c in lines})
        found.append({(variable(k, c, b), variable(k, c, a)): one for k, c in lines})
    return found
