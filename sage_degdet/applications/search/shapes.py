"""The matrices of one shape and symmetry."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Entries, Factored, wedge
from sage_degdet.linalg.fields import exact_field
from sage_degdet.reading import scalars
from sage_degdet.support.randomness import source

_SIGNS = {None: 0, "symmetric": 1, "skew": -1}


class Shape:
    """The matrices of one shape and symmetry, by their free cells."""

    def __init__(self, field: Any, nrows: Any, ncols: Any, symmetry: str | None) -> None:
        if symmetry not in _SIGNS:
            raise ValueError(f"symmetry must be one of {tuple(_SIGNS)}, not {symmetry!r}")
        self.field, self.sign = exact_field(field), _SIGNS[symmetry]
        self.nrows = scalars.natural(nrows, "nrows")
        self.ncols = self.nrows if ncols is None else scalars.natural(ncols, "ncols")
        if self.sign and self.nrows != self.ncols:
            raise ValueError(f"a {symmetry} matrix must be square, not {self.nrows} x {self.ncols}")

    def cells(self) -> list[tuple[int, int]]:
        return [
            (i, j)
            for i in range(self.nrows)
            for j in range(self.ncols)
            if not self.sign or i < j + (self.sign > 0)
        ]

    def coefficient(self, values: Any) -> Factored:
        entries: Entries = dict(zip(self.cells(), values))
        mirrored = {(j, i): self.sign * x for (i, j), x in entries.items()} if self.sign else {}
        return Factored.from_entries(entries | mirrored)

    def of_rank(self, rank: int, draw: Callable[[], Any]) -> Factored:
        """Return a sum of outer products of independent vectors, which has exactly this rank."""
        a = self._independent(rank, self.nrows, draw)
        if self.sign < 0:
            return Factored(term for u, v in zip(a[::2], a[1::2]) for term in wedge(u, v).terms)
        return Factored(zip(a, a if self.sign else self._independent(rank, self.ncols, draw)))

    def _independent(self, count: int, length: int, draw: Callable[[], Any]) -> list[Any]:
        rows: list[list[Any]] = []
        while len(rows) < count:
            row, place = [draw() for _ in range(length)], source().randrange(length)
            row[place] = row[place] or self.field.one()
            if ranks.rank(matrix_ops.from_rows(self.field, [*rows, row], length)) > len(rows):
                rows.append(row)
        return [{i: x for i, x in enumerate(row) if x} for row in rows]
