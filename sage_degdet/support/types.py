"""
Names for Sage's objects, which have no annotations of their own.

To mypy each is a class that allows any operation, and so it can tell a field from a matrix. At run
time they stand for ``Any``.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:

    class Field(Any):
        """An exact field."""

    class Ring(Any):
        """Any other parent with arithmetic, such as a ring of polynomials."""

    class SageMatrix(Any):
        """One of Sage's own matrices."""

    class VectorSubspace(Any):
        """A subspace of K^n."""

    class Polytope(Any):
        """A bounded ``Polyhedron`` over QQ."""

    class Ideal(Any):
        """An ideal of a ring of polynomials in several variables."""

    class PermutationGroup(Any):
        """One of Sage's permutation groups."""

    class Picture(Any):
        """Graphics in two or three dimensions."""

else:
    Field = Ring = SageMatrix = VectorSubspace = Polytope = Any
    Ideal = PermutationGroup = Picture = Any

# These mix freely with Python's numbers, and so are names for the reader alone.
Scalar = Any  # an element of a field
Rational = Any  # an element of ZZ or QQ; as a degree or a weight, also minus infinity
SagePolynomial = Any
SymPyObject = Any
