"""Write the tour as a notebook: ``python -m doc.notebook``. The tests check that it is current."""

import re
from pathlib import Path

from nbformat import v4, writes

FOLDER = Path(__file__).parent


def markdown(text):
    text = re.sub(r"^(.+)\n=+$", r"# \1", text, flags=re.MULTILINE)
    text = re.sub(r"^(.+)\n-+$", r"## \1", text, flags=re.MULTILINE)
    text = re.sub(r"``(.+?)``|`(.+?)`", lambda m: f"`{m[1]}`" if m[1] else f"${m[2]}$", text)
    return text.removesuffix("::").strip()


def notebook():
    cells = []
    for part in (FOLDER / "tour.rst").read_text(encoding="utf-8").strip().split("\n\n"):
        if part.startswith("    sage: "):
            cells += map(v4.new_code_cell, re.findall(r"^    sage: (.*)", part, flags=re.MULTILINE))
        elif ":download:" not in part:
            cells.append(v4.new_markdown_cell(markdown(part)))
    cells.append(v4.new_code_cell("show(certificate)"))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    kernel = {"name": "sagemath", "display_name": "SageMath", "language": "sage"}
    return v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


if __name__ == "__main__":
    (FOLDER / "tour.ipynb").write_text(writes(notebook()) + "\n", encoding="utf-8")
