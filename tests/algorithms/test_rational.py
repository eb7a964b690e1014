"""Matrices over K(t)."""

import pytest
from sage.all import (
    GF,
    QQ,
    FunctionField,
    Infinity,
    LaurentPolynomialRing,
    block_diagonal_matrix,
    identity_matrix,
    jordan_block,
    matrix,
)

from benchmarks.workloads import cancelling_polynomials
from sage_degdet import RationalSymbolicMatrixSpace, linear_symbolic_matrix
from sage_degdet.algorithms.degrees import subdet
from tests.algorithms.test_rank import SKEW
from tests.differential import assert_certified, finite, invertible, random_rational, seeded
from tests.fields import FIELDS, irrational


@pytest.mark.parametrize("constants", [QQ, GF(101)], ids=str)
def test_cauchy_matrix_cancels_deeply(constants):
    """Each minor of size l has l (l - 1) constant factors above, and l^2 linear ones below."""
    t = constants["t"].gen()
    B = linear_symbolic_matrix([matrix(5, 5, lambda i, j: 1 / (t + i + 5 * j))])
    assert assert_certified(B, None) == [-(size**2) for size in range(6)]
    assert B.deg_det() == -25


@pytest.mark.parametrize("name", FIELDS)
def test_every_field_of_constants(name):
    K = FIELDS[name]
    t, a = K["t"].gen(), irrational(K)
    S = matrix(t.parent(), [[1, a * t, 0], [0, 1, t + a], [0, 0, 1]])
    B = S * linear_symbolic_matrix(SKEW, base_ring=K).weighted([1, 2, 4]) * S.transpose()
    degree, certificate = B.deg_Det(certificate=True)
    assert degree == 7 and certificate.verify() and certificate.P.base_ring() is B.base_ring()


@pytest.mark.parametrize("seed", range(6))
def test_biproper_transformations_keep_all_degrees(seed):
    rng = seeded(seed)
    B = random_rational(rng, QQ if seed % 2 else GF(3))
    F = B.base_ring()
    P, Q = (
        invertible(rng, F.base_ring(), n)
        + matrix(F, n, n, lambda i, j: rng.randint(0, 2) / (F.gen() + i))
        for n in B.dimensions()
    )
    assert (P * B * Q).max_deg_minors() == B.max_deg_minors()
    assert B.blow_up(2).max_deg_minors()[::2] == [2 * x for x in B.max_deg_minors()]


@pytest.mark.parametrize("constants", [QQ, GF(2)], ids=str)
def test_singular_matrix_whose_kernel_depends_on_t(constants):
    t = constants["t"].gen()
    left = matrix([[1, t], [t**2 + 1, 1], [t, t**3]])
    B = linear_symbolic_matrix(
        [left * matrix(2, 3, lambda i, j, k=k: t ** ((i + j * k) % 3)) for k in (1, 2)]
    )
    degrees = assert_certified(B, None)
    assert degrees[3] == B.deg_Det() == B.deg_det() == -Infinity
    assert len(finite(degrees)) == 3 and B.nc_rank() == B.rank() == 2


@pytest.mark.parametrize("constants", [QQ, GF(1048573)], ids=str)
def test_planted_cancellation(constants):
    coefficients, degree = cancelling_polynomials(constants, 6)
    value, certificate = linear_symbolic_matrix(coefficients).deg_Det(certificate=True)
    assert value == degree and certificate.verify()


@pytest.mark.parametrize(
    ("blocks", "degrees"), [((3, 6), [0, 1, 2, 3, 4, 5, 6, 7, 5, 0]), ((1, 2), [0, 1, 1, 0])]
)
def test_pencil_with_nilpotent_blocks(blocks, degrees):
    """The index of x0 - t N x1 is the largest block, and is read off the last two degrees."""
    N = block_diagonal_matrix([jordan_block(QQ(0), size) for size in blocks], subdivide=False)
    S, T = (invertible(seeded(seed), QQ, sum(blocks)) for seed in (1, 2))
    A = S * linear_symbolic_matrix([identity_matrix(sum(blocks)), -N]) * T
    t = QQ["t"].gen()
    single = linear_symbolic_matrix([S * (1 - t * N) * T])
    assert A.max_deg_minors([0, 1]) == A.max_deg_minors([0, 1], algorithm="deg_subdet") == degrees
    assert single.max_deg_minors() == single.max_deg_minors(commutative=True) == degrees
    assert degrees[-2] - degrees[-1] + 1 == max(blocks)


def test_singular_pencil_in_kronecker_form():
    wide, tall = [["x", "y", 0], [0, "x", "y"]], [["x"], ["y"]]
    A = linear_symbolic_matrix(wide).block_sum(linear_symbolic_matrix(tall))
    assert A.weighted([0, 1]).max_deg_minors(algorithm="deg_subdet") == [0, 1, 2, 3, -Infinity]


def test_every_form_of_the_rational_functions():
    F = QQ["t"].fraction_field()
    for ring in (QQ["t"], LaurentPolynomialRing(QQ, "t"), FunctionField(QQ, "t"), F):
        t = ring.gen()
        B = linear_symbolic_matrix([matrix(ring, [[t**2, t + 1], [t, 1]])])
        assert B.parent() is RationalSymbolicMatrixSpace(ring, 2, 2, "x1")
        assert B.base_ring() is F and B.max_deg_minors() == [0, 2, 1]


def test_t_is_a_scalar_when_the_base_ring_is_given():
    F = QQ["t"].fraction_field()
    coefficients = [matrix(F, [[F.gen() ** 3]])]
    assert linear_symbolic_matrix(coefficients, base_ring=F).deg_Det([5]) == 5
    B = linear_symbolic_matrix(coefficients)
    assert B.weighted([5]).deg_Det() == 8
    with pytest.raises(ValueError, match=r"B\.weighted\(c\).*base_ring=B"):
        B.deg_Det([5])
    with pytest.raises(ValueError, match="deg_subdet"):
        ((F.gen() + 1) * B).deg_Det(algorithm="hungarian")


@pytest.mark.parametrize("constants", [QQ, GF(3)], ids=str)
def test_with_parameters_a_kernel_shows_that_larger_minors_vanish(constants, monkeypatch):
    """A dual solution would expand the kernel as a series, whose degrees in r and s keep rising."""
    monkeypatch.setattr(subdet.SeriesSolution, "accept", shallow(subdet.SeriesSolution.accept))
    K = constants["r", "s"].fraction_field()
    (r, s), t = K.gens(), K["t"].gen()
    left = matrix([[t**4 + r, 1], [s * t**3, t**4 + s * t + 1], [t + r * s, t**4 + t**2 + r]])
    right = [[[1, t + s, r], [0, 1, t]], [[t, 0, 1], [s, t + r, 1]]]
    B = linear_symbolic_matrix([left * matrix(t.parent(), M) for M in right], degree_variable="t")
    assert B.max_deg_minors() == [0, 5, 10, -Infinity]


def shallow(accept):
    def checked(solution, chosen, lifted):
        assert solution.stages[0].slope - solution.stages[chosen[-1]].slope <= 12
        return accept(solution, chosen, lifted)

    return checked
