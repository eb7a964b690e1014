"""Random symbolic matrices, and families of matrices to search through."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count as counter
from typing import Any

from sage.misc.randstate import seed as seeded
from sage.modules.free_module import VectorSpace
from sage.rings.rational_field import QQ

from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Entries, Factored, check_variables, wedge
from sage_degdet.linalg.fields import exact_field
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading import scalars
from sage_degdet.reading.rings import generators
from sage_degdet.support.limits import check_limit
from sage_degdet.support.randomness import source

_SIGNS = {None: 0, "symmetric": 1, "skew": -1}


class Shape:
    """The matrices of one shape and symmetry, by their free cells."""

    def __init__(self, field: Any, nrows: Any, ncols: Any, symmetry: str | None) -> None:
        if symmetry not in _SIGNS:
            raise ValueError(f"symmetry must be one of {tuple(_SIGNS)}, not {symmetry!r}")
        self.field, self.sign = exact_field(field), _SIGNS[symmetry]
        self.nrows = scalars.natural(nrows, "nrows")
        self.ncols = self.nrows if ncols is None else scalars.natural(ncols, "ncols")
        if self.sign and self.nrows != self.ncols:
            raise ValueError(f"a {symmetry} matrix must be square, not {self.nrows} x {self.ncols}")

    def cells(self) -> list[tuple[int, int]]:
        return [
            (i, j)
            for i in range(self.nrows)
            for j in range(self.ncols)
            if not self.sign or i < j + (self.sign > 0)
        ]

    def coefficient(self, values: Any) -> Factored:
        entries: Entries = dict(zip(self.cells(), values))
        mirrored = {(j, i): self.sign * x for (i, j), x in entries.items()} if self.sign else {}
        return Factored.from_entries(entries | mirrored)

    def of_rank(self, rank: int, draw: Callable[[], Any]) -> Factored:
        """Return a sum of outer products of independent vectors, which has exactly this rank."""
        a = self._independent(rank, self.nrows, draw)
        if self.sign < 0:
            return Factored(term for u, v in zip(a[::2], a[1::2]) for term in wedge(u, v).terms)
        return Factored(zip(a, a if self.sign else self._independent(rank, self.ncols, draw)))

    def _independent(self, count: int, length: int, draw: Callable[[], Any]) -> list[Any]:
        rows: list[list[Any]] = []
        while len(rows) < count:
            row, place = [draw() for _ in range(length)], source().randrange(length)
            row[place] = row[place] or self.field.one()
            if ranks.rank(matrix_ops.from_rows(self.field, [*rows, row], length)) > len(rows):
                rows.append(row)
        return [{i: x for i, x in enumerate(row) if x} for row in rows]


def _scalar_draw(field: Any, bound: int, density: Any) -> Callable[[], Any]:
    """In characteristic zero, draw combinations of 1 and the generators with small integers."""
    basis = [field.one(), *generators(field).values()]
    uniform = sampler(field, 2 * bound + 1)

    def draw() -> Any:
        if source().random() >= density:
            return field.zero()
        if field.characteristic():
            return uniform()
        return sum(source().randint(-bound, bound) * x for x in basis)

    return draw


def random_matrix(
    nrows: Any,
    ncols: Any = None,
    nvars: Any = 3,
    base_ring: Any = QQ,
    rank: Any = None,
    symmetry: str | None = None,
    density: Any = 1,
    bound: Any = 3,
    seed: Any = None,
) -> Any:
    """
    Return a random symbolic matrix.

    INPUT:

    - ``nrows``, ``ncols``, ``nvars`` -- the shape, by default square, and the number of variables
    - ``rank`` -- the rank of every coefficient; by default the entries are independent
    - ``symmetry`` -- ``None``, ``'symmetric'`` or ``'skew'`` (with zero diagonal)
    - ``density`` -- the chance that an entry, or one of a factor, is drawn and not left zero
    - ``bound`` -- in characteristic zero, integers are drawn from ``-bound`` to ``bound``
    - ``seed`` -- an integer; by default the matrix follows ``set_random_seed``
    - ``base_ring`` -- an exact field

    OUTPUT: a symbolic matrix

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = symbolic_matrices.Random(5, 5, 4, GF(7), rank=2, symmetry="skew", seed=1)
        sage: [M.rank() for M in A.coefficients()], A.transpose() == -A
        ([2, 2, 2, 2], True)
    """
    shape, m = Shape(base_ring, nrows, ncols, symmetry), scalars.natural(nvars, "nvars")
    if not 0 <= density <= 1:
        raise ValueError(f"density must be between 0 and 1, not {density}")
    if rank is not None:
        rank = scalars.natural(rank, "rank")
        if rank > min(shape.nrows, shape.ncols) or (shape.sign < 0 and rank % 2):
            kind = "skew-symmetric " * (shape.sign < 0)
            raise ValueError(f"no {kind}{shape.nrows} x {shape.ncols} matrix has rank {rank}")
    entries = m * (
        shape.nrows * shape.ncols if rank is None else rank * (shape.nrows + shape.ncols)
    )
    check_limit("matrix_entries", entries, "the number of entries", "give a small rank")
    check_variables(m, "take fewer variables")
    with seeded(source().getrandbits(64) if seed is None else scalars.natural(seed, "seed")):
        draw = _scalar_draw(shape.field, scalars.natural(bound, "bound", 1), density)
        items = [
            shape.coefficient([draw() for _ in shape.cells()])
            if rank is None
            else shape.of_rank(rank, draw)
            for _ in range(m)
        ]
    return assembled(shape.field, shape.nrows, shape.ncols, items)


def random_instances(
    nrows: Any,
    ncols: Any = None,
    nvars: Any = 3,
    base_ring: Any = QQ,
    rank: Any = None,
    symmetry: str | None = None,
    density: Any = 1,
    bound: Any = 3,
    seed: Any = 0,
    count: Any = None,
) -> Iterator[Any]:
    """
    Iterate over random matrices, without end unless ``count`` is given.

    INPUT:

    - ``nrows``, ``ncols``, ``nvars`` -- the shape, by default square, and the number of variables
    - ``base_ring`` -- an exact field
    - ``rank``, ``symmetry``, ``density``, ``bound`` -- as for ``symbolic_matrices.Random``
    - ``seed`` -- an integer. One seed always gives the same sequence, so that a search can be
      resumed.
    - ``count`` -- how many matrices; by default there is no end

    OUTPUT: an iterator of symbolic matrices

    EXAMPLES::

        sage: from sage_degdet import *
        sage: first, second = (list(random_instances(2, 3, seed=5, count=4)) for _ in range(2))
        sage: first == second, first[0].dimensions()
        (True, (2, 3))
    """
    seeds = random.Random(scalars.natural(seed, "seed"))
    draw = partial(random_matrix, nrows, ncols, nvars, base_ring, rank, symmetry, density, bound)
    draw(0)  # bad arguments fail here, and not in the search
    steps = counter() if count is None else range(scalars.natural(count, "count"))
    return (draw(seeds.getrandbits(64)) for _ in steps)


def all_instances(
    nrows: Any, ncols: Any, nvars: Any, base_ring: Any, symmetry: str | None = None
) -> Iterator[Any]:
    """
    Iterate over the spaces of matrices over a finite field, each once, in its echelon basis.

    INPUT:

    - ``nrows``, ``ncols`` -- the shape
    - ``nvars`` -- the dimension of the spaces, or ``None`` for every one in rising order
    - ``base_ring`` -- a finite field
    - ``symmetry`` -- ``None``, ``'symmetric'`` or ``'skew'`` (with zero diagonal)

    OUTPUT: an iterator of symbolic matrices

    EXAMPLES::

        sage: from sage_degdet import *
        sage: len(list(all_instances(2, 2, 2, GF(2)))), gaussian_binomial(4, 2, 2)
        (35, 35)
    """
    shape = Shape(base_ring, nrows, ncols, symmetry)
    if not shape.field.is_finite():
        raise ValueError(
            f"{shape.field} has infinitely many matrix spaces; "
            "use a finite field or random_instances()"
        )
    cells = shape.nrows * shape.ncols  # Sage lists subspaces from an identity matrix of that size
    check_limit("matrix_entries", cells**2, "the size of a basis", "use random_instances()")
    n = len(shape.cells())
    dimensions = range(n + 1) if nvars is None else [scalars.natural(nvars, "nvars")]
    bases = (
        basis
        for m in dimensions
        if m <= n
        for basis in ((V.basis() for V in VectorSpace(shape.field, n).subspaces(m)) if m else [[]])
    )
    return (
        assembled(shape.field, shape.nrows, shape.ncols, map(shape.coefficient, basis))
        for basis in bases
    )
