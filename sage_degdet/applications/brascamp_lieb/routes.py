"""The table of routes for a Brascamp-Lieb datum."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, Union

from sage_degdet.applications.brascamp_lieb.blocks import BlockRoute
from sage_degdet.applications.brascamp_lieb.matching import MatchingRoute
from sage_degdet.support.interrupts import watch_field
from sage_degdet.support.routes import Condition, Route, Table
from sage_degdet.support.types import SageMatrix

Solver = Union[MatchingRoute, BlockRoute]
Answer = TypeVar("Answer")


class Solvers:
    """Both routes for one datum. Each keeps what it has found."""

    def __init__(self, maps: tuple[SageMatrix, ...]) -> None:
        self.matching, self.blocks = MatchingRoute(maps), BlockRoute(maps)

    def solve(
        self, task: Callable[[Solver], Answer], algorithm: str | None, discrete: bool = False
    ) -> Answer:
        """Give a task to the route of that name, or else to the first that applies."""
        watch_field(self.blocks.quiver.field)
        return BRASCAMP_LIEB.solve(_Question(self, task, discrete), algorithm)


class _Question(NamedTuple):
    solvers: Solvers
    task: Callable[[Solver], Any]
    discrete: bool


BRASCAMP_LIEB: Table[_Question, Any] = Table(
    "Brascamp-Lieb",
    Route(
        "matching",
        "fractional matroid matching",
        lambda q: q.task(q.solvers.matching),
        Condition(
            "maps of rank 1 or 2, and the scaling equation",
            lambda q: not q.discrete and max(q.solvers.matching.ranks) <= 2,
        ),
    ),
    Route("blocks", "one nc-rank for each point", lambda q: q.task(q.solvers.blocks)),
)
