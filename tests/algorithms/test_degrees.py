"""Degrees of minors of A[c]."""

import networkx
import pytest
from sage.all import (
    GF,
    QQ,
    ZZ,
    Graph,
    Infinity,
    QuadraticField,
    graphs,
    identity_matrix,
    matrix,
    proof,
)

from benchmarks.instances import planted
from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.algorithms.degrees import replay
from sage_degdet.arrays import tensor
from tests import differential
from tests.algorithms.test_rank import SKEW, first_primes
from tests.differential import assert_certified, invertible, random_symbolic, random_weights, seeded


def test_degrees_are_sage_numbers():
    A = linear_symbolic_matrix(SKEW)
    assert [x.parent() for x in A.max_deg_minors([1, 2, 4])] == [ZZ] * 4
    assert A.max_deg_minors([QQ(1) / 2, QQ(-1) / 3, 0]) == [0, QQ(1) / 2, 1, QQ(1) / 6]
    assert A.max_deg_minors() == [0, 0, 0, 0]
    assert A.max_deg_minor([-1, -2, -3]) == 0


@pytest.mark.parametrize("field", [QQ, GF(2), GF(1048573), QuadraticField(-1)], ids=str)
def test_larger_planted_instance(field):
    coefficients, weights, degrees = planted(16, 48, 10**30, seed=4)
    A = invertible(seeded(0), field, 16) * linear_symbolic_matrix(coefficients, base_ring=field)
    values, certificates = A.max_deg_minors(weights, certificate=True)
    assert values[: len(degrees)] == degrees and all(c.verify() for c in certificates[::5])


@pytest.mark.parametrize("algorithm", [None, "hungarian", "deg_subdet"])
@pytest.mark.parametrize("rank_one", [False, True])
def test_unlucky_first_primes(algorithm, rank_one):
    N = first_primes(QQ, 5)
    if rank_one:
        A = symbolic_matrices.MatroidIntersection(
            [[1, 1, 1], [1, 1 + N, 2]], [[1, 1, 1], [0, 1, 2]]
        )
        weights, expected = [3, 2, 0], [0, 3, 5]
    else:
        A = linear_symbolic_matrix([matrix([[1, 1], [1, 1 + N]]), matrix([[1, 2], [3, 5]])])
        weights, expected = [3, 0], [0, 3, 6]
    assert A.max_deg_minors(weights, algorithm=algorithm, proof=False) == [0, 3, 3]
    assert assert_certified(A, weights, algorithm=algorithm) == expected
    assert A.max_deg_minors(weights, commutative=True) == expected


def test_proof_follows_the_global_flag():
    A = linear_symbolic_matrix([matrix([[1, 1, 2], [1, 1 + first_primes(QQ, 1), 2], [2, 2, 4]])])
    proof.linear_algebra(False)
    try:
        assert (A.nc_rank(), A.nc_rank(proof=True), A.nc_rank(certificate=True)[0]) == (1, 2, 2)
    finally:
        proof.linear_algebra(True)


def record_by_parts(transcript, shears, part, record=replay.Transcript._record):
    if part is None:
        record(transcript, shears, part)
    else:
        transcript._record_part(part)


@pytest.mark.parametrize("field", [QQ, QQ["s"].fraction_field()], ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_lift_when_no_change_of_basis_counts_as_linear(field, seed, monkeypatch):
    """The lift's rare way, by exact dominant pairs, must serve for every change on a part."""
    monkeypatch.setattr(replay.Transcript, "_record", record_by_parts)
    differential.check_planted(seed, field, **({} if field is QQ else {"largest": 7}))


@pytest.mark.parametrize("seed", range(10))
def test_factored_storage_gives_the_same_answers(seed, monkeypatch):
    monkeypatch.setattr(tensor, "_ALWAYS_DENSE", 0)
    monkeypatch.setattr(tensor, "_FACTORED_GAIN", 0)
    differential.check_planted(seed)
    differential.check_any_field(seed, differential.QUICK_FIELDS[seed % 6])


@pytest.mark.parametrize("seed", range(8))
def test_degree_of_a_blow_up(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, GF(5), 3, 3)
    weights = random_weights(rng, A)
    blown_up = A.blow_up(2).max_deg_minors([c for c in weights for _ in range(4)])
    assert blown_up[::2] == [2 * x for x in A.max_deg_minors(weights)]


@pytest.mark.parametrize("seed", range(6))
def test_primal_dual_methods_against_the_general_route(seed):
    rng = seeded(seed)
    G = graphs.RandomGNP(14, 0.25)
    sides = [matrix(QQ, 8, 25, lambda i, j: rng.choice([0, 0, 0, 1, -1, 2])) for _ in "ab"]
    for A in (
        symbolic_matrices.Tutte(G),
        symbolic_matrices.Edmonds(graphs.RandomBipartite(9, 12, 0.25)),
        symbolic_matrices.MatroidIntersection(*sides),
    ):
        weights = random_weights(rng, A)
        assert assert_certified(A, weights) == A.max_deg_minors(weights, algorithm="hungarian")
        hidden = invertible(rng, QQ, A.nrows()) * A + 0 * A
        assert hidden.nc_rank(certificate=True)[1].V == A.nc_rank(certificate=True)[1].V


@pytest.mark.parametrize("field", [QQ, GF(2)], ids=str)
def test_commutative_degrees_with_huge_weights_where_they_equal_the_others(field):
    rng = seeded(1)
    M = matrix(field, 6, 6, lambda i, j: rng.randint(0, 2))
    for A in (
        symbolic_matrices.Edmonds(graphs.RandomBipartite(5, 6, 0.5), field),
        symbolic_matrices.MatroidIntersection(M[:4], M[2:]),
        symbolic_matrices.Mixed(M, [(0, 1), (2, 2), (3, 5), (5, 0)]),
        symbolic_matrices.Partitioned(M, [2, 2, 2], [2, 2, 2]),
    ):
        weights = [rng.randrange(10**30) for _ in A.variable_names()]
        assert A.max_deg_minors(weights, commutative=True) == A.max_deg_minors(weights)


def test_commutative_degrees_where_they_differ():
    G = graphs.CycleGraph(3).disjoint_union(graphs.CycleGraph(3), labels="integers")
    G.add_edge(2, 3)
    A = symbolic_matrices.Tutte(G)
    light = {
        edge[:2]: 0 if edge[:2] == (2, 3) else 10 + sum(edge[:2]) for edge in G.edges(sort=True)
    }
    assert (A.deg_det(light), A.deg_Det(light)) == (2 * (11 + 19), 90)
    heavy = {edge: 10**30 * c + (edge == (0, 1)) for edge, c in light.items()}
    disguised = invertible(seeded(0), QQ, 6) * A
    with limits(expansion_terms=10), pytest.raises(LimitError, match="noncommutative degrees"):
        disguised.deg_det(heavy)
    assert A.deg_det(heavy) == disguised.deg_det(heavy, proof=True) == 60 * 10**30 + 2


def test_sizes_above_the_ordinary_rank_cost_nothing():
    A = linear_symbolic_matrix(SKEW)
    assert A.max_deg_minors([10**30, 1, 0], commutative=True) == [0, 10**30, 2 * 10**30, -Infinity]


def test_steps_show_feasible_duals_and_their_leading_matrices():
    A = invertible(seeded(5), QQ, 5) * symbolic_matrices.Tutte(graphs.CycleGraph(5))
    weights = [3, 1, 4, 1, 5]
    steps = list(A.deg_Det_steps(weights))
    for step in steps:
        for C, L, c in zip(A.coefficients(), step.leading.coefficients(), weights):
            M = step.P * C * step.Q
            slack = matrix(5, 5, lambda i, j, s=step, c=c: s.alpha[i] + s.beta[j] + c)
            assert all(slack[cell] <= 0 for cell in M.dict())
            assert L.dict() == {cell: x for cell, x in M.dict().items() if slack[cell] == 0}
    assert all(step.step > 0 for step in steps[1:])
    assert -sum(steps[-1].alpha) - sum(steps[-1].beta) == A.deg_Det(weights) == 14


def test_progress_is_printed_only_on_request(capsys):
    A = linear_symbolic_matrix([identity_matrix(3), matrix(3, 3, range(9))])
    A.max_deg_minors([1, 2])
    assert capsys.readouterr().out == ""
    A.max_deg_minors([1, 2], verbose=True, algorithm="hungarian")  # the kernel is over too soon
    assert "Deg-Det: size 2" in capsys.readouterr().out


def test_commutative_degrees_of_a_large_graph():
    rng, G = seeded(0), graphs.RandomGNM(60, 200)
    A, small = symbolic_matrices.Tutte(G, GF(1048573)), rng.choices(range(100), k=200)
    for weights in ([rng.randrange(-(10**29), 10**30) for _ in small], small):
        labelled = Graph([(u, v, c) for (u, v, _), c in zip(A.variable_labels(), weights) if c > 0])
        matching = networkx.max_weight_matching(
            networkx.Graph([(u, v, {"weight": c}) for u, v, c in labelled.edges(sort=False)])
        )
        degrees = A.max_deg_minors(weights, commutative=True)
        assert max(degrees) == 2 * sum(labelled.edge_label(*e) for e in matching)
    disguised = invertible(rng, A.base_ring(), 60) * A * invertible(rng, A.base_ring(), 60)
    assert disguised.max_deg_minors(small, commutative=True) == degrees
