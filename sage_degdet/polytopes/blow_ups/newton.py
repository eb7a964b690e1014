"""Newton polytopes of blow-ups: the choice between the two expansions."""

from __future__ import annotations

from collections import deque
from typing import Any

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.blow_ups.cross_check import compare
from sage_degdet.polytopes.blow_ups.expansion import CHEAP, BlowUp
from sage_degdet.polytopes.nc.cutting import nc_polytope
from sage_degdet.polytopes.polyhedra import hull

EXPANSIONS = (None, "symbolic", "graded")


def blow_up_polytope(
    A: Coefficients,
    d: int,
    size: int | None,
    algorithm: str | None,
    proof: bool,
    backend: str | None,
) -> Any:
    if algorithm not in EXPANSIONS:
        raise ValueError(f"algorithm must be one of {EXPANSIONS}, not {algorithm!r}")
    blow_up = BlowUp(A, d, size)
    if algorithm is None and d > 1 and blow_up.estimate(graded=False) > CHEAP:
        blow_up.check(graded=True)
        if not proof:
            algorithm = "graded"
        else:  # the graded polytope is inside the true one, which is inside Q
            row = compare(blow_up, Q := nc_polytope(A, size, proof, backend))
            if not row.missed and not row.stray:
                return Q
    exponents = deque(blow_up.graded(), 1).pop() if algorithm == "graded" else blow_up.symbolic()
    return hull(exponents, d, len(A), backend)
