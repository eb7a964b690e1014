"""Quotients and gcds where Singular cannot be used, against products with known factors."""

import pytest
from sage.all import AA, GF, QQ, ZZ, PolynomialRing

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
