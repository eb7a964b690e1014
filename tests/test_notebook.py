"""The tour in a real Sage kernel, with typeset results and a progress bar."""

import json
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from doc.notebook import notebook

ROOT = Path(__file__).parent.parent
SEARCH = "find_counterexample(bool, random_instances(3), timeout=1, verbose=True)"


def test_the_tour_runs(tmp_path, monkeypatch):
    tour = nbformat.read(ROOT / "doc" / "tour.ipynb", 4)
    assert [c.source for c in tour.cells] == [c.source for c in notebook().cells], "write it again"
    kernel = tmp_path / "kernels" / "own"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "Sage"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    tour.cells += map(nbformat.v4.new_code_cell, [SEARCH, "%display latex", "certificate"])
    NotebookClient(tour, kernel_name="own", timeout=120).execute()
    shown, search, _, typeset = tour.cells[-4:]
    for cell in (shown, typeset):
        assert r"\Delta_{3} = 7" in cell.outputs[0].data["text/html"]
    assert any("\rsearch" in output.get("text", "") for output in search.outputs)
