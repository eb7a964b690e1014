"""Brascamp-Lieb data of any rank, as representations of the quiver with one source."""

from __future__ import annotations

import random
from collections.abc import Sequence

from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.stability.filtration_proof import Chain, destabilized
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.brascamp_lieb import (
    BrascampLiebCombination,
    BrascampLiebViolation,
    block_matrix_of,
)
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.quivers import Representation
from sage_degdet.polytopes import sizes
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.polyhedra import Row, constraints, from_both, from_constraints
from sage_degdet.support.progress import report
from sage_degdet.support.types import Polytope, Rational, SageMatrix

# Columns of a blow-up; past these, the whole polytope is the cheaper way.
_LARGEST_DIRECT, _LARGEST_CERTIFIED = 500, 72
_SAMPLE = 20  # faces of the cube that are tried, to estimate the share that the polytope meets


def _integers(p: Sequence[Rational]) -> list[int]:
    """Return d and then d p, for the common denominator d."""
    copies, d = cleared_rationals(p)
    return [d, *copies]


class BlockRoute:
    """With the weight 1 at the source and -p_j at target j, no subspace may weigh above zero."""

    def __init__(self, maps: tuple[SageMatrix, ...]) -> None:
        self.maps, self.n = maps, maps[0].ncols()
        arrows = [(0, j, B.dense_matrix()) for j, B in enumerate(maps, 1)]
        self.quiver = Representation(
            maps[0].base_ring(), [self.n, *(B.nrows() for B in maps)], arrows
        )
        self._outlines: dict[bool, tuple[Polytope, list[Chain]]] = {}

    def _split(self, point: Row, proof: bool = True) -> Chain:
        return destabilized(self.quiver, [point[0], *(-c for c in point[1:])], proof)

    def _violated(self, point: Row, chain: Chain) -> Row | None:
        """Return the inequality of the first factor, if the point violates it."""
        row = [-chain.types[0][0], *chain.types[0][1:]]
        return row if dot(row, point) < 0 else None

    def _cone(self, discrete: bool, rows: list[Row]) -> Cone:
        m, scaling = len(self.maps), [-self.n, *self.quiver.dimensions[1:]]
        cone = Cone(m + 1, [] if discrete else [scaling])
        for k in range(m + 1):
            cone.cut([int(j == k) for j in range(m + 1)])
        for k in range(m if discrete else 0):
            cone.cut([1, *(-int(j == k) for j in range(m))])
        for row in rows:
            cone.cut(row)
        return cone

    def _random_ones(self, rng: random.Random) -> frozenset[int]:
        """Draw maps whose ranks add up to n, or else leave room for one more."""
        ranks, left, ones = self.quiver.dimensions[1:], self.n, set()
        for j in rng.sample(range(len(ranks)), len(ranks)):
            if left != ranks[j] and left < 2 * ranks[j]:
                break
            ones.add(j)
            left -= ranks[j]
        return frozenset(ones)

    def _meets_random_face(self, rng: random.Random) -> bool:
        """Try exponents that are 1 at some maps, and give one dimension to each of some others."""
        ranks, ones = self.quiver.dimensions[1:], self._random_ones(rng)
        left = self.n - sum(ranks[j] for j in ones)
        others = [j for j in range(len(ranks)) if j not in ones]
        if left > len(others):
            return False
        shares = dict.fromkeys(ones, QQ(1)) | {
            j: QQ((1, ranks[j])) for j in rng.sample(others, left)
        }
        point = _integers([shares.get(j, QQ(0)) for j in range(len(ranks))])
        is_quick = point[0] * self.n <= _LARGEST_DIRECT
        return is_quick and self._violated(point, self._split(point, proof=False)) is None

    def _check_memory(self, discrete: bool) -> None:
        """The polytope lies in the unit cube, and has a vertex on each face of it that it meets."""
        m, rng = len(self.maps), random.Random(0)
        most = sizes.most_vertices(m)
        if discrete:
            sizes.check_vertices(2**m, m)  # the cuts begin with the whole cube
        elif 2**m > most:
            faces = sizes.distinct_draws(lambda: self._random_ones(rng), _SAMPLE * most)
            if sizes.population(faces) > most:
                met = sum(self._meets_random_face(rng) for _ in range(_SAMPLE))
                sizes.check_vertices(sizes.population(faces * met // _SAMPLE), m)

    def outline(self, discrete: bool = False) -> tuple[Polytope, list[Chain]]:
        """Return the polytope, and the subspaces that cut it."""
        if discrete not in self._outlines:
            instead = "is_finite() lists no vertices at exponents with small denominators"
            with sizes.advising("use fewer maps" if discrete else instead):
                self._check_memory(discrete)
                self._outlines[discrete] = self._cut_out(discrete)
        return self._outlines[discrete]

    def _cut_out(self, discrete: bool) -> tuple[Polytope, list[Chain]]:
        """
        Cut the polytope from outside.

        A point that passes modulo a prime passes in truth. So only the cuts that last are proved.
        """
        inside: set[Row] = set()
        proved: dict[Row, Chain] = {}
        proof = False
        while True:
            cone = self._cone(discrete, list(proved))
            found_at: dict[Row, Row] = {}
            while waiting := set(map(tuple, cone.rays.tolist())) - inside:
                total = len(inside) + len(waiting)
                report("Brascamp-Lieb polytope", f"{len(inside)} vertices", len(inside), total)
                point = min(waiting)
                if (row := self._violated(point, self._split(point, proof))) is None:
                    inside.add(point)
                else:
                    found_at.setdefault(tuple(row), point)
                    cone.cut(tuple(row))
            facets, equations = cone.minimal_constraints() if len(cone.rays) else (cone.cuts, [])
            lasting = cone.cuts if len(equations) > len(cone.equations) else facets
            for at in (found_at[row] for row in map(tuple, lasting) if row in found_at):
                if (row := self._violated(at, chain := self._split(at))) is not None:
                    proved[tuple(row)] = chain
            if sorted(self._cone(discrete, list(proved)).rays.tolist()) == sorted(
                cone.rays.tolist()
            ):
                polytope = from_both(cone.rays.tolist(), facets, equations, len(self.maps))
                return polytope, list(proved.values())
            proof = True  # the first prime was unlucky

    def polytope(self, backend: str | None, discrete: bool) -> Polytope:
        return from_constraints(*constraints(self.outline(discrete)[0]), len(self.maps), backend)

    def candidates(self, weights: Sequence[Rational]) -> list[list[Rational]]:
        """Return some vertices, among which one has the largest weight."""
        return self.outline()[0].vertices_list()

    def decide(self, p: tuple[Rational, ...], certificate: bool) -> tuple[bool, Certificate | None]:
        """Tell whether exponents that obey the scaling equation are in the polytope."""
        if (violation := self.violation(p)) is not None:
            return False, violation
        return True, self.combination(p) if certificate else None

    def violation(self, p: tuple[Rational, ...]) -> BrascampLiebViolation | None:
        point = _integers(p)
        is_direct = point[0] == 1 or point[0] * self.n <= _LARGEST_DIRECT
        for chain in [self._split(point)] if is_direct else self.outline()[1]:
            if self._violated(point, chain):
                return BrascampLiebViolation(self.maps, p, matrix_ops.subspace(chain.bases()[0][0]))
        return None

    def _witness(self, p: Sequence[Rational]) -> RankCertificate:
        """Cut a nonsingular blow-up into one matrix for each pair of a source and a target copy."""
        A, (d, *copies) = block_matrix_of(self.maps, p), _integers(p)
        blow_up = {path[0]: X for path, X in self._split([d, *copies]).blow_up(0)}
        e = next(iter(blow_up.values())).ncols() // d if blow_up else 1
        point = tuple(
            blow_up[j].submatrix(r * e, a * e, e, e)
            for j, count in enumerate(copies)
            for r in range(count)
            for a in range(d)
        )
        U, V = (matrix_ops.unit_rows(A.field, rows, A.nrows) for rows in (range(A.nrows), ()))
        return RankCertificate(
            A, ZZ(A.nrows), matrix_ops.subspace(U), matrix_ops.subspace(V), point
        )

    def combination(self, p: tuple[Rational, ...]) -> BrascampLiebCombination:
        d = _integers(p)[0]
        is_direct = d == 1 or d * self.n <= _LARGEST_CERTIFIED
        found = {p: QQ(1)} if is_direct else _multipliers(p, self.outline()[0].vertices_list())
        witnesses = tuple(map(self._witness, found))
        return BrascampLiebCombination(self.maps, p, tuple(found), tuple(found.values()), witnesses)


def _multipliers(
    p: Sequence[Rational], vertices: list[list[Rational]]
) -> dict[tuple[Rational, ...], Rational]:
    """Write p as a combination of vertices; the scaling condition makes it convex."""
    lp = MixedIntegerLinearProgram(solver="PPL")
    x = lp.new_variable(nonnegative=True)
    for j, target in enumerate(p):
        lp.add_constraint(lp.sum(v[j] * x[r] for r, v in enumerate(vertices)) == target)
    lp.solve()
    return {tuple(vertices[r]): value for r, value in lp.get_values(x).items() if value}
