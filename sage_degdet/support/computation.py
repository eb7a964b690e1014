"""
The frame around the package's own work, which leaves the process as it found it.

The settings belong to the whole process. So the first thread to begin a computation changes them,
and the last one to end puts them back.
"""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Callable
from functools import wraps
from threading import RLock, get_ident
from typing import Any, TypeVar, cast

from sage.misc.decorators import sage_wraps
from sage.structure.sage_object import SageObject

from sage_degdet.support import internals
from sage_degdet.support.flags import Flags
from sage_degdet.support.interrupts import (
    computing,
    raise_pending,
    rescue,
    stand_ins,
    state,
    watch_field,
)
from sage_degdet.support.progress import reported

Function = TypeVar("Function", bound=Callable[..., Any])

_thread_counts = internals.thread_counts()
_lock = RLock()  # for ``computing`` and the settings
_found = 0, 1  # the block counter and LinBox's threads, as the first thread found them


def _forget_other_threads() -> None:
    """A fork copies one thread only, so in the child the others would never end their work."""
    global _lock
    _lock = RLock()
    others = set(computing) - {get_ident()}
    for thread in others:
        del computing[thread]
    if others and not computing:
        state.blocked, _thread_counts["linbox"] = _found
        sys.unraisablehook = rescue.former


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)


def _watch_base_ring(subject: SageObject) -> None:
    if base_ring := getattr(subject, "base_ring", None):
        watch_field(base_ring())


def computation(function: Function) -> Function:
    """
    Run a function with interrupts held back inside C, and with reports if it is ``verbose``.

    Its flags are checked, as by ``@checks_flags``.
    LinBox gets one thread: with more, its echelon forms can be wrong (sagemath/sage#40579).
    """
    names = list(inspect.signature(function).parameters)
    place = names.index("verbose") if "verbose" in names else None
    flags = Flags(function)
    work = function if stand_ins is None else stand_ins.around(function)

    # Python raises interrupts at calls and loops only. The settings are changed and put back by
    # plain stores, which cannot be skipped as a helper or our own context manager could be.
    @wraps(function)
    @sage_wraps(function)  # for the signature and the source that Sage's help shows
    def run(*args: object, **options: object) -> object:
        global _found
        if options or len(args) > flags.first:
            args = flags.checked(args, options)
        thread = get_ident()
        is_outermost = thread not in computing
        try:
            try:
                if is_outermost:
                    with _lock:
                        if not computing:
                            _found = state.blocked, _thread_counts["linbox"]
                            if sys.unraisablehook is not rescue:
                                rescue.former = sys.unraisablehook
                        computing[thread] = True
                        state.blocked, _thread_counts["linbox"] = 1, 1
                        sys.unraisablehook = rescue
                    if args and isinstance(args[0], SageObject):
                        _watch_base_ring(args[0])
                is_verbose = place is not None and (
                    args[place] if place < len(args) else options.get("verbose")
                )
                return reported(work, *args, **options) if is_verbose else work(*args, **options)
            finally:
                if is_outermost and thread in computing:
                    with _lock:
                        del computing[thread]
                        if not computing:
                            state.blocked, _thread_counts["linbox"] = _found
                            if sys.unraisablehook is rescue:
                                sys.unraisablehook = rescue.former
                if state.pending:
                    raise_pending()
        except KeyboardInterrupt as interrupt:
            internals.release(interrupt)
            raise

    if names[:1] == ["self"]:
        internals.hide_self_in_help(run, function)
    return cast(Function, run)
