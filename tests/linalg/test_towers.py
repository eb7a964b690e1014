"""Towers of fields with parameters: the maps to simpler fields, and circuits over them."""

import pytest
from sage.all import AA, GF, QQ, ZZ, FunctionField, PolynomialRing, identity_matrix, matrix

from sage_degdet import linear_symbolic_matrix
from sage_degdet.linalg import ranks
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.modular.schedule import can_lift
from tests.fields import FIELDS, irrational
from tests.small_sizes import small_sizes

BELOW = [
    *(K["a"].fraction_field() for K in (QQ, ZZ, GF(5), GF(2**31 - 1))),
    QQ["a"],
    QQ["a, b"].fraction_field(),
    QQ["a"].fraction_field()["b"].fraction_field(),
    FunctionField(GF(3), "a"),
    FIELDS["relative"],
    AA,
]


@pytest.mark.parametrize("below", BELOW, ids=str)
@pytest.mark.parametrize("names", ["s", "s, u"])
def test_the_simpler_field_is_isomorphic_on_the_entries(below, names):
    field = PolynomialRing(below, names).fraction_field()
    s, u, a = field.gens()[0], field.gens()[-1], field(irrational(below))
    x, y = (a * s + 1) / (u + a), s / a + u
    values = [x, y, x + y, x * y, field.zero()]
    simple, into, back = simplest_field(field, lambda: values)
    assert can_lift(simple) and [back(into(z)) for z in values] == values
    assert into(x) + into(y) == into(x + y) and into(x) * into(y) == into(x * y)


def ladder(sections):
    """Return the nodal matrix of a ladder of coils and capacitors, with every part a parameter."""
    names = [f"{part}{i}" for i in range(sections) for part in "CL"]
    K = PolynomialRing(QQ, names).fraction_field()
    F = K["s"].fraction_field()
    s, Y = F.gen(), matrix(F, sections + 1, sections + 1)
    for i in range(sections):
        ends = matrix(F, 1, sections + 1, {(0, i): 1, (0, i + 1): -1})
        Y += ends.T * ends / (s * K(f"L{i}"))
        Y[i + 1, i + 1] += s * K(f"C{i}")
    return Y


def test_a_short_ladder_against_its_determinant():
    Y = ladder(2)
    determinant = Y.det()
    degree = determinant.numerator().degree() - determinant.denominator().degree()
    assert linear_symbolic_matrix([Y], degree_variable="s").deg_Det() == degree == 1


def test_a_long_ladder_and_the_same_without_a_ground():
    Y = ladder(12)
    B = linear_symbolic_matrix([Y], degree_variable="s")
    assert (B.rank(), B.rank(proof=True), B.nc_rank(), B.deg_det(), B.deg_Det()) == (
        13,
        13,
        13,
        11,
        11,
    )
    to_ground = identity_matrix(13).stack(matrix([[-1] * 13]))
    floating = to_ground * B * to_ground.T
    assert floating.rank() == floating.nc_rank() == 13 == floating.nrows() - 1


@pytest.mark.parametrize("name, n", [("QQ(s)", 5), ("GF(2)(s)", 5), ("QQ(i)", 13)])
def test_unlucky_images_lead_to_no_large_exact_elimination(name, n, monkeypatch):
    """The factor vanishes modulo the first primes, and at both points of GF(2)."""
    field = FIELDS[name]
    x = field.gen() + 2
    factor = field(2 * 3 * 5 * 13) or x**2 + x
    entries = {(i, j): factor * x ** (i * j) for i in range(n) for j in range(n)}
    exact = ranks.rank_of_entries

    def in_images_only(own, cells):
        assert own.is_finite()
        return exact(own, cells)

    with small_sizes():
        assert not ranks.shows_rank(field, entries, n) and not ranks.has_rank(field, entries, n + 1)
        monkeypatch.setattr(ranks, "rank_of_entries", in_images_only)
        assert ranks.has_rank(field, entries, n)
