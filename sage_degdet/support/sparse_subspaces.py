"""Sage subspaces of a very long vector space, made in time linear in their nonzero entries."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any

from sage.modules.free_module import FreeModule_submodule_with_basis_field, VectorSpace
from sage.modules.free_module_element import FreeModuleElement_generic_sparse
from sage.rings.rational_field import QQ


class _Row(FreeModuleElement_generic_sparse):
    def list(self, copy: bool = True) -> Any:
        """Sage copies each basis vector through this, which would write out all its zeros."""
        return self.dict()


@cache
def _echelonizes_at_once() -> bool:
    """Sage 9.5 writes out a matrix unless told that the basis is reduced; later ones if told so."""
    line = FreeModule_submodule_with_basis_field(VectorSpace(QQ, 1), [[1]], check=False)
    return any(name.endswith("__echelonized_basis") for name in vars(line))


def sparse_subspace(field: Any, n: int, rows: Iterable[dict[int, Any]]) -> Any:
    """Return the subspace of K^n with these rows, in reduced echelon form, as its basis."""
    ambient = VectorSpace(field, n, sparse=True)
    basis = [_Row(ambient, row) for row in rows]
    return FreeModule_submodule_with_basis_field(
        ambient, basis, check=False, already_echelonized=_echelonizes_at_once()
    )
