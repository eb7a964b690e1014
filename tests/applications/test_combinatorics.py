"""Graphs, matroids and fractional matchings, against Sage's own routines and exact LPs."""

from itertools import combinations

import pytest
from sage.all import (
    GF,
    QQ,
    BipartiteGraph,
    DiGraph,
    Graph,
    Infinity,
    Matroid,
    MixedIntegerLinearProgram,
    Polyhedron,
    VectorSpace,
    graphs,
    matrix,
    matroids,
    vector,
)

from sage_degdet import FractionalMatroidMatching, symbolic_matrices
from tests import reference
from tests.differential import seeded
from tests.polytopes.test_polytopes import degree_polytope


def indicators(count, is_independent):
    subsets = (s for size in range(count + 1) for s in combinations(range(count), size))
    return reference.hull(
        [[int(k in s) for k in range(count)] for s in subsets if is_independent(s)], count
    )


def matching_polytope(G):
    edges = G.edges(sort=True, labels=False)
    return indicators(len(edges), lambda s: len({v for k in s for v in edges[k]}) == 2 * len(s))


def weighted(G, rng):
    return Graph(
        [list(G), [(u, v, rng.randint(1, 50)) for u, v, _ in G.edges(sort=True)]],
        format="vertices_and_edges",
    )


def random_planes(rng, field, n, count):
    planes = []
    while len(planes) < count:
        H = matrix(field, 2, n, lambda i, j: rng.choice([0, 0, 1]))
        planes += [H] * (H.rank() == 2)
    return planes


@pytest.mark.parametrize("seed", range(5))
def test_bipartite_matching(seed):
    G = weighted(graphs.RandomBipartite(12, 15, 0.2), seeded(seed))
    A = symbolic_matrices.Edmonds(G)
    best = sum(edge[2] for edge in G.matching(use_edge_labels=True))
    chosen = [edge for edge, _ in A.labelled(A.nc_optimal_vertex("labels"))]
    assert A.max_deg_minor("labels") == best == sum(edge[2] for edge in chosen)
    assert len({v for edge in chosen for v in edge[:2]}) == 2 * len(chosen)
    assert A.nc_rank() == A.rank() == len(G.matching())


@pytest.mark.parametrize("seed", range(5))
def test_general_and_fractional_matching(seed):
    G = weighted(graphs.RandomGNP(9, 0.35), seeded(seed))
    A, edges = symbolic_matrices.Tutte(G), G.edges(sort=True)
    assert A.rank() == 2 * len(G.matching())
    assert A.max_deg_minor("labels", commutative=True) == 2 * sum(
        e[2] for e in G.matching(use_edge_labels=True)
    )
    lp = MixedIntegerLinearProgram(solver="PPL")
    y = lp.new_variable(nonnegative=True)
    for v in G:
        if G.degree(v):
            lp.add_constraint(lp.sum(y[e] for e in edges if v in e[:2]) <= 1)
    lp.set_objective(lp.sum(e[2] * y[e] for e in edges))
    (value, found), dual = FractionalMatroidMatching(G).maximum("labels", certificate=True)
    assert value == lp.solve() == dual.value and dual.verify()
    assert set(found) <= {0, QQ(1) / 2, 1} and 2 * found in degree_polytope(G)


def test_graphs_with_odd_vertices_multiple_edges_and_isolated_vertices():
    G = Graph(multiedges=True)
    G.add_edges([("a", 1, 5), ("a", 1, 7), ((2, 3), 1, 9), ((2, 3), frozenset([4]), 3)])
    G.add_vertex(QQ(1) / 2)
    for A, factor in ((symbolic_matrices.Edmonds(G), 1), (symbolic_matrices.Tutte(G), 2)):
        assert sum(A.dimensions()) == 5 * factor and A.max_deg_minor("labels") == 10 * factor
        assert sorted(edge[2] for edge, _ in A.labelled(A.nc_optimal_vertex("labels"))) == [3, 7]
        by_pair = {(1, "a"): 1, (1, (2, 3)): 4, ((2, 3), frozenset([4]), 3): 1}
        assert A.max_deg_minor(by_pair) == 4 * factor


def test_sides_of_a_bipartite_graph():
    G = BipartiteGraph(matrix([[1, 1, 0], [0, 0, 0]]))
    assert symbolic_matrices.Edmonds(G).dimensions() == (len(G.left), len(G.right))
    assert symbolic_matrices.Edmonds(graphs.StarGraph(3), left=[1, 2, 3]).dimensions() == (3, 1)
    with pytest.raises(ValueError, match="not bipartite"):
        symbolic_matrices.Edmonds(graphs.CycleGraph(5))
    with pytest.raises(TypeError, match="to_undirected"):
        symbolic_matrices.Tutte(DiGraph([(0, 1)]))
    with pytest.raises(TypeError, match=r"label of the edge \(0, 1\)"):
        symbolic_matrices.Tutte(graphs.PathGraph(2)).max_deg_minor("labels")
    assert symbolic_matrices.Tutte(Graph([(0, 0), (0, 1)], loops=True)).deg_Det([9, 1]) == 2


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3), GF(4), GF(10007)], ids=str)
def test_weighted_matroid_intersection(field):
    rng, names = seeded(int(field.characteristic())), list("zyxwvutsrqponm")
    M1, M2 = (
        Matroid(
            matrix=matrix(field, 6, 14, lambda i, j: rng.choice([0, 0, 0, 1, -1])), groundset=order
        )
        for order in (names, names[::-1])
    )
    weights = {x: rng.randint(1, 30) for x in names}
    A = symbolic_matrices.MatroidIntersection(M1, M2)
    chosen = [x for x, _ in A.labelled(A.nc_optimal_vertex(weights))]
    assert M1.is_independent(chosen) and M2.is_independent(chosen)
    best = sum(weights[x] for x in M1.intersection(M2, weights))
    assert A.max_deg_minor(weights) == best == sum(weights[x] for x in chosen)


def test_polytopes_of_bipartite_and_general_graphs():
    G = graphs.Grid2dGraph(2, 3)
    A = symbolic_matrices.Edmonds(G)
    assert A.independent_set_polytope() == A.nc_independent_set_polytope() == matching_polytope(G)
    G = graphs.HouseGraph()
    A = symbolic_matrices.Tutte(G)
    assert A.independent_set_polytope() == 2 * matching_polytope(G)
    assert (
        A.nc_independent_set_polytope()
        == degree_polytope(G)
        == 2 * FractionalMatroidMatching(G).polytope()
    )


@pytest.mark.parametrize(
    "M",
    [
        Matroid(matrix=matrix(GF(2), [[k >> i & 1 for k in range(1, 8)] for i in range(3)])),
        Matroid(graph=graphs.CompleteGraph(4), groundset=range(6)),
        Matroid(
            graph=Graph([(0, 0), (0, 1), (0, 1), (2, 3)], loops=True, multiedges=True),
            groundset=range(4),
        ),
        matroids.Wheel(3),
    ],
    ids=["binary", "graphic", "graphic with a loop", "regular"],
)
def test_polytopes_of_a_matroid(M):
    A = symbolic_matrices.LinearMatroid(M)
    assert A.variable_labels() == list(M.groundset())
    assert (
        A.nc_independent_set_polytope()
        == A.independent_set_polytope()
        == M.independence_matroid_polytope()
    )
    assert A.nc_independent_set_polytope(M.rank()) == M.matroid_polytope()


def test_polytope_of_two_matroids():
    M1, M2 = (
        matroids.Wheel(3),
        Matroid(matrix=matrix(GF(3), [[1, 1, 0, 0, 1, 2], [0, 0, 1, 1, 1, 1]])),
    )
    A = symbolic_matrices.MatroidIntersection(M1, M2)
    common = M1.independence_matroid_polytope() & M2.independence_matroid_polytope()
    assert A.nc_independent_set_polytope() == A.independent_set_polytope() == common


def test_matroids_that_cannot_be_used():
    with pytest.raises(TypeError, match="not a linear"):
        symbolic_matrices.LinearMatroid(Matroid(bases=list(matroids.PG(2, 2).bases())))
    with pytest.raises(ValueError, match="ground sets differ"):
        symbolic_matrices.MatroidIntersection([[1, 1]], [[1, 1, 1]])
    with pytest.raises(TypeError, match="another matroid"):
        symbolic_matrices.LinearMatroid(Matroid(matrix=matrix(QQ, [[1, 2]])), GF(2))


def test_partitioned_matrix_has_one_polytope_and_block_diagonal_certificates():
    M = matrix(QQ, [[1, 2, 1, 1], [2, 4, 0, 1], [1, 1, 3, 3], [2, 2, 1, 1]])
    A = symbolic_matrices.Partitioned(M, [2, 2], [2, 2])
    assert symbolic_matrices.Partitioned([[M[:2, :2], M[:2, 2:]], [M[2:, :2], M[2:, 2:]]]) == A
    points = set().union(*(reference.exponents(A, size) for size in range(5)))
    assert A.nc_independent_set_polytope() == reference.hull(points, 4)
    singular = symbolic_matrices.Partitioned([[M[:2, :2], M[:2, :2]], [M[2:, :2], M[2:, 2:]]])
    bases = list(singular.nc_rank(certificate=True)[1].zero_block()[:2])
    for certificate in A.max_deg_minors(
        {(0, 0): 7, (0, 1): 1, (1, 0): 3, (1, 1): 5}, certificate=True
    )[1][:4]:
        bases += [certificate.basis_form().u, certificate.basis_form().v]
    assert all(not S[:2, 2:] and not S[2:, :2] for S in bases) and not all(
        S.is_one() for S in bases
    )


def test_mixed_matrix_in_every_form():
    Q = matrix([[1, 1, 0], [1, 1, 0], [0, 0, 0]])
    A = symbolic_matrices.Mixed(Q, [(2, 2), (0, 1)])
    assert (
        A
        == symbolic_matrices.Mixed(Q, {(0, 1): 1, (2, 2): 1})
        == symbolic_matrices.Mixed(Q, [[0, 1, 0], [0, 0, 0], [0, 0, 1]])
    )
    assert A.variable_labels() == ["Q", (0, 1), (2, 2)] and A.rank() == A.nc_rank() == 3
    with pytest.raises(ValueError, match="no position"):
        symbolic_matrices.Mixed(Q, {(3, 0): 1})


@pytest.mark.parametrize("seed", range(4))
def test_matroid_matching_from_the_definition(seed):
    rng, field = seeded(seed), GF(2)
    planes = random_planes(rng, field, 4, 5)
    rows = [
        [X.dimension()] + [-X.intersection(H.row_space()).dimension() for H in planes]
        for X in reference.subspaces(field, 4)
    ]
    expected = Polyhedron(ieqs=rows + [[0] + [int(j == k) for j in range(5)] for k in range(5)])
    matchings, A = FractionalMatroidMatching(planes), symbolic_matrices.MatroidMatching(planes)
    assert matchings.polytope() == expected and A.nc_independent_set_polytope() == 2 * expected
    assert matchings.polytope(perfect=True) == expected & Polyhedron(eqns=[[-2] + [1] * 5])
    assert A.independent_set_polytope() == 2 * indicators(
        5, lambda s: matrix(field, [v for k in s for v in planes[k]]).rank() == 2 * len(s)
    )
    c = vector([rng.randint(-3, 9) for _ in planes])
    for size in (None, 0, 1, 2, 3, 4):
        part = expected if size is None else expected & Polyhedron(eqns=[[-size] + [2] * 5])
        (value, y), dual = matchings.maximum(c, size, certificate=True)
        assert value == max((c * v.vector() for v in part.vertices()), default=-Infinity)
        assert dual.verify() and (y is None or (y in part and dual.value == value == c * y))
    for _ in range(6):
        y = vector(QQ, [rng.randint(0, 3) for _ in planes]) / 5
        inside, certificate = matchings.contains(y, certificate=True)
        assert inside == (y in expected) and certificate.verify()


def test_forms_of_planes():
    V = VectorSpace(QQ, 3)
    forms = [
        matrix([[1, 0, 0], [0, 1, 1]]),
        (vector([1, 0, 0]), vector([0, 1, 1])),
        V.span([[1, 1, 1], [1, 0, 0]]),
    ]
    assert len({FractionalMatroidMatching([H]) for H in forms}) == 1
    with pytest.raises(ValueError, match=r"plane 1 .* independent"):
        FractionalMatroidMatching([forms[0], [[1, 1, 0], [2, 2, 0]]])
    with pytest.raises(ValueError, match="plane 1 lies in dimension 2"):
        FractionalMatroidMatching([forms[0], [[1, 0], [0, 1]]])


def test_picture_of_a_fractional_matching(tmp_path):
    G = Graph([(0, 1), (0, 1), (1, 2), (0, 2), (3, 4)], multiedges=True)
    picture = FractionalMatroidMatching(G).plot()
    picture.save(str(tmp_path / "matching.png"))
    texts = [item.string for item in picture if hasattr(item, "string")]
    assert texts.count("1/2") == 3


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9)], ids=str)
@pytest.mark.parametrize("symmetry", [None, "symmetric", "skew"])
def test_random_families(field, symmetry):
    A = symbolic_matrices.Random(
        5, 5, 6, field, rank=4, symmetry=symmetry, density=QQ(1) / 2, seed=3
    )
    assert [M.rank() for M in A.coefficients()] == [4] * 6
    for B in (A, symbolic_matrices.Random(4, base_ring=field, symmetry=symmetry)):
        assert symmetry is None or B.transpose() == (B if symmetry == "symmetric" else -B)
    with pytest.raises(ValueError, match="has rank 3"):
        symbolic_matrices.Random(5, rank=3, symmetry="skew")
