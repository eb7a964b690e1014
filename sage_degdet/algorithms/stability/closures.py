"""
The least closed set of largest weight in a digraph, by one flow with integers of any length.

A set is closed if no arc leaves it. Each node supplies its weight, and the arcs carry any amount.
Once no excess can reach a deficit, the nodes that the excess reaches form that set. SciPy's flows
end at 31 bits, so this is the method of Goldberg and Tarjan: the number of its steps does not
depend on the weights.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence

from sage_degdet.support.interrupts import raise_pending

Arc = tuple[int, int]


class _Preflow:
    """``exits[v]`` has the triples of an arc at v, its other end, and whether v is its tail."""

    def __init__(self, weights: Sequence[int], arcs: Sequence[Arc]) -> None:
        self.excess, self.flow = list(weights), [0] * len(arcs)
        self.exits: list[list[tuple[int, int, bool]]] = [[] for _ in weights]
        for a, (tail, head) in enumerate(arcs):
            self.exits[tail].append((a, head, True))
            self.exits[head].append((a, tail, False))

    def distances(self, starts: Iterable[int], forward: bool) -> dict[int, int]:
        """Search along the arcs that can take more, or against them."""
        found = dict.fromkeys(starts, 0)
        waiting = deque(found)
        while waiting:
            v = waiting.popleft()
            for a, other, is_tail in self.exits[v]:
                if other not in found and (is_tail == forward or self.flow[a]):
                    found[other] = found[v] + 1
                    waiting.append(other)
        return found

    def discharge(self, height: dict[int, int], active: deque[int]) -> None:
        """Push the excess downhill, until the heights have been raised about once for each node."""
        excess, flow, n = self.excess, self.flow, len(self.excess)
        raises = 0
        while active and raises <= n:
            v = active.popleft()
            lowest = n
            for a, other, is_tail in self.exits[v]:
                if other not in height or not (is_tail or flow[a]):
                    continue
                if height[other] >= height[v]:
                    lowest = min(lowest, height[other])
                    continue
                amount = excess[v] if is_tail else min(excess[v], flow[a])
                flow[a] += amount if is_tail else -amount
                if -amount < excess[other] <= 0:
                    active.append(other)
                excess[v] -= amount
                excess[other] += amount
                if not excess[v]:
                    break
            else:
                height[v], raises = lowest + 1, raises + 1
                if height[v] < n:
                    active.appendleft(v)


def least_closure(weights: Sequence[int], arcs: Sequence[Arc]) -> tuple[set[int], list[int]]:
    """Return the set, and the flow on each arc. If the set is empty, that takes every supply."""
    state = _Preflow(weights, arcs)
    while True:
        raise_pending()
        height = state.distances((v for v, x in enumerate(state.excess) if x < 0), forward=False)
        # The farthest go first, so that their excess travels together with that of the others.
        active = deque(v for v in reversed(height) if state.excess[v] > 0)
        if not active:
            stuck = (v for v, x in enumerate(state.excess) if x > 0)
            return set(state.distances(stuck, forward=True)), state.flow
        state.discharge(height, active)
