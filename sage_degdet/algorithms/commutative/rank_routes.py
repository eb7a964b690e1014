"""
The table of routes to the rank for commuting variables.

The nc-rank is an upper bound, and a rank seen at a point is a lower bound. Where the two meet, the
answer is proved. Otherwise it comes from random points or, with proof, from exact ranks on a slice
across the symmetries, or from an elimination.
"""

from __future__ import annotations

from functools import cached_property

from sage_degdet.algorithms.commutative.bareiss import estimated_terms, exact_degrees
from sage_degdet.algorithms.commutative.graph_matching import (
    is_tutte,
    matching_degrees,
    tutte_edges,
)
from sage_degdet.algorithms.commutative.slices import Slice, holds_for, integer_lift
from sage_degdet.algorithms.commutative.symmetries import Symmetry, symmetries, system_size
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.rank.problem import nc_rank
from sage_degdet.algorithms.rank.question import RankEvidence, RankQuestion, Want
from sage_degdet.algorithms.rank.routes import SHORTCUTS
from sage_degdet.algorithms.rank.wong import wong_limit
from sage_degdet.arrays.pencils import pencil_from_tensor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import summands
from sage_degdet.linalg.rational_matrices import Monomials
from sage_degdet.modular.random_points import samples
from sage_degdet.support.limits import LimitError, limits
from sage_degdet.support.routes import Condition, Route, Table

DENSE_TUTTE = 1500  # rows, from which on a matching costs less than an elimination
FEW_TERMS = 10**3  # in the minors, up to which an elimination is quicker than finding symmetries
_MANY_POINTS = 4  # to be drawn, from which on one Wong sequence is worth a try


class CommutativeQuestion(RankQuestion):
    """The rank of one connected matrix. Without ``proof``, it may be wrong with a tiny chance."""

    def __init__(self, A: Coefficients, proof: bool) -> None:
        super().__init__(A, Want.VALUE, proof)

    def even_if_skew(self, bound: int) -> int:
        """Improve an upper bound: an alternating matrix has even rank."""
        return bound - 1 if bound % 2 and self.A.is_alternating else bound

    @cached_property
    def ceiling(self) -> int:
        return self.even_if_skew(nc_rank(self.simple))

    @cached_property
    def sampled(self) -> tuple[int, bool]:
        """A lower bound that is nearly always the rank, and whether that is proved."""
        return _sampled_rank(self)

    @property
    def monomials(self) -> Monomials:
        return Monomials(self.simple, [0] * len(self.A), list(range(len(self.A))))

    @cached_property
    def _lift(self) -> Coefficients | None:
        return integer_lift(self.simple)

    def sliced(self, is_lifted: bool) -> Coefficients:
        """Return the matrix itself, or the one of integers that reduces to it."""
        A = self._lift if is_lifted else self.simple
        assert A is not None
        return A

    def symmetries(self, is_lifted: bool) -> list[Symmetry]:
        return symmetries(self.sliced(is_lifted))

    @cached_property
    def has_slice(self) -> bool:
        """Whether the characteristic is large enough, or a lift seems to have the same rank."""
        seen = self.sampled[0]
        if holds_for(self.simple, seen):
            return True
        return self._lift is not None and CommutativeQuestion(self._lift, False).sampled[0] <= seen

    @cached_property
    def slice(self) -> Slice:
        is_lifted = not holds_for(self.simple, self.sampled[0])
        return Slice(self.sliced(is_lifted), self.symmetries(is_lifted))


def _sampled_rank(question: CommutativeQuestion) -> tuple[int, bool]:
    """Return the rank, and whether it is proved, without any proof that is not nearly free."""
    A, best = question.simple, 0
    for sample in samples(A, A.max_size, 1):
        for trial in range(sample.repetitions):
            point = sample.random(len(A), 1, 1)
            best = max(best, sample.F.rank(sample.tensor.blow_up(point)))
            if best == A.max_size or best == question.even_if_skew(A.max_size):
                return best, True
            # Only a faithful image has several points. There, one Wong sequence can show that no
            # other point does better.
            is_worth_it = trial == 0 and sample.repetitions >= _MANY_POINTS
            if is_worth_it and wong_limit(pencil_from_tensor(sample.tensor), point) is not None:
                return best, True
    return best, False


def _by_bounds(question: CommutativeQuestion) -> RankEvidence | None:
    best, is_proved = question.sampled
    return RankEvidence(best) if is_proved or best == question.ceiling else None


def _by_blossom(question: CommutativeQuestion) -> RankEvidence:
    edges = tutte_edges(question.A, [1] * len(question.A))
    return RankEvidence(max(matching_degrees(edges, Goal(largest=True))))


def _by_symmetry(question: CommutativeQuestion) -> RankEvidence | None:
    seen = question.sampled[0]
    if seen == question.A.max_size:
        return RankEvidence(seen)
    while (larger := question.slice.larger_rank(seen)) is not None:
        is_lifted = question.slice.A is not question.simple  # then ``larger`` is no rank of A
        if is_lifted or not holds_for(question.simple, larger):
            return None
        seen = larger
    return RankEvidence(seen)


def _symmetry_pays(question: CommutativeQuestion) -> bool:
    """What an elimination can do is never refused here."""
    terms = estimated_terms(question.monomials, question.ceiling)
    if terms > limits.expansion_terms:
        return True
    if terms <= max(FEW_TERMS, system_size(question.simple)) or not question.has_slice:
        return False
    try:
        grid, seen = question.slice, question.sampled[0]
    except LimitError:
        return False
    return grid.grid_size(seen) <= terms and grid.work(seen) <= limits.determinant_work


def _by_bareiss(question: CommutativeQuestion) -> RankEvidence:
    return RankEvidence(len(exact_degrees(question.monomials, question.ceiling)) - 1)


RANK: Table[CommutativeQuestion, RankEvidence] = Table(
    "rank",
    *SHORTCUTS,
    Route(
        "nc_rank",
        "the proved nc-rank, which is the same",
        lambda q: RankEvidence(nc_rank(q.A)),
        Condition(
            "coefficients of rank one, or one variable",
            lambda q: len(q.A) == 1 or q.A.rank_one_terms is not None,
        ),
        Condition(
            "coefficients of rank one, or proof=True",
            lambda q: q.proof or q.A.rank_one_terms is not None,
        ),
    ),
    Route(
        "blossom",
        "a largest matching in the graph",
        _by_blossom,
        Condition("the Tutte matrix of a graph", lambda q: is_tutte(q.A)),
        Condition(
            f"proof=True, or more than {DENSE_TUTTE} rows",
            lambda q: q.proof or q.A.nrows > DENSE_TUTTE,
        ),
    ),
    Route(
        "sampling",
        "the largest rank at enough random points",
        lambda q: RankEvidence(q.sampled[0]),
        Condition("proof=False", lambda q: not q.proof),
    ),
    Route(
        "bounds",
        "the rank at a random point, against the nc-rank",
        _by_bounds,
        Condition("equal ranks, up to the parity of a skew-symmetric matrix", lambda q: True),
        is_tentative=True,
    ),
    Route(
        "symmetry",
        "exact ranks on a slice across the symmetries",
        _by_symmetry,
        Condition(
            "characteristic 0 or above the rank plus 1, or a lift to integers of the same rank",
            lambda q: q.has_slice,
        ),
        Condition(
            f"minors of more than {FEW_TERMS} terms, unless an elimination is less work",
            _symmetry_pays,
        ),
    ),
    Route("bareiss", "elimination over the ring of polynomials", _by_bareiss),
)


def rank(A: Coefficients, proof: bool, algorithm: str | None = None) -> int:
    """Return the rank over the rational functions in the variables."""
    questions = [CommutativeQuestion(block.A, proof) for block in summands(A)]
    return sum([found.rank for found in RANK.solve_each(questions, algorithm)])
