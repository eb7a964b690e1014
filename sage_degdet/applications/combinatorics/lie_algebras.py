"""The adjoint matrices of Lie algebras."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import combinations
from typing import Any

from sage.categories.lie_algebras import LieAlgebras
from sage.matrix.constructor import matrix
from sage.structure.element import Element, Matrix
from sage.structure.parent import Parent

from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Entries, Factored
from sage_degdet.linalg.fields import exact_field, polynomials_of
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.tables import converted
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field, Scalar


@computation
def adjoint_matrix(g: Any, base_ring: Any = None) -> Any:
    r"""
    Return the matrix of `\mathrm{ad}(\sum_k x_k e_k)`, for a Lie algebra with the basis `e_k`.

    Column `j` holds the coordinates of `\sum_k x_k [e_k, e_j]`. The variables are labelled by the
    keys of ``g.basis()``. For a semisimple algebra in characteristic zero, the rank is the number
    of roots.

    INPUT:

    - ``g`` -- a Lie algebra of Sage with a finite basis
    - ``base_ring`` -- an exact field; by default that of ``g``, or its field of fractions

    OUTPUT: a square symbolic matrix

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = symbolic_matrices.Adjoint(lie_algebras.cross_product(QQ)); A
        [  0 -x3  x2]
        [ x3   0 -x1]
        [-x2  x1   0]
        sage: A.variable_labels()
        ['X', 'Y', 'Z']
        sage: sl3 = LieAlgebra(QQ, cartan_type=["A", 2])
        sage: [symbolic_matrices.Adjoint(sl3, K).nc_rank() for K in (QQ, GF(2), GF(3))]
        [8, 8, 7]
    """
    if not isinstance(g, Parent) or g not in LieAlgebras:
        example = 'LieAlgebra(QQ, cartan_type=["A", 2])'
        raise TypeError(f"expected a Lie algebra of Sage, such as {example}, not {g!r}")
    ring = g.base_ring()
    if g not in LieAlgebras(ring).FiniteDimensional().WithBasis():
        raise ValueError(f"Sage knows no finite basis of {g}; give it by structure constants")
    own_field = exact_field(ring if polynomials_of(ring) is None else ring.fraction_field())
    field = own_field if base_ring is None else exact_field(base_ring)
    family = g.basis()
    keys = tuple(family.keys())
    n, what = len(keys), "the size of the table of brackets"
    check_limit("matrix_entries", 10 * n**2, what, "take a smaller algebra")
    pairs = list(combinations(range(n), 2))
    constants = _structure_constants(g, [family[key] for key in keys], pairs, own_field)
    parts: list[Entries] = [{} for _ in keys]
    for (r, i), x in matrix_ops.entries(converted(constants, field)).items():
        k, j = pairs[r]
        parts[k][i, j], parts[j][i, k] = x, -x
    return assembled(field, n, n, map(Factored.from_entries, parts), Labels(keys))


def _terms(x: Element) -> Iterator[tuple[Hashable, Scalar]]:
    """Iterate over coordinates in some basis. Algebras of matrices have only their entries."""
    value = getattr(x, "value", None)
    terms = value.dict() if isinstance(value, Matrix) else x.monomial_coefficients()
    return iter(terms.items())


def _structure_constants(
    g: Parent, basis: list[Element], pairs: list[tuple[int, int]], field: Field
) -> Matrix:
    """Return a sparse matrix with a row for each pair: its bracket, written in the basis."""
    columns: dict[Hashable, int] = {}

    def entries(elements: Iterator[Element]) -> Entries:
        return {
            (r, columns.setdefault(key, len(columns))): x
            for r, element in enumerate(elements)
            for key, x in _terms(element)
        }

    n, given = len(basis), entries(iter(basis))
    brackets = entries(g.bracket(basis[k], basis[j]) for k, j in pairs)
    B = matrix(field, n, len(columns), given, sparse=True)
    C = matrix(field, len(pairs), len(columns), brackets, sparse=True)
    if not brackets:
        return matrix(field, len(pairs), n, sparse=True)
    if B.is_square() and B.is_one():
        return C
    pivots = list(matrix_ops.echelon(B.dense_matrix())[1])
    inverse = matrix_ops.inverse(B.matrix_from_columns(pivots).dense_matrix())
    constants = C.matrix_from_columns(pivots) * inverse.sparse_matrix()
    if constants * B != C:
        raise ValueError(f"the span of the basis of {g} is not closed under the bracket")
    return constants
