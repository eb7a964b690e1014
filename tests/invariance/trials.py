"""Seeded comparisons of an answer before and after a change, and of the time that it takes."""

from __future__ import annotations

import gc
import random
import time
from contextlib import contextmanager
from typing import NamedTuple

from sage.all import set_random_seed

from tests.differential import seeded
from tests.fields import FIELDS
from tests.invariance.changes import CHANGES, suits
from tests.invariance.computations import COMPUTATIONS

SLOWDOWN = 10
SHORTEST = 0.25  # seconds; a shorter time says nothing of how the cost grows


def fields_for(computation, change):
    """Return the names of the test fields over which a change means something to a computation."""
    kind, is_for_field = COMPUTATIONS[computation].kind, CHANGES[change].is_for_field
    return [name for name, field in FIELDS.items() if suits(kind, field) and is_for_field(field)]


# The names of each computation and of each change that must keep its answer.
PAIRS = [
    (name, change)
    for name, computation in COMPUTATIONS.items()
    for change in CHANGES
    if CHANGES[change].is_for_kind(computation.kind)
    and change not in computation.changed_by
    and fields_for(name, change)
]


class Trial(NamedTuple):
    """
    Keys of ``COMPUTATIONS``, ``CHANGES`` and ``FIELDS``, and what is needed to draw a case.

    Every report prints its trial, and ``Trial(...).run()`` repeats it.
    """

    computation: str
    change: str
    field: str
    seed: int
    largest: int = 3  # about the largest dimension
    most_variants: int | None = None

    @contextmanager
    def named_in_errors(self, description):
        try:
            yield
        except Exception as error:
            raise AssertionError(f"{self}, {description}: {error!r}") from error

    def cases(self):
        """Return a random case, and its variants with their descriptions."""
        rng, kind = seeded(self.seed), COMPUTATIONS[self.computation].kind
        with self.named_in_errors("drawing the cases"):
            case = kind.draw(rng, FIELDS[self.field], self.largest)
            variants = list(CHANGES[self.change].variants(rng, case))
        rng.shuffle(variants)
        return case, variants[: self.most_variants]

    def timed_answer(self, case, description):
        """Return the answer and the processor time. Building counts: it inverts free elements."""
        set_random_seed(self.seed)
        with self.named_in_errors(description):
            start = time.process_time()
            answer = COMPUTATIONS[self.computation].answer(case.build(), case)
            return answer, time.process_time() - start

    def run(self):
        """Assert that each variant has the answer of the case. Return the times of the variants."""
        case, variants = self.cases()
        expected, _ = self.timed_answer(case, "unchanged")
        times = []
        for description, variant in variants:
            found, seconds = self.timed_answer(variant, description)
            assert found == expected, f"{self}, {description}: {found}, and before {expected}"
            times.append(seconds)
        return times

    def time_again(self, case, description):
        gc.collect()  # a free skew field remembers its elements as long as they are alive
        return self.timed_answer(case, description)[1]

    def slowdowns(self):
        """Run the trial, and return a line for each variant that is much slower than the case."""
        times = self.run()
        if max(times, default=0) < SHORTEST:
            return []
        # A first time may hold Sage's setting up of a field, so both sides are measured again.
        case, variants = self.cases()
        before = self.time_again(case, "unchanged")
        too_long, lines = max(SHORTEST, SLOWDOWN * before), []
        for (description, variant), first in zip(variants, times):
            if first < too_long:
                continue
            after = min(first, self.time_again(variant, description))
            if after >= too_long:
                lines.append(f"{self}, {description}: {after:.2f} s, and before {before:.3f} s")
        return lines


def random_trial(seed):
    """Draw from all computations, changes and fields."""
    rng = random.Random(seed)
    computation, change = rng.choice(PAIRS)
    field = rng.choice(fields_for(computation, change))
    largest = rng.choice([3, 4, 5] if field == "QQ" else [3, 3, 4])
    # With the same seed again, the choice of the computation would fix the kind of matrix.
    return Trial(computation, change, field, rng.randrange(10**6), largest)


def check_invariance(seed):
    """The check of the soak. It returns the slowdowns to report."""
    return random_trial(seed).slowdowns()
