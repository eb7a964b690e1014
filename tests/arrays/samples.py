"""An arithmetic on each side of every threshold, and the way from its arrays to Sage's matrices."""

from functools import cache, partial

import numpy as np
import pytest
from sage.all import GF, QQ, MatrixSpace, QuadraticField, next_prime, previous_prime
from sage.matrix.matrix_generic_dense import Matrix_generic_dense

from sage_degdet.arrays.arithmetic import Arithmetic
from sage_degdet.arrays.digit_field import DigitField, digit_field
from sage_degdet.arrays.prime_field import HugePrimeField, prime_field
from sage_degdet.arrays.rational_field import RationalField
from sage_degdet.arrays.table_field import table_field
from sage_degdet.support.randomness import source

# Floats in FFLAS, one limb, FFLAS, products in a word, two limbs, one quotient, and a word.
THRESHOLDS = 8, 21, 23, 31, 42, 50, 62
PRIMES = {str(p): p for p in (2, 3, 5)}
for bits in THRESHOLDS:
    PRIMES[f"below 2^{bits}"] = int(previous_prime(2**bits))
    PRIMES[f"above 2^{bits}"] = int(next_prime(2**bits))

MAKERS = {
    **{name: partial(prime_field, p) for name, p in PRIMES.items()},
    "table 2^2": partial(table_field, 2, 2),
    "table 3^2": partial(table_field, 3, 2),
    "table 2^9": partial(table_field, 2, 9),
    "table 41^3": partial(table_field, 41, 3),
    "digits 3^2": partial(digit_field, 3, 2),
    "digits, largest prime": partial(digit_field, int(previous_prime(2**29)), 2),
    "digits, largest degree": partial(digit_field, 1129, 6),  # the last such field below 2^61
    "QQ": RationalField,
    "generic QQ(i)": lambda: Arithmetic(QuadraticField(-1, "i")),
    "generic GF(4)": lambda: Arithmetic(GF(4, "a")),
}
ONE_OF_EACH_KIND = ["2", "below 2^21", "below 2^62", "above 2^62", "table 3^2", "digits 3^2", "QQ"]


@cache
def arithmetic(name):
    return MAKERS[name]()


def over(names):
    """Run a test with each of the named arithmetics as ``F``."""
    return pytest.mark.parametrize("F", names, indirect=True)


def largest(F):
    """Return the entry whose code, limbs and digits come nearest to an overflow."""
    if isinstance(F, (HugePrimeField, DigitField)):
        return int(F.field.cardinality()) - 1
    return F.field(-(2**70) - 1) / 3


def sample(F, *shape, zeros=0.25):
    """Draw an array with a share of zeros, and with some entries that are 1 or the largest."""
    rng, edges = source(), [F.one, largest(F) if F.field.is_finite() else F.minus(F.one)]
    entries = F.random(int(np.prod(shape))).tolist()
    entries = [rng.choice(edges) if rng.random() < 0.2 else x for x in entries]
    return F.array([F.zero if rng.random() < zeros else x for x in entries]).reshape(shape)


def of_rank_at_most(F, nrows, ncols, rank):
    return F.product(sample(F, nrows, rank), sample(F, rank, ncols))


def elements(F, a):
    """Return the entries as Sage's elements, once it is checked that they are stored rightly."""
    assert a.dtype == F.dtype
    if isinstance(F, (HugePrimeField, DigitField)) and a.size:
        assert 0 <= a.min() <= a.max() <= largest(F)
    return F.elements(a)


def as_matrix(F, a):
    """Sage's generic matrices share no library with the arrays, and allow every empty shape."""
    kind = None if F.field is QQ else Matrix_generic_dense
    return MatrixSpace(F.field, *a.shape, implementation=kind)(elements(F, a))


def reduced_rows(M):
    """Return the nonzero rows of the reduced echelon form, which determine the row space."""
    form = M.__copy__()
    form.echelonize(algorithm="classical")
    rows = ([form[i, j] for j in range(M.ncols())] for i in range(M.nrows()))
    return [row for row in rows if any(row)]


def rank(M):
    return len(reduced_rows(M))


def stacked(F, batches, length):
    return np.concatenate([F.zeros(0, length), *batches])
