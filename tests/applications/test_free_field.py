"""Inner ranks of polynomial matrices, and rational identities."""

import pytest
from sage.all import GF, QQ, FreeAlgebra, Permutations, matrix, prod

from sage_degdet import LimitError, higman_linearization, is_nc_identity, nc_rank
from tests.differential import seeded


@pytest.mark.parametrize(
    ("lhs", "rhs", "equal"),
    [
        ("x*y*x - x + inv(inv(x) + inv(inv(y) - x))", "0", True),
        ("(x + y^-1)^-1", "y - y*(x^-1 + y)^-1*y", True),
        ("(1 - x*y)^-1", "1 + x*(1 - y*x)^-1*y", True),
        ("(x*y)^-2", "y^-1 x^-1 y^-1 x^-1", True),
        ("x/y/z", "x (z y)**(-1)", True),
        ("-x^2", "(-x)*x", True),
        ("2x/3 + x/3", "x^1 * y^0", True),
        ("x*y", "y*x", False),
        ("inv(x*y - y*x)", "0", False),
        ("(x + y)^-1", "x^-1 + y^-1", False),
        ("(x*y - y*x)^2 z", "z (x*y - y*x)^2", False),  # true for 2 x 2 matrices
    ],
)
@pytest.mark.parametrize("field", [QQ, GF(2)], ids=str)
def test_identities(lhs, rhs, equal, field):
    answer, certificate = is_nc_identity(lhs, rhs, field, certificate=True)
    assert answer is equal is is_nc_identity(lhs, rhs, field) and certificate.verify()


def test_identities_depend_on_the_field():
    assert is_nc_identity("x + x", 0, GF(2)) and not is_nc_identity("x + x", 0)
    assert is_nc_identity("a*x*a", "x*(a + 1)", GF(4, "a"))
    with pytest.raises(ZeroDivisionError, match="'2'"):
        is_nc_identity("x/2", "x", GF(2))


@pytest.mark.parametrize("text", ["(x - x)^-1", "y + 0*inv(x - x)", "((x - x)^-1)^0", "y/(x - x)"])
def test_inverting_zero_names_it(text):
    with pytest.raises(ZeroDivisionError, match="'x - x'"):
        is_nc_identity(text, "1")


def test_representation_grows_linearly():
    def size(depth):
        text = "(x + " * depth + "y" + ")^-1" * depth
        return is_nc_identity(text, "y", certificate=True)[1].coefficients.nrows

    assert size(20) - size(10) == size(30) - size(20)


def test_nesting_has_a_limit():
    assert is_nc_identity("(" * 100 + "x" + ")" * 100, "-" * 5000 + "x")
    with pytest.raises(LimitError, match="nesting"):
        is_nc_identity("(" * 101 + "x" + ")" * 101, "x")


@pytest.mark.parametrize("field", [QQ, GF(2)], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_rank_of_a_product(field, seed):
    rng, F = seeded(seed), FreeAlgebra(field, 2, "x, y")
    x, y = F.gens()
    pool = [x, y, x * y + 1, y * x - x, x * x * y]
    left, right = (matrix(F, 2, 2, [rng.choice(pool) for _ in range(4)]) for _ in "lr")
    one = matrix(F, [[1, 0], [0, 1]])
    M = one.stack(left) * matrix(F, [[x, y], [y, x * y]]) * right.augment(one)
    rank, certificate = nc_rank(M, certificate=True)
    assert rank == 2 and certificate.verify()
    assert higman_linearization(M).nc_rank() == certificate.value


def test_standard_polynomial_is_not_zero():
    """It vanishes on all 2 x 2 matrices."""
    F = FreeAlgebra(QQ, 4, "x")
    f = sum(order.sign() * prod(F.gen(k - 1) for k in order) for order in Permutations(4))
    assert nc_rank(matrix(F, [[f]])) == 1 and nc_rank([[f - f]]) == 0


def test_other_matrices():
    F = FreeAlgebra(QQ, 2, "x, y", implementation="letterplace")
    x, y = F.gens()
    assert nc_rank(matrix(F, [[x * x, x * y], [y * x, y * y]])) == 1
    assert nc_rank(matrix(FreeAlgebra(QQ, 1, "x"), 0, 3)) == 0
    with pytest.raises(TypeError, match="FreeAlgebra"):
        nc_rank(matrix([QQ["x, y"].gens()]))
