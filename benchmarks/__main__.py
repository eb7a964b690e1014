"""Run all benchmarks, or those named: ``python -m benchmarks [name ...]``."""

import sys

from benchmarks import (
    exceptions,
    fields,
    kernel,
    quivers,
    ratios,
    structure,
    sweeps,
    symmetries_and_symbols,
    systems,
)
from benchmarks.growth import growth

if __name__ == "__main__":
    parts = (
        ratios,
        kernel,
        fields,
        structure,
        systems,
        quivers,
        exceptions,
        sweeps,
        symmetries_and_symbols,
    )
    benchmarks = {row.__name__: row for part in parts for row in part.ROWS} | {"growth": growth}
    if unknown := set(sys.argv[1:]) - set(benchmarks):
        sys.exit(f"unknown benchmark {unknown.pop()!r}; they are {', '.join(benchmarks)}")
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
