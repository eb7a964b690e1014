"""Each piece of advice in an error message, followed."""

import pytest
from sage.all import AA, GF, QQ, RR, SR, DiGraph, FreeAlgebra, Matroid, graphs, matrix, matroids, pi

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    LimitError,
    LinearSymbolicMatrixSpace,
    RationalSymbolicMatrixSpace,
    all_instances,
    higman_linearization,
    limits,
    nc_rank,
    random_instances,
)
from sage_degdet import linear_symbolic_matrix as lsm
from sage_degdet import symbolic_matrices as named
from tests.algorithms.test_rank import SKEW

A, Qs = lsm(SKEW), QQ["s"].fraction_field()
B, x, s = A.weighted([1, 2, 4]), FreeAlgebra(QQ, 1, "x").gen(0), SR.var("s")
CAUCHY = lsm([matrix(2, 2, lambda i, j: 1 / (Qs.gen() + i + j))])
PATH, E3 = graphs.PathGraph(3), matrix.identity(3)

# The call that fails, the advice, the call that follows it, and the answer.
ADVICE = [
    (lambda: lsm([[x * x]]), "nc_rank", lambda: nc_rank(matrix([[x * x]])), 1),
    (
        lambda: lsm([["s*x"]]),
        "degree_variable",
        lambda: lsm([["s*x"]], degree_variable="s").deg_Det(),
        1,
    ),
    (lambda: lsm([["s*x"]]), "base_ring that has it", lambda: lsm([["s*x"]], Qs).nc_rank(), 1),
    (
        lambda: lsm([matrix([[s]])]),
        "degree_variable",
        lambda: lsm([matrix([[s]])], degree_variable=s).deg_Det(),
        1,
    ),
    (
        lambda: lsm([matrix([[s]])]),
        "base_ring that has it",
        lambda: lsm([matrix([[s]])], Qs).nc_rank(),
        1,
    ),
    (lambda: lsm([[pi]]), "parameter s", lambda: lsm([[s]], Qs).nc_rank(), 1),
    (
        lambda: lsm([[1 / Qs.gen()]]),
        "coefficient matrices",
        lambda: lsm([[[1 / Qs.gen()]]]).deg_Det(),
        -1,
    ),
    (
        lambda: lsm([[1 / Qs.gen()]]),
        "degree_variable",
        lambda: lsm([[1 / Qs.gen()]], degree_variable="s").deg_Det(),
        -1,
    ),
    (lambda: lsm([["0.1x"]]), "1/10", lambda: lsm([["1/10 x"]])(10)[0, 0], 1),
    (lambda: lsm([["x"]], RR), "QQ, a number field, AA", lambda: lsm([["x"]], AA).nc_rank(), 1),
    (lambda: lsm([["x"]], QQ["s"]), "fraction_field", lambda: lsm([["x"]], Qs).nc_rank(), 1),
    (lambda: lsm([["sqrt(2)"]], QQ), "base_ring=AA", lambda: lsm([["sqrt(2)"]], AA).nc_rank(), 1),
    (lambda: lsm([["tr(2)"]]), "names=", lambda: lsm([["tr*(2)"]], names="tr")(1)[0, 0], 2),
    (
        lambda: lsm([matrix(GF(3), 1, 1, 1), matrix(QQ, 1, 1, 1)]),
        "pass base_ring",
        lambda: lsm([matrix(GF(3), 1, 1, 1), matrix(QQ, 1, 1, 1)], GF(3))(1, 2)[0, 0],
        0,
    ),
    (
        lambda: A[:1, :1].parent()([["x + 1"]]),
        "linear_symbolic_matrix",
        lambda: lsm([["x + 1"]]).nc_rank(),
        1,
    ),
    (
        lambda: RationalSymbolicMatrixSpace(QQ, 1, 1, 1),
        "LinearSymbolicMatrixSpace",
        lambda: LinearSymbolicMatrixSpace(QQ, 1, 1, 1).dimension(),
        1,
    ),
    (lambda: B.deg_Det([1, 1, 1]), "B.weighted", lambda: B.weighted([1, 1, 1]).deg_Det(), 10),
    (
        lambda: B.deg_Det([1, 1, 1]),
        "base_ring=B.base_ring",
        lambda: lsm(B, base_ring=B.base_ring()).deg_Det([1, 1, 1]),
        3,
    ),
    (lambda: A.weighted([QQ(1) / 2] * 3), "degree methods", lambda: A.deg_Det([QQ(1) / 3] * 3), 1),
    (lambda: A.weighted([10**9] * 3), "as weights", lambda: A.deg_Det([10**9] * 3), 3 * 10**9),
    (
        lambda: A.weighted([1] * 3, "x"),
        "pass another",
        lambda: A.weighted([1] * 3, "u").deg_Det(),
        3,
    ),
    (lambda: A[:2, :].deg_Det(), "max_deg_minors", lambda: A[:2, :].max_deg_minors(), [0, 0, 0]),
    (
        lambda: A[:2, :].deg_det(),
        "commutative=True",
        lambda: A[:2, :].max_deg_minors(commutative=True),
        [0, 0, 0],
    ),
    (
        lambda: A[:1, :].newton_polytope(),
        "independent_set_polytope",
        lambda: A[:1, :].independent_set_polytope(1).n_vertices(),
        2,
    ),
    (
        lambda: A[:1, :].nc_newton_polytope(),
        "nc_independent_set",
        lambda: A[:1, :].nc_independent_set_polytope(1).n_vertices(),
        2,
    ),
    (
        lambda: A.max_deg_minor(commutative=True, certificate=True),
        "proof=True",
        lambda: A.max_deg_minor(commutative=True, proof=True),
        0,
    ),
    (
        lambda: CAUCHY.deg_Det(algorithm="hungarian"),
        "deg_subdet",
        lambda: CAUCHY.deg_Det(algorithm="deg_subdet"),
        -4,
    ),
    (
        lambda: B.deg_Det(certificate=True)[1].flag_form(),
        "mvmp_form",
        lambda: B.deg_Det(certificate=True)[1].mvmp_form().value,
        7,
    ),
    (
        lambda: A.deg_Det([1, 2, 4], certificate=True)[1].max_form(),
        "size=None",
        lambda: A.max_deg_minor([1, 2, 4], size=None, certificate=True)[1].max_form().value,
        8,
    ),
    (
        lambda: A[:, ::-1].deg_Det(certificate=True)[1].symmetric_form(),
        "flag_form",
        lambda: A[:, ::-1].deg_Det(certificate=True)[1].flag_form().verify(),
        True,
    ),
    (
        lambda: A.block_sum([["x"]]),
        "linear_symbolic_matrix",
        lambda: A.block_sum(lsm([["x"]])).nc_rank(),
        4,
    ),
    (lambda: A.base_extend(GF(2)), "change_ring", lambda: A.change_ring(GF(2)).nc_rank(), 3),
    (A.n, "evaluate it first", lambda: A(1, 2, 3).n()[0, 1], 1),
    (
        A.parent().inject_variables,
        "polynomial_ring",
        lambda: A.parent().polynomial_ring().ngens(),
        3,
    ),
    (lambda: A.blow_up(10**6), "nc_rank", A.nc_rank, 3),
    (
        lambda: named.Edmonds(graphs.CycleGraph(3)),
        "Tutte",
        lambda: named.Tutte(graphs.CycleGraph(3)).nc_rank(),
        3,
    ),
    (
        lambda: named.Tutte(DiGraph(PATH)),
        "to_undirected",
        lambda: named.Tutte(DiGraph(PATH).to_undirected()).nc_rank(),
        2,
    ),
    (
        lambda: named.LinearMatroid(Matroid(bases=list(matroids.PG(2, 2).bases()))),
        "give a matrix",
        lambda: named.LinearMatroid(matroids.PG(2, 2).representation()).nc_rank(),
        3,
    ),
    (
        lambda: named.Mixed([[1, 1]], [(0, 1)]),
        "dict by position",
        lambda: named.Mixed([[1, 1]], {(0, 1): 1}).nc_rank(),
        1,
    ),
    (
        lambda: named.Random(3000, nvars=5),
        "small rank",
        lambda: named.Random(3000, nvars=1, rank=1).nrows(),
        3000,
    ),
    (
        lambda: all_instances(1, 1, 1, QQ),
        "random_instances",
        lambda: len(list(random_instances(1, count=2))),
        2,
    ),
    (
        lambda: higman_linearization(A.matrix()),
        "linear_symbolic_matrix",
        lambda: lsm(A.matrix()),
        A,
    ),
    (
        lambda: FractionalMatroidMatching([E3[:2]]).plot(),
        "polytope",
        lambda: len(FractionalMatroidMatching([E3[:2]]).polytope().plot()) > 0,
        True,
    ),
    (
        lambda: BrascampLiebDatum([E3]).polytope(algorithm="matching"),
        "blocks",
        lambda: BrascampLiebDatum([E3]).polytope(algorithm="blocks").vertices_list(),
        [[1]],
    ),
    (
        lambda: BrascampLiebDatum([[[1], [2]]]),
        "independent rows",
        lambda: BrascampLiebDatum([[[1]]]).is_finite([1]),
        True,
    ),
]


@pytest.mark.parametrize(
    ("refused", "advice", "followed", "answer"), ADVICE, ids=[a[1] for a in ADVICE]
)
def test_advice_works(refused, advice, followed, answer):
    with pytest.raises((TypeError, ValueError), match=advice):
        refused()
    assert followed() == answer


def test_advice_at_the_limits():
    with limits(expansion_terms=1, determinant_work=1):
        with pytest.raises(LimitError, match="proof=False"):
            named.ExteriorProduct(2, 5).rank(proof=True)
        assert named.ExteriorProduct(2, 5).rank(proof=False) == 6
    with limits(expansion_terms=1):
        with pytest.raises(LimitError, match=r"evaluated.*nc_independent_set_polytope"):
            A.independent_set_polytope(algorithm="symbolic")
        assert A.independent_set_polytope(algorithm="evaluated").n_vertices() == 4
        assert A.nc_independent_set_polytope().n_vertices() == 5
