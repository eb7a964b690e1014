"""Q by orbits: against the full polytope and closed formulas, and its cross-check as a proof."""

import math
import pickletools
import signal
from functools import partial
from itertools import permutations

import pytest
from cysignals.signals import AlarmInterrupt
from sage.all import GF, QQ, Polyhedron, cancel_alarm, dumps, graphs, latex, loads, matrix

from sage_degdet import (
    LimitError,
    LinearSymbolicMatrixSpace,
    limits,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from sage_degdet.linalg.permutations import orbit
from tests.differential import random_symbolic, seeded
from tests.fields import FIELDS
from tests.forcing import announced
from tests.polytopes.test_symmetries import signed_clique

L, S = linear_symbolic_matrix, symbolic_matrices


def clique(n, field=QQ):
    return S.Tutte(graphs.CompleteGraph(n), field)


def assert_orbits(A, size):
    """Compare both routes with the cutting, which uses no symmetry, and with PPL."""
    Q, names = A.nc_independent_set_polytope(size, algorithm="cutting"), A.variable_names()
    vertices = sorted(map(tuple, Q.vertices_list()))
    for algorithm in "listing", "walk":
        found = A.nc_polytope_orbits(size, algorithm=algorithm)
        generators = [tuple(names.index(g(x)) for x in names) for g in found.group.gens()]
        orbits = [list(orbit(u, generators)) for u, _ in found.vertex_orbits]
        assert [len(own) for own in orbits] == [count for _, count in found.vertex_orbits]
        assert sorted(u for own in orbits for u in own) == vertices
        assert (found.n_vertices(), found.n_facets()) == (Q.n_vertices(), Q.n_facets())
        rows = {"ieqs": found.inequalities_list(), "eqns": found.equations_list()}
        assert (len(rows["ieqs"]), len(rows["eqns"])) == (Q.n_facets(), Q.n_equations())
        assert Polyhedron(**rows, base_ring=QQ) == Q == found.polyhedron()
        assert found.verify() and repr(found) and latex(found)
    assert A.nc_independent_set_polytope(size, algorithm="orbits") == Q


def with_zeros(A):
    first, *rest = A.coefficients()
    return L([0 * first, first, 0 * first, *rest, 0 * first])


CASES = {
    "K4": partial(clique, 4),
    "K5 over GF(2)": partial(clique, 5, GF(2)),
    "a broken sign": partial(signed_clique, 4, [1, -1, -1, -1, -1, -1]),
    "zero coefficients": lambda: with_zeros(clique(3)),
    "generic": partial(S.Generic, 2, 3),
    "Birkhoff": partial(S.Generic, 3, 3),
    "exterior": partial(S.ExteriorProduct, 1, 4),
    "star": lambda: S.Tutte(graphs.StarGraph(3)),
    "cube": lambda: S.Generic(matrix.identity(3)),
    "segment": partial(L, [["x", "0"], ["0", "x"]]),
    "equal coefficients": partial(L, [["x + 2*y", "z"], ["z", "x + 2*y"]]),
    "signs that change Q": partial(L, [["x + y", "x + y + z"], ["x + y - z", "x - y"]]),
}


@pytest.mark.parametrize("name", CASES)
def test_against_the_full_polytope_and_all_its_slices(name):
    A = CASES[name]()
    for size in None, *range(min(A.dimensions()) + 1):
        assert_orbits(A, size)


@pytest.mark.parametrize(("seed", "name"), list(enumerate(FIELDS)))
def test_a_matrix_beside_its_mirror_image_in_any_field(seed, name):
    rng = seeded(seed)
    parts = random_symbolic(rng, FIELDS[name], 3, 2).coefficients()
    A = L([*parts, *(M[::-1] for M in parts)], FIELDS[name])
    assert A.symmetry_group().order() % 2 == 0
    assert_orbits(A, rng.choice([None, rng.randint(1, min(A.dimensions()))]))


@pytest.mark.parametrize("shape", [(0, 0, 1), (2, 0, 1), (2, 3, 0), (2, 3, 2)])
def test_empty_and_zero_matrices(shape):
    A = LinearSymbolicMatrixSpace(QQ, *shape[:2], ["x", "y"][: shape[2]]).zero()
    for size in None, *range(min(shape[:2]) + 1):
        found = A.nc_polytope_orbits(size)
        assert found.polyhedron() == A.nc_independent_set_polytope(size)
        assert (found.n_vertices(), found.n_facets()) == (int(not size), 0)
        assert found.verify() and repr(found) and latex(found)


def packings(n):
    """Count the sets of disjoint edges and odd cycles in K_n, by the part of one vertex."""
    counts = [1]
    for size in range(1, n + 1):
        parts = {1: 1, 2: 1} | {k: math.factorial(k - 1) // 2 for k in range(3, n + 1, 2)}
        ways = ((k, own * math.comb(size - 1, k - 1)) for k, own in parts.items() if k <= size)
        counts.append(sum(own * counts[size - k] for k, own in ways))
    return counts[n]


@pytest.mark.parametrize(("n", "orbits"), [(9, 19), (10, 24)])
def test_complete_graphs_have_the_counts_of_the_formulas(n, orbits):
    found = clique(n).nc_polytope_orbits()
    assert (found.group.order(), found.n_vertices()) == (math.factorial(n), packings(n))
    assert len(found.vertex_orbits) == orbits
    assert [size for _, size in found.facet_orbits] == [math.comb(n, 2), n]
    assert found.cross_check().blow_up_size == 2


def test_the_generic_matrix_has_the_partial_permutations():
    found = S.Generic(6, 6).nc_polytope_orbits()
    rooks = [math.comb(6, k) ** 2 * math.factorial(k) for k in range(7)]
    assert [size for _, size in found.vertex_orbits] == rooks and found.n_facets() == 48
    assert found.group.order() == 2 * 720**2


def test_the_exterior_product():
    found = S.ExteriorProduct(3, 7).nc_polytope_orbits()
    arrangements = [len(set(permutations(u))) for u, _ in found.vertex_orbits]
    assert [size for _, size in found.vertex_orbits] == arrangements and len(arrangements) == 15
    assert (found.group.order(), found.n_vertices(), found.n_facets()) == (5040, 5665, 427)


def test_the_cross_check_of_a_matrix_with_too_many_minors_to_search():
    report = S.ExteriorProduct(2, 6).nc_polytope_orbits().cross_check()
    assert report.agrees and report.verify()


def wrong_versions(found):
    """Yield changes that make a claim false, each with words of the reason."""
    V, F, g = found.vertex_orbits, found.facet_orbits, found.symmetries
    m = len(found.names)
    for r in range(len(V)):
        yield {"vertex_orbits": V[:r] + V[r + 1 :]}, "none of the vertices|origin|no vertex"
        yield {"vertex_orbits": (*V, V[r])}, "repeated"
        yield {"vertex_orbits": (*V[:r], (V[r][0], V[r][1] + 1), *V[r + 1 :])}, "another size"
    for r in range(len(F)):
        yield {"facet_orbits": F[:r] + F[r + 1 :]}, "no vertex|none of the vertices|top"
        yield {"facet_orbits": (*F, F[r])}, "repeated"
        yield {"facet_orbits": (*F[:r], (F[r][0], F[r][1] + 1), *F[r + 1 :])}, "another size"
    yield {"facet_orbits": (*F, ((100, *[-1] * m), 1))}, "no facet"
    yield {"symmetries": ((g[0][1], g[0][0], *g[0][2:]), *g[1:])}, "no symmetry"
    yield {"symmetries": g[1:]}, "not strong|another size"
    if found.equations:
        yield {"equations": found.equations[1:]}, "no image|missing|no vertex|none of"
        yield {"equations": found.equations * 2}, "dependent"


@pytest.mark.parametrize(
    ("name", "size"), [("K5 over GF(2)", None), ("K5 over GF(2)", 4), ("Birkhoff", 3)]
)
def test_no_wrong_claim_passes(name, size):
    found = CASES[name]().nc_polytope_orbits(size)
    right = found.cross_check()
    for changes, reasons in wrong_versions(found):
        report = found.replace(**changes).cross_check()
        assert report.verdict == "inconclusive" and not report.verify()
        assert any(words in report.stop_reason for words in reasons.split("|")), changes
        assert not right.replace(**changes).verify()
        assert not right.certificate.replace(**changes).verify()


def test_a_point_inside_the_top_face_is_no_vertex():
    found = L([["x", "y"], ["y", "x"]]).nc_polytope_orbits()
    assert not found.replace(vertex_orbits=(*found.vertex_orbits, ((1, 1), 1))).verify()


def test_the_top_must_be_proved_to_be_the_top():
    """The cube has an edge upward from each vertex of the simplex."""
    found = S.Generic(matrix.identity(3)).nc_polytope_orbits()
    report = found.replace(vertex_orbits=found.vertex_orbits[:2]).cross_check()
    assert report.agrees is None and "top" in report.stop_reason


def test_a_smaller_polytope_is_refuted_and_a_larger_one_is_not_reached():
    simplex = L([["x + y + z", 0, 0], [0, 0, 0], [0, 0, 0]]).nc_polytope_orbits()
    cube = S.Generic(matrix.identity(3)).nc_polytope_orbits()
    for found, other, verdict in (cube, simplex, "contradiction"), (simplex, cube, "inconclusive"):
        wrong = found.replace(vertex_orbits=other.vertex_orbits, facet_orbits=other.facet_orbits)
        report = wrong.cross_check()
        assert report.verdict == verdict and not wrong.verify()
        assert report.verify() == report.is_proved == (verdict == "contradiction")


def test_a_symmetry_of_the_pattern_alone_is_refused():
    broken = signed_clique(4, [1, -1, -1, -1, -1, -1])
    report = clique(4).nc_polytope_orbits().replace(coefficients=broken._data).cross_check()
    assert "no symmetry" in report.stop_reason


@pytest.mark.parametrize("field", ["symmetries", "vertex_orbits", "facet_orbits", "equations"])
@pytest.mark.parametrize("junk", [None, [[0.5]], [[[1, 0, 0], 1, 2]], [(99,) * 9]])
def test_malformed_data_prove_nothing(field, junk):
    assert clique(3).nc_polytope_orbits().replace(**{field: junk}).verify() is False


def test_what_is_printed_is_verified_too():
    found = L([matrix(QQ, [[x]]) for x in (1, 0, 0)]).nc_polytope_orbits()
    assert found.verify() and found.group.order() == 2
    assert not found.replace(symmetries=[(0, 2, 1, 3, 4)]).verify()  # it would print the order 4
    for names in None, ("x",), ("x", "x", "y"), (1, 2, 3):
        assert found.replace(names=names).verify() is False


def test_saved_as_plain_data():
    found = with_zeros(clique(4, GF(9, "a"))).nc_polytope_orbits(3)
    assert found.group.order() == 24 * 6
    for value in found, found.cross_check():
        saved = dumps(value, compress=False)
        names = {name for op, name, _ in pickletools.genops(saved) if op.name == "GLOBAL"}
        assert names <= {"sage_degdet.storage restore"}
        copy = loads(saved, compress=False)
        assert copy == value and repr(copy) == repr(value) and copy.verify()


def test_printing_and_typesetting():
    A = L([matrix(QQ, [[x, y]]) for x, y in ((1, 0), (0, 0), (0, 1), (0, 0))])
    found = A.nc_polytope_orbits(1)
    assert repr(found).splitlines() == [
        "Q_1 up to a group of order 4: 2 vertices in 1 orbit, 2 facets in 1 orbit",
        "orbit  inequality",
        "    2  x1 >= 0",
        "with 3 equations, which are images of",
        "       x1 + x3 == 1",
        "       x2 == 0",
    ]
    assert r"x_{1} \ge 0" in latex(found) and "x_{1} + x_{3} = 1" in latex(found)
    assert "2*x1 + x2 + x3 + x4 + x5 <= 12" in repr(S.ExteriorProduct(2, 5).nc_polytope_orbits())
    assert repr(S.Tutte(graphs.StarGraph(3)).nc_polytope_orbits(3)) == "Q_3 is empty"


def test_bad_arguments():
    A = clique(3)
    for method in A.nc_polytope_orbits, A.nc_independent_set_polytope:
        with pytest.raises(ValueError, match="algorithm must be"):
            method(0, algorithm="edges")
    for max_d in 0, 1.5, "2":
        with pytest.raises(ValueError, match="max_d"):
            A.nc_polytope_orbits().cross_check(max_d)


def test_limits():
    found = clique(8).nc_polytope_orbits()
    with limits(working_entries=10**6), pytest.raises(LimitError, match="vertices"):
        found.polyhedron()
    with pytest.raises(LimitError, match="vertices"):
        S.Tutte(graphs.PathGraph(80)).nc_polytope_orbits()
    with pytest.raises(LimitError, match="edges at one vertex"):
        clique(20).nc_polytope_orbits()
    with limits(determinant_work=10**4 + 700):
        assert "d = 2 is out of reach" in found.cross_check().stop_reason
        with pytest.raises(LimitError):
            found.verify()


def test_progress_and_an_interrupt(capsys):
    A = clique(6)
    assert announced(A.nc_polytope_orbits)[1] == ["walk"]
    A.nc_polytope_orbits().cross_check(verbose=True)
    assert "orbits of vertices" in capsys.readouterr().out
    with pytest.raises(AlarmInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.2, 2)
        clique(13).nc_polytope_orbits()
    cancel_alarm()
    assert A.nc_polytope_orbits().n_vertices() == packings(6)
