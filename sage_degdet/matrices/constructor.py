"""From any form of input to a symbolic matrix in the right space."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from sage.categories.rings import Rings
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from sage_degdet.linalg.coefficients import Coefficient, Coefficients, Dense
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.blocks import from_blocks, has_blocks
from sage_degdet.matrices.element import SymbolicMatrix
from sage_degdet.matrices.spaces import space_class
from sage_degdet.matrices.substitution import with_scalars
from sage_degdet.matrices.variables import unit_of
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.matrix_input import field_for, read, read_names
from sage_degdet.reading.rings import field_with_degree
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.stand_ins import lacks_dense_matrices
from sage_degdet.support.types import Field


def assembled(
    field: Field,
    nrows: int,
    ncols: int,
    items: Iterable[Coefficient],
    labels: Labels | None = None,
    names: Any = None,
    is_rational: bool = False,
    unit: str | None = None,
) -> Any:
    """Return the symbolic matrix with these coefficients."""
    data = Coefficients(field, nrows, ncols, items)
    space = space_class(is_rational)(field, nrows, ncols, len(data) if names is None else names)
    return space._element(data, labels, unit)


def read_degree_variable(degree_variable: Any, base_ring: Any) -> tuple[str | None, Any]:
    """Return the name of t, if there is one, and the field, if ``base_ring`` settles it."""
    if degree_variable is None:
        return None, None if base_ring is None else exact_field(base_ring)
    (name,) = read_names([degree_variable])
    if base_ring is not None and base_ring not in Rings():
        exact_field(base_ring)
    return name, None if base_ring is None else field_with_degree([base_ring], name)


def _plain_space(data: Any) -> Any:
    """Return the space for a list of matrices that need no reading, as a search has millions."""
    if type(data) is not list or not data or not isinstance(data[0], Matrix):
        return None
    parent = data[0].parent()
    is_plain = all(isinstance(M, Matrix) and M.parent() is parent for M in data)
    return (
        _space_for(parent, len(data))
        if is_plain and len(data) * parent.dimension() < 10**4
        else None
    )


@lru_cache(maxsize=32)
def _space_for(parent: Any, count: int) -> Any:
    field, shape = parent.base_ring(), (parent.nrows(), parent.ncols())
    if (
        (field is QQ or isinstance(field, FiniteField))
        and not lacks_dense_matrices(field)
        and all(shape)
        and parent is MatrixSpace(field, *shape)
    ):
        return space_class(False)(field, *shape, count)
    return None


def _from_entries(
    data: Any, field: Field | None, degree: str | None, names: Sequence[str] | None
) -> Any:
    reading = read(data, field, names, degree, may_extend=True)
    if reading.has_parameters:
        field = reading.ring
    field, is_rational = field_for(reading.ring) if field is None or degree else (field, False)
    shape = reading.shape or (0, 0)
    space = space_class(is_rational)(field, *shape, reading.names)
    return space._element(reading.coefficients(field, *shape), None, reading.unit)


def _changed(A: Any, field: Field | None, degree: str | None, names: Sequence[str] | None) -> Any:
    """Return a symbolic matrix with another field, degree variable or list of names."""
    if degree is not None:
        A = with_scalars(A, field or field_with_degree([A.base_ring()], degree), True)
    elif field is not None:
        A = with_scalars(A, field, False)
    if names is None:
        return A
    if (unit := unit_of(A)) is not None and unit not in names:
        names = [unit, *names]
    return A.parent()._with(A.base_ring(), *A.dimensions(), names)(A)


def linear_symbolic_matrix(
    data: Any, base_ring: Any = None, names: Any = None, degree_variable: Any = None
) -> Any:
    r"""
    Return the symbolic matrix `\sum_k A_k x_k` that ``data`` describes.

    INPUT:

    - ``data`` -- a list of coefficient matrices, a dict from names to matrices, or a matrix or
      list of rows of linear forms: polynomials, elements of a free algebra, symbolic expressions
      or strings. A matrix may be one of Sage, NumPy, SciPy or SymPy. Constant terms get one more
      variable, which is put first. Rows with a symbolic matrix among their entries give a block
      matrix, in which a scalar or a linear form stands for a multiple of the identity. For floats
      and for SymPy's symbols, see :doc:`/input`.
    - ``base_ring`` -- an exact field. By default that of the coefficients, and ``QQ`` for
      integers. Coefficients in `K[t]`, `K[t, 1/t]` or `K(t)` give a matrix with degrees in `t`,
      unless ``base_ring`` is given. A name of one of its generators is a scalar.
    - ``names`` -- the variables, in order. By default the generators of the entries' ring, the
      sorted names in strings, or ``x1, x2, ...`` for a list of coefficients. The variable for
      constant terms need not be listed.
    - ``degree_variable`` -- the name or generator that is the `t` of `K(t)`, in any form of
      ``data``. With it, ``base_ring`` may be `K` or `K(t)`.

    OUTPUT: a symbolic matrix. Input that was probably meant otherwise gives an
    :class:`~sage_degdet.AmbiguousInputWarning`.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: linear_symbolic_matrix([identity_matrix(2), matrix([[0, 1], [0, 0]])])
        [x1 x2]
        [ 0 x1]
        sage: R.<a, b> = GF(3)[]
        sage: linear_symbolic_matrix(matrix([[a, b + 1]]))
        [     a x0 + b]
        sage: linear_symbolic_matrix([["x", "x*y"]])
        Traceback (most recent call last):
        ...
        ValueError: entry (0, 1) is x*y, which is not linear; ...

    A block matrix::

        sage: A = linear_symbolic_matrix([["x", "y"]])
        sage: linear_symbolic_matrix([[A, 0], [1, A.T]])
        [ x  y  0]
        [x0  0  x]
        [ 0 x0  y]

    The nodal matrix of a circuit has the determinant `2CGs + G^2`::

        sage: rows = [["C*s + G", "-C*s"], ["-C*s", "C*s + G"]]
        sage: linear_symbolic_matrix(rows, degree_variable="s").deg_det()
        1
    """
    space = _plain_space(data) if names is degree_variable is None else None
    if space is not None and (base_ring is None or base_ring is space.base_ring()):
        return space._element(
            Coefficients(space.base_ring(), space.nrows(), space.ncols(), map(Dense, data))
        )
    degree, field = read_degree_variable(degree_variable, base_ring)
    names = None if names is None else read_names(names)
    if has_blocks(data):
        A = from_blocks(data, field, degree, names)
    elif isinstance(data, SymbolicMatrix):
        return _changed(data, field, degree, names)
    else:
        A = _from_entries(data, field, degree, names)
    if degree is not None and base_ring is None:
        parts = (f for x in A._data.values() for f in (x.numerator(), x.denominator()))
        if A and all(f.is_constant() for f in parts):
            warn(
                f"no entry has {degree}, so that all degrees are zero. For degrees in another "
                "name, pass that as degree_variable. To keep this one, also pass base_ring."
            )
    return A
