"""
Degrees over QQ[t] against a release: ``python -m benchmarks.release [COMMIT]``.

The release comes from the repository's history, and runs in a process of its own.
"""

import ast
import inspect
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Timing, compare
from benchmarks.polynomials import planted_polynomials

COMMIT = "eb5dc50"  # version 0.2.0, which has Deg-SubDet alone
ROOT = Path(__file__).parent.parent

INPUTS = {
    "20 x 20, cancelling": "workloads.cancelling_polynomials(QQ)",
    "14 x 14, no common factor": "planted_polynomials(QQ)",
}
CALLS = (  # with the least gain that each should show
    ("deg_Det", "int(linear_symbolic_matrix(C).deg_Det())", 5),
    ("its certificate", "int(linear_symbolic_matrix(C).deg_Det(certificate=True)[0])", 2),
    ("all minors", "list(map(int, linear_symbolic_matrix(C).max_deg_minors()))", 2),
)


def timed_in(folder, build, work):
    """Time an expression in the coefficients ``C``, with the package that lies in a folder."""
    program = (
        "from sage.all import *\nfrom sage_degdet import *\n"
        "from benchmarks import measure, workloads\n"
        f"{inspect.getsource(planted_polynomials)}\nC, _ = {build}\n"
        f"print(tuple(measure.timed(lambda: {work})))"
    )
    output = subprocess.check_output([sys.executable, "-c", program], cwd=folder, text=True)
    return Timing(*ast.literal_eval(output))


def against_release(commit=COMMIT):
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=release, check=True)
        for name, build in INPUTS.items():
            for call, work, gain in CALLS:
                ours, theirs = (timed_in(folder, build, work) for folder in (ROOT, release))
                compare(f"{call}, {name}", ours, commit, theirs, faster=gain)


if __name__ == "__main__":
    against_release(*sys.argv[1:])
