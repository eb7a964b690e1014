"""Degrees over K[t], where the leading terms cancel deeply."""

import inspect

from sage.all import QQ

from benchmarks import workloads
from benchmarks.measure import compare, timed
from benchmarks.ratios import FP, unit_of_time
from benchmarks.release import timed_in_release
from sage_degdet import linear_symbolic_matrix

RELEASE = "eb5dc50"  # the last one with Deg-SubDet alone


def planted_polynomials(field, n=14, m=28, max_weight=20):
    """
    Return dense coefficients whose cancellation is no common factor, and the degrees of minors.

    They are S A[c] T for a planted A[c]. S and T have degree 1 and nonsingular leading
    coefficients, so they cancel nothing: they only hide the weights, and add 2 l to Delta_l.
    """
    import random  # the imports are here, since the release runs this function too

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
    for name, field, target in (("GF(p)", FP, {"slower": 10}), ("QQ", QQ, {"faster": 2})):
        coefficients, degree = workloads.cancelling_polynomials(field)
        ours = timed(lambda C=coefficients: linear_symbolic_matrix(C).deg_Det())
        work = f"deg_Det, 20 x 20 over {name}[t], cancelling"
        compare(work, ours, *unit_of_time(), expected=degree, **target)


def polynomials_against_release():
    calls = (
        ("deg_Det", "int(linear_symbolic_matrix(C).deg_Det())", 5),
        (
            "  with its certificate",
            "int(linear_symbolic_matrix(C).deg_Det(certificate=True)[0])",
            2,
        ),
        ("  all minors", "list(map(int, linear_symbolic_matrix(C).max_deg_minors()))", 2),
    )
    for name, build in (
        ("20 x 20 over QQ[t], cancelling", "workloads.cancelling_polynomials(QQ)"),
        ("14 x 14 over QQ[t], no common factor", "planted_polynomials(QQ)"),
    ):
        prepare, names = f"C, _ = {build}", dict(globals())
        exec(prepare, names)
        for call, work, target in calls:
            theirs = timed_in_release(
                inspect.getsource(planted_polynomials) + prepare, work, RELEASE
            )
            if theirs is None:
                print(f"{name}: skipped, since the release is not in this checkout's history")
                return
            ours = timed(lambda work=work, names=names: eval(work, names))
            title = f"{call}, {name}" if call == "deg_Det" else call
            compare(title, ours, f"release {RELEASE}", theirs, faster=target)


ROWS = common_factors, polynomials_against_release
