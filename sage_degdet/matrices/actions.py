"""Multiplication of symbolic matrices by scalars and by constant matrices."""

from __future__ import annotations

import operator
from typing import Any

from sage.categories.action import Action
from sage.matrix.matrix_space import MatrixSpace

from sage_degdet.linalg import coefficient_ops
from sage_degdet.reading.rings import element_of
from sage_degdet.reading.tables import converted
from sage_degdet.support.types import SageMatrix, Scalar


class ScalarAction(Action):
    """A ring acts; the result lies in ``extended``, the space over a field that holds both."""

    def __init__(self, actor: Any, space: Any, extended: Any, is_left: bool) -> None:
        super().__init__(actor, space, is_left, operator.mul)
        self._field, self._is_rational = extended.base_ring(), extended._is_rational

    def _extended(self) -> Any:
        # An action is cached by its parents, and would keep alive any space that it held.
        return self.domain()._over(self._field, self._is_rational)

    def codomain(self) -> Any:
        return self._extended()

    def _moved(self, A: Any) -> Any:
        return A.parent()._over(self._field, self._is_rational)(A)

    def _act_(self, c: Scalar, A: Any) -> Any:
        return self._moved(A)._lmul_(element_of(self._field, c))


class MatrixAction(ScalarAction):
    def codomain(self) -> Any:
        space, actor = self._extended(), self.actor()
        shape = (actor.nrows(), space.ncols()) if self.is_left() else (space.nrows(), actor.ncols())
        return space._with(self._field, *shape, space.variable_names())

    def _act_(self, M: SageMatrix, A: Any) -> Any:
        A, M = self._moved(A), converted(M, self._field)
        if self.is_left():
            return A._with(coefficient_ops.left_multiply(M, A._data))
        return A._with(coefficient_ops.right_multiply(A._data, M))


class SkewFieldAction(Action):
    """A matrix over a division ring that has the variables takes a symbolic one as its like."""

    def __init__(self, actor: Any, space: Any, is_left: bool) -> None:
        super().__init__(actor, space, is_left, operator.mul)

    def codomain(self) -> Any:
        left, right = self.left_domain(), self.right_domain()
        return MatrixSpace(self.actor().base_ring(), left.nrows(), right.ncols())

    def _act_(self, M: SageMatrix, A: Any) -> Any:
        return M * A._matrix_(M.base_ring()) if self.is_left() else A._matrix_(M.base_ring()) * M
