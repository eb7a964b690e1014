"""The symmetries of a matrix as one of Sage's groups."""

from __future__ import annotations

import math
from collections.abc import Sequence

from sage.groups.perm_gps.permgroup import PermutationGroup_generic
from sage.rings.integer_ring import ZZ
from sage.sets.finite_enumerated_set import FiniteEnumeratedSet

from sage_degdet.linalg.coefficient_ops import unused_variables
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Group, Permutation
from sage_degdet.support.types import PermutationGroup, Rational


def group_order(A: Coefficients, symmetries: Sequence[Permutation]) -> int:
    """The unused variables, which the given symmetries fix, can be permuted at will."""
    on_used = Group(len(A), (g[: len(A)] for g in symmetries))
    return on_used.order * math.factorial(len(unused_variables(A)))


class SymmetryGroup(PermutationGroup_generic):
    """A permutation group that knows its order, for which Sage would start GAP."""

    def __init__(self, images: list[list[str]], names: Sequence[str], order: int) -> None:
        self._images, self._variables, self._known_order = images, tuple(names), order
        super().__init__(images, domain=FiniteEnumeratedSet(self._variables), canonicalize=False)

    def order(self) -> Rational:
        """Return the number of elements."""
        return ZZ(self._known_order)

    cardinality = order

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Be saved as a plain group of Sage."""
        domain = FiniteEnumeratedSet(self._variables)
        return PermutationGroup_generic, (self._images, None, False, domain)


def sage_group(
    A: Coefficients, symmetries: Sequence[Permutation], names: Sequence[str]
) -> PermutationGroup:
    unused = unused_variables(A)
    generators = [[names[k] for k in g[: len(A)]] for g in reversed(symmetries)]
    for cycle in [unused[:2], unused][: max(len(unused) - 1, 0)]:
        moves = dict(zip(cycle, cycle[1:] + cycle[:1]))
        generators.append([names[moves.get(k, k)] for k in range(len(A))])
    return SymmetryGroup(generators, names, group_order(A, symmetries))
