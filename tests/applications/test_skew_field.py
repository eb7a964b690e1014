"""The free skew field as a parent."""

import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    DivisionRings,
    FreeAlgebra,
    Infinity,
    TestSuite,
    dumps,
    latex,
    loads,
    matrix,
)

from sage_degdet import (
    FreeSkewField,
    LimitError,
    dieudonne_determinant,
    is_nc_identity,
    linear_symbolic_matrix,
    nc_inverse,
    nc_rank,
)
from tests.algorithms.test_rank import SKEW
from tests.fields import FIELDS, irrational

F = FreeSkewField(QQ, "x, y, z")
x, y, z = F.gens()


def size(f):
    return f.linear_representation()[1].nrows()


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9)], ids=str)
def test_sages_own_suite(field):
    K = FreeSkewField(field, "a, b")
    assert K in DivisionRings() and loads(dumps(K)) is K
    TestSuite(K).run(raise_on_failure=True, max_runs=60)


@pytest.mark.parametrize("name", FIELDS)
def test_huas_identity_over_every_field(name):
    K = FreeSkewField(FIELDS[name], "x, y")
    a, b = K.gen(0) * irrational(FIELDS[name]), K.gen(1)
    f = a - ~(~a + ~(~b - a))
    assert f == a * b * a != b * a * a and hash(f) == hash(a * b * a) and size(f) == 4
    assert K(repr(f)) == f == loads(dumps(f)) and "^-1" not in repr(f)
    with pytest.raises(ZeroDivisionError):
        ~(f - a * b * a)


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3)], ids=str)
@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("0", 0),
        ("1", 1),
        ("x", 2),
        ("1/x", 1),
        ("inv(x*y - y*x)", 3),
        ("x y z", 4),
        ("inv(1 - x y)", 2),
        ("(x + y)^40", 41),
        ("x - inv(inv(z)^2*y + inv(y)^2*x + inv(x)*y*z)", 8),
        ("inv(4-x) + inv(4-x)*y*inv((4-x) - y*inv(4-x)*y)*y*inv(4-x)", 2),
    ],
)
def test_least_sizes(field, text, least):
    assert size(FreeSkewField(field, "x, y, z")(text)) == least


def test_coercions():
    a, b = FreeAlgebra(QQ, 2, "y, x").gens()
    assert (a * b + x).parent() is F and a * b == y * x != b * a and QQ(1) / 2 * x == x / 2
    assert hash(x / x * 3) == hash(3) and x / x == 1 and (x * y).polynomial().parent().ngens() == 3
    w = FreeSkewField(AA, "w, x").gen(0)
    assert (w * ~(x + y)).parent().variable_names() == ("w", "x", "y", "z")
    assert F(FreeSkewField(QQ, "z")("1/(1 + z)")) == ~(z + 1)
    for bad in ("w", GF(2)(1), 0.5, QQ["x, y"].gen(), w):
        with pytest.raises((TypeError, ValueError)):
            F(bad)


def test_printing():
    assert [repr(f) for f in (x * y * ~y - 2 * z * z / 3, ~(x * y), -~x * y, (x + y) ** 50)] == [
        "x - 2/3*z^2",
        "(x*y)^-1",
        "-x^-1*y",
        "(x + y)^50",
    ]
    assert latex(~(1 - x * y)) == r"\left(1 - x y\right)^{-1}"


def test_a_long_loop_stays_small():
    f, g = x, y
    for _ in range(200):
        f, g = ~(~f + 1), x * (g + 1) * ~x * x - x
        g = ~x * (g + x) * ~x * x * ~x * x - 1
        assert max(f._node.size, f._node.length // 10, g._node.size) < 150
    assert f == x / (1 + 200 * x) and F(repr(f)) == f and size(f) == 2


def test_deep_expressions():
    f = x
    for k in range(80):
        f = ~(f + (y, z)[k % 2])
    assert f != x and size(f) == 80 and loads(dumps(f)) == f


def test_evaluation_and_its_domain():
    X, Y = matrix([[1, 2], [3, 4]]), matrix([[0, 1], [1, 1]])
    assert (x * ~(y + z))(X, Y, 1) == X * ~(Y + 1) and (y * ~x * x)(0, 2, 0) == 2
    assert (~x).subs(x=y * z) == ~z * ~y and (x * y)(y=x, x=z, z=1) == z * x
    for point in ((1, 2, 3), (X, X * X, Y), (y, y, y)):
        with pytest.raises(ZeroDivisionError, match="outside the domain"):
            (~(x * y - y * x))(*point)
    with pytest.raises(ValueError, match="one size"):
        x(X, matrix([[1]]), X)


def test_degrees():
    assert [f.degree() for f in (x - x, F(5), x * y + z, ~x - ~(x + 1))] == [-Infinity, 0, 2, -2]
    assert (x * ~(y + z)).degree({x: 10**30, "y": QQ(1) / 2, z: -1}) == 10**30 - QQ(1) / 2


def test_matrices():
    A = linear_symbolic_matrix(SKEW)
    inverse, M = nc_inverse(A), matrix(F, A)
    assert M * inverse == 1 == inverse * A and nc_inverse(inverse) == M and (M + M)[0, 1] == 2 * x
    assert all(F(repr(f)) == f for f in inverse.list()) and nc_rank(inverse) == 3
    a, b = FreeAlgebra(QQ, 2, "x, y").gens()
    assert dieudonne_determinant(matrix([[1, a], [b, a * b]])) == x * y - y * x
    assert dieudonne_determinant(matrix([[0, x], [~y, z]])) == -~y * x
    singular = matrix([[1, ~x], [y, y / x]])
    assert not dieudonne_determinant(singular) and nc_rank(singular, certificate=True)[1].verify()
    with pytest.raises(ZeroDivisionError, match="singular"):
        nc_inverse(singular)
    with pytest.raises(ValueError, match="not square"):
        nc_inverse(A[:2, :])


def test_long_identities():
    left, right = (
        "+".join(term.format(k) for k in range(50))
        for term in ("a{0}*inv(1-x*y)*x*b{0}", "a{0}*x*inv(1-y*x)*b{0}")
    )
    assert is_nc_identity(left, right) and not is_nc_identity(left, right + "+ x*y - y*x")
    assert is_nc_identity((x + y) ** 100, "(x+y)^99*x + (x+y)^99*y")
    assert not is_nc_identity((x + y) ** 100, "(x+y)^99*x + y*(x+y)^99")


def test_limits():
    for call in (
        lambda: (x + y) ** 10**4,
        lambda: x**10**30,
        lambda: F("(" * 200 + "x" + ")" * 200),
    ):
        with pytest.raises(LimitError):
            call()
