"""Which images of a field are tried, in order. Each list ends with a faithful one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, count, islice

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


def _extensions(constants: Field, n: int) -> Iterator[Image]:
    """Yield growing extensions of a finite field, since a small one may have no lucky point."""
    least = max(sizes.parameter_field, sample_size(n))
    return (faithful_image(constants, least << r // 2) for r in count())


def _at_points(field: Field, below: Iterator[Image], each: int = 1) -> Iterator[Image]:
    """Give values to the parameters, in images of the constants of which ``each`` make a prime."""
    most = each * min(_MOST_POINTS, sizes.most_primes)
    return (Specialization(field, image) for image in islice(below, most))


def _factors(field: Field, n: int, most: int, quick_first: bool) -> Iterator[Image]:
    """For the first primes that split, yield all the reductions by each."""
    primes = _primes(order_of(field).split_primes, n, quick_first)
    return chain.from_iterable(islice(primes, most))


def search_images(field: Field, n: int) -> Iterator[Image]:
    """Yield images in which arithmetic is fast, and ranks can only be too small."""
    if _has_primes(field):
        yield from islice(_places(field, n), sizes.most_primes)
    elif (constants := constants_of(field)) is not None:
        below = _extensions(constants, n) if constants.is_finite() else _places(constants, n)
        yield from _at_points(field, below)
    yield exact_image(field, n)


def growing_images(field: Field, n: int) -> Iterator[Image]:
    """Yield ``search_images`` and ever larger faithful ones, for a search that rests on chance."""
    yield from search_images(field, n)
    for r in range(1, _MOST_POINTS):
        yield faithful_image(field, sample_size(n) << 3 * r)


def can_lift(field: Field) -> bool:
    """Tell whether ``lifting_images`` begins with an image that is not faithful."""
    constants = constants_of(field)
    return (
        is_modular(field) if constants is None else constants.is_finite() or is_modular(constants)
    )


def small_lifting_images(field: Field, n: int) -> Iterator[Image]:
    """
    Yield ``lifting_images``, but go on with primes as small as the first one for a while.

    Where a search consists of small eliminations, these cost far less for each bit they give.
    """
    if not is_modular(field):
        yield from lifting_images(field, n)
        return
    split_primes = order_of(field).split_primes
    last = 0
    for factors in islice(split_primes(max(sizes.first_prime, sample_size(n))), sizes.most_primes):
        last = factors[0].p
        yield from factors
    later = split_primes(max(sizes.later_primes, last + 1))
    yield from chain.from_iterable(islice(later, sizes.most_primes))
    yield exact_image(field, n)


def lifting_images(
    field: Field, n: int, patience: int | None = None, quick_first: bool = True
) -> Iterator[Image]:
    """
    Yield the images for ``interpolation.lifter``: for each prime that splits, all its reductions.

    Exact work over QQ is done by FLINT, and so may be quicker after only ``patience`` primes.
    """
    constants, most = constants_of(field), sizes.most_primes
    if is_modular(field):
        most = min(patience, most) if patience and field is QQ else most
        yield from _factors(field, n, most, quick_first)
    elif constants is not None and constants.is_finite():
        yield from _at_points(field, _extensions(constants, n))
    elif constants is not None and is_modular(constants):
        yield from _at_points(field, _factors(constants, n, most, quick_first), constants.degree())
    yield exact_image(field, n)
