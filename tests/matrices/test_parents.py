"""The parents and their elements, as citizens of Sage."""

import copy

import pytest
from sage.all import (
    GF,
    QQ,
    ZZ,
    Graph,
    Infinity,
    QuadraticField,
    TestSuite,
    VectorSpaces,
    latex,
    matrix,
    random_matrix,
)

from sage_degdet import (
    LinearSymbolicMatrixSpace,
    RationalSymbolicMatrixSpace,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from tests.differential import assert_certified, random_symbolic, seeded
from tests.fields import FIELDS

SHAPES = [(0, 0, 0), (0, 0, 2), (0, 3, 2), (3, 0, 2), (2, 3, 0), (2, 2, 0)]


@pytest.mark.parametrize("name", FIELDS)
def test_suite_over_every_field(name):
    TestSuite(LinearSymbolicMatrixSpace(FIELDS[name], 2, 3, "x, y")).run(
        raise_on_failure=True, catch=False
    )


@pytest.mark.parametrize("shape", [(2, 2, 2), *SHAPES])
@pytest.mark.parametrize("field", [QQ, GF(4)], ids=str)
def test_suite_for_both_parents_and_all_shapes(field, shape):
    for space in (
        LinearSymbolicMatrixSpace(field, *shape),
        RationalSymbolicMatrixSpace(field["t"], *shape),
    ):
        TestSuite(space).run(raise_on_failure=True, catch=False)
        assert (
            space in VectorSpaces(space.base_ring())
            and space.dimension() == shape[0] * shape[1] * shape[2]
        )


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("field", [QQ, GF(2), GF(4)], ids=str)
def test_empty_shapes_and_no_variables(field, shape):
    A = LinearSymbolicMatrixSpace(field, *shape).random_element()
    weights, expected = [1] * shape[2], [0] + [-Infinity] * min(shape[:2])
    assert (
        A.rank() == A.rank(proof=True) == A.nc_rank() == 0
        and A.nc_rank(certificate=True)[1].verify()
    )
    for algorithm in (None, "hungarian", "deg_subdet"):
        assert assert_certified(A, weights, algorithm=algorithm) == expected
    assert (
        assert_certified(A.weighted(weights), None)
        == A.max_deg_minors(commutative=True)
        == expected
    )
    Q = A.nc_independent_set_polytope()
    assert Q.vertices_list() == [[0] * shape[2]] and A.independent_set_polytope() == Q
    assert (
        A.cross_check_polytope().agrees
        and A.nc_polytope_contains([0] * shape[2], certificate=True)[1].verify()
    )
    assert list(A.nc_optimal_vertex(weights)) == [0] * shape[2] and list(A.deg_Det_steps()) == []
    assert A.transpose().transpose() == A == -(-1 * A) and A.blow_up(2).nrows() == 2 * shape[0]
    assert A.matrix().dimensions() == A(*weights).dimensions() == shape[:2] and repr(A) and latex(A)
    certificate = A.max_deg_minor(weights, certificate=True)[1]
    assert certificate.basis_form().verify() and certificate.max_flag_form().verify()


def test_parents_are_unique():
    space = LinearSymbolicMatrixSpace(QQ, 2, 2, "x, y")
    assert space is LinearSymbolicMatrixSpace(ZZ, ZZ(2), 2, QQ["x, y"].gens())
    assert space is linear_symbolic_matrix([["x", 0], [0, "y"]]).parent()


def test_coercion_joins_fields_and_variables():
    K = QuadraticField(2, "r")
    A, B = linear_symbolic_matrix([["x", "y"]]), linear_symbolic_matrix([["r*z", "y"]], K)
    assert linear_symbolic_matrix([["x + r*z", "2y"]], K) == A + B
    assert (A + B).parent().has_coerce_map_from(A.parent()) and not A.parent().has_coerce_map_from(
        B.parent()
    )
    wider = (A + B).parent()(A)
    assert wider == A and hash(wider) == hash(A) and A != B and A - A == 0
    assert sum([A, A]) == 2 * A == A * 2 == A / (QQ(1) / 2) and (K.gen() * A).base_ring() is K
    for other in (A.transpose(), A.change_ring(GF(5)), 1):
        assert other != A
        with pytest.raises(TypeError):
            A + other


def test_a_new_t_is_the_degree():
    A, t = linear_symbolic_matrix([["x", "y"]]), QQ["t"].gen()
    assert t * A == A.weighted([1, 1]) and (A + t * A).max_deg_minors() == [0, 1]
    assert A / t == A.weighted([-1, -1]) == matrix([[1 / t]]) * A
    assert (t * A).change_ring(GF(3)).base_ring() is GF(3)["t"].fraction_field()
    scalar = A.change_ring(t.parent().fraction_field())
    assert (t * scalar).parent() is scalar.parent()


@pytest.mark.parametrize("seed", range(12))
def test_operations_agree_with_polynomial_matrices(seed):
    rng, field = seeded(seed), [QQ, GF(4), GF(7)][seed % 3]
    A = random_symbolic(rng, field)
    B, M, (r, s) = A.parent().random_element(), A.matrix(), A.dimensions()
    S, T = random_matrix(field, 2, r), random_matrix(ZZ, s, 3, sparse=True)
    assert (S * A * T).matrix() == S * M * T and (A - 3 * B).matrix() == M - 3 * B.matrix()
    assert A.transpose().matrix() == M.transpose() and A.block_sum(B).matrix() == M.block_sum(
        B.matrix()
    )
    assert A[-1, 0] == M[-1, 0] and A[[0, 0, r - 1], ::-1].matrix() == M[[0, 0, r - 1], ::-1]
    assert A[0, :].matrix() == M[0, :] and A.parent()(M) == A == copy.deepcopy(A)
    X = [random_matrix(field, 2) for _ in A.variable_names()]
    expected = sum(C.tensor_product(Y) for C, Y in zip(A.coefficients(), X))
    assert A(*X) == A.blow_up(2)(*(x for Y in X for x in Y.list())) == expected
    assert repr(A) == repr(M) and latex(A) == latex(M)


def test_operations_that_make_no_sense():
    A = linear_symbolic_matrix([["x", "y"]])
    for operation in (
        lambda: A * A,
        lambda: A * matrix(3, 3),
        lambda: 0.5 * A,
        lambda: A[0],
        lambda: A[0.0, 0],
    ):
        with pytest.raises(TypeError):
            operation()
    with pytest.raises(IndexError, match="column index 2"):
        A[0, 2]
    with pytest.raises(ValueError, match="one value for each"):
        A(1, z=2)
    with pytest.raises(ValueError, match="square and of one size"):
        A(matrix(2, 2), matrix(3, 3))


def test_labels_survive_changes_of_basis():
    A = symbolic_matrices.Tutte(Graph([("a", "b", 3), ("b", "c", 5)]))
    for B in (
        random_matrix(ZZ, 3, algorithm="unimodular") * A,
        A.transpose().change_ring(GF(3)),
        A[:, :],
        2 * A,
    ):
        assert B.max_deg_minor("labels") == 10


def test_large_matrices_print_as_a_summary():
    assert repr(LinearSymbolicMatrixSpace(QQ, 30, 30, 2).zero()).startswith(
        "30 x 30 symbolic matrix in 2"
    )
