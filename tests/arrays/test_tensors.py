"""Dense and factored tensors, and shears, against lists of Sage's matrices."""

from itertools import product

import numpy as np
import pytest

from sage_degdet.arrays import tensor
from sage_degdet.arrays.tensor import DenseTensor, FactoredTensor, Shear, tensor_from_cells
from tests.arrays.samples import (
    ONE_OF_EACH_KIND,
    as_matrix,
    elements,
    over,
    reduced_rows,
    sample,
    stacked,
)

SHAPES = (4, 3, 4), (1, 1, 1), (0, 2, 2), (2, 0, 2), (2, 2, 0)


@pytest.fixture(params=["dense", "dense in parts", "factored"])
def cases(request, F, monkeypatch):
    """Return tensors, each with its matrices A_k. These have rank at most 2, 0, 1, 2."""
    if request.param == "dense in parts":
        monkeypatch.setattr(tensor, "_ALWAYS_DENSE", 8)
        monkeypatch.setattr(tensor, "_IN_CACHE", 4)
    found = []
    for nrows, ncols, m in SHAPES:
        owner = np.array([k for k in (0, 0, 2, 3, 3) if k < m], int)
        left, right = (sample(F, n, len(owner), zeros=0.4) for n in (nrows, ncols))
        array = F.zeros(nrows, ncols, m)
        for k in range(m):
            array[:, :, k] = F.product(left[:, owner == k], right[:, owner == k].T)
        is_factored = request.param == "factored"
        T = FactoredTensor(F, left, right, owner, m) if is_factored else DenseTensor(F, array)
        found.append((T, [as_matrix(F, array[:, :, k]) for k in range(m)]))
    return found


def listed(F, cells):
    found = dict(zip(zip(*(a.tolist() for a in cells[:3])), elements(F, cells.value)))
    assert len(found) == len(cells.i)
    return found


def entries(matrices):
    return {(i, j, k): x for k, A in enumerate(matrices) for (i, j), x in A.dict().items()}


def holds(T, matrices):
    return T.shape[2] == len(matrices) and listed(T.F, T.all_cells()) == entries(matrices)


@over(ONE_OF_EACH_KIND)
def test_reading(F, cases):
    for T, matrices in cases:
        (nrows, ncols, m), expected = T.shape, entries(matrices)
        assert holds(T, matrices) and T.nonzero_bound() >= len(expected)
        first = [
            [next((k for k in range(m) if (i, j, k) in expected), m) for j in range(ncols)]
            for i in range(nrows)
        ]
        assert T.first_variable(np.arange(nrows)).tolist() == first
        assert T.first_variable(np.arange(nrows)[-1:]).tolist() == first[-1:]


@over(ONE_OF_EACH_KIND)
def test_cells_in_ranges_of_variables(F, cases):
    T, matrices = cases[0]
    i, j = np.array(list(product(range(4), range(3)))).T
    start = (i + j) % 3
    for lengths in (0, 1, 2, 2 * (i % 2)):
        stop = start + lengths
        wanted = {(a, b, k) for a, b, s, t in zip(i, j, start, stop) for k in range(s, t)}
        expected = {key: x for key, x in entries(matrices).items() if key in wanted}
        assert listed(F, T.cells(i, j, start, stop)) == expected


@over(ONE_OF_EACH_KIND)
def test_derived_tensors(F, cases):
    for T, matrices in cases:
        nrows, ncols, m = T.shape
        assert holds(T.transposed(), [A.transpose() for A in matrices])
        for variables in ([], list(range(m))[::-1], tuple(range(m))[::2]):
            assert holds(T.select(variables), [matrices[k] for k in variables])
        P, Qt = sample(F, 2, nrows), sample(F, 3, ncols)
        expected = [as_matrix(F, P) * A * as_matrix(F, Qt.T) for A in matrices]
        assert holds(T.transformed(P, Qt), expected)


@over(ONE_OF_EACH_KIND)
def test_blow_ups_and_images(F, cases):
    for T, matrices in cases:
        nrows, ncols, m = T.shape
        for d in (1, 2):
            point = sample(F, m, d, d)
            terms = [(A, as_matrix(F, X)) for A, X in zip(matrices, point)]
            L, places = T.blow_up(point), product(*map(range, (nrows, d, ncols, d)))
            assert L.shape == (nrows * d, ncols * d)
            expected = [sum(A[i, j] * X[a, b] for A, X in terms) for i, a, j, b in places]
            assert elements(F, L) == expected
        vectors = sample(F, 1, ncols)
        expected = as_matrix(F, F.zeros(0, nrows))
        for A in matrices:
            expected = expected.stack(as_matrix(F, vectors) * A.transpose())
        images = stacked(F, T.multiplier()(vectors), nrows)
        assert reduced_rows(as_matrix(F, images)) == reduced_rows(expected)


def shear_matrix(F, shear, n):
    P = F.identity(n)
    P[np.ix_(shear.targets, shear.sources)] = shear.matrix
    return P


def some_shear(F, targets, sources):
    factors = sample(F, len(targets), len(sources), zeros=0)
    return Shear(np.array(targets, int), np.array(sources, int), factors)


@over(ONE_OF_EACH_KIND)
def test_shears_change_a_tensor_in_place(F, cases):
    T, matrices = cases[0]
    for targets, sources in [([2], [0]), ([3, 0], [1, 2]), ([], []), ([1, 2], []), ([], [0])]:
        shear = some_shear(F, targets, sources)
        T.shear_rows(shear)
        matrices = [as_matrix(F, shear_matrix(F, shear, 4)) * A for A in matrices]
        assert holds(T, matrices)
    shear = some_shear(F, [0], [1]).placed(np.array([2, 0]))
    T.transposed().shear_rows(shear)
    assert holds(T, [A * as_matrix(F, shear_matrix(F, shear, 3).T) for A in matrices])


@over(ONE_OF_EACH_KIND)
@pytest.mark.parametrize("upper", [False, True])
def test_triangular_shears_span_the_same_vectors(F, upper):
    for targets, sources in [([0], [3]), ([3], [0]), ([1, 4], [0, 2, 3]), ([0, 1], [2, 4])]:
        shear = some_shear(F, targets, sources)
        places, triangular = shear.triangular(F, upper)
        P, R = shear_matrix(F, shear, 5), shear_matrix(F, triangular, 5)
        assert reduced_rows(as_matrix(F, P[targets])) == reduced_rows(as_matrix(F, R[places]))
        assert not np.tril(F.nonzero(R if upper else R.T), -1).any()


@over(ONE_OF_EACH_KIND)
def test_only_large_tensors_with_few_rows_are_factored(F, monkeypatch):
    sparse = F.zeros(20, 20, 3)
    sparse[[0, 0, 7], [1, 19, 7], [2, 2, 0]] = F.random(3)
    for always_dense, array, kind in [
        (2**21, sparse, DenseTensor),
        (8, sparse, FactoredTensor),
        (8, sample(F, 3, 3, 3), DenseTensor),
    ]:
        monkeypatch.setattr(tensor, "_ALWAYS_DENSE", always_dense)
        T = tensor_from_cells(F, array.shape, DenseTensor(F, array).all_cells())
        assert type(T) is kind and holds(T, [as_matrix(F, array[:, :, k]) for k in range(3)])
