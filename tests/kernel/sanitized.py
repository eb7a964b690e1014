"""
The kernel with bounds checks and sanitizers: ``python -m tests.kernel.sanitized [count]``.

Each compiler at hand builds a copy. A process without Sage repeats runs of the installed kernel
with that copy, and must get the same results.
"""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

ROOT = Path(__file__).parents[2]
SANITIZERS = "-fsanitize=address,undefined -fno-sanitize-recover=all"
FLAGS = {"gcc": f"-DCHECK_BOUNDS {SANITIZERS}", "clang": "-DCHECK_BOUNDS -DPORTABLE"}
FIELDS = [(2, 2), (2, 8), (3, 2), (3, 6), (5, 1), (257, 1), (2**31 - 1, 1), (2**62 - 57, 1)]


def outcome(entries, p, tables, weights, goal, seed):
    from sage_degdet import kernel

    module = kernel.narrow if p < 2**31 else kernel.wide
    tensor, slope = module.Tensor(entries, p, tables), max(*weights, 0)
    run = module.Hungarian(tensor, range(len(weights)), weights, slope, seed, int, True, True, True)
    words = entries.reshape(len(entries), -1).astype(np.uint64) % 7
    edges = kernel.narrow.Incidences(words).neighbours(0, seed % 5)
    rows, n = entries.astype(np.uint64) % np.uint64(p), min(entries.shape[1:])
    eliminated = (
        kernel.wide.echelon(rows[0], p, True),
        kernel.wide.determinants(rows[:, :n, :n].copy(), p),
    )
    return run.run(*goal), run.stages, run.changes, run.inside, edges, eliminated


def cases(count):
    from sage_degdet.arrays.table_field import table_field
    from tests.kernel import samples

    for seed in range(count):
        rng, (p, e) = np.random.default_rng(seed), FIELDS[seed % len(FIELDS)]
        # The package extends a tiny field first: in it, many blocks are seldom all lucky at once.
        array = samples.hidden_blocks(rng, 30 if seed % 25 == 0 and p**e >= 256 else 9)
        entries = array % p
        if e > 1 and seed % 3:  # leave the prime field
            entries[:, 0] = table_field(p, e).multiply(entries[:, 0], np.array([p]))
        tables = table_field(p, e).tables if e > 1 else None
        goal = [(None, False), (None, True), (int(rng.integers(10)), False)][seed % 7 % 3]
        entries = np.ascontiguousarray(entries, np.uint32 if p < 2**31 else np.uint64)
        case = entries, p, tables, samples.weights(rng, array), goal, seed
        yield case, outcome(*case)


def build(compiler, folder):
    """Build the kernel in a package that has nothing else. Return the environment to run it in."""
    package, skipped = folder / "sage_degdet", shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(ROOT / "sage_degdet" / "kernel", package / "kernel", ignore=skipped)
    (package / "__init__.py").touch()
    shutil.copy(ROOT / "setup.py", folder)
    # Python's own flags would make an overflow of a potential wrap, and so hide it.
    flags = f"{FLAGS[compiler]} -fno-wrapv"
    settings = os.environ | {"CC": compiler, "CFLAGS": flags, "SAGE_DEGDET_KERNEL": "required"}
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace", "-j2"]
    subprocess.run(command, cwd=folder, env=settings, check=True, stdout=subprocess.DEVNULL)
    settings |= {"PYTHONPATH": str(folder), "PYTHONMALLOC": "malloc"}
    if SANITIZERS in flags:
        library = subprocess.check_output([compiler, "-print-file-name=libasan.so"], text=True)
        settings |= {"LD_PRELOAD": library.strip(), "ASAN_OPTIONS": "detect_leaks=0"}
    return settings


def repeat(path):
    from sage_degdet import kernel

    assert Path(kernel.narrow.__file__).is_relative_to(path.parent)
    for case, right in pickle.loads(path.read_bytes()):
        assert outcome(*case) == right, f"seed {case[-1]} differs"


def main(count=20_000):
    from sage_degdet import has_kernel

    if not has_kernel():
        return print("the kernel is not built, so there is nothing to sanitize")
    saved = pickle.dumps(list(cases(count)))
    for compiler in filter(shutil.which, FLAGS):
        with TemporaryDirectory() as name:
            folder = Path(name).resolve()
            settings, path = build(compiler, folder), folder / "cases"
            path.write_bytes(saved)
            command = [sys.executable, __file__, str(path)]
            subprocess.run(command, cwd=folder, env=settings, check=True)
        print(f"{count} runs agree under {compiler} {FLAGS[compiler]}")


if __name__ == "__main__":
    if sys.argv[1:] and not sys.argv[1].isdigit():
        repeat(Path(sys.argv[1]))
    else:
        main(*map(int, sys.argv[1:]))
