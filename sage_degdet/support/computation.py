"""The frame around the package's own work, which leaves the process as it found it."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from sage.misc.decorators import sage_wraps
from sage.parallel.parallelism import Parallelism

from sage_degdet.support.interrupts import raise_pending, release, state
from sage_degdet.support.progress import reported

Function = TypeVar("Function", bound=Callable[..., Any])

_parallelism = Parallelism()


def computation(function: Function) -> Function:
    """
    Run a function with interrupts held back inside C, and with reports if it is ``verbose``.

    LinBox gets one thread: with more, its echelon forms can be wrong (sagemath/sage#40579).
    """
    names = list(inspect.signature(function).parameters)
    place = names.index("verbose") if "verbose" in names else None

    @wraps(function)
    @sage_wraps(function)  # for the signature and the source that Sage's help shows
    def run(*args: Any, **options: Any) -> Any:
        threads = _parallelism._nproc
        blocked, count = state.blocked, threads["linbox"]
        try:
            state.blocked, threads["linbox"] = 1, 1
            if place is not None and (args[place] if place < len(args) else options.get("verbose")):
                return reported(function, *args, **options)
            return function(*args, **options)
        except KeyboardInterrupt as interrupt:
            release(interrupt)
            raise
        finally:
            # Python raises interrupts at calls and loops only, so these stores cannot be skipped.
            # The exit of a context manager could be.
            state.blocked, threads["linbox"] = blocked, count
            if state.pending:
                try:
                    raise_pending()
                except KeyboardInterrupt as interrupt:
                    release(interrupt)
                    raise

    if names[:1] == ["self"]:  # Sage's help shows this as it is, also for a bound method
        spec = inspect.getfullargspec(function)
        vars(run)["_sage_argspec_"] = lambda: spec._replace(args=spec.args[1:], annotations={})
    return cast(Function, run)
