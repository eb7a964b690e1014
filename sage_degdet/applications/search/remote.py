"""
Deciding a claim on an executor's worker.

PARI, which Sage calls nearly everywhere, crashes outside a process's main thread. Executors use
other threads to pickle, and thread pools and Dask use them to compute. So a task travels as
bytes, and a worker thread hands it to a helper process of its own, which lives as long as it does.
"""

from __future__ import annotations

import gc
import math
import os
import pickle
import pickletools
import subprocess
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any
from uuid import uuid4

from sage.structure.proof import all as proof
from sage.structure.proof.proof import WithProof

from sage_degdet.support.limits import limits

Claim = Callable[[Any], Any]
Settings = tuple[dict[str, int], bool]

NO_ANSWER = (
    "a worker ended before its first answer. A spawned worker imports your script to find the "
    "claim, so start the search under `if __name__ == '__main__':`, and from a file. If you did, "
    "run it without an executor, to see what ends the process"
)

_SPARE = 0.5  # seconds
_this_thread = threading.local()


class WorkerError(RuntimeError):
    """A worker could not begin its task. That is no verdict on the claim."""


def holds(claim: Claim, instance: Any) -> bool:
    verdict = claim(instance)
    if verdict not in (True, False):
        raise TypeError(f"a claim must return True or False, not {verdict!r}")
    return bool(verdict)


def pack(value: Any) -> bytes:
    """Pickle; with cloudpickle, which comes with Dask, also lambdas and functions of the prompt."""
    return (import_module("cloudpickle") if find_spec("cloudpickle") else pickle).dumps(value)


def needs_this_script(packed: bytes) -> bool:
    """Tell whether a pickle refers to the running script, which a helper process does not have."""
    return not find_spec("cloudpickle") and any(
        isinstance(argument, str) and argument.split(" ")[0] == "__main__"
        for _, argument, _ in pickletools.genops(packed)
    )


def settings() -> Settings:
    """Return what a claim may depend on in the caller's process, beside its instance."""
    return dict(vars(limits)), bool(proof.linear_algebra())


@contextmanager
def garbage_kept_here() -> Iterator[Callable[[], None]]:
    """
    Keep the executor's threads from collecting garbage, which may hold PARI's objects.

    Yield a function to call now and then, which collects in this thread as Python would have.
    """

    def collect() -> None:
        due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold())]
        if was_enabled and due[0]:
            gc.collect(2 if due[2] else int(due[1]))

    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield collect
    finally:
        if was_enabled:
            gc.collect()
            gc.enable()


class Tasks:
    """
    The tasks that a search has given to an executor.

    Python's own pools cancel cleanly. Dask logs a traceback for a task that is cancelled at the
    wrong moment. So other executors get about half a second of work more than keeps them busy, and
    that is waited for at the end.
    """

    def __init__(self, executor: Executor, ahead: int) -> None:
        self._executor, self._ahead = executor, ahead
        self._cancels = isinstance(executor, (ProcessPoolExecutor, ThreadPoolExecutor))
        self._running: set[Future[bytes]] = set()
        self._ends: deque[float] = deque(maxlen=2 * ahead)
        self._quickest = math.inf  # seconds from submission to result

    def window(self) -> int:
        """Return how many tasks may be out at once."""
        if self._cancels:
            return self._ahead
        period, now = _SPARE + 2 * self._quickest, time.monotonic()
        return min(max(sum(now - end < period for end in list(self._ends)), 4), self._ahead)

    def submit(self, claim: bytes, instance: bytes) -> Future[bytes]:
        start = time.monotonic()

        def note(task: Future[bytes]) -> None:
            self._ends.append(time.monotonic())
            self._quickest = min(self._quickest, self._ends[-1] - start)
            self._running.discard(task)

        self._running.add(
            task := self._executor.submit(decide, claim, instance, settings(), uuid4().hex)
        )
        task.add_done_callback(note)
        return task

    def close(self) -> None:
        while not self._cancels and (left := set(self._running)):
            patience = min(10 * _SPARE + 2 * self._quickest, 20 * _SPARE)
            if not wait(left, patience, FIRST_COMPLETED).done:
                break
        for task in (left := set(self._running)):
            task.cancel()
        if left and isinstance(self._executor, ProcessPoolExecutor):
            # A pool whose last task was cancelled can hang at shutdown (python/cpython#94440).
            with suppress(RuntimeError):  # the pool is broken or closed already
                self._executor.submit(int)


def unpack_verdict(outcome: bytes) -> bool:
    verdict = pickle.loads(outcome)
    if isinstance(verdict, BaseException):
        raise verdict
    return verdict


def _opened(packed: bytes, what: str) -> Any:
    try:
        return pickle.loads(packed)
    except (AttributeError, ImportError) as error:
        raise WorkerError(
            f"a worker could not import {what} ({type(error).__name__}: {error}). A new process "
            "has neither the definitions of your prompt nor those under a script's "
            "`if __name__ == '__main__':`. Define it in a module that the workers can import, from "
            "their PYTHONPATH; or define it at the prompt, and install cloudpickle"
        ) from None


def decide(claim: bytes, instance: bytes, caller: Settings, name: str = "") -> bytes:
    """Return the packed verdict or exception. Without a ``name``, Dask would merge equal tasks."""
    if threading.current_thread() is not threading.main_thread():
        if not hasattr(_this_thread, "helper"):
            _this_thread.helper = _Helper()
        return _this_thread.helper.decide(claim, instance, caller)
    try:
        with limits(**caller[0]), WithProof("linear_algebra", caller[1]):
            return pack(holds(_opened(claim, "the claim"), _opened(instance, "an instance")))
    except Exception as error:
        with suppress(Exception):  # not every exception survives pickling
            return pack(pickle.loads(pack(error)))
        return pack(RuntimeError(repr(error)))


class _Helper:
    def __init__(self) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", f"import {__name__}; {__name__}.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(path or "." for path in sys.path)},
        )
        weakref.finalize(self, _stop, self._process)

    def decide(self, *task: Any) -> bytes:
        try:
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError):
            del _this_thread.helper
            raise RuntimeError("the process that ran the claim has died") from None


def _stop(process: Any) -> None:
    with suppress(OSError), process:
        process.kill()


def serve() -> None:
    """Answer tasks until standard input closes. What a claim prints goes to standard error."""
    with os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError, KeyboardInterrupt):
        os.dup2(2, 1)
        while True:
            pickle.dump(decide(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
