"""Proved commutative ranks, least blow-ups, and degrees for weights with symbols."""

import random

from sage.all import QQ, LieAlgebra, graphs

from benchmarks.measure import Timing, report, timed
from benchmarks.ratios import baselines
from sage_degdet import symbolic_matrices

Wedge = symbolic_matrices.ExteriorProduct


def _adjoint(letter, n):
    return symbolic_matrices.Adjoint(LieAlgebra(QQ, cartan_type=[letter, n]))


def proved_ranks():
    for name, make, rank in (
        ("adjoint of G_2", lambda: _adjoint("G", 2), 12),
        ("adjoint of D_4", lambda: _adjoint("D", 4), 24),
        ("ExteriorProduct(3, 7)", lambda: Wedge(3, 7), 20),
        ("K_6 in space", lambda: symbolic_matrices.Rigidity(graphs.CompleteGraph(6), 3), 12),
    ):
        ours = timed(lambda make=make: make().rank(proof=True))
        report(f"proved rank, {name}", ours, rank, baselines(1))
    for p, units in (2, 1), (3, 3.9):
        ours = timed(lambda p=p: Wedge(p, 2 * p + 1).least_blow_up_size(proof=True))
        work = f"proved least blow-up, ExteriorProduct({p}, {2 * p + 1})"
        report(work, ours, p + 1, baselines(units))


def symbolic_weights():
    """The function is compared with the degrees for numbers, at some points."""
    draw, (a, b) = random.Random(0), QQ["a, b"].gens()
    G = graphs.CompleteGraph(20)
    weights = [sum(draw.randint(-9, 9) * x for x in (1, a, b)) for _ in range(G.size())]
    points = [(QQ(draw.randint(-99, 99)) / 20, QQ(draw.randint(-99, 99)) / 20) for _ in range(50)]
    A = symbolic_matrices.Tutte(G)
    right = [A.max_deg_minor([c(*point) for c in weights]) for point in points]
    seconds, f = timed(lambda: symbolic_matrices.Tutte(G).max_deg_minor(weights))
    ours = Timing(seconds, [f(*point) for point in points])
    work = f"K_20 with two symbols, {len(f.pieces)} pieces"
    report(work, ours, right, baselines(3))


ROWS = proved_ranks, symbolic_weights
