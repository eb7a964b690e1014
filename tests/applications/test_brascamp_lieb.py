"""Brascamp-Lieb polytopes, finiteness and constants."""

from itertools import combinations
from math import isclose, prod, sqrt

import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    Infinity,
    Matroid,
    NumberField,
    QuadraticField,
    identity_matrix,
    matrix,
    vector,
)

from sage_degdet import BrascampLiebDatum
from tests.differential import seeded

YOUNG = [[1, 0], [0, 1], [1, -1]]


def loomis_whitney(n):
    return BrascampLiebDatum(
        [identity_matrix(n)[list(rows)] for rows in combinations(range(n), n - 1)]
    )


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_loomis_whitney(n):
    datum, p = loomis_whitney(n), [QQ(1) / (n - 1)] * n
    assert datum.polytope().vertices_list() == [p]
    assert isclose(datum.constant(p), 1, rel_tol=1e-9)
    moved = [p[0] + QQ(1) / 10**40, p[1] - QQ(1) / 10**40, *p[2:]]
    finite, certificate = datum.is_finite(moved, certificate=True)
    assert not finite and certificate.verify() and datum.constant(moved) == Infinity
    V = certificate.subspace
    assert (
        sum(x * (B * V.basis_matrix().T).rank() for x, B in zip(moved, datum.maps()))
        < V.dimension()
    )


@pytest.mark.parametrize("n", [1, 2, 3])
def test_holder(n):
    datum = BrascampLiebDatum([identity_matrix(n)] * 3)
    assert sorted(datum.polytope().vertices_list()) == [[0, 0, 1], [0, 1, 0], [1, 0, 0]]
    p = [QQ(1) / 3**60, QQ(1) / 2, QQ(1) / 2 - QQ(1) / 3**60]
    finite, certificate = datum.is_finite(p, certificate=True)
    assert finite and certificate.verify()
    assert sum(
        x * vector(v) for x, v in zip(certificate.multipliers, certificate.vertices)
    ) == vector(p)
    assert isclose(datum.constant(p), 1, rel_tol=1e-9)
    assert datum.is_finite([1, 1, 0], certificate=True)[1].subspace is None


@pytest.mark.parametrize(
    "p",
    ["2/3 2/3 2/3", "1/2 3/4 3/4", "99/100 1/100 1", "1 1 0", "1 1/3 2/3", "999/1000 1/2 501/1000"],
)
@pytest.mark.parametrize("n", [1, 3])
def test_sharp_constant_of_young(p, n):
    p = [QQ(x) for x in p.split()]
    datum = BrascampLiebDatum(
        [matrix([row]).tensor_product(identity_matrix(n), subdivide=False) for row in YOUNG]
    )
    sharp = sqrt(prod(float(1 - x) ** float(1 - x) / float(x) ** float(x) for x in p)) ** n
    constant = datum.constant(p)
    assert isclose(constant, sharp, rel_tol=constant.tolerance) and "approximate" in repr(constant)


@pytest.mark.parametrize("scale", [QQ(3), QQ(10) ** 40, QQ(10) ** -400])
def test_constant_under_a_change_of_variables(scale):
    """Scaling B_j by s divides the constant by s^(p_j); a shear of the source changes nothing."""
    shear, p = matrix(QQ, [[1, 10**12], [0, 1]]), [QQ(2) / 3] * 3
    maps = [matrix(QQ, [row]) * shear for row in YOUNG]
    datum = BrascampLiebDatum([maps[0] * scale, maps[1] / scale * 8, maps[2]])
    assert isclose(datum.constant(p), sqrt(3) / 8, rel_tol=1e-9)


def test_rank_one_is_the_base_polytope():
    M = matrix(QQ, [[1, 0, 0, 1, 1, 2], [0, 1, 0, 1, 0, 2], [0, 0, 1, 0, 1, 0]])
    datum = BrascampLiebDatum(M.columns())
    assert (
        datum.polytope()
        == datum.polytope(algorithm="blocks")
        == Matroid(matrix=M).matroid_polytope()
    )
    for algorithm in ("matching", "blocks"):
        assert datum.maximum([1, 2, 3, 4, 5, 6], algorithm=algorithm) == (
            14,
            vector([0, 0, 1, 0, 1, 1]),
        )


def test_four_generic_planes_in_dimension_seven_have_no_exponents():
    rng = seeded(0)
    datum = BrascampLiebDatum([matrix(2, 7, lambda i, j: rng.randint(-9, 9)) for _ in range(4)])
    assert datum.polytope().is_empty() and datum.polytope(algorithm="blocks").is_empty()
    assert datum.polytope().ambient_dim() == 4 and datum.maximum([1] * 4) == (-Infinity, None)
    finite, certificate = datum.is_finite([QQ(7) / 8] * 4, certificate=True)
    assert not finite and certificate.verify()


def test_mixed_ranks():
    E = identity_matrix(4)
    datum = BrascampLiebDatum([E[:3], E[3:], E[:2], E[2:], E])
    assert sorted(datum.polytope().vertices_list()) == [
        [0, 0, 0, 0, 1],
        [0, 0, 1, 1, 0],
        [1, 1, 0, 0, 0],
    ]
    with pytest.raises(ValueError, match="rank 1 or 2"):
        datum.polytope(algorithm="matching")


@pytest.mark.parametrize(
    "root",
    [
        QuadraticField(2).gen(),
        AA(2).sqrt(),
        NumberField(QQ["x"].gen() ** 2 - 2, "a", embedding=QQ(-1).n()).gen(),
    ],
    ids=["quadratic", "AA", "negative"],
)
def test_real_number_fields(root):
    datum, half = BrascampLiebDatum([[1, root], [root, 2], [1, -1]]), QQ(1) / 2
    assert sorted(datum.polytope().vertices_list()) == [[0, 1, 1], [1, 0, 1]]
    assert datum.is_finite([QQ(2) / 3] * 3, certificate=True)[1].verify()
    assert isclose(datum.constant([half, half, 1]), 2**-0.25 / abs(1 + float(root)), rel_tol=1e-9)


@pytest.mark.parametrize(
    ("maps", "error", "message"),
    [
        ([[[1, 2], [2, 4]]], ValueError, "map 0 is not surjective"),
        ([[1, 0], [1, 0, 0]], ValueError, "map 1 has 3 columns"),
        ([], ValueError, "at least one"),
        ([[1.5, 0]], TypeError, "float"),
        ([matrix(GF(3), [[1]])], TypeError, "must be real"),
        ([[QuadraticField(-1).gen()]], TypeError, "must be real"),
    ],
)
def test_bad_data(maps, error, message):
    with pytest.raises(error, match=message):
        BrascampLiebDatum(maps)


def test_bad_exponents():
    datum = BrascampLiebDatum(YOUNG)
    for p, error, message in (
        ([1, 1], ValueError, "expected 3"),
        ([3, 0, -1], ValueError, "nonnegative"),
        ([0.5, 0.5, 1], TypeError, "float"),
    ):
        with pytest.raises(error, match=message):
            datum.is_finite(p)
