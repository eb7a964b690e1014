"""Input as people type it: the clean input's result, or an error that names the cause."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    AA,
    CC,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    FreeAlgebra,
    Integers,
    Qp,
    QuadraticField,
    matrix,
    sqrt,
    vector,
)

from sage_degdet import (
    LinearSymbolicMatrixSpace,
    RationalSymbolicMatrixSpace,
    is_nc_identity,
    linear_symbolic_matrix,
)

X, Y = [[2, 0], [0, 1]], [[0, 1], [-1, 0]]
CLEAN = linear_symbolic_matrix({"x": matrix(QQ, X), "y": matrix(QQ, Y)})
seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)


def forms(x, y):
    return [[2 * x, y], [-y, x]]


@pytest.mark.parametrize(
    "make",
    [
        lambda: [X, Y],
        lambda: (tuple(map(tuple, X)), tuple(map(tuple, Y))),
        lambda: (((x for x in row) for row in M) for M in (X, Y)),
        lambda: np.array([X, Y]),
        lambda: [np.array(X, np.uint8), np.array(Y, object)],
        lambda: [scipy.sparse.csr_matrix(X), matrix(ZZ, Y, sparse=True)],
        lambda: [[[Fraction(4, 2), 0], [np.int32(0), ZZ(1)]], [vector(row) for row in Y]],
        lambda: [matrix(SR, X), matrix(QQ, Y)],
        lambda: {"y": Y, QQ["x"].gen(): X},
        lambda: forms(*QQ["x, y"].gens()),
        lambda: matrix(forms(*ZZ["y, x, unused"].gens()[1::-1])),
        lambda: forms(QQ["x"].gen(), QQ["y"].gen()),
        lambda: matrix(forms(*FreeAlgebra(QQ, 2, "x, y").gens())),
        lambda: forms(*FreeAlgebra(QQ, 2, "x, y", implementation="letterplace").gens()),
        lambda: matrix(forms(*SR.var("x, y"))),
        lambda: [["2x", " y "], ["-y**1", "x^1 + 0"]],
        lambda: np.array([["2 x", "+y"], ["−y", "(x + x)/2"]]),
        lambda: [["x*2", "y + x - x"], ["(-1)y", QQ["x"].gen()]],
        lambda: CLEAN,
    ],
)
def test_forms_of_one_matrix(make):
    A = linear_symbolic_matrix(make(), names="x, y")
    assert A.parent() is CLEAN.parent() and A == CLEAN == CLEAN.parent()(make())


def test_default_names_and_constant_terms():
    assert linear_symbolic_matrix([["x10", "x2 + b"]]).variable_names() == ("b", "x2", "x10")
    assert linear_symbolic_matrix([X, Y]).variable_names() == ("x1", "x2")
    assert linear_symbolic_matrix([["x0 + 1", "x1"]]).variable_names() == ("x2", "x0", "x1")
    assert linear_symbolic_matrix([[1, "y"]], names=["y"]).variable_names() == ("x0", "y")
    assert linear_symbolic_matrix([[1, 2], [2, 4]]).nc_rank() == 1
    assert linear_symbolic_matrix([[1, "x"], ["y", "z"]]).nc_rank() == 2


def test_unicode_names():
    A = linear_symbolic_matrix([["α", "2β₁"], ["β1", "ü¹"]])
    assert set(A.variable_names()) == {"α", "β1", "ü"} and "2*β1" in repr(A)
    assert A.deg_Det({"α": 1, "β₁": 3, "ü": 1}) == 6 and A.newton_polytope().n_vertices() == 2


def test_unused_variables_and_zero_coefficients():
    x, _, z = QQ["x, y, z"].gens()
    A = linear_symbolic_matrix(matrix([[x, z]]))
    assert A.variable_names() == ("x", "y", "z") and A.max_deg_minors([1, 99, 2]) == [0, 2]
    assert linear_symbolic_matrix([matrix(2, 2), X]).deg_Det([9, 1]) == 2


def test_empty_input():
    shapes = [
        linear_symbolic_matrix(data).dimensions()
        for data in (
            [],
            {},
            [[], []],
            matrix(QQ, 0, 3),
            np.zeros((0, 2, 3), int),
            [matrix(GF(4), 2, 0)],
        )
    ]
    assert shapes == [(0, 0), (0, 0), (2, 0), (0, 3), (2, 3), (2, 0)]


def test_mixed_base_rings():
    K, t = QuadraticField(2, "r"), QQ["t"].gen()
    assert linear_symbolic_matrix([matrix(ZZ, X), matrix(GF(2), Y)]).base_ring() is GF(2)
    assert linear_symbolic_matrix([matrix(QQ, X), K.gen() * matrix(Y)]).base_ring() is K
    assert linear_symbolic_matrix([["x", GF(5)["y"].gen()]]).base_ring() is GF(5)
    assert linear_symbolic_matrix([[sqrt(ZZ(2)) * SR.var("x")]]).base_ring() is AA
    assert linear_symbolic_matrix([matrix(Integers(7), X)]).nc_rank() == 2
    x, y = t.parent()["x, y"].gens()
    assert linear_symbolic_matrix([[t * x, t], [y, 0]]).deg_Det() == 1
    space = RationalSymbolicMatrixSpace(t.parent(), 1, 1, "x")
    assert space([["x/t²"]]) == space([[SR("x/t^2")]]) == space([matrix([[t**-2]])])
    assert linear_symbolic_matrix([["x/2"]], GF(5))[0, 0].coefficients() == [3]


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        ([["x", "y"], ["x"]], {}, ValueError, "row 1 .* has 1 entries"),
        ([X, [[1, 2, 3]]], {}, ValueError, "x2 is 1 x 3"),
        ([X, [[1], [2, 3]]], {}, ValueError, "row 1 of the coefficient of x2"),
        (["x", "y"], {}, TypeError, "row 0"),
        ("x + y", {}, TypeError, "list of rows"),
        (
            [["x", "x*y"]],
            {},
            ValueError,
            r"entry \(0, 1\) is x\*y, which is not linear.*nc_rank\(M\)",
        ),
        ([["x^2"]], {}, ValueError, "not linear"),
        ([["1/x"]], {}, ValueError, "not linear"),
        ([[QQ["x, y"].gen() ** 2]], {}, ValueError, "not linear"),
        ([[1 / QQ["x, y"].gen(), QQ["x, y"].gen()]], {}, ValueError, "variables or scalars"),
        (matrix(QQ["x, y"].fraction_field(), [["x"]]), {}, ValueError, "variables or scalars"),
        ([[1 / QQ["x"].gen()]], {}, ValueError, "variables or scalars"),
        ([[SR("x*y")]], {}, ValueError, "not linear"),
        ([[SR("sin(x)")]], {}, ValueError, "not linear"),
        ([[FreeAlgebra(QQ, 1, "x").gen(0) ** 2]], {}, ValueError, "not linear"),
        ([[SR("pi*x")]], {}, TypeError, "not an algebraic number"),
        ([["0.5x"]], {}, ValueError, "float"),
        ([["1e3"]], {}, ValueError, "float"),
        ([[0.5]], {}, TypeError, "float"),
        ([[SR("0.5*x")]], {}, TypeError, "float"),
        ([[RR["x"].gen()]], {}, TypeError, "float"),
        (np.ones((1, 2, 2)) / 2, {}, TypeError, "float"),
        ([matrix(RR, X)], {"base_ring": QQ}, TypeError, "not exact"),
        ([[None]], {}, TypeError, "not a number"),
        ([["x +"]], {}, ValueError, r"entry \(0, 0\).*found the end"),
        ([["x 2"]], {}, ValueError, "expected an operator"),
        ([[""]], {}, ValueError, "found the end"),
        ([["x/(1 - 1)"]], {}, ValueError, "divides by zero"),
        ([["x/2"]], {"base_ring": GF(2)}, ValueError, "divides by zero"),
        ([matrix(QQ, [[QQ(1) / 2]])], {"base_ring": GF(2)}, ValueError, "1/2 is not an element"),
        ([matrix(GF(3), X)], {"base_ring": GF(5)}, TypeError, "another characteristic"),
        ([matrix(GF(3), X), matrix(QQ, Y)], {}, TypeError, "no common field"),
        ([["x", "z"]], {"names": "x, y"}, ValueError, "unknown variable 'z'"),
        ({"x": X, "z": Y}, {"names": "x, y"}, ValueError, "unknown variable 'z'"),
        ([X, Y], {"names": "x"}, ValueError, "2 coefficient matrices, but 1 names"),
        ([X, Y], {"names": "x, x"}, ValueError, "more than once"),
        ([X], {"names": ["2x"]}, ValueError, "no variable name"),
        ([X], {"names": "a", "base_ring": GF(4, "a")}, ValueError, "already a generator"),
        *(
            ([X], {"base_ring": ring}, TypeError, "not exact.*use QQ")
            for ring in (RR, CC, SR, Qp(5))
        ),
        ([X], {"base_ring": Integers(6)}, TypeError, "not a field"),
        ([X], {"base_ring": QQ["t"]}, TypeError, r"fraction_field\(\)"),
        ([X], {"base_ring": 7}, TypeError, "must be an exact field"),
    ],
)
def test_bad_matrices(data, options, error, message):
    with pytest.raises(error, match=message):
        linear_symbolic_matrix(data, **options)


def test_bad_elements_of_a_space():
    space = LinearSymbolicMatrixSpace(QQ, 1, 1, "x")
    for data, message in (
        ([["x", "x"]], "is 1 x 2"),
        ([["x + 1"]], "constant terms"),
        ([["y"]], "unknown variable"),
    ):
        with pytest.raises(ValueError, match=message):
            space(data)
    with pytest.raises(TypeError, match="LinearSymbolicMatrixSpace"):
        RationalSymbolicMatrixSpace(QQ, 1, 1, "x")


def test_strings_are_not_evaluated(tmp_path):
    text = f"__import__('pathlib').Path({str(tmp_path / 'made')!r}).touch()"
    for read in (lambda: linear_symbolic_matrix([[text]]), lambda: is_nc_identity(text, "0")):
        with pytest.raises(ValueError, match="cannot read"):
            read()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "make",
    [
        lambda: (3, 5),
        lambda: vector(QQ, [3, 5]),
        lambda: np.array([3, 5], np.int8),
        lambda: (c for c in (np.uint64(3), Fraction(10, 2))),
        lambda: range(3, 6, 2),
        lambda: [SR(3), AA(25).sqrt()],
        lambda: {"y": 5, SR.var("x"): 3},
        lambda: dict(zip(QQ["x, y"].gens(), [3, 5])),
        lambda: {"x": 3, "y": 5}.values(),
    ],
)
def test_forms_of_weights(make):
    assert CLEAN.max_deg_minors(make()) == [0, 5, 10]


def test_large_numpy_weights_do_not_overflow():
    assert CLEAN.deg_Det(np.array([2**62, 2**63 - 1])) == 2**64 - 2


@pytest.mark.parametrize(
    ("weights", "error", "message"),
    [
        ([1], ValueError, "expected 2 weights.* got 1"),
        ([1, 2, 3], ValueError, "got 3"),
        ({"x": 1}, ValueError, "no weight is given for y"),
        ({"x": 1, "y": 2, "z": 3}, ValueError, "unknown variable or label 'z'"),
        ({"x": 1, "y": 2, SR.var("y"): 3}, ValueError, "two different"),
        ([1, 2.0], TypeError, "weight of y is the float"),
        ([1, RR(2)], TypeError, "float"),
        ([1, "2"], TypeError, "not a number"),
        ([1, GF(7)(2)], TypeError, "integer or a rational"),
        ([1, sqrt(ZZ(2))], TypeError, "integer or a rational"),
        ({1, 2}, TypeError, "no order"),
        (5, TypeError, "must be a list"),
        ("labels", ValueError, "from a graph"),
    ],
)
def test_bad_weights(weights, error, message):
    with pytest.raises(error, match=message):
        CLEAN.max_deg_minors(weights)


@pytest.mark.parametrize(
    ("size", "error"),
    [
        (-1, ValueError),
        (3, ValueError),
        (1.0, TypeError),
        (QQ(1) / 2, TypeError),
        (True, TypeError),
    ],
)
def test_bad_sizes(size, error):
    for method in (
        CLEAN.max_deg_minor,
        CLEAN.max_deg_submatrix,
        CLEAN.nc_optimal_vertex,
        CLEAN.nc_independent_set_polytope,
        CLEAN.cross_check_polytope,
    ):
        with pytest.raises(error, match="size"):
            method(size=size)


def test_other_bad_arguments():
    wide, singular = CLEAN[:1, :], CLEAN[[0, 0], :]
    for call, message in (
        (wide.deg_Det, "not square"),
        (wide.nc_newton_polytope, "not square"),
        (lambda: singular.max_deg_submatrix(size=2), "nc-rank is 1"),
        (lambda: singular.nc_optimal_vertex(size=2), "nc-rank is 1"),
        (lambda: CLEAN.deg_Det(algorithm="fast"), "algorithm must be"),
        (lambda: CLEAN.max_deg_minors(commutative=True, certificate=True), "no certificate"),
        (lambda: CLEAN.weighted([QQ(1) / 2, 1]), "integer weights"),
        (lambda: CLEAN.weighted([1, 1], name="x"), "is taken"),
        (lambda: CLEAN.blow_up(0), "at least 1"),
        (lambda: CLEAN.nc_newton_polytope(backend="none"), "backend"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


def test_later_changes_by_the_user_change_no_answer():
    M, array, weights = matrix(QQ, X), np.array(Y), [3, 5]
    A = linear_symbolic_matrix([M, array, M.sparse_matrix()][:2], names="x, y")
    certificate, steps = A.deg_Det(weights, certificate=True)[1], A.deg_Det_steps(weights)
    M[0, 0], array[0, 1], weights[0] = 0, 0, 99
    for result in (A.coefficients(), A.max_deg_minors([3, 5]), A.variable_labels()):
        result.clear()
    A.matrix()[0, 0] = A(1, 1)[0, 0] = A.nc_optimal_vertex([3, 5])[0] = 0
    A.coefficients()[0].dict().clear()
    with pytest.raises(ValueError, match="immutable"):
        A.coefficients()[0][0, 0] = 0
    assert A == CLEAN and A.max_deg_minors([3, 5]) == [0, 5, 10] and certificate.verify()
    assert max(next(steps).beta) == -5


def written(pairs):
    """Build a string and its value in QQ[x, y] side by side."""
    factors = st.integers(1, 9)
    return st.one_of(
        st.builds(
            lambda a, b, s: (f"{a[0]}{s}+{s}{b[0]}", a[1] + b[1]),
            pairs,
            pairs,
            st.sampled_from(["", " ", "\t"]),
        ),
        st.builds(lambda a, b: (f"{a[0]}-({b[0]})", a[1] - b[1]), pairs, pairs),
        st.builds(
            lambda a, c, s: (f"{c}{s}({a[0]})", c * a[1]),
            pairs,
            factors,
            st.sampled_from(["", "*", " ", "·"]),
        ),
        st.builds(lambda a, c: (f"-({a[0]})**1/{c}^2", -a[1] / c**2), pairs, factors),
    )


@seeded
@given(
    st.recursive(
        st.sampled_from(
            [(str(f).replace("*", ""), f) for x in QQ["x, y"].gens() for f in (x, 12 * x, 0 * x)]
        ),
        written,
    )
)
def test_parser_reads_what_was_written(pair):
    text, value = pair
    assert linear_symbolic_matrix([[text]], names="x, y")[0, 0] == value
    assert is_nc_identity(text, str(value))


@pytest.mark.filterwarnings("ignore::sage_degdet.AmbiguousInputWarning")
@seeded
@given(st.one_of(st.text("xy012+-*/^(). e²α_", max_size=12), st.text(max_size=6)))
def test_parser_fails_only_with_a_value_error(text):
    try:
        A = linear_symbolic_matrix([[text]])
    except ValueError as error:
        assert str(error)
    else:
        assert A.dimensions() == (1, 1)


@pytest.mark.parametrize("entry", ["x/3", "x/(t - t)", "x*(t - t)^-2"])
def test_division_by_zero_in_a_prime_characteristic(entry):
    with pytest.raises((ValueError, ZeroDivisionError), match="zero"):
        linear_symbolic_matrix([[entry]], base_ring=GF(3), degree_variable="t")
