"""The exact reduction of lines over K(t), against Deg-SubDet and determinants of blow-ups."""

from contextlib import nullcontext
from functools import partial

import pytest
from sage.all import GF, QQ, Infinity, block_diagonal_matrix, matrix

from benchmarks.polynomials import planted_polynomials
from benchmarks.workloads import cancelling_polynomials
from sage_degdet import LimitError, limits, linear_symbolic_matrix
from sage_degdet.linalg.biproper import biproper_rows
from tests import reference
from tests.differential import random_rational, seeded
from tests.fields import FIELDS, irrational
from tests.forcing import announced, offered
from tests.small_sizes import small_sizes

L = linear_symbolic_matrix


def unimodular(rng, F, n):
    t, a = F.gen(), irrational(F.base_ring())
    pool = [0, 1, t, a * t + 1, -t + a, t**2]
    lower, upper = (matrix(F, n, n, lambda i, j: rng.choice(pool) * (i > j)) for _ in "lu")
    return (1 + lower) * (1 + upper.transpose())


def hidden(rng, B):
    S, T = (unimodular(rng, B.base_ring(), n) for n in B.dimensions())
    return S * B * T


def assert_reduced(B, degrees):
    """Ask the route for all that it offers."""
    size, route = min(B.dimensions()), {"algorithm": "reduction"}
    assert B.max_deg_minors(**route) == degrees
    assert B.max_deg_minor(size=size, **route) == degrees[size]
    found, certificates = B.max_deg_minors(certificate=True, **route)
    assert found == degrees and all(c.verify() for c in certificates)
    value, certificate = B.max_deg_minor(size=size, certificate=True, **route)
    assert value == degrees[size] and certificate.verify() and certificate.is_for(B)
    if value != -Infinity:
        rows, columns = B.max_deg_submatrix(size=size, **route)
        assert B[rows, columns].deg_Det(algorithm="deg_subdet") == value


def check_reduction(seed, constants, is_small):
    rng = seeded(seed)
    B = hidden(rng, random_rational(rng, constants))
    degrees = B.max_deg_minors(algorithm="deg_subdet")
    assert degrees == reference.degrees_at_random_point(B, 2)
    with small_sizes() if is_small else nullcontext():
        assert_reduced(B, degrees)


@pytest.mark.parametrize("seed", range(8))
def test_random_matrices_with_denominators(seed):
    check_reduction(seed, GF(3) if seed % 4 == 3 else QQ, is_small=seed % 2 == 0)


@pytest.mark.parametrize("name", ["GF(2)", "GF(9)", "GF(2^61-1)", "cubic", "AA", "QQ(s)"])
def test_cancellation_that_is_left_after_the_reduction(name):
    K = FIELDS[name]
    skew = L([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]], base_ring=K)
    B = hidden(seeded(1), skew.weighted([0, 1, 3]))
    degree, certificate = B.deg_Det(certificate=True, algorithm="reduction")
    assert degree == 4 and certificate.verify() and certificate.P.base_ring() is B.base_ring()


@pytest.mark.parametrize("constants", [QQ, GF(101)], ids=str)
def test_the_default_reduces_only_where_lines_cancel(constants):
    coefficients, degree = cancelling_polynomials(constants, 5, 2)
    B = L(coefficients)
    assert announced(B.deg_Det) == (degree, ["reduction"])
    assert B.deg_det() == degree
    assert_reduced(B, B.max_deg_minors(algorithm="deg_subdet"))
    t = constants["t"].gen()
    assert announced(L([M + t**6 for M in coefficients]).deg_Det) == (30, ["deg_subdet"])
    assert offered(partial(B.max_deg_minor, size=2)) == offered(B.max_deg_minor) == ["deg_subdet"]


def test_wide_tall_and_singular_matrices():
    coefficients, _ = cancelling_polynomials(QQ, 4, 2)
    t = QQ["t"].gen()
    wide = L(coefficients) * matrix(
        [[1, 0, 0, 0, t], [0, 1, 0, 0, 1], [0, 0, 1, 0, 0], [0, 0, 0, 1, 1 / (t + 2)]]
    )
    degrees = wide.max_deg_minors(algorithm="deg_subdet")
    assert_reduced(wide, degrees)
    assert_reduced(wide.transpose(), degrees)
    singular = matrix([[1, t, 0, 0], [0, 1, 1, t], [t, 0, 1, 0], [1 + t, t, 1, 0]]) * L(
        coefficients
    )
    degrees = singular.max_deg_minors(algorithm="deg_subdet")
    assert degrees[3] > degrees[4] == -Infinity
    assert_reduced(singular, degrees)


def test_each_component_is_asked_for_its_largest_size():
    first, second = (cancelling_polynomials(QQ, n, 2)[0] for n in (4, 5))
    B = L([block_diagonal_matrix(pair, subdivide=False) for pair in zip(first, second)])
    assert announced(B.deg_Det) == (9, ["reduction"])
    assert B[:8, 1:].deg_Det() == -Infinity
    assert B[1:, :].max_deg_minor(size=8) == B[1:, :].max_deg_minors(algorithm="deg_subdet")[8]


@pytest.mark.parametrize("sizes", [nullcontext, small_sizes])
def test_weights_hidden_without_a_common_factor(sizes):
    coefficients, degrees = planted_polynomials(QQ, 4, 8, 5)
    with sizes():
        assert_reduced(L(coefficients), degrees + [-Infinity] * (5 - len(degrees)))


@pytest.mark.parametrize("sizes", [nullcontext, small_sizes])
@pytest.mark.parametrize("algorithm", ["reduction", "deg_subdet"])
def test_a_deep_kernel_is_proved_by_the_rank(algorithm, sizes):
    """The star has nc-rank 2, and no dependent lines. Modulo 3, it loses more."""
    star = L([["x", "y", "z"], ["3*y", "0", "0"], ["3*z", "0", "0"]])
    B = hidden(seeded(0), star.weighted([9, 4, 0]))
    with sizes():
        assert B.deg_Det(algorithm=algorithm) == -Infinity
        found, certificates = B.max_deg_minors(certificate=True, algorithm=algorithm)
    assert found == reference.degrees_at_random_point(B, 2)
    assert all(c.verify() for c in certificates)


def test_a_reduction_that_only_lengthens_the_entries_hands_on():
    coefficients, degrees = planted_polynomials(QQ, 10, 20, 14)
    found = announced(L(coefficients).deg_Det, algorithm="reduction")
    assert found == (degrees[10], ["reduction", "deg_subdet"])


def test_later_primes_notice_when_few_combinations_cancel_more():
    """Four combinations of the nine variables of the first row cannot span all its columns."""
    t, n = QQ["t"].gen(), 9
    row = [matrix(QQ["t"], 2, n, {(0, k): t**3, (1, (k + 1) % n): 1}) for k in range(n)]
    B = matrix([[t + 10**12, 1], [t, 7**20]]) * L(row)
    found, certificates = B.max_deg_minors(certificate=True, algorithm="deg_subdet")
    assert found == reference.degrees_at_random_point(B, 1)
    assert all(c.verify() for c in certificates)


def test_long_polynomials_are_left_to_the_series():
    coefficients, degree = cancelling_polynomials(QQ, 4, 2)
    t = QQ["t"].gen()
    B = L([(t**2000 + 1) * M for M in coefficients])
    with limits(series_terms=10**4):
        assert announced(B.deg_Det) == (degree + 8000, ["deg_subdet"])
        with pytest.raises(LimitError, match="series_terms"):
            B.deg_Det(algorithm="reduction")


@pytest.mark.parametrize("seed", range(4))
def test_the_left_factor_is_biproper(seed):
    F = QQ["t"].fraction_field()
    t, z = F.gen(), F.ring().gen()
    rows = [[f.numerator() for f in row] for row in unimodular(seeded(seed), F, 3)]
    rows[0] = [z**seed * f for f in rows[0]]
    exponents = [5, -2, 0]
    alpha, P = biproper_rows(rows, exponents, sum(exponents) - seed)
    given, found = (
        matrix(F, [[t**e * f(1 / t) for f in row] for e, row in zip(*pair)])
        for pair in ((exponents, rows), (alpha, P))
    )
    W = given / found
    assert all(x.numerator().degree() <= x.denominator().degree() for x in W.list() + (~W).list())
    assert matrix([[f[0] for f in row] for row in P]).is_invertible()
