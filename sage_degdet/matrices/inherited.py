"""What a user is told of a method that Sage's objects have, where it does not apply."""

from __future__ import annotations

from typing import Any

from sage.matrix.matrix_generic_dense import Matrix_generic_dense

_IMMUTABLE = "a symbolic matrix is immutable; multiply it by constant matrices, or index it"
_ADVICE = {
    "inverse inverse_of_unit pseudoinverse solve_left solve_right": (
        "the inverse is not linear in the variables; use nc_inverse(A) over the free skew field"
    ),
    "is_invertible is_singular is_unit": (
        "the answer depends on whether the variables commute; use is_nc_nonsingular() or rank()"
    ),
    "nullity left_nullity right_nullity": (
        "the answer depends on whether the variables commute; use nc_rank() or rank()"
    ),
    "apply_map apply_morphism": "use subs() or change_ring(), or map the coefficients()",
    "variables": "use variable_names()",
}
_CHANGES_IN_PLACE = "add_multiple", "echelonize", "permute_", "rescale_", "set_", "swap_"


class NotApplicableError(AttributeError, TypeError):
    """A method that similar objects have is missing. ``hasattr`` still finds that it is."""


def missing_attribute(A: Any, name: str) -> NotApplicableError | None:
    """Explain why a symbolic matrix lacks a name, if another kind of matrix has it."""
    if name.startswith("_"):
        return None
    reason = next((text for names, text in _ADVICE.items() if name in names.split()), None)
    reason = reason or A._reason_for_lacking(name)
    if reason is None and hasattr(Matrix_generic_dense, name):
        reason = f"a symbolic matrix lacks it; for commuting variables, use A.matrix().{name}"
        reason = _IMMUTABLE if name.startswith(_CHANGES_IN_PLACE) else reason
    return None if reason is None else NotApplicableError(f"{name} does not apply: {reason}")


def not_applicable(name: str, reason: str) -> Any:
    def method(self: Any, *args: Any, **options: Any) -> Any:
        raise TypeError(f"{name} does not apply: {reason}")

    method.__name__ = method.__qualname__ = name
    method.__doc__ = f"Does not apply: {reason}."
    return method
