"""Brascamp-Lieb data of any rank, through the nc-rank of one block matrix for each point."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.arith.functions import lcm
from sage.numerical.mip import MixedIntegerLinearProgram
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.rank import nc_rank, rank_certificate
from sage_degdet.certificates.brascamp_lieb import (
    BrascampLiebCombination,
    BrascampLiebViolation,
    block_matrix_of,
)
from sage_degdet.linalg import matrix_ops
from sage_degdet.polytopes.polyhedra import from_constraints
from sage_degdet.support.progress import report

_LARGEST_DIRECT = 72  # rows of a block matrix; past this, the whole polytope is the cheaper way


def _denominator(p: Sequence[Any]) -> int:
    return int(lcm([x.denominator() for x in p]))


class BlockRoute:
    """Decides points that obey the scaling condition."""

    def __init__(self, maps: tuple[Any, ...]) -> None:
        self.maps, self.n = maps, maps[0].ncols()
        self._outline: tuple[Any, list[BrascampLiebViolation]] | None = None

    def _violation_at(self, p: tuple[Any, ...]) -> BrascampLiebViolation | None:
        """The dominant V is the same subspace in every copy of the source."""
        A = block_matrix_of(self.maps, p)
        if nc_rank(A, proof=False) == A.ncols:  # a lower bound, and so proved
            return None
        V = matrix_ops.basis_rows(rank_certificate(A).V)
        subspace = matrix_ops.subspace(matrix_ops.submatrix(V, range(V.nrows()), range(self.n)))
        return BrascampLiebViolation(self.maps, p, subspace) if subspace.dimension() else None

    def outline(self) -> tuple[Any, list[BrascampLiebViolation]]:
        """Return the polytope, cut from outside, and the subspaces that cut it."""
        if self._outline is not None:
            return self._outline
        m = len(self.maps)
        cuts: list[BrascampLiebViolation] = []
        inside: set[tuple[Any, ...]] = set()
        inequalities = [[0, *(int(j == k) for j in range(m))] for k in range(m)]
        scaling = [-self.n, *(B.nrows() for B in self.maps)]
        while True:
            outer = from_constraints(inequalities, [scaling], m)
            for p in sorted(
                set(map(tuple, outer.vertices_list())) - inside, key=lambda p: (_denominator(p), p)
            ):
                report("Brascamp-Lieb polytope", f"{len(inside)} vertices, {len(cuts)} subspaces")
                if (cut := self._violation_at(p)) is not None:
                    cuts.append(cut)
                    inequalities.append([-cut.subspace.dimension(), *cut.dimensions])
                    break
                inside.add(p)
            else:
                self._outline = outer, cuts
                return self._outline

    def _is_direct(self, p: tuple[Any, ...]) -> bool:
        return _denominator(p) == 1 or _denominator(p) * self.n <= _LARGEST_DIRECT

    def violation(self, p: tuple[Any, ...]) -> BrascampLiebViolation | None:
        if self._is_direct(p):
            return self._violation_at(p)
        moved = (cut.replace(point=p) for cut in self.outline()[1])
        return next((cut for cut in moved if cut.verify()), None)

    def combination(self, p: tuple[Any, ...]) -> BrascampLiebCombination:
        found = (
            {p: QQ(1)} if self._is_direct(p) else _multipliers(p, self.outline()[0].vertices_list())
        )
        witnesses = tuple(rank_certificate(block_matrix_of(self.maps, vertex)) for vertex in found)
        return BrascampLiebCombination(self.maps, p, tuple(found), tuple(found.values()), witnesses)


def _multipliers(p: Sequence[Any], vertices: list[list[Any]]) -> dict[tuple[Any, ...], Any]:
    """Write p as a combination of vertices; the scaling condition makes it convex."""
    lp = MixedIntegerLinearProgram(solver="PPL")
    x = lp.new_variable(nonnegative=True)
    for j, target in enumerate(p):
        lp.add_constraint(lp.sum(v[j] * x[r] for r, v in enumerate(vertices)) == target)
    lp.solve()
    return {tuple(vertices[r]): value for r, value in lp.get_values(x).items() if value}
