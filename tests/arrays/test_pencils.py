"""Spans, blow-ups and pencils, on arrays and on sparse vectors, against Sage's matrices."""

import numpy as np
import pytest
from sage.all import Graph

from sage_degdet.arrays import dense_pencil
from sage_degdet.arrays.dense_pencil import DenseBlowUp, DensePencil, Injective
from sage_degdet.arrays.matchings import largest_matching
from sage_degdet.arrays.pencils import for_blow_up, pencil_from_cells, pencil_from_tensor
from sage_degdet.arrays.sparse_pencil import SparsePencil, cancelling_shear, independent_equations
from sage_degdet.arrays.tensor import DenseTensor
from sage_degdet.support.randomness import source
from tests.arrays.samples import (
    ONE_OF_EACH_KIND,
    as_matrix,
    of_rank_at_most,
    over,
    rank,
    reduced_rows,
    sample,
    stacked,
)


class OnArrays:
    """The way from arrays to what a kind of pencil takes, and back."""

    def __init__(self, F):
        self.F = F

    def pencil(self, array):
        return DensePencil(DenseTensor(self.F, array))

    def vectors(self, rows):
        return rows

    def batches(self, rows):
        return [rows]

    def rows(self, batches, length):
        return stacked(self.F, batches, length)

    def row_space(self, batches, length):
        return reduced_rows(as_matrix(self.F, self.rows(batches, length)))


class OnSparseVectors(OnArrays):
    def pencil(self, array):
        return SparsePencil(self.F, array.shape, DenseTensor(self.F, array).all_cells())

    def vectors(self, rows):
        return [{j: x for j, x in enumerate(row) if x} for row in rows.tolist()]

    batches = vectors

    def rows(self, batches, length):
        F = self.F
        rows = (F.array([vector.get(j, F.zero) for j in range(length)]) for vector in batches)
        return stacked(F, (row[None] for row in rows), length)


@pytest.fixture(params=[OnArrays, OnSparseVectors])
def kind(request, F):
    return request.param(F)


def row_space(F, rows):
    return reduced_rows(as_matrix(F, rows))


@over(ONE_OF_EACH_KIND)
@pytest.mark.parametrize("length", [0, 5])
def test_a_growing_span(F, kind, length):
    span, given = kind.pencil(F.zeros(1, 1, 1)).span(length), F.zeros(0, length)
    low_rank = of_rank_at_most(F, 13, length, 2)
    for rows in (F.zeros(2, length), low_rank, low_rank, sample(F, 1, length), F.identity(length)):
        before, given = len(span.echelon()[1]), np.concatenate([given, rows])
        new = span.add(kind.batches(rows))
        form, pivots = span.echelon()
        assert [F.elements(form[r]) for r in np.argsort(pivots)] == row_space(F, given)
        assert len(new) == len(pivots) - before
    assert not len(span.add(kind.batches(sample(F, 2, length))))


@over(ONE_OF_EACH_KIND)
def test_images(F, kind):
    array = sample(F, 6, 3, 2, zeros=0.5)
    for count in (0, 2):
        vectors = sample(F, count, 3)
        expected = stacked(F, (F.product(vectors, array[:, :, k].T) for k in range(2)), 6)
        images = kind.pencil(array).images(kind.vectors(vectors))
        assert kind.row_space(images, 6) == row_space(F, expected)


def parts(F, rows, ncols, d):
    """Cut rows of Sage's elements, which lie in K^n x K^d, into their vectors in K^n."""
    space = as_matrix(F, F.zeros(len(rows) * d, ncols)).parent()
    return space([x for row in rows for b in range(d) for x in row[b::d]])


@over(ONE_OF_EACH_KIND)
@pytest.mark.parametrize("d", [1, 2])
def test_kernels_and_preimages_of_blow_ups(F, kind, d):
    for nrows, ncols in [(3, 4), (4, 2), (0, 2), (2, 0)]:
        array, point = sample(F, nrows, ncols, 2, zeros=0.5), sample(F, 2, d, d)
        L, height = DenseTensor(F, array).blow_up(point), nrows * d
        blow_up = kind.pencil(array).blow_up(point)

        def solutions(targets, L=L, ncols=ncols):
            """Return the span of the parts of all x for which L x is in the span of the targets."""
            kernel = F.kernel(np.hstack([L, targets.T]))[:, : ncols * d]
            return reduced_rows(parts(F, [F.elements(x) for x in kernel], ncols, d))

        assert kind.row_space(blow_up.kernel, ncols) == solutions(F.zeros(0, height))
        for vector in (F.zeros(1, nrows), sample(F, 1, nrows), L.T[:1, ::d]):
            targets = F.zeros(len(vector) * d, height)
            for a in range(d):
                targets[a::d, a::d] = vector
            is_inside = row_space(F, np.concatenate([L.T, targets])) == row_space(F, L.T)
            found = blow_up.preimages(kind.vectors(vector))
            assert (found is not None) == is_inside
            if is_inside:
                assert kind.row_space([*blow_up.kernel, *found], ncols) == solutions(targets)


@over(["below 2^21"])
def test_blow_ups_that_their_rank_decides(F, monkeypatch):
    monkeypatch.setattr(dense_pencil, "_RANK_FIRST", 3)
    monkeypatch.setattr(dense_pencil, "_LARGE", 9)
    diagonal = F.zeros(3, 3, 3)
    diagonal[range(3), range(3), range(3)] = 1

    def point(d, *ranks):
        return np.array([np.diag([1] * r + [0] * (d - r)) for r in ranks])

    pencil = DensePencil(DenseTensor(F, diagonal))
    assert type(pencil.blow_up(point(2, 2, 2, 2))) is Injective
    assert pencil.blow_up(point(2, 2, 1, 0)) is None  # no multiple of 2
    assert pencil.blow_up(point(3, 3, 3, 0)) is None  # the rank has just risen
    assert type(pencil.blow_up(point(3, 3, 3, 0))) is DenseBlowUp  # and now it has not


@over(["below 2^21"])
def test_the_choice_between_sparse_and_dense(F):
    for array, kinds in [
        (sample(F, 3, 3, 2), (SparsePencil, SparsePencil)),
        (sample(F, 6, 6, 3, zeros=0), (SparsePencil, DensePencil)),
        (sample(F, 9, 9, 3, zeros=0), (DensePencil, DensePencil)),
        (F.identity(200)[:, :, None], (SparsePencil, SparsePencil)),
    ]:
        T = DenseTensor(F, array)
        for pencil in (pencil_from_tensor(T), pencil_from_cells(F, T.shape, T.all_cells())):
            assert (type(pencil), type(for_blow_up(pencil, 5))) == kinds


@over(ONE_OF_EACH_KIND)
def test_dependent_rows_are_cancelled(F):
    rows = np.concatenate([F.identity(3), sample(F, 3, 3)], axis=1)[[0, 0, 1, 2, 0]]
    rows[0], rows[4] = F.product(F.random(4).reshape(2, 2), rows[1:3])
    cells = DenseTensor(F, rows.reshape(5, 3, 2)).all_cells()
    shear = cancelling_shear(F, cells, np.array([0, 3, 4]), np.array([1, 2]))
    shear.apply(F, rows)
    assert shear.targets.tolist() == [0, 4] and not F.nonzero(rows[[0, 4]]).any()


@over(ONE_OF_EACH_KIND)
def test_independent_equations(F):
    for bound in (2, 6):
        array = of_rank_at_most(F, 3, 8, bound).reshape(3, 4, 2)
        chosen = independent_equations(F, DenseTensor(F, array).all_cells(), 3)
        if rank(as_matrix(F, array.reshape(3, 8))) < 3:
            assert chosen == []
        else:
            j, k = zip(*chosen)
            assert len(chosen) == rank(as_matrix(F, array[:, j, k])) == 3


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (1, 1), (5, 8), (8, 5)])
def test_largest_matchings(shape):
    edges = [cell for cell in np.ndindex(shape) if source().random() < 0.3]
    i, j = np.array(edges * 2, int).reshape(-1, 2).T  # cells repeat, once for each variable
    row = largest_matching(i, j, shape).tolist()
    matched = [(r, column) for column, r in enumerate(row) if r >= 0]
    assert len(row) == shape[1] and set(matched) <= set(edges)
    graph = Graph([(r, shape[0] + column) for r, column in edges], format="list_of_edges")
    assert len(dict(matched)) == len(matched) == len(graph.matching())
