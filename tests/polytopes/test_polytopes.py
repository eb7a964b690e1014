"""Polytopes from the oracle, membership, and the cross-check."""

import math

import pytest
from sage.all import GF, QQ, Polyhedron, graphs, matrix, vector

from sage_degdet import limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.polytopes.nc.cutting import OuterPolytope
from sage_degdet.polytopes.nc.oracle import Oracle
from tests.algorithms.test_rank import SKEW, first_primes
from tests.differential import invertible, seeded


def hidden(A, seed=0):
    rng = seeded(seed)
    return invertible(rng, A.base_ring(), A.nrows()) * A * invertible(rng, A.base_ring(), A.ncols())


def degree_polytope(G):
    """Twice the fractional matching polytope, from its definition."""
    edges = G.edges(sort=True, labels=False)
    rows = [[2] + [-(v in e) for e in edges] for v in G] + [
        [0] + [int(e == f) for f in edges] for e in edges
    ]
    return Polyhedron(ieqs=rows, base_ring=QQ)


def test_petersen_graph_in_few_oracle_calls():
    G = graphs.PetersenGraph()
    A = hidden(symbolic_matrices.Tutte(G))
    Q = A.nc_independent_set_polytope()
    assert (Q.n_vertices(), Q.n_facets()) == (490, 25) and degree_polytope(G) == Q
    oracle = Oracle(A._data)
    OuterPolytope(oracle, None).tighten()
    assert 2 * oracle.calls <= 3 * (490 + 25)


def test_each_size_is_a_slice():
    A = hidden(
        symbolic_matrices.Tutte(
            graphs.HouseGraph().disjoint_union(graphs.EmptyGraph().complement()), GF(2)
        )
    )
    Q = A.nc_independent_set_polytope()
    for size in range(6):
        assert A.nc_independent_set_polytope(size) == Q & Polyhedron(eqns=[[-size] + [1] * 6])
    assert A.nc_newton_polytope() == A.nc_independent_set_polytope(5)


@pytest.mark.parametrize("backend", ["ppl", "field", "cdd"])
def test_backend_and_infeasible_size(backend):
    A = linear_symbolic_matrix([["x", "y"], ["x", "y"]], names="x, y, unused")
    for method in (A.nc_independent_set_polytope, A.independent_set_polytope):
        full, empty = method(backend=backend), method(2, backend=backend)
        assert full.backend() == empty.backend() == backend and full.base_ring() is QQ
        assert sorted(full.vertices_list()) == [[0, 0, 0], [0, 1, 0], [1, 0, 0]]
        assert empty.is_empty() and empty.ambient_dim() == 3


def test_unlucky_first_primes():
    N = first_primes(QQ, 3)
    A = linear_symbolic_matrix(
        [matrix([[1, 1], [1, 1 + N]]), matrix([[1, 2], [3, 5]]), matrix([[N, 0], [0, 0]])]
    )
    Q = A.nc_independent_set_polytope()
    assert A.independent_set_polytope() == Q and [2, 0, 0] in Q.vertices_list()
    for size in (None, 2):
        inside, certificate = A.nc_polytope_contains([QQ(3) / 2, QQ(1) / 4, QQ(1) / 4], size, True)
        assert inside and certificate.verify()
        assert all(list(u) in Q.vertices_list() for u in certificate.vertices)


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9)], ids=str)
def test_cross_check_on_k5(field):
    report = symbolic_matrices.Tutte(graphs.CompleteGraph(5), field).cross_check_polytope()
    assert (report.agrees, report.blow_up_size) == (True, 2)
    assert report.polytopes[1] != report.polytopes[2] == degree_polytope(graphs.CompleteGraph(5))


def test_cross_check_finds_blow_up_size_three():
    report = symbolic_matrices.ExteriorProduct(2, 5, GF(32003)).cross_check_polytope(
        size=10, max_d=2
    )
    assert report.verdict == "inconclusive" and report.agrees is report.blow_up_size is None


def test_cross_check_catches_a_polytope_that_is_too_small():
    A = linear_symbolic_matrix(SKEW)
    report = A.cross_check_polytope(polytope=A.independent_set_polytope())
    assert report.agrees is False and report.blow_up_size is None
    assert "NOT inside: has (1, 1, 1)" in repr(report)


def test_cross_check_does_not_confirm_a_polytope_that_is_too_large():
    A = linear_symbolic_matrix(SKEW)
    larger = A.nc_independent_set_polytope().convex_hull(Polyhedron([[2, 1, 0]]))
    report = A.cross_check_polytope(max_d=3, polytope=larger)
    assert (report.agrees, report.verdict, list(report.polytopes)) == (
        None,
        "inconclusive",
        [1, 2, 3],
    )


def test_both_expansions_agree():
    A = symbolic_matrices.Tutte(graphs.CompleteGraph(4), GF(3))
    for size in (None, 3, 4):
        graded = A.blow_up_newton_polytope(2, size, algorithm="graded")
        assert graded == A.blow_up_newton_polytope(2, size, algorithm="symbolic")
    K5 = graphs.CompleteGraph(5)
    assert symbolic_matrices.Tutte(K5).blow_up_newton_polytope(2) == degree_polytope(K5)


def test_membership_with_sixty_variables():
    G = graphs.CirculantGraph(20, [1, 2, 5])
    A = hidden(symbolic_matrices.Tutte(G))
    u = vector(QQ, [QQ(1) / 3 - QQ(k % 4) / 50 for k in range(60)])
    inside, certificate = A.nc_polytope_contains(u, certificate=True)
    assert inside and certificate.verify()
    u[0] += QQ(1) / 3
    inside, certificate = A.nc_polytope_contains(u, certificate=True)
    assert not inside and certificate.verify()


def test_points_with_negative_coordinates_or_the_wrong_sum():
    A = linear_symbolic_matrix(SKEW, names="x, y, z, unused")
    for u, size in (
        ([-1, 0, 0, 0], None),
        ([1, 0, 0, 0], 2),
        ([2, 0, 0, 0], 1),
        ([0, 0, 0, 1], None),
    ):
        inside, certificate = A.nc_polytope_contains(u, size, certificate=True)
        assert not inside and certificate.verify()
    assert A.nc_polytope_contains([0] * 4, 0, certificate=True)[1].verify()


def test_pictures_are_drawn(tmp_path):
    A = linear_symbolic_matrix(SKEW)
    A.plot([0, "z"], size=2).save(str(tmp_path / "plane.png"))
    assert (tmp_path / "plane.png").stat().st_size > 1000
    assert A.plot().bounding_box()[1][0] >= 2
    for size in range(4):  # a point, two triangles, and a point with nothing inside
        assert min(A.plot(size=size).bounding_box()[1]) >= 1
    with pytest.raises(ValueError, match="two or three"):
        A.plot(["x"])


@pytest.mark.parametrize(("n", "size"), [(30, 29), (14, 12), (7, 4)])
def test_a_slice_near_the_top_passes_through_few_vertices(n, size):
    A = linear_symbolic_matrix([matrix(QQ, n, n, {(i, i): 1}) for i in range(n)])
    with limits(working_entries=10**6):
        vertices = A.nc_independent_set_polytope(size).vertices_list()
    assert len(vertices) == math.comb(n, size)
    assert all(sum(u) == size and set(u) == {0, 1} for u in vertices)
