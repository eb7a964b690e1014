"""Representations of quivers."""

import pytest
from sage.all import GF, QQ, ZZ, DiGraph, latex, matrix

from sage_degdet import BrascampLiebDatum, QuiverRepresentation
from tests import stability
from tests.algorithms.test_rank import first_primes
from tests.differential import invertible, seeded
from tests.fields import FIELDS


def kronecker(a, b, field=QQ):
    maps = [matrix(field, matrix.random(ZZ, b, a, x=-9, y=10)) for _ in range(3)]
    return QuiverRepresentation([a, b], [(0, 1, M) for M in maps])


@pytest.mark.parametrize("field", [QQ, GF(10007)], ids=str)
@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (2, 3, [(2, 3)]),
        (1, 4, [(1, 3), (0, 1)]),
        (7, 19, [(6, 16), (1, 3)]),
        (14, 38, [(12, 32), (2, 6)]),
    ],
)
def test_generic_kronecker_modules(field, a, b, expected):
    """Outside the imaginary cone, they are sums of two neighbouring preprojective modules."""
    V = kronecker(a, b, field)
    filtration = V.harder_narasimhan_filtration([b, -a])
    assert filtration.type == expected and filtration.verify()
    assert V.is_semistable([1, 0]) == (len(expected) == 1)


@pytest.mark.parametrize("name", FIELDS)
def test_bars_behind_changes_of_basis(name):
    """The bars [0, 2], [0, 1], [0, 0] and [1, 2] on a path."""
    field, rng = FIELDS[name], seeded(0)
    S = [invertible(rng, field, n) for n in (3, 3, 2)]
    maps = matrix(field, [[1, 0, 0], [0, 1, 0], [0, 0, 0]]), matrix(field, [[1, 0, 0], [0, 0, 1]])
    arrows = [(v, v + 1, S[v + 1] * M * ~S[v]) for v, M in enumerate(maps)]
    V = QuiverRepresentation([3, 3, 2], arrows, field)
    assert V.skyscraper_invariant() == {
        0: [(1, 0, 0), (1, 1, 0), (1, 1, 1)],
        1: [(0, 1, 0), (0, 2, 2)],
        2: [(0, 0, 2)],
    }
    assert V.harder_narasimhan_filtration([2, 0, -1], [1, 2, 1]).verify()


def test_unlucky_first_primes():
    N = first_primes(QQ, 3)
    V = QuiverRepresentation([2, 2], [(0, 1, [[1, 1], [1, 1 + N]])])
    assert V.is_semistable([1, -1]) and V.harder_narasimhan_type([1, -1]) == [(2, 2)]
    assert BrascampLiebDatum([[1, 1], [1, 1 + N]]).polytope("blocks").vertices_list() == [[1, 1]]


def test_from_sage():
    paths = DiGraph({1: {2: ["a", "b"]}, 2: {3: ["c"]}}).path_semigroup()
    V = QuiverRepresentation(paths.P(GF(3), 1))
    assert (V.vertices(), V.dimension_vector(), V.base_ring()) == ([1, 2, 3], (1, 2, 2), GF(3))
    theta = {1: 4, 2: -1, 3: -1}
    expected = stability.filtration(GF(3), (1, 2, 2), V._data.arrows, [4, -1, -1], [1] * 3)
    assert V.is_semistable(theta) and V.harder_narasimhan_filtration(theta).subspaces == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: QuiverRepresentation([1, 1], [(0, 1, [[1]]), (1, 0, [[1]])]), "cycle 0 -> 1 -> 0"),
        (lambda: QuiverRepresentation([1], [(0, 0, [[1]])]), "cycle"),
        (lambda: QuiverRepresentation([2, 1], [(0, 1, [[1], [0]])]), "needs a 1 x 2"),
        (lambda: QuiverRepresentation([1], [(0, 1, [[1]])]), "ends at 1"),
        (lambda: QuiverRepresentation([1, 1], [(0, 1)]), "tail, head, matrix"),
        (lambda: QuiverRepresentation([-1], []), "at least 0"),
        (lambda: QuiverRepresentation([1, 1], [(0, 1, [[0.5]])]), "float"),
        (lambda: kronecker(1, 1).is_semistable([1, 0], [1, 0]), "kappa must be positive"),
        (lambda: kronecker(1, 1).is_semistable([1]), "1 values for 2 vertices"),
        (lambda: kronecker(1, 1).is_semistable({0: 1}), "differs at 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_zero_spaces():
    V = QuiverRepresentation([0, 2, 0], [(0, 1, []), (1, 2, [])])
    assert V.harder_narasimhan_type([5, 0, 1]) == [(0, 2, 0)] and "array" in latex(
        V.harder_narasimhan_filtration([1, 1, 1])
    )
    empty = QuiverRepresentation([0], [])
    assert (
        empty.harder_narasimhan_filtration([1]).verify()
        and empty.is_semistable([1], certificate=True)[1].verify()
    )


@pytest.mark.parametrize(
    ("maps", "exponent"),
    [([[0, 1], [0, 2], [1, 2]], QQ(3) / 2), ([[0], [1]], 2), ([[0, 1, 2], [0], [1]], 1)],
)
def test_loop_nests(maps, exponent):
    """The product of matrices, the n-body problem, and an array that has all the indices."""
    E = matrix.identity(1 + max(map(max, maps)))
    P = BrascampLiebDatum([E[rows] for rows in maps]).polytope(discrete=True)
    assert min(map(sum, P.vertices())) == exponent and [1] * len(maps) in P.vertices_list()


def test_a_common_kernel_leaves_no_exponents():
    datum = BrascampLiebDatum([[1, 0, 0], [0, 1, 0]])
    assert datum.polytope(discrete=True).is_empty() and datum.polytope("blocks").is_empty()
