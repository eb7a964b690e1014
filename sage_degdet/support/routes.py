"""
Tables of routes: the ways to solve one problem, in the order in which the default tries them.

A table is the one place where a route is chosen. It serves ``algorithm=``, the line that
``verbose=True`` prints, the page of routes in the manual, and the tests that force each route.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Generic, NoReturn, TypeVar

from sage.misc.randstate import seed

from sage_degdet.support import progress
from sage_degdet.support.limits import LimitError

Question = TypeVar("Question", contravariant=True)
Answer = TypeVar("Answer")

_is_inner: ContextVar[bool] = ContextVar("is_inner", default=False)  # some route is under way


@contextmanager
def naming_routes(is_naming: bool) -> Iterator[bool]:
    """Let work that prepares a question name no route. Yield whether routes were named before."""
    was_naming, token = not _is_inner.get(), _is_inner.set(not is_naming)
    try:
        yield was_naming
    finally:
        _is_inner.reset(token)


@dataclass(frozen=True)
class Condition(Generic[Question]):
    """A test, and the words for it in the manual and in errors."""

    words: str
    holds: Callable[[Question], object]


ALWAYS: Condition = Condition("", lambda question: True)
NEVER: Condition = Condition("nothing", lambda question: False)


@dataclass(frozen=True)
class Route(Generic[Question, Answer]):
    """
    A method that is right wherever it has what it ``needs``, and is the default where it ``pays``.

    ``run`` may return None, which hands the question on to the later routes, even if this one was
    forced. A route that ``is_tentative`` does so where it turns out not to apply, and then forcing
    it is an error.
    """

    name: str
    method: str
    run: Callable[[Question], Answer | None]
    needs: Condition[Question] = ALWAYS
    pays: Condition[Question] = ALWAYS
    is_tentative: bool = False


class Table(Generic[Question, Answer]):
    """The routes for one ``problem``. Every question must find one that answers it."""

    def __init__(self, problem: str, *routes: Route[Question, Answer]) -> None:
        self.problem, self.routes = problem, routes

    def solve(self, question: Question, algorithm: str | None = None) -> Answer:
        """Answer by the route of that name, or else by the first that applies and pays."""
        if algorithm is None:
            return self._by_default(self.routes, question)
        return self.solve_each([question], algorithm)[0]

    def solve_each(self, parts: Sequence[Question], algorithm: str | None) -> list[Answer]:
        """Answer for all parts of one input. A route that is named must apply to each."""
        if algorithm is None:
            return [self._by_default(self.routes, question) for question in parts]
        route = next((route for route in self.routes if route.name == algorithm), None)
        if route is None:
            self._refuse(parts, "there is no route of that name")
        if not all(map(route.needs.holds, parts)):
            self._refuse(parts, f"that route needs {route.needs.words}")
        answers = []
        for question in parts:
            answer = self._run(route, question)
            if answer is None and route.is_tentative:
                answer = self._run_without_chance(route, question)
                if answer is None:
                    self._refuse(parts, f"that route needs {route.needs.words}")
            later = self.routes[self.routes.index(route) + 1 :]
            answers.append(self._by_default(later, question) if answer is None else answer)
        return answers

    def check_name(self, algorithm: str | None) -> None:
        """Refuse an unknown name before any question is at hand, for routes that need nothing."""
        if algorithm is not None and all(route.name != algorithm for route in self.routes):
            self._refuse([], "there is no route of that name")

    def _by_default(self, routes: Sequence[Route[Question, Answer]], question: Question) -> Answer:
        for route in routes:
            if route.pays.holds(question) and route.needs.holds(question):
                answer = self._run(route, question)
                if answer is not None:
                    return answer
        raise RuntimeError(f"{self.problem}: no route answered, which is a fault of sage_degdet")

    def _run(self, route: Route[Question, Answer], question: Question) -> Answer | None:
        """Run a route, and name it unless it serves another one."""
        if not progress.is_shown() or _is_inner.get():
            return route.run(question)
        line = f"{self.problem}: route {route.name!r} ({route.method})"
        if not route.is_tentative:
            progress.announce(line)
        token = _is_inner.set(True)
        try:
            answer = route.run(question)
        finally:
            _is_inner.reset(token)
        if route.is_tentative and answer is not None:
            progress.announce(line)
        return answer

    def _run_without_chance(
        self, route: Route[Question, Answer], question: Question
    ) -> Answer | None:
        """Fix the seed, so that a route that an error offers is sure to work when it is named."""
        with seed(0):
            return self._run(route, question)

    def _applies(self, route: Route[Question, Answer], question: Question) -> bool:
        try:
            if not route.needs.holds(question):
                return False
            if not route.is_tentative:
                return True
            return progress.silenced(self._run_without_chance, route, question) is not None
        except LimitError:
            return False

    def _refuse(self, parts: Sequence[Question], cause: str) -> NoReturn:
        fit = (r for r in self.routes if all(self._applies(r, question) for question in parts))
        names = ", ".join(repr(route.name) for route in fit)
        choice = f"one of {names}, or None" if names else "None"
        raise ValueError(f"{cause}; for this input, algorithm must be {choice}")
