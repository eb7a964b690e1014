"""Generic matrices, from a pattern in each container."""

import numpy as np
import pytest
import scipy.sparse
import sympy
from sage.all import CC, CDF, GF, QQ, RBF, RDF, RIF, RR, SR, ZZ, dumps, loads, matrix
from scipy.sparse.csgraph import structural_rank

from sage_degdet import LimitError, linear_symbolic_matrix, symbolic_matrices

Generic = symbolic_matrices.Generic
ROWS = [[0, 3, 0, -1], [0, 0, 0, 0], [2, 0, 0, 1]]
CONTAINERS = [
    list,
    lambda rows: tuple(tuple(x / 7 for x in row) for row in rows),
    np.array,
    lambda rows: np.array(rows) != 0,
    lambda rows: np.array(rows) * 1e-300j,
    lambda rows: np.array(rows, dtype=object),
    lambda rows: scipy.sparse.csr_matrix(rows).todense(),
    lambda rows: list(np.array(rows) != 0),
    lambda rows: sympy.Matrix(rows) * sympy.Symbol("a") / 3.0,
    lambda rows: matrix(rows) * SR.var("a").sin(),
    *(lambda rows, R=R: matrix(R, rows) for R in (ZZ, QQ, GF(5), RR, RDF, CDF, RIF, QQ["t"])),
    *(lambda rows, R=R: matrix(R, rows, sparse=True) for R in (ZZ, RDF)),
    *(
        lambda rows, name=name: scipy.sparse.coo_matrix(np.array(rows) / 7).asformat(name)
        for name in ("coo", "csr", "csc", "lil", "dok", "dia", "bsr")
    ),
]


@pytest.mark.parametrize("container", CONTAINERS)
def test_each_container_gives_the_same_matrix(container):
    A = Generic(container(ROWS))
    assert linear_symbolic_matrix([[0, "x1", 0, "x2"], [0] * 4, ["x3", 0, 0, "x4"]]) == A
    assert A.variable_labels() == [(0, 1), (0, 3), (2, 0), (2, 3)]
    assert loads(dumps(A)).max_deg_minor({(0, 1): 1, (0, 3): 5, (2, 0): 2, (2, 3): 3}, 2) == 7


def test_repeated_entries_add_up_and_stored_zeros_are_none():
    values, columns = [1.5, 0.0, -1.5, 1.0, 1.0], [1, 0, 1, 0, 0]
    coo = scipy.sparse.coo_matrix((values, ([0, 0, 0, 1, 1], columns)))
    for M in (coo, scipy.sparse.csr_matrix((values, columns, [0, 3, 5]))):
        assert Generic(M).variable_labels() == [(1, 0)]
        assert M.data.tolist() == values


@pytest.mark.parametrize(
    "container",
    [
        list,
        np.array,
        scipy.sparse.coo_matrix,
        sympy.Matrix,
        *(lambda rows, R=R: matrix(R, rows) for R in (RR, RDF, CC, CDF, RIF, RBF, SR)),
        *(lambda rows, R=R: matrix(R, rows, sparse=True) for R in (RR, RDF)),
    ],
)
def test_nan_is_refused(container):
    with pytest.raises(ValueError, match=r"entry \(1, 0\) of the pattern is NaN"):
        Generic(container([[1.0, 0.0], [float("nan"), 2.0]]))


def test_the_rank_is_the_structural_rank():
    for seed in range(5):
        M = scipy.sparse.random(30, 40, 0.05, "csr", random_state=seed)
        assert Generic(M, GF(2)).nc_rank() == Generic(M).rank() == structural_rank(M)


def test_full_and_empty_matrices():
    assert Generic(2, 3) == Generic(nrows=2, ncols=3) == Generic(np.ones((2, 3)))
    assert Generic(ZZ(2), ncols=np.int64(3), base_ring=GF(3)) == Generic(2, 3, GF(3))
    assert Generic(pattern=ROWS, base_ring=GF(3)).base_ring() is GF(3)
    for A in (Generic(0, 3), Generic(np.zeros((0, 3))), Generic(matrix(RDF, 0, 3))):
        assert (A.dimensions(), A.nc_rank()) == ((0, 3), 0)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((3,), TypeError, "give both nrows and ncols"),
        ((3, -1), ValueError, "ncols must be at least 0"),
        ((3, QQ), TypeError, "ncols is Rational Field"),
        ((10**6, 10**6), LimitError, "sparse pattern"),
        (([["0", "x"]],), TypeError, r"entry \(0, 0\) .* not a number"),
        (([[1], [1, 2]],), ValueError, "row 1 of the pattern has 2 entries"),
        ((np.ones(3),), TypeError, "row 0 of the pattern"),
        ((np.ma.masked_equal([[1, 2]], 2),), ValueError, "masked"),
        (([[1]], RR), TypeError, "exact"),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words):
        Generic(*arguments)
