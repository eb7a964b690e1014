"""
Linear representations f = u A^-1 v of elements of the free skew field, and the least of them.

Take a nonsingular blow-up B of A. From W = span(v), let V be the support of B^-1 (W x K^d), and
let W grow by all A_k V, until it stops. Then V is the least subspace in which A^-1 v lies, and A
maps it to W by a square block. So f is zero exactly if u vanishes on V. Restricting to that block,
and doing the same for the transpose, leaves the least size; the manual has the proof.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.dense_blocks import DenseSearch, Rows, suits_arrays
from sage_degdet.algorithms.rank.wong import wong_limit
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.arrays.fraction_field import MonicFractions
from sage_degdet.arrays.sparse_pencil import SparseBlowUp, SparsePencil
from sage_degdet.arrays.tensor import Cells
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored, Vector
from sage_degdet.linalg.fields import Map, indeterminates, is_fraction_field
from sage_degdet.linalg.sparse_pivots import add_multiple
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.modular.images import Image, UnluckyPrime, faithful_image
from sage_degdet.modular.interpolation import lifter
from sage_degdet.modular.lifting import ChineseRemainders
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import can_lift, exact_image, lifting_images, search_images
from sage_degdet.support.progress import report
from sage_degdet.support.types import Field, Scalar

_LONG = 100  # rows, from which a search that fills in goes on with arrays;
_MOST_FILL = 10  # that is, once its vectors have so many entries for each row


class Realization(NamedTuple):
    """The first coefficient of the nonsingular A is its constant term."""

    u: Vector
    A: Coefficients
    v: Vector

    def transposed(self) -> Realization:
        return Realization(self.v, self.A.transposed(), self.u)

    def values(self) -> Iterator[Scalar]:
        return chain(self.u.values(), self.A.values(), self.v.values())

    def mapped(self, field: Field, embed: Map) -> Realization:
        u, v = ({i: embed(x) for i, x in side.items()} for side in (self.u, self.v))
        return Realization(u, self.A.mapped(field, embed), v)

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


def _nonsingular_blow_up(pencil: SparsePencil) -> tuple[Array, SparseBlowUp]:
    """Draw points until one is nonsingular, or a Wong sequence shows that none is."""
    points = _points(pencil.F, pencil.shape, pencil.cells)
    while (B := pencil.blow_up(point := next(points))).kernel:
        if point.shape[1] > 1 and wong_limit(pencil, point) is not None:
            raise UnluckyPrime
        report("representation", "trying another point")
    return point, B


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

    def supports(self) -> Hashable:
        return len(self.V), tuple(map(frozenset, chain(self.V.values(), self.W.values())))

    def as_matrices(self) -> tuple[Hashable, list[Array]]:
        """Return the supports, and each of the ``arrays`` as a matrix of one row."""
        return self.supports(), [a[None] for a in self.arrays()]

    def with_entries(self, entries: Iterable[list[Scalar]]) -> tuple[Rows, Rows]:
        """Put elements of the field in the places of those ``arrays``."""
        rows = iter(entries)
        V, W = (
            {pivot: dict(zip(sorted(row), next(rows))) for pivot, row in side.items()}
            for side in (self.V, self.W)
        )
        return V, W


def _pencil(A: Coefficients, image: Image) -> SparsePencil:
    F = image.arithmetic
    cells = {(i, j, k): x for k, item in enumerate(A) for (i, j), x in item.entries().items()}
    i, j, k = np.array(list(cells), int).reshape(-1, 3).T
    values = image.reduce(image.encode(list(cells.values())))
    return SparsePencil(F, (*A.shape, len(A)), Cells(i, j, k, values).where(F.nonzero(values)))


def _spaces_in(f: Realization, image: Image) -> _Spaces:
    A, pencil = f.A, _pencil(f.A, image)
    residues = image.reduce(image.encode(list(f.v.values())))
    v = {i: x for i, x in zip(f.v, residues.tolist()) if x}
    (point, B), V, W = _nonsingular_blow_up(pencil), pencil.span(A.nrows), pencil.span(A.nrows)
    may_turn_dense = A.nrows >= _LONG and suits_arrays(pencil, B.d)
    new, fill = W.add([dict(v)]), 0
    while new:
        found = V.add(B.preimages(new) or [])
        fill += sum(map(len, found))
        if may_turn_dense and fill > _MOST_FILL * A.nrows:
            return _Spaces(image, *DenseSearch(pencil, point).least_block([*V.rows.values()], v))
        new = W.add(pencil.images(found))
        report("representation", f"{len(V.rows)} of at most {A.nrows} rows")
    return _Spaces(image, V.reduced(), W.reduced())


def _images(field: Field, n: int) -> Iterator[Image]:
    """Where nothing can be lifted, one quick image may still show that V is everything."""
    if can_lift(field):
        images = lifting_images(field, n, quick_first=n >= _LONG)
    else:
        images = chain(islice(search_images(field, n), 1), [exact_image(field, n)])
    has_fractions = is_fraction_field(field) and len(indeterminates(field)) > 1
    for image in images:
        yield Image(field, MonicFractions(field)) if has_fractions and image.is_faithful else image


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
    field, n = f.A.field, f.A.nrows

    def search_rows(image: Image) -> tuple[Hashable, list[Array]]:
        return _spaces_in(f, image).as_matrices()

    guesses = lifter(field, n, search_rows)

    def guessed_entries(found: _Spaces) -> list[list[Scalar]] | None:
        if isinstance(guesses, ChineseRemainders):
            pool = guesses.add(found.supports(), found.image, found.arrays())
            return None if pool is None else pool.vectors()
        key, arrays = found.as_matrices()
        multiples = guesses.matrices(key, found.image, arrays)
        if multiples is None or not all(M[0, 0] for M in multiples):
            return None
        return [[x / M[0, 0] for x in M.list()] for M in multiples]  # the pivot comes first

    def lift(found: _Spaces) -> _Spaces | None:
        if len(found.V) == n:
            return found
        entries = guessed_entries(found) if can_lift(field) else None
        if entries is None:
            return None
        return found._replace(block=_block(f, *found.with_entries(entries)))

    found = search_and_lift("representation", _images(field, n), partial(_spaces_in, f), lift)
    if len(found.V) == n:
        return f
    return found.block or _block(f, *found.with_entries(map(found.image.elements, found.arrays())))


def _in_simplest_field(f: Realization, change: Callable[[Realization], Realization]) -> Realization:
    """Least blocks do not depend on the field, so take the fastest one that holds the scalars."""
    field, into, back = simplest_field(f.A.field, f.values)
    if field is f.A.field:
        return change(f)
    return change(f.mapped(field, into)).mapped(f.A.field, back)


def is_zero(f: Realization) -> bool:
    field, into, _ = simplest_field(f.A.field, f.values)
    return not _restricted(f if field is f.A.field else f.mapped(field, into)).u


def minimized(f: Realization) -> Realization:
    return _in_simplest_field(f, lambda g: _restricted(_restricted(g).transposed()).transposed())


def _blow_up_over_prime_field(pencil: SparsePencil) -> SparseBlowUp:
    """Return a nonsingular blow-up at matrices whose entries every subfield has."""
    F, m = pencil.F, pencil.shape[2]
    effort = 1
    while True:  # small matrices first, since the elimination is exact
        image, d = faithful_image(F.field.prime_subfield(), 2 << effort // 2), 1 + effort // 3
        drawn = image.arithmetic.random(m * d * d, effort).reshape(m, d, d)
        matrices = [image.point(a) for a in drawn]
        point = F.array([F.field(x) for X in matrices for x in matrix_ops.values(X)])
        B = pencil.blow_up(point.reshape(m, *matrices[0].dimensions()))
        if not B.kernel:
            return B
        effort += 1


def _in_reached_bases(f: Realization) -> Realization:
    field, n = f.A.field, f.A.nrows
    pencil = _pencil(f.A, Image(field, Arithmetic(field)))
    B, V, W = _blow_up_over_prime_field(pencil), pencil.span(n), pencil.span(n)
    matrices = [f.A.matrix(k, sparse=True) for k in range(len(f.A))]
    sources: list[Vector] = []
    targets = [w for w in [f.v] if W.add([dict(w)])]
    for w in targets:  # the list grows until it is a basis
        new = [x for x in B.preimages([w]) or [] if V.add([dict(x)])]
        sources += new
        for images in zip(*(sparse_images(M, new) for M in matrices)):
            targets += [y for y in images if W.add([dict(y)])]
    Q = matrix_ops.from_columns(field, sources, n)
    P = matrix_ops.inverse(matrix_ops.from_columns(field, targets, n))
    changed = (matrix_ops.product(P, M, Q) for M in matrices)
    A = f.A.with_items(Factored.from_entries(matrix_ops.entries(M)) for M in changed)
    values = (sum(x * source[j] for j, x in f.u.items() if j in source) for source in sources)
    return Realization({s: x for s, x in enumerate(values) if x}, A, {0: field.one()})


def canonical(f: Realization) -> Realization:
    """
    Change the bases of a minimal representation, so that it lies over every field that f does.

    Take as bases the first independent vectors that the search for V and W meets, at a point over
    the prime field. They move along with any change of bases, and so the result depends only on
    the element and the point. Starting from a representation over a subfield, it stays in there.
    """
    return _in_simplest_field(f, _in_reached_bases) if f.A.nrows else f
