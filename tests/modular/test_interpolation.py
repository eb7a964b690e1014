"""Lifts to fields with parameters, against subspaces that are planted."""

import pytest
from sage.all import GF, QQ, ZZ, FunctionField, QuadraticField, matrix

from sage_degdet import linear_symbolic_matrix
from sage_degdet.arrays.prime_field import prime_field
from sage_degdet.modular import interpolation
from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import lifting_images
from tests import differential
from tests.differential import seeded
from tests.fields import FIELDS
from tests.small_sizes import small_sizes

L = linear_symbolic_matrix
WITH_PARAMETERS = [
    *(K["s, u"].fraction_field() for K in (QQ, ZZ, GF(2), GF(9, "a"), GF(2**31 - 1))),
    QuadraticField(-1, "i")["s"].fraction_field(),
    FunctionField(GF(3), "s"),
    QQ["a, b, c, d, e, f"].fraction_field(),
]


def lifted(M, n=6):
    """Lift a matrix that each image sees directly. Return the result, and if it was a guess."""
    field = M.base_ring()

    def search(image):
        return (), [image.reduce(image.encode(M.list())).reshape(M.dimensions())]

    guesses = interpolation.lifter(field, n, search)

    def lift(found):
        image, _ = found
        guess = guesses.matrices((), image, search(image)[1])
        is_right = guess and all(row == row[0] * own for row, own in zip(guess[0], M))
        return (image, guess[0]) if is_right else None

    return search_and_lift("test", lifting_images(field, n), lambda image: (image, None), lift)[1]


@pytest.mark.parametrize("field", WITH_PARAMETERS, ids=str)
def test_rows_come_back_as_polynomials_of_least_degree(field):
    s, u, c = field.gens()[0], field.gens()[-1], field.base_ring().gen() * 11**30
    rows = [[1, 0, 5], [1, (s**3 + c * u) / (s * u + 1), u / (s * u + 1)], [1, 1 / s, 0]]
    found = lifted(matrix(field, rows))
    assert all(x.denominator().is_constant() for x in found.list())
    assert [row[0].numerator().degree() for row in found] == [0, 2, 1]


def test_a_degree_too_high_for_the_size_is_left_to_the_field_itself():
    s = FIELDS["QQ(s)"].gen()
    M = matrix([[1, s**30 / (s + 1)]])
    assert lifted(M, n=1) is None and lifted(M, n=2) is not None


@pytest.mark.parametrize("name", ["QQ(r,s)", "GF(2)(s)"])
def test_fields_with_too_few_points_are_passed_over(name):
    s = FIELDS[name].gen()
    with small_sizes():
        assert lifted(matrix([[1, (s**3 + s + 1) / (s**2 + s)]])) is not None


def test_a_first_point_unlike_all_others_is_unlucky():
    image = next(lifting_images(FIELDS["QQ(s)"], 2))
    guesses = interpolation.lifter(image.field, 2, lambda other: ("another key", []))
    with pytest.raises(UnluckyPrime):
        guesses.matrices("key", image, [])


def test_a_parameter_counts_if_its_trial_point_is_unlucky():
    image, keys = next(lifting_images(WITH_PARAMETERS[-1], 2)), iter([(), "another key"])
    row = matrix([[1, image.field.gen(0)]])

    def search(other):
        return next(keys, ()), [other.reduce(other.encode(row.list()))[None]]

    first = [image.reduce(image.encode(row.list()))[None]]
    assert interpolation.lifter(image.field, 2, search).matrices((), image, first) == [row]


@pytest.mark.parametrize("points", [[3] * 7, range(7)], ids=["one point", "a pole first"])
def test_points_that_cannot_determine_a_row_are_unlucky(points):
    F = prime_field(101)
    monomials = F.array([[1, x] for x in points])
    values = F.array([[1 if x else 5] for x in points])  # s / s, with a wrong value at zero
    with pytest.raises(UnluckyPrime):
        interpolation._fitted(F, monomials, values)


def hidden_block(field, shape, block):
    """Return a matrix with a hidden zero block, and rows that span its two sides."""
    rng, (s, u) = seeded(1), (field.gens()[0], field.gens()[-1])
    pool = [0, 1, -1, s, u, s + 1, 1 / u]

    def lower(n):
        return matrix(field, n, n, lambda i, j: 1 if i == j else rng.choice(pool) * (i > j))

    def entry(i, j):
        return 0 if i < block[0] and j < block[1] else rng.choice([1, -1, 2, 3, s])

    S, T = (lower(n) * lower(n).T for n in shape)
    return L([S * matrix(field, *shape, entry) * T for _ in range(3)], field), S, T


@pytest.mark.parametrize("name", ["QQ(r,s)", "GF(2)(s)"])
@pytest.mark.parametrize(("shape", "block", "rank"), [((5, 6), (2, 4), 5), ((5, 5), (3, 3), 4)])
def test_dominant_pair_in_which_both_sides_have_parameters(name, shape, block, rank):
    A, S, T = hidden_block(FIELDS[name], shape, block)
    found, certificate = A.nc_rank(certificate=True)
    U, V = certificate.U.basis_matrix(), certificate.V.basis_matrix()
    assert found == rank == A.T.nc_rank() and (U.nrows(), V.nrows()) == block
    assert not (U * S)[:, block[0] :] and not (T * V.T)[block[1] :]
    assert A.dulmage_mendelsohn().verify()


def test_positive_characteristic_is_proved_whatever_the_flag():
    """The entry vanishes on the whole of the first field that the parameter is drawn from."""
    field = FIELDS["GF(2)(s)"]
    s = field.gen()
    A = L([matrix(field, [[s**16384 + s + 1, 1], [1, 1]]), matrix(field, [[s, s], [1, 1]])], field)
    assert A.nc_rank(proof=False) == 2 and A.deg_Det([1, 0], proof=False) == 2
    assert A.nc_polytope_contains([2, 0], proof=False)


def test_two_parameters_over_a_large_prime_field():
    field = GF(2**31 - 1)["s, u"].fraction_field()
    A = L([["x/s + y", "x"], ["x/u", "x*s/u + y"]], field)
    degrees, certificates = A.max_deg_minors([2, 1], certificate=True)
    assert degrees == [0, 2, 3] and all(c.verify() for c in certificates)
    differential.check_routes(1, field)


@pytest.mark.parametrize("name", ["QQ(s)", "GF(2)(s)", "function field"])
def test_exact_rank_with_a_parameter_in_a_denominator(name):
    w = "(x + z/s)"
    rows = [[0, "x", "y", 0, 0], ["-x", 0, w, 0, 0], ["-y", f"-{w}", 0, 0, 0]]
    A = L([*rows, [0, 0, 0, w, 0], [0, 0, 0, 0, w]], FIELDS[name])
    assert A.rank(proof=True) == A.rank(proof=True, algorithm="bareiss") == 4
