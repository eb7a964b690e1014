"""
Cuts of a nonsingular matrix with parameters, from the factors of one determinant.

Let L and M be blow-ups of one size, L nonsingular. If dim A V = dim V, then T = L^-1 M keeps the
copies of V. So each irreducible factor g of det(z L - M) points to such a V: the least one whose
copies hold a vector of the kernel of g(T). Only the determinant is computed with the parameters.
The V are found in finite images and interpolated, since Norton's test in the field itself passes
through fractions that are far longer than the answer.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
from sage.matrix.constructor import matrix

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.dense_pencil import DenseBlowUp, DensePencil, DenseSpan
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.factoring import determinant_factors, factors_determinants
from sage_degdet.linalg.kronecker import kronecker_sum
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.modular.images import Image, UnluckyPrime
from sage_degdet.modular.interpolation import lifter
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.polynomial_check import vanishes
from sage_degdet.modular.schedule import can_lift, lifting_images
from sage_degdet.modular.working_tensors import working_tensor
from sage_degdet.support.types import SageMatrix, SagePolynomial, Scalar

Cut = tuple[SageMatrix, SageMatrix]  # the rows of U and V, with U A V = 0 and n rows in all

_SAMPLE = 2**6  # scalars that the point of M draws from
_MOST_DEGREE = 2**9  # of an entry; past it, a cut that holds the entry cannot be interpolated


class _Question(NamedTuple):
    """A matrix, the entries of the points of L and M, and the factors of det(z L - M)."""

    A: Coefficients
    points: list[list[Scalar]]
    d: int
    factors: list[SagePolynomial]


class _Chain(NamedTuple):
    """U and V of each cut in turn, in an image; and, once they are proved, over the field."""

    image: Image
    key: Hashable
    arrays: list[Array]
    lifted: list[SageMatrix] | None = None


def _sorted_echelon(F: Arithmetic, rows: Array) -> tuple[Array, tuple[int, ...]]:
    form, pivots = F.echelon(rows)
    return form[np.argsort(pivots)], tuple(sorted(pivots))


def _value(F: Arithmetic, coefficients: Array, T: Array) -> Array:
    """Evaluate a polynomial at a square matrix, by Horner's rule."""
    value, identity = F.zeros(*T.shape), F.identity(len(T))
    for i in reversed(range(len(coefficients))):
        value = F.product_add(F.multiply(identity, coefficients[i : i + 1]), value, T)
    return value


def _closure(pencil: DensePencil, L: DenseBlowUp, vectors: Array) -> tuple[DenseSpan, DenseSpan]:
    """Return the least V with these vectors and dim A V = dim V, and A V."""
    V, images = pencil.span(pencil.shape[1]), pencil.span(pencil.shape[0])
    new = V.add([vectors])
    while len(new) and len(targets := images.add(pencil.images(new))):
        new = V.add(L.preimages(targets) or ())
    return V, images


def _chain_in(question: _Question, image: Image) -> _Chain:
    """Add up the closures, the smaller ones first. The key fixes each echelon form on the way."""
    A, points, d, factors = question
    F, n, tensor = image.arithmetic, A.nrows, working_tensor(A, image)
    L, M = (tensor.blow_up(image.reduce(image.encode(X)).reshape(-1, d, d)) for X in points)
    solved, pivots = _sorted_echelon(F, np.hstack([L, M]))
    if pivots != tuple(range(n * d)):
        raise UnluckyPrime
    T, pencil, blow_up = solved[:, n * d :], DensePencil(tensor), DenseBlowUp(F, L, d)
    key: list[Hashable] = []
    closures = []
    for g in factors:
        value = _value(F, image.reduce(image.encode(g.list())), T)
        kernel, pivots = _sorted_echelon(F, F.kernel(value))
        closures.append(_closure(pencil, blow_up, kernel[-1].reshape(n, d).T))
        key += [pivots, frozenset(closures[-1][0].pivots)]
    V, images, arrays = pencil.span(n), pencil.span(n), []
    for own, own_images in sorted(closures, key=lambda pair: len(pair[0].pivots)):
        images.add([own_images.rows])
        if len(V.add([own.rows])) and len(V.pivots) < n:
            for rows in (F.kernel(images.rows), V.rows):
                form, pivots = _sorted_echelon(F, rows)
                arrays.append(form)
                key.append(pivots)
    return _Chain(image, tuple(key), arrays)


def _is_chain(A: Coefficients, cuts: Sequence[Cut]) -> bool:
    """As A is nonsingular, V is all that U annihilates. So the next U shows that the V rise."""
    crossed = ((U, V) for (_, V), (U, _) in zip(cuts, cuts[1:]))
    return all(vanishes(A, U, V) for U, V in (*cuts, *crossed))


def _paired(matrices: Sequence[SageMatrix]) -> list[Cut]:
    return list(zip(matrices[::2], matrices[1::2]))


def _lifted_cuts(question: _Question) -> list[SageMatrix]:
    """Return U and V of each cut in turn. A guess has the pivots of its image, so full ranks."""
    A = question.A
    guesses = lifter(A.field, A.nrows, lambda image: _chain_in(question, image)[1:3])

    def lift(found: _Chain) -> _Chain | None:
        lifted = guesses.matrices(found.key, found.image, found.arrays) if found.arrays else []
        is_proved = lifted is not None and _is_chain(A, _paired(lifted))
        return found._replace(lifted=lifted) if is_proved else None

    images = lifting_images(A.field, A.nrows * question.d, quick_first=False)
    image, _, arrays, lifted = search_and_lift(
        "fine form", images, lambda image: _chain_in(question, image), lift
    )
    return list(map(image.matrix, arrays)) if lifted is None else lifted


def factored_cuts(A: Coefficients, point: Sequence[SageMatrix]) -> list[Cut]:
    """
    Return cuts whose V rise, for a matrix with a nonsingular blow-up at this point.

    They are proved to be cuts. Nothing is claimed of the blocks between them, even if there are no
    cuts; but they are mostly irreducible, unless two blocks are equivalent.
    """
    values = [*A.values(), *(x for X in point for x in matrix_ops.values(X))]
    field, into, back = simplest_field(A.field, lambda: values)
    if not factors_determinants(field) or not can_lift(field):
        return []
    B, d, draw = A.mapped(field, into), point[0].nrows(), sampler(field, _SAMPLE)
    if any(f.degree() > _MOST_DEGREE for x in B.values() for f in (x.numerator(), x.denominator())):
        return []
    first = [matrix_ops.mapped(X, field, into) for X in point]
    second = [matrix(field, d, d, lambda i, j: draw()) for _ in point]
    L, M = (kronecker_sum([item.entries() for item in B], X) for X in (first, second))
    try:
        found = determinant_factors(field, L, M, A.nrows * d)
    except NotImplementedError:
        return []
    if found[0][0].degree() == A.nrows * d:  # a cut would give a factor
        return []
    points = [[x for X in own for x in matrix_ops.values(X)] for own in (first, second)]
    lifted = _lifted_cuts(_Question(B, points, d, [g for g, _ in found]))
    return _paired([matrix_ops.mapped(rows, A.field, back) for rows in lifted])
