"""The dominant pair over a simplified field, from Wong sequences in its images."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from sage.rings.rational_field import QQ

from sage_degdet.algorithms.rank.wong import DominantPair, dominant_pair
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.arrays.pencils import pencil_from_tensor
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular import polynomial_check, prime_check
from sage_degdet.modular.images import Image
from sage_degdet.modular.interpolation import lifter
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import is_modular, lifting_images
from sage_degdet.modular.working_tensors import working_tensor
from sage_degdet.support.randomness import source
from sage_degdet.support.types import SageMatrix

_PATIENCE = 16  # primes, after which one run over QQ itself is the cheaper way


class PairInImage(NamedTuple):
    """The dominant pair of an image of A and, once they are proved, the true rows of U and V."""

    image: Image
    pair: DominantPair
    lifted: list[SageMatrix] | None = None

    def echelon_forms(self) -> tuple[Hashable, list[Array]]:
        """Return the pivots of U and V, and their rows in the image."""
        U, V, F = self.pair.U, self.pair.V, self.image.arithmetic
        return (U.inside.tobytes(), V.inside.tobytes()), [U.basis(F), V.basis(F)]

    def rows(self) -> list[SageMatrix]:
        """Return the rows of U and V over the field, in echelon form up to scalars."""
        if self.lifted is not None:
            return self.lifted
        assert self.image.is_faithful
        return list(map(self.image.matrix, self.echelon_forms()[1]))


def pair_in(A: Coefficients, image: Image, d: int = 1) -> PairInImage:
    """Solve MVSP in one image, from blow-ups of size d on."""
    return PairInImage(image, dominant_pair(pencil_from_tensor(working_tensor(A, image)), d))


def _common_kernel(A: Coefficients, pair: DominantPair) -> list[SageMatrix] | None:
    """Where U is everything, V is a kernel, and FLINT finds its long entries sooner than primes."""
    if A.field is not QQ or not pair.U.inside.all():
        return None
    matrices = [A.matrix(k, sparse=False) for k in range(len(A))]
    mixed = sum((source().randrange(1, 2**6) * M for M in matrices[1:]), matrices[0])
    V = matrix_ops.kernel(mixed[:, ::-1])[::-1, ::-1]  # so that it comes in echelon form
    if V.nrows() != pair.V.inside.sum() or any(M * V.transpose() for M in matrices):
        return None
    return [matrix_ops.unit_rows(QQ, range(A.nrows), A.nrows).dense_matrix(), V]


def lifted_dominant_pair(A: Coefficients, enough: int) -> PairInImage:
    """
    Run Wong sequences in more and more images, until the lifted pair vanishes exactly.

    It is then optimal, since the rank in an image is a lower bound, and dominant, since a
    larger U would reduce to a larger one. A rank of ``enough`` is returned without a lift.
    """
    d, failures = 1, 0
    guesses = lifter(A.field, max(A.shape), lambda image: pair_in(A, image, d).echelon_forms())
    vanishes = prime_check.vanishes if is_modular(A.field) else polynomial_check.vanishes

    def lift(found: PairInImage) -> PairInImage | None:
        nonlocal d, failures
        image, pair, _ = found
        if pair.rank >= enough:
            return found
        d = min(pair.point.shape[1], 2)
        pivots, bases = found.echelon_forms()
        lifted = guesses.matrices(pivots, image, bases)
        if lifted is None or not vanishes(A, *lifted):
            failures += 1
            lifted = _common_kernel(A, pair) if failures == 2 else None
        return None if lifted is None else found._replace(lifted=lifted)

    images = lifting_images(A.field, A.max_size, _PATIENCE)
    return search_and_lift("nc-rank", images, lambda image: pair_in(A, image, d), lift)
