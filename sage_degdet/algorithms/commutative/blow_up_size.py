"""The least blow-up that attains the nc-rank."""

from __future__ import annotations

from itertools import count

from sage_degdet.algorithms.commutative.rank_routes import RANK, CommutativeQuestion
from sage_degdet.algorithms.commutative.symmetries import Symmetry, blow_up_symmetries, symmetries
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.linalg.coefficient_ops import blow_up
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import summands
from sage_degdet.support.progress import report


class _BlowUpQuestion(CommutativeQuestion):
    """The rank of a blow-up, which inherits its upper bound and its symmetries."""

    def __init__(self, part: _Part, d: int, proof: bool) -> None:
        super().__init__(part.A if d == 1 else blow_up(part.A, d), proof)
        self._part, self._d = part, d
        self.ceiling = self.even_if_skew(d * part.nc_rank)

    @property
    def simple(self) -> Coefficients:
        return self.A

    def symmetries(self, is_lifted: bool) -> list[Symmetry]:
        A = _BlowUpQuestion(self._part, 1, self.proof).sliced(is_lifted)
        return blow_up_symmetries(A, symmetries(A), self._d)


class _Part:
    """A connected component, over its simplest field."""

    def __init__(self, A: Coefficients) -> None:
        self.A = A.simplified()[0]
        self.nc_rank = nc_rank(self.A)

    def is_attained(self, d: int, proof: bool) -> bool:
        """Tell whether the d-th blow-up has full rank. True is always proved."""
        report("blow-ups", f"{'exact' if proof else 'sampled'} rank for size {d}")
        return RANK.solve(_BlowUpQuestion(self, d, proof)).rank == d * self.nc_rank


def least_blow_up_size(A: Coefficients, proof: bool) -> int:
    """Without proof, the answer still attains the nc-rank, and is too large by a tiny chance."""
    parts = [_Part(block.A) for block in summands(A)]
    short: dict[int, _Part] = {}  # for each size, a part that seems to fall short
    for least in count(1):
        part = next((part for part in parts if not part.is_attained(least, False)), None)
        if part is None:
            break
        short[least] = part
    if not proof:
        return least
    # The multiples of a size that attains the nc-rank do so too, by block diagonal points. The
    # largest size comes first: it settles its divisors, and is the likeliest to be refused.
    failed: list[int] = []
    for d in reversed(range(1, least)):
        if any(larger % d == 0 for larger in failed):
            continue
        suspects = sorted(parts, key=lambda part: part is not short[d])
        if all(part.is_attained(d, True) for part in suspects):
            least = d
        else:
            failed.append(d)
    return least
