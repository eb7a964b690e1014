"""Run the benchmarks: ``python -m benchmarks [name ...]``."""

import sys
from importlib import import_module

from benchmarks.growth import growth

PARTS = """
    ratios kernel polynomials fields structure systems quivers exceptions symmetries_and_symbols
    orbits sweeps
""".split()

if __name__ == "__main__":
    rows = (row for part in PARTS for row in import_module(f"benchmarks.{part}").ROWS)
    benchmarks = {row.__name__: row for row in (*rows, growth)}
    if unknown := set(sys.argv[1:]) - set(benchmarks):
        sys.exit(f"unknown benchmark {unknown.pop()!r}; they are {', '.join(benchmarks)}")
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
