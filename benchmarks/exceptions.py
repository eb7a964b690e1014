"""Exceptional primes and parameters, each against a limit in units of the baseline."""

from itertools import product

from sage.all import QQ, ZZ, lie_algebras, matrix

from benchmarks.measure import report, timed
from benchmarks.ratios import baselines
from sage_degdet import linear_symbolic_matrix, symbolic_matrices


def adjoint(n):
    return symbolic_matrices.Adjoint(lie_algebras.sl(QQ, n))


def fano():
    return symbolic_matrices.LinearMatroid(matrix(ZZ, list(product((0, 1), repeat=3))[1:]).T)


def framework():
    """Return the rigidity matrix of K_3,3, with five joints on the unit circle and one free."""
    K = QQ["a, b"].fraction_field()
    joints = [((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)) for t in map(QQ, range(5))]
    joints, M = [*joints, K.gens()], matrix(K, 9, 12)
    for (r, (u, v)), c in product(enumerate(product(range(3), range(3, 6))), (0, 1)):
        M[r, 2 * u + c] = joints[u][c] - joints[v][c]
        M[r, 2 * v + c] = joints[v][c] - joints[u][c]
    return linear_symbolic_matrix([M], K)


def exceptions():
    a, b = QQ["a, b"].gens()
    for work, find, places, units in (
        ("nc-rank of ad sl_3", lambda: adjoint(3).nc_rank_exceptions(), [3], 1),
        ("nc-rank of ad sl_6", lambda: adjoint(6).nc_rank_exceptions(), [2, 3], 1),
        ("Q of the Fano configuration", lambda: fano().polytope_exceptions(), [2], 1),
        ("Q of ad sl_3", lambda: adjoint(3).polytope_exceptions(), [2, 3], 4.8),
        (
            "nc-rank of a framework on K_3,3",
            lambda: framework().nc_rank_exceptions(),
            [a.parent().ideal(a**2 + b**2 - 1)],
            1,
        ),
    ):
        ours = timed(lambda find=find: list(find().special))
        report(f"exceptions, {work}", ours, places, baselines(units))


ROWS = [exceptions]
