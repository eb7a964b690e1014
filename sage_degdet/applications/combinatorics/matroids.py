"""Reading matroids and planes, as matrices over one field."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, islice
from typing import Any

from sage.matrix.constructor import matrix
from sage.matroids.dual_matroid import DualMatroid
from sage.matroids.linear_matroid import LinearMatroid
from sage.matroids.matroid import Matroid
from sage.matroids.utilities import make_regular_matroid_from_matroid
from sage.modules.free_module import FreeModule_generic
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ

from sage_degdet.applications.combinatorics.graphs import in_order
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.fields import exact_field
from sage_degdet.linalg.random_elements import distinct_elements, sampler
from sage_degdet.reading import scalars
from sage_degdet.reading.rings import common_ring
from sage_degdet.reading.sympy_input import one_input
from sage_degdet.reading.tables import constant_matrix, converted, over_one_field
from sage_degdet.support.types import Field, SageMatrix

_MOST_SUBSETS = 10**5  # that are looked at, to prove that a guessed representation is right


def _incidence(M: Matroid, elements: list[Any]) -> SageMatrix:
    row = {v: i for i, v in enumerate(M.graph())}
    ends = ((k, *M.groundset_to_edges([x])[0][:2]) for k, x in enumerate(elements))
    entries = {(row[w], k): sign for k, u, v in ends if u != v for w, sign in ((u, 1), (v, -1))}
    incidence = matrix(ZZ, len(row), len(elements), entries, sparse=False)
    return matrix_ops.submatrix(
        incidence, incidence.change_ring(GF(2)).pivot_rows() if entries else []
    )


def _guesses(M: Matroid, elements: list[Any], field: Field) -> Iterator[Any]:
    """Yield what represents a connected matroid if it is uniform, regular or transversal."""
    n, r = len(elements), M.rank()
    if len(points := list(islice(distinct_elements(field), n - 1))) == n - 1:
        yield matrix(field, [[x**i for x in points] + [i == r - 1] for i in range(r)])
    if field.characteristic() in (2, 3):
        found = M.binary_matroid() if field.characteristic() == 2 else M.ternary_matroid()
    else:
        try:
            found = make_regular_matroid_from_matroid(M) if M.is_binary() else None
        except (ArithmeticError, ValueError):
            found = None
    if found is not None:
        yield converted(found.representation(order=elements, labels=False), field)
    if hasattr(M, "sets"):
        draw = sampler(field, 64 * _MOST_SUBSETS * r)
        for _ in range(8):
            yield matrix(field, [[draw() * (x in part) for x in elements] for part in M.sets()])


def _connected(M: Matroid, elements: list[Any], field: Field) -> Any:
    """Represent a connected matroid that is known by its ranks alone, or return None."""
    n, r = len(elements), M.rank()
    if r <= 1:
        return matrix(field, r, n, [1] * (r * n))
    if r == n - 1:
        return matrix_ops.kernel(matrix(field, [[1] * n]))
    if math.comb(n, r) > _MOST_SUBSETS:
        return None
    subsets = [(J, M.is_independent([elements[j] for j in J])) for J in combinations(range(n), r)]
    for guess in _guesses(M, elements, field):
        guess = matrix_ops.echelon(guess)[0]
        same = LinearMatroid(guess, groundset=range(n))
        if guess.nrows() == r and all(same.is_independent(J) == found for J, found in subsets):
            return guess
    return None


def _by_components(M: Matroid, elements: list[Any], field: Field, what: str) -> SageMatrix:
    if isinstance(M, DualMatroid):
        return matrix_ops.kernel(_represented(M.dual(), elements, field, what))
    parts = [in_order(part) for part in M.components()] if elements else []
    minors = (M.delete(M.groundset().difference(part)) if parts[1:] else M for part in parts)
    blocks = [_connected(minor, part, field) for minor, part in zip(minors, parts)]
    if any(block is None for block in blocks):
        raise TypeError(
            f"{what} is not a linear, regular or graphic matroid, and has no evident "
            f"representation over {field}; give a matrix whose columns represent it"
        )
    place = {x: j for j, x in enumerate(elements)}
    rows: list[dict[int, Any]] = []
    for block, part in zip(blocks, parts):
        rows += ({place[x]: c for x, c in zip(part, row)} for row in block.rows())
    return matrix_ops.transpose(matrix_ops.from_columns(field, rows, len(elements)))


def _represented(M: Matroid, elements: list[Any], field: Field, what: str) -> SageMatrix:
    if hasattr(M, "groundset_to_edges"):
        return converted(_incidence(M, elements), field)
    if not hasattr(M, "representation"):
        return _by_components(M, elements, field, what)
    if M.base_ring() is not ZZ and M.base_ring().characteristic() != field.characteristic():
        raise TypeError(
            f"{what} is represented over {M.base_ring()}, and may be another matroid over {field}"
        )
    return converted(M.representation(order=elements, labels=False), field)


@one_input()
def read_matroids(given: dict[str, Any], base_ring: Any) -> tuple[Any, list[tuple[Any, list[Any]]]]:
    """Return the field, and for each matroid a matrix with the elements that are its columns."""
    read = {
        w: M if isinstance(M, Matroid) else constant_matrix(M, w, base_ring)
        for w, M in given.items()
    }
    rings = [M.base_ring() for M in read.values() if hasattr(M, "base_ring") and M.base_ring()]
    field, found = exact_field(common_ring(rings) if base_ring is None else base_ring), []
    for what, M in read.items():
        if isinstance(M, Matroid):
            elements = in_order(M.groundset())
            found.append((_represented(M, elements, field, what), elements))
        else:
            found.append((converted(M, field), list(range(M.ncols()))))
    return field, found


@one_input()
def read_planes(planes: Any, base_ring: Any) -> tuple[Any, int, list[Any]]:
    """Return the field, the dimension, and each plane as a matrix with two independent rows."""
    matrices = [
        matrix_ops.basis_rows(H)
        if isinstance(H, FreeModule_generic)
        else constant_matrix(H, f"plane {k}", base_ring)
        for k, H in enumerate(scalars.sequence(planes, "planes"))
    ]
    field, matrices = over_one_field(matrices, base_ring)
    n = matrices[0].ncols() if matrices else 0
    for k, H in enumerate(matrices):
        if H.ncols() != n:
            raise ValueError(
                f"plane {k} lies in dimension {H.ncols()}, but plane 0 in dimension {n}"
            )
        if H.nrows() != 2 or ranks.rank(H) != 2:
            raise ValueError(
                f"plane {k} has {H.nrows()} vectors, which span dimension {ranks.rank(H)} "
                f"over {field}; a plane needs two independent vectors"
            )
    return field, n, matrices
