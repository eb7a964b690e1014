"""
Linear representations f = u A^-1 v of elements of the free skew field, and the least of them.

Take a nonsingular blow-up B of A. From W = span(v), let V be the support of B^-1 (W x K^d), and
let W grow by all A_k V, until it stops. Then V is the least subspace in which A^-1 v lies, and A
maps it to W by a square block. So f is zero exactly if u vanishes on V. Restricting to that block,
and doing the same for the transpose, leaves the least size; the manual has the proof.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.rank.wong import wong_limit
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.sparse_pencil import SparseBlowUp, SparsePencil
from sage_degdet.arrays.tensor import Cells
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored, Vector
from sage_degdet.linalg.sparse_products import add_multiple
from sage_degdet.modular.images import Image, UnluckyPrime
from sage_degdet.modular.lifting import ChineseRemainders
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import exact_image, is_modular, lifting_images, search_images
from sage_degdet.support.progress import report
from sage_degdet.support.types import Field, Scalar


class Realization(NamedTuple):
    """The first coefficient of the nonsingular A is its constant term."""

    u: Vector
    A: Coefficients
    v: Vector

    def transposed(self) -> Realization:
        return Realization(self.v, self.A.transposed(), self.u)

    def bordered(self) -> Coefficients:
        """Add a row and a column, whose Schur complement is f."""
        A, n = self.A, self.A.nrows
        border = {(i, n): x for i, x in self.v.items()} | {(n, j): -x for j, x in self.u.items()}
        first = Factored.from_entries(A.items[0].entries() | border)
        return Coefficients(A.field, n + 1, n + 1, [first, *A.items[1:]])


def _points(F: Arithmetic, shape: tuple[int, int, int], cells: Cells) -> Iterator[Array]:
    """The first point has few nonzero variables, which keeps the blow-up sparse."""
    n, _, m = shape
    pattern = Coefficients.from_cells(ZZ, n, n, list(zip(cells.i.tolist(), cells.j.tolist())))
    cheapest = BipartiteSolution(pattern, [-bool(k) for k in cells.k.tolist()], 0, Goal()).at(None)
    point, needed = F.zeros(m), np.unique(cells.k[[r for _, _, r in cheapest.matched.values()]])
    point[needed] = F.random(len(needed))
    yield point.reshape(m, 1, 1)
    effort = 2
    while True:
        d = effort // 2
        yield F.random(m * d * d, effort).reshape(m, d, d)
        effort += 1


def _nonsingular_blow_up(pencil: SparsePencil) -> SparseBlowUp:
    """Draw points until one is nonsingular, or a Wong sequence shows that none is."""
    points = _points(pencil.F, pencil.shape, pencil.cells)
    while (B := pencil.blow_up(point := next(points))).kernel:
        if point.shape[1] > 1 and wong_limit(pencil, point) is not None:
            raise UnluckyPrime
        report("representation", "trying another point")
    return B


Rows = dict[int, Vector]  # a reduced echelon form, by pivots


class _Spaces(NamedTuple):
    """V and W in an image of the field, with -1 at each pivot; and the true block, once known."""

    image: Image
    V: Rows
    W: Rows
    block: Realization | None = None

    def arrays(self) -> list[Array]:
        """Return the nonzero entries of each row of V and then W, with 1 at each pivot."""
        F, rows = self.image.arithmetic, chain(self.V.values(), self.W.values())
        return [F.array([F.minus(row[j]) for j in sorted(row)]) for row in rows]

    def with_entries(self, entries: Iterable[list[Scalar]]) -> tuple[Rows, Rows]:
        """Put elements of the field in the places of those ``arrays``."""
        rows = iter(entries)
        V, W = (
            {pivot: dict(zip(sorted(row), next(rows))) for pivot, row in side.items()}
            for side in (self.V, self.W)
        )
        return V, W


def _spaces_in(f: Realization, image: Image) -> _Spaces:
    A, F = f.A, image.arithmetic
    cells = {(i, j, k): x for k, item in enumerate(A) for (i, j), x in item.entries().items()}
    i, j, k = np.array(list(cells), int).reshape(-1, 3).T
    values, v = (image.reduce(image.encode(list(side.values()))) for side in (cells, f.v))
    pencil = SparsePencil(F, (*A.shape, len(A)), Cells(i, j, k, values).where(F.nonzero(values)))
    B, V, W = _nonsingular_blow_up(pencil), pencil.span(A.nrows), pencil.span(A.nrows)
    new = W.add([{i: x for i, x in zip(f.v, v.tolist()) if x}])
    while new:
        new = W.add(pencil.images(V.add(B.preimages(new) or [])))
        report("representation", f"{len(V.rows)} of at most {A.nrows} rows")
    return _Spaces(image, V.reduced(), W.reduced())


def _images(field: Field, n: int) -> Iterator[Image]:
    """Where nothing can be lifted, one quick image may still show that V is everything."""
    if is_modular(field):
        return lifting_images(field, n, quick_first=False)
    return chain(islice(search_images(field, n), 1), [exact_image(field, n)])


def _block(f: Realization, V: Rows, W: Rows) -> Realization:
    """Restrict A to a map from V to W. It is unlucky if that is no map, or if v is not in W."""
    place = {i: r for r, i in enumerate(W)}

    def coordinates(vector: Vector) -> Vector:
        found, rest = {i: x for i, x in vector.items() if i in W}, dict(vector)
        for i, x in found.items():
            add_multiple(rest, -x, W[i])
        if rest:
            raise UnluckyPrime
        return {place[i]: x for i, x in found.items()}

    columns: dict[int, dict[int, Vector]] = {}
    for k, item in enumerate(f.A):
        for (i, j), x in item.entries().items():
            columns.setdefault(j, {}).setdefault(k, {})[i] = x
    parts: list[Entries] = [{} for _ in f.A]
    for s, row in enumerate(V.values()):
        images: dict[int, Vector] = {}
        for j, x in row.items():
            for k, column in columns[j].items():
                add_multiple(images.setdefault(k, {}), x, column)
        for k, vector in images.items():
            parts[k].update({(r, s): x for r, x in coordinates(vector).items()})
    values = (sum(x * row[j] for j, x in f.u.items() if j in row) for row in V.values())
    A = Coefficients(f.A.field, len(W), len(V), map(Factored.from_entries, parts))
    return Realization({s: x for s, x in enumerate(values) if x}, A, coordinates(f.v))


def _restricted(f: Realization) -> Realization:
    """In an image, V can only be too small. So a true block of that size is the least."""
    field, n, remainders = f.A.field, f.A.nrows, ChineseRemainders()

    def lift(found: _Spaces) -> _Spaces | None:
        if len(found.V) == n:
            return found
        if not is_modular(field):
            return None
        rows = chain(found.V.values(), found.W.values())
        pool = remainders.add(tuple(map(frozenset, rows)), found.image, found.arrays())
        entries = None if pool is None else pool.vectors()
        if entries is None:
            return None
        return found._replace(block=_block(f, *found.with_entries(entries)))

    found = search_and_lift("representation", _images(field, n), partial(_spaces_in, f), lift)
    if len(found.V) == n:
        return f
    return found.block or _block(f, *found.with_entries(map(found.image.elements, found.arrays())))


def is_zero(f: Realization) -> bool:
    return not _restricted(f).u


def minimized(f: Realization) -> Realization:
    return _restricted(_restricted(f).transposed()).transposed()
