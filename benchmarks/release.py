"""Timing the last release, in a process of its own, from the repository's history."""

import ast
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Timing

COMMIT = "f254ea0"  # version 0.1.0
ROOT = Path(__file__).parent.parent


def timed_in_release(prepare, work, commit=COMMIT):
    """Run a statement and time an expression. Without the history, return None."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
        if archive.returncode:
            return None
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        program = (
            "from sage.all import *\nfrom sage_degdet import *\n"
            "from benchmarks import measure, workloads\n"
            f"{prepare}\nprint(tuple(measure.timed(lambda: {work})))"
        )
        done = subprocess.run(
            [sys.executable, "-c", program], cwd=folder, capture_output=True, text=True, check=True
        )
    return Timing(*ast.literal_eval(done.stdout))
