"""Real alarms at random times: ``python -m tests.alarms [count]``."""

import random
import signal
import sys

from cysignals.pysignals import getossignal
from cysignals.signals import AlarmInterrupt
from sage.all import GF, QQ, Parallelism, cancel_alarm, graphs

from benchmarks.instances import planted
from sage_degdet import linear_symbolic_matrix, symbolic_matrices
from sage_degdet.support.interrupts import state


def workloads():
    """Yield the longest wait for the alarm, some work, and its right answer."""
    triangle, K4 = (symbolic_matrices.Tutte(graphs.CompleteGraph(n)) for n in (3, 4))
    yield 0.002, triangle.nc_rank, 3
    yield 0.01, lambda: K4.nc_independent_set_polytope().n_vertices(), 14
    coefficients, weights, degrees = planted(8, 24, 100)
    for field in (QQ, GF(2), GF(10007)):
        A = linear_symbolic_matrix(coefficients, field)
        yield 0.03, lambda A=A: A.deg_Det(weights, certificate=True)[1].verify(), True
    yield 0.02, lambda: A.deg_Det(weights), degrees[-1]
    large, own_weights, own_degrees = planted(40, 120, 10**6)
    D = linear_symbolic_matrix(large, GF(10007))
    yield 0.02, lambda: D.deg_Det(own_weights), own_degrees[-1]
    # Sage 9.5 drops an interrupt while it writes a matrix over GF(2^e), and stores a wrong entry.
    C = symbolic_matrices.Random(8, 8, 3, GF(4), seed=0)
    yield 0.002, lambda: (GF(4).gen() * C.transpose()).transpose() == GF(4).gen() * C, True
    # Sage's own way to interrupt hung inside FLINT's malloc, in arithmetic such as this.
    B = symbolic_matrices.Random(6, 6, 3, QQ["s"].fraction_field(), rank=2, seed=0)
    yield 0.1, lambda: list(B.deg_Det_steps([1, 2, 3]))[-1].nc_rank, 6
    yield 0.1, lambda: B.deg_Det([1, 2, 3], certificate=True)[1].verify(), True


def process():
    handlers = [(signal.getsignal(n), getossignal(n)) for n in (signal.SIGINT, signal.SIGALRM)]
    return handlers, sys.unraisablehook, state.blocked, Parallelism().get("linbox")


def main(count=1000):
    Parallelism().set(nproc=2)
    cases, before, rng = list(workloads()), process(), random.Random(0)
    assert all(work() == answer for _, work, answer in cases)
    for r in range(count):
        longest, work, answer = cases[r % len(cases)]
        try:  # Python drops an interrupt that lands in a finalizer, so the alarm repeats
            signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-4, longest), 2)
            while True:
                assert work() == answer
        except AlarmInterrupt:
            cancel_alarm()
        assert process() == before, f"alarm {r} changed the process"
    assert all(work() == answer for _, work, answer in cases)
    print(f"{count} alarms did no harm")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
