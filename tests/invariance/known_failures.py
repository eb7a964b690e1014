"""The trials that a fault of the package spoils. The tests and the soak skip them."""

from fnmatch import fnmatchcase
from typing import NamedTuple


class KnownFailure(NamedTuple):
    """The last three are shell patterns for the names in a trial, with ``|`` between choices."""

    cause: str
    computations: str
    changes: str
    fields: str = "*"


KNOWN_FAILURES = [
    KnownFailure(
]


def matches(name, patterns):
    return any(fnmatchcase(name, pattern) for pattern in patterns.split("|"))


def known_cause(trial):
    """Return why a trial is known to fail, or None."""
    names = trial.computation, trial.change, trial.field
    for cause, *patterns in KNOWN_FAILURES:
        if all(map(matches, names, patterns)):
            return cause
    return None
