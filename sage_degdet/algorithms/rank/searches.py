"""The routes to the nc-rank that search for a dominant pair, each in its own way."""

from __future__ import annotations

from functools import cache

from sage_degdet.algorithms.degrees.augmenting import AugmentingSolution
from sage_degdet.algorithms.degrees.bipartite import BipartiteSolution
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.splitting import SplittingSolution
from sage_degdet.algorithms.degrees.subdet import solve_series
from sage_degdet.algorithms.degrees.witness import Witness, exact_point
from sage_degdet.algorithms.rank.lifted_pair import PairInImage, lifted_dominant_pair, pair_in
from sage_degdet.algorithms.rank.question import RankEvidence, RankQuestion, trivial_pair
from sage_degdet.algorithms.rank.wong import pair_at
from sage_degdet.arrays.pencils import for_blow_up, pencil_from_tensor
from sage_degdet.modular.images import Image, faithful_image
from sage_degdet.modular.loop import search_and_lift
from sage_degdet.modular.schedule import search_images
from sage_degdet.modular.series import Expansion
from sage_degdet.modular.working_tensors import working_tensor
from sage_degdet.support.limits import LimitError
from sage_degdet.support.randomness import source


def _from_matching(solution: AugmentingSolution) -> RankEvidence:
    pair = cache(solution.vanishing_pair)
    return RankEvidence(solution.rank, lambda: solution.witness(None), pair)


def _from_pair(found: PairInImage) -> RankEvidence:
    image, (_, _, rank, point), _ = found

    def witness() -> Witness:
        return Witness([], [], exact_point(image, range(len(point)), point))

    return RankEvidence(rank, witness, found.rows)


def by_matching(question: RankQuestion) -> RankEvidence:
    A = question.A
    return _from_matching(BipartiteSolution(A, [0] * len(A), 0, Goal()))


def by_splitting(question: RankQuestion) -> RankEvidence:
    A = question.simple

    def search(image: Image) -> RankEvidence:
        return _from_matching(SplittingSolution(A, [0] * len(A), 0, Goal(), image))

    def lift(found: RankEvidence) -> RankEvidence | None:
        """The pair vanishes by construction, but may be smaller than it is in the image."""
        if found.rank >= question.enough:
            return found
        U, V = found.pair()
        return found if U.nrows() + V.nrows() == A.nrows + A.ncols - found.rank else None

    images = search_images(A.field, A.max_size)
    return question.restored(search_and_lift("nc-rank", images, search, lift))


def by_image(question: RankQuestion) -> RankEvidence | None:
    """
    Search modulo one prime, or at one value of the parameters, and lift nothing.

    The rank there is a lower bound, which settles a full rank. The image of the true dominant pair
    is then optimal, so that it is trivial if the pair found is.
    """
    A = question.simple
    images = search_images(A.field, A.max_size)
    found = search_and_lift("nc-rank", images, lambda image: pair_in(A, image), None)
    U, V, rank, _ = found.pair
    evidence = _from_pair(found)
    if rank >= question.enough:
        return question.restored(evidence)
    if rank < A.max_size or (U.inside.any() and V.inside.any()):
        return None
    pair = trivial_pair(A, all_rows=not V.inside.any())
    return question.restored(evidence._replace(pair=lambda: pair))


def by_deg_subdet(question: RankQuestion) -> RankEvidence | None:
    """Over K(t), count the finite degrees of minors: fractions would swell in an elimination."""
    B = Expansion(question.simple)
    try:
        solution = solve_series(B, B.degree, Goal(), question.proof, certificates=False)
    except LimitError:  # a few high powers are no obstacle to an elimination
        return None
    return RankEvidence(solution.rank)


def by_small_field(question: RankQuestion) -> RankEvidence | None:
    """Try some points of a prime field itself, where eliminations are far quicker than above it."""
    A = question.simple
    image, p = faithful_image(A.field, 0), int(A.field.cardinality())
    pencil = pencil_from_tensor(working_tensor(A, image))
    for d in (1, 1, 2, 2) if p > 8 else (1,) * 4 + (2,) * 8:
        point = image.arithmetic.array(source().choices(range(p), k=len(A) * d * d))
        if (pair := pair_at(for_blow_up(pencil, d), point.reshape(-1, d, d))) is not None:
            return question.restored(_from_pair(PairInImage(image, pair)))
    return None


def by_wong(question: RankQuestion) -> RankEvidence:
    return question.restored(_from_pair(lifted_dominant_pair(question.simple, question.enough)))
