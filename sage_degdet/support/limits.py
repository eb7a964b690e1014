"""Limits on work that grows exponentially with the size of the input."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import contextmanager

_DEFAULTS = {
    "expansion_terms": 2 * 10**7,
    "written_degree": 10**5,
    "series_terms": 3 * 10**7,
    "matrix_entries": 2 * 10**7,
    "nesting": 100,
    "working_entries": 3 * 10**8,
    "determinant_work": 10**10,
    "factored_digits": 60,
}


class LimitError(ValueError):
    """Raised in place of a computation whose estimated size is past one of the ``limits``."""


class Limits:
    r"""
    The sizes past which a computation is refused. Use the one instance, ``limits``.

    - ``expansion_terms`` -- terms held at once while determinants or powers are expanded
    - ``written_degree`` -- the largest power of `t` that is written out
    - ``series_terms`` -- field elements in a matrix of polynomials or series in `t`
    - ``matrix_entries`` -- entries of a matrix built from a short description, such as a
      blow-up or a linearization
    - ``nesting`` -- the depth of parentheses in a string
    - ``working_entries`` -- numbers that a solver holds at once, at 8 bytes each
    - ``determinant_work`` -- products in the determinants of one blow-up, at one random point, or
      in the exact ranks that prove a commutative rank
    - ``factored_digits`` -- digits of a composite number whose primes may be exceptional

    Assign to an attribute to change a limit, or call the object to change it for a block.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: limits.written_degree
        100000
        sage: with limits(written_degree=10):
        ....:     linear_symbolic_matrix([["x"]]).weighted([11])
        Traceback (most recent call last):
        ...
        LimitError: the degree in t is 11, past limits.written_degree = 10; ...
    """

    expansion_terms: int
    written_degree: int
    series_terms: int
    matrix_entries: int
    nesting: int
    working_entries: int
    determinant_work: int
    factored_digits: int

    def __init__(self) -> None:
        self.__dict__.update(_DEFAULTS)

    def __setattr__(self, name: str, value: int) -> None:
        self.__dict__.update(_validated({name: value}))

    def __repr__(self) -> str:
        return "limits({})".format(", ".join(f"{k}={v}" for k, v in self.__dict__.items()))

    @contextmanager
    def __call__(self, **changes: int) -> Iterator[None]:
        before = dict(self.__dict__)
        self.__dict__.update(_validated(changes))
        try:
            yield
        finally:
            self.__dict__.update(before)


def _validated(changes: dict[str, int]) -> dict[str, int]:
    for name, value in changes.items():
        if name not in _DEFAULTS:
            raise AttributeError(f"there is no limit {name!r}; they are {', '.join(_DEFAULTS)}")
        if not hasattr(value, "__index__") or value < 0:
            raise ValueError(f"limits.{name} must be a nonnegative integer, not {value!r}")
    return {name: operator.index(value) for name, value in changes.items()}


limits = Limits()


def check_limit(name: str, estimate: int, what: str, instead: str) -> None:
    """Refuse when ``estimate`` is past the limit ``name``, and name the cheaper route."""
    limit, estimate = getattr(limits, name), int(estimate)
    if estimate > limit:
        digits = estimate.bit_length() * 30103 // 100000
        size = estimate if digits < 12 else f"about 10^{digits}"
        raise LimitError(
            f"{what} is {size}, past limits.{name} = {limit}; {instead}, or raise the limit"
        )


def check_memory(entries: int) -> None:
    """Refuse dense work that would hold so many numbers at once."""
    if entries > limits.working_entries:
        what = "the number of entries in the dense part of the work"
        check_limit("working_entries", entries, what, "split the matrix into blocks")
