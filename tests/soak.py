"""Run the differential checks on many seeds: ``python -m tests.soak [count] [first seed]``."""

import os
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from tests.differential import CHECKS
from tests.linalg.test_sparse import check_scattered

# How often each check comes up in one round. The quick ones come up more often.
SHARES = {
    "check_determinant": 6,
    "check_expanded": 6,
    "check_input_forms": 16,
    "check_planted": 3,
    "check_quivers": 3,
    "check_skew_field": 4,
}
ROUND = [
    check for check in (*CHECKS, check_scattered) for _ in range(SHARES.get(check.__name__, 1))
]


def run(seed):
    check, start = ROUND[seed % len(ROUND)], time.monotonic()
    try:
        check(seed)
    except Exception:
        return f"FAILED {check.__name__}({seed})\n{traceback.format_exc(-4)}", 1
    seconds = time.monotonic() - start
    return f"slow: {check.__name__}({seed}) took {seconds:.0f} s" * (seconds > 10), 0


def main(count=100_000, first=1000):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the workers share the cores
    failures = 0
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for done, (message, failed) in enumerate(
            pool.map(run, range(first, first + count), chunksize=50), 1
        ):
            failures += failed
            if message or done % 1000 == 0:
                print(message or f"{done} of {count}", flush=True)
    print(f"{count - failures} passed, {failures} failed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
