"""The nc-rank of any matrix: its connected components are solved apart, and put together."""

from __future__ import annotations

from itertools import count

from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.witness import Witness, exact_point
from sage_degdet.algorithms.rank.question import RankEvidence, RankQuestion, Want
from sage_degdet.algorithms.rank.routes import NC_RANK
from sage_degdet.certificates.base import blow_up_reaches
from sage_degdet.certificates.rank import RankCertificate
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import placed_rows, summands
from sage_degdet.modular.schedule import exact_image
from sage_degdet.support.types import SageMatrix


def nc_rank(A: Coefficients, proof: bool = True, algorithm: str | None = None) -> int:
    """Return the nc-rank; without proof, a lower bound that is nearly always attained."""
    questions = [RankQuestion(block.A, Want.VALUE, proof) for block in summands(A)]
    return sum([found.rank for found in NC_RANK.solve_each(questions, algorithm)])


def blow_up_point(A: Coefficients) -> dict[int, SageMatrix]:
    """Return the nonzero matrices of a point at which a blow-up attains the nc-rank."""
    return NC_RANK.solve(RankQuestion(A, Want.POINT)).witness().point


def _common_point(A: Coefficients, rank: int) -> Witness:
    """Draw one point for all the components, since they may share variables."""
    image, entries, sizes = exact_image(A.field, rank), [item.entries() for item in A], count(1)
    while True:
        d = next(sizes)
        drawn = image.arithmetic.random(len(A) * d * d, d + rank.bit_length()).reshape(-1, d, d)
        point = exact_point(image, range(len(A)), drawn)
        if blow_up_reaches(A.field, entries, list(point.values()), rank):
            return Witness([], [], point)


def _evidence(A: Coefficients, algorithm: str | None) -> RankEvidence:
    blocks = summands(A)
    found = NC_RANK.solve_each([RankQuestion(block.A, Want.PAIR) for block in blocks], algorithm)
    if blocks[0].A is A:
        return found[0]
    rank = sum(part.rank for part in found)

    def witness() -> Witness:
        if len(blocks) == 1:
            return found[0].witness().renamed(blocks[0].variables)
        return _common_point(A, rank)

    def pair() -> list[SageMatrix]:
        pairs = [part.pair() for part in found]
        rows = [(U, block.rows) for (U, _), block in zip(pairs, blocks)]
        columns = [(V, block.columns) for (_, V), block in zip(pairs, blocks)]
        return [placed_rows(A.field, rows, A.nrows), placed_rows(A.field, columns, A.ncols)]

    return RankEvidence(rank, witness, pair)


def dominant_rows(A: Coefficients) -> list[SageMatrix]:
    """Return rows that span the dominant U and V."""
    return _evidence(A, None).pair()


def rank_certificate(A: Coefficients, algorithm: str | None = None) -> RankCertificate:
    found = _evidence(A, algorithm)
    U, V = map(matrix_ops.subspace, found.pair())
    return RankCertificate(A, ZZ(found.rank), U, V, found.witness().full_point(A.field, len(A)))
