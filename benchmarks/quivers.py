"""Quiver representations: the digits of the weights, the number of vertices, and small fields."""

import random

from sage.all import GF, QQ, matrix

from benchmarks.measure import compare, timed
from sage_degdet import QuiverRepresentation


def _path(n):
    return [(v, v + 1) for v in range(n - 1)]


def _verified_filtration(field, dimensions, ends, theta, pool=range(-9, 10)):
    """Time the way from the maps to a filtration that has been verified."""
    draw = random.Random(0)
    pool = pool if field is QQ else list(field)
    arrows = [
        (s, t, matrix(field, dimensions[t], dimensions[s], lambda i, j: draw.choice(pool)))
        for s, t in ends
    ]
    return timed(
        lambda: (
            QuiverRepresentation(dimensions, arrows).harder_narasimhan_filtration(theta).verify()
        )
    )


def _falling(n, digits):
    """The leading digits are the same for all lengths."""
    leading, rest = random.Random(0), random.Random(1)
    unit = 10 ** (digits - 4)
    weights = (leading.randint(-9999, 9999) * unit + rest.randrange(unit) for _ in range(n))
    return sorted(weights, reverse=True)


def quiver_weights():
    for name, dimensions, ends in (
        ("thin path of 300", [1] * 300, _path(300)),
        ("path of 300, dimension 3", [3] * 300, _path(300)),
        ("double arrows at (5, 7, 6)", [5, 7, 6], 2 * _path(3)),
        ("30 lines in QQ^4", [1] * 30 + [4], [(v, 30) for v in range(30)]),
        ("100 double arrows, dimension 2", [2] * 101, 2 * _path(101)),
    ):
        long, short = (
            _verified_filtration(QQ, dimensions, ends, _falling(len(dimensions), k), range(1, 20))
            for k in (100, 4)
        )
        compare(f"{name}, 100 digits", long, "4 digits", short, slower=3)


def quiver_fields():
    five = [(2, 4), (3, 0), (2, 0), (2, 1), (1, 0), (1, 3)]
    for name, *case in (
        ("five vertices", [2, 2, 1, 2, 2], five, [-18, 12, 18, -3, -4]),
        ("3-Kronecker at (7, 19)", [7, 19], [(0, 1)] * 3, [19, -7]),
        ("3-Kronecker at (20, 21)", [20, 21], [(0, 1)] * 3, [1, 0]),
    ):
        rational = _verified_filtration(QQ, *case)
        for order in 2, 3, 4, 16:
            ours = _verified_filtration(GF(order), *case)
            compare(f"filtration, {name}, GF({order})", ours, "QQ", rational, slower=10)


ROWS = quiver_weights, quiver_fields
