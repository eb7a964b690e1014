"""Every arithmetic against Sage's own elements and matrices."""

import numpy as np
import pytest
from sage.all import GF, QQ, matrix, next_prime

from sage_degdet.arrays.arithmetic import object_array
from sage_degdet.arrays.digit_field import has_digits
from sage_degdet.arrays.prime_field import integer_array, residues
from tests.arrays.samples import (
    MAKERS,
    PRIMES,
    as_matrix,
    elements,
    largest,
    of_rank_at_most,
    over,
    rank,
    reduced_rows,
    sample,
)


@over(MAKERS)
def test_entry_by_entry(F):
    a, b, c = (np.append(sample(F, 30), F.array([largest(F)])) for _ in range(3))
    x, y, z = (elements(F, array) for array in (a, b, c))
    assert elements(F, F.add(a, b)) == [s + t for s, t in zip(x, y)]
    assert elements(F, F.negative(a)) == [-s for s in x]
    assert elements(F, F.multiply(a, b)) == [s * t for s, t in zip(x, y)]
    assert elements(F, F.multiply_add(c, a, b)) == [u + s * t for s, t, u in zip(x, y, z)]
    assert elements(F, F.inverses(a[F.nonzero(a)])) == [~s for s in x if s]
    assert [elements(F, array) for array in (a, b, c)] == [x, y, z]


@over(MAKERS)
def test_broadcasts_to_a_large_array(F):
    a, b, c = sample(F, 21, 1), sample(F, 20), sample(F, 20)
    x, y, z = (elements(F, array) for array in (a, b, c))
    assert elements(F, F.multiply_add(c, a, b)) == [u + s * t for s in x for t, u in zip(y, z)]


@over(["table 2^2", "table 3^2", "digits 3^2"])
def test_all_pairs_of_a_tiny_field(F):
    codes = F.array(range(largest(F) + 1))
    x = elements(F, codes)
    assert set(x) == set(F.field) and x[:2] == [0, 1]
    assert elements(F, F.add(codes[:, None], codes)) == [s + t for s in x for t in x]
    assert elements(F, F.multiply(codes[:, None], codes)) == [s * t for s in x for t in x]


@over(MAKERS)
def test_single_entries(F):
    a, b = sample(F, 8), sample(F, 8)
    assert np.array_equal(F.array(list(map(F.times, a.tolist(), b.tolist()))), F.multiply(a, b))
    assert np.array_equal(F.array(list(map(F.minus, a.tolist()))), F.negative(a))
    assert F.nonzero(F.random(20)).all() and F.random(0).shape == (0,)


@over(MAKERS)
def test_sparse_vectors_keep_no_zeros(F):
    def sparse(a):
        return {j: x for j, x in enumerate(a.tolist()) if x}

    a, b, factor = sample(F, 16), sample(F, 16), F.random(1)
    a[:4] = F.negative(F.multiply(factor, b[:4]))
    target = sparse(a)
    F.accumulate(target, factor.item(), sparse(b))
    assert target == sparse(F.multiply_add(a, factor, b))


@over(MAKERS)
def test_sums_of_segments_and_powers(F):
    a = sample(F, 2, 9)
    a[0] = F.array([largest(F)])
    rows = [elements(F, row) for row in a]
    sums = [sum(row[s:t]) for row in rows for s, t in ((0, 1), (1, 7), (7, 9))]
    assert elements(F, F.sum_segments(a, np.array([0, 1, 7]))) == sums
    for count in (0, 1, 5):
        assert elements(F, F.powers(a[1], count)) == [x**e for e in range(count) for x in rows[1]]


@over(MAKERS)
def test_products(F):
    empty = [(0, 5, 2), (2, 0, 3), (2, 5, 0), (0, 30, 0)]
    column = [(2, 0, 1), (2, 1, 1), (3, 28, 1)]
    others = [(2, 1, 3), (3, 4, 2), (2, 5, 3), (3, 75, 2), (2, 75, 3)]
    for nrows, inner, ncols in empty + column + others:
        a, b, c = sample(F, nrows, inner), sample(F, inner, ncols), sample(F, nrows, ncols)
        expected = as_matrix(F, a) * as_matrix(F, b)
        assert as_matrix(F, F.product(a, b)) == expected
        assert as_matrix(F, F.sparse_product(a, b)) == expected
        assert as_matrix(F, F.product_add(c, a, b)) == as_matrix(F, c) + expected


@over([*PRIMES, "digits, largest prime", "digits, largest degree"])
@pytest.mark.parametrize("inner", [2**11, 2**11 + 1, 2**12 + 3])
def test_the_longest_sums_of_the_largest_limbs(F, inner):
    """Odd products make a sum that is not exact in a double come out wrong."""
    top = largest(F)
    full_limbs = (1 << (top.bit_length() - 1)) - 1
    entries = F.array([top, top - 1, full_limbs])
    a, x = entries[:, None].repeat(inner, axis=1), elements(F, entries)
    assert elements(F, F.product(a, a.T)) == [inner * s * t for s in x for t in x]
    assert elements(F, F.product(a, a[:1].T)) == [inner * s * x[0] for s in x]


@over(MAKERS)
def test_echelon_forms_ranks_and_kernels(F):
    empty = [(0, 3, 0), (3, 0, 0), (3, 4, 0)]
    for nrows, ncols, bound in [*empty, (2, 4, 2), (3, 3, 3), (4, 9, 3), (17, 5, 4)]:
        a = of_rank_at_most(F, nrows, ncols, bound)
        M = as_matrix(F, a)
        expected = reduced_rows(M)
        form, pivots = F.echelon(a)
        assert [elements(F, form[r]) for r in np.argsort(pivots)] == expected
        assert sorted(pivots) == [list(map(bool, row)).index(True) for row in expected]
        assert F.rank(a) == len(expected)
        kernel = F.kernel(a)
        assert len(kernel) == rank(as_matrix(F, kernel)) == ncols - len(expected)
        assert not M * as_matrix(F, kernel.T)
        assert as_matrix(F, a) == M


@over(MAKERS)
def test_determinants(F):
    for count, n in [(0, 3), (2, 0), (2, 1), (4, 2), (4, 4), (25, 3)]:
        a = sample(F, count, n, n, zeros=0.4)
        before = a.copy()
        assert elements(F, F.determinants(a)) == [as_matrix(F, M).determinant() for M in a]
        assert np.array_equal(a, before)


@over(["3", "below 2^8", "above 2^8", "below 2^23"])
@pytest.mark.parametrize("n", [8, 9, 24])
def test_padded_determinants(F, n):
    a = sample(F, 2, n, n)
    expected = [F.field(matrix(M.tolist()).determinant()) for M in a]
    assert elements(F, F.determinants(a)) == expected


@pytest.mark.parametrize("p", [3, 251, 257, 8388593])
def test_residues_of_fflas_matrices(p):
    M = matrix(GF(p), [[0, 1, -1], [-2, 2, 0]])
    assert residues(M).tolist() == list(map(int, M.list()))
    assert residues(M.sparse_matrix()) is None and residues(M[:0]) is None


def test_integers_and_rationals_are_stored_exactly():
    assert integer_array([2**63 - 1, -(2**63)]).dtype == np.int64
    assert integer_array([2**63, -1]).tolist() == [2**63, -1]
    assert object_array([QQ((1, 3))])[0].parent() is QQ


def test_the_limits_of_digits():
    assert has_digits(1129, 6) and not has_digits(int(next_prime(1129)), 6)
    assert not has_digits(2, 7) and not has_digits(int(next_prime(2**29)), 2)
