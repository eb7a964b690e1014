"""The dual of fractional matroid matching."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage_degdet.certificates.base import Certificate, over, rationals
from sage_degdet.certificates.membership import dot
from sage_degdet.linalg import matrix_ops


def _rows(space: Any, like: Any) -> Any:
    return over(like.base_ring(), matrix_ops.basis_rows(space), space.dimension(), like.ncols())


def _meet_dimensions(space: Any, matrices: Sequence[Any]) -> list[int]:
    """Return the dimension of the intersection of a subspace with each row space."""
    if not matrices:
        return []
    normals = matrix_ops.transpose(matrix_ops.kernel(_rows(space, matrices[0])))
    return [matrix_ops.rank(M) - matrix_ops.rank(matrix_ops.product(M, normals)) for M in matrices]


@dataclass(frozen=True, repr=False)
class ChainDual(Certificate):
    r"""
    Evidence that no fractional matroid matching has more weight than ``value``.

    The ``subspaces`` `X_1 < X_2 < \cdots` have ``multipliers`` `\lambda_i > 0`, with
    `\gamma + \sum_i \lambda_i \dim (X_i \cap H_k) \ge c_k` for each plane. The bound is
    `\sum_i \lambda_i \dim X_i + \gamma \ell / 2`, where `\gamma` is zero unless a ``size`` `\ell`
    is prescribed.

    EXAMPLES::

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

    def _holds(self) -> bool:
        chain, (gamma,) = self.subspaces, rationals([self.gamma], 1)
        multipliers = rationals(self.multipliers, len(chain))
        covered = [gamma] * len(self.planes)
        for X, x in zip(chain, multipliers):
            covered = [y + x * d for y, d in zip(covered, _meet_dimensions(X, self.planes))]
        bound = dot(multipliers, [X.dimension() for X in chain]) + gamma * (self.size or 0) / 2
        return (
            all(x >= 0 for x in multipliers)
            and all(
                _meet_dimensions(Y, [matrix_ops.basis_rows(X)]) == [X.dimension()]
                for X, Y in zip(chain, chain[1:])
            )
            and (self.size is not None or gamma == 0)
            and self.value == bound
            and all(y >= c for y, c in zip(covered, rationals(self.weights, len(covered))))
        )

    def _summary(self) -> str:
        dimensions = tuple(X.dimension() for X in self.subspaces)
        return f"Chain of subspaces of dimensions {dimensions} with value {self.value}"
