"""
Run the seeded checks on many seeds: ``python -m tests.soak [count] [first seed] [check]``.

Besides failures, it reports checks that take long, and cases that a change of the input makes ten
times slower. The last argument, such as ``check_invariance``, gives all seeds to that one check.
Every other round runs with small primes and fields.
"""

import faulthandler
import os
import sys
import threading
import time
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import nullcontext
from multiprocessing import get_context

from cysignals.signals import SignalError

from sage_degdet.support.working_sizes import WorkingSizes
from tests.algorithms.test_block_forms import check_block_forms
from tests.algorithms.test_factored_cuts import check_factored_cuts
from tests.differential import CHECKS
from tests.invariance.trials import check_invariance
from tests.kernel.test_kernel import check_kernel
from tests.linalg.test_sparse import check_scattered
from tests.matrices import test_exceptions
from tests.matrices.test_block_order import check_order
from tests.small_sizes import small_sizes

LONG, PATIENCE = 10, 300  # seconds, after which a check is reported, and taken to hang

# How often each check comes up in one round. The quick ones come up more often.
SHARES = {
    "check_determinant": 6,
    "check_expanded": 6,
    "check_input_forms": 16,
    "check_invariance": 4,
    "check_kernel": 6,
    "check_planted": 3,
    "check_quivers": 3,
    "check_skew_field": 4,
}
# Minors at points drawn from two values share dozens of needless zeros, too many for Singular.
KEPT_SIZES = {"check_parameters": {"least_field": WorkingSizes.least_field}}
ROUND = [
    check
    for check in (
        *CHECKS,
        *test_exceptions.CHECKS,
        check_scattered,
        check_block_forms,
        check_factored_cuts,
        check_order,
        check_kernel,
        check_invariance,
    )
    for _ in range(SHARES.get(check.__name__, 1))
]


def call_of(check, seed, is_small):
    return f"{check.__name__}({seed}){' with small sizes' * is_small}"


def run(check, seed, is_small):
    """Return what there is to report, and the number of failures. A check may return slowdowns."""
    start, call = time.monotonic(), call_of(check, seed, is_small)
    faulthandler.dump_traceback_later(PATIENCE, exit=True)  # an alarm would wait for a call into C
    try:
        with small_sizes(**KEPT_SIZES.get(check.__name__, {})) if is_small else nullcontext():
            slowdowns = check(seed) or []
    except Exception:
        return f"FAILED {call}\n{traceback.format_exc(-4)}", 1
    finally:
        faulthandler.cancel_dump_traceback_later()
    seconds = time.monotonic() - start
    if seconds > LONG:
        slowdowns.append(f"took {seconds:.0f} s")
    return "\n".join(f"slow: {call} {line}" for line in slowdowns), 0


class Workers(threading.local):
    """Each thread has a process of its own, so that a crash or a hang costs only one seed."""

    process = None

    def run(self, check, seed, is_small):
        if self.process is None:
            self.process = ProcessPoolExecutor(1, mp_context=get_context("spawn"))
        try:
            return self.process.submit(run, check, seed, is_small).result()
        except (BrokenProcessPool, SignalError):
            self.process = None
            call = call_of(check, seed, is_small)
            return f"FAILED {call}: a crash, or no end after {PATIENCE} s", 1


def main(count=100_000, first=1000, only=None):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers share the cores
    chosen = [check for check in ROUND if only in (None, check.__name__)]
    if not chosen:
        return f"no check is named {only}"
    seeds = range(first, first + count)
    checks = [chosen[seed % len(chosen)] for seed in seeds]
    # The invariance trials scale by the true primes, and compare times.
    small = [
        seed // len(chosen) % 2 and c is not check_invariance for seed, c in zip(seeds, checks)
    ]
    failures = 0
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        results = threads.map(Workers().run, checks, seeds, small)
        for done, (message, failed) in enumerate(results, 1):
            failures += failed
            if message or done % 1000 == 0:
                print(message or f"{done} of {count}", flush=True)
    print(f"{count - failures} passed, {failures} failed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:3]), *sys.argv[3:]))
