"""The symmetries of a matrix and the orbits of vectors, against brute force."""

import math
from itertools import combinations, permutations, product

import pytest
from sage.all import GF, QQ, ZZ, QuadraticField, dumps, graphs, loads, matrix, prod

from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.linalg.permutations import Group, OrbitSet, orbit
from sage_degdet.linalg.power_products import has_scalars, is_one
from sage_degdet.polytopes.orbits.symmetries import find_symmetries
from tests.differential import seeded
from tests.fields import FIELDS, irrational

L, S = linear_symbolic_matrix, symbolic_matrices


def elements(A):
    """List the group from its generators, as permutations of the places of the variables."""
    names, G = A.variable_names(), A.symmetry_group()
    generators = [tuple(names.index(g(x)) for x in names) for g in G.gens()]
    found = set(orbit(tuple(range(len(names))), generators))
    assert G.order() == len(found) and tuple(G.domain()) == names
    return found


def by_brute_force(A):
    """Try all permutations of the lines and of the variables, on each relation of the entries."""
    n, m, lines = A.nrows(), len(A.variable_names()), sum(A.dimensions())
    values = {
        (k, frozenset((i, n + j))): x
        for k, M in enumerate(A.coefficients())
        for (i, j), x in M.dict().items()
    }
    rows = [[j == k for j in range(m)] + [x in own for x in range(lines)] for k, own in values]
    relations = matrix(ZZ, len(rows), m + lines, rows).left_kernel().basis()
    cells, found = {own for _, own in values}, set()
    for h in permutations(range(lines)):
        moved = {own: frozenset(h[x] for x in own) for own in cells}
        for g in permutations(range(m)) if set(moved.values()) == cells else ():
            ratios = [values.get((g[k], moved[own]), 0) / x for (k, own), x in values.items()]
            if all(ratios) and all(prod(map(pow, ratios, z)) == 1 for z in relations):
                found.add(g)
    return found


def signed_clique(n, signs, field=QQ):
    cells = zip(combinations(range(n), 2), signs)
    return L([matrix(field, n, n, {(i, j): 1, (j, i): s}) for (i, j), s in cells], field)


def pentagons(first):
    """The direct sum of one variable times a matrix, two skew pentagons and a symmetric one."""
    n = first.nrows()
    cells = [first.dict()] + [
        {(start + i, start + (i + 1) % 5): 1, (start + (i + 1) % 5, start + i): sign}
        for start, sign in ((n, -1), (n + 5, -1), (n + 10, 1))
        for i in range(5)
    ]
    return L([matrix(QQ, n + 15, n + 15, own) for own in cells])


@pytest.mark.parametrize("seed", range(40))
def test_small_matrices_have_the_group_of_brute_force(seed):
    rng = seeded(seed)
    field, shape = rng.choice([QQ, GF(2), GF(3), GF(5)]), (rng.randint(1, 3), rng.randint(2, 3))
    pool = [0] * rng.choice([0, 3, 12]) + [1, -1, rng.choice([1, 2])]
    parts = [matrix(field, *shape, lambda i, j: rng.choice(pool)) for _ in range(2)]
    parts += [rng.choice([M[::-1], M[:, ::-1], -M, 0 * M]) for M in parts]
    A = L(parts, field)
    assert elements(A) == by_brute_force(A)


@pytest.mark.parametrize("seed", range(8))
def test_signs_leave_the_permutations_that_keep_each_triangle(seed):
    rng, edges = seeded(seed), list(combinations(range(6), 2))
    sign = {e: rng.choice([1, -1, -1]) for e in edges}
    right = set()
    for g in permutations(range(6)):
        image = {e: tuple(sorted((g[e[0]], g[e[1]]))) for e in edges}
        triangles = (combinations(T, 2) for T in combinations(range(6), 3))
        if all(prod(sign[e] * sign[image[e]] for e in T) == 1 for T in triangles):
            right.add(tuple(edges.index(image[e]) for e in edges))
    assert elements(signed_clique(6, sign.values())) == right


def test_a_large_group_survives_one_wrong_sign():
    for place in 0, 17, 44:
        signs = [1 if r == place else -1 for r in range(45)]
        assert signed_clique(10, signs).symmetry_group().order() == 2 * math.factorial(8)


def test_signs_need_no_long_search():
    """Signs that depend only on the distance in a 13-gon keep its dihedral group."""
    rng = seeded(0)
    by_distance = [rng.choice([1, -1]) for _ in range(7)]
    A = signed_clique(
        13, [by_distance[min(j - i, 13 + i - j)] for i, j in combinations(range(13), 2)]
    )
    assert Group(78, (g[:78] for g in find_symmetries(A._data, 10**4))).order % 26 == 0


def test_a_summand_with_many_symmetries_of_its_own_hides_nothing():
    """Each order of the lines of the first summand would repeat a failure in the others."""
    assert pentagons(matrix.ones(QQ, 8)).symmetry_group().order() == 2 * 10**3


@pytest.mark.parametrize("name", FIELDS)
def test_scalars_hide_nothing_in_any_field(name):
    field, rng = FIELDS[name], seeded(1)
    a = irrational(field)
    left, right = (matrix.diagonal(field, [a ** rng.randrange(3) for _ in "1234"]) for _ in "PQ")
    parts = S.Tutte(graphs.CompleteGraph(4), field).coefficients()
    A = L([a**k * left * M * right for k, M in enumerate(parts)], field)
    assert A.symmetry_group().order() == 24


def test_scalars_may_need_roots():
    """In the matrix, x and y change places only with the square root of 2."""
    nodes = [(0, 2, 4), (0, 3, 5), (1, 2, 5), (1, 3, 4)]
    assert has_scalars(zip(nodes, map(QQ, [1, 2, 3, 5])))
    assert not has_scalars(zip([*nodes, nodes[0]], map(QQ, [1, 2, 3, 5, -1])))
    assert L([["x", "y"], ["2*y", "x"]]).symmetry_group().order() == 2


@pytest.mark.parametrize("name", FIELDS)
def test_scalars_exist_if_all_relations_hold(name):
    rng, field = seeded(0), FIELDS[name]
    values = [x for x in map(field, (1, -1, 2, 6, irrational(field))) if x]
    for _ in range(30):
        nodes = [tuple(4 * side + rng.randrange(4) for side in range(3)) for _ in range(12)]
        scalars = [rng.choice(values) for _ in range(12)]
        products = [prod(scalars[node] for node in own) for own in nodes]
        products[0] *= rng.choice(values)
        kernel = matrix(ZZ, [[k in own for k in range(12)] for own in nodes]).left_kernel()
        expected = all(prod(map(pow, products, row)) == 1 for row in kernel.basis())
        assert has_scalars(zip(nodes, products)) == expected


@pytest.mark.parametrize("ring", [ZZ, QQ["s"], ZZ["s"], GF(5)["s"], QQ["s, u"], QQ["u"]["s"]])
def test_powers_too_large_to_write_down(ring):
    field, e = ring.fraction_field(), 10**30 + 1
    a, b = field(3 * ring.gen() + 3), 2 / field(ring.gens()[-1] ** 2 + 2)
    powers = [(a * a * b, e), (a, -2 * e), (-b, -e)]
    assert is_one([*powers, (field(-1), 1)]) and not is_one(powers)
    assert not is_one([*powers, (-a, 1)]) and not is_one([*powers, (field(-2), 1)])


@pytest.mark.parametrize(("field", "order"), [(QQ, 2), (GF(101), 2), (QuadraticField(2), 1)])
def test_a_sparse_matrix_whose_relations_have_huge_exponents(field, order):
    rng, n = seeded(1), 100
    x = field.gen() + 1
    left, right = ([x ** rng.randrange(3) * rng.choice([1, 3]) for _ in range(n)] for _ in "lr")
    cells = [[(rng.randrange(n), rng.randrange(n)) for _ in range(4)] for _ in range(40)]
    cells += [[(n - 1 - i, n - 1 - j) for i, j in own] for own in cells]
    parts = [matrix(field, n, n, {(i, j): left[i] * right[j] for i, j in own}) for own in cells]
    with limits(written_degree=10):
        assert L(parts, field).symmetry_group().order() == order


@pytest.mark.parametrize("p", [101, 2**30 + 3, 2**61 - 1])
def test_two_parameters_modulo_a_prime_too_large_for_singular(p):
    field = GF(p)["s, u"].fraction_field()
    assert L([["s*x", "(u + 1)*y"], ["y", "x"]], field).symmetry_group().order() == 2
    s, u = field.gens()
    powers = [((s + u) * (s - 1), 7), ((s + u) / u, -7), (u * (s - 1), -7)]
    assert is_one(powers) and not is_one([*powers, (field(2), 1)]) and not is_one(powers[1:])


def test_one_summand_may_be_transposed_alone():
    x, y = (S.Generic(2, 3).coefficients() for _ in "xy")
    Z = matrix(QQ, 5, 5)
    parts = [M.block_sum(M).block_sum(Z) for M in x]
    parts += [matrix(QQ, 4, 6).block_sum(M.block_sum(M.transpose())) for M in y]
    assert L(parts).symmetry_group().order() == 2 * 12**2


def test_dense_matrices():
    assert S.Random(9, 9, 12, QQ, seed=1).symmetry_group().order() == 1
    first = [3, 1, 4, 15, 9, 2, 6]
    shifts = [matrix.circulant(first[k:] + first[:k]) for k in range(7)]
    assert L(shifts, QQ).symmetry_group().order() == 7


def test_unused_variables_are_permuted_at_will():
    A = L([matrix(QQ, [[0, 0]])] * 30 + [matrix(QQ, [[1, 0]]), matrix(QQ, [[0, 1]])])
    assert A.symmetry_group().order() == 2 * math.factorial(30)


def test_an_impatient_search_gives_a_subgroup():
    A = pentagons(matrix([[1]]))
    groups = [Group(16, (g[:16] for g in find_symmetries(A._data, p))) for p in (0, 10**7)]
    assert all(G.is_strong() for G in groups) and groups[0].order < groups[1].order == 2000


def test_the_group_is_saved_as_a_plain_one():
    G = S.Generic(2, 2).symmetry_group()
    copy = loads(dumps(G))
    assert type(copy).__module__.startswith("sage.") and repr(copy.gens()) == repr(G.gens())


def test_the_search_has_a_limit():
    A = S.Generic(8, 8)
    with limits(working_entries=2000), pytest.raises(LimitError, match="search for symmetries"):
        A.symmetry_group()


@pytest.mark.parametrize(
    "A", [S.Tutte(graphs.CompleteGraph(5)), S.Generic(2, 3)], ids=["K5", "2x3"]
)
def test_orbits_and_stabilizers_of_vectors(A):
    m = len(A.variable_names())
    group = Group(m, (g[:m] for g in find_symmetries(A._data)))
    known, first = OrbitSet(group), {}
    for v in product(*[(0, 1)] * (m - 2), (-1, 0, 1), (0, 1)):
        assert known.find(v) == first.get(v)
        if v not in first:
            known.add(v)
            members = list(orbit(v, group.generators))
            first.update(dict.fromkeys(members, v))
            assert len(members) * group.stabilizer(v).order == group.order


def test_weak_generators_are_noticed():
    assert not Group(4, [(1, 2, 3, 0), (1, 0, 2, 3)]).is_strong()
    assert Group(4, [(1, 2, 3, 0), (0, 3, 2, 1)]).is_strong()
