"""Blow-up polytopes from determinants in one variable."""

import pytest
from sage.all import GF, QQ, Polyhedron, dumps, graphs, loads, matrix, set_random_seed, vector

from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.polytopes.polyhedra import from_vertices, rescaled
from tests.polytopes.test_polytopes import degree_polytope, hidden

WEDGE = symbolic_matrices.ExteriorProduct(2, 5)


@pytest.mark.parametrize(
    ("make", "size", "d"),
    [
        (lambda: hidden(symbolic_matrices.Tutte(graphs.PetersenGraph())), None, 2),
        (lambda: WEDGE, None, 3),
        (lambda: symbolic_matrices.ExteriorProduct(3, 7), 35, 4),
    ],
)
def test_the_three_verdicts(make, size, d):
    A = make()
    report, Q = A.cross_check_polytope(size), A.nc_independent_set_polytope(size)
    assert (report.agrees, report.blow_up_size, report.is_proved) == (True, d, True)
    assert report.verify()
    m = Q.ambient_dim()
    cut = Q & Polyhedron(ieqs=[[max(map(sum, Q.vertices())) - 1] + [-1] * m])
    report = A.cross_check_polytope(size, polytope=cut)
    point = vector(report.rows[-1].stray[0]) / report.rows[-1].d
    assert report.agrees is False and report.is_proved and point in Q and point not in cut
    assert report.verify()
    larger = (
        rescaled(Q, [QQ(1) / 2] * m)
        if size is None
        else from_vertices([*Q.vertices(), [35] + [0] * (m - 1)], m)
    )
    report = A.cross_check_polytope(size, d, larger)
    missed = report.rows[-1].missed[0]
    assert report.agrees is None and missed not in Q and f"misses {missed}" in repr(report)
    assert not report.is_proved and "below 2^-64" in repr(report)


def test_a_polytope_that_one_blow_up_fills_is_not_yet_accepted():
    second = WEDGE.blow_up_newton_polytope(2, algorithm="evaluated")
    assert second.n_vertices() == 36 and WEDGE.cross_check_polytope(polytope=second).agrees is False
    with limits(determinant_work=2 * 10**7):
        assert WEDGE.cross_check_polytope(polytope=second).agrees is False


@pytest.mark.parametrize("algorithm", [None, "graded", "evaluated"])
def test_no_agreement_by_bad_luck(algorithm):
    A = symbolic_matrices.Tutte(graphs.CycleGraph(3), GF(2))
    P = A.independent_set_polytope()
    for seed in (*range(20), 224, 309, 444):
        set_random_seed(seed)
        assert A.cross_check_polytope(polytope=P, algorithm=algorithm).verdict == "contradiction"
    N = 1999993 * 1999979 * 1999969  # the first primes that anything here would try
    B = linear_symbolic_matrix([matrix([[1, 1], [1, 1 + N]]), matrix([[0, 0], [0, 1]])])
    assert (
        B.cross_check_polytope(2, polytope=Polyhedron([[1, 1]]), algorithm=algorithm).agrees
        is False
    )


def test_proof():
    G = graphs.PetersenGraph()
    report = symbolic_matrices.Tutte(G).cross_check_polytope(
        None, 2, degree_polytope(G), proof=True
    )
    assert report.agrees and report.is_proved and "(proved)" in repr(report)
    with pytest.raises(LimitError, match="without proof"):
        WEDGE.blow_up_newton_polytope(2, algorithm="evaluated", proof=True)


def test_a_dense_newton_polytope():
    P = symbolic_matrices.Random(20, 20, 8, rank=4, seed=1).newton_polytope()
    assert P.n_vertices() == 56 and all(sorted(u) == [0] * 3 + [4] * 5 for u in P.vertices_list())


def test_polytopes_and_pictures_of_a_report(tmp_path):
    G = graphs.HouseGraph()
    A = hidden(symbolic_matrices.Tutte(G))
    report = loads(dumps(A.cross_check_polytope(algorithm="evaluated")))
    assert report.polytopes[1] == A.independent_set_polytope() != report.polytopes[2]
    assert report.polytopes[2] == degree_polytope(G) and min(report.plot().bounding_box()[1]) >= 2
    report.plot(["x1", 2]).save(str(tmp_path / "plane.png"))
    assert (tmp_path / "plane.png").stat().st_size > 1000
    for axes in ([0], [0, [0, 1]], [0, []]):
        with pytest.raises(ValueError, match="two or three axes"):
            report.plot(axes)


def test_a_picture_with_sums_shows_each_blow_up():
    """The blow-ups have ranks 6, 16 and 30. Any three variables alone are filled at d = 2."""
    picture = WEDGE.cross_check_polytope().plot([[0, 1], [2, 3, 4]])
    dots = {part.options().get("legend_label"): part for part in picture}
    assert [max(map(sum, dots[f"d = {d}"])) for d in (1, 2, 3)] == [6, 8, 10]
    assert picture.axes_labels() == ("x1 + x2", "x3 + x4 + x5")
