"""
The one loop behind all answers: search in an image of the field, lift, check, and try again.

It ends, since every list of images in ``schedule`` is finite and closes with a faithful image, in
which the search itself is exact.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sage_degdet.modular.images import Image, UnluckyPrime
from sage_degdet.support.progress import report

Found = TypeVar("Found")
Place = TypeVar("Place")


def where_lucky(places: Iterable[Place], compute: Callable[[Place], Found]) -> Iterator[Found]:
    """Yield what is computed at each prime or point, and pass over the unlucky ones."""
    for place in places:
        try:
            found = compute(place)
        except UnluckyPrime:
            continue
        yield found


def search_and_lift(
    topic: str,
    images: Iterable[Image],
    search: Callable[[Image], Found],
    lift: Callable[[Found], Found | None] | None,
) -> Found:
    """
    Return the first result of ``search`` that is known to hold over the field itself.

    One from a faithful image does. Any other goes to ``lift``, which returns it with its proof, or
    None to ask for another image. Both functions may raise ``UnluckyPrime`` to the same effect.
    Without ``lift``, the first result is returned as it is.
    """

    def attempt(image: Image) -> Found | None:
        found = search(image)
        return found if image.is_faithful or lift is None else lift(found)

    for result in where_lucky(images, attempt):
        if result is not None:
            return result
        report(topic, "trying one more prime")
    raise RuntimeError(f"{topic}: the exact search failed, which is a fault of sage_degdet")
