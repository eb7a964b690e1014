"""Certificates of stability, for representations of quivers."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.semistability import is_semistable
from sage_degdet.certificates.subjects import Quiver, same_matrices
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.quivers import BlowUp, Combination, Factor, Representation, Step, slope
from sage_degdet.support import internals
from sage_degdet.support.types import Rational, SageMatrix, VectorSubspace
from sage_degdet.support.typesetting import brief, counted, shown, stacked, table, text

Member = dict[Hashable, VectorSubspace]  # a subrepresentation, by vertex


@dataclass(frozen=True, repr=False)
class QuiverCertificate(Certificate):
    """A claim on a representation, whose ``arrows`` name its ``vertices`` by their places."""

    field: Any
    vertices: tuple[Any, ...]
    dimensions: tuple[int, ...]
    arrows: tuple[tuple[int, int, Any], ...]
    theta: tuple[Any, ...]
    kappa: tuple[Any, ...]

    @classmethod
    def _of(cls, claim: Sequence[Any], *evidence: Any) -> Any:
        return cls(*claim, *evidence)

    def _exact_claim(self) -> dict[str, Any]:
        field, arrows = exact_types.given_field(self.field), []
        dimensions = [exact_types.index(n, 2**63) for n in exact_types.sequence(self.dimensions)]
        count, kappa = len(dimensions), exact_types.rationals(self.kappa, len(dimensions))
        exact_types.require(min(kappa, default=1) > 0, "a slope")
        for *ends, M in (exact_types.sequence(a, 3) for a in exact_types.sequence(self.arrows)):
            s, t = (exact_types.index(v, count) for v in ends)
            arrows.append((s, t, exact_types.matrix(field, M, dimensions[t], dimensions[s])))
        return {
            "field": field,
            "vertices": exact_types.sequence(self.vertices, count),
            "dimensions": dimensions,
            "arrows": arrows,
            "theta": exact_types.rationals(self.theta, count),
            "kappa": kappa,
        }

    def _exact_blow_up(self, given: Any) -> BlowUp:
        return tuple(
            (
                tuple(exact_types.index(a, len(self.arrows)) for a in exact_types.sequence(path)),
                exact_types.matrix(self.field, X, None, None),
            )
            for path, X in (exact_types.sequence(term, 2) for term in exact_types.sequence(given))
        )

    def _exact_steps(self, given: Any) -> tuple[Step, ...]:
        def rows_at(pair: Any) -> tuple[int, SageMatrix]:
            vertex, rows = exact_types.sequence(pair, 2)
            v = exact_types.index(vertex, len(self.dimensions))
            n = exact_types.index(self.dimensions[v], 2**63)
            return v, exact_types.matrix(self.field, rows, None, n)

        steps = map(exact_types.sequence, exact_types.sequence(given))
        return tuple(tuple(map(rows_at, step)) for step in steps)

    def _exact_combinations(self, given: Any) -> tuple[Combination, ...]:
        def term(pair: Any) -> tuple[Rational, BlowUp]:
            multiplier, blow_up = exact_types.sequence(pair, 2)
            return exact_types.rational(multiplier), self._exact_blow_up(blow_up)

        combinations = map(exact_types.sequence, exact_types.sequence(given))
        return tuple(tuple(map(term, terms)) for terms in combinations)

    def _exact_chain(self, members: Any) -> list[list[SageMatrix]]:
        """A long chain repeats most of its subspaces, and each is converted once."""
        chain = [exact_types.sequence(member, len(self.dimensions)) for member in members]
        bases: dict[tuple[int, int], SageMatrix] = {}
        for member in chain:
            for v, W in enumerate(member):
                if (v, id(W)) not in bases:
                    bases[v, id(W)] = exact_types.basis(self.field, W, self.dimensions[v])
        frozen = {key: matrix_ops.frozen(rows) for key, rows in bases.items()}
        return [[frozen[v, id(W)] for v, W in enumerate(member)] for member in chain]

    def _whole(self) -> list[SageMatrix]:
        return [matrix_ops.unit_rows(self.field, range(n), n) for n in self.dimensions]

    def _slope_of(self, pieces: Sequence[Factor]) -> Rational | None:
        """Return the slope of some factors together, or None if they are zero."""
        own = [(n, self.theta[v], self.kappa[v]) for F in pieces for v, n in F.dimensions.items()]
        return slope(*zip(*own)) if own else None

    def _data(self) -> Representation:
        return Representation(self.field, self.dimensions, self.arrows)

    def _slope(self, dimensions: Sequence[int]) -> Any:
        return slope(dimensions, self.theta, self.kappa)

    def _is_about(self, subject: Any) -> bool:
        if not isinstance(subject, Quiver):
            return False
        field, vertices, dimensions, arrows = subject._parts()
        return (
            (field, vertices, dimensions) == (self.field, self.vertices, self.dimensions)
            and [a[:2] for a in arrows] == [a[:2] for a in self.arrows]
            and same_matrices([a[2] for a in arrows], [a[2] for a in self.arrows])
        )


@dataclass(frozen=True, repr=False)
class SemistableBlowUp(QuiverCertificate):
    r"""
    Evidence that no subrepresentation has a larger slope: nonsingular blow-ups.

    The ``blow_up`` has pairs of a path, as places among the arrows, and a matrix. The sum of the
    Kronecker products of each path's map with its matrix is nonsingular. Its *weight* at the
    tail of a path is the number of columns of that path's matrix, and at the head it is minus the
    number of rows. No subrepresentation has a positive weight, and the weight is a positive
    multiple of `\theta - \mu \kappa`, for the slope `\mu`.

    Where such a blow-up would be large, ``blow_up`` is empty, and ``combinations`` has tuples of
    pairs of a positive number and a blow-up. The weights in each tuple, times those numbers, add
    up to `\theta - \mu \kappa`. A flow is the case where all matrices are `1 \times 1`. There is
    one tuple for each factor of the chain that ``refinement`` builds below the whole: each of its
    steps has pairs of a vertex, by its place, and of rows that are added there.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: V = QuiverRepresentation([1, 2], [(0, 1, [[1], [0]]), (0, 1, [[0], [1]])])
        sage: semistable, certificate = V.is_semistable([1, 0], certificate=True)
        sage: certificate, certificate.verify()
        (Nonsingular blow-up along 2 paths, True)

    Along a path, the weights flow from the first vertex to the last::

        sage: V = QuiverRepresentation([1, 1, 1], [(0, 1, [[1]]), (1, 2, [[1]])])
        sage: V.is_semistable([2000, 7, -2007], certificate=True)[1].combinations
        (((2000, (((0,), [1]),)), (2007, (((1,), [1]),))),)
    """

    blow_up: BlowUp
    combinations: tuple[Combination, ...] = ()
    refinement: tuple[Step, ...] = ()

    _version = 2

    def _exact_fields(self) -> dict[str, Any]:
        return self._exact_claim() | {
            "blow_up": self._exact_blow_up(self.blow_up),
            "combinations": self._exact_combinations(self.combinations),
            "refinement": self._exact_steps(self.refinement),
        }

    def _holds(self) -> bool:
        V, steps = self._data(), self.refinement
        pieces = V.factors([self._whole()], [steps])[0] if steps else [V.whole()]
        mu = self._slope_of(pieces)
        evidence = self.blow_up, self.combinations
        return mu is None or is_semistable(pieces, self.theta, self.kappa, mu, *evidence)

    def _summary(self) -> str:
        if self.combinations:
            count = sum(map(len, self.combinations))
            return f"Combination of {counted(count, 'nonsingular blow-up')}"
        return f"Nonsingular blow-up along {counted(len(self.blow_up), 'path')}"


@dataclass(frozen=True, repr=False)
class DestabilizingSubrepresentation(QuiverCertificate):
    """
    Evidence of instability: ``subspaces``, one at each vertex, that the arrows keep.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: V = QuiverRepresentation([1, 2], [(0, 1, [[1], [0]])])
        sage: semistable, certificate = V.is_semistable([1, 0], certificate=True)
        sage: certificate, certificate.verify()
        (Subrepresentation of dimension (1, 1) with slope 1/2 > 1/3, True)
    """

    subspaces: tuple[Any, ...]

    @property
    def dimension_vector(self) -> tuple[Any, ...]:
        """The dimensions of the subspaces."""
        return tuple(ZZ(W.dimension()) for W in self.subspaces)

    def _exact_fields(self) -> dict[str, Any]:
        return self._exact_claim() | {"subspaces": self._exact_chain([self.subspaces])[0]}

    def _holds(self) -> bool:
        mu = self._slope_of(self._data().factors([self.subspaces, self._whole()])[0])
        return mu is not None and bool(mu > self._slope(self.dimensions))

    def _summary(self) -> str:
        own = self.dimension_vector
        slopes = f"{self._slope(own)} > {self._slope(self.dimensions)}"
        return f"Subrepresentation of dimension {own} with slope {slopes}"

    def _details(self) -> list[str]:
        return [f"W = {shown(self.subspaces)}"]


@dataclass(frozen=True, repr=False)
class HarderNarasimhanFiltration(QuiverCertificate):
    r"""
    The subrepresentations `0 < W_1 < \dots < W_r = V` with semistable factors of falling slope.

    ``subspaces[i]`` has the subspaces of `W_{i+1}`, and ``blow_ups[i]`` shows that its factor is
    semistable. For large weights, ``combinations[i]`` and ``refinements[i]`` show it instead, as in
    a :class:`SemistableBlowUp`; both are empty if no factor needs them. The filtration is a
    sequence of the members, each a dict from vertices to subspaces.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: V = QuiverRepresentation([1, 2], [(0, 1, [[1], [1]])])
        sage: filtration = V.harder_narasimhan_filtration([1, 0]); filtration
        Harder-Narasimhan filtration with 2 factors
          (1, 1) of slope 1/2
          (0, 1) of slope 0
        sage: filtration[0][1].basis()[0], filtration.verify()
        ((1, 1), True)
    """

    subspaces: tuple[tuple[Any, ...], ...]
    blow_ups: tuple[BlowUp, ...]
    combinations: tuple[tuple[Combination, ...], ...] = ()
    refinements: tuple[tuple[Step, ...], ...] = ()

    _version = 2

    @property
    def type(self) -> list[tuple[Any, ...]]:
        """The dimension vectors of the factors."""
        sizes = [[ZZ(W.dimension()) for W in member] for member in self.subspaces]
        before = [[0] * len(self.dimensions), *sizes]
        return [tuple(b - a for a, b in zip(*pair)) for pair in zip(before, sizes)]

    @property
    def slopes(self) -> list[Any]:
        """The slopes of the factors."""
        return list(map(self._slope, self.type))

    def __len__(self) -> int:
        return len(self.subspaces)

    def __getitem__(self, place: int | slice) -> Member | list[Member]:
        return list(self)[place] if isinstance(place, slice) else self._member(place)

    def __iter__(self) -> Iterator[Member]:
        return map(self._member, range(len(self)))

    def _member(self, place: int) -> Member:
        return dict(zip(self.vertices, self.subspaces[place]))

    def index(self, member: Member, start: int = 0, stop: int | None = None) -> int:
        """
        Return the place of a member, as a list does.

        INPUT:

        - ``member`` -- a dict from vertices to subspaces
        - ``start``, ``stop`` -- the places to look at; by default all

        OUTPUT: an index
        """
        return list(self).index(member, start, len(self) if stop is None else stop)

    def count(self, member: Member) -> int:
        """
        Return how often a member occurs, as a list does.

        INPUT:

        - ``member`` -- a dict from vertices to subspaces

        OUTPUT: 0 or 1
        """
        return list(self).count(member)

    def _exact_fields(self) -> dict[str, Any]:
        claim = self._exact_claim()
        chain = self._exact_chain(exact_types.sequence(self.subspaces))
        blow_ups, combinations, refinements = (
            exact_types.sequence(exact_types.sequence(given) or [()] * len(chain), len(chain))
            for given in (self.blow_ups, self.combinations, self.refinements)
        )
        return claim | {
            "subspaces": chain,
            "blow_ups": list(map(self._exact_blow_up, blow_ups)),
            "combinations": list(map(self._exact_combinations, combinations)),
            "refinements": list(map(self._exact_steps, refinements)),
        }

    def _holds(self) -> bool:
        factors = self._data().factors(self.subspaces, self.refinements)
        slopes = [mu for mu in map(self._slope_of, factors) if mu is not None]
        if len(slopes) < len(factors) or any(a <= b for a, b in zip(slopes, slopes[1:])):
            return False
        return all(
            is_semistable(pieces, self.theta, self.kappa, mu, blow_up, terms)
            for pieces, mu, blow_up, terms in zip(factors, slopes, self.blow_ups, self.combinations)
        )

    def _title(self) -> str:
        return f"Harder-Narasimhan filtration with {counted(len(self), 'factor')}"

    def _summary(self) -> str:
        lines = [f"  {brief(own)} of slope {mu}" for own, mu in zip(self.type, self.slopes)]
        return "\n".join(
            [self._title(), *(lines if len(lines) <= 20 else [*lines[:10], "  ...", *lines[-9:]])]
        )

    def _latex_(self) -> str:
        rows = [
            (r, shown(own), shown(mu)) for r, (own, mu) in enumerate(zip(self.type, self.slopes), 1)
        ]
        head = "i", r"\underline{\dim}\, W_i / W_{i-1}", r"\mu"
        return stacked([text(self._title()), table("rlr", head, rows)])

    def plot(self, **options: Any) -> Any:
        r"""
        Draw the Harder-Narasimhan polygon, whose corners are `(\kappa(W_i), \theta(W_i))`.

        INPUT:

        - ``options`` -- passed to ``show``

        OUTPUT: a picture. Every subrepresentation lies on or below the polygon.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: V = QuiverRepresentation([1, 2], [(0, 1, [[1], [1]])])
            sage: V.harder_narasimhan_filtration([1, 0]).plot()
            Graphics object consisting of ... graphics primitives
        """
        from sage.plot.all import line, point, polygon
        from sage.plot.all import text as label

        sides = ([dot(weights, own) for own in self.type] for weights in (self.kappa, self.theta))
        corners = list(zip(*(accumulate(side, initial=0) for side in sides)))
        picture = polygon(corners, color="#1f6fb4", alpha=0.15) + line(
            corners, color="#1f6fb4", thickness=2
        )
        picture += point(corners, color="#1f6fb4", size=40, zorder=5)
        for own, (a, b), (c, d) in zip(self.type, corners, corners[1:]):
            place = {"horizontal_alignment": "left", "vertical_alignment": "top"}
            picture += label(f" {brief(own)}", ((a + c) / 2, (b + d) / 2), color="black", **place)
        picture.axes_labels([r"$\kappa$", r"$\theta$"])
        picture.set_aspect_ratio("automatic")
        return internals.with_show_options(picture, {"aspect_ratio": "automatic", **options})


Sequence.register(HarderNarasimhanFiltration)
