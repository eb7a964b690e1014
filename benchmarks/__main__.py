"""Run all benchmarks, or those named: ``python -m benchmarks [name ...]``."""

import sys

from benchmarks.growth import growth
from benchmarks.ratios import ROWS

if __name__ == "__main__":
    benchmarks = {benchmark.__name__: benchmark for benchmark in (*ROWS, growth)}
    if unknown := set(sys.argv[1:]) - set(benchmarks):
        sys.exit(f"unknown benchmark {unknown.pop()!r}; they are {', '.join(benchmarks)}")
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
