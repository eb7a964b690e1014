"""Input whose parts could merge or overflow without a word."""

import numpy as np
import pytest
import scipy.sparse
import sympy
from sage.all import GF, QQ, QQbar, QuadraticField, dumps, graphs, loads, matrix

from sage_degdet import AmbiguousInputWarning, FreeSkewField, is_nc_identity, symbolic_matrices
from sage_degdet import linear_symbolic_matrix as L


def repeated(values, dtype, kind="coo"):
    """Return the row (sum of the values, 1), whose first entry is not yet added up."""
    data, columns = np.array([*values, 1], dtype=dtype), [0] * len(values) + [1]
    if kind == "csr":
        return scipy.sparse.csr_matrix((data, columns, [0, len(data)]), shape=(1, 2))
    return scipy.sparse.coo_matrix((data, ([0] * len(data), columns)), shape=(1, 2))


@pytest.mark.parametrize("kind", ["coo", "csr"])
@pytest.mark.parametrize(
    ("values", "dtype"),
    [
        ([100, 100, 56], "int8"),
        ([-128, -128], "int8"),
        ([255, 1], "uint8"),
        ([2**62] * 4, "int64"),
        ([2**64 - 1, 1], "uint64"),
        ([2**24 - 1, 2, 1 - 2**24], "float32"),
        ([2**53 - 1, 2, 1 - 2**53], "complex128"),
    ],
)
def test_repeated_entries_add_up_exactly(values, dtype, kind):
    M = repeated(values, dtype, kind)
    with pytest.warns(AmbiguousInputWarning, match="their sum"):
        assert L([M])(1) == matrix([[sum(values), 1]])
    with pytest.warns(AmbiguousInputWarning, match="their sum"):
        assert len(symbolic_matrices.Generic(M).variable_names()) == 2
    assert M.nnz == len(values) + 1


def test_repeated_entries_that_scipy_adds_rightly():
    assert L([repeated([100, 100, -100], "int8")])(1) == matrix([[100, 1]])
    assert L([repeated([0.5, 0.5], float)])(1) == matrix([[1, 1]])
    assert symbolic_matrices.Generic(repeated([True, True], bool)).rank() == 1
    with pytest.warns(AmbiguousInputWarning, match="True 2 times"):
        assert L([repeated([True, True], bool)])(1) == matrix([[1, 1]])


@pytest.mark.parametrize("field", [QuadraticField(2, "s"), GF(4, "s")], ids=str)
def test_parameter_does_not_become_a_root_of_its_name(field):
    K = QQ["s"].fraction_field()
    A, M = L([["s*x", "2*x"], ["x", "s*x"]], K), matrix([[K.gen()]])
    for change in (
        lambda: A.change_ring(field),
        lambda: A.change_ring(field["u"].fraction_field()),
        lambda: A.weighted([1]).change_ring(field),
        lambda: L(A, field),
        lambda: L([M], field),
    ):
        with pytest.raises(ValueError, match="s is a parameter"):
            change()
    assert A.subs(s=1).change_ring(field) == L([["x", "2*x"], ["x", "x"]], field)
    assert L([matrix([[QQ["s"].gen()]])], field)(1) == matrix([[field.gen()]])


def test_blow_up_of_the_unit_meets_a_variable_of_its_name():
    A, B = L([["x + 1"]]).blow_up(2), L([["x + x0"]]).blow_up(2)
    for join in (
        lambda: A - B,
        lambda: B.stack(-A.transpose()),
        lambda: loads(dumps(A)).block_sum(B),
        lambda: L([[A, B]]),
        lambda: A.blow_up(2) + B.blow_up(2),
    ):
        with pytest.warns(AmbiguousInputWarning, match="constant terms"):
            join()
    assert (A - L([["y + 1"]]).blow_up(2)).nc_rank() == 2
    edges = symbolic_matrices.Tutte(graphs.PathGraph(2))
    assert edges.variable_labels()[0] in (A + edges).variable_labels()


@pytest.mark.parametrize("text", ["xᵢ₊₁", "xᵢ₋₁", "x⁺y", "2ⁿ", "x²ⁿ", "(x + y)ᵀ", "2₁x"])
def test_raised_and_lowered_characters_do_not_fall_to_the_line(text):
    with pytest.raises(ValueError, match="raised or lowered"):
        is_nc_identity(text, "x")
    assert is_nc_identity("x₁₂⁻¹ yᵢ²", "inv(x12)*yi*yi")


def test_denominator_that_vanishes_over_rational_functions():
    K = GF(5)["s"].fraction_field()
    for data in ([[QQ(1) / 5]], [matrix([[QQ(1) / 5]])], [[sympy.Symbol("x") / 5]], L([["x/5"]])):
        with pytest.raises(ValueError, match="denominator vanishes"):
            L(data, K)
    x, A = FreeSkewField(K, "x").gen(), L([["s*x"]], K)
    for use in (x.parent(), lambda c: x * c, lambda c: c * x, lambda c: x / c, lambda c: A * c, A):
        with pytest.raises(ValueError, match="denominator vanishes"):
            use(QQ(1) / 5)
    assert x * (QQ(1) / 2) == (QQ(1) / 2) * x == x / QQ(2) == 3 * x
    assert L([matrix([[QQ(1) / 2]])], K)(1) == matrix(K, [[3]])


@pytest.mark.parametrize("name", ["gamma", "zeta", "f"])
def test_undefined_function_is_not_sages(name):
    value, x = sympy.Function(name)(0 if name == "zeta" else 4), sympy.Symbol("x")
    for read in (lambda: L([[value * x]]), lambda: L([[x]]).deg_det([value])):
        with pytest.raises(ValueError, match="undefined function"):
            read()


def test_fractions_that_cancel_are_no_entry_of_a_pattern():
    a = sympy.Symbol("a")
    assert (
        symbolic_matrices.Generic([[a / (a + 1) + 1 / (a + 1) - 1, 0], [0, a + 1 / a]]).rank() == 1
    )


def test_index_from_the_end_names_the_same_entry():
    X = sympy.MatrixSymbol("X", 2, 3)
    A = L([[X[-1, -1], X[1, 2]], [X[0, 0], X[-2, 0]]])
    assert (A.variable_names(), A.nc_rank()) == (("X_0_0", "X_1_2"), 1)
    assert symbolic_matrices.Generic([[X[-1, -1] - X[1, 2], 0], [0, X[-1, 0]]]).rank() == 1


def test_pattern_entries_that_cancel_in_their_coefficients():
    a, (p, q) = sympy.Symbol("a"), sympy.symbols("p q", commutative=False)
    root, w = sympy.sqrt(2), sympy.exp(2 * sympy.pi * sympy.I / 3)
    zeros = [p * a / (a + 1) + p / (a + 1) - p, a * (sympy.sqrt(3 + 2 * root) - 1 - root)]
    zeros += [a * (w + 1 / w + 1)]
    others = [p * q - q * p, a * (root - 1), a + 0.5, *(x + a / 10**40 for x in zeros)]
    assert [symbolic_matrices.Generic([[x]]).rank() for x in zeros + others] == [0] * 3 + [1] * 6


def test_name_i_beside_a_complex_number():
    sides = "I*H*J + sqrt(-2)", "H*I*J + sqrt(-2)"
    with pytest.warns(AmbiguousInputWarning, match="imaginary unit"):
        assert is_nc_identity(*sides)
    assert is_nc_identity(*sides, base_ring=QQbar)


def test_inverses_have_no_reduction_modulo_a_prime():
    F, G = FreeSkewField(QQ, "x"), FreeSkewField(GF(5)["s"].fraction_field(), "x")
    with pytest.raises(TypeError, match="no reduction"):
        G(F("inv(x*inv(1 + x) + 6*inv(1 + x) - 1)"))
    with pytest.raises(ValueError, match="denominator vanishes"):
        G(F("x/5"))
    assert G(F("x^2/2 + 6")) == G("3*x^2 + 1")
