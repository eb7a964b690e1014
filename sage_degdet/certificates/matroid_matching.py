"""The dual of fractional matroid matching."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage.modules.free_module import FreeModule_generic

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.subjects import is_matchings_of
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.support.typesetting import brief, equations, shown, table, text


def _meet_dimensions(rows: Any, matrices: Sequence[Any]) -> list[int]:
    """Return the dimension in which a row space meets each of some with independent rows."""
    normals = matrix_ops.transpose(matrix_ops.kernel(rows))
    return [M.nrows() - ranks.rank(matrix_ops.product(M, normals)) for M in matrices]


@dataclass(frozen=True, repr=False)
class ChainDual(Certificate):
    r"""
    Evidence that no fractional matroid matching has more weight than ``value``.

    The ``subspaces`` `X_1 < X_2 < \cdots` have ``multipliers`` `\lambda_i > 0`, with
    `\gamma + \sum_i \lambda_i \dim (X_i \cap H_k) \ge c_k` for each plane. The bound is
    `\sum_i \lambda_i \dim X_i + \gamma \ell / 2`, where `\gamma` is zero unless a ``size`` `\ell`
    is prescribed.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: dual = FractionalMatroidMatching(graphs.CycleGraph(3)).dual()
        sage: dual, dual.multipliers, dual.verify()
        (Chain of subspaces of dimensions (3,) with value 3/2, (1/2,), True)
    """

    planes: tuple[Any, ...]
    weights: tuple[Any, ...]
    size: Any
    value: Any
    subspaces: tuple[Any, ...]
    multipliers: tuple[Any, ...]
    gamma: Any

    def _exact_fields(self) -> dict[str, Any]:
        planes, chain = exact_types.surjections(self.planes), exact_types.sequence(self.subspaces)
        exact_types.require(all(H.nrows() == 2 for H in planes), "planes")
        if planes:
            field, n = planes[0].base_ring(), planes[0].ncols()
        elif chain:
            exact_types.require(isinstance(chain[0], FreeModule_generic), "a subspace")
            field, n = exact_types.field_for(chain[0].base_ring()), chain[0].degree()
        else:
            field, n = None, 2**63
        return {
            "planes": planes,
            "weights": exact_types.weights(self.weights, len(planes)),
            "size": exact_types.size(self.size, n),
            "value": exact_types.rational(self.value),
            "subspaces": [exact_types.basis(field, X, n) for X in chain],
            "multipliers": exact_types.rationals(self.multipliers, len(chain)),
            "gamma": exact_types.rational(self.gamma),
        }

    def _holds(self) -> bool:
        chain, gamma, multipliers = self.subspaces, self.gamma, self.multipliers
        covered = [gamma] * len(self.planes)
        for X, x in zip(chain, multipliers):
            covered = [y + x * d for y, d in zip(covered, _meet_dimensions(X, self.planes))]
        bound = dot(multipliers, [X.nrows() for X in chain]) + gamma * (self.size or 0) / 2
        return (
            all(x >= 0 for x in multipliers)
            and all(_meet_dimensions(Y, [X]) == [X.nrows()] for X, Y in zip(chain, chain[1:]))
            and (self.size is not None or gamma == 0)
            and self.value == bound
            and all(y >= c for y, c in zip(covered, self.weights))
        )

    def _is_about(self, subject: Any) -> bool:
        return is_matchings_of(subject, self.planes)

    def _headline(self) -> str:
        return text("Chain of subspaces with value ") + shown(self.value)

    def _details(self) -> list[str]:
        rows = [(shown(x), shown(X)) for x, X in zip(self.multipliers, self.subspaces)]
        return [table("cl", [r"\lambda_i", "X_i"], rows), equations(gamma=self.gamma)]

    def _summary(self) -> str:
        dimensions = brief([X.dimension() for X in self.subspaces])
        return f"Chain of subspaces of dimensions {dimensions} with value {self.value}"
