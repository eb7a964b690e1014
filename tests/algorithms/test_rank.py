"""The noncommutative and the ordinary rank."""

from itertools import islice

import pytest
from sage.all import (
    GF,
    QQ,
    QQbar,
    QuadraticField,
    diagonal_matrix,
    graphs,
    identity_matrix,
    matrix,
    prod,
    random_matrix,
    set_random_seed,
)

from sage_degdet import linear_symbolic_matrix, symbolic_matrices
from sage_degdet.modular.schedule import lifting_images
from tests.differential import invertible, seeded
from tests.fields import FIELDS, irrational

SKEW = [["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]]


def first_primes(field, count):
    images = islice(lifting_images(field, 3), count * field.degree())
    return prod({image.p for image in images})


@pytest.mark.parametrize("name", FIELDS)
def test_rank_gap_over_every_field(name):
    A = linear_symbolic_matrix(SKEW, base_ring=FIELDS[name])
    A = invertible(seeded(1), FIELDS[name], 3) * A
    rank, certificate = A.nc_rank(certificate=True)
    assert (A.rank(), A.rank(proof=True), rank) == (2, 2, 3)
    assert certificate.verify() and all(X.base_ring() is FIELDS[name] for X in certificate.point)


@pytest.mark.parametrize(("p", "n", "rank", "nc_rank", "d"), [(1, 4, 3, 4, 2), (2, 5, 6, 10, 3)])
def test_exterior_products_need_larger_blow_ups(p, n, rank, nc_rank, d):
    A = symbolic_matrices.ExteriorProduct(p, n)
    value, certificate = A.nc_rank(certificate=True)
    assert (A.rank(), A.rank(proof=True), value, certificate.blow_up_size) == (
        rank,
        rank,
        nc_rank,
        d,
    )
    assert certificate.verify() and A(*certificate.point).rank() == d * nc_rank


def test_answers_depend_on_the_characteristic():
    rows = [["x", "y", "0"], ["0", "x", "y"], ["x", "y", "6*y"]]
    ranks = [linear_symbolic_matrix(rows, base_ring=K).nc_rank() for K in (QQ, GF(2), GF(3), GF(5))]
    assert ranks == [3, 2, 2, 3]


@pytest.mark.parametrize("field", [GF(2), GF(3), GF(4)], ids=str)
def test_many_independent_variables_over_a_tiny_field(field):
    """Nearly every point over the field itself is singular, at any blow-up size."""
    units = [diagonal_matrix(field, [int(i in (k, k + 1)) for i in range(30)]) for k in range(30)]
    A = invertible(seeded(0), field, 30) * linear_symbolic_matrix(units)
    rank, certificate = A.nc_rank(certificate=True)
    assert rank == A.rank() == 30 and certificate.verify()


@pytest.mark.parametrize("field", [GF(2), GF(3)], ids=str)
def test_determinant_that_vanishes_at_every_point_of_the_field(field):
    forms = ["x", "y", "x + y", "x - y"]
    A = linear_symbolic_matrix(
        [[f if i == j else 0 for j in range(4)] for i, f in enumerate(forms)], base_ring=field
    )
    assert A.rank() == 4 and A.deg_det([1, 0]) == 3


@pytest.mark.parametrize("field", [QQ, QuadraticField(-1, "i")], ids=str)
@pytest.mark.parametrize("rank_one", [False, True])
def test_unlucky_first_primes(field, rank_one):
    N, a = first_primes(field, 6), irrational(field)
    if rank_one:
        rows = [[1, 1, 0], [1, 1 + N, 0], [2, 2 + N, 0]]
        coefficients = [
            matrix(field, [row]).transpose() * matrix(field, [[a, k, 1]])
            for k, row in enumerate(rows)
        ]
    else:
        coefficients = [
            matrix(field, [[1, a, 0], [1, a + N, 0], [2, 2 * a + N, 0]]),
            matrix(field, [[1, 2, 1], [1, 2, 1], [2, 4, 2]]),
        ]
    A = linear_symbolic_matrix(coefficients)
    rank, certificate = A.nc_rank(certificate=True)
    assert A.nc_rank(proof=False) == 1 and rank == A.nc_rank() == A.rank() == 2
    assert certificate.verify() and (A / N).nc_rank() == 2


def test_dominant_pair_with_large_entries():
    rng = seeded(3)
    S, T = (matrix(QQ, 6, 6, lambda i, j: rng.randint(-(10**30), 10**30)) for _ in "ST")
    inner = [matrix(QQ, 6, 6, lambda i, j: rng.randint(-9, 9) * (i > 3 or j > 3)) for _ in range(4)]
    rank, certificate = (S * linear_symbolic_matrix(inner) * T).nc_rank(certificate=True)
    assert rank == 4 and certificate.verify()
    assert S.inverse()[:4].row_space() == certificate.U
    assert T.inverse()[:, :4].column_space() == certificate.V


def test_fortin_reutenauer_matrices():
    A = invertible(seeded(2), QQ, 4) * symbolic_matrices.Tutte(graphs.StarGraph(3))
    rank, certificate = A.nc_rank(certificate=True)
    (S, T), r, s = (
        certificate.fortin_reutenauer(),
        certificate.U.dimension(),
        certificate.V.dimension(),
    )
    assert S.is_invertible() and T.is_invertible() and 8 - r - s == rank == 2
    assert not (S * A * T)[:r, :s]


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9), QQbar], ids=str)
def test_large_sparse_matrix_is_stored_factored(field):
    G = graphs.CycleGraph(151).disjoint_union(graphs.StarGraph(9))
    S = identity_matrix(field, 161, sparse=True)
    S[0, 7] = S[155, 3] = 1
    A = S * symbolic_matrices.Tutte(G, field)
    rank, certificate = A.nc_rank(certificate=True)
    assert rank == 153 and certificate.verify()


def test_seed_makes_runs_repeatable():
    A = linear_symbolic_matrix([random_matrix(GF(101), 4) for _ in range(3)])
    points = []
    for seed in (5, 5, 6):
        set_random_seed(seed)
        points.append(A.nc_rank(certificate=True)[1].point)
    assert points[0] == points[1] != points[2]


def test_rank_of_full_rectangular_matrix_is_not_nonsingularity():
    A = linear_symbolic_matrix([["x", "y"]])
    assert A.nc_rank() == 1 and not A.is_nc_nonsingular()
