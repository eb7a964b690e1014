"""
Filtrations over the user's field: the search in one image, and its proof.

A factor that is semistable modulo a prime is so in truth. Only the chain has to be lifted.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import accumulate, count, product
from typing import NamedTuple

import numpy as np
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.stability import small_weights
from sage_degdet.algorithms.stability.chains import Evidence
from sage_degdet.algorithms.stability.filtration import (
    SMALL_FIELD,
    Subquotient,
    Types,
    Witness,
    cheapest_cuts,
    column_count,
    cut_parts,
    least_maximizer,
    replayed_parts,
    semistable_parts,
    two_parts,
)
from sage_degdet.algorithms.stability.path_maps import PathMaps, path_maps
from sage_degdet.arrays.arithmetic import Arithmetic, Array
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.quivers import BlowUp, Representation, Step, check_exact_basis
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.interpolation import lifter
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import lifting_images, search_images
from sage_degdet.support.types import Rational, SageMatrix


class Search(NamedTuple):
    """A chain of subrepresentations in one image, by its factors, and maybe its true basis."""

    image: Image
    maps: PathMaps
    parts: list[Subquotient]
    types: Types
    lifted: SageMatrix | None = None

    def exact_basis(self) -> SageMatrix:
        """Return the canonical basis over the field itself."""
        if self.lifted is not None:
            return self.lifted
        assert self.image.is_faithful
        return self.image.matrix(self.canonical_basis()[0])

    def canonical_basis(self) -> tuple[Array, Hashable]:
        """Return rows that depend on the chain alone, and their pivots."""
        F = self.image.arithmetic
        found: list[Array] = []
        pivots: list[list[int]] = []
        for part in self.parts:
            rows = part.basis
            for earlier, own in zip(found, pivots):
                rows = F.reduce_by(rows, earlier, own)
            rows, own = F.echelon(rows)
            found.append(rows[np.argsort(own)])
            pivots.append(sorted(own))
        return np.concatenate(found), tuple(map(tuple, pivots))


class Chain:
    """A chain of subrepresentations over the field itself, whose factors have these ``types``."""

    def __init__(self, V: Representation, search: Search, back: Map) -> None:
        self._V, self._search, self._back = V, search, back
        self.types = search.types

    def bases(self) -> list[list[SageMatrix]]:
        """For each factor and each vertex, return the rows that it adds to the chain."""
        V, search, top = self._V, self._search, 0
        found: list[list[SageMatrix]] = []
        if len(self.types) == 1:
            basis = matrix_ops.unit_rows(V.field, range(V.total), V.total)
        else:
            basis = matrix_ops.mapped(search.exact_basis(), V.field, self._back)
        for dimensions in self.types:
            found.append([])
            for n, start, length in zip(dimensions, V.starts, V.dimensions):
                found[-1].append(
                    matrix_ops.submatrix(basis, range(top, top + n), range(start, start + length))
                )
                top += n
        return found

    def steps(self) -> list[Step]:
        return [tuple((v, M) for v, M in enumerate(own) if M.nrows()) for own in self.bases()]

    def blow_up(self, r: int) -> BlowUp:
        """Return the paths and their matrices, in the one blow-up of a factor that is injective."""
        if not (witnesses := self._search.parts[r].witnesses):
            return ()
        (witness,) = witnesses
        return self._written(witness)

    def evidence(self, r: int, w: Callable[[int], Rational]) -> Evidence:
        witnesses = self._search.parts[r].witnesses
        if len(witnesses) <= 1:
            return Evidence(self.blow_up(r))
        # The witnesses add up to a multiple of w.
        v = next(v for v, n in enumerate(self.types[r]) if n and w(v))
        copies = (
            int(own.pencil.columns.counts[v] - own.pencil.rows.counts[v]) for own in witnesses
        )
        scale, terms = w(v) / sum(own.multiplier * n for own, n in zip(witnesses, copies)), []
        for witness in witnesses:
            path, X = (blow_up := self._written(witness))[0]
            # A point in an extension is written with more copies.
            degree = X.ncols() // int(witness.pencil.columns.counts[self._V.arrows[path[0]][0]])
            terms.append((scale * witness.multiplier / degree, blow_up))
        return Evidence(combinations=(tuple(terms),))

    def _written(self, witness: Witness) -> BlowUp:
        image, maps, (_, pencil, point, extension) = self._search.image, self._search.maps, witness
        rows, columns, found = pencil.rows, pencil.columns, []
        for s, t in product(*(np.flatnonzero(side.counts).tolist() for side in (columns, rows))):
            for path, layer in zip(maps.paths(self._V, s, t), point):
                X = layer[rows.of(t), columns.of(s)]
                M = image.point(extension.expanded(X) if extension else X)
                found.append((path, matrix_ops.mapped(M, self._V.field, self._back)))
        return tuple(found)


def _simplified(V: Representation) -> tuple[Representation, Map]:
    if "simple" not in V.cache:
        field, into, back = simplest_field(
            V.field, lambda: (x for *_, M in V.arrows for x in M.list())
        )
        arrows = [(s, t, matrix_ops.mapped(M, field, into)) for s, t, M in V.arrows]
        V.cache["simple"] = Representation(field, V.dimensions, arrows), back
    return V.cache["simple"]


def _is_chain(V: Representation, basis: SageMatrix, sizes: list[int]) -> bool:
    """In the new basis, the maps must be block triangular."""
    T = basis.transpose()
    inverse, cuts = matrix_ops.inverse(T), list(accumulate(sizes[:-1]))
    maps = (matrix_ops.product(inverse, layer, T) for layer in V.layers)
    return not any(M.submatrix(cut, 0, V.total - cut, cut) for M in maps for cut in cuts)


Splitter = Callable[[Arithmetic, Subquotient], list[Subquotient]]


def _search(V: Representation, image: Image, sources: list[int], splitter: Splitter) -> Search:
    F, key = image.arithmetic, (image, sources)
    if V.cache.get("paths", (None,))[0] != key:
        V.cache["paths"] = key, path_maps(V, image, sources)
    maps, vertices = V.cache["paths"][1], np.arange(len(V.dimensions)).repeat(V.dimensions)
    parts, order = (
        splitter(F, Subquotient(maps.layers, vertices, F.identity(V.total))),
        len(V.dimensions),
    )
    types = [tuple(np.bincount(part.vertices, minlength=order).tolist()) for part in parts]
    return Search(image, maps, parts, types)


def _patience(V: Representation, model: Search) -> int:
    """Count the primes to try before an exact replay, whose numbers grow with the copies."""
    columns = (column_count(V.dimensions, w) for part in model.parts for w, _ in part.cuts)
    return max(max(columns, default=0) // V.total, 1) ** 2


def _true_basis(
    V: Representation,
    model: Search,
    sources: list[int],
    again: Splitter,
    doubts: int,
    patience: int,
) -> SageMatrix | None:
    """Find a true chain of the model's type; give up once more than ``doubts`` images have none."""
    check_exact_basis(V)
    sizes = [len(part.basis) for part in model.parts]

    def search(image: Image) -> Search:
        return model if image == model.image else _search(V, image, sources, again)

    def canonical(found: Search) -> tuple[Hashable, list[Array]]:
        basis, pivots = found.canonical_basis()
        return pivots, [basis]

    guesses = lifter(V.field, V.total, lambda image: canonical(search(image)))

    def lift(found: Search) -> Search | None:
        nonlocal doubts
        if found.types != model.types:
            doubts -= 1
            return found if doubts < 0 else None
        pivots, bases = canonical(found)
        lifted = guesses.matrices(pivots, found.image, bases)
        if lifted is None or not _is_chain(V, lifted[0], sizes):
            return None
        return found._replace(lifted=lifted[0])

    last = search_and_lift("filtration", lifting_images(V.field, V.total, patience), search, lift)
    return last.exact_basis() if last.types == model.types else None


def _proved_chain(
    given: Representation,
    sources: list[int],
    splitter: Splitter,
    again_for: Callable[[Search], Splitter] | None,
) -> Chain:
    """
    Search in one image after another, until a true chain has the type that was found.

    The image of that chain is then the one that was found, since no other has its type. It is
    looked for as ``again_for`` the search says. If that is None, the search is returned unproved.
    """
    V, back = _simplified(given)
    attempts = count()

    def lift(model: Search) -> Search | None:
        if len(model.parts) == 1 or again_for is None:
            return model
        again = again_for(model)
        # Each attempt allows one more doubt, so that unlucky primes cannot refute all models.
        patience = _patience(V, model) if again_for is _replay else 1
        basis = _true_basis(V, model, sources, again, next(attempts), patience)
        return None if basis is None else model._replace(lifted=basis)

    search = partial(_search, V, sources=sources, splitter=splitter)
    is_small = isinstance(V.field, FiniteField) and V.field.cardinality() < SMALL_FIELD
    images = [faithful_image(V.field, 2)] if is_small else search_images(V.field, V.total)
    found = search_and_lift("filtration", images, search, lift)
    return Chain(given, found, back)


def harder_narasimhan(
    V: Representation, theta: Sequence[Rational], kappa: Sequence[Rational]
) -> Chain:
    """Return the filtration of a nonzero representation."""
    slopes = {v: QQ(a) / b for v, (n, a, b) in enumerate(zip(V.dimensions, theta, kappa)) if n}
    least = min(slopes.values())
    sources = [v for v, mu in slopes.items() if mu > least]
    splitter = partial(semistable_parts, least_maximizer, lambda *_: True, theta, kappa)

    def again_for(model: Search) -> Splitter:
        return partial(cut_parts, cheapest_cuts(model.types, theta, kappa), model.types)

    return _proved_chain(V, sources, splitter, again_for)


def destabilized(V: Representation, w: Sequence[int], proof: bool = True) -> Chain:
    """
    Split a nonzero representation at the least maximizer of w.

    A chain with one factor has a blow-up if that maximizer is zero; otherwise it is the whole.
    Without ``proof``, a split may hold only modulo a prime, and then only its types are known.
    """
    sources = [v for v, x in enumerate(w) if x > 0]
    splitter = partial(two_parts, least_maximizer, w)
    return _proved_chain(V, sources, splitter, _replay if proof else None)


def _replay(model: Search) -> Splitter:
    return partial(replayed_parts, model.parts)


def harder_narasimhan_by_small_weights(
    V: Representation, theta: Sequence[Rational], kappa: Sequence[Rational]
) -> Chain:
    maximize = partial(small_weights.least_maximizer, V.links)
    splitter = partial(semistable_parts, maximize, small_weights.is_small, theta, kappa)
    return _proved_chain(V, sorted({s for s, _ in V.links}), splitter, _replay)


def destabilized_by_small_weights(V: Representation, w: Sequence[int]) -> Chain:
    splitter = partial(two_parts, partial(small_weights.least_maximizer, V.links), w)
    return _proved_chain(V, sorted({s for s, _ in V.links}), splitter, _replay)
