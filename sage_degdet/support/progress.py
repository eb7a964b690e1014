"""Progress reports for ``verbose=True``: bars at a terminal or in a notebook, lines in a log."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from contextvars import ContextVar, copy_context
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from sage_degdet.support.interrupts import raise_pending

_INTERVAL = 1.0  # seconds between two lines on one topic
_DELAY = 0.2  # seconds that a topic lasts before it gets a bar


class _Lines:
    """Prints the first report on a topic, and after that at most one a second."""

    def __init__(self) -> None:
        self._last: dict[str, float] = {}
        self.announced: set[str] = set()

    def write(self, line: str) -> None:
        print(line, flush=True)

    def show(self, topic: str, state: str, done: int | None, total: int | None) -> None:
        now = time.monotonic()
        if topic not in self._last or now - self._last[topic] >= _INTERVAL:
            self._last[topic] = now
            print(f"{topic}: {state}", flush=True)

    def close(self) -> None:
        pass


class _Bars:
    """One bar. A topic that counts its work keeps it, until that is done or falls silent."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._topic, self._last = "", 0.0
        self.announced: set[str] = set()

    def write(self, line: str) -> None:
        """Print a line above the bar, which the next report draws again."""
        if self._bar is not None and self._bar.format_dict["elapsed"] > _DELAY:
            self._bar.clear()
        print(line, flush=True)

    def show(self, topic: str, state: str, done: int | None, total: int | None) -> None:
        if self._bar is None:
            # The text bar needs no widgets, so it shows in every front end and in a saved notebook.
            tqdm = import_module("tqdm").tqdm
            unmonitored = type("tqdm", (tqdm,), {"monitor_interval": 0})  # it would start a thread
            self._bar = unmonitored(file=sys.stdout, miniters=0, delay=_DELAY, dynamic_ncols=True)
        bar, is_busy = self._bar, self._bar.total is not None and self._bar.n < self._bar.total
        now = time.monotonic()
        if topic == self._topic or not is_busy or now - self._last > _INTERVAL:
            self._last = now
            self._topic, bar.desc, bar.n, bar.total = topic, f"{topic}: {state}", done or 0, total
            bar.bar_format = "{desc} |{bar}| {elapsed}" if total else "{desc} [{elapsed}]"
        bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


_display: ContextVar[_Lines | _Bars | None] = ContextVar("display", default=None)


def _has_screen() -> bool:
    in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
    return in_notebook or bool(getattr(sys.stdout, "isatty", bool)())


def reported(function: Callable[..., Any], *args: Any, **options: Any) -> Any:
    """Call a function, and show the reports that are made inside it."""
    if _display.get() is not None:
        return function(*args, **options)
    display = _Bars() if _has_screen() and find_spec("tqdm") else _Lines()
    context = copy_context()
    context.run(_display.set, display)
    try:
        return context.run(function, *args, **options)
    finally:
        display.close()


def silenced(function: Callable[..., Any], *args: Any) -> Any:
    """Call a function without showing its reports."""
    if _display.get() is None:
        return function(*args)
    context = copy_context()
    context.run(_display.set, None)
    return context.run(function, *args)


def is_shown() -> bool:
    """Tell whether the work at hand is verbose."""
    return _display.get() is not None


def announce(line: str) -> None:
    """Print a line that stays, once in a verbose call, however short that is."""
    if (display := _display.get()) is not None and line not in display.announced:
        display.announced.add(line)
        display.write(line)


def report(topic: str, state: str, done: int | None = None, total: int | None = None) -> None:
    """Say how far some work is. Every long loop does, so this is also where interrupts land."""
    raise_pending()
    if (display := _display.get()) is not None:
        display.show(topic, state, done, total)
