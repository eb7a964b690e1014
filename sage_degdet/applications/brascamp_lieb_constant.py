"""
The Brascamp-Lieb constant in floating point, by scaling. Nothing exact is decided here.

Twice its logarithm is the supremum of sum p_j log det X_j - log det(sum p_j B_j^T X_j B_j). Each
round scales the maps so that the current X_j and that sum are identities, and then takes a Newton
step. Plain alternating scaling would crawl on the boundary of the polytope, where the supremum
may not be attained; Newton's steps gain a fixed number of digits there in each round.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sage_degdet import storage
from sage_degdet.linalg.arithmetic import Array

_ROUNDS = 2000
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


def _symmetric_basis(n: int) -> Array:
    """Return an orthonormal basis of the symmetric n x n matrices."""
    basis = np.zeros((n * (n + 1) // 2, n, n))
    for E, i, j in zip(basis, *np.triu_indices(n)):
        E[i, j] = E[j, i] = 1 if i == j else math.sqrt(0.5)
    return basis


def _isotropic(maps: Sequence[Array], p: Array) -> tuple[list[Array], float]:
    """Change the source so that sum p_j B_j^T B_j is the identity; return what the objective gains."""
    roots = np.sqrt(p)
    q, r = np.linalg.qr(np.vstack([root * B for root, B in zip(roots, maps)]))
    parts = np.split(q, np.cumsum([len(B) for B in maps[:-1]], dtype=int))
    return [part / root for root, part in zip(roots, parts)], -2 * float(
        np.log(np.abs(np.diag(r))).sum()
    )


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


def _moved(
    maps: Sequence[Array], p: Array, logarithms: Sequence[Array]
) -> tuple[list[Array], float]:
    spectra = [np.linalg.eigh(H) for H in logarithms]
    scaled, gain = _isotropic(
        [(V * np.exp(w / 2)) @ V.T @ B for (w, V), B in zip(spectra, maps)], p
    )
    return scaled, gain + sum(x * float(w.sum()) for x, (w, _) in zip(p, spectra))


def scaled_constant(
    matrices: Sequence[Array], exponents: Sequence[float], tolerance: float
) -> ApproximateConstant:
    """Compute the constant for positive exponents at which it is known to be finite."""
    p, factored = np.array(exponents), [np.linalg.qr(B.T) for B in matrices]
    maps, total = _isotropic([q.T for q, _ in factored], p)
    total -= 2 * sum(x * float(np.log(np.abs(np.diag(r))).sum()) for x, (_, r) in zip(p, factored))
    for _ in range(_ROUNDS):
        direction, promised = _newton_direction(maps, p)
        if abs(promised) < tolerance / 10:
            return ApproximateConstant(math.exp(total / 2), tolerance)
        length = min(1.0, _LONGEST_STEP / max(float(np.linalg.norm(H)) for H in direction))
        while (moved := _moved(maps, p, [length * H for H in direction]))[
            1
        ] < length * promised / 4 - 1e-14:
            length /= 2
        maps, total = moved[0], total + moved[1]
    raise ArithmeticError(
        f"the scaling did not reach the tolerance {tolerance:g}; pass a larger one"
    )
