"""Symbolic matrices over K(t)."""

from __future__ import annotations

from typing import Any

from sage_degdet.matrices.families import RankFamilyMethods
from sage_degdet.matrices.linear import LinearSymbolicMatrix


class RationalSymbolicMatrix(RankFamilyMethods):
    r"""
    A matrix `B = \sum_k B_k(t) x_k`. Its degrees are those in `t`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: t = QQ["t"].gen()
        sage: B = linear_symbolic_matrix([matrix([[1/t, 1/(t+1)], [1/(t+1), 1/(t+2)]])])
        sage: B.max_deg_minors()
        [0, -1, -4]
    """

    def _weights(self, weights: Any) -> None:
        if weights is not None:
            t = self.base_ring().variable_name()
            raise ValueError(
                f"this matrix measures the degree in {t}, and takes no weights. To multiply each "
                f"variable by a power of {t}, use B.weighted(c). To treat {t} as a scalar, build "
                "the matrix with linear_symbolic_matrix(B, base_ring=B.base_ring())"
            )

    def _reason_for_lacking(self, name: str) -> str | None:
        if not hasattr(LinearSymbolicMatrix, name):
            return None
        t = self.base_ring().variable_name()
        return (
            f"it belongs to matrices over constants, and this one has degrees in {t}. To "
            f"treat {t} as a scalar, use linear_symbolic_matrix(B, base_ring=B.base_ring())"
        )
