"""How many random points, in which images of the field, bound the chance of a wrong zero."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import repeat
from typing import NamedTuple

from sage.rings.integer_ring import ZZ

from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.tensor import Tensor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import is_finite, is_number_field
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.parameters import Specialization, cleared_size, constants_of
from sage_degdet.modular.primes import (
    LARGE_PRIMES,
    SMALL_PRIMES,
    Order,
    Reduction,
    order_of,
)
from sage_degdet.modular.working_tensors import cleared_height, working_tensor
from sage_degdet.support.randomness import source

ERROR = Fraction(1, 2**66)  # one answer may rest on a few such experiments, and stay below 2^-64
# There are more primes between half of each bound and the bound (Rosser and Schoenfeld).
_PRIME_COUNTS = {SMALL_PRIMES: 2**16, LARGE_PRIMES: 2**43}


class Sample(NamedTuple):
    """An image of the coefficients, in which ``repetitions`` random points are to be drawn."""

    F: Arithmetic
    tensor: Tensor
    repetitions: int
    effort: int

    def random(self, *shape: int) -> Array:
        return self.F.random(math.prod(shape), self.effort).reshape(shape)


def _repetitions(failure: Fraction, claims: int) -> int:
    count = 1
    while claims * failure**count > ERROR:
        count += 1
    return count


def _random_prime(order: Order, start: int) -> Reduction:
    while not ZZ(p := source().randrange(start // 2, start)).is_pseudoprime():  # a proof below 2^64
        pass
    return Reduction(order, p, 0)


def _random_places(order: Order, bits: int, size: int) -> tuple[Callable[[], Image], int, Fraction]:
    """
    Return a draw of a prime of at least ``size``, a bound on that, and its chance to be unlucky.

    It is unlucky if it divides a given algebraic integer, whose conjugates have so many bits.
    """
    for start, known in _PRIME_COUNTS.items():
        bad = order.degree * bits // (start.bit_length() - 2) + 1
        # No count of the primes of degree one is at hand, so these are listed.
        among = known if order.degree == 1 else max(32 * bad, 256)
        if 2 * size < start and 32 * bad <= among <= known // order.degree**2:
            break
    if order.degree == 1:
        return partial(_random_prime, order, start), start // 2, Fraction(bad, among)
    return lambda: order.place(start, source().randrange(among)), start, Fraction(bad, among)


def samples(A: Coefficients, rows: int, claims: int, least: int = 0) -> Iterator[Sample]:
    """
    Yield images of A over a simplified field, each with at least ``least`` elements.

    Take ``claims`` nonzero polynomials, each made of terms of a determinant with so many ``rows``.
    An entry of that is a sum of entries of A, each times up to three random values. Except with
    probability ``ERROR``, each polynomial is nonzero at some point of some sample. The bounds are
    that of Schwartz and Zippel, and a count of the primes that can divide one coefficient or a
    denominator.
    """
    rows, constants = max(rows, 1), constants_of(A.field)
    field, degree, bits = A.field if constants is None else constants, 3 * rows, 0
    if constants is not None:
        own, bits = cleared_size(A)
        degree += (rows + 1) * own
    elif is_number_field(field):
        bits = math.prod(cleared_height(A)).bit_length() + order_of(field).conjugate_bits
    size, draw, effort = max(256 * degree, least), None, 0
    if is_number_field(field):
        bits = rows * (bits + (len(A) * (rows * A.nrows * A.ncols) ** 2).bit_length())
        draw, choices, unlucky = _random_places(order_of(field), bits, size)
    else:
        if is_finite(field) and field.cardinality() > max(16 * degree, least):
            size = 0  # more points in the field itself cost less than an extension
        image, unlucky, effort = faithful_image(field, size), Fraction(0), size.bit_length()
        working = image.arithmetic.field
        choices = int(working.cardinality()) if is_finite(working) else 8 << effort
    left = _repetitions(2 * (Fraction(degree, choices - 1) + unlucky), max(claims, 1))

    def sample_in(below: Image) -> tuple[Image, Tensor]:
        at = below if constants is None else Specialization(A.field, below)
        return at, working_tensor(A, at)

    # Few images are unlucky, and the factor two above allows for leaving them out.
    lucky = where_lucky(iter(draw, None) if draw else repeat(image), sample_in)
    while left:
        at, tensor = next(lucky)
        repetitions = left if at.is_faithful else 1
        left -= repetitions
        yield Sample(at.arithmetic, tensor, repetitions, effort)
