"""Ranks that are proved on a slice across the symmetries, and least blow-ups."""

from functools import partial
from itertools import product

import pytest
from sage.all import (
    GF,
    QQ,
    LieAlgebra,
    QuadraticField,
    graphs,
    identity_matrix,
    matrix,
    set_random_seed,
)

from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.algorithms.commutative import rank_routes, slices
from sage_degdet.algorithms.commutative.symmetries import blow_up_symmetries, symmetries
from tests.differential import invertible, seeded
from tests.forcing import announced, offered

L, Wedge = linear_symbolic_matrix, symbolic_matrices.ExteriorProduct
TRIANGLE = symbolic_matrices.Tutte(graphs.CycleGraph(3))


def adjoint(letter, n, field=QQ):
    return symbolic_matrices.Adjoint(LieAlgebra(QQ, cartan_type=[letter, n]), field)


@pytest.mark.parametrize(
    ("make", "rank"),
    [
        (lambda: adjoint("G", 2), 12),  # the number of roots
        (lambda: adjoint("D", 4), 24),
        (lambda: Wedge(3, 7), 20),  # binomial(n - 1, p), since the Koszul complex is exact
        (lambda: symbolic_matrices.Rigidity(graphs.CompleteGraph(6), 3), 3 * 6 - 6),
        (lambda: adjoint("G", 2, GF(17)), 12),
        (lambda: adjoint("G", 2, GF(49)), 12),  # through the integers
        (lambda: Wedge(3, 7, GF(3)), 20),
    ],
)
def test_known_ranks_are_proved_by_symmetry(make, rank):
    assert announced(make().rank, proof=True) == (rank, ["symmetry"])


@pytest.mark.parametrize(
    "field", [QuadraticField(2), QQ["s"].fraction_field(), GF(11)["s"].fraction_field()], ids=str
)
def test_entries_outside_the_prime_field(field):
    S = identity_matrix(field, 8)
    S[0, 1], S[3, 3] = field.gen(), field.gen() + 1
    assert (S * adjoint("A", 2).change_ring(field)).rank(True, algorithm="symmetry") == 6


def are_symmetries(A, found):
    """Look for P and Q with Sage's own linear algebra."""
    Ms, K = A.coefficients(), A.base_ring()
    P, Q = (matrix(K, n).parent().basis() for n in A.dimensions())
    flat = [[x for M in Ms for x in (E * M).list()] for E in P]
    flat += [[x for M in Ms for x in (M * E).list()] for E in Q]
    moved = [[x for k in range(len(Ms)) for x in image(Z, Ms, k).list()] for Z in found]
    return matrix(K, flat + moved).rank() == matrix(K, flat).rank()


def image(Z, Ms, k):
    return sum(Z.get((h, k), 0) * M for h, M in enumerate(Ms))


def dimension(found, m):
    return matrix(
        QQ, [[Z.get(cell, 0) for cell in product(range(m), repeat=2)] for Z in found]
    ).rank()


def test_the_symmetries_are_all_and_only_symmetries():
    hankel = L([["x", "y"], ["y", "z"], ["z", "2*w"]])
    for A, right in (TRIANGLE, 9), (hankel, 4), (L([["x", "y"], ["y", "z"]]), 4):  # gl_3, gl_2
        found = symmetries(A._data)
        assert are_symmetries(A, found)
        assert dimension(found, len(A.coefficients())) == right
    inherited = blow_up_symmetries(hankel._data, symmetries(hankel._data), 2)
    assert are_symmetries(hankel.blow_up(2), inherited)
    assert dimension(inherited, 16) == 4 + 3 + 3


def sparse_instance(rng, field):
    shape, m = (rng.randint(2, 5), rng.randint(2, 5)), rng.randint(2, 4)
    pool = [0] * rng.choice([4, 10, 20]) + [1, -1, 2]
    return L([matrix(field, *shape, lambda i, j: rng.choice(pool)) for _ in range(m)])


def polynomial_rank(A):
    R = A.base_ring()[A.variable_names()]
    M = sum(x * C.change_ring(R) for x, C in zip(R.gens(), A.coefficients()))
    return max(k for k in range(min(M.dimensions()) + 1) if any(M.minors(k)))


@pytest.mark.parametrize("field", [QQ, GF(7)], ids=str)
def test_no_point_proves_a_false_bound(field, monkeypatch):
    """The point x0 is as special as can be, and the claim is each rank up to the true one."""
    monkeypatch.setattr(slices, "source", lambda: Special())
    rng = seeded(1)

    class Special:
        def randint(self, low, high):
            return rng.choice([0, 0, 1, -1])

    for _ in range(60):
        A = sparse_instance(rng, field)
        rank, grid = polynomial_rank(A), slices.Slice(A._data, symmetries(A._data))
        assert grid.larger_rank(rank) is None
        assert all(r < grid.larger_rank(r) <= rank for r in range(rank))
        assert grid.grid_size(rank) == sum(1 for _ in grid._grid(rank))


def test_an_unlucky_lower_bound_is_raised(monkeypatch):
    monkeypatch.setattr(rank_routes, "_sampled_rank", lambda question: (1, False))
    assert Wedge(2, 5).rank(proof=True, algorithm="symmetry") == 6
    assert TRIANGLE.change_ring(GF(2)).rank(proof=True, algorithm="symmetry") == 2
    assert adjoint("A", 2, GF(5)).rank(proof=True, algorithm="symmetry") == 6


def test_a_small_characteristic_is_right_or_refused():
    # The determinant x y (x + y) vanishes on all of GF(2)^2.
    A = L([["x", "0", "0", "0"], ["0", "y", "0", "0"], ["0", "0", "x + y", "0"], ["0"] * 4], GF(2))
    assert A.rank(proof=True, algorithm="symmetry") == 3
    # No lift of this one is singular.
    B = L([["x", "x", "0"], ["0", "y", "y"], ["z", "0", "z"]], GF(2))
    assert "symmetry" not in offered(partial(B.rank, True)) and B.rank(proof=True) == 2
    with pytest.raises(ValueError, match="characteristic"):
        B.rank(proof=True, algorithm="symmetry")
    C = GF(4).gen() * TRIANGLE.change_ring(GF(4))
    assert "symmetry" not in offered(partial(C.rank, True))


def test_limits_and_progress(capsys):
    A = adjoint("B", 3)
    with limits(determinant_work=10**5), pytest.raises(LimitError, match=r"slice.*proof=False"):
        A.rank(proof=True)
    with limits(determinant_work=1):  # an elimination still does what it can
        assert announced(Wedge(2, 5).rank, proof=True) == (6, ["bareiss"])
    assert A.rank(proof=True, verbose=True) == 18
    assert "exact ranks on a slice: point 1 of" in capsys.readouterr().out


@pytest.mark.parametrize(("p", "field"), [(0, QQ), (1, GF(2)), (2, QQ), (2, GF(3)), (3, QQ)])
def test_least_blow_ups_of_exterior_products(p, field):
    assert Wedge(p, 2 * p + 1, field).least_blow_up_size(proof=True) == p + 1


def least_by_random_points(A):
    set_random_seed(0)
    K, rank = GF(2**31 - 1), A.nc_rank()
    Ms = [M.dense_matrix().change_ring(K) for M in A.coefficients()]
    for d in range(1, 9):
        value = sum(M.tensor_product(matrix.random(K, d, d)) for M in Ms)
        if value.rank() == d * rank:
            return d


def test_least_blow_ups_against_random_points():
    rng = seeded(2)
    S, T = (invertible(rng, QQ, 3) for _ in range(2))
    cases = [
        S * TRIANGLE * T,
        Wedge(2, 5).block_sum(Wedge(2, 5)).block_sum(Wedge(1, 3)).block_sum(Wedge(1, 3)),
        adjoint("A", 2),
        symbolic_matrices.Tutte(graphs.CycleGraph(9)),
        symbolic_matrices.Rigidity(graphs.CompleteGraph(4), 2),
        *(sparse_instance(rng, QQ) for _ in range(5)),
    ]
    for A in cases:
        assert A.least_blow_up_size() == A.least_blow_up_size(True) == least_by_random_points(A)
    assert (0 * TRIANGLE).least_blow_up_size(True) == TRIANGLE[:0, :].least_blow_up_size(True) == 1
    assert TRIANGLE.weighted([0, 1, 2]).least_blow_up_size(proof=True) == 2


def test_a_proof_corrects_unlucky_samples(monkeypatch):
    sampled = rank_routes._sampled_rank

    def unlucky(question):
        return (4, False) if question.A.nrows == 6 else sampled(question)

    monkeypatch.setattr(rank_routes, "_sampled_rank", unlucky)
    monkeypatch.setattr(rank_routes.RANK, "routes", rank_routes.RANK.routes[-4:])
    assert (TRIANGLE.least_blow_up_size(), TRIANGLE.least_blow_up_size(True)) == (3, 2)
