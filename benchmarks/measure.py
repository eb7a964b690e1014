"""Timing, and the rows that show one timing or compare two."""

import gc
import time
from typing import NamedTuple


class Timing(NamedTuple):
    seconds: float
    answer: object


def timed(work, budget=3.0, most=5):
    """Take the best of up to ``most`` runs, starting no new one after ``budget`` seconds."""
    times = []
    while not times or (len(times) < most and sum(times) < budget):
        gc.collect()
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return Timing(min(times), answer)


def compare(work, ours, against, theirs, *, faster=None, slower=None, expected=None):
    """Print one row. The answers must equal each other, or ``expected`` if the inputs differ."""
    if ours.answer != (theirs.answer if expected is None else expected):
        raise AssertionError(f"{work}: wrong answer {ours.answer}")
    ratio = theirs.seconds / ours.seconds
    measured = f"{ratio:.1f}x faster" if ratio >= 1 else f"{1 / ratio:.1f}x slower"
    target = ""
    if faster or slower:
        met = ratio >= (faster or 1 / slower)
        target = f"{faster}x faster" if faster else f"at most {slower}x slower"
        target += ": met" if met else ": MISSED"
    print(
        f"{work:<52}{ours.seconds:8.3f} s  {against:<24}{theirs.seconds:8.3f} "
        f"s  {measured:>14}  {target}",
        flush=True,
    )


def report(work, ours, expected, limit=None):
    """Print the row of work that has no peer: its seconds, and their limit if it has one."""
    if ours.answer != expected:
        raise AssertionError(f"{work}: wrong answer {ours.answer}")
    verdict = ""
    if limit is not None:
        verdict = f"limit {limit:.2f} s: {'met' if ours.seconds <= limit else 'MISSED'}"
    print(f"{work:<52}{ours.seconds:8.3f} s  {verdict}", flush=True)
