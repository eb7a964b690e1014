"""Sage's own matrices and vectors over the free skew field are right, or refuse."""

import itertools
import operator

import pytest
from sage.all import GF, QQ, SR, matrix, vector

from sage_degdet import (
    AmbiguousInputWarning,
    FreeSkewField,
    dieudonne_determinant,
    linear_symbolic_matrix,
    nc_inverse,
)
from tests.differential import seeded

pytestmark = pytest.mark.filterwarnings("ignore:You are constructing a free module")

F = FreeSkewField(QQ, "x, y")
x, y = F.gens()
ROWS, OTHER = [[x, y], [y * x, 1 + x]], [[~y, 0], [x * y, x]]


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize(
    "method",
    """
    adjugate charpoly det echelon_form eigenvalues eigenvectors_right extended_echelon_form fcp
    hermite_form hessenberg_form inverse inverse_of_unit is_invertible is_singular is_unit
    left_kernel minpoly nullity pivots rank right_kernel right_kernel_matrix rref smith_form
    """.split(),
)
def test_commutative_algorithms_refuse(method, sparse):
    with pytest.raises(NotImplementedError, match=r"nc_inverse.*nc_rank.*dieudonne_determinant"):
        getattr(matrix(F, ROWS, sparse=sparse), method)()


def test_division_and_solving_refuse():
    M, b = matrix(F, ROWS), vector(F, [x, y])
    for call in (
        lambda: ~M,
        lambda: M**-2,
        lambda: M / M,
        lambda: M.solve_right(b),
        lambda: M.solve_left(b),
        lambda: M.minors(2),
        lambda: M.det(algorithm="df"),
        lambda: M.charpoly(algorithm="hessenberg"),
    ):
        with pytest.raises(NotImplementedError, match="nc_inverse"):
            call()
    assert M * (nc_inverse(M) * b) == b
    for call in (M.exp, M.derivative, lambda: SR(x)):
        with pytest.raises(TypeError, match="commute"):
            call()


def test_commuting_entries_keep_sages_algorithms():
    w = x * y
    M = matrix(F, [[w, 1], [~(1 + w), w * w]])
    assert M.det() == w**3 - ~(1 + w) and M.charpoly("T")[1] == -w - w * w and M.is_invertible()
    with pytest.warns(AmbiguousInputWarning, match="another name"):
        assert matrix(F, 2, 2, M.list()).inverse() == nc_inverse(M)
    constant = matrix(QQ, [[1, 2, 0], [3, 4, 1], [0, 1, 1]])
    assert constant.change_ring(F).inverse() == ~constant
    assert constant.change_ring(F).det() == constant.det() and matrix(F, 0, 0).det() == 1


@pytest.mark.parametrize(("left", "right"), list(itertools.product([False, True], repeat=2)))
def test_products_keep_the_order_of_factors(left, right):
    M, N = matrix(F, ROWS, sparse=left), matrix(F, OTHER, sparse=right)
    v, w, both = vector(F, [y, ~x], sparse=right), vector(F, [x, y], sparse=left), range(2)
    expected = [sum(M[i, k] * N[k, j] for k in both) for i in both for j in both]
    assert (M * N).list() == expected and M.trace_of_product(N) == expected[0] + expected[3]
    assert list(M * v) == [sum(M[i, k] * v[k] for k in both) for i in both]
    assert list(v * M) == [sum(v[k] * M[k, j] for k in both) for j in both]
    assert v * w == y * x + ~x * y and v.outer_product(w)[0, 0] == y * x
    assert v.pairwise_product(w)[0] == y * x and M.elementwise_product(N)[0, 0] == x / y
    assert M.tensor_product(N)[0, 0] == x / y and (M**2)[0, 1] == x * y + y + y * x
    for A in (M, v):
        assert (y * A).list() == [y * f for f in A.list()]
        assert (A * y).list() == [f * y for f in A.list()]
        assert (A / y).list() == [f * ~y for f in A.list()]
        assert (A / 2).list() == (A / QQ(2)).list() == [f / 2 for f in A.list()]


@pytest.mark.parametrize("op", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_commuting_variable_of_the_same_name(op):
    for other in (QQ["x"].gen(), QQ["y, t"].gen(), ~QQ["x"].gen(), matrix([[QQ["x"].gen()]])):
        for operands in ((other, x), (x, other)):
            with pytest.raises(TypeError, match="commutes"):
                op(*operands)
    assert (QQ["t"].gen() * x)[1] == x and F(QQ["x"](3)) == 3


def test_matrices_over_polynomials_of_the_same_name():
    namesake = FreeSkewField(GF(101), "only_here").gen()
    with pytest.warns(AmbiguousInputWarning, match="commutes"):
        matrix([[GF(101)["only_here"].gen()]]) + matrix([[namesake]])
    with pytest.raises((TypeError, AmbiguousInputWarning), match="commutes"):
        matrix([[GF(101)["only_here"].gen()]]) * matrix([[namesake]])


def test_dense_matrix_times_its_inverse():
    rng = seeded(0)
    A = linear_symbolic_matrix([matrix(6, 6, lambda i, j: rng.randint(-3, 3)) for _ in range(3)])
    inverse = nc_inverse(A)
    assert (A * inverse[:, :1]).list() == [1, 0, 0, 0, 0, 0]
    f = inverse[0, 0]
    assert "x1" in repr(f) and (f + 1) * f - f * f == f


@pytest.mark.parametrize("weights", [[0, 0, 0], [1, -2, 4], [QQ(1) / 2, 3, 0]], ids=str)
def test_degree_counts_t_on_request(weights):
    A = linear_symbolic_matrix([["x", "y", "0"], ["z", "x", "y"], ["y", "0", "z"]])
    determinant = dieudonne_determinant(A.weighted([1, 2, 3]))
    summed = [c + w for c, w in zip([1, 2, 3], weights)]
    assert determinant.degree(weights, "t") == A.deg_Det(summed)
    with pytest.warns(AmbiguousInputWarning, match="degree_variable='t'"):
        assert determinant.degree(weights) == A.deg_Det(weights)


def test_degree_in_one_of_two_parameters():
    f = FreeSkewField(QQ["s, t"].fraction_field(), "x")("inv(s*t^2*x + 1) - inv(s*t^2*x)")
    assert [f.degree([1], name) for name in ("s", "t", False)] == [-4, -6, -2]
    with pytest.raises(ValueError, match="no indeterminate"):
        f.degree([1], "x")
