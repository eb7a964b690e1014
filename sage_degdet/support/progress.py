"""The frame of long work, and its progress reports for ``verbose=True``."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sage_degdet.support.interrupts import between_calls

_INTERVAL = 1.0  # seconds between two lines on one topic
_last_line: ContextVar[dict[str, float] | None] = ContextVar("last_line", default=None)


@contextmanager
def reporting(verbose: bool) -> Iterator[None]:
    """Print, or silence, the reports made inside the block."""
    token = _last_line.set({} if verbose else None)
    try:
        yield
    finally:
        _last_line.reset(token)


@contextmanager
def computing(verbose: bool) -> Iterator[None]:
    """Run the package's own work: with its reports, and safe to interrupt."""
    with reporting(verbose), between_calls():
        yield


def report(topic: str, state: str) -> None:
    """Print the first report on a topic, and after that at most one a second."""
    last_line = _last_line.get()
    if last_line is None:
        return
    now = time.monotonic()
    if topic not in last_line or now - last_line[topic] >= _INTERVAL:
        last_line[topic] = now
        print(f"{topic}: {state}", flush=True)
