"""
The Brascamp-Lieb constant, numerically, by scaling. Nothing exact is decided here.

Twice its logarithm is the supremum of sum p_j log det X_j - log det(sum p_j B_j^T X_j B_j). Each
round scales the maps so that the current X_j and that sum are identities, and then takes a Newton
step. Plain alternating scaling would crawl on the boundary of the polytope, where the supremum
may not be attained; Newton's steps gain a fixed number of digits there in each round.

The maps are held to many digits, since scaling magnifies every rounding error in them. Only the
direction of a step is found in double precision.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealField

from sage_degdet import storage
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import Map

_ROUNDS = 500
_LONGEST_STEP = 4.0
SMALLEST_TOLERANCE = 1e-12


class ApproximateConstant(float):
    """
    A float that shows that it is approximate.

    Its ``tolerance`` is the relative error at which the iteration stopped, as Newton's method
    estimates it. It is not a proved bound.
    """

    tolerance: float

    def __new__(cls, value: float, tolerance: float) -> ApproximateConstant:
        result = super().__new__(cls, value)
        result.tolerance = tolerance
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore, ("ApproximateConstant", 1, (float(self), self.tolerance))

    def __repr__(self) -> str:
        digits = max(1, round(-math.log10(self.tolerance)))
        return f"{float(self):#.{digits}g} (approximate, relative tolerance {self.tolerance:g})"


storage.register("ApproximateConstant", 1, lambda data: ApproximateConstant(*data))


def real_embedding(field: Any) -> tuple[Any, Map]:
    """Return QQ or AA, and the map into it, for a field whose real place is not in doubt."""
    if field is QQ or field is AA:
        return field, field
    places = field.embeddings(AA)
    if len(places) > 1 and field.coerce_embedding() is None:
        raise ValueError(
            f"{field} has {len(places)} real embeddings, and the value depends on which; "
            "define the field with embedding="
        )
    return AA, places[0] if len(places) == 1 else lambda x: AA(QQbar.coerce(x))


def _symmetric_basis(n: int) -> Array:
    """Return an orthonormal basis of the symmetric n x n matrices."""
    basis = np.zeros((n * (n + 1) // 2, n, n))
    for E, i, j in zip(basis, *np.triu_indices(n)):
        E[i, j] = E[j, i] = 1 if i == j else math.sqrt(0.5)
    return basis


def _orthonormal(vectors: list[Any]) -> tuple[list[Any], Any]:
    """Apply Gram-Schmidt; also return the logarithm of the Gram determinant."""
    found: list[Any] = []
    volume = vectors[0].base_ring().one()
    for v in vectors:
        for u in found:
            v = v - (u * v) * u
        volume *= v * v
        found.append(v / (v * v).sqrt())
    return found, volume.log()


def _isotropic(maps: Sequence[Any], p: Sequence[Any]) -> tuple[list[Any], Any]:
    """Change the source so that sum p_j B_j^T B_j is the identity; return the objective's gain."""
    columns, loss = _orthonormal(
        matrix_ops.stacked([x.sqrt() * B for x, B in zip(p, maps)]).columns()
    )
    rows = iter(matrix(columns).columns())
    return [matrix(list(islice(rows, B.nrows()))) / x.sqrt() for x, B in zip(p, maps)], -loss


def _newton_direction(maps: Sequence[Array], p: Array) -> tuple[list[Array], float]:
    """Return logarithms of the next X_j, and the gain that they promise to first order."""
    bases = [_symmetric_basis(len(B)) for B in maps]
    pulled = np.vstack([(x * B.T @ E @ B).reshape(len(E), -1) for x, B, E in zip(p, maps, bases)])
    curvature, gradient, start = -pulled @ pulled.T, np.zeros(len(pulled)), 0
    for x, B, E in zip(p, maps, bases):
        block, gram = slice(start, start + len(E)), B @ B.T
        gradient[block] = x * np.einsum("aij,ij->a", E, np.eye(len(B)) - gram)
        curvature[block, block] += x * np.einsum("aij,bjk,ki->ab", E, E, gram)
        start += len(E)
    # The objective is flat along symmetries, so the curvature is raised a little.
    damping = 1e-3 * float(np.linalg.norm(gradient)) + 1e-14
    step = np.linalg.solve((curvature + curvature.T) / 2 + damping * np.eye(start), gradient)
    parts = np.split(step, np.cumsum([len(E) for E in bases[:-1]], dtype=int))
    return [np.tensordot(part, E, 1) for part, E in zip(parts, bases)], float(gradient @ step)


def _moved(maps: Sequence[Any], p: Sequence[Any], steps: Sequence[Array]) -> tuple[list[Any], Any]:
    """Scale each target by exp(H / 2), and then the source; return the objective's gain."""
    spectra = [np.linalg.eigh(H) for H in steps]
    roots = [matrix(p[0].parent(), ((V * np.exp(w / 2)) @ V.T).tolist()) for w, V in spectra]
    scaled, gain = _isotropic([root * B for root, B in zip(roots, maps)], p)
    return scaled, gain + sum(x * _orthonormal(root.rows())[1] for x, root in zip(p, roots))


def _precision(maps: Sequence[Any]) -> int:
    """Allow for data that are as nearly degenerate as the lengths of their entries permit."""
    longest = max(len(str(AA(x).minpoly())) for B in maps for x in set(B.list()))
    return 256 + 8 * longest * (maps[0].ncols() + 1)


def scaled_constant(
    matrices: Sequence[Any], exponents: Sequence[Any], tolerance: float
) -> ApproximateConstant:
    """Compute the constant, for maps over QQ or AA and positive exponents where it is finite."""
    reals = RealField(_precision(matrices))
    p = [reals(x) for x in exponents]
    factored = [_orthonormal(B.dense_matrix().change_ring(reals).rows()) for B in matrices]
    maps, total = _isotropic([matrix(rows) for rows, _ in factored], p)
    total -= sum(x * volume for x, (_, volume) in zip(p, factored))
    for _ in range(_ROUNDS + reals.precision()):
        floats = [np.array([list(map(float, row)) for row in B.rows()]) for B in maps]
        direction, promised = _newton_direction(floats, np.array(list(map(float, p))))
        if abs(promised) < tolerance / 10:
            if abs(total) > 1400:
                raise OverflowError(f"the constant, about {RR(total / 2).exp()}, is no float")
            return ApproximateConstant(math.exp(total / 2), tolerance)
        length = min(1.0, _LONGEST_STEP / max(float(np.linalg.norm(H)) for H in direction))
        for halvings in range(40):
            moved, gain = _moved(maps, p, [length / 2**halvings * H for H in direction])
            if gain >= length / 2**halvings * promised / 4:
                break
        else:
            break
        maps, total = moved, total + gain
    raise ArithmeticError(f"the scaling did not reach the tolerance {tolerance:g}; raise it")
