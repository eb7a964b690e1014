"""Running a claim over many instances, here or on an executor."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent import futures
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from sage_degdet.applications.search import remote
from sage_degdet.applications.search.remote import Claim
from sage_degdet.applications.search.shrinking import smaller
from sage_degdet.applications.search.sweeps import Sweep
from sage_degdet.certificates.record import Record
from sage_degdet.matrices.code import sage_code
from sage_degdet.reading import scalars
from sage_degdet.support.flags import checks_flags
from sage_degdet.support.progress import is_shown, report, reported, silenced
from sage_degdet.support.typesetting import shown, text

_LONGEST_BAR = 10**18  # instances; a bar computes with floats


class ClaimError(RuntimeError):
    """The claim raised an exception on ``instance``, which has the index ``position``."""

    instance: Any
    position: int


@dataclass(frozen=True, repr=False)
class SearchResult(Record):
    """
    The record of a search.

    - ``counterexample`` -- the shrunk instance, or ``None``; ``original`` is the one found
    - ``checked`` -- on how many instances the claim was decided, a failing one included
    - ``position`` -- the index of the next instance: pass it as ``start`` to resume
    - ``status`` -- ``'refuted'``, ``'exhausted'``, ``'limit'``, ``'timeout'`` or ``'interrupted'``
    - ``skipped`` -- how many instances came before the first one checked: ``start``, and those
      already taken from a sweep

    For a sweep from :func:`~sage_degdet.all_instances`, these say what was covered. For any other
    iterable they are ``None``.

    - ``up_to`` -- ``'basis'``, ``'equivalence'``, ``'congruence'`` or ``'scaling'``
    - ``spaces`` -- how many spaces the checked instances stand for. Up to scaling, a space counts
      once all its bases are checked.
    - ``family`` -- which spaces the sweep is about, in words
    """

    _version = 2

    counterexample: Any
    original: Any
    checked: int
    position: int
    status: str
    skipped: int = 0
    up_to: str | None = None
    spaces: int | None = None
    family: str | None = None

    @property
    def code(self) -> str | None:
        """A Sage expression that rebuilds the counterexample."""
        return None if self.counterexample is None else sage_code(self.counterexample)

    def _headline(self) -> str:
        return text(self._summary().partition("\n")[0])

    def _details(self) -> list[str]:
        if self.counterexample is None:
            return [text(line) for line in self._coverage()]
        return [shown(self.counterexample)]

    def _summary(self) -> str:
        if self.status == "refuted":
            return f"Counterexample after {self.checked} instances:\n{self.code}"
        return "\n".join([self._extent(), *self._coverage()])

    def _extent(self) -> str:
        skipped = max(self.skipped, self.position - self.checked)  # version 1 has only the latter
        if self.status == "exhausted" and skipped:
            return f"No counterexample among the last {self.checked} instances ({skipped} skipped)"
        if self.status == "exhausted":
            return f"No counterexample among all {self.checked} instances"
        reason = {"limit": "limit reached", "timeout": "time is up"}.get(self.status, self.status)
        return (
            f"No counterexample among {self.checked} instances ({reason}); "
            f"resume with start={self.position}"
        )

    def _coverage(self) -> list[str]:
        if self.up_to is None:
            return []
        is_whole = self.status == "exhausted" and not self.skipped
        spaces = f"{self.spaces} spaces" if self.spaces != 1 else "1 space"
        if is_whole and self.spaces:
            spaces = f"all {spaces}" if self.spaces != 1 else "the only space"
        tried = {
            "basis": "one basis of each space",
            "scaling": "every basis of each space, up to order and scaling",
        }.get(self.up_to, f"one space of each kind up to {self.up_to}, in one basis")
        return [f"Tried: {tried}", f"Standing for: {spaces} {self.family}"]


def _packed(value: Any, executor: Any, what: str) -> bytes | None:
    """Pack something for the workers. Threads share our memory, so for them we can stand in."""
    in_threads = isinstance(executor, futures.ThreadPoolExecutor)
    try:
        packed = remote.pack(value)
    except Exception as error:
        if in_threads:
            return None
        raise TypeError(
            f"{what} cannot be sent to the executor ({error}); "
            "define it in a module, or install cloudpickle"
        ) from error
    return None if in_threads and remote.needs_this_script(packed) else packed


class _Search:
    def __init__(
        self, claim: Claim, start: int, timeout: Any, total: int | None, sweep: Sweep | None
    ) -> None:
        self.claim, self.start, self.checked, self.total = claim, start, 0, total
        self.sweep, self.skipped = sweep, start + (0 if sweep is None else sweep._position)
        self.deadline = None if timeout is None else time.monotonic() + float(timeout)
        self.original = self.counterexample = None

    def time_left(self) -> float | None:
        return None if self.deadline is None else max(self.deadline - time.monotonic(), 0)

    def verdicts(
        self, instances: Iterable[Any], executor: Any, ahead: int
    ) -> Generator[tuple[Any, Callable[[], bool | None]], None, None]:
        """Yield each instance with a function that gives its verdict, or None if time is up."""
        claim = None if executor is None else _packed(self.claim, executor, "the claim")
        if claim is None:
            yield from ((A, partial(remote.holds, self.claim, A)) for A in instances)
            return
        source, running = iter(instances), deque[tuple[Any, Any]]()
        tasks = remote.Tasks(executor, ahead)
        with remote.garbage_kept_here() as collect:
            try:
                while True:
                    for A in islice(source, max(tasks.window() - len(running), 0)):
                        packed = _packed(A, executor, "an instance")
                        running.append((A, packed and tasks.submit(claim, packed)))
                    if not running:
                        return
                    yield running[0][0], partial(self._wait, *running[0])
                    running.popleft()
                    collect()
            finally:
                tasks.close()

    def _wait(self, instance: Any, future: Any) -> bool | None:
        if future is None:
            return remote.holds(self.claim, instance)
        done = futures.wait([future], self.time_left()).done
        return remote.unpack_verdict(future.result()) if done else None

    def run(self, instances: Iterable[Any], executor: Any, ahead: int) -> str:
        with closing(self.verdicts(instances, executor, ahead)) as verdicts:
            for instance, verdict in verdicts:
                try:
                    holds = None if self.time_left() == 0 else silenced(verdict)
                except remote.WorkerError:
                    raise
                except Exception as error:
                    if isinstance(error, futures.BrokenExecutor) and not self.checked:
                        raise remote.WorkerError(remote.NO_ANSWER) from error
                    raise self._failure(instance, error) from error
                if holds is None:
                    return "timeout"
                if not holds:
                    self.original = self.counterexample = instance
                self.checked += 1
                count = self.checked if self.total is None else f"{self.checked} of {self.total}"
                report("search", f"{count} instances checked", self.checked, self.total)
                if not holds:
                    return "refuted"
        return "exhausted"

    def outcome(self, instances: Iterable[Any], executor: Any, ahead: int, shrink: bool) -> str:
        try:
            if self.sweep is not None and is_shown():
                self.measure(self.sweep)
            status = self.run(instances, executor, ahead)
            if status == "refuted" and shrink:
                self.shrink()
        except KeyboardInterrupt:
            return "interrupted" if self.original is None else "refuted"
        return status

    def measure(self, sweep: Sweep) -> None:
        """Let the progress bar end where the sweep does."""
        most = _LONGEST_BAR if self.total is None else self.total
        left = max(sweep._count_up_to(self.skipped + most) - self.skipped, 0)
        self.total = left if left < most else self.total

    def result(self, status: str) -> SearchResult:
        position = self.start + self.checked
        result = SearchResult(
            self.counterexample, self.original, self.checked, position, status, self.skipped
        )
        if self.sweep is None:
            return result
        spaces = self.sweep._covered(self.skipped, self.checked)
        return result.replace(up_to=self.sweep._up_to, spaces=spaces, family=self.sweep._family)

    def _failure(self, instance: Any, error: Exception) -> ClaimError:
        position = self.start + self.checked
        failure = ClaimError(
            f"the claim raised {type(error).__name__}: {error}\non instance {position}, which is\n"
            f"{sage_code(instance)}"
        )
        failure.instance, failure.position = instance, position
        return failure

    def _is_refuted_by(self, candidate: Any) -> bool:
        try:
            return not silenced(remote.holds, self.claim, candidate)
        except Exception:
            return False  # the claim does not apply to this candidate

    def shrink(self) -> None:
        """After a success, go on from the same place; stop after a whole pass without one."""
        start = 0
        while True:
            for place, candidate in islice(enumerate(smaller(self.counterexample)), start, None):
                if self.time_left() == 0:
                    return
                if self._is_refuted_by(candidate):
                    self.counterexample, start = candidate, place
                    report("shrinking", "{} x {}".format(*candidate.dimensions()))
                    break
            else:
                if not start:
                    return
                start = 0


@checks_flags
def find_counterexample(
    claim: Claim,
    instances: Iterable[Any],
    executor: Any = None,
    limit: Any = None,
    timeout: Any = None,
    start: Any = 0,
    shrink: bool = True,
    ahead: Any = 64,
    verbose: bool = False,
) -> SearchResult:
    """
    Return the first instance on which ``claim`` is false, shrunk, in a :class:`SearchResult`.

    Ctrl-C ends the search and returns how far it came. An exception in the claim raises a
    :class:`ClaimError` with the instance. A worker that cannot import the claim raises a
    ``RuntimeError`` that says what to do.

    INPUT:

    - ``claim`` -- a function from a matrix to ``True`` or ``False``. Shrinking drops variables,
      rows, columns and entries, so a claim about a special class should test for it.
    - ``instances`` -- an iterable, which may be endless: see :func:`random_instances` and
      :func:`all_instances`. For the latter, the result says what was covered.
    - ``executor`` -- a ``concurrent.futures.Executor``. The result is that of a serial run. Sage
      is not thread-safe, so a worker thread runs the claim in a process of its own. Shrinking
      runs in this process.
    - ``ahead`` -- how many instances the executor is given at a time
    - ``limit``, ``timeout`` -- stop after so many instances, or seconds. A serial run looks at
      the clock between instances, and so not while a sweep finds its kinds.
    - ``start`` -- skip so many instances first, to resume on a fresh copy of the iterable
    - ``shrink`` -- whether to make the counterexample as small as it will go
    - ``verbose`` -- whether to show progress

    OUTPUT: a :class:`~sage_degdet.applications.search.counterexamples.SearchResult`

    EXAMPLES::

        sage: from sage_degdet import *
        sage: result = find_counterexample(lambda A: A.rank() == A.nc_rank(),
        ....:                              all_instances(3, 3, None, GF(2), symmetry="skew"))
        sage: result
        Counterexample after 16 instances:
        LinearSymbolicMatrixSpace(GF(2), 3, 3, ['x1', 'x2', 'x3'])([
            ['0', 'x1', 'x2'],
            ['x1', '0', 'x3'],
            ['x2', 'x3', '0'],
        ])
    """
    if not callable(claim):
        raise TypeError(f"the claim must be a function of a matrix, not {claim!r}")
    if executor is not None and not isinstance(executor, futures.Executor):
        raise TypeError(
            f"{executor!r} is no concurrent.futures.Executor; for Dask, pass client.get_executor()"
        )
    if timeout is not None and not timeout >= 0:
        raise ValueError(f"timeout must be a nonnegative number of seconds, not {timeout}")
    start, ahead = scalars.natural(start, "start"), scalars.natural(ahead, "ahead", 1)
    limit = None if limit is None else scalars.natural(limit, "limit")
    sweep = instances if isinstance(instances, Sweep) else None
    search = _Search(claim, start, timeout, limit, sweep)
    chosen = islice(instances, start, None if limit is None else start + limit)
    work = partial(search.outcome, chosen, executor, ahead, shrink)
    status = reported(work) if verbose else work()
    if status == "exhausted" and search.checked == limit:
        status = "limit"
    return search.result(status)
