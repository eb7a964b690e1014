"""The table of routes to the nc-rank of one connected matrix."""

from __future__ import annotations

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees.witness import Witness
from sage_degdet.algorithms.rank import searches, shortcuts
from sage_degdet.algorithms.rank.question import RankEvidence, RankQuestion, Want, trivial_pair
from sage_degdet.linalg.coefficients import Dense, Factored
from sage_degdet.linalg.fields import is_fraction_field, rational_functions
from sage_degdet.linalg.rational_matrices import common_factors, specialized
from sage_degdet.modular.schedule import can_lift, has_quick_images, sample_size
from sage_degdet.support.routes import Condition, Route, Table

TINY = 1000  # entries, for which the way to NumPy costs more than Sage's own elimination
LARGE, PER_ROW = 100, 12  # rows, and entries in each, of a matrix that counts as sparse
SMALL_FIELD_ROWS = 16  # below this, an extension field costs no more


def _wants_value(question: RankQuestion) -> bool:
    return question.want is Want.VALUE


def _can_evaluate(question: RankQuestion) -> bool:
    field = question.A.field
    return question.want is Want.VALUE and (field is QQ or isinstance(field, FiniteField))


def _is_tiny(question: RankQuestion) -> bool:
    A = question.A
    return len(A) * A.nrows * A.ncols <= TINY and all(type(item) is Dense for item in A.items)


def _can_use_intervals(question: RankQuestion) -> bool:
    """Full row rank does not tell the dominant pair, as full column rank does."""
    A = question.A
    is_algebraic = A.field is AA or A.field is QQbar
    return is_algebraic and (question.want is not Want.PAIR or A.ncols <= A.nrows)


def _is_large_and_sparse(question: RankQuestion) -> bool:
    A = question.A
    if A.max_size < LARGE or A.has_arcs or not all(isinstance(item, Factored) for item in A):
        return False
    terms = (term for item in A if isinstance(item, Factored) for term in item.terms)
    return sum(len(a) * len(b) for a, b in terms) <= PER_ROW * max(A.shape)


def _is_univariate(question: RankQuestion) -> bool:
    field = question.simple.field
    return _wants_value(question) and rational_functions(field) is field


def _has_unusual_constants(question: RankQuestion) -> bool:
    field = question.simple.field
    return rational_functions(field) is not None and not has_quick_images(field)


def _is_hard_to_lift(question: RankQuestion) -> bool:
    """Over K(s) with a finite K, Deg-SubDet needs no lift at all."""
    field = question.simple.field
    return not can_lift(field) or (_is_univariate(question) and field.characteristic() > 0)


def _is_small_prime_field(question: RankQuestion) -> bool:
    A = question.simple
    is_prime = isinstance(A.field, FiniteField) and A.field.degree() == 1
    return is_prime and A.field.cardinality() < sample_size(A.max_size)


def _by_rescaling(question: RankQuestion) -> RankEvidence:
    """A factor of a coefficient can move to its variable."""
    A = question.simple
    found = common_factors(A)
    assert found is not None
    constant, factors = found
    below = NC_RANK.solve(RankQuestion(constant, question.want, question.proof))
    above = below.mapped(A.field, A.field)

    def witness() -> Witness:
        point = above.witness().point
        return Witness([], [], {k: X / factors[k] for k, X in point.items()})

    return question.restored(above._replace(witness=witness))


def _by_specializing(question: RankQuestion) -> RankEvidence | None:
    """Give the parameter a constant value. As for ``by_image``, that settles a full rank."""
    A = question.simple
    if (constant := specialized(A)) is None:
        return None
    # A lower bound will do, unless the pair of a wide matrix is wanted.
    is_wide = question.want is Want.PAIR and A.ncols > A.nrows
    below = NC_RANK.solve(RankQuestion(constant, Want.PAIR if is_wide else Want.POINT, is_wide))
    if below.rank < min(question.enough, A.max_size) or (is_wide and below.pair()[0].nrows()):
        return None
    above = below.mapped(A.field, A.field)
    return question.restored(above._replace(pair=lambda: trivial_pair(A, all_rows=not is_wide)))


_LARGE_AND_SPARSE = Condition(
    f"at least {LARGE} rows and columns, with at most {PER_ROW} entries a row", _is_large_and_sparse
)

_HARD_TO_LIFT = Condition(
    "fields from whose images nothing is lifted, and K(s) with a finite K", _is_hard_to_lift
)

SHORTCUTS: tuple[Route[RankQuestion, RankEvidence], ...] = (
    Route(
        "evaluation",
        "the rank at one point",
        shortcuts.by_evaluation,
        Condition(
            "QQ or a finite field, full rank at that point, and no certificate", _can_evaluate
        ),
        Condition(f"dense coefficients with at most {TINY} entries in all", _is_tiny),
        is_tentative=True,
    ),
    Route(
        "intervals",
        "the rank at one point, in interval arithmetic",
        shortcuts.by_intervals,
        Condition(
            "full rank over AA or QQbar, and for a certificate full column rank", _can_use_intervals
        ),
        is_tentative=True,
    ),
    Route(
        "pattern",
        "a sparse elimination at one point, against a largest matching of the entries",
        shortcuts.by_pattern,
        Condition(
            "a rank at that point as large as the matching, and no certificate", _wants_value
        ),
        _LARGE_AND_SPARSE,
        is_tentative=True,
    ),
    Route(
        "elimination",
        "the rank of the only coefficient",
        shortcuts.by_elimination,
        Condition("one variable, and no certificate", lambda q: _wants_value(q) and len(q.A) == 1),
        _LARGE_AND_SPARSE,
    ),
)

NC_RANK: Table[RankQuestion, RankEvidence] = Table(
    "nc-rank",
    *SHORTCUTS,
    Route(
        "matching",
        "bipartite matching",
        searches.by_matching,
        Condition("each variable in at most the cells (i, j) and (j, i)", lambda q: q.A.has_arcs),
    ),
    Route(
        "rescaling",
        "the nc-rank over the constants",
        _by_rescaling,
        Condition(
            "parameters that occur only as factors of whole coefficients",
            lambda q: is_fraction_field(q.simple.field) and common_factors(q.simple),
        ),
    ),
    Route(
        "specializing",
        "the nc-rank at one value of the parameter",
        _by_specializing,
        Condition(
            "K(s) for an unusual K, such as that of a curve, and full rank there or proof=False",
            _has_unusual_constants,
        ),
        is_tentative=True,
    ),
    Route(
        "splitting",
        "linear matroid intersection",
        searches.by_splitting,
        Condition("coefficients of rank one", lambda q: q.simple.rank_one_terms is not None),
    ),
    Route(
        "image",
        "Wong sequences modulo one prime, or at one value of the parameters",
        searches.by_image,
        Condition(
            "a number field or parameters, and full rank in that image or proof=False",
            lambda q: has_quick_images(q.simple.field),
        ),
        _HARD_TO_LIFT,
        is_tentative=True,
    ),
    Route(
        "deg_subdet",
        "Deg-SubDet, on series in the parameter",
        searches.by_deg_subdet,
        Condition("a field K(s), degrees within the limits, and no certificate", _is_univariate),
        _HARD_TO_LIFT,
        is_tentative=True,
    ),
    Route(
        "small_field",
        "Wong sequences at a few points of the prime field itself",
        searches.by_small_field,
        Condition("a small prime field, with a lucky point in it", _is_small_prime_field),
        Condition(
            f"at least {SMALL_FIELD_ROWS} rows and columns",
            lambda q: q.A.max_size >= SMALL_FIELD_ROWS,
        ),
        is_tentative=True,
    ),
    Route("wong", "Wong sequences of random blow-ups, with an exact lift", searches.by_wong),
)
