"""
Linear algebra on Sage matrices over the user's field, around the known faults of Sage.

What writes entries is a ``@computation``, since Sage can drop an interrupt there: see ``Rescue``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.matrix_generic_dense import Matrix_generic_dense
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module import VectorSpace
from sage.rings.number_field.number_field import NumberField_cyclotomic
from sage.rings.rational_field import QQ

from sage_degdet.linalg.factoring import (
    determinant_factors,
    factors_determinants,
    irreducible_factors,
)
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.patterns import components
from sage_degdet.support.computation import computation
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.limits import check_memory
from sage_degdet.support.sparse_subspaces import sparse_subspace
from sage_degdet.support.types import Ring, SageMatrix, SagePolynomial, Scalar

_LONGEST_DENSE = 500
_MANY_CELLS, _MANY_BITS = 10**4, 2 * 10**5  # up to which an elimination takes a moment


def frozen(M: Any) -> Any:
    """Return ``M`` if it is immutable, and otherwise an immutable copy."""
    return M if M.is_immutable() else _immutable_copy(M)


@computation
def _immutable_copy(M: SageMatrix) -> SageMatrix:
    M = matrix(M.base_ring(), *M.dimensions()) if _is_empty(M) else M.__copy__()
    M.set_immutable()
    return M


def standard(M: Any) -> Any:
    """Return ``M`` in Sage's default implementation: two implementations do not multiply."""
    space = MatrixSpace(M.base_ring(), *M.dimensions(), sparse=M.is_sparse())
    return M if M.parent() is space else _rewritten(M, space)


@computation
def _rewritten(M: SageMatrix, space: Ring) -> SageMatrix:
    return space(entries(M) if M.is_sparse() else values(M))


def _dense(M: Any) -> Any:
    if M.is_sparse():
        check_memory(4 * M.nrows() * M.ncols())
    return M.dense_matrix()


def _is_empty(M: Any) -> bool:
    return not M.nrows() or not M.ncols()


@computation
def values(M: Any) -> list[Any]:
    """Return the entries, row by row. Sage would cache them on ``M``, so a copy is asked."""
    return [] if _is_empty(M) else M.__copy__().list()


def entries(M: Any) -> dict[tuple[int, int], Any]:
    """Return the nonzero entries; for a dense matrix, several times faster than ``M.dict()``."""
    if M.is_sparse() and not _is_empty(M):
        return M.__copy__().dict()
    ncols = M.ncols()
    if M.base_ring() is QQ:  # spare the making of a rational for each zero
        return {cell: M[cell] for cell in M.__copy__().nonzero_positions(copy=False)}
    return {divmod(place, ncols): x for place, x in enumerate(values(M)) if x}


def first_rows(M: Any) -> list[int | None]:
    """Return the row of the first nonzero entry in each column."""
    rows = range(M.nrows())
    return [next((i for i in rows if M[i, j]), None) for j in range(M.ncols())]


def _is_cyclotomic(M: Any) -> bool:
    return isinstance(M.base_ring(), NumberField_cyclotomic)


def _generic(M: Any) -> Any:
    space = MatrixSpace(M.base_ring(), *M.dimensions(), implementation=Matrix_generic_dense)
    return space(M.list())


def _is_large(M: SageMatrix) -> bool:
    cells = M.nrows() * M.ncols()
    if cells > _MANY_CELLS:
        return True
    return M.base_ring() is QQ and cells > 0 and cells * M.height().nbits() > _MANY_BITS


def interruptible(*matrices: SageMatrix) -> AbstractContextManager[None]:
    """With many entries or long ones, one call to a library can take long."""
    return at_once() if any(map(_is_large, matrices)) else nullcontext()


def product(first: Any, *others: Any) -> Any:
    """Multiply matrices over one ring."""
    result, ring = first, first.base_ring()
    for M in others:
        shape = result.nrows(), M.ncols()
        if _is_empty(result) or _is_empty(M):  # crashes over GF(2^e), sagemath/sage#40653
            result = matrix(ring, *shape)
        elif _is_cyclotomic(result):  # can be wrong, sagemath/sage#34597
            result = matrix(ring, *shape, (_generic(result) * _generic(M)).list())
        else:
            left, right = _dense(result), _dense(M)
            with interruptible(left, right):
                result = left * right
    return result


@computation
def transpose(M: Any) -> Any:
    """Transpose, also an empty matrix over GF(2^e) (sagemath/sage#40291)."""
    if M.is_sparse():  # Sage may visit every cell
        return matrix(
            M.base_ring(),
            M.ncols(),
            M.nrows(),
            {(j, i): x for (i, j), x in entries(M).items()},
            sparse=True,
        )
    return matrix(M.base_ring(), M.ncols(), M.nrows()) if _is_empty(M) else M.transpose()


@computation
def submatrix(M: Any, rows: Sequence[int], columns: Sequence[int] | None = None) -> Any:
    """Select distinct rows and columns, which may be none."""
    columns = range(M.ncols()) if columns is None else columns
    if not len(rows) or not len(columns):
        return matrix(M.base_ring(), len(rows), len(columns))
    if M.is_sparse():  # Sage would visit every pair of a row and a column
        row, column = ({index: r for r, index in enumerate(side)} for side in (rows, columns))
        kept = {
            (row[i], column[j]): x for (i, j), x in entries(M).items() if i in row and j in column
        }
        return matrix(M.base_ring(), len(rows), len(columns), kept, sparse=True)
    return M.matrix_from_rows_and_columns(list(rows), list(columns))


@computation
def from_rows(field: Any, rows: Iterable[Iterable[Any]], ncols: int) -> Any:
    """Stack rows, of which there may be none."""
    lists = [list(row) for row in rows]
    return matrix(field, len(lists), ncols, [x for row in lists for x in row])


@computation
def echelon(M: Any) -> tuple[Any, list[int]]:
    """Return the nonzero rows of the reduced echelon form, and the pivot columns."""
    field = M.base_ring()
    if _is_empty(M):
        return matrix(field, 0, M.ncols()), []
    form = _dense(M).__copy__()  # the sparse form over QQ is wrong, sagemath/sage#42411
    with interruptible(form):
        if field is QQ:
            form.echelonize(algorithm="flint")  # the default can hang, sagemath/sage#35272
        elif _is_cyclotomic(form):
            form = _generic(form)
            form.echelonize(algorithm="classical")
        else:
            form.echelonize()
    pivots = [int(j) for j in form.pivots()]
    if _is_cyclotomic(M):
        form = matrix(field, *M.dimensions(), form.list())
    return submatrix(form, range(len(pivots))), pivots


def solved(M: SageMatrix, right: SageMatrix) -> SageMatrix | None:
    """Return M^-1 times a matrix, or None if the square, nonempty M is singular."""
    form, pivots = echelon(_dense(M).augment(_dense(right)))
    return form.submatrix(0, M.ncols()) if pivots == list(range(M.ncols())) else None


def _for_polynomials(M: SageMatrix) -> AbstractContextManager[None]:
    """Over number fields and parameters, PARI and Singular can take long on a small matrix."""
    field = M.base_ring()
    return interruptible(M) if field is QQ or is_finite(field) else at_once()


def characteristic_polynomial(M: SageMatrix) -> SagePolynomial:
    with _for_polynomials(M):
        return M.charpoly()


def characteristic_factors(M: SageMatrix) -> list[tuple[SagePolynomial, int]]:
    """Return the irreducible factors of the characteristic polynomial, with their exponents."""
    field, n = M.base_ring(), M.nrows()
    if factors_determinants(field):  # Sage's Hessenberg form passes through very long fractions
        identity = {(i, i): field.one() for i in range(n)}
        with suppress(NotImplementedError):
            return determinant_factors(field, identity, entries(M), n)
    with _for_polynomials(M):
        return irreducible_factors(M.charpoly())


@computation
def kernel(M: Any) -> Any:
    """
    Return rows that span the right kernel.

    They are read off the echelon form, because Sage's kernels can hang, leak or be too small
    (sagemath/sage#35272, #39615, #37927).
    """
    form, pivots = echelon(M)
    position = {j: r for r, j in enumerate(sorted(set(range(M.ncols())) - set(pivots)))}
    basis = {(r, j): 1 for j, r in position.items()}
    free = submatrix(form, range(len(pivots)), list(position))
    basis.update({(r, pivots[i]): -x for (i, r), x in entries(free).items()})
    return matrix(M.base_ring(), len(position), M.ncols(), basis, sparse=False)


def _by_row(cells: dict[tuple[int, int], Scalar]) -> dict[int, dict[int, Scalar]]:
    rows: dict[int, dict[int, Scalar]] = {}
    for (i, j), x in cells.items():
        rows.setdefault(i, {})[j] = x
    return rows


@computation
def _dense_part(
    ring: Ring, rows: dict[int, dict[int, Scalar]], I: Sequence[int], J: Sequence[int]
) -> SageMatrix:
    """Write out some sparse rows, whose entries all lie in the columns J."""
    place = {j: s for s, j in enumerate(J)}
    cells = {(r, place[j]): x for r, i in enumerate(I) for j, x in rows[i].items()}
    return matrix(ring, len(I), len(J), cells, sparse=False)


@computation
def inverse(M: Any) -> Any:
    """Invert a nonsingular matrix; a large sparse one component by component."""
    n = M.nrows()
    if not n:
        return M
    if M.is_sparse() and n > _LONGEST_DENSE // 10:
        cells, found = entries(M), {}
        rows = _by_row(cells)
        for I, J in components(cells):
            if len(I) == len(J) == 1:
                found[J[0], I[0]] = ~cells[I[0], J[0]]
                continue
            block = inverse(_dense_part(M.base_ring(), rows, I, J))
            found.update({(J[a], I[b]): x for (a, b), x in entries(block).items()})
        return matrix(M.base_ring(), n, n, found, sparse=True)
    if (result := solved(M, unit_rows(M.base_ring(), range(n), n))) is None:
        raise ZeroDivisionError("the matrix is singular")
    return result


def reduced_rows(M: Any) -> list[dict[int, Any]]:
    """Return the nonzero rows of the reduced echelon form, found on each component apart."""
    field, cells, found = M.base_ring(), entries(M), []
    by_row = _by_row(cells)
    for I, J in components(cells):
        if len(J) == 1:
            found.append({J[0]: field.one()})
            continue
        check_memory(4 * len(I) * len(J))
        form, pivots = echelon(_dense_part(field, by_row, I, J))
        rows = [{J[pivot]: field.one()} for pivot in pivots]
        free = sorted(set(range(len(J))).difference(pivots))
        for (r, s), x in entries(submatrix(form, range(len(pivots)), free)).items():
            rows[r][J[free[s]]] = x
        found += rows
    return sorted(found, key=min)


@computation
def subspace(rows: Any) -> Any:
    """Return the row space as a Sage vector space, which is sparse if long sparse rows span it."""
    field, n = rows.base_ring(), rows.ncols()
    if rows.is_sparse() and n > _LONGEST_DENSE:
        return sparse_subspace(field, n, reduced_rows(rows))
    form = echelon(rows)[0]
    basis = [] if _is_empty(form) else form.rows()
    return VectorSpace(field, n).subspace(basis, check=False, already_echelonized=True)


def basis_rows(space: Any) -> Any:
    """Return the basis of a vector space as the rows of a matrix."""
    basis = space.basis()
    if not space.is_sparse():
        return from_rows(space.base_ring(), basis, space.degree())
    cells = {(i, j): x for i, row in enumerate(basis) for j, x in row.dict().items()}
    return matrix(space.base_ring(), len(basis), space.degree(), cells, sparse=True)


def extend_basis(rows: Any, candidates: Any) -> Any:
    """Return the independent ones among the rows of two matrices, preferring earlier rows."""
    both = from_rows(rows.base_ring(), rows.rows() + candidates.rows(), rows.ncols())
    return submatrix(both, echelon(transpose(both))[1])


@computation
def mapped(M: Any, field: Any, f: Callable[[Any], Any]) -> Any:
    """Apply a ring homomorphism into ``field`` to each entry."""
    if M.base_ring() is field:
        return M
    images = {position: f(x) for position, x in entries(M).items()}
    return matrix(field, *M.dimensions(), images, sparse=M.is_sparse())


@computation
def unit_rows(field: Any, columns: Sequence[int], ncols: int) -> Any:
    """Return the given rows of the identity matrix, sparse if they are long."""
    ones = dict.fromkeys(enumerate(map(int, columns)), field.one())
    return matrix(field, len(columns), ncols, ones, sparse=ncols > 50)


@computation
def from_columns(field: Any, vectors: Sequence[dict[int, Any]], nrows: int) -> Any:
    """Return the dense matrix with the given sparse columns."""
    check_memory(4 * nrows * len(vectors))
    cells = {(i, r): x for r, vector in enumerate(vectors) for i, x in vector.items()}
    return matrix(field, nrows, len(vectors), cells, sparse=False)


@computation
def common_basis(first: Any, second: Any) -> tuple[Any, list[int]]:
    """
    Find one basis for the two flags that the rows of two invertible matrices span.

    Its row j lies in the span of the rows up to j of ``second``, and in the span of the rows up
    to ``places[j]`` of ``first``. Return it and the permutation ``places``.
    """
    found: dict[int, Any] = {}
    for row in product(second, inverse(first)).rows():
        while (last := int(row.support()[-1])) in found:
            row = row - row[last] / found[last][last] * found[last]
        found[last] = row
    return product(from_rows(first.base_ring(), found.values(), first.nrows()), first), list(found)


def stacked(matrices: Sequence[Any]) -> Any:
    """Put one or more nonempty matrices below each other."""
    if len(matrices) == 1:
        return matrices[0]
    return stacked(matrices[: len(matrices) // 2]).stack(stacked(matrices[len(matrices) // 2 :]))
