"""
A proof that a block with coefficients a_k b_k^T has no wider part, by Euclid's algorithm.

Let A have r rows and s columns, with r = q s + r'. Let q values of A, side by side, have
independent columns, and let A' be the r' x s matrix whose a_k are taken modulo these. The q values
send a subspace V to q dim V dimensions within A(V), so that dim A(V) >= q dim V + dim A'(V). Hence
A has no wider part if A' has none. The same holds for the transposes, and a matrix without rows has
none.

Almost any values will do, so the certificate stores none. No luck can make a false claim pass.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.special import random_matrix
from sage.rings.finite_rings.finite_field_base import FiniteField

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Vector
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import extension, finite_image
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import Field, SageMatrix
from sage_degdet.support.working_sizes import sizes

_TRIES = 3  # in quick images
_SURE = 2**40  # elements for each row, with which a true claim fails only once in a billion times


class _Vectors(NamedTuple):
    """One vector for each variable: the row at its place."""

    rows: SageMatrix
    places: list[int]


def _vectors(F: Field, f: Map, length: int, vectors: Sequence[Vector]) -> _Vectors:
    """Map vectors to F. A factor does not matter, so those with one entry become unit vectors."""
    known: dict[frozenset[tuple[int, object]], int] = {}
    images = ({i: f(x) if len(v) > 1 else F.one() for i, x in v.items()} for v in vectors)
    places = [known.setdefault(frozenset(v.items()), len(known)) for v in images]
    check_memory(8 * len(known) * length)
    cells = {(r, i): x for r, vector in enumerate(known) for i, x in vector}
    return _Vectors(matrix(F, len(known), length, cells, sparse=False), places)


def _random_rows(F: Field, nrows: int, ncols: int, size: int) -> SageMatrix:
    if isinstance(F, FiniteField):
        return random_matrix(F, nrows, ncols)
    draw = sampler(F, size)
    return matrix(F, nrows, ncols, lambda i, j: draw())


@computation
def _side_by_side(a: _Vectors, b: _Vectors, q: int, size: int) -> SageMatrix:
    """Return the transposes of q random values of the matrix, one below the other."""
    F, count, s = a.rows.base_ring(), a.rows.nrows(), b.rows.ncols()
    partners: list[set[int]] = [set() for _ in range(count)]
    for i, j in zip(a.places, b.places):
        partners[i].add(j)
    # For each distinct a_k, the q random combinations of the b_k that go with it.
    sums, values = matrix(F, count * q, s), matrix(F, q * s, a.rows.ncols())
    for i, own in enumerate(partners):
        x = _random_rows(F, q, len(own), size)
        sums.set_block(i * q, 0, matrix_ops.product(x, matrix_ops.submatrix(b.rows, sorted(own))))
    for copy in range(q):
        factor = matrix_ops.transpose(matrix_ops.submatrix(sums, range(copy, count * q, q)))
        values.set_block(copy * s, 0, matrix_ops.product(factor, a.rows))
    return values


def _leaves_no_remainder(a: _Vectors, b: _Vectors, size: int) -> bool:
    while True:
        if a.rows.ncols() < b.rows.ncols():
            a, b = b, a
        if not b.rows.ncols():
            return True
        q, remainder = divmod(a.rows.ncols(), b.rows.ncols())
        quotient = matrix_ops.kernel(_side_by_side(a, b, q, size))
        if quotient.nrows() != remainder:
            return False
        a = a._replace(rows=matrix_ops.product(a.rows, matrix_ops.transpose(quotient)))


def _images(field: Field, n: int) -> Iterator[tuple[Field, Map]]:
    """Yield quick images of the field, and then one in which chance hardly matters."""
    for attempt in range(_TRIES):
        if isinstance(field, FiniteField):
            yield extension(field, max(sizes.verifier_field, sizes.field_per_row * n))
        elif (image := finite_image(field, attempt)) is not None:
            yield image
    yield extension(field, _SURE * n) if isinstance(field, FiniteField) else (field, field)


def has_no_wider_part(given: Coefficients) -> bool:
    """Check a block with rows and columns. False is also the verdict on other coefficients."""
    A = given.simplified()[0]
    terms = [term for term in A.rank_one_terms or () if all(term)]
    if not terms:
        return False
    n = A.nrows + A.ncols
    for F, f in _images(A.field, n):
        with suppress(ZeroDivisionError):  # an entry has no image
            a, b = (_vectors(F, f, A.shape[s], [term[s] for term in terms]) for s in (0, 1))
            if _leaves_no_remainder(a, b, _SURE * n):
                return True
    return False
