"""
Refusing a walk that memory cannot hold, before it begins.

It may have too many orbits, or too many edges at one vertex. Each estimate errs on the low side,
and the seed is fixed, so that a refusal does not depend on chance.
"""

from __future__ import annotations

import random
from collections.abc import Mapping

from sage_degdet.algorithms.degrees.vertices import optimal_vertex
from sage_degdet.linalg.permutations import Group, Vector
from sage_degdet.polytopes.nc.estimates import check_memory_for_orbits
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.support.limits import check_limit, limits

_EDGES = 8  # that are drawn
_RANGE = 2**20  # of the random weights
_COPIES = 9  # of the edges at a vertex, that its cone holds

Weights = Mapping[int, int]  # the other variables are set to zero


def _optimum(oracle: Oracle, weights: Weights, size: int | None) -> Vector:
    found = optimal_vertex(oracle.A.select(list(weights)), list(weights.values()), size, False)
    values = dict(zip(weights, found or ()))
    return tuple(values.get(k, 0) for k in range(len(oracle.A)))


def _gain(weights: Weights, u: Vector, v: Vector) -> int:
    return sum(c * (u[k] - v[k]) for k, c in weights.items())


def _drawn(oracle: Oracle, size: int | None, rng: random.Random) -> dict[int, int]:
    """Return random weights on the support of a highest vertex. A greedy one is most symmetric."""
    m = len(oracle.A)
    greedy = _optimum(oracle, dict.fromkeys(rng.sample(range(m), m), 1), size)
    return {k: rng.randrange(_RANGE, 2 * _RANGE) for k in range(m) if greedy[k]}


def _with_cone(oracle: Oracle, size: int | None, weights: dict[int, int]) -> tuple[Vector, Weights]:
    """Drop variables until the optimum is a vertex at which the walk needs a cone."""
    while True:
        vertex = _optimum(oracle, weights, size)
        weights = {k: c for k, c in weights.items() if vertex[k]}
        if size is not None or sum(vertex) < oracle.rank or len(weights) <= 1:
            return vertex, weights
        weights.popitem()


def _neighbour(
    oracle: Oracle, size: int | None, vertex: Vector, own: Weights, goal: Weights
) -> Vector:
    """Turn the weights of a vertex into others, until the optimum first changes."""
    variables, steep = sorted({*own, *goal}), 4 * _RANGE * oracle.rank
    start = {k: own.get(k, -steep) for k in variables}
    end = {k: goal.get(k, 0) + steep for k in variables}  # edges that rise tend to be long
    other = _optimum(oracle, end, size)
    while (loss := _gain(start, vertex, other)) > 0 and (gain := _gain(end, other, vertex)) > 0:
        tie = {k: gain * start[k] + loss * end[k] for k in variables}
        better = _optimum(oracle, tie, size)
        if _gain(tie, better, vertex) <= 0:
            return other
        other = better
    return vertex


def _check_edges(oracle: Oracle, size: int | None, group: Group) -> None:
    """The images of one edge under the stabilizer of its end are among the edges there."""
    m, rng = group.degree, random.Random(0)
    if _COPIES * m * group.order <= limits.working_entries:
        return
    vertex, weights = _with_cone(oracle, size, _drawn(oracle, size, rng))
    order = group.stabilizer(vertex).order
    for _ in range(_EDGES if _COPIES * m * order > limits.working_entries else 0):
        other = _neighbour(oracle, size, vertex, weights, _drawn(oracle, size, rng))
        both = tuple(x + (oracle.rank + 1) * y for x, y in zip(vertex, other))
        check_limit(
            "working_entries",
            _COPIES * m * order // group.stabilizer(both).order,
            "the estimated number of entries in the edges at one vertex",
            "nc_optimal_vertex() and nc_polytope_contains() list no edges",
        )


def check_memory_for_walk(oracle: Oracle, size: int | None, group: Group) -> None:
    _check_edges(oracle, size, group)
    check_memory_for_orbits(oracle, size, group.degree, group.order)
