"""Rows of rationals from their residues."""

from itertools import islice

from sage.all import QQ, matrix

from sage_degdet.modular.lifting import ChineseRemainders
from sage_degdet.modular.schedule import small_lifting_images
from tests.differential import seeded


def test_a_row_lifts_from_fewer_digits_than_one_fraction_needs():
    rng, bits = seeded(0), 400
    row = matrix(QQ, [[rng.getrandbits(bits) - rng.getrandbits(bits) for _ in range(12)]])
    row /= row[0, 0]
    pool, modulus = ChineseRemainders(), 1
    for image in islice(small_lifting_images(QQ, 1), 100):
        modulus *= image.p
        guess = pool.matrices((), image, [image.reduce(image.encode(row.list()))[None]])
        if guess is not None:
            break
    assert guess[0] / guess[0][0, 0] == row
    assert modulus.bit_length() < 1.5 * bits
