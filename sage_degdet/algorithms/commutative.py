"""
Ranks and degrees of minors for commuting variables.

The noncommutative answers are upper bounds, and a value seen at a point is a lower bound. Where
the two meet, the answer is proved. Otherwise it comes from elimination: at random points, or,
with proof, over the polynomial ring.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from sage.rings.infinity import minus_infinity
from sage.rings.polynomial.multi_polynomial_element import MPolynomial_polydict
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.algorithms.deg_det import Goal
from sage_degdet.algorithms.degrees import Problem, merged, rank_value
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.direct_sums import summands
from sage_degdet.linalg.fields import numbered_ring
from sage_degdet.linalg.rational_matrices import Monomials, as_monomials, specialized
from sage_degdet.modular.random_points import Trial, trials
from sage_degdet.support.limits import check_limit
from sage_degdet.support.progress import report

_NC_ROUTE = (
    "the noncommutative degrees cost the same for all weights and are upper bounds: use them"
)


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


def _sampled_degrees(M: Monomials, ceiling: Sequence[int]) -> list[int]:
    """Eliminate over K[t] at random points, until the error bound or the ceiling is reached."""
    A, size, lowest = M.A, len(ceiling) - 1, min(M.exponents)
    unit = math.gcd(*(e - lowest for e in M.exponents)) or 1
    powers = [(e - lowest) // unit for e in M.exponents]
    check_limit("written_degree", max(powers) * size, "the degree in t of the minors", _NC_ROUTE)
    check_limit(
        "series_terms",
        max(powers) * size**2 * A.nrows * A.ncols,
        "the number of terms in t",
        _NC_ROUTE,
    )
    best: list[int] = []
    for trial in trials(A, max(M.variables) + 1):
        found = _greedy_minors(
            _polynomial_rows(trial, M.variables, powers), lambda f: int(f.degree()), size
        )
        found = [unit * value + lowest * s for s, value in enumerate(found)]
        best = [max(best[s : s + 1] + found[s : s + 1]) for s in range(max(len(best), len(found)))]
        if best == ceiling:
            break
    return best


def _polynomial_rows(trial: Trial, variables: list[int], powers: list[int]) -> list[list[Any]]:
    F, cells = trial.image.arithmetic, trial.tensor.all_cells()
    nrows, ncols, _ = trial.tensor.shape
    values = F.elements(F.multiply(cells.value, trial.point[np.array(variables)[cells.k]]))
    terms: list[list[dict[int, Any]]] = [[{} for _ in range(ncols)] for _ in range(nrows)]
    for i, j, r, x in zip(*(a.tolist() for a in cells[:3]), values):
        terms[i][j][powers[r]] = terms[i][j].get(powers[r], 0) + x
    ring = PolynomialRing(F.field, "t_")
    return [[ring(entry) for entry in row] for row in terms]


def _is_alternating(A: Coefficients) -> bool:
    return A.nrows == A.ncols and all(
        i != j and entries.get((j, i)) == -x
        for entries in (item.entries() for item in A)
        for (i, j), x in entries.items()
    )


def _rank_at(trial: Trial) -> int:
    value = trial.tensor.blow_up(trial.point.reshape(-1, 1, 1))
    return len(trial.image.arithmetic.echelon(value)[1])


def rank(A: Coefficients, proof: bool) -> int:
    """Return the rank over the rational functions in the variables."""
    return sum(_connected_rank(block.A, proof) for block in summands(A))


def _connected_rank(A: Coefficients, proof: bool) -> int:
    A = A.simplified()[0]
    if A.rank_one_terms is not None:
        return rank_value(A)
    samples = map(_rank_at, trials(A, len(A)))
    constant = specialized(A)
    best = next(samples) if constant is None else rank(constant, proof=False)
    if best == A.max_size:
        return best
    ceiling = rank_value(A)
    if ceiling % 2 and _is_alternating(A):
        ceiling -= 1
    while best < ceiling and (sample := next(samples, None)) is not None:
        best = max(best, sample)
    if best == ceiling or not proof:
        return best
    return len(_symbolic_degrees(Monomials(A, [0] * len(A), list(range(len(A)))), ceiling)) - 1


def degrees(problem: Problem, goal: Goal, proof: bool) -> list[Any]:
    """Return degrees of ordinary minors from size zero on; those of the goal are right."""
    if len(parts := problem.parts()) > 1:
        return merged(degrees(part, Goal(), proof) for part in parts)
    problem, size = parts[0].prepare(), goal.size
    solution = problem.solve(Goal(size), proof=True)
    sizes = range(problem.A.max_size + 1) if size is None else [size]
    found = {s: solution.degrees[s] for s in sizes if s < len(solution.degrees)}
    open_sizes = [s for s in found if s and not solution.is_commutative(s)]
    if open_sizes:
        M = _monomials(problem)
        ceiling = min(open_sizes[-1], rank(M.A, proof)) if M.is_weighted else open_sizes[-1]
        values: list[int] = []
        if open_sizes[0] <= ceiling:
            values = (
                _symbolic_degrees(M, ceiling)
                if proof
                else _sampled_degrees(M, solution.degrees[: ceiling + 1])
            )
        for s in open_sizes:
            del found[s]
        found.update({s: values[s] for s in open_sizes if s < len(values)})
    sizes = range(max(found, default=0) + 1)
    return [problem.number(found[s]) if s in found else minus_infinity for s in sizes]


def _monomials(problem: Problem) -> Monomials:
    if problem.series is not None:
        return as_monomials(problem.series.B)
    assert problem.monomial is not None
    A, weights = problem.monomial
    return Monomials(A, weights, list(range(len(A))))
