"""The primes modulo which the package works. No other module of these tests names them."""

from functools import cache
from itertools import islice

from sage.all import AA, GF, QQ, ZZ, QQbar
from sage.categories.number_fields import NumberFields

from sage_degdet.linalg import finite_images
from sage_degdet.modular.primes import LARGE_PRIMES, SMALL_PRIMES

# The package counts down from these: in its searches, in the verifier, and in the free skew field.
BOUNDS = SMALL_PRIMES, LARGE_PRIMES, finite_images._PRIMES, 2**61


def defining_polynomial(field):
    """Return a polynomial for the number field that the constants of the test cases generate."""
    x = QQ["x"].gen()
    if field is AA or field is QQbar:
        return x**2 - 2 if field is AA else x**2 + 1
    is_proper_extension = field in NumberFields() and field is not QQ
    return field.absolute_polynomial() if is_proper_extension else x


def primes_with_roots(polynomial, least, bound):
    """Count down among the primes modulo which a polynomial has at least so many roots."""
    p = ZZ(bound)
    while True:
        p = p.previous_prime()
        if len(polynomial.change_ring(GF(p)).roots()) >= least:
            yield p


@cache
def own_primes(field):
    """
    Return the first two primes of each search.

    It takes all primes if the entries are rational, and else those with a root, or the split ones.
    """
    polynomial, primes = defining_polynomial(field), set()
    for bound in BOUNDS:
        for least in {0, 1, polynomial.degree()}:
            primes.update(islice(primes_with_roots(polynomial, least, bound), 2))
    return sorted(primes)
