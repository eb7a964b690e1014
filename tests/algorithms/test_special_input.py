"""The branches that only large or special input takes, against independent answers."""

import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    CyclotomicField,
    Graph,
    Infinity,
    diagonal_matrix,
    identity_matrix,
    matrix,
    primes_first_n,
)

from sage_degdet import linear_symbolic_matrix, symbolic_matrices
from sage_degdet.arrays import dense_pencil
from sage_degdet.modular import grid_check
from sage_degdet.modular.polynomial_check import first_variables_exactly
from tests.differential import assert_certified, seeded

PARAMETERS = [QQ["s"].fraction_field(), QQ["a, b"].fraction_field()]


def unitriangular(rng, field, n):
    pool = [x for g in field.gens() for x in (g, g + 1, 1 / (g - 1), -g / 5)]
    M = identity_matrix(field, n)
    for i in range(n - 1):
        M[i, rng.randrange(i + 1, n)] = rng.choice(pool)
    return M


@pytest.mark.parametrize(
    "field", [*PARAMETERS, GF(3)["s"].fraction_field(), CyclotomicField(29)], ids=str
)
def test_hidden_graphs_over_parameters(field, monkeypatch):
    monkeypatch.setattr(grid_check, "_ADVANTAGE", 10**9 * (field.ngens() == 1))
    rng = seeded(1)
    G = Graph([(i, j) for i in range(8) for j in range(i) if i - j == 1 or rng.random() < 0.2])
    A, weights = symbolic_matrices.Tutte(G), [rng.randrange(-3, 9) for _ in range(G.size())]
    X, Y = (unitriangular(rng, field, 8) for _ in "XY")
    hidden = linear_symbolic_matrix([X.T * M * Y for M in A.coefficients()], field)
    degrees, certificates = hidden.max_deg_minors(weights, certificate=True)
    assert degrees == A.max_deg_minors(weights) == hidden.max_deg_minors(weights)
    assert certificates[-1].verify() and certificates[3].verify()


@pytest.mark.parametrize("field", PARAMETERS, ids=str)
def test_both_exact_checks_see_what_vanishes_on_most_of_the_grid(field, monkeypatch):
    monkeypatch.setattr(grid_check, "_ADVANTAGE", 10**9)
    s, t, p = field.gen(0), field.gens()[-1], 1048573
    rare = [s * (s - 1) * t * (t - 2), p * s / 7, 1 / s - 1 / (t + 1), 0]
    matrices = [matrix(field, [[x, 0], [1, rare[k - 1]]]) for k, x in enumerate(rare)]
    P, Qt = matrix(field, [[1, 0], [s, -s * rare[0]]]), matrix(field, [[1, 0], [0, t / 2]])
    expected = [[next((k for k, M in enumerate(matrices) if u * M * v), 4) for v in Qt] for u in P]
    A = linear_symbolic_matrix(matrices, field)._data
    bases = [[[M[[i]] for i in (0, 1)] for M in (P, Qt)]]
    assert first_variables_exactly(A, range(4), bases) == [expected]
    assert grid_check.first_variables_on_grid(A, range(4), bases)[0].tolist() == expected


def test_a_size_above_that_of_the_nonzero_part():
    rows = [["10x - y", "11x + y", "15x", 0], ["6x", "7x + y", "9x + y", 0], [0] * 4]
    assert assert_certified(linear_symbolic_matrix(rows), [-1, -2])[2:] == [-2, -Infinity]


@pytest.mark.parametrize("p", [2, 3, 1531, 2**31 - 1])
def test_hidden_zero_block_over_each_kind_of_prime(p):
    n, F = 20, GF(p)
    S, T = (matrix.random(F, n, algorithm="unimodular") for _ in "ST")
    coefficients = [matrix.random(F, n) for _ in range(6)]
    for M in coefficients:
        M[:12, :11] = 0
    rank, certificate = linear_symbolic_matrix([S * M * T for M in coefficients]).nc_rank(True)
    assert rank == 17 and certificate.verify()


def test_blow_ups_that_gain_rank_and_stop_short_of_full(monkeypatch):
    monkeypatch.setattr(dense_pencil, "_LARGE", 0)
    A = symbolic_matrices.ExteriorProduct(3, 7, GF(10007))
    B = A.block_sum(linear_symbolic_matrix([["x1"]] * 15, GF(10007)))
    B = B.block_sum(linear_symbolic_matrix([["x2"] * 15], GF(10007)))
    S, T = (matrix.random(GF(10007), 51, algorithm="unimodular") for _ in "ST")
    rank, certificate = (S * B * T).nc_rank(certificate=True)
    assert rank == 37 and certificate.verify()


@pytest.mark.parametrize("seed", range(4))
def test_ties_and_zero_weights_against_sage(seed):
    rng = seeded(seed)
    edges = {(rng.randrange(60), 60 + rng.randrange(70)) for _ in range(150)}
    G = Graph([(u, v, rng.randrange(seed + 1)) for u, v in edges])
    A = symbolic_matrices.Edmonds(G)
    assert A.nc_rank() == len(G.matching())
    degree, certificate = A.max_deg_minor("labels", certificate=True)
    assert degree == sum(e[2] for e in G.matching(use_edge_labels=True)) and certificate.verify()


@pytest.mark.parametrize("field", [QQ, GF(2), GF(10007)], ids=str)
def test_one_large_sparse_coefficient(field):
    rng = seeded(2)
    cells = {(i, rng.randrange(120)): rng.randrange(1, 10**7) for i in list(range(110)) * 4}
    M = matrix(field, 120, 120, cells, sparse=True)
    M[110:115] = M[:5] + M[5:10]
    rank, certificate = linear_symbolic_matrix([M, M]).nc_rank(certificate=True)
    assert linear_symbolic_matrix([M]).nc_rank() == rank == M.dense_matrix().rank()
    assert certificate.verify()


def test_many_square_roots_and_an_exact_cancellation():
    roots = [AA(p).sqrt() for p in primes_first_n(12)]
    assert linear_symbolic_matrix([diagonal_matrix(roots)]).deg_Det([3]) == 36
    a, b = roots[:2]
    assert linear_symbolic_matrix([matrix([[a, AA(6).sqrt()], [1, b]])]).nc_rank() == 1
