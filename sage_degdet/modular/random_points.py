"""Random evaluations, in fields that are large enough to bound the chance of error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import repeat
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ

from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.tensor import Tensor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import extension
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.primes import (
    LARGE_PRIMES,
    SMALL_PRIMES,
    Order,
    Reduction,
    UnluckyPrime,
    order_of,
)
from sage_degdet.modular.working_tensors import (
    coefficient_height,
    is_modular,
    sample_size,
    working_tensor,
)
from sage_degdet.support.randomness import source

ERROR = Fraction(1, 2**66)  # one answer may rest on a few such experiments, and stay below 2^-64
_PRIME_COUNT = 2**43  # there are more primes between 2^49 and 2^50 (Rosser and Schoenfeld)


class Trial(NamedTuple):
    image: Image
    tensor: Tensor
    point: Array


def _repetitions(failure: Fraction, n: int) -> int:
    count = 1
    while n * failure**count > ERROR:
        count += 1
    return count


def _random_reductions(order: Order) -> Iterator[Reduction]:
    while True:
        p = source().randrange(LARGE_PRIMES // 2, LARGE_PRIMES)
        if ZZ(p).is_pseudoprime():  # a proof below 2^64
            yield Reduction(order, p, 0)


def trials(A: Coefficients, variables: int) -> Iterator[Trial]:
    """
    Yield images of A with random values for the variables.

    Take any ``A.max_size`` nonzero polynomials in the variables, each made of terms of one minor.
    Except with probability ``ERROR``, each is nonzero in some trial. The bounds are that of
    Schwartz and Zippel, and a count of the primes that can divide one coefficient.
    """
    n = max(A.max_size, 1)
    if not is_modular(A.field):
        image, effort = faithful_image(A.field, sample_size(n)), 8 + n.bit_length()
        field, tensor = image.arithmetic.field, working_tensor(A, image)
        choices = int(field.cardinality()) - 1 if field.is_finite() else 8 << effort
        for _ in range(_repetitions(Fraction(n, choices), n)):
            yield Trial(image, tensor, image.arithmetic.random(variables, effort))
        return
    order = order_of(A.field)
    row_sum = A.ncols * len(A) * coefficient_height(A) * order.growth
    bad_primes = order.degree * n * row_sum.bit_length() // 48
    at_point = Fraction(4 * n, LARGE_PRIMES)
    if order.degree == 1:
        reductions, points = _random_reductions(order), 1
        primes = _repetitions(at_point + Fraction(bad_primes, _PRIME_COUNT), n)
    else:  # no count of split primes is at hand, so take more of them than can be bad
        reductions, points = (
            (images[0] for images in order.primes(LARGE_PRIMES)),
            _repetitions(at_point, n),
        )
        primes = bad_primes + 1
    while primes:
        image = next(reductions)
        try:
            tensor = working_tensor(A, image)
        except UnluckyPrime:
            continue
        primes -= 1
        for _ in range(points):
            yield Trial(image, tensor, image.arithmetic.random(variables))


def sampling_fields(
    A: Coefficients, degree: int
) -> Iterator[tuple[Any, Map, Callable[[], Any], int]]:
    """
    Yield, without end, Sage fields in which to evaluate polynomials of this degree at random.

    With each come the map into it, a random draw, and the number of values that it can give. A
    number field is reduced modulo a new prime each time, where Singular is many times faster.
    """
    if is_modular(A.field):
        values = list({x for item in A for x in item.entries().values()})
        for image, *_ in order_of(A.field).primes(SMALL_PRIMES):
            F = image.arithmetic
            with suppress(UnluckyPrime):
                table = dict(zip(values, F.elements(image.reduce(image.encode(values)))))
                yield F.field, table.__getitem__, F.field.random_element, image.p
    field, embed = extension(A.field, max(256, 8 * degree))
    size = int(field.cardinality()) if field.is_finite() else 2**12 * degree
    yield from repeat((field, embed, sampler(field, size), size))
