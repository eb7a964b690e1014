"""The primes modulo which the package works. No other module of these tests names them."""

from functools import cache
from itertools import islice

from sage.all import AA, GF, QQ, ZZ, QQbar
from sage.categories.number_fields import NumberFields

from sage_degdet.support.working_sizes import sizes

# The package counts up from these: in its searches, and in the verifier.
STARTS = sizes.first_prime, sizes.later_primes, sizes.verifier_primes


def defining_polynomial(field):
    """Return a polynomial for the number field that the constants of the test cases generate."""
    x = QQ["x"].gen()
    if field is AA or field is QQbar:
        return x**2 - 2 if field is AA else x**2 + 1
    is_proper_extension = field in NumberFields() and field is not QQ
    return field.absolute_polynomial() if is_proper_extension else x


def primes_with_roots(polynomial, least, start):
    """Count up among the primes modulo which a polynomial has at least so many roots."""
    p = ZZ(start - 1)
    while True:
        p = p.next_prime()
        if len(polynomial.change_ring(GF(p)).roots()) >= least:
            yield p


@cache
def own_primes(field):
    """
    Return the first two primes of each search.

    It takes all primes if the entries are rational, and else those with a root, or the split ones.
    """
    polynomial, primes = defining_polynomial(field), set()
    for start in STARTS:
        for least in {0, 1, polynomial.degree()}:
            primes.update(islice(primes_with_roots(polynomial, least, start), 2))
    return sorted(primes)
