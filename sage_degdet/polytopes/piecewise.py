"""
The degree as a function of symbols s, for weights c(s) that are affine in them.

It is the largest of the affine functions c(s) u, for the vertices u of Q. Few of those are needed.
Write F(h, s) for the degree at the weights h c_0 + sum_i s_i c_i, so that the answer is F(1, s).
The pieces that are known so far lie below F. They cut out the cone

    {(h, s, z): h >= 0, and z >= p(h, s) for each piece p}.

F is convex and homogeneous, so it is at most z on all of this cone if it is on its generators. A
generator at which it is larger gives a vertex of Q, and so a new piece. In the end the facets of
the cone are the pieces that are the maximum on an open set.

For commuting variables, the same holds with P in the place of Q.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.commutative import degree_routes
from sage_degdet.algorithms.degrees.problem import Degrees, Problem, largest_degrees, without_absent
from sage_degdet.algorithms.degrees.vertices import goal_for, optimal_vertex
from sage_degdet.algorithms.rank.problem import rank_certificate
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.piecewise import DegreeFunctionCertificate
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg.affine import Affine, AffineWeights, value_at, weights_at
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.ordinary_vertices import ordinary_vertex
from sage_degdet.polytopes.polyhedra import Point, integral
from sage_degdet.support.progress import report, silenced
from sage_degdet.support.types import Rational


class Epigraph:
    """The cone above the largest of some affine functions of so many symbols."""

    def __init__(self, symbols: int, pieces: Iterable[Affine] = ()) -> None:
        self._cone = Cone(symbols + 2)
        self._cone.cut([1] + [0] * (symbols + 1))
        for piece in pieces:
            self.add(piece)

    def add(self, piece: Affine) -> None:
        self._cone.cut(integral([*(-a for a in piece), 1]))

    def restrict(self, row: Affine) -> None:
        """Keep the values of the symbols at which an affine function is not negative."""
        self._cone.cut(integral([*row, 0]))

    def generators(self) -> list[Point]:
        """Return vectors (h, s, z) that generate the cone, together with the vertical one."""
        lines = self._cone.lines
        vectors = [*self._cone.rays.tolist(), *lines.tolist(), *(-lines).tolist()]
        return [tuple(v) for v in vectors if any(v[:-1])]

    def _facets(self) -> list[tuple[Affine, Sequence[int]]]:
        cuts = (cut for cut in self._cone.minimal_constraints()[0] if cut[-1])
        facets = [(tuple(QQ(-a) / cut[-1] for a in cut[:-1]), cut) for cut in cuts]
        return sorted(facets, key=lambda facet: facet[0][1:])

    def pieces(self) -> list[Affine]:
        """Return the functions that are the maximum on an open set, by rising slopes."""
        return [piece for piece, _ in self._facets()]

    def regions(self) -> Iterator[list[Point]]:
        """Yield for each piece the rays (h, s) of its region, which has the cone's lines too."""
        cone = self._cone
        place = {tuple(cut): c for c, cut in enumerate(cone.cuts)}
        for _, cut in self._facets():
            rays = cone.rays[cone.tight[:, place[tuple(cut)]]].tolist()
            yield [tuple(ray[:-1]) for ray in rays]

    def inner_points(self) -> list[Point]:
        """Return for each piece a point (h, s) with h > 0, at which it alone is the maximum."""
        return [tuple(map(sum, zip(*rays))) for rays in self.regions()]


class Piecewise:
    """The degree for one size, or for the size ``None`` the largest degree."""

    def __init__(
        self,
        A: Coefficients,
        weights: AffineWeights,
        size: int | None,
        commutative: bool,
        proof: bool,
        algorithm: str | None,
    ) -> None:
        self._given, self._weights, self._size = A, weights, size
        self._commutative, self._proof, self._algorithm = commutative, proof, algorithm
        origin = (1,) + (0,) * len(weights.names)
        self._present = without_absent(A, weights_at(weights.rows, origin))[0]
        self._core = trimmed(self._present).A.simplified()[0]
        self._rows = [row or (ZZ(0),) * len(origin) for row in weights.rows]
        self._epigraph = Epigraph(len(weights.names))
        self.pieces: list[Affine] = []  # none if all minors of the size are zero
        if (first := self._degree(origin)) is not minus_infinity:
            self._epigraph.add(self._piece_reaching(origin, first))
            self._complete()
            self.pieces = self._epigraph.pieces()

    def _degree(self, point: Sequence[int]) -> Rational:
        problem, size = Problem(self._core, weights_at(self._rows, point)), self._size
        solve = degree_routes.degrees if self._commutative else largest_degrees
        found = solve(problem, goal_for(size), self._proof, self._algorithm)
        return max(found if size is None else found[size : size + 1], default=minus_infinity)

    def _piece_reaching(self, point: Sequence[int], degree: Rational) -> Affine:
        """Return the function of a vertex that has at least this degree, which some minor has."""
        c = cleared_rationals(weights_at(self._rows, point))[0]
        while True:
            if self._commutative:
                vertex = silenced(ordinary_vertex, self._core, c, self._size, self._proof, None)
            else:  # without proof it is in Q as well, and its value shows whether it is optimal
                vertex = silenced(optimal_vertex, self._core, c, self._size, False)
                if vertex is None or value_at(self._piece(vertex), point) < degree:
                    vertex = silenced(optimal_vertex, self._core, c, self._size, True)
            if vertex is not None and value_at(piece := self._piece(vertex), point) >= degree:
                return piece
            if self._proof or not self._commutative:
                raise RuntimeError("no vertex has the degree, which is a fault of sage_degdet")

    def _piece(self, vertex: Sequence[int]) -> Affine:
        used = [(x, row) for x, row in zip(vertex, self._rows) if x]
        columns = range(len(self._weights.names) + 1)
        return tuple(QQ.sum(x * row[i] for x, row in used) for i in columns)

    def _complete(self) -> None:
        """Add pieces, until the degree is confirmed at each generator."""
        confirmed: set[Point] = set()
        count = 1
        while waiting := [v for v in self._epigraph.generators() if v not in confirmed]:
            new: list[Affine] = []
            for done, generator in enumerate(waiting):
                state = f"{count + len(new)} pieces, {len(waiting) - done} corners to check"
                report("degree function", state)
                *point, z = generator
                if any(value_at(piece, point) > z for piece in new):
                    continue  # it is cut off already
                if (degree := self._degree(point)) <= z:
                    confirmed.add(generator)
                else:
                    new.append(self._piece_reaching(point, degree))
                    self._epigraph.add(new[-1])
            count += len(new)

    def _certified(self, points: Sequence[Point]) -> Iterator[DegreeCertificate]:
        for done, point in enumerate(points):
            report("certificate", f"degree {done + 1} of {len(points)}", done, len(points))
            problem = Problem(self._given, weights_at(self._weights.rows, point))
            found = Degrees(problem, goal_for(self._size), True, True, self._algorithm)
            yield found.finite_certificate(self._size)

    def certificate(self) -> DegreeFunctionCertificate | RankCertificate:
        if not self.pieces:
            return rank_certificate(self._present)
        corners = [generator[:-1] for generator in self._epigraph.generators()]
        inner = self._epigraph.inner_points()
        return DegreeFunctionCertificate(
            self._given,
            self._weights.names,
            self._weights.rows,
            self._size,
            self.pieces,
            corners,
            list(self._certified(corners)),
            inner,
            list(self._certified(inner)),
        )
