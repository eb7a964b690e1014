"""The minimal primes of finitely many points, against planted ones."""

import pytest
from sage.all import QQ, prod

from sage_degdet import linear_symbolic_matrix
from sage_degdet.linalg.places import places_of
from tests.differential import seeded

R = QQ["a", "b"]
a, b = R.gens()
# Several of them share a coordinate, or both minimal polynomials.
MAXIMAL = [
    R.ideal(generators)
    for generators in (
        [a, b],
        [a, b - 1],
        [2 * a - 1, b - 1],
        [a, b**2 + 1],
        [a**2 - 2, b - a],
        [a**2 - 2, b + a],
        [a**2 - 2, b**2 - 3],
        [a**2 - 2, b**2 - a],
        [a**3 - 2, b - a],
        [a**3 - 2, b**2 + a * b + a**2],
    )
]


@pytest.mark.parametrize("seed", range(12))
def test_products_of_maximal_ideals(seed):
    rng = seeded(seed)
    chosen = rng.sample(MAXIMAL, rng.randint(1, 4))
    found = places_of(R.fraction_field()).zeros(prod([*chosen, chosen[0]]).gens())
    assert len(found) == len(chosen) and all(prime in found for prime in chosen)


def test_a_rank_that_drops_where_two_sextics_meet():
    """The 36 points are conjugate."""
    rng = seeded(0)
    monomials = [a**i * b**j for i in range(7) for j in range(7 - i)]
    f, g = (sum(rng.choice([-2, -1, 1, 2]) * x for x in monomials) for _ in range(2))
    assert f.resultant(g).univariate_polynomial().is_irreducible()
    A = linear_symbolic_matrix([[[f]], [[g]]], R.fraction_field())
    found = A.nc_rank_exceptions()
    assert found.generic == 1 and list(found.special.items()) == [(R.ideal(f, g), 0)]
