"""The warning for a size, or anything else, that is given in the place of a flag."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from sage.misc.decorators import sage_wraps

from sage_degdet.support import internals
from sage_degdet.support.ambiguity import warn

Function = TypeVar("Function", bound=Callable[..., Any])


class Flags:
    """The arguments of one function that are annotated as ``bool``, or as ``bool | None``."""

    def __init__(self, function: Callable[..., object]) -> None:
        parameters = inspect.signature(function).parameters
        self._function, self._names = function.__name__, list(parameters)
        self._places = {
            name: place
            for place, (name, parameter) in enumerate(parameters.items())
            if parameter.annotation in ("bool", "bool | None")
        }
        self.first = min(self._places.values(), default=len(parameters))
        # Other methods have a size in this very place, so that even 0 and 1 are suspect there.
        before, after = self._names[: self.first], self._names[self.first :]
        self._first_may_be_size = before[-1:] == ["weights"] or "size" in after

    def checked(self, args: tuple[object, ...], options: dict[str, object]) -> tuple[object, ...]:
        """Make each flag a ``bool`` or None, so that no inner call warns of it again."""
        for name, value in options.items():
            if type(value) is not bool and value is not None and name in self._places:
                options[name] = self._flag(name, value, may_be_size=False)
        for name, place in self._places.items() if len(args) > self.first else ():
            if place < len(args) and type(args[place]) is not bool and args[place] is not None:
                may_be_size = place == self.first and self._first_may_be_size
                flag = self._flag(name, args[place], may_be_size)
                args = (*args[:place], flag, *args[place + 1 :])
        return args

    def _flag(self, name: str, value: object, may_be_size: bool) -> bool:
        is_integer = isinstance(value, numbers.Integral)
        is_numpy_bool = getattr(value, "dtype", None) == "bool" and getattr(value, "ndim", 1) == 0
        if is_numpy_bool or (is_integer and value in (0, 1) and not may_be_size):
            return bool(value)
        flag = bool(value.any() if hasattr(value, "any") else value)  # an array has no truth
        shown = repr(value) if len(repr(value)) <= 40 else f"a {type(value).__name__}"
        warn(
            f"{shown} is given for {name}, which is a flag of {self._function}(), and is read as "
            f"{name}={flag}. To keep that, write {name}={flag}. {self._advice(is_integer)}"
        )
        return flag

    def _advice(self, is_integer: bool) -> str:
        if is_integer and "size" in self._names:
            return "For a size, write size=."
        listed = ", ".join(name for name in self._names if name != "self")
        if is_integer and self._function == "max_deg_minors":
            return "For the minors of one size, use max_deg_minor(weights, size)."
        return f"The arguments are, in order: {listed}."


def checks_flags(function: Function) -> Function:
    """Check the flags of a public function that is no ``@computation``; those check their own."""
    flags = Flags(function)

    @wraps(function)
    @sage_wraps(function)  # for the signature and the source that Sage's help shows
    def run(*args: object, **options: object) -> object:
        if options or len(args) > flags.first:
            args = flags.checked(args, options)
        return function(*args, **options)

    if "self" in inspect.signature(function).parameters:
        internals.hide_self_in_help(run, function)
    return cast(Function, run)
