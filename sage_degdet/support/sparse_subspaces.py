"""Sage subspaces of a very long vector space, made in time linear in their nonzero entries."""

from __future__ import annotations

from sage.modules.free_module import VectorSpace

from sage_degdet.support import internals
from sage_degdet.support.types import Field, VectorSubspace


def sparse_subspace(field: Field, n: int, rows: internals.SparseRows) -> VectorSubspace:
    """Return the subspace of K^n with these rows, in reduced echelon form, as its basis."""
    ambient = VectorSpace(field, n, sparse=True)
    subspace = internals.subspace_without_zeros(ambient, rows)
    if subspace is not None:
        return subspace
    basis = [ambient(row) for row in rows]
    return ambient.subspace_with_basis(basis, check=False, already_echelonized=True)
