"""
The stable entry point of pickles.

Every saved object is a call ``sage_degdet.storage.restore(kind, version, data)``. Neither that
path nor the meaning of a released (kind, version) may ever change. To change a format, register
a reader under the next version and keep the old reader as its migration.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

_READERS: dict[tuple[str, int], Callable[[Any], Any]] = {}


def register(kind: str, version: int, reader: Callable[[Any], Any]) -> None:
    """Name the function that rebuilds objects saved in one format."""
    _READERS[kind, version] = reader


def restore(kind: str, version: int, data: Any) -> Any:
    """Rebuild a saved object."""
    if (kind, version) not in _READERS:
        raise ValueError(
            f"this {kind} was saved in format {version}, by a later sage_degdet; "
            "upgrade the package to open it"
        )
    return _READERS[kind, version](data)
