"""Long words, long sums and long coefficients in the free skew field, and its refusals."""

import pytest
from sage.all import GF, QQ, FreeAlgebra, matrix, prod

from sage_degdet import FreeSkewField, LimitError, limits, nc_inverse
from sage_degdet.algorithms import minimal_representation
from sage_degdet.support.working_sizes import sizes
from tests.differential import check_skew_field, seeded
from tests.fields import FIELDS, irrational

F = FreeSkewField(QQ, "x, y")
x, y = F.gens()


def size(f):
    return f.linear_representation()[1].nrows()


def test_inverse_of_a_long_word():
    f = ~(x**1000)
    assert size(f) == 1000 and repr(f) == "(x^1000)^-1" and f.degree() == -1000
    assert hash(f) == hash((~x) ** 1000) and f(2, 0) == QQ(2) ** -1000


@pytest.mark.parametrize("field", [QQ, GF(2), GF(2**61 - 1)], ids=str)
def test_long_chain_that_fills_in(field):
    """A Laurent polynomial in x needs a row for each exponent between its extremes."""
    a = FreeSkewField(field, "a").gen()
    f = a**-70 + a**50
    assert size(f) == 121 and f * a**70 == 1 + a**120


@pytest.mark.parametrize("seed", range(8))
def test_dense_search_on_small_input(seed, monkeypatch):
    monkeypatch.setattr(minimal_representation, "_LONG", 1)
    monkeypatch.setattr(minimal_representation, "_MOST_FILL", 0)
    check_skew_field(seed)
    assert size(F("inv(x*y - y*x)") * (seed + 2)) == 3


@pytest.mark.parametrize("seed", range(4))
def test_sums_of_monomials_against_a_free_algebra(seed):
    rng, R = seeded(seed), FreeAlgebra(QQ, 2, "x, y")
    terms = [
        (rng.randint(-2, 2), [rng.randrange(2) for _ in range(rng.randint(0, 7))])
        for _ in range(200)
    ]
    f, expected = (sum(c * prod(map(S.gen, word), S(1)) for c, word in terms) for S in (F, R))
    X = [matrix(QQ, 3, 3, lambda i, j: rng.randint(-3, 3)) for _ in "xy"]
    assert f.polynomial() == expected
    assert f(*X) == sum(c * prod((X[k] for k in word), X[0] ** 0) for c, word in terms)
    assert (~(1 + x) * (f + x * f)).polynomial() == expected


def test_polynomial_may_have_more_rows():
    with limits(matrix_entries=1500 * 1000):
        assert size(x**1400) == 1401
        with pytest.raises(LimitError):
            size(~(x**1400))


def test_long_sum():
    f = sum((k + 1) * x**k * y**k for k in range(200))
    assert size(f) == 399 and f(1, 1) == 200 * 201 // 2 and f != f + x**7 * y**7


@pytest.mark.parametrize("name", ["QQ", "QQ(i)", "relative", "QQ(s)", "QQ(r,s)"])
def test_long_coefficients(name):
    a, b = FreeSkewField(FIELDS[name], "x, y").gens()
    b *= 10**60 + irrational(FIELDS[name])
    f = a - ~(~a + ~(~b - a))
    assert f == a * b * a and hash(f) == hash(a * b * a) and size(f) == 4


def test_unused_parameter():
    a, b, c = FreeSkewField(GF(3)["u"].fraction_field(), "a, b, c").gens()
    M = matrix([[~(b + c), -b * a - b * b], [-~(b + c) * a, b * a * a + b * b * a]])
    assert M * nc_inverse(M) == 1


@pytest.mark.parametrize("most_primes", [1000, 0], ids=["interpolated", "exact"])
@pytest.mark.parametrize("name", ["GF(2)(s)", "QQ(r,s)"])
def test_parameters_in_the_least_block(name, most_primes, monkeypatch):
    monkeypatch.setattr(sizes, "most_primes", most_primes)
    a, b = FreeSkewField(FIELDS[name], "a, b").gens()
    r, s = FIELDS[name].gen(), FIELDS[name].gens()[-1]
    f, g = r * a + b, (1 + s) * b - a
    assert size(f * ~(1 + g * f) - ~(1 + f * g) * f + ~(a + s * b)) == 1


def test_huge_results_are_refused():
    G = FreeSkewField(QQ["t"].fraction_field(), "x")
    H = FreeSkewField(QQ["r, s"].fraction_field(), "x")
    for call in (
        lambda: F("(10^999)^99") ** 9999,
        lambda: F(10**99999) ** -99999,
        lambda: (10**99999 * x + y) ** 2000,
        lambda: G("(1 + t)^99999*x"),
        lambda: G("t^999") ** 99999,
        lambda: H("1 + r + s") ** 5000,
        lambda: (x**1000) ** 1000,
        ((x + y) ** 40).polynomial,
        ((1 + x + y) ** 30).polynomial,
    ):
        with pytest.raises(LimitError):
            call()
    with limits(expansion_terms=100 * 2**11 - 1), pytest.raises(LimitError):
        ((x + y) ** 11).polynomial()
    with limits(expansion_terms=100 * 2**11):
        assert len(((x + y) ** 11).polynomial()) == 2**11
    with pytest.raises(ValueError, match="no polynomial"):
        (~(1 - x - y)).polynomial()
