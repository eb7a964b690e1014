"""The fine form over fields with parameters, against planted blocks and Norton's exact test."""

import pytest
from sage.all import GF, QQ, ZZ, FunctionField, QuadraticField, dumps, loads, matrix

from sage_degdet import linear_symbolic_matrix
from sage_degdet.algorithms.stability import dulmage_mendelsohn, factored_cuts
from sage_degdet.linalg import invariant_subspaces
from sage_degdet.linalg.factoring import determinant_factors
from sage_degdet.linalg.fields import is_fraction_field
from sage_degdet.modular import interpolation
from sage_degdet.support import working_sizes
from tests.algorithms.test_rank import SKEW
from tests.differential import seeded
from tests.small_sizes import small_sizes

ONE, TWO = QQ["s"].fraction_field(), QQ["r", "s"].fraction_field()
WITH_PARAMETERS = {
    "QQ(s)": ONE,
    "QQ(r,s)": TWO,
    "Frac(ZZ[s])": ZZ["s"].fraction_field(),
    "QQ(s)(u)": ONE["u"].fraction_field(),
    "QQ(i)(s)": QuadraticField(-1, "i")["s"].fraction_field(),
    "GF(2)(s)": GF(2)["s"].fraction_field(),
    "GF(4)(s)": GF(4)["s"].fraction_field(),
    "GF(7)(r,s)": GF(7)["r", "s"].fraction_field(),
    "function field": FunctionField(GF(3), "s"),
}


def parameters(field):
    below = field.base_ring()
    is_tower = below is not field and is_fraction_field(below)
    return [*field.gens(), *(map(field, below.gens()) if is_tower else ())]


def in_other_bases(rng, A):
    field, n = A.base_ring(), A.nrows()
    pool = [0, 1, -1, *parameters(field), 1 / field.gen()]

    def lower():
        return matrix(field, n, n, lambda i, j: rng.choice(pool) if i > j else int(i == j))

    return lower() * lower().T * A * lower() * lower().T


def planted(field, sizes, ties):
    """
    Return irreducible blocks that differ, and a further variable in the corner of each tie.

    The determinant of block b is x^n +- (s^b + s^(b+1)) y^n, or x^n +- s y^n for the first. Both
    are irreducible by Eisenstein's criterion, at s + 1 and at s.
    """
    s, n, starts = field.gen(), sum(sizes), [sum(sizes[:b]) for b in range(len(sizes))]
    shift = {}
    for b, (start, size) in enumerate(zip(starts, sizes)):
        shift.update({(start + i, start + i + 1): 1 for i in range(size - 1)})
        shift[start + size - 1, start] = s**b * (s + 1) if b else s
    corners = {(starts[a], starts[b]): 1 for a, b in ties}
    parts = [matrix(field, n, n, cells, sparse=False) for cells in (shift, corners)]
    return linear_symbolic_matrix([matrix.identity(field, n), *parts], field)


def outline(form):
    """Return the sizes of the blocks, and the sizes at the ends of each cover of their order."""
    sizes = [r for r, _ in form.block_sizes]
    return sorted(sizes), sorted((sizes[a], sizes[b]) for a, b in form.poset.cover_relations())


def assert_planted(rng, field, sizes, ties, algorithm="factoring"):
    A = in_other_bases(rng, planted(field, sizes, ties))
    form = A.dulmage_mendelsohn(fine=True, algorithm=algorithm)
    assert outline(form) == (sorted(sizes), sorted((sizes[a], sizes[b]) for a, b in ties))
    assert all(form.irreducible) and form.poset_is_canonical and loads(dumps(form)).verify()


def check_factored_cuts(seed):
    rng = seeded(seed)
    field = WITH_PARAMETERS[rng.choice(list(WITH_PARAMETERS))]
    sizes = rng.choice([[1, 1], [1, 2], [2, 1], [1, 1, 1]])
    ties = [(0, b) for b in range(1, len(sizes)) if rng.random() < 0.5]
    assert_planted(rng, field, sizes, ties)


@pytest.fixture
def no_exact_cut(monkeypatch):
    """Fail where Norton's test cuts a block with parameters, since this route is to spare that."""
    norton = invariant_subspaces.norton

    def without_cuts(A, *arguments):
        found = norton(A, *arguments)
        assert A.field.is_finite() or found is True or found is None
        return found

    monkeypatch.setattr(invariant_subspaces, "norton", without_cuts)


@pytest.mark.parametrize("name", WITH_PARAMETERS)
def test_planted_blocks_and_their_order(name, no_exact_cut):
    """In characteristic two the first block is inseparable, and splits in every image."""
    assert_planted(seeded(len(name)), WITH_PARAMETERS[name], [2, 1, 1], [(0, 2)])


def test_larger_blocks_in_two_parameters(no_exact_cut):
    assert_planted(seeded(0), TWO, [3, 1, 2], [(0, 1), (1, 2)])


def test_the_general_route_agrees():
    assert_planted(seeded(0), ONE, [2, 1, 1], [(0, 2)], "general")


@pytest.mark.parametrize("seed", range(8))
def test_with_small_primes_and_fields(seed):
    with small_sizes():
        check_factored_cuts(seed)


def test_cuts_too_long_to_interpolate(monkeypatch):
    monkeypatch.setattr(interpolation, "_MOST_MONOMIALS", 1)
    assert_planted(seeded(2), ONE, [2, 1], [(0, 1)])


def test_a_block_that_is_singular_in_commuting_variables(no_exact_cut):
    rows = [[0, "x", "y", "s*x"], ["-x", 0, "z", 0], ["-y", "-z", 0, 0], [0, 0, 0, "x + s*y"]]
    form = in_other_bases(seeded(1), linear_symbolic_matrix(rows, ONE)).dulmage_mendelsohn(True)
    assert form.block_sizes == ((3, 3), (1, 1)) and all(form.irreducible) and form.verify()


def test_an_irreducible_block_that_splits_in_every_image():
    """The roots are +-sqrt(s) +- sqrt(2), and their Galois group has no element of order four."""
    s = ONE.gen()
    T = matrix.companion([(s - 2) ** 2, 0, -2 * (s + 2), 0, 1])
    A = in_other_bases(seeded(1), linear_symbolic_matrix([T.parent().one(), T], ONE))
    form = A.dulmage_mendelsohn(fine=True)
    assert form.block_sizes == ((4, 4),) and all(form.irreducible) and form.verify()


@pytest.mark.parametrize("algorithm", ["factoring", "general"])
def test_a_block_that_vanishes_modulo_the_first_prime(algorithm, monkeypatch):
    monkeypatch.delattr(dulmage_mendelsohn, "decide")
    p = ZZ(working_sizes.sizes.verifier_primes - 1).next_prime()
    A = p * in_other_bases(seeded(0), linear_symbolic_matrix(SKEW, ONE))
    form = A.dulmage_mendelsohn(fine=True, algorithm=algorithm)
    assert form.block_sizes == ((3, 3),) and all(form.irreducible) and form.verify()


@pytest.mark.parametrize("has_parameter", [False, True])
def test_a_block_that_is_irreducible_at_a_double_root_of_the_defining_polynomial(has_parameter):
    """The field has a square root of -1, and GF(p) has none."""
    p = ZZ(working_sizes.sizes.verifier_primes - 1).next_prime()
    assert p % 4 == 3
    K = QuadraticField(-(p**2), "w")
    field = K["s"].fraction_field() if has_parameter else K
    u = K.gen() + (field.gen() if has_parameter else 1)
    A = linear_symbolic_matrix([[[u, 0], [0, u]], [[0, -1], [1, 0]]], field)
    form = A.dulmage_mendelsohn(fine=True)
    assert form.block_sizes == ((1, 1), (1, 1)) and form.verify()


def test_equivalent_blocks():
    rows = [["x + s*y", 0, 0], [0, "x + s*y", "z"], [0, 0, "x + s*y"]]
    form = in_other_bases(seeded(1), linear_symbolic_matrix(rows, ONE)).dulmage_mendelsohn(True)
    assert form.block_sizes == ((1, 1),) * 3 and not form.poset_is_canonical and form.verify()


def test_cuts_that_do_not_rise_are_no_chain():
    A = linear_symbolic_matrix([["x", 0], [0, "s*y"]], ONE)._data
    first, second = matrix(ONE, [[1, 0]]), matrix(ONE, [[0, 1]])
    assert factored_cuts._is_chain(A, [(second, first)])
    assert not factored_cuts._is_chain(A, [(first, first)])
    assert not factored_cuts._is_chain(A, [(second, first), (first, second)])


@pytest.mark.parametrize("field", [ONE, TWO, WITH_PARAMETERS["function field"]], ids=str)
def test_the_factors_of_a_determinant_with_denominators(field):
    s = field.gen()
    L = matrix(field, [[1 / s, 1, 0], [0, 1 / (s + 1), 0], [s, 1, s]])
    T = matrix(field, [[0, 1 / s, 1], [1, 0, s], [0, 0, 1 / (s + 1)]])
    found = determinant_factors(field, L.dict(), (L * T).dict(), 3)
    lists = sorted(((g.list(), count) for g, count in found), key=lambda pair: len(pair[0]))
    assert lists == [([-1 / (s + 1), 1], 1), ([-1 / s, 0, 1], 1)]


def test_degrees_near_the_end_of_singular():
    T = matrix(ONE, [[ONE.gen() ** 9000, 1], [0, 1]])
    form = linear_symbolic_matrix([T.parent().one(), T], ONE).dulmage_mendelsohn(fine=True)
    assert form.block_sizes == ((1, 1),) * 2 and all(form.irreducible) and form.verify()


def test_a_determinant_past_singular_gives_no_cuts(monkeypatch):
    monkeypatch.setattr(factored_cuts, "_MOST_DEGREE", 2**20)
    A = linear_symbolic_matrix([matrix.diagonal(ONE, [ONE.gen() ** 20000, 1])], ONE)._data
    assert factored_cuts.factored_cuts(A, [matrix(ONE, [[1]])]) == []


def test_an_entry_of_high_degree_is_not_interpolated(monkeypatch):
    monkeypatch.delattr(factored_cuts, "_lifted_cuts")
    T = matrix(ONE, [[1, 0, ONE.gen() ** 1000], [0, 2, 0], [0, 0, 3]])
    form = linear_symbolic_matrix([T.parent().one(), T], ONE).dulmage_mendelsohn(fine=True)
    assert form.block_sizes == ((1, 1),) * 3 and all(form.irreducible) and form.verify()


def test_few_images_come_before_the_exact_test(monkeypatch):
    """An inseparable block splits in all of them."""
    calls, in_image = [], invariant_subspaces.is_irreducible_in_image
    monkeypatch.setattr(
        invariant_subspaces, "is_irreducible_in_image", lambda *a: calls.append(a) or in_image(*a)
    )
    form = planted(WITH_PARAMETERS["GF(2)(s)"], [2], []).dulmage_mendelsohn(fine=True)
    assert all(form.irreducible) and form.verify() and len(calls) < 60
