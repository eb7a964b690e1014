"""Speed as ratios in one run. Our times include building the matrix from Sage objects."""

from functools import cache

import numpy as np
from sage.all import GF, QQ, Infinity, QuadraticField, matrix
from scipy.optimize import linear_sum_assignment

from benchmarks import baseline, workloads
from benchmarks.instances import planted
from benchmarks.measure import Timing, compare, timed
from sage_degdet import linear_symbolic_matrix, symbolic_matrices

FP = GF(baseline.P)


def degrees_of(matrices, weights):
    found = linear_symbolic_matrix(matrices, matrices[0].base_ring()).max_deg_minors(
        weights, proof=True
    )
    return [x for x in found if x != -Infinity]


def degrees(matrices, weights):
    return timed(lambda: degrees_of(matrices, weights))


@cache
def _plain_run():
    array, weights, _ = planted(30, 90, 10**6)
    return timed(lambda: baseline.max_deg_minors(array, weights))


def baselines(count):
    """Return a limit that follows the machine: so many runs of the baseline on planted(30, 90)."""
    return count * _plain_run().seconds


def small_planted():
    array, weights, _ = planted(30, 90, 10**6)
    plain = _plain_run()
    for name, field, target in (("GF(p)", FP, {"faster": 1}), ("QQ", QQ, {"slower": 4})):
        ours = degrees(workloads.sage_matrices(field, array), weights)
        compare(f"planted(30, 90), {name}", ours, "baseline", plain, **target)


def large_planted():
    for mix in (False, True):
        array, weights, _ = planted(40, 120, 10**6, mix=mix)
        plain = timed(lambda a=array, c=weights: baseline.max_deg_minors(a, c))
        ours = degrees(workloads.sage_matrices(FP, array), weights)
        compare(f"planted(40, 120), GF(p), mix={mix}", ours, "baseline", plain, faster=150)
    itself = "itself over GF(p)", ours
    huge = planted(40, 120, 10**30)
    found = degrees(workloads.sage_matrices(FP, huge[0]), huge[1])
    compare("  with weights up to 10^30", found, *itself, slower=2, expected=huge[2])
    for name, field, target in ("GF(2)", GF(2), 50), ("QQ, with proof", QQ, 18):
        found = degrees(workloads.sage_matrices(field, array), weights)
        compare(f"  over {name}", found, "baseline", plain, faster=target)
    found = degrees(workloads.sage_matrices(GF(2**61 - 1), array), weights)
    compare("  over GF(2^61 - 1)", found, *itself, slower=20)
    for name, field in (("GF(9)", GF(9)), ("GF(2^8)", GF(256)), ("QQ(i)", QuadraticField(-1))):
        found = degrees(workloads.with_irrational_entries(field, array), weights)
        compare(f"  over {name}, entries outside the prime field", found, *itself, slower=20)


def matroid_intersection():
    for name, field, target in (("GF(10007)", GF(10007), 3), ("QQ", QQ, 1)):
        M1, M2, weights = workloads.sparse_matroids(field)

        def ours(M1=M1, M2=M2, weights=weights):
            A = symbolic_matrices.MatroidIntersection(M1, M2)
            return sum(weights[x] for x, _ in A.labelled(A.nc_optimal_vertex(weights, proof=True)))

        sage = timed(lambda a=M1, b=M2, c=weights: sum(c[x] for x in a.intersection(b, c)))
        compare(
            f"matroid intersection, 80 x 320, {name}",
            timed(ours),
            "Matroid.intersection",
            sage,
            faster=target,
        )


def bipartite_matching(n=200):
    G = workloads.bipartite_graph(n, 10 * n)

    def assignment():
        costs = np.zeros((n, n))
        for u, v, weight in G.edges(sort=False):
            costs[min(u, v), max(u, v) - n] = weight
        return int(costs[linear_sum_assignment(costs, maximize=True)].sum())

    ours = timed(lambda: max(symbolic_matrices.Edmonds(G).max_deg_minors("labels")))
    sage = timed(lambda: sum(edge[2] for edge in G.matching(use_edge_labels=True)))
    compare("bipartite matching, 2,000 edges, all sizes", ours, "Graph.matching", sage, faster=3)
    compare("  the same", ours, "SciPy, one size", timed(assignment))


def nc_ranks():
    coefficients = workloads.hidden_zero_block(FP)
    ours = timed(lambda: linear_symbolic_matrix(coefficients).nc_rank())

    def evaluation():
        # A product with a scalar matrix is many times quicker in Sage than one with the scalar.
        scalar = coefficients[0].parent()
        return sum(scalar(FP.random_element()) * M for M in coefficients).rank()

    compare(
        "nc_rank, 200 x 200, hidden zero block",
        ours,
        "one evaluation and rank",
        timed(evaluation),
        slower=20,
    )
    array = workloads.skew_symmetric(FP)
    skew, d = workloads.sage_matrices(FP, array), array.shape[1] - 1

    def blow_up():
        point = np.random.default_rng().integers(0, baseline.P, (len(array), d, d))
        return matrix(FP, (sum(np.kron(M, X) for M, X in zip(array, point)) % baseline.P).tolist())

    ours, built = timed(lambda: linear_symbolic_matrix(skew).nc_rank()), timed(blow_up)
    rank = timed(lambda: built.answer.__copy__().rank() // d)
    both = Timing(built.seconds + rank.seconds, rank.answer)
    compare("nc_rank, 41 x 41 skew-symmetric", ours, "blow-up of size 40", both, faster=100)
    compare("  the same", ours, "its rank alone", rank)


def polytope(n=7):
    array = workloads.hidden_tutte_array(n)
    for name, field in (("GF(p)", FP), ("QQ", QQ)):
        matrices = workloads.sage_matrices(field, array)
        ours = timed(
            lambda M=matrices: (
                linear_symbolic_matrix(M).nc_independent_set_polytope().vertices_list()
            )
        )
        if field is FP:
            vertices = np.array(ours.answer, int)
            # On twice the fractional matching polytope, these weights pick out their own vertex.
            objectives = np.array([[-10, 10, 20][x] for x in vertices.ravel()]).reshape(
                vertices.shape
            )
            plain = timed(lambda c=objectives: [max(baseline.max_deg_minors(array, w)) for w in c])
        values = (objectives @ np.array(ours.answer, int).T).max(axis=1).tolist()
        work = f"Q(A), hidden K{n}, {len(ours.answer)} vertices, {name}"
        compare(work, ours._replace(answer=values), "baseline once a vertex", plain, faster=2)


ROWS = small_planted, large_planted, matroid_intersection, bipartite_matching, nc_ranks, polytope
