"""Run all benchmarks, or those named: ``python -m benchmarks [name ...]``."""

import sys

from benchmarks import fields, ratios, structure, systems
from benchmarks.growth import growth

if __name__ == "__main__":
    benchmarks = {
        benchmark.__name__: benchmark
        for benchmark in (*ratios.ROWS, *fields.ROWS, *structure.ROWS, *systems.ROWS, growth)
    }
    if unknown := set(sys.argv[1:]) - set(benchmarks):
        sys.exit(f"unknown benchmark {unknown.pop()!r}; they are {', '.join(benchmarks)}")
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
