"""Pieces of text for results. Their LaTeX is what both LaTeX and MathJax understand."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.structure.element import Matrix

LARGEST_SHOWN = 12  # entries on a side
_SYMBOLS = {"2^-64": "2^{-64}", "<=": r"\le", "*": r"\cdot", "_": r"\_", "^": r"\hat{}"}


def counted(count: int, one: str, many: str | None = None) -> str:
    """Write a number with its noun, whose plural by default ends in s."""
    return f"{count} {one if count == 1 else many or one + 's'}"


def text(words: str) -> str:
    """Set words upright. Signs that are not allowed in text are set as mathematics."""
    parts = re.split("(" + "|".join(map(re.escape, _SYMBOLS)) + ")", words)
    return "".join(_SYMBOLS.get(part, rf"\text{{{part}}}") for part in parts if part)


def shown(value: Any) -> str:
    """Typeset a number, a sequence, a matrix or a subspace; a large one by its size or its ends."""
    if isinstance(value, Matrix) or hasattr(value, "variable_labels"):
        if not 0 < min(value.dimensions()) <= max(value.dimensions()) <= LARGEST_SHOWN:
            return rf"\left({value.nrows()} \times {value.ncols()} \text{{ matrix}}\right)"
    elif hasattr(value, "basis_matrix"):
        if not value.dimension():
            return "0"
        if value.degree() > LARGEST_SHOWN:
            return text(f"a subspace of dimension {value.dimension()}")
        return r"\operatorname{rowspace}" + shown(value.basis_matrix())
    elif isinstance(value, (tuple, list)):
        half = LARGEST_SHOWN // 2
        parts = [*value[:half], ..., *value[-half:]] if len(value) > LARGEST_SHOWN + 1 else value
        inside = ", ".join(r"\dots" if x is ... else shown(x) for x in parts)
        return rf"\left({inside}\right)"
    return str(latex(value))


def equations(**values: Any) -> str:
    """Set each name equal to its value, in one line."""
    names = (rf"\{name}" if len(name) > 1 else name for name in values)
    return r", \quad ".join(f"{name} = {shown(x)}" for name, x in zip(names, values.values()))


def combination(point: Any, multipliers: Sequence[Any], vertices: Sequence[Any]) -> str:
    rows = [(shown(x), shown(v)) for x, v in zip(multipliers, vertices)]
    return stacked([equations(u=point), table("cl", [text("multiplier"), text("vertex")], rows)])


def table(alignment: str, head: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    lines = [" & ".join(map(str, row)) for row in rows]
    if len(lines) > LARGEST_SHOWN + 1:
        lines[LARGEST_SHOWN // 2 : -LARGEST_SHOWN // 2] = [r"\vdots"]
    body = " & ".join(head) + r" \\ \hline " + r" \\ ".join(lines)
    return rf"\begin{{array}}{{{alignment}}} {body} \end{{array}}"


def stacked(lines: Iterable[str]) -> str:
    return r"\begin{array}{l} " + r" \\[0.5ex] ".join(lines) + r" \end{array}"


def brief(values: Sequence[Any]) -> str:
    """Write a tuple as plain text; a long one by its ends."""
    parts = list(map(str, values if len(values) <= 30 else (*values[:10], "...", *values[-3:])))
    return f"({', '.join(parts)}{',' * (len(parts) == 1)})"
