"""The methods of Sage's matrices, against the same methods of the polynomial matrix."""

import pytest
from sage.all import (
    GF,
    QQ,
    NumberField,
    QuadraticField,
    block_matrix,
    det,
    identity_matrix,
    matrix,
    sage_eval,
    sage_input,
    vector,
)

from sage_degdet import linear_symbolic_matrix, symbolic_matrices

s = QQ["s"].gen()
FIELDS = [QQ, GF(2), GF(9), QuadraticField(2, "r"), NumberField(s**3 - 2, "c")]


@pytest.fixture(params=[(K, over_t) for K in FIELDS for over_t in (False, True)], ids=str)
def A(request):
    field, over_t = request.param
    A = symbolic_matrices.Random(3, 3, 3, field, density=0.6, seed=4) * field.gen()
    return A.weighted([1, -2, 0]) if over_t else A


@pytest.mark.parametrize(
    "ask",
    [
        lambda M: [det(M), M.det(), M.trace(), M.minors(2), M.minors(0), M.list()],
        lambda M: [M.rows(), M.columns(), M.row(-1), M.column(1)],
        lambda M: [M.nonzero_positions(), M.nonzero_positions(column_order=True)],
        lambda M: [
            (N.is_symmetric(), N.is_skew_symmetric(), N.is_alternating())
            for N in (M, M + M.T, M - M.T, M[:2, :])
        ],
        lambda M: [
            matrix(N)
            for N in (
                M.T,
                M.stack(M.T),
                M.augment(M[:, :1]),
                M.delete_rows([0, 2]),
                M.delete_columns([1, 7], check=False),
                M.matrix_from_rows([2, 2, 0]),
                M.matrix_from_columns([]),
                M.matrix_from_rows_and_columns([1], [2, 0]),
                M.submatrix(1, 1),
                M.submatrix(col=1, nrows=2, ncols=1),
                M.tensor_product(matrix(M.base_ring(), [[1, 0, 1], [-1, 1, 0]])),
            )
        ],
    ],
    ids=["values", "vectors", "positions", "symmetry", "matrices"],
)
def test_same_as_sage(A, ask):
    assert ask(A) == ask(matrix(A))


def test_sage_input_rebuilds_the_matrix(A):
    commands, _, expression = repr(sage_input(A, preparse=False)).rpartition("\n")
    B = sage_eval(expression, cmds=commands, preparse=False)
    assert B == A and B.parent() is A.parent()


def test_blocks_keep_the_kind_and_the_entries(A):
    M, C = matrix(A), matrix([[1, 0], [-1, 5], [0, 7]])
    B = linear_symbolic_matrix([[A, 0, C], ["x1", A.T, 0]])
    R = B.parent().polynomial_ring()
    x0, x1, M = R("x0"), R("x1"), M.change_ring(R)
    assert matrix(B) == block_matrix(R, [[M, 0, x0 * C.change_ring(R)], [x1, M.T, 0]])
    assert B.base_ring() is A.base_ring()


def test_constants_do_not_join_a_variable_that_is_named_x0():
    A = linear_symbolic_matrix([["x0", "y"]])
    assert A.stack(matrix([[1, 0]])).stack(vector([2, 0])).variable_names() == ("x1", "x0", "y")
    B = linear_symbolic_matrix([["x0"]])
    assert linear_symbolic_matrix([[B, 1], [1, B]]).nc_rank() == 2
    unit = linear_symbolic_matrix([["1"]])
    assert linear_symbolic_matrix([[unit, 1], [1, unit]]).nc_rank() == 1


def test_blocks_extend_the_field_and_keep_labels():
    K = QuadraticField(2, "r")
    A = linear_symbolic_matrix([["x"]])
    assert A.augment(matrix(K, [[K.gen()]])).base_ring() is K
    assert A.tensor_product(K.gen() * identity_matrix(2)).base_ring() is K
    E = symbolic_matrices.Mixed(matrix([[1, 0]]), {(0, 1): 1})
    assert E.stack(E).variable_labels() == E.variable_labels()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda A: A.stack(A.T), "has 1 columns, but a block beside it has 2"),
        (lambda A: A.augment(3), "must be a matrix or a vector"),
        (lambda A: A.delete_rows([1]), "out of range"),
        (lambda A: A.submatrix(0, 1, 1, 2), "out of range"),
        (lambda A: A.matrix_from_rows([-1]), "row index"),
        (lambda A: A.tensor_product(A), "matrix of scalars"),
        (lambda A: A.tensor_product(matrix(A)), "matrix of scalars"),
        (lambda A: A.det(), "square"),
        (lambda A: linear_symbolic_matrix([[A, 0], [0, 0]]), "no block tells the size"),
        (lambda A: linear_symbolic_matrix([[A, 1], [1, A]]), "not square"),
        (lambda A: linear_symbolic_matrix([[A, A], [A]]), "equally many"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises((TypeError, ValueError, IndexError), match=message):
        call(linear_symbolic_matrix([["x", "y"]]))


def test_orders_at_infinity_of_a_hidden_smith_mcmillan_form():
    t = QQ["t"].fraction_field().gen()
    P = matrix([[1, 1 / t, 2], [0, 1, t / (t + 1)], [0, 0, 3]])
    B = linear_symbolic_matrix([P * matrix.diagonal([t**-3, 0, t**2]) * P.T])
    orders, certificates = B.orders_at_infinity(certificate=True)
    assert orders == [2, -3] and all(c.verify() for c in certificates)
    assert linear_symbolic_matrix([["x", 0], [0, "y"]]).orders_at_infinity([-1, 5]) == [5, -1]
