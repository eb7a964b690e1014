"""How many vertices memory holds, and quick ways to tell that a polytope has more."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from sage_degdet.support.limits import LimitError, check_limit, limits

_WITHOUT_VERTICES = "nc_optimal_vertex() and nc_polytope_contains() list no vertices"


def _entries_per_vertex(dimension: int) -> int:
    """Sage keeps each vertex as an object with a vector of rationals, beside our own copies."""
    return 14 * dimension + 100


def most_vertices(dimension: int) -> int:
    return limits.working_entries // _entries_per_vertex(dimension)


def check_entries(entries: int) -> None:
    what = "the estimated number of entries in the vertices of the polytope"
    check_limit("working_entries", entries, what, _WITHOUT_VERTICES)


def check_vertices(count: int, dimension: int) -> None:
    check_entries(count * _entries_per_vertex(dimension))


def distinct_draws(draw: Callable[[], Hashable], enough: int) -> int:
    """Count the draws before one repeats, until their ``population`` is more than ``enough``."""
    seen: set[Hashable] = set()
    while population(len(seen)) <= enough and (value := draw()) not in seen:
        seen.add(value)
    return len(seen)


def population(distinct: int) -> int:
    """
    Estimate from below the size of a set in which so many draws were distinct.

    In a set f times smaller, the chance of that is at most about exp(-2 f).
    """
    return distinct**2 // 4


@contextmanager
def advising(instead: str) -> Iterator[None]:
    """Let the refusal of a polytope name the methods of an application, for those of a matrix."""
    try:
        yield
    except LimitError as error:
        error.args = (str(error).replace(_WITHOUT_VERTICES, instead),)
        raise
