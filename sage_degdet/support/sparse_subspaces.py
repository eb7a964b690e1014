"""Sage subspaces of a very long vector space, made in time linear in their nonzero entries."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.modules.free_module import FreeModule_submodule_with_basis_field, VectorSpace
from sage.modules.free_module_element import FreeModuleElement_generic_sparse


class _Row(FreeModuleElement_generic_sparse):
    def list(self, copy: bool = True) -> Any:
        """Sage copies each basis vector through this, which would write out all its zeros."""
        return self.dict()


def sparse_subspace(field: Any, n: int, rows: Iterable[dict[int, Any]]) -> Any:
    """Return the subspace of K^n that has these independent rows as its basis."""
    ambient = VectorSpace(field, n, sparse=True)
    basis = [_Row(ambient, row) for row in rows]
    return FreeModule_submodule_with_basis_field(ambient, basis, check=False)
