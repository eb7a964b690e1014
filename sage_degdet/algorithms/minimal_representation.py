"""
Linear representations f = u A^-1 v of elements of the free skew field, and the least of them.

Take a nonsingular blow-up B of A. From W = span(v), let V be the support of B^-1 (W x K^d), and
let W grow by all A_k V, until it stops. Then V is the least subspace in which A^-1 v lies, and A
maps it to W by a square block. So f is zero exactly if u vanishes on V. Restricting to that block,
and doing the same for the transpose, leaves the least size; the manual has the proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.sparse_pencil import SparsePencil
from sage_degdet.arrays.tensor import Cells
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored, Vector
from sage_degdet.linalg.sparse_products import add_multiple
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.primes import Reduction, UnluckyPrime, order_of
from sage_degdet.modular.working_tensors import sample_size, search_images
from sage_degdet.support.progress import report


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
    for r in count(2):
        d = r // 2
        yield F.random(m * d * d, r).reshape(m, d, d)


Rows = dict[int, Vector]  # a reduced echelon form, by pivots


def _pair_in(f: Realization, image: Image) -> tuple[Rows, Rows]:
    """Return V and W in an image of the field, with -1 at each pivot."""
    A, F = f.A, image.arithmetic
    cells = {(i, j, k): x for k, item in enumerate(A) for (i, j), x in item.entries().items()}
    i, j, k = np.array(list(cells), int).reshape(-1, 3).T
    values, v = (image.reduce(image.encode(list(side.values()))) for side in (cells, f.v))
    pencil = SparsePencil(F, (*A.shape, len(A)), Cells(i, j, k, values).where(F.nonzero(values)))
    points = islice(
        _points(F, pencil.shape, pencil.cells), None if image.is_faithful else 2 * A.nrows + 4
    )
    if (B := next((B for B in map(pencil.blow_up, points) if not B.kernel), None)) is None:
        raise UnluckyPrime
    V, W = pencil.span(A.nrows), pencil.span(A.nrows)
    new = W.add([{i: x for i, x in zip(f.v, v.tolist()) if x}])
    while new:
        new = W.add(pencil.images(V.add(B.preimages(new) or [])))
        report("representation", f"{len(V.rows)} of at most {A.nrows} rows")
    return V.reduced(), W.reduced()


def _images(field: Any, n: int) -> Iterator[Image]:
    """Exact eliminations swell, although V and W mostly have small entries."""
    if field is QQ:
        for r in count():
            yield Reduction(order_of(QQ), int(ZZ(2 ** (61 << r)).previous_prime(proof=False)), 0)
    if not field.is_finite():
        yield next(search_images(field, n))
    yield faithful_image(field, sample_size(n))


def _lifted(rows: Rows, image: Any) -> Rows:
    """Return the rows over the field, with 1 at each pivot."""
    negated = [image.arithmetic.minus(x) for row in rows.values() for x in row.values()]
    if image.is_faithful:
        values = iter(image.elements(image.arithmetic.array(negated)) if negated else ())
    elif image.field is QQ:
        values = (ZZ(x).rational_reconstruction(ZZ(image.p)) for x in negated)
    else:
        raise UnluckyPrime
    return {pivot: {j: next(values) for j in row} for pivot, row in rows.items()}


def _block(f: Realization, V: Rows, W: Rows) -> Realization:
    """Restrict A to a map from V to W; raise an error if it is none, or if v is not in W."""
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
    images = _images(f.A.field, f.A.nrows)
    while True:
        with suppress(ArithmeticError):
            V, W = _pair_in(f, image := next(images))
            return f if len(V) == f.A.nrows else _block(f, _lifted(V, image), _lifted(W, image))


def is_zero(f: Realization) -> bool:
    return not _restricted(f).u


def minimized(f: Realization) -> Realization:
    return _restricted(_restricted(f).transposed()).transposed()
