"""Determinants, minors and polynomial entries, against the matrix at a point."""

import math

import pytest
from sage.all import GF, QQ, ZZ, FunctionField, Permutations, graphs, matrix

from sage_degdet import LimitError, limits, symbolic_matrices
from sage_degdet import linear_symbolic_matrix as L
from sage_degdet.linalg.generators import generators
from tests.differential import seeded

FIELDS = [
    QQ,
    GF(2**31 - 1),
    *(K["s"].fraction_field() for K in (QQ, ZZ, GF(7), GF(4, "a"), QQ["u"].fraction_field())),
    *(K["s, u"].fraction_field() for K in (QQ, GF(2**31 - 1))),
    FunctionField(GF(3), "s"),
]


def value(f, point):
    return sum(c * math.prod(x**k for x, k in zip(point, e)) for e, c in f.dict().items())


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_parameters_in_denominators(field):
    rng, names = seeded(1), list(generators(field)) or ["5"]

    def entry():
        first, second = rng.choice(names), rng.choice(names)
        return rng.choice(["0", "y", f"x + z/{first}", f"{first} y/({second} + 1)", f"-z/{first}"])

    A = L([[entry() for _ in range(4)] for _ in range(4)], field, "x, y, z")
    point = [field(1), field.gen() + 1, field(5)]
    M = A(*point)
    for algorithm in (None, "expansion", "elimination", "hessenberg"):
        f = A.det(algorithm)
        assert f.parent() is A.parent().polynomial_ring() and value(f, point) == M.det()
    assert [value(f, point) for f in A[:3, :].minors(3)] == M[:3, :].minors(3)
    assert A.minors(4) == [A.det()] and value(A.trace(), point) == M.trace()
    printed = [[str(f) for f in row] for row in A.rows()]
    assert A.parent()(A.matrix()) == A == A.parent()(printed)


@pytest.mark.parametrize("seed", range(12))
def test_signs_and_blocks_of_sparse_matrices(seed):
    rng, n = seeded(seed), 4 + seed % 4
    draw = [0] * (3 + seed % 3) + [1, -2]
    A = L([matrix(ZZ, n, n, lambda i, j: rng.choice(draw)) for _ in range(2)])
    assert A.det() == A.det("elimination") == A.matrix().det()


def test_large_matrices_with_short_determinants():
    n = 40
    rows = [[f"x{i}_{j}" if j >= i else 0 for j in range(n)] for i in range(n)]
    order = Permutations(n).random_element()
    A = L([rows[i - 1] for i in order])
    ring = A.parent().polynomial_ring()
    assert A.det() == order.sign() * math.prod(ring(f"x{i}_{i}") for i in range(n))
    assert symbolic_matrices.Edmonds(graphs.CycleGraph(200)).det().number_of_terms() == 2
    assert symbolic_matrices.Tutte(graphs.CompleteGraph(15)).det() == 0
    thin = symbolic_matrices.Random(20, 2, 20, GF(101), seed=1)
    assert (thin * matrix(2, 20, lambda i, j: 1 + i * j)).det() == 0
    pencil = symbolic_matrices.Random(20, 20, 2, GF(101), seed=1)
    assert pencil.det()(2, 3) == pencil(2, 3).det()


def test_a_long_product_of_short_blocks_is_refused():
    A = L([[f"x{i} + y{i}" if i == j else 0 for j in range(12)] for i in range(12)])
    with limits(expansion_terms=1000), pytest.raises(LimitError, match="deg_det"):
        A.det()
    assert A.det().number_of_terms() == 2**12


def test_cancellation_keeps_a_dense_determinant_within_the_limit():
    n = 14
    A = L([[f"x{i}" if i == j else "y" for j in range(n)] for i in range(n)])
    point = range(2, n + 3)
    assert A.det()(*point) == A(*point).det()


@pytest.mark.parametrize("field", [QQ, GF(4, "a"), GF(2**31 - 1)], ids=str)
def test_many_small_minors(field):
    A = symbolic_matrices.Random(5, 6, 2, field, seed=1)
    point = [field(1), field.gen() + 1]
    assert [value(f, point) for f in A.minors(4)] == A(*point).minors(4)


@pytest.mark.parametrize("field", [QQ, GF(7), GF(4, "a")], ids=str)
def test_high_and_negative_powers_of_t(field):
    A = symbolic_matrices.Random(4, 4, 2, field, seed=1)
    found = A.weighted([300, -3]).det()
    t = found.base_ring().gen()
    assert found.dict() == {e: c * t ** (300 * e[0] - 3 * e[1]) for e, c in A.det().dict().items()}


def test_small_minors_in_a_tower_whose_fractions_sage_cannot_cancel():
    K = GF(2**127 - 1)
    below = K["u"].fraction_field()
    field = below["t"].fraction_field()

    def coefficients(ring, u, t):
        def entry(k, i, j):
            return (t**2 + (i + k) * u + j) / (t**2 + (j + 1) * u * t + i * j + k + 1)

        return [matrix(ring, 3, 3, [entry(k, *divmod(r, 3)) for r in range(9)]) for k in (0, 1)]

    def at_point(x):
        parts = (x.numerator(), x.denominator())
        top, bottom = (sum(c(5) * 7**e for e, c in f.dict().items()) for f in parts)
        return top / bottom

    A = L(coefficients(field, field(below.gen()), field.gen()))
    first, second = coefficients(K, K(5), K(7))
    for size in 2, 3:
        found = [sum(at_point(c) * 3 ** e[1] for e, c in f.dict().items()) for f in A.minors(size)]
        assert found == (first + 3 * second).minors(size)
