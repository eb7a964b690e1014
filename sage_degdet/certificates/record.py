"""Immutable results that are saved as versioned plain data."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any, TypeVar

from sage.structure.element import Matrix
from sage.structure.sage_object import SageObject

from sage_degdet import storage
from sage_degdet.linalg import matrix_ops
from sage_degdet.storage import values as stored_values
from sage_degdet.support.typesetting import stacked, text

Self = TypeVar("Self", bound="Record")


def _immutable(value: Any) -> Any:
    if isinstance(value, (list, tuple)):
        return tuple(map(_immutable, value))
    return matrix_ops.frozen(value) if isinstance(value, Matrix) else value


@dataclass(frozen=True, repr=False)
class Record(SageObject):
    """
    A frozen dataclass. The names of a subclass and of its fields are its storage format.

    A later version may add fields, whose defaults are the migration.
    """

    _version = 1

    def __init_subclass__(cls) -> None:
        def read(data: Any) -> Record:
            return cls(**{name: stored_values.read(value) for name, value in data})

        for version in range(1, cls._version + 1):
            storage.register(cls.__name__, version, read)

    def __post_init__(self) -> None:
        for name, value in self._items():
            if not name.startswith("_"):  # those are set by the package alone, and can be long
                object.__setattr__(self, name, _immutable(value))

    def _items(self) -> list[tuple[str, Any]]:
        return [(field.name, getattr(self, field.name)) for field in dataclasses.fields(self)]

    def __reduce__(self) -> tuple[Any, ...]:
        data = tuple((name, stored_values.write(value)) for name, value in self._items())
        return storage.restore, (type(self).__name__, self._version, data)

    def __repr__(self) -> str:
        return self._summary()

    def _summary(self) -> str:
        raise NotImplementedError

    def _details(self) -> list[str]:
        """Return lines of LaTeX, to stand below the summary."""
        return []

    def _headline(self) -> str:
        return text(self._summary())

    def _latex_(self) -> str:
        return stacked([self._headline(), *self._details()])

    def replace(self: Self, **changes: Any) -> Self:
        """
        Return a copy with some fields changed.

        INPUT:

        - ``changes`` -- the new value of each field, as keywords

        OUTPUT: a result of the same kind, which is not checked

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["x", "y"]])
            sage: A.nc_rank(certificate=True)[1].replace(value=2).verify()
            False
        """
        return dataclasses.replace(self, **changes)
