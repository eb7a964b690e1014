"""The noncommutative rank: search in a working field, then prove over the field itself."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees.augmenting import AugmentingSolution
from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.splitting import SplittingSolution
from sage_degdet.algorithms.degrees.witness import Witness, exact_point
from sage_degdet.algorithms.rank.shortcuts import full_algebraic_point
from sage_degdet.algorithms.rank.wong import DominantPair, dominant_pair, pair_at
from sage_degdet.arrays.pencils import for_blow_up, pencil_from_tensor
from sage_degdet.certificates.base import blow_up_reaches
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import placed_rows, summands
from sage_degdet.linalg.fields import is_fraction_field, is_number_field
from sage_degdet.linalg.rational_matrices import specialized
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.lifting import RowLift, vanishes
from sage_degdet.modular.parameters import constants_of
from sage_degdet.modular.primes import UnluckyPrime
from sage_degdet.modular.working_tensors import (
    is_modular,
    sample_size,
    search_images,
    working_images,
    working_tensor,
)
from sage_degdet.support.progress import report
from sage_degdet.support.randomness import source

_PATIENCE = 16  # primes, after which one run over QQ itself is the cheaper way
_FAST_ROWS = 16


class RankEvidence(NamedTuple):
    """The nc-rank, with functions that give the rows of U and V, and a blow-up point."""

    rank: int
    pair: Callable[[], tuple[Any, Any]]
    witness: Callable[[], Witness]


def _from_matching(solution: AugmentingSolution) -> RankEvidence:
    return RankEvidence(
        len(solution.degrees) - 1, solution.vanishing_pair, lambda: solution.witness(None)
    )


def _by_splitting(A: Coefficients, enough: int) -> RankEvidence:
    images = search_images(A.field, A.max_size)
    while True:
        image = next(images)
        try:
            found = _from_matching(SplittingSolution(A, [0] * len(A), 0, Goal(), image))
        except UnluckyPrime:
            continue
        if image.is_faithful or found.rank >= enough:
            return found
        U, V = found.pair()  # it vanishes by construction; its dimensions can only have dropped
        if U.nrows() + V.nrows() == A.nrows + A.ncols - found.rank:
            return found


def _from_pair(image: Image, found: DominantPair, lifted: Any = None) -> RankEvidence:
    def pair() -> tuple[Any, Any]:
        U, V = lifted or (image.matrix(side.basis(image.arithmetic)) for side in found[:2])
        return U, V

    def witness() -> Witness:
        return Witness([], [], exact_point(image, range(len(found.point)), found.point))

    return RankEvidence(found.rank, pair, witness)


def _in_small_prime_field(A: Coefficients) -> tuple[Image, DominantPair] | None:
    """Try some points of the field itself, where eliminations are far quicker than above it."""
    is_small = isinstance(A.field, FiniteField) and A.field.cardinality() < sample_size(A.max_size)
    if not is_small or A.field.degree() > 1 or A.max_size < _FAST_ROWS:
        return None
    image = faithful_image(A.field, 0)
    pencil, p = pencil_from_tensor(working_tensor(A, image)), int(A.field.cardinality())
    for d in (1, 1, 2, 2) if p > 8 else (1,) * 4 + (2,) * 8:
        point = image.arithmetic.array(source().choices(range(p), k=len(A) * d * d))
        if (pair := pair_at(for_blow_up(pencil, d), point.reshape(-1, d, d))) is not None:
            return image, pair
    return None


def _common_kernel(A: Coefficients, pair: DominantPair) -> list[Any] | None:
    """Where U is everything, V is a kernel, and FLINT finds its long entries sooner than primes."""
    if A.field is not QQ or not pair.U.inside.all():
        return None
    matrices = [A.matrix(k, sparse=False) for k in range(len(A))]
    mixed: Any = sum(source().randrange(1, 2**6) * M for M in matrices)
    V = matrix_ops.kernel(mixed[:, ::-1])[::-1, ::-1]  # so that it comes in echelon form
    if V.nrows() != pair.V.inside.sum() or any(M * V.transpose() for M in matrices):
        return None
    return [matrix_ops.unit_rows(QQ, range(A.nrows), A.nrows).dense_matrix(), V]


def lifted_dominant_pair(A: Coefficients, enough: int) -> tuple[Image, DominantPair, Any]:
    """
    Run Wong sequences modulo more and more primes, until the lifted pair vanishes exactly.

    It is then optimal, since the rank modulo a prime is a lower bound, and dominant, since a
    larger U would reduce to a larger one. A rank of ``enough`` is returned without a lift.
    """
    if (found := _in_small_prime_field(A)) is not None:
        return *found, None
    primes, lift, d, tries = working_images(A.field, A.max_size, _PATIENCE), None, 1, 0
    while True:
        images, pairs = next(primes), []
        try:
            for image in images:
                pairs.append(dominant_pair(pencil_from_tensor(working_tensor(A, image)), d))
                if image.is_faithful or pairs[-1].rank >= enough:
                    return image, pairs[-1], None
                d = min(pairs[-1].point.shape[1], 2)
        except UnluckyPrime:
            continue
        shapes = {(pair.U.inside.tobytes(), pair.V.inside.tobytes()) for pair in pairs}
        if len(shapes) == 1:
            lift, F = lift or RowLift(A.field), images[0].arithmetic
            bases = [[pair.U.basis(F), pair.V.basis(F)] for pair in pairs]
            lifted = lift.add(shapes.pop(), images, bases)
            if lifted and vanishes(A, *lifted):
                return images[0], pairs[0], lifted
            if (tries := tries + 1) == 2 and (lifted := _common_kernel(A, pairs[0])):
                return images[0], pairs[0], lifted
        report("nc-rank", "lifting the dominant pair from one more prime")


def rank_evidence(A: Coefficients, enough: int) -> RankEvidence:
    """
    Find the nc-rank over a simplified field, by the route that suits the coefficients.

    A rank of at least ``enough`` is proved only from below, and its pair is not to be used.
    """
    if A.arcs is not None:
        return _from_matching(BipartiteSolution(A, [0] * len(A), 0, Goal()))
    if A.rank_one_terms is not None:
        return _by_splitting(A, enough)
    found = None if is_modular(A.field) else point_evidence(A)
    if found is not None and (found.rank == A.ncols or found.rank >= enough):
        return found
    return _from_pair(*lifted_dominant_pair(A, enough))


def _trivial_pair(A: Coefficients) -> tuple[Any, Any]:
    """Return the dominant pair for full column rank."""
    return matrix_ops.unit_rows(A.field, range(A.nrows), A.nrows), matrix_ops.unit_rows(
        A.field, (), A.ncols
    )


def point_evidence(A: Coefficients) -> RankEvidence | None:
    """
    Search at one value of the parameters, or modulo one prime. Return None if there is neither.

    This is a lower bound, and its pair is right only for full column rank.
    """
    if is_fraction_field(A.field) and constants_of(A.field) is None:  # a tower: take off one level
        if (below := specialized(A)) is None:
            return None
        found = _mapped(evidence_over_field(below, 0), A.field, A.field)
        return found._replace(pair=lambda: _trivial_pair(A))
    if not is_number_field(A.field) and constants_of(A.field) is None:
        return None
    images = search_images(A.field, A.max_size)
    while True:
        with suppress(UnluckyPrime):
            pair = dominant_pair(pencil_from_tensor(working_tensor(A, image := next(images))))
            return _from_pair(image, pair)._replace(pair=lambda: _trivial_pair(A))


def _mapped(found: RankEvidence, field: Any, f: Any) -> RankEvidence:
    def pair() -> tuple[Any, Any]:
        U, V = found.pair()
        return matrix_ops.mapped(U, field, f), matrix_ops.mapped(V, field, f)

    return RankEvidence(found.rank, pair, lambda: found.witness().mapped(field, f))


def evidence_over_field(A: Coefficients, enough: int) -> RankEvidence:
    if A.ncols <= A.nrows and (point := full_algebraic_point(A)):
        witness = Witness([], [], {k: matrix(A.field, [[x]]) for k, x in enumerate(point)})
        return RankEvidence(A.ncols, lambda: _trivial_pair(A), lambda: witness)
    simple, back = (A, A.field) if A.has_arcs else A.simplified()
    return _mapped(rank_evidence(simple, enough), A.field, back)


def common_base(A: Coefficients) -> list[int]:
    """Return as many variables as the nc-rank that attain it, for coefficients of rank one."""
    simple = A if A.has_arcs else A.simplified()[0]
    return sorted(rank_evidence(simple, A.max_size).witness().point)


def nc_rank(A: Coefficients, proof: bool = True) -> int:
    """Return the nc-rank; without proof, a lower bound that is nearly always attained."""
    return evidence_over_field(A, A.max_size if proof else 0).rank


def _common_point(A: Coefficients, rank: int) -> Witness:
    """Draw one point for all the components, since they may share variables."""
    image, entries = faithful_image(A.field, sample_size(rank)), [item.entries() for item in A]
    for d in count(1):
        drawn = image.arithmetic.random(len(A) * d * d, d + rank.bit_length()).reshape(-1, d, d)
        point = exact_point(image, range(len(A)), drawn)
        if blow_up_reaches(A.field, entries, list(point.values()), rank):
            break
    return Witness([], [], point)


def _direct_sum(A: Coefficients) -> RankEvidence:
    """Solve the connected components apart."""
    blocks = summands(A)
    found = [evidence_over_field(block.A, block.A.max_size + 1) for block in blocks]
    if blocks[0].A is A:
        return found[0]
    rank = sum(part.rank for part in found)

    def pair() -> tuple[Any, Any]:
        rows, columns = zip(*(zip(part.pair(), B[:2]) for part, B in zip(found, blocks)))
        return placed_rows(A.field, rows, A.nrows), placed_rows(A.field, columns, A.ncols)

    if len(blocks) == 1:
        return RankEvidence(rank, pair, lambda: found[0].witness().renamed(blocks[0].variables))
    return RankEvidence(rank, pair, lambda: _common_point(A, rank))


def dominant_rows(A: Coefficients) -> tuple[Any, Any]:
    """Return rows that span the dominant U and V."""
    return _direct_sum(A).pair()


def rank_certificate(A: Coefficients) -> RankCertificate:
    found = _direct_sum(A)
    U, V = map(matrix_ops.subspace, found.pair())
    return RankCertificate(A, ZZ(found.rank), U, V, found.witness().full_point(A.field, len(A)))
