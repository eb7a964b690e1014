"""From coefficients over the user's field to tensors over a working field."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from sage.rings.finite_rings.finite_field_base import FiniteField

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.tensor import DenseTensor, FactoredTensor, Tensor, prefers_factors
from sage_degdet.linalg.coefficients import Coefficients, Dense, Vector
from sage_degdet.modular.images import Encoded, Image
from sage_degdet.modular.primes import Order, order_of
from sage_degdet.support.limits import check_memory

_BY_TERMS = 10**6  # from so many multiplications on, it pays to skip the zeros of the factors
_LARGEST_KEPT, _BATCH = 2**22, 16  # entries of all coefficients; coefficients to lay out at once


def encoded(A: Coefficients, image: Image | Order, k: int) -> Encoded:
    """Encode the stored values of one coefficient, once for all primes and all selections."""
    if "whole" in A.cache:
        whole, indices = A.cache["whole"]
        return encoded(whole, image, indices[k])
    known = A.cache.setdefault("encoded", {}).setdefault(image.encoding, {})
    if k not in known:
        item = A.items[k]
        found = image.encode(item.matrix if isinstance(item, Dense) else item.values())
        if isinstance(A.field, FiniteField) and len(A) * A.nrows * A.ncols > _LARGEST_KEPT:
            return found  # there is no second prime to pay for the memory
        known[k] = found
    return known[k]


def cleared_height(A: Coefficients) -> tuple[int, int]:
    """Over a number field, bound the entries' heights times a common denominator; return it too."""
    order, bounds = order_of(A.field), []
    for k, item in enumerate(A):
        values = encoded(A, order, k)
        if isinstance(item, Dense):
            bounds.append((values.height(), values.denominator))
        else:
            height = len(item.terms) * values.height() ** 2 * order.growth
            bounds.append((height, values.denominator**2))
    common = math.lcm(*(denominator for _, denominator in bounds))
    heights = (height * common // denominator for height, denominator in bounds)
    return max(heights, default=0), common


def columns_array(image: Image, length: int, vectors: Sequence[Vector]) -> Array:
    """Return the array that has the images of sparse vectors as its columns."""
    check_memory(6 * length * len(vectors))
    result = image.arithmetic.zeros(length, len(vectors))
    rows = [i for vector in vectors for i in vector]
    columns = [r for r, vector in enumerate(vectors) for _ in vector]
    values = [x for vector in vectors for x in vector.values()]
    result[rows, columns] = image.reduce(image.encode(values))
    return result


def _factors(A: Coefficients, image: Image, k: int) -> tuple[Array, Array]:
    """Return arrays L and R with A_k = L R^T."""
    F, item, values = image.arithmetic, A.items[k], image.reduce(encoded(A, image, k))
    if isinstance(item, Dense):
        return F.identity(A.nrows), values.reshape(A.nrows, A.ncols).T
    sides = F.zeros(A.nrows, len(item.terms)), F.zeros(A.ncols, len(item.terms))
    start = 0
    for r, term in enumerate(item.terms):
        for side, vector in zip(sides, term):
            side[list(vector), r] = values[start : start + len(vector)]
            start += len(vector)
    return sides


def _dense_array(A: Coefficients, image: Image, k: int) -> Array:
    F, item = image.arithmetic, A.items[k]
    if isinstance(item, Dense):
        return image.reduce(encoded(A, image, k)).reshape(A.shape)
    if not item.terms:
        return F.zeros(*A.shape)
    left, right = _factors(A, image, k)
    return (F.product if left.size * A.ncols < _BY_TERMS else F.sparse_product)(left, right.T)


def stacked_array(A: Coefficients, image: Image, dtype: type) -> Array:
    """Return the image of all coefficients, indexed by the variable, the row and the column."""
    array: Array = np.empty((len(A), *A.shape), dtype)
    for k in range(len(A)):
        array[k] = _dense_array(A, image, k)
    return array


def has_few_terms(A: Coefficients) -> bool:
    """Tell whether the coefficients take far less room as factors than written out."""
    return prefers_factors((A.nrows, A.ncols, len(A)), sum(_term_counts(A)))


def _term_counts(A: Coefficients) -> list[int]:
    return [A.nrows if isinstance(item, Dense) else len(item.terms) for item in A]


def working_tensor(A: Coefficients, image: Image) -> Tensor:
    """Return a new tensor that holds the image of the coefficients."""
    F, shape = image.arithmetic, (A.nrows, A.ncols, len(A))
    if has_few_terms(A):
        counts = _term_counts(A)
        check_memory(3 * sum(counts) * (A.nrows + A.ncols))
        left, right = map(np.hstack, zip(*(_factors(A, image, k) for k in range(len(A)))))
        return FactoredTensor(F, left, right, np.repeat(np.arange(len(A)), counts), len(A))
    check_memory(3 * math.prod(shape))
    array = F.zeros(*shape)
    for start in range(0, len(A), _BATCH):
        batch = [_dense_array(A, image, k) for k in range(len(A))[start : start + _BATCH]]
        array[:, :, start : start + _BATCH] = np.stack(batch).transpose(1, 2, 0)
    return DenseTensor(F, array)
