"""Each route is forced, the default takes the expected one, and the manual lists them all."""

import gc
from functools import partial

import pytest
from sage.all import AA, GF, QQ, ZZ, Infinity, diagonal_matrix, graphs, identity_matrix, matrix

from benchmarks.workloads import cancelling_polynomials
from doc import routes as manual
from sage_degdet import (
    BrascampLiebDatum,
    LimitError,
    LinearSymbolicMatrixSpace,
    QuiverRepresentation,
    has_kernel,
    linear_symbolic_matrix,
    nc_rank,
    symbolic_matrices,
)
from sage_degdet.support.routes import Table
from tests import differential
from tests.differential import invertible, seeded
from tests.fields import FIELDS, OVER_A_CURVE, SELDOM_SPLIT
from tests.forcing import announced, assert_degrees, assert_ranks, forced, offered

L = linear_symbolic_matrix
SKEW = [["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]]
WITH_S, TOWER = QQ["s"].fraction_field(), QQ["s"].fraction_field()["u"].fraction_field()
YOUNG = BrascampLiebDatum([[1, 0], [0, 1], [1, -1]])


def hidden(A):
    rng, field = seeded(3), A.base_ring()
    if field in (TOWER, OVER_A_CURVE):  # use both levels
        A = diagonal_matrix(field, [field.base_ring().gen(), *[1] * (A.nrows() - 1)]) * A
    return invertible(rng, field, A.nrows()) * A * invertible(rng, field, A.ncols())


def skew(field=QQ):
    return hidden(L(SKEW, field))


def star(field):
    """A matrix of size 4 and rank 2."""
    return hidden(symbolic_matrices.Tutte(graphs.StarGraph(3), field))


def rank_one(field=QQ):
    return hidden(L([["x", "y"], ["0", "z"]], field))


def band(n, variables):
    """A sparse matrix whose last two rows are equal."""
    cells = [
        {(i, (i + j) % n): j + k + 1 for i in range(n - 1) for j in (0, k + 1)}
        for k in range(variables)
    ]
    cells = [own | {(n - 1, j): x for (i, j), x in own.items() if i == n - 2} for own in cells]
    return L([matrix(QQ, n, n, own, sparse=True) for own in cells])


def large(field):
    return symbolic_matrices.Random(16, 16, 3, field, seed=1)


def line(M, n):
    return QuiverRepresentation([len(M)] * n, [(v, v + 1, M) for v in range(n - 1)])


WEIGHTS = [1, 2, 4]
ARROW = QuiverRepresentation([1, 1], [(0, 1, [[1]])])

# For each problem and route: a call that takes it by default, and the answer.
DEFAULTS = {
    ("nc-rank", "evaluation"): (lambda: L([identity_matrix(3)]).nc_rank, 3),
    ("nc-rank", "intervals"): (lambda: skew(AA)[:2, :].nc_rank, 2),
    ("nc-rank", "pattern"): (lambda: band(101, 2)[:100, :].nc_rank, 100),
    ("nc-rank", "elimination"): (lambda: band(100, 1).nc_rank, 99),
    ("nc-rank", "matching"): (lambda: L(SKEW).nc_rank, 3),
    ("nc-rank", "rescaling"): (
        lambda: L([M / WITH_S.gen() for M in star(QQ).coefficients()], WITH_S).nc_rank,
        2,
    ),
    ("nc-rank", "image"): (lambda: skew(SELDOM_SPLIT).nc_rank, 3),
    ("nc-rank", "specializing"): (lambda: skew(OVER_A_CURVE).nc_rank, 3),
    ("nc-rank", "deg_subdet"): (lambda: star(FIELDS["GF(2)(s)"]).nc_rank, 2),
    ("nc-rank", "splitting"): (lambda: partial(certified_rank, rank_one()), 2),
    ("nc-rank", "small_field"): (lambda: partial(certified_rank, large(GF(3))), 16),
    ("nc-rank", "wong"): (lambda: skew().nc_rank, 3),
    ("rank", "evaluation"): (lambda: L([identity_matrix(3)]).rank, 3),
    ("rank", "intervals"): (lambda: skew(AA)[:2, :].rank, 2),
    ("rank", "pattern"): (lambda: band(101, 2)[:100, :].rank, 100),
    ("rank", "elimination"): (lambda: band(100, 1).rank, 99),
    ("rank", "nc_rank"): (lambda: rank_one(WITH_S).rank, 2),
    ("rank", "blossom"): (lambda: partial(L(SKEW).rank, True), 2),
    ("rank", "sampling"): (lambda: skew().rank, 2),
    ("rank", "bounds"): (lambda: partial(star(QQ).rank, True), 2),
    ("rank", "symmetry"): (lambda: partial(symbolic_matrices.ExteriorProduct(2, 5).rank, True), 6),
    ("rank", "bareiss"): (lambda: partial(skew().rank, True), 2),
    ("degrees", "matching"): (lambda: partial(L(SKEW).deg_Det, WEIGHTS), 7),
    ("degrees", "splitting"): (lambda: partial(rank_one().deg_Det, WEIGHTS), 5),
    ("degrees", "kernel"): (lambda: partial(skew().deg_Det, WEIGHTS), 7),
    ("degrees", "hungarian"): (lambda: partial(skew().deg_Det, [10**40, 0, 1]), 10**40 + 1),
    ("degrees", "reduction"): (lambda: L(cancelling_polynomials(QQ, 4, 2)[0]).deg_Det, 4),
    ("degrees", "deg_subdet"): (lambda: L([["x/(t + 1)"]], degree_variable="t").deg_Det, -1),
    ("commutative degrees", "blossom"): (lambda: partial(L(SKEW).deg_det, WEIGHTS), -Infinity),
    ("commutative degrees", "leading_matrix"): (lambda: partial(rank_one().deg_det, WEIGHTS), 5),
    ("commutative degrees", "series"): (lambda: partial(skew().deg_det, WEIGHTS), -Infinity),
    ("commutative degrees", "bareiss"): (lambda: partial(skew().deg_det, WEIGHTS, True), -Infinity),
    ("optimal vertex", "blossom"): (lambda: partial(best_weight, L(SKEW)), 8),
    ("optimal vertex", "intersection"): (lambda: partial(best_weight, rank_one()), 5),
    ("optimal vertex", "leading_matrix"): (lambda: partial(best_weight, skew(), [1, 2, 9]), 18),
    ("optimal vertex", "evaluated"): (lambda: partial(best_weight, two_cliques(), [1] * 13), 6),
    ("optimal vertex", "perturbation"): (lambda: partial(best_weight, skew(), [2, 3, 4]), 8),
    ("determinant", "expansion"): (lambda: skew().det, 0),
    ("determinant", "elimination"): (lambda: large(GF(7))[:, [0, *range(15)]].det, 0),
    ("block form", "pattern"): (
        lambda: partial(block_sizes, symbolic_matrices.Generic([[1, 1], [0, 1]])),
        [(1, 1), (1, 1)],
    ),
    ("block form", "rank_one"): (lambda: partial(block_sizes, rank_one()), [(1, 1), (1, 1)]),
    ("block form", "factoring"): (lambda: partial(block_sizes, skew(WITH_S)), [(3, 3)]),
    ("block form", "general"): (lambda: partial(block_sizes, skew()), [(3, 3)]),
    ("stability", "wong"): (lambda: partial(ARROW.is_semistable, [1, -1]), True),
    ("stability", "thin"): (lambda: partial(line([[1]], 3).is_semistable, [2007, 1, -2000]), True),
    ("stability", "intervals"): (
        lambda: partial(line([[1, 1], [0, 1]], 5).is_semistable, [2007, 1, 0, 0, -2000]),
        True,
    ),
    ("stability", "small_weights"): (
        lambda: partial(line([[1, 1], [0, 1]], 3).is_semistable, [2007, 1, -2000]),
        True,
    ),
    ("polytope", "orbits"): (lambda: partial(q_count, "nc_independent_set_polytope", 5), 1546),
    ("polytope", "cutting"): (lambda: partial(q_count, "nc_independent_set_polytope", 2), 7),
    ("orbits", "walk"): (lambda: partial(q_count, "nc_polytope_orbits", 5), 1546),
    ("orbits", "listing"): (lambda: partial(q_count, "nc_polytope_orbits", 2), 7),
    ("blow-up polytope", "evaluated"): (
        lambda: partial(vertex_count, graphs.CompleteGraph(5), 3),
        1 + 10 + 15 + 10 + 10 + 12,  # disjoint edges and odd cycles
    ),
    ("blow-up polytope", "symbolic"): (lambda: partial(vertex_count, graphs.CycleGraph(3), 2), 5),
    ("Brascamp-Lieb", "matching"): (lambda: partial(YOUNG.is_finite, [1, 1, 0]), True),
    ("Brascamp-Lieb", "blocks"): (
        lambda: partial(BrascampLiebDatum([identity_matrix(3)]).is_finite, [1]),
        True,
    ),
}


def certified_rank(A, **options):
    return A.nc_rank(certificate=True, **options)[0]


def two_cliques():
    return hidden(symbolic_matrices.Tutte(graphs.CompleteGraph(5) + graphs.CompleteGraph(3)))


def best_weight(A, weights=WEIGHTS, **options):
    return sum(c * x for c, x in zip(weights, A.optimal_vertex(weights, **options)))


def block_sizes(A, **options):
    return list(A.dulmage_mendelsohn(fine=True, **options).block_sizes)


def q_count(method, n, **options):
    """The vertices are the partial permutations."""
    return getattr(symbolic_matrices.Generic(n, n), method)(**options).n_vertices()


def vertex_count(G, d, **options):
    return symbolic_matrices.Tutte(G).blow_up_newton_polytope(d, **options).n_vertices()


@pytest.mark.parametrize(("problem", "name"), DEFAULTS)
def test_the_default_takes_this_route_and_names_it(problem, name):
    if name == "kernel" and not has_kernel():
        pytest.skip("the kernel is not built")
    make, right = DEFAULTS[problem, name]
    assert announced(call := make()) == (right, [name])
    assert call(algorithm=name) == right


def test_the_manual_lists_every_table():
    tables = [found for found in gc.get_objects() if type(found) is Table]
    assert {table.problem for table in tables} == {table.problem for *_, table in manual.SECTIONS}
    assert manual.PAGE.read_text(encoding="utf-8") == manual.page(), "run python -m doc.routes"


def test_every_route_is_the_default_somewhere():
    """The steps and the cross-check have their own tests, and three routes must be named."""
    tables = [
        table for *_, table in manual.SECTIONS if table.problem not in ("steps", "cross-check")
    ]
    routes = {(table.problem, route.name) for table in tables for route in table.routes}
    assert routes - set(DEFAULTS) == {
        ("commutative degrees", "hungarian"),
        ("commutative degrees", "deg_subdet"),
        ("blow-up polytope", "graded"),
    }


@pytest.mark.parametrize(("seed", "name"), list(enumerate(FIELDS)))
def test_all_routes_over_every_field(seed, name):
    differential.check_routes(2 * seed, FIELDS[name])
    differential.check_routes(2 * seed + 1, FIELDS[name])
    differential.check_rational_routes(seed, FIELDS[name])


@pytest.mark.parametrize("field", [QQ, GF(2), AA, WITH_S, TOWER, SELDOM_SPLIT], ids=str)
def test_all_routes_on_each_shape_of_dominant_pair(field):
    wide = L([["x", "y", "0"], ["0", "x", "y"]], field)
    uneven = L([["x", "y", "x + y"], ["0", "0", "x"]], field)
    assert_ranks(skew(field), 3, 2)
    assert_ranks(star(field), 2, 2)
    dimensions = [assert_ranks(hidden(A), 2, 2).U.dimension() for A in (wide, wide.T, uneven)]
    assert dimensions == [0, 3, 1]


def test_one_value_of_the_parameter_settles_only_a_trivial_pair():
    wide = L([["x", "y", "0"], ["0", "x", "y"]], OVER_A_CURVE)
    uneven = L([["x", "y", "x + y"], ["0", "0", "x"]], OVER_A_CURVE)
    for A, dimension in (hidden(wide), 0), (hidden(wide).T, 3):
        certificate = A.nc_rank(certificate=True, algorithm="specializing")[1]
        assert certificate.verify() and certificate.U.dimension() == dimension
    assert "specializing" in offered(hidden(uneven).nc_rank)
    assert "specializing" not in offered(partial(hidden(uneven).nc_rank, certificate=True))


@pytest.mark.parametrize("shape", [(0, 0, 1), (0, 2, 1), (2, 0, 1), (2, 3, 0), (2, 3, 2)])
@pytest.mark.parametrize("field", [QQ, GF(2), AA, WITH_S], ids=str)
def test_all_routes_on_empty_and_zero_matrices(field, shape):
    nrows, ncols, m = shape
    A = LinearSymbolicMatrixSpace(field, nrows, ncols, ["x", "y"][:m]).zero()
    degrees = [0] + [-Infinity] * min(nrows, ncols)
    assert_ranks(A, 0, 0)
    assert_degrees(seeded(0), A, [1, 2][:m], degrees, degrees)
    assert_degrees(seeded(0), A.weighted([1, 2][:m]), None, degrees, degrees)


def test_a_forced_route_must_suit_every_component():
    cells = {(i, i): 1 for i in range(30)}
    A = L([matrix(QQ, 30, 30, cells | {(0, 1): k, (1, 0): 1}, sparse=True) for k in (2, 3)])
    assert announced(A.nc_rank) == (30, ["matching", "wong"])
    assert "matching" not in offered(A.nc_rank) and set(forced(A.nc_rank)) == {30}


@pytest.mark.parametrize("name", ["matching", "intervals", "evaluation", "Wong", 3, []])
def test_the_error_quotes_only_the_routes_that_apply(name):
    with pytest.raises(ValueError, match=r"^[^']*algorithm must be one of 'wong', or None$"):
        star(QQ).nc_rank(algorithm=name)


def test_a_route_past_the_limits_is_not_offered():
    degree = partial(skew().deg_Det, [ZZ(10) ** 30, 0, 1])
    assert offered(degree) == ["kernel"] * has_kernel() + ["hungarian"]
    with pytest.raises(LimitError, match="written_degree"):
        degree(algorithm="deg_subdet")
    assert offered(partial(skew().blow_up_newton_polytope, 8)) == ["evaluated"]


def test_the_function_passes_the_route_on():
    assert announced(partial(nc_rank, L(SKEW)), algorithm="wong") == (3, ["wong"])


def test_all_routes_to_the_polytopes_of_blow_ups():
    A = skew()
    Q = A.nc_independent_set_polytope()
    assert all(found == Q for found in forced(A.blow_up_newton_polytope, 2))
    assert all(found.n_vertices() == 4 for found in forced(A.independent_set_polytope, proof=True))
    for name in offered(A.cross_check_polytope):
        report, taken = announced(A.cross_check_polytope, algorithm=name)
        assert report.agrees and name in taken
