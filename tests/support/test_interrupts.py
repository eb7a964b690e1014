"""Interrupts leave the objects usable, and the process as it was."""

import gc
import inspect
import itertools
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

import pytest
from cysignals.pysignals import changesignal
from cysignals.signals import AlarmInterrupt
from sage.all import GF, QQ, ZZ, Parallelism, QQbar, alarm, cancel_alarm, matrix

from benchmarks.instances import planted
from sage_degdet import BrascampLiebDatum, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.linalg import matrix_ops
from sage_degdet.support.computation import computation
from sage_degdet.support.interrupts import at_once, state
from tests.differential import check_planted


def interrupt_at(count):
    """Return a tracer that acts as Ctrl-C when the package enters its ``count``-th function."""
    calls = itertools.count(1)

    def tracer(frame, event, argument):
        is_ours = frame.f_globals.get("__name__", "").startswith("sage_degdet")
        if is_ours and not frame.f_code.co_flags & inspect.CO_GENERATOR and next(calls) == count:
            raise KeyboardInterrupt

    return tracer


@pytest.mark.parametrize("count", [5, 40, 150, 400, 900, 2500, 7000])
def test_ctrl_c_leaves_the_object_usable(count):
    coefficients, weights, degrees = planted(8, 20, 10**6)
    A, datum = linear_symbolic_matrix(coefficients), BrascampLiebDatum([matrix.identity(3)] * 3)
    before = sys.gettrace()
    for work in (
        lambda: A.max_deg_minors(weights, certificate=True),
        A.nc_independent_set_polytope,
        lambda: (datum.polytope(), A.nc_rank()),
    ):
        with pytest.raises(KeyboardInterrupt):
            sys.settrace(interrupt_at(count))
            try:
                for _ in range(count):
                    work()
            finally:
                sys.settrace(before)
    assert A.max_deg_minors(weights)[: len(degrees)] == degrees
    assert datum.polytope().n_vertices() == 3


def test_alarms_at_random_times():
    """A death or a hang would take pytest along, so this runs in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-m", "tests.alarms", "150"], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_call_to_c_ends_unless_it_is_marked_as_long():
    ended = []

    @computation
    def held():
        alarm(0.03)
        ended.append(ZZ(3).__pow__(ZZ(6 * 10**7)) is not None)

    @computation
    def cut():
        with at_once():
            alarm(0.03)
            ended.append(ZZ(3).__pow__(ZZ(6 * 10**7)) is None)

    for work in (held, cut):
        try:
            with pytest.raises(AlarmInterrupt):
                work()
        finally:
            cancel_alarm()
    assert ended == [True] and (state.blocked, state.pending, state.depth) == (0, 0, 0)


def test_long_entries_and_algebraic_numbers_are_not_waited_for():
    @computation
    def is_held(M):
        with matrix_ops.interruptible(M):
            pass
        after = state.blocked
        with matrix_ops.interruptible(M):
            return state.blocked, after

    assert is_held(matrix(QQ, [[10**100]])) == (1, 1)
    assert is_held(matrix(QQ, [[QQ(1) / 10**10**5]])) == (0, 1)
    assert is_held(matrix(QQbar, [[1]])) == (0, 0)
    assert computation(lambda: state.blocked)() == 1


class Failing:
    """Python has to drop what a finalizer raises, as Sage does in some of its C functions."""

    def __init__(self, error):
        self.error = error

    def __del__(self):
        raise self.error


def test_a_dropped_interrupt_comes_back_at_once(monkeypatch):
    dropped, kept = [], []
    monkeypatch.setattr(sys, "unraisablehook", hook := lambda e: dropped.append(e.exc_type))

    @computation
    def work(error):
        Failing(error)
        (lambda: kept.append(error))()

    with pytest.raises(AlarmInterrupt):
        work(AlarmInterrupt)
    work(ZeroDivisionError)
    assert dropped == kept == [ZeroDivisionError] and sys.unraisablehook is hook


def test_an_interrupt_frees_its_integers_without_collecting_garbage():
    @computation
    def work():
        held = [ZZ(2) ** k for k in range(100, 130)]
        alarm(0.01)
        while held:
            pass

    before = gc.get_stats()[2]["collections"]
    with suppress(AlarmInterrupt):
        work()
    assert ZZ(2) ** 100 + 1 > 0 and gc.get_stats()[2]["collections"] - before < 5


def test_the_users_own_handlers_are_kept():
    seen = []
    with changesignal(signal.SIGALRM, lambda *_: seen.append(1)):
        computation(lambda: signal.raise_signal(signal.SIGALRM))()
    assert seen == [1]


def test_parallelism_changes_no_answer_and_is_kept():
    Parallelism().set(nproc=2)
    try:
        for seed in range(25):
            check_planted(seed, GF(10007), largest=14)
        assert Parallelism().get("linbox") == 2
    finally:
        Parallelism().set(nproc=1)


@pytest.fixture
def two_linbox_threads():
    Parallelism().set(nproc=2)
    yield
    Parallelism().set(nproc=1)


def settings():
    return state.blocked, Parallelism().get("linbox")


HELD, AS_FOUND = (1, 1), (0, 2)


@contextmanager
def another_thread_computing():
    """Keep a thread inside a computation. Yield a function that lets it end, and waits for that."""
    began, may_end = threading.Event(), threading.Event()

    @computation
    def work():
        with at_once():
            began.set()
            may_end.wait(10)

    def end():
        may_end.set()
        thread.join()

    thread = threading.Thread(target=work)
    thread.start()
    try:
        assert began.wait(10)
        yield end
    finally:
        end()


def test_the_last_thread_to_end_puts_the_settings_back(two_linbox_threads):
    @computation
    def outlast(end):
        end()
        return settings()

    with another_thread_computing() as end:
        assert computation(settings)() == HELD and settings() == HELD
        assert outlast(end) == HELD
    assert settings() == AS_FOUND


def test_a_long_call_does_not_restore_the_hold_of_another_thread(two_linbox_threads):
    with another_thread_computing() as end, at_once():
        end()
    assert settings() == AS_FOUND


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_fork_does_not_inherit_the_hold_of_another_thread(two_linbox_threads):
    with another_thread_computing():
        if not (child := os.fork()):
            os._exit(int(settings() != AS_FOUND))
        assert os.waitpid(child, 0)[1] == 0


def test_two_threads_leave_the_process_as_it_was(two_linbox_threads):
    A, ranks = symbolic_matrices.Random(12, 12, 3, GF(10007), seed=1), []
    expected, interval = A.nc_rank(), sys.getswitchinterval()

    def work():
        ranks.extend(A.nc_rank() for _ in range(100))

    sys.setswitchinterval(1e-5)
    try:
        for _ in range(6):
            threads = [threading.Thread(target=work) for _ in range(2)]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
            assert settings() == AS_FOUND
    finally:
        sys.setswitchinterval(interval)
    assert ranks == [expected] * 1200
