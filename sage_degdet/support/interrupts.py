"""
Where Ctrl-C and Sage's ``alarm`` take effect.

Sage jumps straight out of a C library, which corrupts memory if that was inside ``malloc``. Our
work is mostly many short calls, where this is likely. So it lets each such call finish.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

from cysignals.pysignals import changesignal, getossignal, setossignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt

# Sage's own handlers while they are displaced, as (signal, Python's handler, the system's).
_displaced: ContextVar[tuple[tuple[int, Any, Any], ...]] = ContextVar("displaced", default=())


def _interrupt(number: int, frame: Any) -> None:
    raise KeyboardInterrupt if number == signal.SIGINT else AlarmInterrupt


@contextmanager
def between_calls() -> Iterator[None]:
    """Raise interrupts between calls to C. Handlers that are not Sage's stay as they are."""
    if (
        signal.getsignal(signal.SIGINT) is not python_check_interrupt
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return
    sage = getossignal(signal.SIGINT)
    numbers = [n for n in (signal.SIGINT, signal.SIGALRM) if getossignal(n) == sage]
    with ExitStack() as stack:
        token = _displaced.set(tuple((n, signal.getsignal(n), sage) for n in numbers))
        stack.callback(_displaced.reset, token)
        for number in numbers:
            stack.enter_context(changesignal(number, _interrupt))
        yield


@contextmanager
def at_once() -> Iterator[None]:
    """Interrupt as Sage does, around one call that may take long."""
    with ExitStack() as stack:
        for number, python, system in _displaced.get():
            stack.enter_context(changesignal(number, python))
            setossignal(number, system)
        yield
