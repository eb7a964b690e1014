"""
Whether a nonsingular square block splits, by Norton's test as in the MeatAxe of Holt and Rees.

Let C_ab be the blocks of the inverse of a nonsingular blow-up. A subspace V has dim A V = dim V
exactly if all C_ab A_k keep it. So the block splits exactly if these generate a reducible algebra.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.factoring import is_past_singular
from sage_degdet.linalg.finite_images import finite_image
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.subfields import simplest_field, with_reduced_fractions
from sage_degdet.support.limits import check_memory
from sage_degdet.support.types import SageMatrix, SagePolynomial

PRIMES = 4  # that the images of a block with parameters take turns with


def inverse_blocks(A: Coefficients, point: Sequence[Any]) -> list[Any]:
    """Return the C_ab; raise ``ZeroDivisionError`` if the blow-up is singular."""
    n, d = A.nrows, point[0].nrows()
    check_memory(8 * (n * d) ** 2)
    B = matrix(A.field, n * d, n * d, kronecker_sum([a.entries() for a in A], point), sparse=False)
    inverse = matrix_ops.inverse(B)
    copies = [range(a, n * d, d) for a in range(d)]
    return [matrix_ops.submatrix(inverse, rows, columns) for rows in copies for columns in copies]


def spin(rows: Any, first: Sequence[Any], second: Sequence[Any]) -> Any:
    """Return the least row space with these rows that all products M N keep, from the right."""
    found = rows
    while True:
        for maps in (first, second):
            rows = matrix_ops.echelon(
                matrix_ops.stacked([matrix_ops.product(rows, M) for M in maps])
            )[0]
            if not rows.nrows():
                return found
        rows = matrix_ops.echelon(found.stack(rows))[0]
        if rows.nrows() in (found.nrows(), rows.ncols()):
            return rows
        found = rows


def polynomial_at(f: SagePolynomial, T: SageMatrix) -> SageMatrix:
    value = T.parent()(0)
    for c in reversed(f.list()):
        value = matrix_ops.product(value, T) + c
    return value


def norton(A: Coefficients, point: Sequence[Any], factors: Any, absolute: bool = False) -> Any:
    """
    Return True if the block is irreducible, rows that span a proper V, or None if undecided.

    The four rows of ``factors`` combine the C_ab and the A_k to two elements X, Y of the algebra.
    The test is made with X + X Y. If ``absolute``, True holds over every extension of the field,
    since it then rests on an eigenvalue.
    """
    n, maps = A.nrows, [A.matrix(k, sparse=False) for k in range(len(A))]
    inverses = inverse_blocks(A, point)
    C, M, D, N = (
        sum(c * M for c, M in zip(row, side)) for row, side in zip(factors, [inverses, maps] * 2)
    )
    X = matrix_ops.product(C, M)
    T = X + matrix_ops.product(X, D, N)
    for f, _ in sorted(
        matrix_ops.characteristic_factors(T), key=lambda pair: (pair[1], pair[0].degree())
    ):
        if f.degree() == n and not absolute:
            return True
        value = polynomial_at(f, T)
        kernel = matrix_ops.kernel(value)
        V = spin(kernel[:1], [M.transpose() for M in maps], [C.transpose() for C in inverses])
        if V.nrows() < n:
            return V
        U = spin(matrix_ops.kernel(value.transpose())[:1], inverses, maps)
        if U.nrows() < n:
            return matrix_ops.kernel(U)
        if kernel.nrows() == (1 if absolute else f.degree()):
            return True
    return None


def is_irreducible_in_image(
    A: Coefficients,
    point: Sequence[SageMatrix],
    factors: SageMatrix,
    absolute: bool = False,
    attempt: int = 0,
) -> bool:
    """Make Norton's test in a finite image, where parameters take new random values each time."""
    if (image := finite_image(A.field, attempt)) is not None:
        with suppress(ZeroDivisionError):
            *images, chosen = (matrix_ops.mapped(X, *image) for X in (*point, factors))
            return norton(A.mapped(*image), images, chosen, absolute) is True
    return False


def is_irreducible_in_some_image(
    A: Coefficients, point: Sequence[SageMatrix], factors: SageMatrix, per_row: int = 6
) -> bool:
    """
    Try so many values of the parameters for each row, modulo a few primes in turn.

    A block that splits only over an extension stays whole at about one value in n, or at none.
    """
    attempts = (r % PRIMES for r in range(per_row * A.nrows))
    return any(is_irreducible_in_image(A, point, factors, False, r) for r in attempts)


def decide(A: Coefficients, point: Sequence[Any], factors: Any, absolute: bool = False) -> Any:
    """Like ``norton``. What is irreducible in a finite image is so in truth, and costs less."""
    if A.field is AA or A.field is QQbar:
        return _decide_algebraic(A, point, factors)
    if is_irreducible_in_image(A, point, factors, absolute):
        return True
    if is_past_singular(A.field):
        return None
    field, into, back = with_reduced_fractions(A.field) or (A.field, A.field, A.field)
    *images, chosen = (matrix_ops.mapped(X, field, into) for X in (*point, factors))
    try:
        found = norton(A if field is A.field else A.mapped(field, into), images, chosen, absolute)
    except NotImplementedError:  # Sage cannot factor polynomials over every field
        return None
    return found if found is None or found is True else matrix_ops.mapped(found, A.field, back)


def _decide_algebraic(A: Coefficients, point: Sequence[Any], factors: Any) -> Any:
    """Stay in the field of the entries, since roots of degree above two take without end."""
    values = [*A.values(), *(x for X in (*point, factors) for x in X.list())]
    field, into, back = simplest_field(A.field, lambda: values)
    *images, chosen = (matrix_ops.mapped(X, field, into) for X in (*point, factors))
    found = decide(A.mapped(field, into), images, chosen, absolute=True)
    if found is None:
        return norton(A, point, factors) if A.nrows == 2 and field is QQ else None
    return found if found is True else matrix_ops.mapped(found, A.field, back)
