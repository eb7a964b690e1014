"""Time and peak memory as the input grows, each case in a process of its own."""

import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from sage.all import GF, Infinity

from benchmarks import baseline, workloads
from benchmarks.instances import planted
from sage_degdet import linear_symbolic_matrix, symbolic_matrices


def general_route(n):
    array, weights, known = planted(n, 3 * n, 10**6)
    matrices = workloads.sage_matrices(GF(baseline.P), array)

    def work():
        found = linear_symbolic_matrix(matrices).max_deg_minors(weights)
        assert [x for x in found if x != -Infinity] == known

    return work


def graph(family, n, edges):
    G = workloads.bipartite_graph(n, edges)
    return lambda: getattr(symbolic_matrices, family)(G).max_deg_minors("labels")


def measure(prepare, *arguments):
    """Return the seconds, and the megabytes by which the peak passed Sage and the input."""
    work = prepare(*arguments)
    Path("/proc/self/clear_refs").write_text("5")  # Linux: forget the peak so far
    before, start = peak_megabytes(), time.perf_counter()
    work()
    return time.perf_counter() - start, peak_megabytes() - before


def peak_megabytes():
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def growth():
    if not Path("/proc/self/clear_refs").exists():
        print("growth: skipped, since peak memory is read from Linux's /proc")
        return
    cases = {
        f"general route, planted({n}, {3 * n})": (general_route, n) for n in (10, 20, 40, 80, 160)
    }
    for family, n, edges in (
        ("Edmonds", 200, 2000),
        ("Edmonds", 200, 20_000),
        ("Edmonds", 2000, 20_000),
        ("Tutte", 2000, 20_000),
    ):
        cases[f"{family}, {n} + {n} vertices, {edges} edges"] = graph, family, n, edges
    for name, case in cases.items():
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
            seconds, megabytes = pool.submit(measure, *case).result()
        print(f"{name:<52}{seconds:8.3f} s{megabytes:8.0f} MB", flush=True)
