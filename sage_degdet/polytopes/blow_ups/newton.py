"""Newton polytopes of blow-ups: the choice between evaluation and the two expansions."""

from __future__ import annotations

from collections import deque
from typing import Any

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.cross_check import check_algorithm, evaluated_row
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.blow_ups.expansion import CHEAP, BlowUp
from sage_degdet.polytopes.blow_ups.hulls import Outline, evaluated_hull
from sage_degdet.polytopes.nc.cutting import nc_polytope
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.polyhedra import hull
from sage_degdet.support.limits import LimitError, limits


def blow_up_polytope(
    A: Coefficients,
    d: int,
    size: int | None,
    algorithm: str | None,
    proof: bool,
    backend: str | None,
) -> Any:
    """A blow-up's polytope lies in Q. So one that is seen to reach all vertices of Q is proved."""
    check_algorithm(algorithm)
    expansion = BlowUp(A, d, size)
    if algorithm == "graded":
        return hull(deque(expansion.graded(), 1).pop(), d, len(A), backend)
    estimate = 0 if algorithm else expansion.estimate(graded=False)
    can_expand = algorithm is None and estimate <= limits.expansion_terms
    if algorithm == "evaluated" or estimate > min(CHEAP, limits.expansion_terms):
        try:
            blow_up = EvaluatedBlowUp(A, d, size)
            blow_up.check(1)
            Q = nc_polytope(A, size, True, backend, blow_up.most_vertices)
            row = evaluated_row(blow_up, Outline(Q))
            if not row.missed and not row.stray:
                return Q
            if not proof:
                return evaluated_hull(
                    blow_up, set(row.exponents) - set(row.stray), range(len(A)), backend
                )
        except LimitError:
            if not can_expand and not proof:
                raise
    return hull(expansion.symbolic(), d, len(A), backend)


def checkable_polytope(A: Coefficients, size: int | None, d: int, algorithm: str | None) -> Any:
    """Return Q, unless it is plain before or meanwhile that blow-ups up to d are out of reach."""
    if algorithm in ("graded", "symbolic"):
        BlowUp(A, d, size).check(graded=algorithm == "graded")
        return nc_polytope(A, size, True)
    blow_up = EvaluatedBlowUp(A, d, size)
    blow_up.check(1)
    can_expand = algorithm is None and BlowUp(A, d, size).estimate(True) <= limits.expansion_terms
    return nc_polytope(A, size, True, None, None if can_expand else blow_up.most_vertices)


def contains_q(polytope: Any, A: Coefficients, size: int | None) -> bool:
    """Tell, with proof, whether no optimum over Q or its slice violates a constraint."""
    outline, oracle = Outline(polytope), Oracle(A)
    opposites = [([-a for a in normal], -value) for normal, value in outline.equations]
    return (size or 0) > oracle.rank or all(
        oracle.beat(normal, size, int(bound)) is None
        for normal, bound in outline.inequalities + outline.equations + opposites
    )
