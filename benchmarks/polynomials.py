"""Degrees over K[t], where the leading terms cancel deeply."""

from sage.all import QQ

from benchmarks import workloads
from benchmarks.measure import report, timed
from benchmarks.ratios import FP, baselines
from sage_degdet import linear_symbolic_matrix


def planted_polynomials(field, n=14, m=28, max_weight=20):
    """
    Return dense coefficients whose cancellation is no common factor, and the degrees of minors.

    They are S A[c] T for a planted A[c]. S and T have degree 1 and nonsingular leading
    coefficients, so they cancel nothing: they only hide the weights, and add 2 l to Delta_l.
    """
    import random  # the imports are here, since ``release.py`` sends this function on

    from sage.all import matrix

    from benchmarks.instances import planted

    ring, draw = field["t"], random.Random(0)
    array, weights, degrees = planted(n, m, max_weight)
    S, T = (
        matrix(ring, n, n, lambda i, j: ring([draw.randint(1, 9), draw.randint(1, 9)]))
        for _ in "ST"
    )
    coefficients = [
        S * matrix(ring, M.tolist()) * T * ring.gen() ** c for M, c in zip(array, weights)
    ]
    return coefficients, [x + 2 * size for size, x in enumerate(degrees)]


def common_factors():
    for name, field, units in ("GF(p)", FP, 10), ("QQ", QQ, 0.5):
        coefficients, degree = workloads.cancelling_polynomials(field)
        ours = timed(lambda C=coefficients: linear_symbolic_matrix(C).deg_Det())
        report(f"deg_Det, 20 x 20 over {name}[t], cancelling", ours, degree, baselines(units))
    ours = timed(lambda: linear_symbolic_matrix(coefficients).deg_Det(certificate=True)[0])
    report("  with its certificate", ours, degree)
    ours = timed(lambda: linear_symbolic_matrix(coefficients).max_deg_minors()[-1])
    report("  all minors", ours, degree)


def no_common_factor():
    coefficients, degrees = planted_polynomials(QQ)
    ours = timed(lambda: linear_symbolic_matrix(coefficients).deg_Det())
    report("deg_Det, 14 x 14 over QQ[t], no common factor", ours, degrees[-1])


ROWS = common_factors, no_common_factor
