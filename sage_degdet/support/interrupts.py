"""
Where Ctrl-C and Sage's ``alarm`` take effect.

Sage jumps straight out of a C library, which corrupts memory if that was inside ``malloc``. Our
work is mostly many short calls, where this is likely. So it lets each such call finish, by the
counter behind cysignals' own ``sig_block()``, and changes no signal handler. Only where that
counter is out of reach do handlers stand in for it, while a computation runs.

Calls that can take long are not waited for: see ``at_once`` and ``watch_field``.
"""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, TypeVar

from cysignals import pysignals
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import AA, QQbar

from sage_degdet.support import internals
from sage_degdet.support.types import Ring

Result = TypeVar("Result")

_LARGE_DEGREE = 40  # of a number field, in which one inverse or one factorization can take long


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class StandInHandlers:
    """
    The public way to hold interrupts back, which costs some system calls for each computation.

    Python runs its own handlers only between two instructions. There ours puts the former
    handlers back, and sends the signal again.
    """

    def __init__(self) -> None:
        self._is_holding = False
        self._former: dict[int, tuple[object, pysignals.SigAction]] = {}

    def hold(self, is_holding: bool) -> None:
        """Put our handlers in, or take them out. Only the main thread may."""
        self._is_holding = is_holding
        if not is_holding:
            self._restore()
            return
        # cysignals passes an alarm on through the handler of Ctrl-C. So that one is replaced last,
        # and put back first.
        for number in (signal.SIGALRM, signal.SIGINT):
            handler = signal.getsignal(number)  # None if Python could not put it back
            if handler is not None and handler != self._deliver:
                self._former[number] = handler, pysignals.getossignal(number)
                signal.signal(number, self._deliver)

    def _restore(self) -> None:
        """An entry goes only once it is restored, so a second call finishes an interrupted one."""
        for number, handlers in reversed(list(self._former.items())):
            pysignals.setsignal(number, *handlers)
            self._former.pop(number, None)

    def _deliver(self, number: int, frame: FrameType | None) -> None:
        was_holding = self._is_holding
        self.hold(False)
        signal.raise_signal(number)
        self.hold(was_holding)  # the user's own handler raised nothing, so the work goes on

    def around(self, function: Callable[..., Result]) -> Callable[..., Result]:
        """Return a function that holds interrupts back while it runs the given one."""

        def run(*args: object, **options: object) -> Result:
            if self._is_holding or not _in_main_thread():
                return function(*args, **options)
            try:
                self.hold(True)
                return function(*args, **options)
            finally:
                try:
                    self.hold(False)
                finally:
                    self.hold(False)  # in case an interrupt cut the first call short

        return run


_shared_state = internals.signal_state()
stand_ins = StandInHandlers() if _shared_state is None else None
state = internals.SignalState() if _shared_state is None else _shared_state  # a copy has no effect
computing: dict[int, bool] = {}  # its keys are the threads that are inside a computation


def raise_pending() -> None:
    """Raise an interrupt that was held back. Sage does so too, whenever it enters C."""
    if state.pending:
        internals.raise_held_interrupt()


def _hold(is_holding: bool) -> None:
    """
    Suspend or resume the holding, for the main thread inside a computation.

    Outside of one, the counter is not ours. And a jump out of C is never safe in another thread,
    since the signal arrives in the main one.
    """
    if threading.get_ident() in computing and _in_main_thread():
        state.blocked = is_holding
        if stand_ins is not None:
            stand_ins.hold(is_holding)


@contextmanager
def at_once() -> Iterator[None]:
    """Interrupt as Sage does, around one call that may take long."""
    was_holding = bool(state.blocked)
    try:
        _hold(False)
        yield
    finally:
        _hold(was_holding)


def watch_field(field: Ring) -> None:
    """
    Interrupt as Sage does for the rest of the computation, if any step in this field may be long.

    Among algebraic numbers, a mere test for zero can build a number field of any degree.
    """
    is_large = isinstance(field, NumberField) and field.absolute_degree() > _LARGE_DEGREE
    if is_large or field is AA or field is QQbar:
        _hold(False)


class Rescue:
    """
    A ``sys.unraisablehook`` that raises again an interrupt which Python or Sage had to drop.

    Python drops one that lands in a finalizer. Sage drops one while it writes an entry of a matrix
    over GF(2^e), and then writes a zero (sagemath/sage#40716). So the interrupt must come back
    before the next Python code can keep that matrix.
    """

    def __init__(self) -> None:
        self.former: Callable[[Any], object] = (
            sys.__unraisablehook__
        )  # the hook that gets all other events

    def __call__(self, event: Any) -> object:
        thread = threading.get_ident()
        if thread not in computing or not issubclass(event.exc_type, KeyboardInterrupt):
            return self.former(event)
        raise_soon = internals.raiser(thread, event.exc_type)

        # Called here, it would raise inside this hook, and be dropped again. So it is called when
        # Python discards our result, with no Python code between that and the interrupted C code.
        class Trigger:
            __del__ = staticmethod(raise_soon)

        return Trigger()


rescue = Rescue()
