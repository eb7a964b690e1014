"""The table of routes to chains of subrepresentations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from sage.rings.rational_field import QQ

from sage_degdet.algorithms.stability import filtration_proof, intervals, thin
from sage_degdet.algorithms.stability.chains import ProvedChain
from sage_degdet.algorithms.stability.filtration import column_count
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.fields import is_finite
from sage_degdet.linalg.quivers import Representation, check_search, shifted, slope
from sage_degdet.support.progress import silenced
from sage_degdet.support.routes import Condition, Route, Table
from sage_degdet.support.types import Rational

_FEW_COLUMNS = 120  # of the largest blow-up, up to which no other route is quicker
_SHORT_PATH = 4  # vertices, up to which a search modulo a prime beats the exact barcode


class _Question(NamedTuple):
    V: Representation
    theta: Sequence[Rational]
    kappa: Sequence[Rational]
    is_whole: bool  # the whole filtration, and not only the split at the slope of V

    def weights(self) -> list[int]:
        dimensions = self.V.dimensions
        return shifted(
            dimensions, self.theta, self.kappa, slope(dimensions, self.theta, self.kappa)
        )

    def order(self) -> int:
        """Count the vertices whose spaces are not zero."""
        return sum(map(bool, self.V.dimensions))


def _most_columns(q: _Question) -> int:
    """Bound the number of columns of the least blow-up, for each part that may come up."""
    dimensions = q.V.dimensions
    if not q.is_whole:
        return column_count(dimensions, q.weights())
    # A part with the dimension vector d has the weights kappa(d) theta - theta(d) kappa.
    least = min(QQ(a) / b for n, a, b in zip(dimensions, q.theta, q.kappa) if n)
    theta = shifted(dimensions, q.theta, q.kappa, least)
    kappa = cleared_rationals(list(map(QQ, q.kappa)))[0]
    return column_count(dimensions, theta) * column_count(dimensions, kappa)


def _by_blow_ups(q: _Question) -> ProvedChain:
    check_search(q.V)
    if q.is_whole:
        return filtration_proof.harder_narasimhan(q.V, q.theta, q.kappa)
    return filtration_proof.destabilized(q.V, q.weights())


def _by_small_weights(q: _Question) -> ProvedChain:
    check_search(q.V)
    if q.is_whole:
        return filtration_proof.harder_narasimhan_by_small_weights(q.V, q.theta, q.kappa)
    return filtration_proof.destabilized_by_small_weights(q.V, q.weights())


def _by_cuts(q: _Question, summands: thin.Summands | None) -> ProvedChain:
    assert summands is not None
    split = thin.harder_narasimhan if q.is_whole else thin.destabilized
    return split(q.V, summands, q.theta, q.kappa)


def _is_thin(q: _Question) -> bool:
    if max(q.V.dimensions) > 1:
        check_search(q.V)
    return thin.given_summands(q.V) is not None


CHAINS: Table[_Question, ProvedChain] = Table(
    "stability",
    Route(
        "wong",
        "Wong sequences on the maps along paths",
        _by_blow_ups,
        pays=Condition(
            f"two vertices, or weights whose blow-ups have at most {_FEW_COLUMNS} columns",
            lambda q: q.order() <= 2 or _most_columns(q) <= _FEW_COLUMNS,
        ),
    ),
    Route(
        "thin",
        "minimum cuts",
        lambda q: _by_cuts(q, thin.given_summands(q.V)),
        Condition(
            "dimensions of at most one, or a direct sum of such in the given basis", _is_thin
        ),
    ),
    Route(
        "intervals",
        "the barcode, and minimum cuts",
        lambda q: _by_cuts(q, intervals.interval_summands(q.V)),
        Condition(
            "nonzero arrows that form paths, in any directions",
            lambda q: intervals.walks(q.V) is not None,
        ),
        Condition(
            f"a finite field, or more than {_SHORT_PATH} vertices",
            lambda q: is_finite(q.V.field) or q.order() > _SHORT_PATH,
        ),
    ),
    Route(
        "small_weights",
        "Wong sequences for small weights, which a linear program combines",
        _by_small_weights,
    ),
)


def harder_narasimhan(
    V: Representation,
    theta: Sequence[Rational],
    kappa: Sequence[Rational],
    algorithm: str | None = None,
    is_quiet: bool = False,
) -> ProvedChain:
    """Return the filtration of a nonzero representation."""
    question = _Question(V, theta, kappa, True)
    if is_quiet:
        return silenced(CHAINS.solve, question, algorithm)
    return CHAINS.solve(question, algorithm)


def destabilized(
    V: Representation,
    theta: Sequence[Rational],
    kappa: Sequence[Rational],
    algorithm: str | None = None,
) -> ProvedChain:
    """Split a nonzero representation at the least maximizer for its own slope."""
    return CHAINS.solve(_Question(V, theta, kappa, False), algorithm)
