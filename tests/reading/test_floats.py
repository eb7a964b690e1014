"""Whole floats of NumPy and SciPy are integers. For all others, the error's advice is followed."""

import re

import numpy as np
import pytest
import sage.all
import scipy.sparse
import sympy
from sage.all import CDF, GF, QQ, RDF, RR, SR, Graph, I, Infinity, matrix

from sage_degdet import BrascampLiebDatum, QuiverRepresentation, nc_rank
from sage_degdet import linear_symbolic_matrix as lsm
from sage_degdet import symbolic_matrices as named

WHOLE, TENTHS = [[3, 0], [-2, 1]], [[1.0, 0.1], [10.0, 1.0]]
v, w = SR.var("v"), sympy.Symbol("v")
ENTRY_POINTS = [
    lsm,
    lambda M: lsm([M]),
    lambda M: lsm({"x": M}, GF(7)),
    lambda M: lsm([[lsm([["x"]]), 0], [0, M]]),
    lambda M: lsm([["x"]])(M),
    lambda M: named.LayeredMixed(M, M),
    lambda M: named.Mixed(M, M),
    lambda M: named.LinearMatroid(M),
    lambda M: named.Partitioned(M, [1, 1], [2]),
    lambda M: QuiverRepresentation([2, 2], [(0, 1, M)]),
    lambda M: BrascampLiebDatum([M]).maps(),
    nc_rank,
]


def followed(error, **given):
    """Run the code that the message itself offers."""
    code = re.search(r"nearby fractions, (?:use|pass) (.*?)(\. If |$)", str(error.value))[1]
    return eval(code, {**vars(sage.all), "numpy": np, "sympy": sympy, **given})


@pytest.mark.parametrize(
    "M",
    [
        *(np.array(WHOLE, kind) for kind in (float, np.float32, np.longdouble, complex)),
        np.array(WHOLE, float).astype(object),
        [list(row) for row in np.array(WHOLE, float)],
        scipy.sparse.csc_matrix(WHOLE, dtype=float),
        scipy.sparse.csc_matrix(WHOLE, dtype=float).todense(),
        scipy.sparse.csr_matrix(([1.0, 2.0, -2.0, 1.0], [0, 0, 0, 1], [0, 2, 4])),
    ],
)
def test_whole_floats_are_exact(M):
    for call in ENTRY_POINTS:
        assert call(M) == call(WHOLE)


def test_whole_floats_end_where_integers_get_lost():
    assert lsm(np.array([[[2.0**53 - 1]]]))(1)[0, 0] == 2**53 - 1
    for bad in (2.0**53, -1e300, np.float32(2**24), np.nan, np.inf, 1 + 1j):
        for M in (np.array([[bad]]), scipy.sparse.coo_matrix([[bad]]), [[np.array([bad])[0]]]):
            with pytest.raises(TypeError, match=r"entry \(0, 0\) .* float"):
                lsm([M])


def test_arrays_of_weights():
    A = lsm([["x", "y"]])
    assert A.max_deg_minor(np.array([-np.inf, -3.0]), 1) == -3
    assert A.max_deg_minor({"x": np.float32(4), "y": -Infinity}) == 4
    with pytest.raises(TypeError, match="weight of y is the float") as error:
        A.max_deg_minor(weights := np.array([0.0, 0.1]))
    assert A.max_deg_minor(followed(error, v=weights)) == QQ(1) / 10
    A = named.Tutte(Graph([(0, 1, 0.5), (1, 2, 0.1)]))
    with pytest.raises(TypeError, match="label of the edge") as error:
        A.max_deg_minor("labels")
    assert A.max_deg_minor(followed(error, A=A)) == 1


@pytest.mark.parametrize(
    "M",
    [
        TENTHS,
        np.array(TENTHS),
        np.array(TENTHS, dtype=object),
        scipy.sparse.coo_matrix(TENTHS),
        sympy.Matrix(TENTHS),
        *(matrix(R, TENTHS) for R in (RDF, RR, SR)),
        matrix(RDF, TENTHS, sparse=True),
    ],
)
def test_advice_converts_the_whole_matrix(M):
    exact = [[1, QQ(1) / 10], [10, 1]]
    for call in ENTRY_POINTS[:-2]:
        with pytest.raises(TypeError, match="not exact") as error:
            call(M)
        assert call(followed(error, M=M)) == call(exact)
    with pytest.raises(TypeError, match="Generic") as error:
        nc_rank(M)
    assert (nc_rank(followed(error, M=M)), named.Generic(M).nc_rank()) == (1, 2)


@pytest.mark.parametrize(
    ("M", "exact"),
    [
        (matrix([[1.0, 0.25], [0, v]]), [[1, "1/4"], [0, "v"]]),
        (matrix([[0.25 * v + 1]]), [["v/4 + 1"]]),
        ([[0.25 * v, 1]], [["v/4", 1]]),
        ([[0.25 * w, 1]], [["v/4", 1]]),
        ([[0.25, "v"]], [["1/4", "v"]]),
        (sympy.Matrix([[0.25 * w]]), [["v/4"]]),
        (matrix([[RDF["v, u"].gen() / 4]]), [["v/4"]]),
        (np.array([[0.25j]]), [[I / 4]]),
        (scipy.sparse.coo_matrix([[0.25j]]), [[I / 4]]),
        (matrix(CDF, [[0.25j]]), [[I / 4]]),
    ],
)
def test_floats_beside_symbols_and_complex_ones(M, exact):
    with pytest.raises(TypeError, match="not exact") as error:
        lsm(M, names="v, u")
    assert lsm(followed(error, M=M), names="v, u") == lsm(exact, names="v, u")


def test_floats_of_python_in_the_symbolic_ring():
    for x in (SR(0.5), 0.5 * v, SR(0.5j)):
        for call in (lambda x: lsm([["y"]]).subs(y=x), lambda x: lsm([["y"]]).deg_Det([x])):
            with pytest.raises(TypeError, match="not exact"):
                call(x)


@pytest.mark.parametrize("dtype", [int, float, object])
def test_masked_entries_are_refused(dtype):
    M = np.ma.array(WHOLE, mask=[[0, 0], [0, 1]], dtype=dtype)
    weighted = lambda M: lsm([["x", "y"]]).max_deg_minor(M[1])  # noqa: E731
    for read in (*ENTRY_POINTS, lambda M: lsm(M[None]), weighted):
        with pytest.raises(ValueError, match="masked"):
            read(M)
    assert lsm([np.ma.array(WHOLE, dtype=dtype)]) == lsm([WHOLE])
