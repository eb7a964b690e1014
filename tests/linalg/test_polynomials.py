"""Quotients, gcds and factors where Singular cannot be used, against known products."""

import pytest
from sage.all import AA, GF, QQ, ZZ, FunctionField, PolynomialRing

from sage_degdet.linalg.factoring import irreducible_factors
from sage_degdet.linalg.polynomials import exact_quotient, gcd

LARGE = GF(2**31 - 1)
CONSTANTS = [
    QQ,
    ZZ,
    LARGE,
    GF(2**61 - 1),
    AA,
    *(K["s"].fraction_field() for K in (QQ, GF(2), LARGE)),
]


@pytest.mark.parametrize("constants", CONSTANTS, ids=str)
@pytest.mark.parametrize("names", ["x", "x, y", "x, y, z"])
def test_common_factor_is_found(constants, names):
    ring = PolynomialRing(constants, names)
    x, y, a = ring.gen(0), ring.gens()[-1], constants.gen() if constants is not ZZ else 1
    c = a if constants is ZZ else 1 / a
    common, f, g = (x * y + c) * (y + 1), x**2 * y**3 + c * x + 1, y**2 * x
    assert exact_quotient(common * f, common) == f
    found = gcd(common * f, common * g)
    assert found.degree() == common.degree()
    assert exact_quotient(common, found) * found == common
    assert gcd(f, g).is_constant() and gcd(ring.zero(), f).degree() == f.degree()


@pytest.mark.parametrize(
    "field",
    [
        *(K["r, s"].fraction_field() for K in (QQ, ZZ, GF(2), GF(9, "a"))),
        QQ["r"].fraction_field()["s"].fraction_field(),
        FunctionField(GF(3), "s"),
    ],
    ids=str,
)
def test_factors_over_a_field_with_parameters(field):
    z, s = field["z"].gen(), field.gens()[-1]
    linear, quadratic = z - 1 / (s + 1), z**2 + z / s - 1 / s**3
    found = irreducible_factors(linear**2 * quadratic / s)
    assert sorted(found, key=lambda pair: pair[1]) == [(quadratic, 1), (linear, 2)]
