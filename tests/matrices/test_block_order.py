"""The order of the blocks in a fine form, against all the ways to cut the matrix."""

import pytest
from sage.all import GF, QQ, block_matrix, dumps, loads, matrix

from sage_degdet import linear_symbolic_matrix, storage, symbolic_matrices
from sage_degdet.linalg import block_pairs
from tests import reference
from tests.algorithms.test_rank import SKEW
from tests.differential import seeded
from tests.fields import FIELDS, irrational
from tests.matrices.test_decomposition import hidden


def triangular(rng, field, sizes, count, ties=None):
    """Return random blocks on the diagonal and at the ties. By default, some of them repeat."""

    def block(r, s):
        pool = list(field) if field.is_finite() and field.order() < 10 else range(-9, 10)
        return [matrix(field, r, s, rng.choices(pool, k=r * s)) for _ in range(count)]

    places, blocks = range(len(sizes)), {}
    for b, n in enumerate(sizes):
        repeats = ties is None and n in sizes[:b] and rng.random() < 0.2
        blocks[b, b] = blocks[sizes.index(n), sizes.index(n)] if repeats else block(n, n)
        for a in range(b):
            if rng.random() < 0.4 if ties is None else (a, b) in ties:
                blocks[a, b] = block(sizes[a], n)

    def part(k, a, b):
        return blocks[a, b][k] if (a, b) in blocks else matrix(field, sizes[a], sizes[b])

    rows = ([[part(k, a, b) for b in places] for a in places] for k in range(count))
    return linear_symbolic_matrix([block_matrix(own, subdivide=False) for own in rows], field)


def cuts(A):
    """Return every subspace that the coefficients together map onto one of the same dimension."""
    field, maps = A.base_ring(), A.coefficients()
    return {
        V
        for V in reference.subspaces(field, A.ncols())
        if matrix(field, [M * v for M in maps for v in V.basis()]).rank() == V.dimension()
    }


def cuts_of_ideals(form):
    columns, whole = iter(form.Q.columns()), form.Q.base_ring() ** form.Q.nrows()
    own = [[next(columns) for _ in range(s)] for _, s in form.block_sizes]
    ideals = (form.poset.order_ideal(tops) for tops in form.poset.antichains())
    return {whole.subspace([v for b in ideal for v in own[b]]) for ideal in ideals}


def check_order(seed):
    rng = seeded(seed)
    field, sizes = rng.choice(
        [(GF(2), [1, 1, 1, 1]), (GF(2), [2, 1, 2]), (GF(2), [2, 2]), (GF(3), [1, 1, 1])]
        + [(GF(3), [1, 2, 1]), (GF(4), [1, 1, 1])]
    )
    while not (A := triangular(rng, field, sizes, rng.randint(2, 4))).is_nc_nonsingular():
        pass
    A = hidden(A, rng)
    form, every = A.dulmage_mendelsohn(fine=True), cuts(A)
    assert form.verify() and cuts_of_ideals(form) <= every
    if all(form.irreducible):
        is_complete = cuts_of_ideals(form) == every
        point = list(enumerate(A.nc_rank(certificate=True)[1].point))
        assert form.replace(order_test=point).verify() == is_complete
        assert form.poset_is_canonical == is_complete or block_pairs._SMALL_CORNER == 0
        assert form.poset_is_canonical <= is_complete
    assert form.poset_is_canonical != ("only one valid order" in repr(form)) or len(form.poset) == 1


@pytest.mark.parametrize("seed", range(16))
def test_the_ideals_are_all_cuts_exactly_when_the_form_says_so(seed):
    check_order(seed)


@pytest.mark.parametrize("seed", range(16, 22))
def test_the_method_for_large_blocks_on_small_ones(seed, monkeypatch):
    monkeypatch.setattr(block_pairs, "_SMALL_CORNER", 0)
    check_order(seed)


@pytest.mark.parametrize("field", [QQ, GF(10007)], ids=str)
def test_a_planted_order_of_large_blocks(field):
    rng = seeded(1)
    A = hidden(triangular(rng, field, [5, 4, 6, 3], 3, ties={(0, 2), (1, 2), (1, 3)}), rng)
    form = A.dulmage_mendelsohn(fine=True)
    covers = {tuple(form.block_sizes[b][0] for b in pair) for pair in form.poset.cover_relations()}
    assert covers == {(5, 6), (4, 6), (4, 3)}
    assert form.poset_is_canonical and loads(dumps(form)).verify()


@pytest.mark.parametrize("name", ["QQ", "GF(4)", "cubic", "cyclotomic", "AA", "GF(2)(s)"])
def test_a_diagonal_pencil_in_other_bases(name):
    field = FIELDS[name]
    values = [0, 1, 2 if field is QQ else irrational(field)]
    A = linear_symbolic_matrix([matrix.identity(field, 3), matrix.diagonal(field, values)], field)
    S = matrix(field, [[1, 1, 0], [0, 1, 1], [1, 1, 1]])
    form = (S * A * S).dulmage_mendelsohn(fine=True)
    assert form.poset.cover_relations() == [] and form.poset_is_canonical and form.verify()


def test_verify_refuses_a_relation_that_other_bases_remove():
    shear = matrix(QQ, [[1, 1], [0, 1]])
    for rows in ([["x + y", 0], [0, "x - y"]], [["x", 0], [0, "y"]]):
        form = linear_symbolic_matrix(rows).dulmage_mendelsohn(fine=True)
        sheared = form.replace(Q=form.Q * shear)
        assert sheared.poset.cover_relations() == [[0, 1]] and not sheared.verify()
        assert sheared.replace(order_test=None).verify()


def test_equivalent_blocks():
    S = linear_symbolic_matrix(SKEW)
    twice = hidden(S.block_sum(S), seeded(0)).dulmage_mendelsohn(fine=True)
    assert not twice.poset_is_canonical and twice.verify()
    assert not twice.replace(order_test=()).verify()
    jordan = linear_symbolic_matrix([["x", "y", 0], [0, "x", "y"], [0, 0, "x"]])
    form = hidden(jordan, seeded(0)).dulmage_mendelsohn(fine=True)
    assert form.poset.is_chain() and form.poset_is_canonical and form.verify()


def test_coefficients_of_rank_one_by_both_routes():
    A = symbolic_matrices.LayeredMixed([[1, 1, 0, 0], [1, 1, 1, 0]], [[1, 1, 1, 0], [0, 0, 0, 1]])
    for algorithm in ("rank_one", "general"):
        form = hidden(A, seeded(2)).dulmage_mendelsohn(fine=True, algorithm=algorithm)
        assert len(form.poset.cover_relations()) == 1 and form.poset_is_canonical and form.verify()


def test_a_form_of_version_1_claims_no_canonical_order():
    form = linear_symbolic_matrix([["x + y", 0], [0, "x - y"]]).dulmage_mendelsohn(fine=True)
    kind, version, data = form.replace(Q=form.Q * matrix([[1, 1], [0, 1]])).__reduce__()[1]
    old = storage.restore(kind, 1, [item for item in data if item[0] != "order_test"])
    assert version == 2 and old.verify() and "only one valid order" in repr(old)


@pytest.mark.parametrize("ring", [GF(2)["s, u"], GF(3)["s"].fraction_field()["u"]], ids=str)
def test_parameters_modulo_a_small_prime_need_no_large_blow_up(ring):
    field = ring.fraction_field()
    s, u = field(ring("s")), field(ring("u"))
    P = matrix(field, [[1, 0, u, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1 / (s + 1), 0, 0, 1]])
    M = matrix(field, [[0, 1, 0, 0], [1 / s, 0, 0, 0], [0, 0, s, 1], [0, 0, 0, s + 1]])
    form = linear_symbolic_matrix([P * P.T, P * M * P.T], field).dulmage_mendelsohn(fine=True)
    assert sorted(form.block_sizes) == [(1, 1), (1, 1), (2, 2)] and form.verify()
    assert all(X.nrows() <= 4 for point in form.points for _, X in point)
