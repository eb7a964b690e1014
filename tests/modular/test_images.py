"""Images are homomorphisms, and what is lifted from them is what went in."""

from fractions import Fraction
from itertools import islice

import pytest
from sage.all import GF, QQ, QuadraticField, matrix, prod

from sage_degdet import linear_symbolic_matrix
from sage_degdet.modular import working_tensors
from sage_degdet.modular.images import UnluckyPrime, faithful_image
from sage_degdet.modular.lifting import ChineseRemainders
from sage_degdet.modular.polynomial_check import first_variables_exactly
from sage_degdet.modular.prime_check import vanishes
from sage_degdet.modular.primes import SMALL_PRIMES, order_of
from sage_degdet.modular.random_points import _random_places
from sage_degdet.modular.schedule import lifting_images, search_images
from tests.algorithms.test_rank import first_primes
from tests.fields import FIELDS, irrational
from tests.small_sizes import small_sizes

NUMBER_FIELDS = [FIELDS[name] for name in ("QQ", "QQ(i)", "cubic", "cyclotomic")]


def applied(image, values):
    return image.reduce(image.encode(list(values)))


def assert_homomorphism(image, x, y):
    F, (a, b, total, product) = image.arithmetic, applied(image, [x, y, x + y, x * y])[:, None]
    assert F.elements(F.add(a, b)) == F.elements(total)
    assert F.elements(F.multiply(a, b)) == F.elements(product)


@pytest.mark.parametrize("name", FIELDS)
def test_the_first_image_is_a_homomorphism(name):
    field, a = FIELDS[name], irrational(FIELDS[name])
    assert_homomorphism(next(search_images(field, 3)), a**3 + 1, 1 / a)


@pytest.mark.parametrize(
    ("q", "size"), [(2, 2**8), (4, 2**12), (9, 3**20), (2**40, 2**70), (2**61 - 1, 2**70)]
)
def test_extension_of_a_finite_field(q, size):
    field = GF(q, "a")
    image, values = faithful_image(field, size), [field.random_element() for _ in range(3)]
    F = image.arithmetic
    assert F.field.cardinality() >= size and image.elements(applied(image, values)) == values
    assert_homomorphism(image, *values[:2])
    u, v = F.random(2)[:, None, None]
    assert image.point(u) * image.point(v) == image.point(F.multiply(u, v))


def test_an_element_outside_the_field_does_not_descend():
    image = faithful_image(GF(2), 256)
    with pytest.raises(UnluckyPrime, match="descend"):
        image.elements(image.arithmetic.array([2]))


def test_poles_are_unlucky():
    with pytest.raises(UnluckyPrime):
        applied(next(search_images(QQ, 3)), [1 / QQ(first_primes(QQ, 1))])
    s = FIELDS["GF(2)(s)"].gen()
    with small_sizes(), pytest.raises(UnluckyPrime):
        applied(next(search_images(s.parent(), 1)), [1 / (s**4 - s)])


def guesses(field, M, key):
    remainders = ChineseRemainders()
    for image in lifting_images(field, 3):
        if pool := remainders.add(
            key(image), image, [applied(image, M.list()).reshape(M.dimensions())]
        ):
            yield pool


@pytest.mark.parametrize("field", NUMBER_FIELDS, ids=str)
def test_rows_with_long_entries_are_lifted_from_one_pool(field):
    a = irrational(field)
    M = matrix(field, [[1, a / 10**90, 0], [0, 1, (a + 3**200) / 7**50]])
    pools = guesses(field, M, key=lambda image: image.p < 2**40)  # the first prime stands apart
    (found,) = next(filter(None, (pool.matrices() for pool in pools)))
    assert all(row == row[i] * own for i, (row, own) in enumerate(zip(found, M)))


@pytest.mark.parametrize("field", NUMBER_FIELDS, ids=str)
def test_a_product_of_the_first_primes_does_not_vanish(field):
    primes = islice(order_of(field).split_primes(SMALL_PRIMES), 9)
    N, a = prod(factors[0].p for factors in primes), irrational(field)
    A = linear_symbolic_matrix([matrix(field, [[a, a + N], [1 / QQ(N), 0]])])._data
    U = matrix(field, [[1, 0]])
    assert not vanishes(A, U, matrix(field, [[1, -1]]))
    assert vanishes(A, U, matrix(field, [[a + N, -a]]))


def test_exact_check_over_a_field_without_parameters():
    field = QuadraticField(2)
    r = field.gen()
    matrices = [matrix(field, [[r, 2], [1, r]]), matrix(field, [[1, 0], [0, 0]])]
    P, Qt = matrix(field, [[1, -r], [0, 1]]), matrix(field, [[r, -1], [0, 1]])
    bases = [[[M[[i]] for i in (0, 1)] for M in (P, Qt)]]
    assert first_variables_exactly(linear_symbolic_matrix(matrices)._data, [0, 1], bases) == [
        [[1, 2], [2, 0]]
    ]


def test_large_coefficients_over_a_finite_field_are_not_kept(monkeypatch):
    monkeypatch.setattr(working_tensors, "_LARGEST_KEPT", 0)
    A = linear_symbolic_matrix([matrix(GF(1009), 3, 3, range(k, k + 9)) for k in (0, 5)])
    assert A.nc_rank(algorithm="wong") == 2 and not any(A._data.cache["encoded"].values())


def test_long_entries_are_sampled_modulo_large_primes():
    for bits, least in (100, 10**6), (10**6, 2**48), (10**14, 2**48):
        draw, bound, unlucky = _random_places(order_of(QQ), bits, 1)
        assert draw().p >= bound >= least
        assert unlucky >= Fraction(bits // 50, 2**43)
