"""Input on which the first primes or points mislead each lift, with answers found by hand."""

from functools import partial
from itertools import islice

import pytest
from sage.all import (
    GF,
    QQ,
    Infinity,
    block_diagonal_matrix,
    identity_matrix,
    matrix,
    primes,
    prod,
    seed,
)

from sage_degdet import (
    BrascampLiebDatum,
    FreeSkewField,
    QuiverRepresentation,
    is_nc_identity,
    limits,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from sage_degdet.algorithms.degrees import exact_bases, replay
from sage_degdet.algorithms.rank.question import RankEvidence
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.modular.primes import SMALL_PRIMES
from sage_degdet.modular.schedule import lifting_images
from tests import stability
from tests.algorithms.test_degrees import record_by_parts
from tests.algorithms.test_rank import SKEW, first_primes
from tests.differential import invertible, seeded
from tests.fields import FIELDS, OVER_A_CURVE, irrational
from tests.forcing import announced
from tests.small_sizes import small_sizes

L = linear_symbolic_matrix
N = first_primes(QQ, 4)
NEARLY_SINGULAR = matrix([[1, 1], [1, 1 + N]])


def test_splitting_whose_rank_drops():
    A = symbolic_matrices.MatroidIntersection(NEARLY_SINGULAR, identity_matrix(2))
    assert (A.deg_Det([3, 4], proof=False), A.deg_Det([3, 4])) == (-Infinity, 7)


@pytest.mark.parametrize("field", [QQ, QQ["s"].fraction_field()], ids=str)
def test_singular_equations_for_a_change_of_basis(field):
    A = L([matrix(field, [[0, 1], [1, 1]])], field)._data
    bases = (exact_bases.ExactBases if field is QQ else exact_bases.PolynomialBases)(A)
    with pytest.raises(UnluckyPrime):
        bases.apply(exact_bases.LinearChange(0, targets=[1], sources=[0], equations=[(0, 0)]))


def test_dominant_pair_of_a_part_that_is_another_in_truth(monkeypatch):
    """Modulo the first primes, the first step sees a kernel that is not there."""
    monkeypatch.setattr(replay.Transcript, "_record", record_by_parts)
    A = L([NEARLY_SINGULAR, matrix([[1, 2], [3, 5]])])
    assert A.max_deg_minors([3, 0]) == [0, 3, 6]


@pytest.mark.parametrize("name", ["QQ", "QQ(i)", "cubic"])
def test_free_skew_field_with_several_primes(name):
    field, a = FIELDS[name], irrational(FIELDS[name])
    images = islice(lifting_images(field, 3, quick_first=False), 2 * field.degree())
    x, y = FreeSkewField(field, "x, y").gens()
    product = field(prod({image.p for image in images}))
    for c in (product, 1 / product, 10**40 * a, a / 10**40):
        assert x - ~(~x + ~(~y / c - x)) == c * x * y * x != c * x * x * y
        assert (~(c * (x + y))).linear_representation()[1].nrows() == 1


def test_identity_with_a_ten_digit_coefficient():
    assert is_nc_identity("x - (x^-1 + (y^-1/10^10 - x)^-1)^-1", "10^10*x*y*x")


def test_pole_at_the_value_that_the_parameter_gets():
    field = OVER_A_CURVE
    u, y = field.gen(), field.base_ring().gen()
    A = L([matrix(field, [[y, u], [u, 1]]), matrix(field, [[u, 1], [1, 1]])], field)
    assert announced(A.nc_rank) == (2, ["specializing"])
    with seed(0):
        value = sampler(field.base_ring(), 2**16)()
    with seed(0):
        assert announced((A / (u - value)).nc_rank) == (2, ["deg_subdet"])


def test_high_powers_of_a_parameter_are_left_to_an_elimination():
    field = GF(5)["s"].fraction_field()
    s = field.gen()
    A = L(
        [
            matrix(field, [[1, s**40], [s, s**41]]),
            matrix(field, [[s, 1], [s**2, s]]),
            matrix(field, 2, 2),
        ],
        field,
    )
    with limits(series_terms=10):
        assert announced(A.block_sum(L([["x1", "x2"], ["x2", "x1"]], field)).nc_rank) == (
            3,
            ["wong"],
        )


def test_evidence_that_was_not_asked_for():
    with pytest.raises(AssertionError, match="not asked for"):
        RankEvidence(1).pair()


def test_ordinary_minors_over_the_rational_functions_that_vanish():
    B = L([[0, "x + t*x", "y"], ["-x - t*x", 0, "z"], ["-y", "-z", 0]], degree_variable="t")
    assert B.max_deg_minors(commutative=True) == [0, 1, 2, -Infinity]


def test_weights_whose_simpler_slopes_are_no_cheaper():
    V = QuiverRepresentation([1, 1, 1], [(0, 1, [[1]]), (0, 2, [[1]])])
    assert V.harder_narasimhan_type([301, 0, 300], algorithm="wong") == [(0, 0, 1), (1, 1, 0)]


def nearly_singular_blocks():
    Z, E = matrix(2, 2), identity_matrix(2)
    parts = [(NEARLY_SINGULAR, Z), (E, Z), (Z, NEARLY_SINGULAR), (Z, E)]
    return L([block_diagonal_matrix(*part, subdivide=False) for part in parts])


def test_polytope_whose_vertices_the_first_prime_misses():
    A = nearly_singular_blocks()
    triangle = L([identity_matrix(2)] * 2).nc_independent_set_polytope()
    assert A.nc_independent_set_polytope() == triangle * triangle
    inside, certificate = A.nc_polytope_contains([1, 1, 1, 1], certificate=True)
    assert inside and certificate.verify()
    assert all(set(u) <= {0, 2} for u in certificate.vertices)


def test_coefficient_that_vanishes_modulo_the_first_prime():
    A = L([N * matrix([[1, 2], [2, 4]]), identity_matrix(2)])
    assert A.nc_independent_set_polytope(proof=False).n_vertices() == 4
    assert A.nc_polytope_contains([1, 1], proof=False)


def test_brascamp_lieb_maps_that_agree_modulo_the_first_primes():
    datum = BrascampLiebDatum([[1, 1], [1, 1 + N], [1, 0]])
    assert sorted(datum.polytope("blocks").vertices_list()) == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize("case", range(8))
def test_filtrations_over_the_rationals_with_small_primes(case):
    rng = seeded(case)
    V = stability.random_representation(rng, QQ, 3)
    arrows = [(s, t, M.apply_map(lambda x: x * rng.choice([1, 6, 35]))) for s, t, M in V.arrows()]
    V = QuiverRepresentation(V.dimension_vector(), arrows, QQ)
    theta = [rng.randint(-2, 2) for _ in V.vertices()]
    with small_sizes():
        found = V.harder_narasimhan_filtration(theta)
    assert found.verify() and found.subspaces == V.harder_narasimhan_filtration(theta).subspaces


@pytest.mark.parametrize("field", [FIELDS["QQ(i)"], FIELDS["QQ(i)"]["s"].fraction_field()], ids=str)
def test_a_denominator_that_all_the_listed_primes_divide(field):
    D = prod(islice((p for p in primes(SMALL_PRIMES, 2 * SMALL_PRIMES) if p % 4 == 1), 256))
    i, A = FIELDS["QQ(i)"].gen(), L(SKEW, field)
    assert (matrix(field, [[1, i, 0], [0, 1, field.gen()], [0, 0, 1]]) * A / D).rank() == 2


def test_a_large_gap_in_a_small_matrix_goes_to_the_elimination():
    skew = invertible(seeded(0), QQ, 3) * L(SKEW)
    blocks = [block_diagonal_matrix(M, matrix(1, 1), subdivide=False) for M in skew.coefficients()]
    A, c = L([*blocks, matrix(4, 4, lambda i, j: (i + 2) ** j)]), [10**9, 10**9 - 1, 10**9 - 5, 0]
    assert announced(partial(A.deg_det, c)) == (2 * 10**9, ["series", "bareiss"])
