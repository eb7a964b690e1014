"""The certificate of a noncommutative rank."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate, blow_up_reaches
from sage_degdet.certificates.subjects import is_matrix_or_matchings_of
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.sparse_products import high_entries
from sage_degdet.support.computation import computation
from sage_degdet.support.typesetting import equations, text


@dataclass(frozen=True, repr=False)
class RankCertificate(Certificate):
    r"""
    Evidence that the nc-rank is ``value``.

    - ``U``, ``V`` -- subspaces with `u A_k v = 0`, which bound the nc-rank from above by the
      sum of their codimensions. The package returns the dominant pair: `U` is the largest.
    - ``point`` -- one `d \times d` matrix `X_k` for each variable, such that
      `\sum A_k \otimes X_k` has `d` times that rank

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "y"], ["2*x", "2*y"]])
        sage: rank, certificate = A.nc_rank(certificate=True); certificate
        Certificate of nc-rank 1: dim U = 1, dim V = 2, blow-up size 1
        sage: certificate.U.basis_matrix()
        [   1 -1/2]
    """

    coefficients: Coefficients
    value: Any
    U: Any
    V: Any
    point: tuple[Any, ...]

    def _exact_fields(self) -> dict[str, Any]:
        A = exact_types.coefficients(self.coefficients)
        return {
            "coefficients": A,
            "value": exact_types.index(self.value, A.max_size + 1),
            "U": exact_types.basis(A.field, self.U, A.nrows),
            "V": exact_types.basis(A.field, self.V, A.ncols),
            "point": exact_types.square_matrices(A.field, self.point, len(A)),
        }

    def _holds(self) -> bool:
        A, U, V = self.coefficients, self.U, matrix_ops.transpose(self.V)
        r, s = U.nrows(), V.ncols()
        used = [item.entries() if X else {} for item, X in zip(A, self.point)]
        return (
            self.value == A.nrows + A.ncols - r - s
            and not any(high_entries(A, U, V, [0] * r, [0] * s, [0] * len(A)))
            and blow_up_reaches(A.field, used, self.point, self.value)
        )

    def _is_about(self, subject: Any) -> bool:
        return is_matrix_or_matchings_of(subject, self.coefficients, None)

    def _headline(self) -> str:
        return text("Certificate of ") + rf"\operatorname{{nc-rank}} A = {self.value}"

    def _details(self) -> list[str]:
        return [equations(U=self.U, V=self.V), text(f"blow-up size {self.blow_up_size}")]

    def _summary(self) -> str:
        return (
            f"Certificate of nc-rank {self.value}: dim U = {self.U.dimension()}, "
            f"dim V = {self.V.dimension()}, blow-up size {self.blow_up_size}"
        )

    @property
    def blow_up_size(self) -> Any:
        """The size of the matrices in ``point``."""
        return ZZ(self.point[0].nrows() if self.point else 1)

    def zero_block(self) -> tuple[Any, Any, list[int], list[int]]:
        """
        Return invertible `S` and `T`, and rows and columns on which `SAT` is zero.

        For a partitioned matrix, `S` and `T` are block-diagonal.

        OUTPUT: two matrices and two lists of indices

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["2*x", "2*y"]])
            sage: S, T, rows, columns = A.nc_rank(certificate=True)[1].zero_block()
            sage: (S * A * T)[rows, columns]
            [0 0]
        """
        (S, rows), (Tt, columns) = _completed(self.U), _completed(self.V)
        return S, matrix_ops.transpose(Tt), rows, columns

    def fortin_reutenauer(self) -> tuple[Any, Any]:
        """
        Return invertible `S` and `T` such that `SAT` has a zero block at the upper left.

        The block has ``dim U`` rows and ``dim V`` columns. The two matrices are also the
        attributes ``S`` and ``T``.

        OUTPUT: a pair of matrices

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["2*x", "2*y"]])
            sage: S, T = A.nc_rank(certificate=True)[1].fortin_reutenauer()
            sage: S * A * T
            [  0   0]
            [2*x 2*y]
        """
        return self.S, self.T

    @property
    def S(self) -> Any:
        """An invertible matrix whose first rows span ``U``."""
        return _space_first(self.U)

    @property
    def T(self) -> Any:
        """An invertible matrix whose first columns span ``V``."""
        return matrix_ops.transpose(_space_first(self.V))


@computation
def _completed(space: Any) -> tuple[Any, list[int]]:
    """Put the echelon basis into the identity matrix, each row at its pivot."""
    reduced = matrix_ops.subspace(matrix_ops.basis_rows(space))
    rows, n = [row.dict() for row in reduced.basis()], space.degree()
    pivots = [int(min(row)) for row in rows]
    cells = {(i, i): 1 for i in range(n)}
    cells.update({(i, j): x for i, row in zip(pivots, rows) for j, x in row.items()})
    return matrix(space.base_ring(), n, n, cells, sparse=space.is_sparse()), pivots


def _space_first(space: Any) -> Any:
    basis, pivots = _completed(space)
    return matrix_ops.submatrix(basis, pivots + sorted(set(range(space.degree())) - set(pivots)))
