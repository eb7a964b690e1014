"""
Refusing a polytope Q(A) that has more vertices than memory holds, before any is listed.

Each estimate errs on the low side, and stops early on a small polytope. The seed is fixed, so that
a refusal does not depend on chance.
"""

from __future__ import annotations

import math
import random
from collections import defaultdict
from itertools import count

from sage_degdet.algorithms.degrees.vertices import optimal_vertex
from sage_degdet.polytopes import sizes
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.polyhedra import Point

_DESCENTS = 4  # with f times fewer vertices than estimated, all go so deep once in f^4 times
_FAR_BELOW = 50  # a repeat that points to so many times fewer vertices ends the draws
_RAREST = 50  # and so do so many draws for each one of a kind that has not repeated


def _optimum(oracle: Oracle, weights: list[int], size: int | None) -> Point:
    return tuple(optimal_vertex(oracle.A, weights, size, proof=False) or ())


def _most_integral_points(oracle: Oracle, size: int | None) -> int:
    m = len(oracle.A)
    in_simplex = math.comb(m + oracle.rank, m) if size is None else math.comb(m + size - 1, size)
    return min(in_simplex, math.prod(x + 1 for x in oracle.extents))


def _box_dimension(oracle: Oracle) -> int:
    """The coordinates of a vertex that are as large as they can be span a face of Q: a box."""
    vertex = _optimum(oracle, [1] * len(oracle.A), None)
    return sum(x == extent for x, extent in zip(vertex, oracle.extents))


def _forks_often(oracle: Oracle, size: int | None, forks: int, rng: random.Random) -> bool:
    """
    Descend through faces, making one coordinate after another largest or least by a coin.

    Tell whether the coin mattered so many times. A face that deep is reached with the chance
    2^-forks, and these faces are disjoint. So among far fewer vertices it seldom does.
    """
    m, base = len(oracle.A), max(oracle.extents) + 1
    weights = [0] * m
    for k in rng.sample(range(m), min(m, 3 * forks)):
        ways = [[base * c + sign * (j == k) for j, c in enumerate(weights)] for sign in (1, -1)]
        high, low = (_optimum(oracle, way, size)[k : k + 1] for way in ways)
        forks, weights = forks - (high != low), rng.choice(ways)
        if not forks:
            return True
    return False


def _by_repeats(
    oracle: Oracle, size: int | None, lowest: int, most: int, rng: random.Random
) -> int:
    """
    Estimate the number of vertices by how soon the optima of random weights repeat.

    Vertices with many coordinates strictly between their bounds, as on a long odd cycle, are the
    most numerous and are seldom drawn. So each number of those coordinates is counted apart.
    """
    m, estimate = len(oracle.A), 0
    seen: defaultdict[int, set[Point]] = defaultdict(set)
    repeated: set[int] = set()
    for draws in count(1):
        vertex = _optimum(oracle, [rng.randrange(lowest * m**2, m**2) for _ in range(m)], size)
        kind = sum(0 < x < extent for x, extent in zip(vertex, oracle.extents))
        if vertex in seen[kind]:
            repeated.add(kind)
        elif kind not in repeated:
            seen[kind].add(vertex)
        estimate = sum(sizes.population(len(own)) for own in seen.values())
        going = sum(len(own) for kind, own in seen.items() if kind not in repeated)
        is_small = bool(repeated) and _FAR_BELOW * sizes.population(draws) < most
        if estimate > most or is_small or draws > _RAREST * going:
            break
    return estimate


def check_memory_for(oracle: Oracle, size: int | None, dimension: int) -> None:
    """Refuse Q or a nonempty slice, to be written with so many coordinates, if it is too large."""
    rng, most = random.Random(0), sizes.most_vertices(dimension)
    if _most_integral_points(oracle, size) <= most:
        return
    if size is None:
        sizes.check_vertices(2 ** _box_dimension(oracle), dimension)
    forks = most.bit_length()
    if all(_forks_often(oracle, size, forks, rng) for _ in range(_DESCENTS)):
        sizes.check_vertices(2**forks, dimension)
    # Most vertices of Q may have few variables or many. On a slice, only differences count.
    for lowest in (-4, -1) if size is None else (-1,):
        sizes.check_vertices(_by_repeats(oracle, size, lowest, most, rng), dimension)


def check_memory_for_orbits(oracle: Oracle, size: int | None, dimension: int, order: int) -> None:
    """Refuse if there are too many orbits of vertices, under a group of this order."""
    rng, most = random.Random(0), order * sizes.most_vertices(dimension)
    if _most_integral_points(oracle, size) <= most:
        return
    if size is None:
        sizes.check_vertices(2 ** _box_dimension(oracle) // order, dimension)
    forks = most.bit_length()
    descents = (_forks_often(oracle, size, forks, rng) for _ in range(_DESCENTS))
    if forks <= len(oracle.A) and all(descents):
        sizes.check_vertices(2**forks // order + 1, dimension)
