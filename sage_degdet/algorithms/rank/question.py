"""What every route to the nc-rank is asked, and what it returns."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple, NoReturn

from sage_degdet.algorithms.degrees.witness import Witness
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import Map
from sage_degdet.support.types import Field, SageMatrix


class Want(Enum):
    """How much is asked for. Each kind includes those before it."""

    VALUE = "the nc-rank"
    POINT = "a blow-up point that attains it"
    PAIR = "the dominant pair"


class RankQuestion:
    """A matrix over any field. Without ``proof``, a lower bound from one image will do."""

    def __init__(self, A: Coefficients, want: Want, proof: bool = True) -> None:
        self.A, self.want, self.proof = A, want, proof

    @property
    def simple(self) -> Coefficients:
        """The same matrix over the fastest field that holds it, which may take long to find."""
        return self.A.simplified()[0]

    @property
    def enough(self) -> int:
        """The least rank that answers the question when it is only seen in an image."""
        if self.want is Want.PAIR:
            return self.A.max_size + 1
        return self.A.max_size if self.proof else 0

    def restored(self, found: RankEvidence) -> RankEvidence:
        """Map the evidence for ``simple`` back to the field of A."""
        return found.mapped(self.A.field, self.A.simplified()[1])


def _not_wanted() -> NoReturn:
    raise AssertionError("this part of the evidence was not asked for")


class RankEvidence(NamedTuple):
    """The rank, with functions that give a blow-up point and the rows of U and V, as wanted."""

    rank: int
    witness: Callable[[], Witness] = _not_wanted
    pair: Callable[[], list[SageMatrix]] = _not_wanted

    def mapped(self, field: Field, f: Map) -> RankEvidence:
        return RankEvidence(
            self.rank,
            lambda: self.witness().mapped(field, f),
            lambda: [matrix_ops.mapped(rows, field, f) for rows in self.pair()],
        )


def trivial_pair(A: Coefficients, all_rows: bool) -> list[SageMatrix]:
    """Return the pair in which U is everything and V is zero, or the other way round."""
    return [
        matrix_ops.unit_rows(A.field, range(A.nrows) if all_rows else (), A.nrows),
        matrix_ops.unit_rows(A.field, () if all_rows else range(A.ncols), A.ncols),
    ]
