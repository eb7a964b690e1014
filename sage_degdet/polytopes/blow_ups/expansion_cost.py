"""How large the expansion of the minors of a blow-up will be, estimated before it starts."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

Cell = tuple[int, int, int]  # the row, column and variable of a nonzero entry

_PRODUCTS_PER_TERM = 50  # products of terms that count as much as one stored term
_PRODUCTS_PER_STEP = 50  # and as one step of Python's
_WALKS = 48
_ENOUGH = 10**13  # far past any memory


def column_ranges(cells: Sequence[Cell]) -> tuple[dict[int, int], dict[int, int]]:
    """Return the first and the last row of each nonzero column."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    for i, j, _ in cells:
        first[j], last[j] = min(first.get(j, i), i), max(last.get(j, i), i)
    return first, last


class _Walk:
    """One term of a determinant, chosen at random row by row."""

    def __init__(self, rows: list[int], used: Counter[int]) -> None:
        self.rows, self.used = rows, used
        self.in_block: Counter[Cell] = Counter()

    def copy(self) -> _Walk:
        return _Walk(self.rows, self.used.copy())


class Cost:
    """The minors of ``size`` x ``size`` blocks, or of all sizes, in a blow-up of size d."""

    def __init__(
        self, cells: Sequence[Cell], shape: tuple[int, int, int], d: int, size: int | None
    ) -> None:
        (self.nrows, self.ncols, self.m), self.d, self.size = shape, d, size
        self.rows: dict[int, list[Cell]] = {}
        for cell in cells:
            self.rows.setdefault(cell[0], []).append(cell)
        self.first, self.last = column_ranges(cells)
        self.depth = min(len(self.rows), len(self.first), self.ncols if size is None else size)
        self.is_determinant = size == self.nrows == self.ncols == self.depth
        self.per_entry = max(Counter(cell[:2] for cell in cells).values(), default=0)
        self.entries = d * d * (len(cells) + self.m)

    def _masks(self, r: int) -> int:
        """Bound the number of sets of columns that r rows can take."""
        d = self.d
        if not self.is_determinant:
            return math.comb(len(self.first) * d, r)
        opened = d * sum(i * d < r for i in self.first.values())
        closed = d * sum(i * d + d <= r for i in self.last.values())
        return math.comb(opened - closed, r - closed) if closed <= r else 0

    def _path_bounds(self) -> Iterator[int]:
        paths = 1
        for count in sorted(map(len, self.rows.values()), reverse=True)[: self.depth]:
            for _ in range(self.d):
                paths *= count * self.d
                yield paths

    def _sampled_paths(self, graded: bool) -> Iterator[int]:
        """
        Estimate the number of terms after each row, as Knuth does for backtracking.

        Graded, the terms that differ only within blocks are one. The seed is fixed, so that a
        refusal does not depend on chance.
        """
        d, rng, total = self.d, random.Random(0), Fraction(1)
        walks = [
            _Walk(sorted(rng.sample(list(self.rows), self.depth)), Counter()) for _ in range(_WALKS)
        ]
        for block in range(self.depth):
            weights = [1.0] * _WALKS
            for a in range(1, d + 1):
                weights = [
                    w and w * self._step(walk, block, a, graded, rng)
                    for w, walk in zip(weights, walks)
                ]
                yield math.ceil(total * Fraction(sum(weights)) / _WALKS)
            if self.is_determinant:
                closing = {j for _, j, _ in self.rows[block] if self.last[j] == block}
                weights = [
                    w * all(walk.used[j] == d for j in closing) for w, walk in zip(weights, walks)
                ]
            if not any(weights):
                return
            total = Fraction(float(total) * sum(weights) / _WALKS)
            walks = [walk.copy() for walk in rng.choices(walks, weights, k=_WALKS)]

    def _step(self, walk: _Walk, block: int, a: int, graded: bool, rng: random.Random) -> float:
        cells = self.rows[walk.rows[block]]
        room = [self.d - walk.used[j] for _, j, _ in cells]
        if not any(room):
            return 0
        (cell,) = rng.choices(cells, room)
        walk.used[cell[1]] += 1
        walk.in_block[cell] += 1
        return sum(room) * (walk.in_block[cell] / (a * walk.used[cell[1]]) if graded else 1)

    def _total(self, paths: Iterator[int], graded: bool) -> int:
        d, free = self.d, self.m * (1 if graded else self.d**2) - 1
        width = d * sum(map(len, self.rows.values())) // len(self.rows)
        peak, products, held = self.entries, 0, 1
        for r, count in enumerate(paths, 1):
            taken, masks = (r - 1) // d + 1, min(self._masks(r), count)
            # Some of the row blocks are skipped, in all the ways that can still reach the size.
            skipped = len(self.rows) - (taken if self.size is None else self.depth)
            choices, free_columns = math.comb(taken + skipped, taken), self.ncols * d - r + 1
            products += choices * held * min(width, free_columns * self.per_entry)
            products += choices * masks * min(width, free_columns) * _PRODUCTS_PER_STEP
            held = min(count, masks * math.comb(r + free, r))
            peak = max(peak, held, products // _PRODUCTS_PER_TERM)
            if peak > _ENOUGH or count > 10**200:
                break
        return peak

    def estimate(self, graded: bool, small: int) -> int:
        """
        Return the number of terms held at once, or a fiftieth of their products if that is more.

        A rough upper bound is returned as it is, if it is ``small``.
        """
        if not self.depth or self.entries > 10**7:
            return self.entries * 2 ** min(self.depth * self.d, 50)
        bound = self._total(self._path_bounds(), graded)
        return bound if bound <= small else self._total(self._sampled_paths(graded), graded)
