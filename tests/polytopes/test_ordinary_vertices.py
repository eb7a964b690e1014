"""Optimal vertices of P(A), against expanded minors and against matchings."""

from itertools import combinations

import pytest
from sage.all import GF, QQ, Graph, Infinity, graphs, matrix, vector

from sage_degdet import LimitError, LinearSymbolicMatrixSpace, limits, linear_symbolic_matrix
from sage_degdet import symbolic_matrices as named
from tests import reference
from tests.algorithms.test_routes import hidden, two_cliques
from tests.differential import seeded
from tests.forcing import forced, offered


def assert_optimal(A, weights):
    """Force each route at each size, and look the answer up among the vertices."""
    m, sizes = len(weights), range(min(A.dimensions()) + 1)
    absent = [k for k, c in enumerate(weights) if c == -Infinity]
    c = vector(QQ, [0 if k in absent else x for k, x in enumerate(weights)])
    exponents = {
        size: {u for u in reference.exponents(A, size) if not any(u[k] for k in absent)}
        for size in sizes
    }
    exponents[None] = set().union(*exponents.values())
    for size, points in exponents.items():
        if not points:
            for name in (
                None,
                *offered(lambda size=size, **o: A.optimal_vertex(weights, size, **o)),
            ):
                with pytest.raises(ValueError, match=f"minors of size {size} are zero"):
                    A.optimal_vertex(weights, size, algorithm=name)
            continue
        vertices = reference.hull(points, m).vertices_list()
        best = max(c * vector(u) for u in points)
        for u in (*forced(A.optimal_vertex, weights, size), A.optimal_vertex(weights, size, True)):
            assert list(u) in vertices and c * u == best


def random_weights(rng, count):
    choices = rng.choice([[0, 1], [1], [-3, -1, 2, QQ(5) / 2, 4], [-Infinity, -1, 1, 2, 10**20]])
    return [rng.choice(choices) for _ in range(count)]


def check_small_matrix(seed):
    rng = seeded(seed)
    field, n, m = rng.choice([QQ, GF(2), GF(3), GF(4)]), rng.randint(2, 4), rng.randint(2, 4)
    parts = [matrix(field, n, n, lambda i, j: rng.choice([0, 0, 1, -1])) for _ in range(m)]
    A = [
        lambda: hidden(linear_symbolic_matrix([M - M.T for M in parts])),
        lambda: linear_symbolic_matrix([M[1:] for M in parts]),
        lambda: linear_symbolic_matrix([M[:, 0] * M[1, :] for M in parts]),
    ][seed % 3]()
    assert_optimal(A, random_weights(rng, m))


def check_small_graph(seed):
    rng = seeded(seed)
    edges = [(rng.randrange(5), rng.randrange(5), k) for k in range(6)]
    A = named.Tutte(Graph(edges, multiedges=True, loops=True), rng.choice([QQ, GF(2)]))
    assert_optimal(A, random_weights(rng, 6))


@pytest.mark.parametrize("seed", range(9))
def test_against_expanded_minors(seed):
    check_small_matrix(seed)
    check_small_graph(seed)


@pytest.mark.parametrize("seed", range(6))
def test_the_best_matching_of_each_size(seed):
    rng = seeded(seed)
    pairs = rng.sample(list(combinations(range(10), 2)), 14)
    G = Graph([(u, v, rng.randint(*rng.choice([(1, 1), (1, 2), (-5, 9)]))) for u, v in pairs])
    A = named.Tutte(G)
    for k in range(len(G.matching(use_edge_labels=False)) + 1):
        subsets = combinations(G.edges(sort=True), k)
        matchings = [set(M) for M in subsets if len({v for e in M for v in e[:2]}) == 2 * k]
        found = dict(A.labelled(A.optimal_vertex("labels", 2 * k)))
        assert set(found) in matchings and set(found.values()) <= {2}
        assert sum(e[2] for e in found) == max(sum(e[2] for e in M) for M in matchings)


def test_a_larger_graph_against_sage():
    rng, G = seeded(1), graphs.RandomGNP(60, 0.08, seed=1)
    G = Graph([(u, v, rng.randint(1, 10**6)) for u, v in G.edges(sort=True, labels=False)])
    A = named.Tutte(G)
    found = [edge for edge, _ in A.labelled(A.optimal_vertex("labels"))]
    assert sorted(found) == sorted((*sorted(e[:2]), e[2]) for e in G.matching(use_edge_labels=True))


@pytest.mark.parametrize("shape", [(0, 0, 1), (2, 0, 1), (2, 3, 0), (2, 2, 2)])
def test_zero_matrices(shape):
    A = LinearSymbolicMatrixSpace(QQ, *shape).zero()
    for size in (None, 0):
        assert all(
            list(u) == [0] * shape[2] for u in forced(A.optimal_vertex, [1] * shape[2], size)
        )


def test_the_advice_at_the_limits_works():
    A, c = two_cliques(), [10**20 + k**9 for k in range(13)]
    few_symmetries = hidden(named.Tutte(graphs.CirculantGraph(7, [1, 2])))
    with limits(expansion_terms=10**3, determinant_work=10**6):
        with pytest.raises(LimitError, match="proof=False"):
            few_symmetries.optimal_vertex([1] * 14, proof=True)
        assert sum(few_symmetries.optimal_vertex([1] * 14, proof=False)) == 6
    with limits(expansion_terms=10**3):
        with pytest.raises(LimitError, match=r"fewer digits.*nc_optimal_vertex"):
            A.optimal_vertex(c)
        assert sum(A.nc_optimal_vertex(c)) == 8
