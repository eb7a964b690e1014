"""The integer points that lie below some given ones."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping


class DownSet:
    """
    Points are given by their positive coordinates, and are numbered as they are added.

    For each condition u_k >= x, the bits of one integer mark the points that meet it.
    """

    def __init__(self) -> None:
        self._count = 0
        self._meeting: defaultdict[tuple[int, int], int] = defaultdict(int)

    def add(self, point: Mapping[int, int]) -> None:
        bit, self._count = 1 << self._count, self._count + 1
        for k, x in point.items():
            for least in range(1, x + 1):
                self._meeting[k, least] |= bit

    def __contains__(self, point: Mapping[int, int]) -> bool:
        above = (1 << self._count) - 1
        for condition in point.items():
            above &= self._meeting.get(condition, 0)
        return bool(above)
