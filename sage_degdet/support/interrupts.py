"""
Where Ctrl-C and Sage's ``alarm`` take effect.

Sage jumps straight out of a C library, which corrupts memory if that was inside ``malloc``. Our
work is mostly many short calls, where this is likely. So it lets each such call finish, by the
counter behind cysignals' own ``sig_block()``. No signal handler is ever changed.
"""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cysignals import signals
from sage.rings.integer import Integer


class _State(ctypes.Structure):
    """The head of ``cysigs_t``, whose layout is compiled into every Cython module of Sage."""

    _fields_ = tuple((name, ctypes.c_int) for name in ("depth", "pending", "handling", "blocked"))


def _shared_state() -> _State:
    capsule = signals.__pyx_capi__["cysigs"]
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    label = name(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    return _State.from_address(pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, label))


state = _shared_state()


def raise_pending() -> None:
    """Raise an interrupt that was held back. Sage does so too, whenever it enters C."""
    if state.pending:
        signals.python_check_interrupt(state.pending, None)


def release(interrupt: BaseException) -> None:
    """
    Tell cysignals that an interrupt has left C, as the prompt does, through ``sys.last_value``.

    Until it knows, version 1.11 collects all garbage for each Sage integer that is freed. Those in
    the traceback alone can take minutes.
    """
    names = vars(sys)
    before = {name: names[name] for name in ("last_value",) if name in names}
    try:
        names["last_value"] = interrupt
        Integer(2**70)  # freeing it makes cysignals look
    finally:
        del names["last_value"]
        names.update(before)


@contextmanager
def at_once() -> Iterator[None]:
    """Interrupt as Sage does, around one call that may take long."""
    before = state.blocked
    try:
        state.blocked = 0
        yield
    except GeneratorExit:  # an interrupt cut the exit short, and the count is no longer ours
        before = state.blocked
        raise
    finally:
        state.blocked = before
