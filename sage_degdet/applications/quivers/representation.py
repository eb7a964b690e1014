"""A given representation of an acyclic quiver."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from graphlib import CycleError
from itertools import compress
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject

from sage_degdet import storage
from sage_degdet.algorithms.stability.chains import Evidence, ProvedChain
from sage_degdet.algorithms.stability.quiver_routes import CHAINS, destabilized, harder_narasimhan
from sage_degdet.algorithms.stability.single_blow_ups import evidence_by_blow_ups
from sage_degdet.certificates.stability import (
    DestabilizingSubrepresentation,
    HarderNarasimhanFiltration,
    SemistableBlowUp,
)
from sage_degdet.certificates.subjects import Quiver
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.quivers import (
    BY_SUMMANDS,
    Representation,
    slope,
    words_per_entry,
)
from sage_degdet.reading import scalars
from sage_degdet.reading.tables import constant_matrices, over_one_field
from sage_degdet.storage import values as stored_values
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report
from sage_degdet.support.types import Rational, VectorSubspace
from sage_degdet.support.typesetting import brief, counted, shown, text


def _from_sage(rep: Any) -> tuple[dict[Any, Any], list[Any]]:
    """Sage's maps act on rows."""
    quiver = rep.quiver()
    dimensions = {v: rep.get_space(v).dimension() for v in quiver.vertices(sort=True)}
    edges = quiver.edges(sort=True)
    return dimensions, [(*e[:2], matrix_ops.transpose(rep.get_map(e).matrix())) for e in edges]


def _check_subspaces(V: Representation, types: Iterable[Sequence[int]]) -> None:
    """Refuse a chain with factors of these dimension vectors, if its bases are too large."""
    entries, member = 0, [0] * len(V.dimensions)
    for own in types:
        for v in compress(range(len(own)), own):  # the other subspaces are shared
            member[v] += own[v]
            entries += member[v] * V.dimensions[v]
    what = "the number of entries in the subspaces"
    instead = "harder_narasimhan_type() and is_semistable() without a certificate write none"
    check_limit("working_entries", words_per_entry(V.field) * entries, what, instead)


def _members(V: Representation, chain: ProvedChain, count: int) -> list[tuple[VectorSubspace, ...]]:
    """Return the subspaces of the first members of a chain."""
    _check_subspaces(V, chain.types[:count])
    empty = {n: matrix_ops.from_rows(V.field, [], n) for n in set(V.dimensions)}
    zero = {n: matrix_ops.subspace(rows) for n, rows in empty.items()}
    rows, member = [empty[n] for n in V.dimensions], [zero[n] for n in V.dimensions]
    found = []
    for step in chain.steps()[:count]:
        for v, added in step:
            rows[v] = matrix_ops.extend_basis(rows[v], added)
            member[v] = matrix_ops.subspace(rows[v])
        found.append(tuple(member))
    return found


def _as_integers(types: Iterable[Sequence[int]]) -> list[tuple[Rational, ...]]:
    """Equal dimensions share one of Sage's integers, since a long quiver has very many."""
    integer = cache(ZZ)
    return [tuple(map(integer, own)) for own in types]


def _evidence(
    chain: ProvedChain, r: int, theta: Sequence[Rational], kappa: Sequence[Rational]
) -> Evidence:
    mu = slope(chain.types[r], theta, kappa)
    return chain.evidence(r, lambda v: theta[v] - mu * kappa[v])


class QuiverRepresentation(SageObject, Quiver):
    r"""
    A vector space at each vertex of an acyclic quiver, and a linear map along each arrow.

    The slope of a dimension vector `d` is `\theta(d) / \kappa(d)`.

    INPUT:

    - ``dimensions`` -- a list, or a dict by vertex; or one of Sage's ``QuiverRep``, alone
    - ``arrows`` -- triples ``(tail, head, matrix)``, whose matrices act on columns
    - ``base_ring`` -- an exact field; by default that of the matrices, and ``QQ`` for integers

    OUTPUT: a representation

    EXAMPLES::

        sage: from sage_degdet import *
        sage: V = QuiverRepresentation({"a": 2, "b": 1}, [("a", "b", [[1, 0]])]); V
        Representation of dimension (2, 1) of a quiver with 1 arrow over Rational Field
        sage: V.harder_narasimhan_type({"a": 1, "b": 0})
        [(1, 0), (1, 1)]
    """

    def __init__(self, dimensions: Any, arrows: Any = None, base_ring: Any = None) -> None:
        if hasattr(dimensions, "get_space"):
            if arrows is not None:
                raise TypeError("a QuiverRep has its own arrows; give it alone")
            base_ring = dimensions.base_ring() if base_ring is None else base_ring
            dimensions, arrows = _from_sage(dimensions)
        if not isinstance(dimensions, Mapping):
            dimensions = dict(enumerate(scalars.sequence(dimensions, "dimensions")))
        self._vertices = tuple(dimensions)
        sizes = [scalars.natural(n, f"the dimension at {v!r}") for v, n in dimensions.items()]
        given = [scalars.sequence(a, "an arrow") for a in scalars.sequence(arrows or (), "arrows")]
        ends, place = [], {v: r for r, v in enumerate(self._vertices)}
        for r, arrow in enumerate(given):
            if len(arrow) != 3:
                raise ValueError(f"arrow {r} has {len(arrow)} parts; give (tail, head, matrix)")
            for v in (v for v in arrow[:2] if v not in self._vertices):
                raise ValueError(
                    f"arrow {r} ends at {v!r}, but the vertices are {brief(self._vertices)}"
                )
            ends.append((place[arrow[0]], place[arrow[1]]))
        field, maps = over_one_field([], base_ring)
        whats = [f"the matrix of arrow {r}" for r in range(len(given))]
        maps = constant_matrices([a[2] for a in given], whats, base_ring and field, None)[0]
        field, maps = over_one_field(maps, base_ring)
        # Even an empty matrix keeps a pointer for each of its rows.
        entries = sum(4 * sizes[s] * sizes[t] + sizes[s] + sizes[t] for s, t in ends)
        what = "the number of entries in the dense maps"
        check_limit("working_entries", entries, what, BY_SUMMANDS)
        for r, ((s, t), M) in enumerate(zip(ends, maps)):
            if not M.nrows() * M.ncols() and not sizes[s] * sizes[t]:  # [] says nothing of a shape
                maps[r] = matrix_ops.frozen(matrix(field, sizes[t], sizes[s]))
            elif M.dimensions() != (sizes[t], sizes[s]):
                raise ValueError(
                    f"arrow {r} has a {M.nrows()} x {M.ncols()} matrix, but needs a {sizes[t]} x "
                    f"{sizes[s]} one: it acts on columns, from dimension {sizes[s]} to {sizes[t]}"
                )
        self._data = Representation(
            field,
            sizes,
            [(s, t, matrix_ops.frozen(M.dense_matrix())) for (s, t), M in zip(ends, maps)],
        )
        try:
            self._order = self._data.order
        except CycleError as error:
            cycle = " -> ".join(repr(self._vertices[v]) for v in error.args[1])
            raise ValueError(f"the quiver must be acyclic, but has the cycle {cycle}") from None

    def _parts(self) -> tuple[Any, ...]:
        return self._data.field, self._vertices, self._data.dimensions, self._data.arrows

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore, ("QuiverRepresentation", 1, stored_values.write(self._parts()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QuiverRepresentation) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash(self._parts()[1:3])

    def _repr_(self) -> str:
        return (
            f"Representation of dimension {brief(self._data.dimensions)} of a quiver with "
            f"{counted(len(self._data.arrows), 'arrow')} over {self.base_ring()}"
        )

    def _latex_(self) -> str:
        return (
            text("Representation of dimension ")
            + shown(self._data.dimensions)
            + text(" over ")
            + shown(self.base_ring())
        )

    def base_ring(self) -> Any:
        """
        Return the field.

        OUTPUT: an exact field
        """
        return self._data.field

    def vertices(self) -> list[Any]:
        """
        Return the vertices, in the order of all dimension vectors and weights.

        OUTPUT: a list
        """
        return list(self._vertices)

    def dimension_vector(self) -> tuple[Any, ...]:
        """
        Return the dimension at each vertex.

        OUTPUT: a tuple of integers
        """
        return tuple(map(ZZ, self._data.dimensions))

    def arrows(self) -> list[tuple[Any, Any, Any]]:
        """
        Return the arrows.

        OUTPUT: a list of triples ``(tail, head, matrix)``
        """
        return [(self._vertices[s], self._vertices[t], M) for s, t, M in self._data.arrows]

    def _by_vertex(self, given: Any, what: str) -> tuple[Any, ...]:
        if isinstance(given, Mapping):
            for v in (
                v for v in (*given, *self._vertices) if (v in given) != (v in self._vertices)
            ):
                raise ValueError(
                    f"{what} must have exactly the vertices as keys, but differs at {v!r}"
                )
            given = [given[v] for v in self._vertices]
        values = scalars.sequence(given, what)
        if len(values) != len(self._vertices):
            raise ValueError(f"{what} has {len(values)} values for {len(self._vertices)} vertices")
        return tuple(
            scalars.rational(x, f"{what} at {v!r}") for x, v in zip(values, self._vertices)
        )

    def _stability(self, theta: Any, kappa: Any) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        kappa = self._by_vertex([1] * len(self._vertices) if kappa is None else kappa, "kappa")
        for v, x in zip(self._vertices, kappa):
            if x <= 0:
                raise ValueError(f"kappa must be positive, but is {x} at {v!r}")
        return self._by_vertex(theta, "theta"), kappa

    def slope(self, theta: Any, kappa: Any = None) -> Any:
        """
        Return the slope of the whole representation.

        INPUT:

        - ``theta``, ``kappa`` -- rational weights of the vertices, as lists or dicts. ``kappa`` is
          positive, and by default all one.

        OUTPUT: a rational number

        EXAMPLES::

            sage: from sage_degdet import *
            sage: QuiverRepresentation([1, 2], []).slope([1, 0])
            1/3
        """
        weights = self._stability(theta, kappa)
        if not self._data.total:
            raise ValueError("the zero representation has no slope")
        return slope(self._data.dimensions, *weights)

    @computation
    def is_semistable(
        self,
        theta: Any,
        kappa: Any = None,
        certificate: bool = False,
        verbose: bool = False,
        algorithm: str | None = None,
    ) -> Any:
        """
        Tell whether no subrepresentation has a larger slope.

        INPUT:

        - ``theta``, ``kappa`` -- rational weights of the vertices, as lists or dicts. ``kappa`` is
          positive, and by default all one.
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- the name of a :ref:`route <routes>`; by default the first that pays

        OUTPUT: ``True`` or ``False``. The certificate has nonsingular blow-ups, or is the least of
        the subrepresentations that violate the condition most.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: V = QuiverRepresentation([1, 1], [(0, 1, [[1]])])
            sage: V.is_semistable([1, -1]), V.is_semistable([-1, 1], certificate=True)
            (True, (False, Subrepresentation of dimension (0, 1) with slope 1 > 0))
        """
        V, weights = self._data, self._stability(theta, kappa)
        claim = (*self._parts(), *weights)
        if not V.total:
            CHAINS.check_name(algorithm)
            return (True, SemistableBlowUp._of(claim, ())) if certificate else True
        chain = destabilized(V, *weights, algorithm)
        if not certificate:
            return len(chain.types) == 1
        if len(chain.types) == 1:
            return True, SemistableBlowUp._of(claim, *_evidence(chain, 0, *weights))
        return False, DestabilizingSubrepresentation._of(claim, _members(V, chain, 1)[0])

    @computation
    def harder_narasimhan_filtration(
        self, theta: Any, kappa: Any = None, verbose: bool = False, algorithm: str | None = None
    ) -> HarderNarasimhanFiltration:
        """
        Return the one chain of subrepresentations with semistable factors of falling slope.

        INPUT:

        - ``theta``, ``kappa`` -- rational weights of the vertices, as lists or dicts. ``kappa`` is
          positive, and by default all one.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- the name of a :ref:`route <routes>`; by default the first that pays

        OUTPUT: a :class:`~sage_degdet.certificates.stability.HarderNarasimhanFiltration`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: V = QuiverRepresentation([2, 1], [(0, 1, [[1, 1]])])
            sage: filtration = V.harder_narasimhan_filtration([1, 0])
            sage: filtration.slopes, filtration[0][0].basis()[0], filtration.verify()
            ([1, 1/2], (1, -1), True)
        """
        claim = (*self._parts(), *(weights := self._stability(theta, kappa)))
        if not self._data.total:
            CHAINS.check_name(algorithm)
            return HarderNarasimhanFiltration._of(claim, (), ())
        _check_subspaces(self._data, [self._data.dimensions])
        chain = harder_narasimhan(self._data, *weights, algorithm)
        members = _members(self._data, chain, len(chain.types))
        evidence = [_evidence(chain, r, *weights) for r in range(len(members))]
        if algorithm is None:
            evidence = evidence_by_blow_ups(self._data, members, evidence, *weights)
        blow_ups, *more = zip(*evidence)
        more = [field if any(field) else () for field in more]
        return HarderNarasimhanFiltration._of(claim, members, blow_ups, *more)

    @computation
    def harder_narasimhan_type(
        self, theta: Any, kappa: Any = None, verbose: bool = False, algorithm: str | None = None
    ) -> list[tuple[Any, ...]]:
        """
        Return the dimension vectors of the factors of that filtration, by falling slope.

        INPUT:

        - ``theta``, ``kappa`` -- rational weights of the vertices, as lists or dicts. ``kappa`` is
          positive, and by default all one.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- the name of a :ref:`route <routes>`; by default the first that pays

        OUTPUT: a list of tuples, which is proved as the filtration is

        EXAMPLES::

            sage: from sage_degdet import *
            sage: QuiverRepresentation([2, 1], [(0, 1, [[1, 1]])]).harder_narasimhan_type([1, 0])
            [(1, 0), (1, 1)]
        """
        weights = self._stability(theta, kappa)
        if not self._data.total:
            CHAINS.check_name(algorithm)
            return []
        return _as_integers(harder_narasimhan(self._data, *weights, algorithm).types)

    @computation
    def skyscraper_invariant(
        self, verbose: bool = False, algorithm: str | None = None
    ) -> dict[Any, list[tuple[Any, ...]]]:
        """
        Return, for each vertex, the factors of positive slope when theta is its indicator.

        INPUT:

        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- the name of a :ref:`route <routes>`; by default the first that pays

        OUTPUT: a dict from vertices to lists of dimension vectors, by falling slope

        EXAMPLES:

        On a path, the factors are the bars that are alive at the vertex, from there on::

            sage: from sage_degdet import *
            sage: V = QuiverRepresentation([2, 1, 1], [(0, 1, [[1, 0]]), (1, 2, [[1]])])
            sage: V.skyscraper_invariant()
            {0: [(1, 0, 0), (1, 1, 1)], 1: [(0, 1, 1)], 2: [(0, 0, 1)]}
        """
        V, found, count = self._data, {}, len(self._vertices)
        if not V.total:
            CHAINS.check_name(algorithm)
        for x, vertex in enumerate(self._vertices):
            theta, types = [int(v == x) for v in range(count)], []
            if V.dimensions[x]:
                types = harder_narasimhan(V, theta, [1] * count, algorithm, is_quiet=True).types
            found[vertex] = _as_integers(own for own in types if own[x])
            report("skyscraper invariant", f"{x + 1} of {count} vertices", x + 1, count)
        return found


def _restore(data: Any) -> QuiverRepresentation:
    field, vertices, dimensions, arrows = stored_values.read(data)
    named = [(vertices[s], vertices[t], M) for s, t, M in arrows]
    return QuiverRepresentation(dict(zip(vertices, dimensions)), named, field)


storage.register("QuiverRepresentation", 1, _restore)
