"""
Ranks and degrees of minors for commuting variables.

The noncommutative answers are upper bounds, and a value seen at a point is a lower bound. Where
the two meet, the answer is proved. Otherwise it comes from random points or, with proof, from
elimination over the polynomial ring.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from sage.rings.infinity import minus_infinity
from sage.rings.polynomial.multi_polynomial_element import MPolynomial_polydict

from sage_degdet.algorithms.commutative.graph_matching import matching_degrees, tutte_edges
from sage_degdet.algorithms.commutative.series import sampled_degrees
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Problem, merged, rank_value
from sage_degdet.algorithms.rank.shortcuts import evident_rank
from sage_degdet.algorithms.rank.wong import wong_limit
from sage_degdet.arrays.pencils import pencil_from_tensor
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import summands
from sage_degdet.linalg.fields import numbered_ring
from sage_degdet.linalg.rational_matrices import Monomials, as_monomials
from sage_degdet.modular.random_points import samples
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report

_TRIALS = 8  # of the leading matrix, before minors are expanded
_DENSE_TUTTE = 1500  # rows, from which on a matching costs less than an elimination


def _quotient(f: Any, g: Any) -> Any:
    """Divide exactly; Sage's generic multivariate polynomials cannot do so over every field."""
    if not isinstance(f, MPolynomial_polydict):
        return f // g
    ring, quotient = f.parent(), f.parent().zero()
    while f:
        term = ring.monomial_quotient(f.lm(), g.lm()) * (f.lc() / g.lc())
        quotient, f = quotient + term, f - term * g
    return quotient


def _greedy_minors(rows: list[list[Any]], degree: Callable[[Any], int], size: int) -> list[int]:
    """
    Return the largest degrees of minors, up to ``size``, by Bareiss's elimination.

    Its entries are the minors that border the pivots, and choosing the largest each time is
    optimal, since degrees of minors form a valuated bimatroid.
    """
    degrees, previous = [0], None
    while len(degrees) <= size:
        cells = [(degree(f), i, j) for i, row in enumerate(rows) for j, f in enumerate(row) if f]
        if not cells:
            break
        value, i, j = max(cells)
        degrees.append(value)
        report("elimination", f"size {len(degrees) - 1} of at most {size}")
        top = rows.pop(i)
        pivot = top.pop(j)
        for row in rows if len(degrees) <= size else ():
            factor = row.pop(j)
            row[:] = (pivot * f - factor * g for f, g in zip(row, top))
            if previous is not None:
                row[:] = (_quotient(f, previous) for f in row)
        previous = pivot
    return degrees


def _symbolic_degrees(M: Monomials, size: int) -> list[int]:
    """Eliminate over the polynomial ring, with t as one more variable only where it must be."""
    A, m = M.A, max(M.variables, default=-1) + 1
    is_weighted, lowest = M.is_weighted, min(M.exponents, default=0)
    span = 0 if is_weighted else max(M.exponents) - lowest
    entries, row_terms = [item.entries() for item in A], [0] * A.nrows
    for i, _ in (cell for part in entries for cell in part):
        row_terms[i] += 1
    paths = math.prod(max(count, 1) for count in sorted(row_terms)[A.nrows - size :])
    terms = min(paths, math.comb(size + m, size) * (size * span + 1))
    check_limit(
        "expansion_terms",
        terms * max(A.nrows, A.ncols),
        "the number of terms in exact minors",
        "use proof=False",
    )
    ring = numbered_ring(A.field, m + 1, 2 * size * span)
    rows = [[ring.zero()] * A.ncols for _ in range(A.nrows)]
    weights = (
        dict(zip(M.variables, M.exponents))
        if is_weighted
        else dict.fromkeys(range(m), lowest) | {m: 1}
    )
    for part, exponent, k in zip(entries, M.exponents, M.variables):
        term = ring.gen(k) * ring.gen(m) ** (0 if is_weighted else exponent - lowest)
        for (i, j), x in part.items():
            rows[i][j] += x * term

    def degree(f: Any) -> int:
        return max(sum(weights[k] * e[k] for k in e.nonzero_positions()) for e in f.exponents())

    return _greedy_minors(rows, degree, size)


def rank(A: Coefficients, proof: bool) -> int:
    """Return the rank over the rational functions in the variables."""
    return sum(_connected_rank(block.A, proof) for block in summands(A))


def _sampled_rank(A: Coefficients) -> tuple[int, bool]:
    """Return the rank, and whether it is proved, without any proof that is not nearly free."""
    best, ceiling = -1, A.max_size
    for sample in samples(A, A.max_size, 1):
        for trial in range(sample.repetitions):
            point = sample.random(len(A), 1, 1)
            best = max(best, sample.F.rank(sample.tensor.blow_up(point)))
            if best == ceiling or (best == ceiling - 1 and ceiling % 2 and A.is_alternating):
                return best, True
            # In the field itself, one Wong sequence can show that no other point does better.
            is_worth_it = trial == 0 and sample.repetitions > 3
            if is_worth_it and wong_limit(pencil_from_tensor(sample.tensor), point) is not None:
                return best, True
    return best, False


def _connected_rank(A: Coefficients, proof: bool) -> int:
    if (found := evident_rank(A)) is not None:
        return found
    if A.rank_one_terms is not None:
        return rank_value(A)  # proved, since one fixed prime may be unlucky
    if (edges := tutte_edges(A, [1] * len(A))) is not None and (proof or A.nrows > _DENSE_TUTTE):
        return max(matching_degrees(edges, Goal(largest=True)))
    A = A.simplified()[0]
    best, is_proved = _sampled_rank(A)
    if is_proved or not proof:
        return best
    ceiling = rank_value(A)
    if ceiling % 2 and A.is_alternating:
        ceiling -= 1
    if best == ceiling:
        return best
    return len(_symbolic_degrees(Monomials(A, [0] * len(A), list(range(len(A)))), ceiling)) - 1


def _connected_degrees(problem: Problem, goal: Goal, proof: bool) -> dict[int, int]:
    if problem.monomial is not None and (edges := tutte_edges(*problem.monomial)) is not None:
        return matching_degrees(edges, goal)
    solution = problem.solve(Goal(goal.size), proof=True)
    bounds = {s: x for s, x in enumerate(solution.degrees) if goal.size in (None, s)}
    found: dict[int, int] = {}
    for size in sorted(bounds, key=bounds.__getitem__, reverse=True):
        if goal.largest and found and bounds[size] <= max(found.values()):
            del bounds[size]
        elif not size or solution.is_commutative(size, _TRIALS if proof else 1):
            found[size] = bounds.pop(size)
    if not bounds:
        return found
    M = _monomials(problem)
    if not proof:
        return found | sampled_degrees(M._replace(A=M.A.simplified()[0]), bounds, goal.largest)
    ceiling = min(max(bounds), rank(M.A, proof)) if M.is_weighted else max(bounds)
    values = _symbolic_degrees(M, ceiling) if min(bounds) <= ceiling else []
    return found | {s: values[s] for s in bounds if s < len(values)}


def degrees(problem: Problem, goal: Goal, proof: bool) -> list[Any]:
    """Return degrees of ordinary minors from size zero on; those of the goal are right."""
    if len(parts := problem.parts()) > 1:
        return merged(degrees(part, Goal(), proof) for part in parts)
    found = _connected_degrees(problem := parts[0].prepare(), goal, proof)
    sizes = range(max(found, default=0) + 1)
    return [problem.number(found[s]) if s in found else minus_infinity for s in sizes]


def _monomials(problem: Problem) -> Monomials:
    if problem.series is not None:
        return as_monomials(problem.series.B)
    assert problem.monomial is not None
    A, weights = problem.monomial
    return Monomials(A, weights, list(range(len(A))))
