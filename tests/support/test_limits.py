"""Refusals, interruption and memory."""

import gc
import inspect
import itertools
import os
import resource
import signal
import subprocess
import sys

import pytest
from cysignals.pysignals import changesignal, getossignal
from cysignals.signals import AlarmInterrupt
from sage.all import GF, QQ, FreeAlgebra, cancel_alarm, graphs, matrix

from benchmarks.instances import planted
from sage_degdet import (
    BrascampLiebDatum,
    LimitError,
    is_nc_identity,
    limits,
    linear_symbolic_matrix,
    nc_rank,
    symbolic_matrices,
)
from sage_degdet.support.interrupts import at_once, between_calls
from tests.algorithms.test_rank import SKEW


def hopeless_calls():
    A, K12 = linear_symbolic_matrix(SKEW), symbolic_matrices.Tutte(graphs.CompleteGraph(12))
    dense, word = symbolic_matrices.Random(30, 30, 20, GF(101)), FreeAlgebra(QQ, 1, "x").gen(0)
    gap = symbolic_matrices.ExteriorProduct(4, 9)
    return [
        lambda: A.weighted([10**30, 0, 0]),
        lambda: dense.weighted([10**5] * 20),
        lambda: A.deg_Det([10**30, 0, 0], algorithm="deg_subdet"),
        lambda: A.blow_up(10**6),
        lambda: A.blow_up_newton_polytope(40),
        lambda: A.blow_up_newton_polytope(10**9, algorithm="graded"),
        lambda: K12.blow_up_newton_polytope(3, algorithm="symbolic"),
        lambda: K12.blow_up_newton_polytope(3),
        lambda: K12.cross_check_polytope(),
        lambda: symbolic_matrices.Tutte(graphs.CompleteGraph(8)).cross_check_polytope(max_d=5),
        dense.independent_set_polytope,
        dense.newton_polytope,
        symbolic_matrices.Edmonds(graphs.PathGraph(400)).independent_set_polytope,
        lambda: gap.rank(proof=True),
        lambda: symbolic_matrices.ExteriorProduct(50, 101),
        lambda: symbolic_matrices.Random(10**6),
        lambda: linear_symbolic_matrix([["2^1000000000000 x"]]),
        lambda: linear_symbolic_matrix([["((9^99)^9999)^9999 x"]]),
        lambda: linear_symbolic_matrix([["(" * 10**4 + "x" + ")" * 10**4]]),
        lambda: is_nc_identity("((x + y)^100)^100", "x"),
        lambda: nc_rank(matrix([[word**10**4]])),
    ]


def test_hopeless_work_is_refused_under_a_cap_on_memory():
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (4 * 2**30, 4 * 2**30))

    program = (
        "import pytest, tests.support.test_limits as t\n"
        "for call in t.hopeless_calls():\n"
        "    with pytest.raises(t.LimitError, match='past limits.*; .*, or raise the limit'):\n"
        "        call()\n"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", program],
        preexec_fn=cap,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def test_a_limit_can_be_moved():
    A = linear_symbolic_matrix(SKEW)
    with limits(expansion_terms=1), pytest.raises(LimitError, match="nc_independent_set_polytope"):
        A.independent_set_polytope()
    with limits(written_degree=10**6):
        assert A.weighted([200_000, 0, 0]).deg_Det() == 200_000
    assert limits.written_degree == 10**5 and A.independent_set_polytope().n_vertices() == 4
    with pytest.raises(AttributeError, match="no limit 'terms'"):
        limits.terms = 5
    with pytest.raises(ValueError, match="nonnegative integer"):
        limits.nesting = 1.5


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


def long_polytope():
    return symbolic_matrices.Tutte(graphs.CompleteGraph(10)).nc_independent_set_polytope


def long_fractions():
    A = symbolic_matrices.Random(25, 25, 3, QQ["s"].fraction_field(), rank=8)
    return lambda: A.max_deg_minors([1, 2, 3])


@pytest.mark.parametrize("prepare", [long_polytope, long_fractions])
def test_real_signals_do_no_harm(prepare):
    """Sage's own way to interrupt crashed or hung the process within a few rounds of these."""
    work, small = prepare(), symbolic_matrices.Tutte(graphs.CompleteGraph(4))
    for k in range(12):
        signal.setitimer(signal.ITIMER_REAL, 0.2 + k / 50, 3)  # Python drops one in a finalizer
        try:
            with pytest.raises(AlarmInterrupt):
                while True:
                    work()
        finally:
            cancel_alarm()
        assert small.nc_independent_set_polytope().n_vertices() == 14


def test_signal_handlers_are_restored_and_the_users_own_are_kept():
    def handlers():
        return [(signal.getsignal(n), getossignal(n)) for n in (signal.SIGINT, signal.SIGALRM)]

    before = handlers()
    with pytest.raises(KeyboardInterrupt), between_calls():
        inside = handlers()
        with at_once():
            assert handlers() == before != inside
        assert handlers() == inside
        signal.raise_signal(signal.SIGINT)
    assert handlers() == before
    with changesignal(signal.SIGALRM, print), between_calls():
        assert signal.getsignal(signal.SIGALRM) is print


def test_ten_thousand_small_calls_do_not_grow_memory():
    fields = [QQ, GF(2), GF(1048573)]

    def calls(start, count):
        for k in range(start, start + count, 2):
            A = linear_symbolic_matrix([[[k, 1], [2, 3]], [[1, 0], [k, 0]]], fields[k % 3])
            A.nc_rank(certificate=k % 10 == 0)
            A.max_deg_minors([k, 5])
        gc.collect()
        return sys.getallocatedblocks(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    before, after = calls(0, 1000), calls(1000, 10_000)
    assert after[0] - before[0] < 2000 and after[1] - before[1] < 20_000  # blocks, and kilobytes
