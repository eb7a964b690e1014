"""A stand-in for a method that Sage gives to every element or parent, where it does not apply."""

from __future__ import annotations

from typing import Any


def not_applicable(name: str, reason: str) -> Any:
    def method(self: Any, *args: Any, **options: Any) -> Any:
        raise TypeError(f"{name} does not apply: {reason}")

    method.__name__ = method.__qualname__ = name
    method.__doc__ = f"Does not apply: {reason}."
    return method
