"""Exact checks that replayed bases and potentials are feasible over the user's field."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees.deg_det import Dual
from sage_degdet.algorithms.degrees.exact_bases import Snapshot
from sage_degdet.arrays.arithmetic import Array
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.modular.grid_check import first_variables_on_grid
from sage_degdet.modular.loop import where_lucky
from sage_degdet.modular.parameters import constants_of
from sage_degdet.modular.polynomial_check import first_variables_exactly
from sage_degdet.modular.prime_check import first_variables, integral_row, product_bounds
from sage_degdet.modular.primes import Integral, Reduction, order_of
from sage_degdet.modular.schedule import is_modular
from sage_degdet.support.progress import report
from sage_degdet.support.working_sizes import sizes

_GRID_FROM = 8  # rows; below that, products of polynomials are always quick
_MOST_UNLUCKY = 2  # primes whose runs go another way, after which the products are formed


def _integral_bases(snapshots: Sequence[Snapshot]) -> list[tuple[Array, Array]]:
    """Clear the denominators of each row. Most rows are shared by several snapshots."""
    rows = {id(row): row for snapshot in snapshots for side in snapshot for row in side}
    integral = {key: integral_row(row) for key, row in rows.items()}
    return [
        (np.stack([integral[id(row)] for row in P]), np.stack([integral[id(row)] for row in Qt]))
        for P, Qt in snapshots
    ]


def _first_variables(
    A: Coefficients, variables: Sequence[int], snapshots: Sequence[Snapshot]
) -> list[Array]:
    """For each snapshot, find which P A_k Q is the first nonzero in each cell, the quickest way."""
    if is_modular(A.field):
        return first_variables(A, variables, _integral_bases(snapshots))
    if constants_of(A.field) is QQ and A.max_size >= _GRID_FROM:
        on_grid = first_variables_on_grid(A, variables, snapshots)
        if on_grid is not None:
            return on_grid
    return list(map(np.array, first_variables_exactly(A, variables, snapshots)))


def are_feasible(
    A: Coefficients, weights: Sequence[int], duals: Sequence[Dual], snapshots: Sequence[Snapshot]
) -> bool:
    """Decide it by the products P A_k Q."""
    variables = sorted(range(len(A)), key=weights.__getitem__, reverse=True)
    c = np.array([weights[k] for k in variables], object)
    for dual, first in zip(duals, _first_variables(A, variables, snapshots)):
        i, j = (first < len(A)).nonzero()
        alpha, beta = (np.array(side, object) for side in dual[:2])
        if (alpha[i] + beta[j] + c[first[i, j]] > 0).any():
            return False
    return True


def _is_congruent(image: Reduction, exact: Array, found: Array) -> bool:
    """Tell whether each exact row is a multiple of the one found, whose diagonal entry is one."""
    rows = image.reduce(Integral(exact))
    return bool((image.arithmetic.multiply(found, rows.diagonal()[:, None]) == rows).all())


def are_found_again(
    A: Coefficients,
    duals: Sequence[Dual],
    snapshots: Sequence[Snapshot],
    search: Callable[[Reduction], Sequence[Dual]],
) -> bool:
    """
    Try to prove it by more searches, where these cost less than the products. False proves nothing.

    What ``search`` returns is feasible modulo its prime. If it agrees with the exact solutions, the
    entries of P A_k Q that must vanish do so modulo that prime. Enough primes show that they do.
    """
    bases = _integral_bases(snapshots)
    bound, modulus, unlucky = max(product_bounds(A, bases)), 1, 0

    def confirm(image: Reduction) -> bool:
        found = search(image)
        return [dual[:2] for dual in found] == [dual[:2] for dual in duals] and all(
            _is_congruent(image, P, dual.P) and _is_congruent(image, Qt, dual.Qt)
            for (P, Qt), dual in zip(bases, found)
        )

    for factors in order_of(A.field).split_primes(sizes.kernel_primes):
        if sum(where_lucky(factors, confirm)) == len(factors):
            modulus *= factors[0].p
        else:
            unlucky += 1
        if modulus > bound or unlucky > _MOST_UNLUCKY:
            break
        report("proof", "checking modulo primes")
    return modulus > bound
