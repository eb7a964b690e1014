"""The one loop, and the lists of images that it runs over."""

from itertools import islice

import pytest
from sage.all import GF, QQ, CyclotomicField, QuadraticField

from sage_degdet.modular.images import UnluckyPrime
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import lifting_images, search_images
from tests.fields import FIELDS, SELDOM_SPLIT
from tests.small_sizes import small_sizes


@pytest.mark.parametrize("images", [search_images, lifting_images])
@pytest.mark.parametrize("field", [*FIELDS.values(), SELDOM_SPLIT], ids=[*FIELDS, "seldom split"])
def test_a_lift_that_never_succeeds_ends_in_the_field_itself(images, field):
    with small_sizes(most_primes=3):
        last = search_and_lift("test", images(field, 3), lambda image: image, lambda found: None)
    assert last.is_faithful


def test_only_an_unlucky_prime_is_caught():
    def search(image):
        if image.p < 11:
            raise UnluckyPrime
        return image.p // (image.p - 13)

    with small_sizes():
        assert search_and_lift("test", search_images(QQ, 1), search, None) == 11 // -2
        with pytest.raises(ZeroDivisionError):
            search_and_lift("test", search_images(QQ, 1), search, lambda found: None)


def test_an_unlucky_exact_search_is_an_error_and_no_hang():
    def search(image):
        raise UnluckyPrime

    with pytest.raises(RuntimeError, match="fault of sage_degdet"):
        search_and_lift("test", search_images(GF(7), 1), search, None)


@pytest.mark.parametrize(
    ("field", "primes"),
    [(QQ, [3, 5, 7]), (QuadraticField(-1), [5, 13, 17]), (CyclotomicField(5), [11, 31, 41])],
    ids=str,
)
def test_each_split_prime_comes_once_with_all_its_roots(field, primes):
    with small_sizes():
        images = list(islice(lifting_images(field, 1), 3 * field.degree()))
    assert [image.p for image in images] == [p for p in primes for _ in range(field.degree())]
    assert len({(image.p, image.root) for image in images}) == len(images)
