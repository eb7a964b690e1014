"""A cache that is bounded by the memory that it holds."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

Value = TypeVar("Value")

CACHE_BYTES = 2**26  # for each cache


def cached_by_size(
    size: Callable[[Any], int],
) -> Callable[[Callable[..., Value]], Callable[..., Value]]:
    """Keep the latest results, while their sizes in bytes add up to at most ``CACHE_BYTES``."""

    def decorate(function: Callable[..., Value]) -> Callable[..., Value]:
        kept: dict[tuple[Any, ...], Value] = {}

        @wraps(function)
        def cached(*key: Any) -> Value:
            if key in kept:
                value = kept[key] = kept.pop(key)
                return value
            value = kept[key] = function(*key)
            while sum(map(size, kept.values())) > CACHE_BYTES:
                del kept[next(iter(kept))]
            return value

        return cached

    return decorate
