"""Rows of strings over the free skew field, and the advice that leads there."""

import numpy as np
import pytest
import sympy
from sage.all import AA, GF, QQ, SR, FreeAlgebra, matrix

from sage_degdet import (
    AmbiguousInputWarning,
    FreeSkewField,
    dieudonne_determinant,
    higman_linearization,
    is_nc_identity,
    nc_inverse,
    nc_rank,
)
from sage_degdet import linear_symbolic_matrix as lsm
from sage_degdet import symbolic_matrices as named

F, Qs = FreeSkewField(QQ, "x, y"), QQ["s"].fraction_field()
ROWS = [["1", "inv(x)"], ["y x", "y/2"]]
FUNCTIONS = [nc_rank, nc_inverse, dieudonne_determinant, higman_linearization]


@pytest.mark.parametrize(
    "M",
    [
        ROWS,
        np.array(ROWS),
        ((1, "1/x"), ("y*x", F.gen(1) / 2)),
        [
            [QQ(1), "x^-1"],
            [FreeAlgebra(QQ, 2, "x, y")("y*x"), sympy.Symbol("y", commutative=False) / 2],
        ],
    ],
)
def test_rows_of_strings(M):
    expected = matrix([[F(x) for x in row] for row in ROWS])
    assert nc_inverse(M) * expected == 1 and nc_rank(M) == 2
    assert dieudonne_determinant(M) == dieudonne_determinant(expected)


def test_fields_names_and_shapes():
    rank, certificate = nc_rank([["1", "x", "0"], ["y", "y*x", "0"]], certificate=True)
    assert rank == 1 and certificate.verify()
    rows = [["x", "x"], ["-y", "y"]]
    assert [nc_rank(M, base_ring=GF(2)) for M in (rows, lsm(rows))] == [1, 1]
    assert nc_inverse(rows, names="y, x").base_ring().variable_names() == ("y", "x")
    assert nc_rank([["s", "x"], ["s*y", "y*x"]], base_ring=Qs) == 1
    assert nc_rank([["sqrt(2)", "2x"], ["1", "sqrt(2) x"]]) == 1
    assert nc_inverse([["sqrt(2)"]]).base_ring().base_ring() is AA
    blocks = [[lsm(rows), 0], [0, lsm([["z"]])]]
    assert "linear_symbolic_matrix" in advice(lambda: nc_rank(blocks)) and nc_rank(lsm(blocks)) == 3
    assert [nc_rank(M) for M in ([], [[]], [[0]], [[1, 2], [2, 4]], np.zeros((0, 3)))] == [
        0,
        0,
        0,
        1,
        0,
    ]
    assert nc_inverse([["2"]])[0, 0] == QQ(1) / 2 and dieudonne_determinant([]) == 1
    x, y = FreeAlgebra(QQ, 2, "x, y").gens()
    assert higman_linearization([["x*y + 1"]]) == higman_linearization([[x * y + 1]])
    assert higman_linearization([["3"]]).nc_rank() == 1


@pytest.mark.parametrize("function", FUNCTIONS)
def test_bad_rows(function):
    for M, words in (
        ([["x", "y +"], ["1", "1"]], r"entry \(0, 1\): cannot read"),
        ([["x", "y"], ["1"]], "row 1 of the matrix has 1 entries"),
        ([["0.5"]], "float"),
        (["x", "y"], "row 0 of the matrix must be a list"),
        ("x", "rows of strings"),
        ([[None]], "not a number"),
    ):
        with pytest.raises((TypeError, ValueError), match=words):
            function(M)
    with pytest.warns(AmbiguousInputWarning, match="names="):
        function([["I"]])
    assert function([["I"]], names="I") is not None


def advice(call):
    with pytest.raises((TypeError, ValueError)) as error:
        call()
    return str(error.value)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("ring", [QQ["x, y"], SR])
def test_advice_on_commuting_entries_leads_in_no_circle(function, ring):
    x, y, K = ring("x"), ring("y"), QQ["x, y"].fraction_field()
    for container in (list, matrix):
        linear, product = container([[x, y], [y, x]]), container([[x * y]])
        assert "linear_symbolic_matrix" in advice(lambda M=linear: function(M))
        assert nc_rank(lsm(linear)) == 2
        for text in (advice(lambda M=product: function(M)), advice(lambda M=product: lsm(M))):
            assert "linear_symbolic_matrix" not in text and "as they are" not in text
            assert "strings" in text and "base_ring that has it" in text
        assert function(product, base_ring=K) is not None and lsm(product, K).nc_rank() == 1
    assert function([["x*y - y*x"]]) is not None
    assert "base_ring that has it" in advice(lambda: is_nc_identity(x * y, "y*x"))
    assert is_nc_identity(x * y, "y*x", K)


def test_commuting_fractions_are_scalars_only_if_that_is_said():
    M = matrix([[1 / Qs.gen()]])
    assert "base_ring" in advice(lambda: nc_rank(M)) and nc_rank(M, base_ring=Qs) == 1
    assert nc_rank([[Qs.gen(), "x"], ["s*y", "y*x"]]) == 1


def test_advice_on_ordered_entries_is_taken_as_it_is():
    u, v = sympy.symbols("u v", commutative=False)
    for x in ("x*y", "1/x", u * v, u**-1, FreeAlgebra(QQ, 2, "x, y")("x*y"), F("x*y")):
        assert "nc_rank" in advice(lambda x=x: lsm([[x]])) and nc_rank([[x]]) == 1
    assert "certificate=True" in advice(lambda: higman_linearization([["1/x"]]))
    assert nc_rank([["1/x"]], certificate=True)[1].verify()


@pytest.mark.parametrize("s", [SR.var("s"), sympy.Symbol("s")])
def test_advice_on_a_symbol_among_constants(s):
    for build in (
        lambda M, K=None: named.LinearMatroid(M, K),
        lambda M, K=None: named.LayeredMixed(M, [], K),
        lambda M, K=None: named.MatroidMatching([M], K),
        lambda M, K=None: named.Partitioned(M, [2], [2], K),
    ):
        assert "base_ring=K" in advice(lambda build=build: build([[s, 1], [0, 1]]))
        assert build([[s, 1], [0, 1]], Qs) == build([[Qs.gen(), 1], [0, 1]], Qs)
    assert "the generator of K" in advice(lambda: lsm([["x"]])(s))
    assert lsm([["x"]])(Qs.gen())[0, 0] == Qs.gen()
    assert lsm([["x"]]).deg_Det([s])(7) == 7
