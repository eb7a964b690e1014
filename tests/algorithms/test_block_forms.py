"""Block forms of patterns and of coefficients of rank one, against all sets of variables."""

import warnings
from itertools import combinations

import numpy as np
import pytest
from sage.all import GF, QQ, dumps, loads, matrix, vector
from scipy import sparse
from scipy.sparse.csgraph import structural_rank

from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.algorithms.stability import remainders
from tests import forgeries
from tests.differential import seeded
from tests.fields import FIELDS, irrational
from tests.forcing import forced
from tests.small_sizes import small_sizes

Generic, LayeredMixed = symbolic_matrices.Generic, symbolic_matrices.LayeredMixed


def true_shapes(field, shape, terms):
    """Follow the lower hull of (dim V, dim A(V)) over the subspaces that sets of variables give."""
    r, s = shape
    points = {(0, 0), (s, r)}
    for size in range(len(terms) + 1):
        for S in combinations(range(len(terms)), size):
            a = matrix(field, size, r, [terms[k][0] for k in S])
            b = matrix(
                field, len(terms) - size, s, [t[1] for k, t in enumerate(terms) if k not in S]
            )
            points.add((s - b.rank(), a.rank()))
    shapes, (x, y) = [], (0, 0)
    while (x, y) != (s, r):
        steps = [(v - y, u - x) for u, v in points if u >= x and v >= y and (u, v) != (x, y)]
        shapes.append(min(steps, key=lambda step: (QQ(step[0]) / sum(step), -sum(step))))
        x, y = x + shapes[-1][1], y + shapes[-1][0]
    return tuple(shapes)


def random_terms(rng, field, shape, count, is_pattern):
    pool = [1, -1, irrational(field), 1 / irrational(field)]

    def draw(n):
        used = rng.sample(range(n), 1 if is_pattern else min(n, rng.choice([1, 1, 2, 3])))
        return vector(field, [rng.choice(pool) if i in used else 0 for i in range(n)])

    return [(draw(shape[0]), draw(shape[1])) for _ in range(count)]


def from_terms(field, terms):
    return linear_symbolic_matrix([a.outer_product(b) for a, b in terms], base_ring=field)


def check_rank_one_form(rng, field):
    shape = rng.randint(1, 6), rng.randint(1, 6)
    terms = random_terms(rng, field, shape, rng.randint(2, 7), rng.random() < 0.3)
    A, right = from_terms(field, terms), true_shapes(field, shape, terms)
    for form in forced(A.dulmage_mendelsohn):
        assert form.block_sizes == right and form.verify()
    fine = list(forced(A.dulmage_mendelsohn, fine=True))
    assert all(loads(dumps(form)).verify() and form.poset_is_canonical for form in fine)
    assert all(form.poset.is_isomorphic(fine[0].poset) for form in fine)

    def is_true(forged):
        if forged.coefficients != fine[0].coefficients:
            return forged.coefficients.rank_one_terms is None or set(forged.block_sizes) <= {
                *linear_symbolic_matrix(
                    [forged.coefficients.matrix(k) for k in range(len(forged.coefficients))]
                )
                .dulmage_mendelsohn(forged.fine, algorithm="general")
                .block_sizes
            }
        return [size for size in forged.block_sizes if size[0] != size[1]] == [
            size for size in right if size[0] != size[1]
        ]

    if field in (QQ, GF(2)):
        forgeries.assert_no_forgery(rng, fine[:1], 3, is_true)


def check_block_forms(seed):
    rng = seeded(seed)
    check_rank_one_form(rng, FIELDS[rng.choice(list(FIELDS))])


@pytest.mark.parametrize("name", FIELDS)
def test_against_all_sets_of_variables(name):
    check_rank_one_form(seeded(len(name)), FIELDS[name])


@pytest.mark.parametrize("seed", range(12))
def test_with_small_primes_and_fields(seed):
    with small_sizes():
        check_rank_one_form(seeded(seed), [QQ, GF(2), GF(3)][seed % 3])


@pytest.mark.parametrize("seed", range(6))
def test_flows_and_remainders_agree_on_many_blocks(seed, monkeypatch):
    monkeypatch.setattr(remainders, "_POOL", 2**9)
    monkeypatch.setattr(remainders, "_CHUNK", 2**9)
    rng, shape = seeded(seed), [(70, 45), (40, 90), (60, 60)][seed % 3]
    cells = {(rng.randrange(shape[0]), rng.randrange(shape[1])): 1 for _ in range(150)}
    A = Generic(matrix(QQ, *shape, cells), [QQ, GF(2)][seed % 2])
    by_flows, by_remainders = (
        A.dulmage_mendelsohn(True, algorithm=name) for name in ("pattern", "rank_one")
    )
    blocks = [
        sorted(zip(form.block_sizes, form.row_blocks, form.column_blocks))
        for form in (by_flows, by_remainders)
    ]
    assert blocks[0] == blocks[1] and by_flows.verify() and by_remainders.verify()
    rank = structural_rank(sparse.coo_matrix((np.ones(len(cells)), tuple(zip(*cells))), shape))
    assert sum(map(min, by_flows.block_sizes)) == rank


@pytest.mark.parametrize("field", [QQ, GF(2), GF(3)], ids=str)
def test_a_long_bidiagonal_is_one_block_with_short_evidence(field):
    M = matrix(field, 71, 72, {(i, i + s): 1 for i in range(71) for s in (0, 1)})
    for A in Generic(M, field), LayeredMixed(M, [], field), LayeredMixed(M[:30], M[30:], field):
        for B, shape in (A, (71, 72)), (A.transpose(), (72, 71)):
            form = B.dulmage_mendelsohn()
            assert form.block_sizes == (shape,) and form.verify()
            assert len(form.P.dict()) + len(form.Q.dict()) == 143 and not form.points[0]


def test_two_blocks_do_not_pass_as_one():
    """The shapes 2 x 3 and 3 x 4 are close enough that only a late step tells them apart."""
    cells = {(i, j): 1 for i in range(5) for j in (range(3) if i < 2 else range(3, 7))}
    A = Generic(matrix(QQ, 5, 7, cells | {(0, 3): 1}))
    form = A.dulmage_mendelsohn(algorithm="pattern")
    assert form.block_sizes == ((2, 3), (3, 4))
    merged = form.replace(block_sizes=[(5, 7)], pieces=[(5, 7)], points=[()], tests=[None])
    assert not merged.replace(flows=None).verify()
    assert not merged.replace(flows=[[*form.flows[0], *form.flows[1]]]).verify()
    assert form.replace(flows=None).verify()
    (k, amount), *others = form.flows[0]
    for flow in [], others, [(k, amount + 1), *others], form.flows[1]:
        assert not form.replace(flows=[flow, form.flows[1]]).verify()


def test_no_evidence_proves_nothing_for_other_coefficients():
    form = linear_symbolic_matrix([["x", "y", 0], [0, "x", "y"]]).dulmage_mendelsohn()
    assert form.verify() and not form.replace(points=[()]).verify()


def test_conflicting_equations_and_free_unknowns():
    rows = [[0, 1, 2], [0, 7], [1, 7], [2, 7], [0, 1, 2, 7], [0, 3, 6], [1, 4, 6], [2, 5, 6]]
    M = matrix(QQ, 8, 8, {(i, j): 1 for i, row in enumerate(rows) for j in row})
    form = Generic(M).dulmage_mendelsohn()
    assert form.row_blocks == [[5, 6, 7], [0, 1, 2, 3, 4]]
    assert form.column_blocks == [[3, 4, 5, 6], [0, 1, 2, 7]]
    # The difference of the two exact rows says that the last unknown is zero, and so does T.
    mixed = LayeredMixed([[1, 1, 0], [1, 1, 1]], [[0, 0, 1]]).dulmage_mendelsohn()
    assert mixed.block_sizes == ((1, 2), (2, 1)) and mixed.row_blocks[1] == [0, 1, 2]
    with limits(working_entries=20), pytest.raises(LimitError, match="row_blocks"):
        _ = form.blocks


@pytest.mark.parametrize("field", [QQ, GF(2), GF(5)], ids=str)
def test_constant_zeros_and_ones_were_probably_a_pattern(field):
    M = matrix(field, [[1, 1], [1, 1]])
    with pytest.warns(UserWarning, match="Generic"):
        assert sum(map(min, linear_symbolic_matrix(M).dulmage_mendelsohn().block_sizes)) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert linear_symbolic_matrix([M]).dulmage_mendelsohn().verify()
        assert linear_symbolic_matrix(matrix([[1, 2]])).dulmage_mendelsohn().verify()


@pytest.mark.parametrize("field", [QQ, GF(2), QQ["a,b"].fraction_field()])
def test_small_pieces_have_nonsingular_blow_ups(field):
    pattern = [["p", "q", 0], [0, "u", "v"]]
    for rows in pattern, [["p", "q + w", "w"], [0, "u + w", "v + w"]]:
        for A in (B := linear_symbolic_matrix(rows, field)), B.transpose():
            form = A.dulmage_mendelsohn()
            (point,), (block,) = form.points, form.blocks
            M = sum(block.coefficients()[k].dense_matrix().tensor_product(X) for k, X in point)
            assert M.is_square() and M.rank() == M.nrows() and form.verify()
