"""Which images of a field are tried, in order. Each list ends with a faithful one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice

from sage.rings.rational_field import QQ

from sage_degdet.linalg.fields import is_number_field
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.parameters import Specialization, constants_of
from sage_degdet.modular.primes import Reduction, order_of
from sage_degdet.support.types import Field
from sage_degdet.support.working_sizes import sizes

_MOST_POINTS = 40  # values of the parameters, after which they are left as they are


def sample_size(n: int) -> int:
    """Return a field size at which one random point mostly serves a matrix of size n."""
    return max(sizes.least_field, sizes.field_per_row * n)


def exact_image(field: Field, n: int) -> Image:
    """Return a faithful image that has enough points for a matrix of size n."""
    return faithful_image(field, sample_size(n))


def _has_primes(field: Field) -> bool:
    return is_number_field(field) and field.is_absolute()


def has_quick_images(field: Field) -> bool:
    """Tell whether ``search_images`` begins with an image that is not faithful."""
    return _has_primes(field) or constants_of(field) is not None


def is_modular(field: Field) -> bool:
    """Tell whether answers over this field can be lifted by Chinese remainders."""
    return _has_primes(field) and order_of(field).splits_often


def _primes(
    primes_from: Callable[[int], Iterator[list[Reduction]]], n: int, quick_first: bool = True
) -> Iterator[list[Reduction]]:
    """Yield one prime that is quick to compute with on arrays, and then large ones."""
    least = sample_size(n)
    if quick_first:
        first = next(primes_from(max(sizes.first_prime, least)))
        yield first
        least = first[0].p + 1
    yield from primes_from(max(sizes.later_primes, least))


def _places(field: Field, n: int) -> Iterator[Image]:
    return (factors[0] for factors in _primes(order_of(field).primes, n))


def search_images(field: Field, n: int) -> Iterator[Image]:
    """Yield images in which arithmetic is fast, and ranks can only be too small."""
    if _has_primes(field):
        yield from islice(_places(field, n), sizes.most_primes)
    elif (constants := constants_of(field)) is not None:
        if constants.is_finite():  # the field grows, since a small one may have no lucky point
            least = max(sizes.parameter_field, sample_size(n))
            below: Iterator[Image] = (
                faithful_image(constants, least << r // 2) for r in range(_MOST_POINTS)
            )
        else:
            below = _places(constants, n)
        for image in islice(below, min(_MOST_POINTS, sizes.most_primes)):
            yield Specialization(field, image)
    yield exact_image(field, n)


def lifting_images(
    field: Field, n: int, patience: int | None = None, quick_first: bool = True
) -> Iterator[Image]:
    """
    Yield images for Chinese remainders: for each prime that splits, all the reductions by it.

    Exact work over QQ is done by FLINT, and so may be quicker after only ``patience`` primes.
    """
    if is_modular(field):
        most = min(patience, sizes.most_primes) if patience and field is QQ else sizes.most_primes
        primes = _primes(order_of(field).split_primes, n, quick_first)
        yield from chain.from_iterable(islice(primes, most))
    yield exact_image(field, n)
