"""Random symbolic matrices, and families of matrices to search through."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count as counter
from typing import Any

from sage.misc.randstate import seed as seeded
from sage.rings.rational_field import QQ

from sage_degdet.applications.search.shapes import Shape
from sage_degdet.applications.search.sweeps import Sweep
from sage_degdet.linalg.coefficients import check_variables
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.random_elements import sampler
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading import scalars
from sage_degdet.reading.rings import generators
from sage_degdet.support.limits import check_limit
from sage_degdet.support.randomness import source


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
    nrows: Any,
    ncols: Any,
    nvars: Any,
    base_ring: Any,
    symmetry: str | None = None,
    up_to: str = "basis",
) -> Sweep:
    r"""
    Iterate over the spaces of matrices over a finite field.

    INPUT:

    - ``nrows``, ``ncols`` -- the shape
    - ``nvars`` -- the dimension of the spaces, or ``None`` for every one in rising order
    - ``base_ring`` -- a finite field
    - ``symmetry`` -- ``None``, ``'symmetric'`` or ``'skew'`` (with zero diagonal)
    - ``up_to`` -- what the claim does not depend on:

      - ``'basis'`` -- each space once, in its echelon basis
      - ``'equivalence'`` -- one space of each kind, in its echelon basis. A kind is an orbit
        under `A \mapsto S A T` for invertible `S` and `T`; with a ``symmetry``, under the
        congruences `A \mapsto S A S^T`. This suits claims about ranks.
      - ``'scaling'`` -- every basis of each space, up to its order and scalar factors. Claims
        about weights or polytopes need this.

    OUTPUT: a :class:`~sage_degdet.applications.search.sweeps.Sweep`, which is an iterator of
    symbolic matrices with a ``cardinality()``. Its order does not depend on the random seed.

    ALGORITHM:

    The kinds of each dimension come from those of the one below, by the orbits of their
    stabilizers. The sizes of their orbits are checked to add up to the number of all spaces, which
    proves that none is missing.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: len(list(all_instances(2, 2, 2, GF(2)))), gaussian_binomial(4, 2, 2)
        (35, 35)

    A plane over GF(2) has three bases::

        sage: all_instances(2, 2, 2, GF(2), up_to="scaling").cardinality()
        105

    A single matrix is known by its rank::

        sage: [A.rank() for A in all_instances(3, 3, 1, GF(2), up_to="equivalence")]
        [1, 2, 3]
    """
    shape = Shape(base_ring, nrows, ncols, symmetry)
    if not is_finite(shape.field):
        raise ValueError(
            f"{shape.field} has infinitely many matrix spaces; "
            "use a finite field or random_instances()"
        )
    cells = shape.nrows * shape.ncols  # Sage lists subspaces from an identity matrix of that size
    check_limit("matrix_entries", cells**2, "the size of a basis", "use random_instances()")
    return Sweep(shape, None if nvars is None else scalars.natural(nvars, "nvars"), up_to)
