"""The iterator behind ``all_instances``, which knows its size and what its instances stand for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, NoReturn

import numpy as np
from sage.combinat.q_analogues import gaussian_binomial
from sage.modules.free_module import VectorSpace
from sage.rings.integer_ring import ZZ

from sage_degdet.applications.search.actions import Action, coded_field
from sage_degdet.applications.search.bases import bases, count_bases
from sage_degdet.applications.search.kinds import Kind, Ladder, check_size
from sage_degdet.applications.search.shapes import Shape
from sage_degdet.linalg import matrix_ops
from sage_degdet.matrices.constructor import assembled
from sage_degdet.support.computation import computation
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Rational, Scalar

if TYPE_CHECKING:
    from sage_degdet.matrices.element import SymbolicMatrix

Basis = Iterable[Iterable[Scalar]]  # the free cells of each coefficient


class _Spaces:
    """One basis of each space. Its subclasses are the other ways to sweep."""

    def __init__(self, shape: Shape, dimensions: range) -> None:
        self.shape, self.q, self.N = shape, int(shape.field.cardinality()), len(shape.cells())
        if height := max((min(k, self.N - k) for k in dimensions), default=0):
            self.prepare(height)

    def prepare(self, height: int) -> None:
        """Refuse hopeless work, up to this dimension or codimension. Sage lists the field."""
        what = "the number of entries in a list of the field"
        check_limit("working_entries", 8 * self.q, what, "use random_instances()")

    def count_spaces(self, k: int) -> int:
        raise_pending()
        return int(gaussian_binomial(self.N, k, self.q))

    def count(self, k: int) -> int:
        """Return the number of instances of dimension k."""
        return self.count_spaces(k)

    def covered(self, k: int, start: int, stop: int) -> int:
        """Return how many spaces are settled by a range of the instances of dimension k."""
        return stop - start

    def instances(self, k: int) -> Iterator[Basis]:
        everything = VectorSpace(self.shape.field, self.N)
        if k in (0, self.N):
            return iter([everything.basis() if k else []])
        return (V.basis() for V in everything.subspaces(k))


class _Bases(_Spaces):
    """Every basis of the first space, then of the second, and so on."""

    def count(self, k: int) -> int:
        return self.count_spaces(k) * count_bases(k, self.q)

    def covered(self, k: int, start: int, stop: int) -> int:
        each = count_bases(k, self.q)
        return max(stop // each - (start + each - 1) // each, 0)

    def instances(self, k: int) -> Iterator[Basis]:
        field = self.shape.field
        if not k:
            yield []
            return
        for echelon in super().instances(k):
            space = matrix_ops.from_rows(field, list(map(list, echelon)), self.N)
            for rows in bases(field, k):
                yield matrix_ops.product(matrix_ops.from_rows(field, rows, k), space).rows()


class _Kinds(_Spaces):
    """One space of each kind. Past half of the dimension, they are the annihilators of others."""

    def prepare(self, height: int) -> None:
        check_size(self.shape, height)
        self._F, self._elements = coded_field(self.shape.field)
        self._ladders: dict[bool, Ladder] = {}

    def _kinds(self, k: int) -> list[Kind]:
        # Matrices, and alternating ones, are their own duals: the group holds its transposes.
        is_dual = self.shape.sign > 0 and 2 * k > self.N
        if is_dual not in self._ladders:
            self._ladders[is_dual] = Ladder(self.shape, Action(self.shape, self._F, is_dual))
        return self._ladders[is_dual].kinds(min(k, self.N - k))

    def sizes(self, k: int) -> list[int]:
        return [1] if k in (0, self.N) else [kind.size for kind in self._kinds(k)]

    def count(self, k: int) -> int:
        return len(self.sizes(k))

    def covered(self, k: int, start: int, stop: int) -> int:
        return sum(self.sizes(k)[start:stop])

    def instances(self, k: int) -> Iterator[Basis]:
        if k in (0, self.N):
            yield from super().instances(k)
            return
        F = self._F
        for kind in self._kinds(k):
            rows, pivots = F.echelon(F.kernel(kind.basis) if 2 * k > self.N else kind.basis)
            yield [[self._elements[x] for x in row] for row in rows[np.argsort(pivots)].tolist()]


_WAYS = {"basis": _Spaces, "equivalence": _Kinds, "scaling": _Bases}


class Sweep:
    """
    The iterator that :func:`~sage_degdet.all_instances` returns.

    Its methods describe the whole sweep, however far the iteration has come. After Ctrl-C, it goes
    on with the instance that was due.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: all_instances(3, 3, 2, GF(3), symmetry="skew", up_to="equivalence")
        Sweep up to congruence of the spaces of dimension 2 of skew-symmetric 3 x 3 matrices
        over GF(3)
    """

    def __init__(self, shape: Shape, nvars: int | None, up_to: str) -> None:
        if not isinstance(up_to, str) or up_to not in _WAYS:
            raise ValueError(f"up_to must be one of {tuple(_WAYS)}, not {up_to!r}")
        end = len(shape.cells()) + 1
        self._dimensions = range(end) if nvars is None else range(nvars, min(nvars + 1, end))
        self._shape, self._way = shape, _WAYS[up_to](shape, self._dimensions)
        self._up_to = "congruence" if up_to == "equivalence" and shape.sign else up_to
        self._family = (
            ("" if nvars is None else f"of dimension {nvars} ")
            + f"of {('', 'symmetric ', 'skew-symmetric ')[shape.sign]}"
            + f"{shape.nrows} x {shape.ncols} matrices over GF({self._way.q})"
        )
        self._position = 0
        self._rest: Iterator[Basis] | None = None

    def __repr__(self) -> str:
        return f"Sweep up to {self._up_to} of the spaces {self._family}"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a sweep cannot be saved or copied; call all_instances() again")

    def __iter__(self) -> Sweep:
        return self

    def __next__(self) -> SymbolicMatrix:
        # A generator that an exception has passed through looks exhausted. So it is kept only
        # after a success, and else made anew.
        rest, self._rest = self._rest, None
        if rest is None:
            every = chain.from_iterable(map(self._way.instances, self._dimensions))
            rest = islice(every, self._position, None)
        A = self._assembled(rest)
        self._rest, self._position = rest, self._position + (A is not None)
        if A is None:
            raise StopIteration
        return A

    @computation
    def _assembled(self, rest: Iterator[Basis]) -> SymbolicMatrix | None:
        shape, basis = self._shape, next(rest, None)
        if basis is None:
            return None
        return assembled(shape.field, shape.nrows, shape.ncols, map(shape.coefficient, basis))

    @computation
    def _count_up_to(self, most: int) -> int:
        """Return the cardinality or ``most``, whichever is less, with no more work than needed."""
        total = 0
        for k in self._dimensions:
            if total < most:
                total += self._way.count(k)
        return min(total, most)

    def _covered(self, start: int, count: int) -> int:
        """Return how many spaces are settled by some instances, which have been produced."""
        spaces = 0
        for k in self._dimensions:
            if not count:
                break
            length = self._way.count(k)
            taken = min(count, max(length - start, 0))
            spaces += self._way.covered(k, start, start + taken)
            start, count = max(start - length, 0), count - taken
        return spaces

    @computation
    def cardinality(self, verbose: bool = False) -> Rational:
        """
        Return the number of instances.

        Up to equivalence, this finds the kinds, which the iteration then uses. Otherwise it is a
        formula.

        INPUT:

        - ``verbose`` -- whether to show progress

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_degdet import *
            sage: all_instances(3, 3, 2, GF(2)).cardinality()
            43435
            sage: all_instances(3, 3, 2, GF(2), up_to="equivalence").cardinality()
            17
        """
        return ZZ(sum(map(self._way.count, self._dimensions)))

    @computation
    def number_of_spaces(self) -> Rational:
        """
        Return the number of spaces that the instances stand for.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_degdet import *
            sage: all_instances(4, 4, 3, GF(2), up_to="equivalence").number_of_spaces()
            1675267338435
        """
        return ZZ(sum(map(self._way.count_spaces, self._dimensions)))

    @computation
    def orbit_sizes(self, verbose: bool = False) -> list[Rational]:
        r"""
        Return the number of spaces of each kind, for a sweep up to equivalence.

        INPUT:

        - ``verbose`` -- whether to show progress

        OUTPUT: a list of integers, in the order of the instances

        EXAMPLES:

        Over GF(2), nine `2 \times 2` matrices have rank one, and six are invertible::

            sage: from sage_degdet import *
            sage: all_instances(2, 2, 1, GF(2), up_to="equivalence").orbit_sizes()
            [9, 6]
        """
        if not isinstance(self._way, _Kinds):
            raise ValueError(f'a sweep up to {self._up_to} has no orbits; pass up_to="equivalence"')
        return [ZZ(size) for k in self._dimensions for size in self._way.sizes(k)]
