"""Representations of quivers with large weights, many vertices and small fields."""

from functools import partial
from itertools import combinations, count, product

import pytest
from sage.all import GF, QQ, block_diagonal_matrix, dumps, loads, matrix

from sage_degdet import QuiverRepresentation
from sage_degdet.algorithms.stability import filtration_proof, small_weights
from sage_degdet.algorithms.stability.closures import least_closure
from sage_degdet.modular.images import faithful_image
from sage_degdet.modular.small_fields import quick_rank
from tests import forgeries, stability
from tests.algorithms.test_rank import first_primes
from tests.differential import invertible, seeded
from tests.fields import FIELDS, irrational
from tests.forcing import announced, offered
from tests.small_sizes import small_sizes

HUGE = 10**30


def drawn(rng, field, dimensions, ends, pool=(0, 1, 1, -1)):
    arrows = [
        (s, t, matrix(field, dimensions[t], dimensions[s], lambda i, j: rng.choice(pool)))
        for s, t in ends
    ]
    return QuiverRepresentation(dimensions, arrows, field)


def path(n):
    return [(v, v + 1) for v in range(n - 1)]


def falling(rng, n):
    return sorted((rng.randint(-HUGE, HUGE) for _ in range(n)), reverse=True)


def without_wong(V, theta):
    return [name for name in offered(partial(V.is_semistable, theta)) if name != "wong"]


@pytest.mark.parametrize("case", range(12))
def test_every_route_against_all_subrepresentations(case):
    rng, field = seeded(case), GF(2 + case % 2)
    n, largest = (6, 1) if case % 3 == 0 else (4 - case % 2, 2)
    ends = [sorted(rng.sample(range(n), 2)) for _ in range(n + 2)]
    if case % 3 == 1:
        ends = [pair[:: rng.choice([1, 1, -1])] for pair in path(n)]
    V = drawn(rng, field, [rng.choice([1, largest, largest]) for _ in range(n)], ends)
    theta = falling(rng, n)
    kappa = [rng.choice([1, 1, 2, QQ(HUGE + 1) / HUGE]) for _ in range(n)]
    expected = stability.filtration(field, V.dimension_vector(), V.arrows(), theta, kappa)
    mu = V.slope(theta, kappa)
    for name in without_wong(V, theta):
        found = V.harder_narasimhan_filtration(theta, kappa, algorithm=name)
        assert found.subspaces == expected
        assert found.type == V.harder_narasimhan_type(theta, kappa, algorithm=name)
        semistable, certificate = V.is_semistable(theta, kappa, True, algorithm=name)
        assert semistable == (len(expected) == 1)
        assert (
            semistable or certificate.subspaces == expected[sum(x > mu for x in found.slopes) - 1]
        )
        assert all(c.is_for(V) and loads(dumps(c)).verify() for c in (found, certificate))
        forgeries.assert_no_forgery(rng, [found, certificate], 4, stability.is_true)
        assert V.skyscraper_invariant(algorithm=name) == V.skyscraper_invariant(algorithm="wong")


def test_least_closures_against_all_subsets():
    for rng in map(seeded, range(150)):
        n, scale = rng.randint(2, 7), rng.choice([2, HUGE])
        arcs = [tuple(rng.sample(range(n), 2)) for _ in range(rng.randint(0, 9))]
        weights = [rng.randint(-scale, scale) for _ in range(n)]
        subsets = (set(S) for k in range(n + 1) for S in combinations(range(n), k))
        closed = (S for S in subsets if all(t in S for s, t in arcs if s in S))
        assert least_closure(weights, arcs)[0] == max(
            closed, key=lambda S: sum(weights[v] for v in S)
        )


@pytest.mark.parametrize("name", FIELDS)
def test_large_weights_over_every_field(name):
    """The sum of the bars [0, 2] and [0, 1], behind changes of basis."""
    field, rng = FIELDS[name], seeded(0)
    S = [invertible(rng, field, n) for n in (2, 2, 1)]
    maps = matrix(field, [[1, 0], [0, irrational(field)]]), matrix(field, [[1, 0]])
    arrows = [(v, v + 1, S[v + 1] * M * ~S[v]) for v, M in enumerate(maps)]
    V = QuiverRepresentation([2, 2, 1], arrows, field)
    for route in "intervals", "small_weights":
        found = V.harder_narasimhan_filtration([HUGE + 7, 1, -HUGE], algorithm=route)
        assert found.type == [(1, 1, 0), (1, 1, 1)] and found.verify()


@pytest.mark.parametrize("failures", [None, 0, 2])
def test_lines_in_space_against_their_flats(failures, monkeypatch):
    """The subrepresentations that matter are the spans of some of the lines."""
    if failures is not None:  # only the linear programs in floats propose, and the first ones fail
        direction, calls = small_weights._direction, count()
        monkeypatch.setattr(small_weights._Search, "nearby_weight", lambda _: None)
        monkeypatch.setattr(
            small_weights,
            "_direction",
            lambda *a: None if next(calls) < failures else direction(*a),
        )
    lines = matrix(QQ, [[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 2, 3]])
    arrows = [(v, 5, matrix(line).T) for v, line in enumerate(lines)]
    V, answers = QuiverRepresentation([1] * 5 + [3], arrows), set()
    for rng in map(seeded, range(8)):
        shares = [3 * rng.randint(HUGE // 3, HUGE) for _ in range(5)]
        expected = all(
            3 * sum(shares[v] for v in S) <= lines[list(S)].rank() * sum(shares)
            for k in range(1, 5)
            for S in combinations(range(5), k)
        )
        semistable, certificate = V.is_semistable([*shares, -sum(shares) // 3], certificate=True)
        assert semistable == expected and certificate.verify()
        answers.add(expected)
    assert answers == {True, False}


def test_weights_on_a_wall_and_next_to_it():
    V = QuiverRepresentation([2, 2, 2], [(0, 1, [[1, 1], [0, 1]]), (1, 2, [[2, 1], [1, 1]])])
    for route, step in product(["intervals", "small_weights"], [-1, 0, 1]):
        found = V.harder_narasimhan_filtration([HUGE, step - HUGE, -step], algorithm=route)
        assert found.verify() and len(found) == (2 if step < 0 else 1)


@pytest.mark.parametrize("case", range(6))
def test_unlucky_primes_with_large_weights(case):
    rng = seeded(case)
    pool = 0, 1, 6, 35, first_primes(QQ, 2)
    V, theta = drawn(rng, QQ, [2, 3, 2, 2], [*path(4), (0, 2)], pool), falling(rng, 4)
    with small_sizes():
        unlucky = V.harder_narasimhan_filtration(theta, algorithm="small_weights")
    found = loads(dumps(V)).harder_narasimhan_filtration(theta, algorithm="small_weights")
    assert found.verify() and unlucky.verify() and found.subspaces == unlucky.subspaces


def test_a_path_of_300_vertices():
    V = drawn(seeded(0), QQ, [1] * 300, path(300), [1])
    semistable, certificate = V.is_semistable([-(v**9) for v in range(300)], certificate=True)
    assert semistable and certificate.verify()
    found = V.harder_narasimhan_filtration(range(300))
    assert found.slopes == list(range(299, -1, -1))
    assert loads(dumps(found)).verify()


def test_a_long_barcode():
    """With theta falling, every bar is semistable, so the slopes are those of the bars."""
    rng, field, n = seeded(0), GF(3), 60
    bars = [range(n), range(n), range(10, 35), range(30, 50), range(5, 6)]
    alive = [[r for r, bar in enumerate(bars) if v in bar] for v in range(n)]
    S = [invertible(rng, field, len(own)) for own in alive]
    arrows = [
        (s, t, S[t] * matrix(field, [[a == b for a in alive[s]] for b in alive[t]]) * ~S[s])
        for s, t in path(n)
    ]
    V, theta = QuiverRepresentation(list(map(len, alive)), arrows), falling(rng, n)
    found, routes = announced(partial(V.harder_narasimhan_filtration, theta))
    slopes = {QQ(sum(theta[v] for v in bar)) / len(bar) for bar in bars}
    assert routes == ["intervals"] and found.slopes == sorted(slopes, reverse=True)
    assert any(found.refinements) and found.verify()


def test_a_quiver_with_a_trillion_paths():
    maps = [[1, 1], [0, 1]], [[1, 0], [1, 1]]
    V = QuiverRepresentation([2] * 41, [(s, t, M) for s, t in path(41) for M in maps])
    assert V.is_semistable(falling(seeded(0), 41), certificate=True)[1].combinations
    semistable, certificate = V.is_semistable([1, *[0] * 39, -1], certificate=True)
    assert semistable and len(certificate.blow_up) == 4 and certificate.verify()


@pytest.mark.parametrize("order", [2, 3, 4, 9, 17])
def test_a_pencil_that_is_singular_at_every_point_of_the_field(order):
    """Its blow-ups of size one need an extension, also for the Wong sequence."""
    field = GF(order)
    points = [(1, x) for x in field] + [(0, 1)]
    maps = [matrix.diagonal(field, side, sparse=False) for side in zip(*points)]
    V = QuiverRepresentation([order + 1] * 2, [(0, 1, M) for M in maps])
    semistable, certificate = V.is_semistable([1, -1], certificate=True)
    assert semistable and certificate.verify() and certificate.blow_up[0][1].nrows() > 1
    wider = [block_diagonal_matrix(M, matrix(field, 1, 1), subdivide=False) for M in maps]
    U = QuiverRepresentation([order + 2] * 2, [(0, 1, M) for M in wider])
    found = U.harder_narasimhan_filtration([1, -1])
    assert found.type == [(1, 0), (order + 1, order + 1), (0, 1)] and found.verify()


@pytest.mark.parametrize("field", [GF(2), GF(4), GF(7), GF(16)], ids=str)
def test_large_blow_ups_over_small_fields(field):
    V = drawn(seeded(0), field, [5, 6], [(0, 1)] * 4, list(field))
    semistable, certificate = V.is_semistable([1, 0], certificate=True)
    assert semistable and certificate.verify()
    assert not certificate.replace(blow_up=certificate.blow_up[:1]).verify()


@pytest.mark.parametrize("order", [2, 3, 8, 9, 16, 81])
def test_ranks_over_small_fields_against_sage(order):
    rng, field = seeded(order), GF(order)
    image, pool = faithful_image(field, 2), list(field)
    for shape in (55, 7, 30), (30, 28, 40), (52, 26, 26):
        (_, _, M), (_, _, N) = drawn(rng, field, shape[::-1], path(3), pool).arrows()
        codes = image.encode((N * M).list()).reshape(shape[0], shape[2])
        assert quick_rank(image.arithmetic, codes) == (N * M).rank()


def test_forged_combinations():
    V = QuiverRepresentation([1, 1, 1], [(0, 1, [[1]]), (1, 2, [[1]])])
    true = V.is_semistable([2000, 7, -2007], certificate=True)[1]
    (((a, first), (b, second)),) = true.combinations
    zero, one = matrix(QQ, [[0]]), matrix(QQ, [[1]])
    assert true.verify()
    assert true.replace(combinations=[[(a, [((0, 1), one)]), (7, second)]]).verify()
    for changes in (
        {"combinations": [[(a, first)]]},
        {"combinations": [[(a, first), (b + 1, second)]]},
        {"combinations": [[(a, first), (float(b), second)]]},
        {"combinations": [[(a, first), (b, [((1,), zero)])]]},
        {"combinations": [[(a, first), (b, [((1, 0), one)])]]},
        {"combinations": [[(a, first), (b, second)], []]},
        {"combinations": ()},
        {"combinations": [[(-a, first), (-b, second)]], "theta": [-2000, -7, 2007]},
        {"arrows": [(0, 1, one), (1, 2, zero)]},
        # The pieces are semistable, but not of one slope.
        {"combinations": [[], [(a, first)]], "refinement": [[(2, one)]]},
    ):
        assert not true.replace(**changes).verify(), changes


def test_a_refinement_must_consist_of_subrepresentations():
    """The map has a kernel. Its diagonal alone, in the bases of the forgery, has none."""
    V = QuiverRepresentation([2, 2], [(0, 1, [[1, 0], [0, 1]])])
    true = V.is_semistable([1, -1], certificate=True, algorithm="thin")[1]
    assert true.refinement and true.verify()
    assert not true.replace(arrows=[(0, 1, matrix(QQ, [[1, 1], [1, 1]]))]).verify()


def test_routes_that_do_not_apply():
    V = drawn(seeded(0), QQ, [2, 2], [(0, 1)] * 2, [1])
    for name, need in ("thin", "at most one"), ("intervals", "form paths"), ("flow", "no route"):
        with pytest.raises(ValueError, match=f"{need}.*'wong', 'small_weights', or None"):
            V.harder_narasimhan_type([1, 0], algorithm=name)
    with pytest.raises(ValueError, match="no route"):
        QuiverRepresentation([0], []).is_semistable([1], algorithm="flow")


@pytest.mark.parametrize("field", [QQ, GF(2)])
def test_small_factors_have_single_blow_ups(field):
    V = QuiverRepresentation([1, 1, 1, 1], [(0, 1, [[1]]), (1, 2, [[1]]), (2, 3, [[1]])], field)
    filtration = V.harder_narasimhan_filtration([20, 1, -21, 10**6])
    assert filtration.type == [(0, 0, 0, 1), (1, 1, 1, 0)] and not filtration.combinations
    blocks = dict(filtration.blow_ups[1])
    M = blocks[0, 1].augment(blocks[1,])
    assert M.is_square() and M.rank() == M.nrows() and filtration.verify()


def test_an_unlucky_split_with_many_copies_is_refuted_by_another_prime(monkeypatch):
    """Over QQ, the replay of its blow-up has numbers with thousands of digits."""
    p, b = first_primes(QQ, 1), 10**36 + 1
    maps = [
        (1, 3, [[p * b, 1, p * p]]),
        (1, 3, [[1, p * b, 0]]),
        (1, 3, [[p * b, p * b, p]]),
        (0, 3, [[p * b, p + 1]]),
        (0, 3, [[p + 1, p]]),
        (0, 4, [[p * b, 0]]),
        (2, 3, [[1]]),
        (2, 4, [[1]]),
    ]
    V, images, search = QuiverRepresentation([2, 3, 1, 1, 1], maps), [], filtration_proof._search

    def recorded(V, image, *args, **options):
        images.append(image)
        return search(V, image, *args, **options)

    monkeypatch.setattr(filtration_proof, "_search", recorded)
    theta = [1842, 2373, 1610, -10000, -2416]
    filtration = V.harder_narasimhan_filtration(theta, algorithm="small_weights")
    assert len(filtration) == 1 and filtration.verify()
    assert len(images) > 1 and not any(image.is_faithful for image in images)
