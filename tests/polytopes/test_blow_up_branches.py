"""The rare ways through the evaluation of blow-ups, and from one route to the next."""

import pytest
from sage.all import GF, graphs, matrix

from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.polytopes.blow_ups.determinants import Minors
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.blow_ups.expansion import BlowUp
from sage_degdet.polytopes.blow_ups.hulls import all_axes, evaluated_hull
from tests import reference
from tests.algorithms.test_rank import SKEW

TRIANGLE = linear_symbolic_matrix(SKEW)


def evaluated(rows, d, size):
    return EvaluatedBlowUp(linear_symbolic_matrix(rows)._data, d, size)


def test_ties_between_exponents_are_broken():
    """The determinant is x y (x + y), which vanishes without either variable."""
    blow_up = evaluated([["x", 0, 0], [0, "y", 0], [0, 0, "x + y"]], 1, 3)
    assert blow_up.mixed_maximizer([0, 0]) in {(2, 1), (1, 2)}
    assert evaluated([["x", "y"], ["x", "y"]], 1, 2).mixed_maximizer([1, 0]) is None


def test_a_point_that_shows_a_false_monomial_is_replaced(monkeypatch):
    blow_up = evaluated([["x", "y"], ["y", "x"]], 1, 2)
    whole, genuine = Minors([0, 1], [0, 1], 2), blow_up._is_monomial
    assert not genuine({0: 0, 1: 0}, whole, 0, {0: 2, 1: 0})
    first, answers = blow_up.points(), iter([False, True])
    monkeypatch.setattr(blow_up, "_is_monomial", lambda *data: next(answers) and genuine(*data))
    assert blow_up.mixed_maximizer([1, 0]) == (2, 0) and blow_up.points() is not first


def test_the_search_for_a_minor_of_whole_blocks():
    blow_up, c = evaluated([["x", 0, 0], [0, "x", "y"]], 2, 2), {0: 0, 1: 1}
    assert blow_up.attaining_minor(c, 2, 2).columns == [0, 2]
    assert blow_up.attaining_minor(c, 2, 3) is None
    tried = blow_up._candidates(blow_up.points()[0], c, 2, 3)  # no line can be dropped
    assert [minor.columns for minor in tried] == [[0, 1], [0, 2], [1, 2]]


@pytest.mark.parametrize(("d", "size"), [(1, None), (2, None), (2, 2)])
def test_a_hull_that_grows_from_nothing(d, size):
    A = symbolic_matrices.Tutte(graphs.CompleteGraph(5 if d == 1 else 3), GF(32003))
    m, sizes = len(A.variable_names()), range(A.nrows() + 1) if size is None else [size]
    expected = reference.hull(set().union(*(reference.exponents(A, s, d) for s in sizes)), m)
    assert evaluated_hull(EvaluatedBlowUp(A._data, d, size), (), all_axes(m), None) == expected


def test_evaluation_past_its_limit_gives_way_to_an_expansion(monkeypatch):
    A = symbolic_matrices.Tutte(graphs.CompleteGraph(4))
    Q = A.nc_independent_set_polytope()
    for name in ("cross_check.QUICK", "newton.CHEAP"):  # or so small a matrix is expanded at once
        monkeypatch.setattr(f"sage_degdet.polytopes.blow_ups.{name}", 0)
    with limits(determinant_work=0):
        report = A.cross_check_polytope(max_d=2, polytope=Q)
        assert [row.expansion for row in report.rows] == ["symbolic", "graded"] and report.agrees
        assert A.blow_up_newton_polytope(2, proof=False) == Q
        exact = TRIANGLE.blow_up_newton_polytope(2, algorithm="evaluated", proof=True)
        assert exact.n_vertices() == 5
        with pytest.raises(LimitError, match="determinant_work"):
            TRIANGLE.blow_up_newton_polytope(2, algorithm="evaluated")
        with pytest.raises(LimitError, match="determinant_work"):
            A.cross_check_polytope(polytope=Q, algorithm="evaluated")


def test_the_estimate_for_a_pattern_without_a_full_matching():
    """Every sampled term of the determinant ends early."""
    cells = {(i, j): 1 for i in range(12) for j in range(12) if i > 1 or j == 0}
    A = linear_symbolic_matrix([matrix(12, 12, cells)] * 3)
    with limits(expansion_terms=2000):
        assert BlowUp(A._data, 1, 12).estimate(graded=False) < 1000
    assert A.newton_polytope(algorithm="symbolic").is_empty()
