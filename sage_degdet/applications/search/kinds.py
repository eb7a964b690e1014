"""
The kinds of matrix spaces over a finite field: the orbits of a group on the subspaces of K^N.

They are found one dimension at a time, as in Schmalz's ladder game. A *flag* is a space U with a
hyperplane W in it. The orbits of flags are the pairs of a kind W and an orbit of its stabilizer on
the points of K^N / W. Two of them belong to one kind U if a hyperplane of U leads from one to the
other. Counting the flags of one orbit in two ways gives::

    size(U) * (hyperplanes of U whose flag is in the orbit) = size(W) * (points in the orbit)

The size of W gives the order of its stabilizer, against which the generators are proved. So the
orbits of flags are the true ones, no two kinds are equivalent, and the sizes are exact. They must
add up to the Gaussian binomial, which proves that no kind is missing.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import partial
from math import prod

import numpy as np
from sage.combinat.q_analogues import gaussian_binomial

from sage_degdet.applications.search.actions import (
    Action,
    Move,
    Points,
    count_points,
    general_linear_order,
    sides,
)
from sage_degdet.applications.search.permutations import (
    Forest,
    Permutation,
    composed,
    inverse,
    least_in_orbit,
    proved_generators,
)
from sage_degdet.applications.search.shapes import Shape
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report

_CHUNK = 2**12  # points that are mapped at a time


class Kind:
    """An orbit of spaces. Its representative has the basis of ``parent``, and one more row."""

    quotient: Quotient  # these two are set when the next dimension is begun
    cosets: list[Permutation]  # of the flag's stabilizer, in that of the space

    def __init__(self, basis: Array, size: int, parent: Kind | None) -> None:
        self.basis, self.size, self.parent = basis, size, parent


class Quotient:
    """The orbits of the stabilizer of a space W on the points of K^N / W."""

    def __init__(
        self, action: Action, basis: Array, generators: list[Permutation], points: Points
    ) -> None:
        self._F, self._points = action.F, points
        self._projection = self._F.kernel(basis).T
        self._free = np.delete(np.arange(action.dimension), self._F.echelon(basis)[1])
        self._inverses = [action.move(inverse(g)) for g in generators]
        # For each orbit, the kind of its spaces, and a move from its root to the representative.
        self.steps: dict[int, tuple[Kind, Move]] = {}

        induced = [self._F.product(action.move(g).matrix, self._projection) for g in generators]
        if any(self._F.product(basis, matrix).any() for matrix in induced):
            raise ArithmeticError("a generator of a stabilizer moves its space")
        permutations = [self._permutation(matrix[self._free]) for matrix in induced]
        self._roots = least_in_orbit(permutations, points.count)
        sizes = np.bincount(self._roots)
        self.orbits = np.flatnonzero(sizes)  # each is named by its least point, its root
        self.sizes = sizes[self.orbits]
        self._forest = Forest(permutations, points.count, self.orbits)

    def _permutation(self, matrix: Array) -> Permutation:
        count = self._points.count
        images = np.empty(count, np.int32)
        for start in range(0, count, _CHUNK):
            if start:
                report("orbits of a stabilizer", f"{start} of {count} points mapped")
            vectors = self._points.vectors(np.arange(start, min(start + _CHUNK, count)))
            images[start : start + _CHUNK] = self._points.numbers(self._F.product(vectors, matrix))
        return images

    def lifted_roots(self) -> Array:
        """Return a vector of K^N above the root of each orbit."""
        rows = self._F.zeros(len(self.orbits), len(self._projection))
        rows[:, self._free] = self._points.vectors(self.orbits)
        return rows

    def point(self, rows: Array) -> int:
        """Return the number of the point below the first of some rows."""
        return self._points.numbers(self._F.product(rows[:1], self._projection)).item()

    def orbit(self, point: int) -> int:
        return self._roots.item(point)

    def way_to_root(self, point: int) -> list[Move]:
        return [self._inverses[number] for number in self._forest.way_back(point)]


def check_size(shape: Shape, dimension: int, counts: tuple[int, ...] = ()) -> None:
    """
    Refuse to climb to this dimension if the tables would be too large.

    ``counts`` has the numbers of kinds in the first dimensions. For the others, a lower bound is
    the number of spaces over the order of the group, which acts without its scalars.
    """
    q, N = int(shape.field.cardinality()), len(shape.cells())
    check = partial(
        check_limit,
        "working_entries",
        what="the number of entries in the tables of kinds",
        instead="take fewer variables, a smaller shape or field, or random_instances()",
    )
    degree = sum(q**n for n in sides(shape))
    entries = 8 * count_points(N, q) + 4 * sum(sides(shape)) * degree
    check(entries)  # first, since the counts below are slow for a hopeless shape
    order = prod(general_linear_order(n, q) // (q - 1) for n in sides(shape))
    for k in range(dimension + 1):
        kinds = counts[k] if k < len(counts) else -(-int(gaussian_binomial(N, k, q)) // order)
        entries += kinds * (k * N + 100)
        if k < dimension:  # a quotient, and a move for each generator and each hyperplane
            moves = 4 + count_points(k, q)
            entries += kinds * (2 * count_points(N - k, q) + moves * (N * N + degree // 2 + 50))
    check(entries)
    if count_points(N, q) + degree >= 2**31:
        raise ValueError("the kinds cannot be listed where there are 2^31 matrices up to scalars")


class Ladder:
    """The kinds of each dimension. An interrupted step is taken again from its beginning."""

    def __init__(self, shape: Shape, action: Action) -> None:
        self._shape, self._action, self._F = shape, action, action.F
        self._zero = Kind(self._F.zeros(0, action.dimension), 1, None)
        self._levels = [[self._zero]]
        self._chance = random.Random(0)  # no result depends on it, so Sage's seed is left alone

    def kinds(self, dimension: int) -> list[Kind]:
        while len(self._levels) <= dimension:
            check_size(self._shape, dimension, tuple(map(len, self._levels)))
            self._find_quotients()
            level = self._next_level()
            self._prove_complete(level)
            self._levels.append(level)
        return self._levels[dimension]

    def _prove_complete(self, level: list[Kind]) -> None:
        k, found = len(self._levels), sum(kind.size for kind in level)
        spaces = gaussian_binomial(self._action.dimension, k, self._action.q)
        if found != spaces:
            raise ArithmeticError(f"the kinds of dimension {k} hold {found} of {spaces} spaces")

    def _flags(self, k: int) -> list[Array]:
        """
        For each hyperplane of K^k, return a basis of K^k whose last row alone is outside it.

        The first k - 2 rows have no last coordinate. The first basis is the standard one.
        """
        F, points = self._F, Points(self._F, self._action.q, k)
        flags = []
        for form in points.vectors(np.arange(points.count))[:, ::-1]:
            j, rows = int(form.nonzero()[0][0]), F.identity(k)
            rows[:, j] = F.negative(form)
            flags.append(np.concatenate([np.delete(rows, j, 0), F.identity(k)[j : j + 1]]))
        return flags

    def _climb(self, kind: Kind, rows: Array, count: int) -> tuple[Kind, Array, list[Move]]:
        """
        Add the first ``count`` rows to the representative of a kind.

        Return the kind of that space, the moves that take it to the representative, and what they
        make of the other rows.
        """
        way: list[Move] = []
        for _ in range(count):
            quotient = kind.quotient
            point = quotient.point(rows)
            kind, step = quotient.steps[quotient.orbit(point)]
            moves, rows = [*quotient.way_to_root(point), step], rows[1:]
            for move in moves:
                rows = self._F.product(rows, move.matrix)
            way += moves
        return kind, rows, way

    def _element(self, way: list[Move]) -> Permutation:
        return composed([self._action.identity, *(move.element for move in way)])

    def _find_quotients(self) -> None:
        """Prepare the kinds of the highest dimension so far, to be extended and recognized."""
        action, level, k = self._action, self._levels[-1], len(self._levels) - 1
        flags = self._flags(k) if k else []
        points = Points(self._F, action.q, action.dimension - k)
        for done, kind in enumerate(level):
            report(f"stabilizers in dimension {k}", f"{done} of {len(level)}", done, len(level))
            self._connect(kind, flags)
            sample = partial(self._random_symmetry, kind)
            order = action.order // kind.size
            generators = proved_generators(order, sample, action.base, self._chance)
            kind.quotient = Quotient(action, kind.basis, generators, points)

    def _connect(self, kind: Kind, flags: list[Array]) -> None:
        """Record the steps that lead up to a kind, and the symmetries that move its hyperplane."""
        kind.cosets, orbits = [], []
        for flag in flags:
            rows = self._F.product(flag, kind.basis)
            below, last, way = self._climb(self._zero, rows, len(rows) - 1)
            point = below.quotient.point(last)
            orbit = below.quotient.orbit(point)
            g = self._element(way + below.quotient.way_to_root(point))
            orbits.append((below, orbit))
            if orbits[-1] == orbits[0]:
                kind.cosets.append(g)
            if orbit not in below.quotient.steps:
                below.quotient.steps[orbit] = kind, self._action.move(inverse(g))

    def _random_symmetry(self, kind: Kind) -> Permutation:
        """Draw from the uniform distribution on the stabilizer of a representative."""
        if kind.parent is None:
            return self._action.random_element(self._chance)
        g, quotient = self._random_symmetry(kind.parent), kind.parent.quotient
        point = quotient.point(self._F.product(kind.basis[-1:], self._action.move(g).matrix))
        back = self._element(quotient.way_to_root(point))
        return composed([self._chance.choice(kind.cosets), g, back])

    def _next_level(self) -> list[Kind]:
        k, parents = len(self._levels), self._levels[-1]
        flags, level = self._flags(k)[1:], list[Kind]()
        is_seen = {W: bytearray(W.quotient.orbits[-1] + 1) for W in parents}
        done, total = 0, sum(len(W.quotient.orbits) for W in parents)
        for W in parents:
            starts = [self._start(W, flag) for flag in flags]
            quotient = W.quotient
            orbits = zip(quotient.orbits.tolist(), quotient.sizes.tolist(), quotient.lifted_roots())
            for orbit, points, row in orbits:
                done += 1
                if is_seen[W][orbit]:
                    continue
                report(f"kinds of dimension {k}", f"{len(level)} found", done, total)
                basis, hyperplanes = np.concatenate([W.basis, row[None]]), 1
                for other, its_orbit in self._other_flags(basis, flags, starts):
                    is_seen[other][its_orbit] = True
                    hyperplanes += other is W and its_orbit == orbit
                size, remainder = divmod(W.size * points, hyperplanes)
                if remainder or self._action.order % size:
                    raise ArithmeticError("the size of a kind does not divide that of the group")
                level.append(Kind(basis, size, W))
        report(f"kinds of dimension {k}", f"{len(level)} found", total, total)
        return level

    def _start(self, W: Kind, flag: Array) -> tuple[Kind, Array]:
        """Climb the first rows of a flag. They lie in W, so this serves all spaces above it."""
        rows = self._F.product(flag[:-2, :-1], W.basis)
        kind, _, way = self._climb(self._zero, rows, len(rows))
        return kind, self._action.move(self._element(way)).matrix

    def _other_flags(
        self, basis: Array, flags: list[Array], starts: list[tuple[Kind, Array]]
    ) -> Iterator[tuple[Kind, int]]:
        """Yield the orbit of the flag of each hyperplane, except that of the first rows."""
        for flag, (start, matrix) in zip(flags, starts):
            rows = self._F.product(self._F.product(flag[-2:], basis), matrix)
            kind, last, _ = self._climb(start, rows, 1)
            yield kind, kind.quotient.orbit(kind.quotient.point(last))
