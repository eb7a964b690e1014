"""SymPy's symbols and expressions, in each container and at each entry point."""

import warnings

import numpy as np
import pytest
import sympy
from sage.all import AA, GF, QQ, SR, FreeAlgebra, QQbar, dumps, latex, loads, matrix
from sympy import Dummy, IndexedBase, Matrix, MatrixSymbol, Symbol
from sympy.polys.agca.extensions import FiniteExtension

from sage_degdet import (
    AmbiguousInputWarning,
    FreeSkewField,
    LinearSymbolicMatrixSpace,
    QuiverRepresentation,
    dieudonne_determinant,
    higman_linearization,
    is_nc_identity,
    nc_inverse,
    nc_rank,
)
from sage_degdet import linear_symbolic_matrix as lsm
from sage_degdet import symbolic_matrices as named
from tests.differential import seeded

x, y, z = sympy.symbols("x y z", commutative=False)
a, b, s = sympy.symbols("a b s")
d, X, Ka = IndexedBase("d"), MatrixSymbol("X", 2, 2), QQ["a"].fraction_field()
CONTAINERS = [list, Matrix, sympy.ImmutableSparseMatrix, lambda rows: np.array(rows, dtype=object)]


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings():
        warnings.simplefilter("error", AmbiguousInputWarning)
        yield


@pytest.mark.parametrize(
    ("symbol", "name"),
    [
        (d[0], "d_0"),
        (d[2, -1], "d_2_m1"),
        (d[Symbol("i") + 1], "d_ip1"),
        (X[0, 1], "X_0_1"),
        (Symbol("lambda"), "lambda"),
        (Symbol("in", positive=True), "in"),
        (Symbol(r"\alpha_{12}"), "alpha_12"),
        (Symbol("q'"), "q_prime"),
        (Symbol("λ"), "λ"),
        (Symbol("I"), "I"),
        (Dummy("u"), "dummy_u"),
    ],
)
def test_each_kind_of_symbol(symbol, name):
    rows = [[symbol, b], [2 * b, symbol / 3]]
    expected = lsm([[name, "b"], ["2b", f"{name}/3"]], names=[name, "b"])
    for container in CONTAINERS:
        A = lsm(container(rows), names=[symbol, b])
        assert A == lsm(container(rows)) == expected == loads(dumps(A)) and latex(A) and str(A)
    assert A.deg_Det({symbol: 5, b: 1}) == 10
    assert A.subs({symbol: 3 * b}) == lsm([["3b", "b"], ["2b", "b"]])
    assert A({symbol: 3, b: 1}) == matrix([[3, 1], [2, 1]])
    assert lsm(rows, degree_variable=symbol).deg_det() == 2
    assert lsm({symbol: [[1]]}).variable_names() == (name,)
    assert is_nc_identity(x * (symbol + y), symbol * x + x * y)


def test_a_matrix_symbol():
    assert lsm(X) == lsm(Matrix(X)) and lsm(X - X.T).rank() == 2
    assert lsm(X).variable_names() == ("X_0_0", "X_0_1", "X_1_0", "X_1_1")
    with pytest.raises(TypeError, match="give numbers for its sizes"):
        lsm(MatrixSymbol("Y", a, a))
    with pytest.raises(TypeError, match="commutative=False"):
        is_nc_identity(X * X.T, X.T * X)


@pytest.mark.parametrize(("p", "q"), [(a, Symbol("a", positive=True)), (Dummy("a"), Dummy("a"))])
def test_different_symbols_of_one_name_are_never_merged(p, q):
    A = lsm([["u", "v"]])
    K = QQ[lsm([[p]]).variable_names()].fraction_field()
    calls = [
        *(lambda f=f: lsm(f([[p, 1], [q, 1]])) for f in CONTAINERS),
        *(lambda f=f: nc_rank(f([[p, x], [q, x]])) for f in CONTAINERS),
        lambda: lsm(iter([iter([p - q])])),
        lambda: lsm([Matrix([[p]]), Matrix([[q]])], K),
        lambda: lsm({"u": [[p]], "v": [[q]]}, degree_variable="a"),
        lambda: lsm([[A, p], [Matrix([[q, 0]]), 0]]),
        lambda: A.stack([[p, q]]),
        lambda: A.subs(u=p, v=q),
        lambda: LinearSymbolicMatrixSpace(QQ, 1, 2, "a")([[p, q]]),
        lambda: named.Mixed([[p]], {(0, 0): q}, degree_variable=p),
        lambda: named.LayeredMixed([[p]], [[q]], K),
        lambda: named.MatroidIntersection([[p]], [[q]], K),
        lambda: named.MatroidMatching([[[p, 0], [0, 1]], [[q, 0], [0, 1]]], K),
        lambda: named.Partitioned([[[[p]], [[q]]]], base_ring=K),
        lambda: QuiverRepresentation([1, 1], [(0, 1, [[p]]), (0, 1, [[q]])], K),
        lambda: is_nc_identity(p * x, q * x),
        lambda: FreeSkewField(K, "x")(p * x - q * x),
    ]
    for call in calls:
        with pytest.raises(ValueError, match=r"two different symbols with the name (dummy_)?a"):
            call()
    assert lsm([[p]]) == lsm([[q]])  # each input starts afresh
    assert lsm(Matrix([[p, 1], [q, 1]]).subs(q, b)).rank() == 2


def test_symbols_that_differ_only_in_their_spelling_or_in_commuting():
    for p, q in ((d[0], Symbol("d_0")), (x, Symbol("x")), (Symbol("x₁"), Symbol("x1"))):
        for call in (lsm, nc_rank):
            with pytest.raises(ValueError, match="two different symbols"):
                call([[p, q]])
    with pytest.raises(ValueError, match="more than once"):
        lsm([[a]])({a: 1, Symbol("a", real=True): 2})


def test_identities():
    assert is_nc_identity(x - (x**-1 + (y**-1 - x) ** -1) ** -1, x * y * x)
    assert is_nc_identity(x * (y + z / 2), "x*(2y + z)/2") and not is_nc_identity(x * y, y * x)
    assert is_nc_identity((x + a) * (x - a) / b, (x**2 - a**2) / b)
    assert is_nc_identity(a * x, "x*a") and not is_nc_identity(a * x, b * x)
    assert is_nc_identity((x + sympy.sqrt(2) * a) ** 2, x**2 + sympy.sqrt(8) * a * x + 2 * a**2)
    assert is_nc_identity((x + sympy.I) * (x - sympy.I), x**2 + 1)
    assert is_nc_identity((x + a) ** 2, x**2 + a**2, GF(2))
    assert is_nc_identity(a * x * y, FreeAlgebra(Ka, 2, "x, y")("x*y") * Ka.gen())
    with pytest.raises(ZeroDivisionError):
        is_nc_identity((x * (y + 1) - x * y - x) ** -1, 0)


@pytest.mark.parametrize("seed", range(5))
def test_random_expressions_against_the_fields_own_arithmetic(seed):
    rng, F = seeded(seed), FreeSkewField(Ka, "x, y")
    pool = [(x, F.gen(0)), (y, F.gen(1)), (a + 2, F(Ka.gen() + 2))]
    for _ in range(6):
        (e, f), (g, h) = pool[-1], rng.choice(pool)
        options = [(e + g, f + h), (e * g, f * h), (g * e, h * f), (e**-1, ~f)]
        pool.append(rng.choice(options))
    assert all(F(e) == f for e, f in pool)


@pytest.mark.parametrize("container", CONTAINERS)
def test_matrices_of_noncommuting_expressions(container):
    assert nc_rank(container([[a, a * x], [y, y * x]])) == 1
    M, F = container([[a, a * x], [y, x * y]]), FreeSkewField(Ka, "x, y")
    assert (
        nc_rank(M, certificate=True)[1].verify()
        and dieudonne_determinant(M).degree([1, 1], False) == 2
    )
    assert nc_inverse(M) * matrix([[F(a), F(a * x)], [F(y), F(x * y)]]) == 1
    L = higman_linearization(M)
    assert L.nc_rank() == L.nrows() and L.base_ring() is Ka


@pytest.mark.parametrize("container", CONTAINERS)
def test_commuting_symbols_beside_noncommuting_ones_in_linear_forms(container):
    rows = [[a * x, x], [a**2 * y, a * y]]
    A = lsm(container(rows))
    assert (A.variable_names(), A.base_ring(), A.nc_rank()) == (("x", "y"), Ka, 1)
    assert lsm(container(rows), GF(5)).base_ring() is GF(5)["a"].fraction_field()
    B = lsm(container([[a * s * x, x], [y, y / a]]), degree_variable=s)
    assert (B.deg_Det(), B.subs(a=1).deg_Det()) == (1, 1)
    assert lsm([[lsm([["w", 0]])], [container(rows)]]).base_ring() is Ka
    with pytest.warns(AmbiguousInputWarning, match="names="):
        assert lsm(container([[a, x]])).variable_names() == ("a", "x")
    assert lsm(container([[a, x]]), names=[a, x]).base_ring() is QQ
    assert lsm(container([[a, x]]), names=[x]).base_ring() is Ka


def test_only_commuting_symbols_give_a_warning():
    skew = Matrix([[0, a, b], [-a, 0, s], [-b, -s, 0]])
    with pytest.warns(AmbiguousInputWarning, match="linear_symbolic_matrix"):
        assert nc_rank(skew) == 2
    with pytest.warns(AmbiguousInputWarning, match="commutative=False"):
        assert is_nc_identity(a * b, b * a)
    assert nc_rank(skew, base_ring=QQ["a, b, s"].fraction_field()) == 2 < lsm(skew).nc_rank()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: is_nc_identity(sympy.exp(x), 1), "no sum, product or integer power"),
        (lambda: is_nc_identity(sympy.sqrt(x), 1), "no sum, product or integer power"),
        (lambda: is_nc_identity(x**a, 1), "no sum, product or integer power"),
        (lambda: is_nc_identity(x ** (10**12), 1), "limits"),
        (lambda: is_nc_identity(sympy.sin(a) * x, 1), "not linear|no rational function"),
        (lambda: is_nc_identity(0.5 * x, 1), "float"),
        (lambda: is_nc_identity(sympy.Eq(x, y), 1), "no scalar expression"),
        (lambda: is_nc_identity(a * x, 1, names="a"), "commutes, and so cannot be the variable"),
        (lambda: is_nc_identity(x, 1, QQ["x"].fraction_field()), "cannot be the scalar"),
        (lambda: FreeSkewField(QQ, "a, b")(a * b), "commuting symbol a"),
        (lambda: FreeSkewField(QQ["x"].fraction_field(), "y")(x * y), "no variable"),
        (lambda: lsm([[sympy.Function("f")(a)]]), "not linear"),
    ],
)
def test_refusals(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_polynomials_and_algebraic_numbers():
    assert lsm([[sympy.Poly(a + 2 * b, a, b)]]) == lsm([[SR("a + 2*b")]])
    assert lsm([[sympy.sqrt(2) * a * x]]).base_ring().base_ring() is AA
    assert nc_inverse([[sympy.I * x]]).base_ring().base_ring() is QQbar


def test_polynomials_modulo_a_prime_are_not_read_as_rational():
    F = sympy.GF(5)
    for u in sympy.Poly(a, modulus=5), sympy.Poly(a, a, domain=F[b]), sympy.ring("u", F)[1]:
        for read in lsm, nc_rank:
            with pytest.raises(TypeError, match=r"modulo 5.*base_ring=GF\(5\)"):
                read([[u, 2 * u], [2 * u, 4 * u]])
    with pytest.raises(TypeError, match="modulo 5"):
        lsm([[sympy.field("u", F)[1]]])
    with pytest.raises(TypeError, match=r"modulo a\*\*2 \+ 1|no scalar"):
        lsm([[FiniteExtension(sympy.Poly(a**2 + 1)).generator]])
    u = sympy.Poly(a, modulus=5)
    assert lsm([[(k * u).as_expr() for k in row] for row in [[1, 2], [2, 4]]], GF(5)).rank() == 1
    for u in sympy.Poly(a), sympy.Poly(a, a, domain=sympy.QQ[b]), sympy.ring("a", sympy.QQ)[1]:
        assert lsm([[u, sympy.QQ(1, 2)]]) == lsm([["a", "1/2"]])


def test_a_symbol_i_is_never_the_imaginary_unit():
    current = Symbol("I")
    for read in (
        lambda: is_nc_identity(current * x, sympy.I * x),
        lambda: nc_rank([[current, sympy.I], [x, x]]),
        lambda: lsm([[current * x, sympy.I * x], [y, y]]),
        lambda: lsm([[current, sympy.I * s], [1, s]], degree_variable=s),
    ):
        with pytest.raises(ValueError, match="the symbol I has the name"):
            read()
    assert not is_nc_identity(current**2 * x, -x)


def test_odd_roots_of_negative_numbers_are_complex():
    third = QQ(1) / 3
    for root in sympy.root(-8, 3), SR(-8) ** third:
        assert lsm([[[root]]]).coefficients()[0][0, 0] == 1 + QQbar(-3).sqrt()
        assert not is_nc_identity(root, -2)
    for root, cube in (sympy.real_root(-2, 3), -2), (SR(2) ** third, 2):
        A = lsm([[[root]]])
        assert A.base_ring() is AA and A.coefficients()[0][0, 0] ** 3 == cube
