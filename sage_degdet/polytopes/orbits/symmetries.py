"""
The search for the symmetries of a matrix, by singling out nodes and refining colours.

The automorphisms of the pattern are not enough: the symmetries are a subgroup of them, which may
hold none of their generators. So the search itself tests the values, on the entries that it has
placed so far. Colours only prune it, and each symmetry that it returns is checked exactly.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.permutations import Permutation, orbit_of_point
from sage_degdet.linalg.symmetries import EntryTable, Nodes
from sage_degdet.polytopes.orbits.colours import Pattern
from sage_degdet.support.limits import LimitError, check_limit
from sage_degdet.support.progress import report

PATIENCE = 10**7  # entries that the failed branches of a search may look at
_PER_BRANCH = 200  # entries that cost as much as the handling of one branch
_LONG_FAILURE = 20  # branches, after which it pays to recognize a failure that repeats
_DEEPEST = 300  # branches within one another


class _OutOfPatienceError(Exception):
    """The search ends with the subgroup that it has."""


class _Colouring:
    """Refined colours of the nodes. The nodes of one colour are a *cell*."""

    def __init__(self, pattern: Pattern, colours: np.ndarray) -> None:
        self.pattern, self.colours = pattern, colours
        self.order = np.argsort(colours, kind="stable")

    def cell(self, colour: np.uint64) -> list[int]:
        return np.flatnonzero(self.colours == colour).tolist()

    def singled_out(self, node: int) -> _Colouring:
        return _Colouring(self.pattern, self.pattern.singled_out(self.colours, node))

    def is_like(self, other: _Colouring) -> bool:
        return bool((self.colours[self.order] == other.colours[other.order]).all())

    @cached_property
    def cell_sizes(self) -> np.ndarray:
        """For each node, the size of its cell. A node that is alone there is *placed*."""
        _, cells, sizes = np.unique(self.colours, return_inverse=True, return_counts=True)
        return sizes[cells]

    @cached_property
    def placed_entries(self) -> list[Nodes]:
        nodes = self.pattern.nodes
        return list(map(tuple, nodes[(self.cell_sizes[nodes] == 1).all(axis=1)].tolist()))

    @cached_property
    def branch(self) -> tuple[np.uint64, _Colouring]:
        """The colour of the node that places most entries, and the colouring that places it."""
        nodes, sizes = self.pattern.nodes, self.cell_sizes
        placed = (sizes[nodes] == 1).sum(axis=1)
        near, nearest = (np.bincount(nodes[placed == r].ravel(), None, len(sizes)) for r in (1, 2))
        node = np.lexsort((sizes, -near, -nearest, sizes == 1))[0]
        return self.colours[node], self.singled_out(node)


class _Search:
    def __init__(self, pattern: Pattern, patience: int) -> None:
        self.pattern, self.table, self.patience = pattern, pattern.table, patience
        self.failures = 0
        self._fingerprint = pattern.fingerprint(np.arange(self.table.node_count))

    def symmetry(self, source: _Colouring, target: _Colouring, depth: int) -> Permutation | None:
        """Return a symmetry that takes one colouring to the other, if there is one."""
        if (
            depth > _DEEPEST
            or self.failures * (len(self.table.values) + _PER_BRANCH) > self.patience
        ):
            raise _OutOfPatienceError
        found = self._among_branches(source, target, depth) if source.is_like(target) else None
        self.failures += found is None
        return found

    def _among_branches(
        self, source: _Colouring, target: _Colouring, depth: int
    ) -> Permutation | None:
        images = np.empty_like(source.order)
        images[source.order] = target.order  # right on the placed nodes, and a guess on the others
        guess = tuple(images.tolist())
        if not self.table.keeps(guess, source.placed_entries):
            return None
        if self.pattern.fingerprint(images) == self._fingerprint and self.table.is_symmetry(guess):
            return guess
        if (source.cell_sizes == 1).all():
            return None
        (colour, next_source), dead_end = source.branch, None
        for node in target.cell(colour):
            next_target = target.singled_out(node)
            if dead_end is not None and self.symmetry(dead_end, next_target, depth + 1):
                continue
            before = self.failures
            if found := self.symmetry(next_source, next_target, depth + 1):
                return found
            if self.failures - before > _LONG_FAILURE:
                dead_end = next_target
        return None


def _chain(pattern: Pattern) -> list[tuple[int, _Colouring]]:
    """Single out the variables in their order. List each that needs it, with the colours before."""
    m, chain = pattern.table.variable_count, []
    colouring = _Colouring(pattern, pattern.first_colours())
    if (colouring.cell_sizes[:m] > 1).any():
        pattern.colour_entries()
        colouring = _Colouring(pattern, pattern.refined(colouring.colours))
    while len(loose := np.flatnonzero(colouring.cell_sizes[:m] > 1)):
        chain.append((int(loose[0]), colouring))
        what = "the number of entries in the search for symmetries"
        entries = 10 * len(chain) * pattern.table.node_count
        check_limit("working_entries", entries, what, "take fewer variables")
        report("symmetries", f"{m - len(loose)} of {m} variables told apart")
        colouring = colouring.singled_out(loose[0])
    return chain


def find_symmetries(A: Coefficients, patience: int = PATIENCE) -> list[Permutation]:
    """
    Return symmetries that, on the variables, are strong generators. They fix the unused variables.

    They generate all that symmetries can do to the other variables, unless the patience runs out,
    or a relation between algebraic entries is past the limits.
    """
    pattern = Pattern(EntryTable(A))
    chain, search = _chain(pattern), _Search(pattern, patience)
    found: list[Permutation] = []
    for done, (base, colouring) in enumerate(reversed(chain)):
        source, settled = colouring.singled_out(base), {base}
        for variable in colouring.cell(colouring.colours[base]):
            if variable in settled:
                continue
            report("symmetries", f"{len(found)} generators", done, len(chain))
            try:
                symmetry = search.symmetry(source, colouring.singled_out(variable), 0)
            except (_OutOfPatienceError, LimitError):
                return found  # still strong, since the stabilizer of the base is complete
            if symmetry is not None:
                found.append(symmetry)
            settled |= orbit_of_point(variable, found)
    return found
