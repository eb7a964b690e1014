"""Cross-checks, commutative degrees, stability, the free skew field, verification and searches."""

import random
import time
from functools import partial

import numpy as np
from sage.all import GF, QQ, ZZ, Graph, graphs, matrix

from benchmarks import workloads
from benchmarks.instances import planted
from benchmarks.measure import compare, report, timed
from benchmarks.ratios import FP, baselines
from sage_degdet import (
    BrascampLiebDatum,
    QuiverRepresentation,
    find_counterexample,
    is_nc_identity,
    linear_symbolic_matrix,
    random_instances,
    symbolic_matrices,
)
from sage_degdet.applications.search.remote import garbage_kept_here


def hidden(A):
    rng = np.random.default_rng(0)
    S, T = (matrix(A.base_ring(), workloads.unimodular(n, rng).tolist()) for n in A.dimensions())
    return [S * M.dense_matrix() * T for M in A.coefficients()]


def cross_checks():
    cases = []
    for name, G in (("Petersen", graphs.PetersenGraph()), ("K7", graphs.CompleteGraph(7))):
        A = symbolic_matrices.Tutte(G)
        cases += [(name, A.coefficients(), None, 2, 10), (f"hidden {name}", hidden(A), None, 2, 10)]
    for p, size in ((2, None), (3, 35)):
        A = symbolic_matrices.ExteriorProduct(p, 2 * p + 1)
        cases.append((f"ExteriorProduct({p}, {2 * p + 1})", A.coefficients(), size, p + 1, 10))
    for name, C, size, d, target in cases:
        ours = timed(
            lambda C=C, s=size: linear_symbolic_matrix(C).cross_check_polytope(s).blow_up_size
        )
        alone = timed(lambda C=C, s=size: linear_symbolic_matrix(C).nc_independent_set_polytope(s))
        compare(f"cross-check, {name}", ours, "Q alone", alone, slower=target, expected=d)
    C = symbolic_matrices.Random(20, 20, 8, rank=4, seed=1).coefficients()
    ours = timed(lambda: linear_symbolic_matrix(C).newton_polytope().n_vertices())
    report("newton_polytope, 20 x 20, 8 of rank 4", ours, 56)


def commutative():
    draw = random.Random(0)
    G = Graph(
        [
            (u, v, draw.randrange(1, 100))
            for u, v, _ in graphs.RandomGNM(60, 200, seed=0).edges(sort=True)
        ]
    )
    sage = timed(lambda: 2 * sum(e[2] for e in G.matching(use_edge_labels=True)))
    ours = timed(lambda: symbolic_matrices.Tutte(G).max_deg_minor("labels", commutative=True))
    compare("commutative degree, 60 vertices, 200 edges", ours, "Graph.matching", sage, slower=2)
    ours = timed(lambda: max(symbolic_matrices.Tutte(G).max_deg_minors("labels", commutative=True)))
    compare("  all sizes", ours, "Graph.matching", sage)
    C, c = hidden(symbolic_matrices.Tutte(G, FP)), [e[2] for e in G.edges(sort=True)]
    ours = timed(lambda: max(linear_symbolic_matrix(C).max_deg_minors(c, commutative=True)))
    compare("  all sizes, hidden over GF(p)", ours, "Graph.matching", sage)
    for name, C, rank in (
        ("hidden zero block, GF(p)", workloads.hidden_zero_block(FP), 190),
        ("skew 41 x 41, GF(p)", workloads.sage_matrices(FP, workloads.skew_symmetric(FP)), 40),
        ("ExteriorProduct(4, 9), QQ", symbolic_matrices.ExteriorProduct(4, 9).coefficients(), 70),
        ("hidden planted(60, 50), QQ", workloads.sage_matrices(QQ, planted(60, 50, 9)[0]), None),
    ):
        ours, nc = (
            timed(lambda C=C, f=f: getattr(linear_symbolic_matrix(C), f)())
            for f in ("rank", "nc_rank")
        )
        rank = rank or linear_symbolic_matrix(C)(*[draw.randrange(10**9) for _ in C]).rank()
        compare(f"rank, {name}", ours, "nc_rank", nc, faster=1, expected=rank)


def stability():
    modules = [workloads.grid_module(side) for side in (3, 4, 5)]
    ours = timed(
        lambda: [
            sum(f[r] for f in factors)
            for V in modules
            for r, factors in enumerate(QuiverRepresentation(*V).skyscraper_invariant().values())
        ]
    )
    expected = [n for dimensions, _ in modules for n in dimensions.values()]
    report("skyscraper invariants, grids of side 3, 4, 5", ours, expected)
    draw = random.Random(0)
    maps = [matrix(ZZ, 3, 7, lambda i, j: draw.randint(-50, 50)) for _ in range(5)]
    ours = timed(lambda: BrascampLiebDatum(maps).polytope().n_vertices())
    report("Brascamp-Lieb polytope, five maps 3 x 7", ours, 25, baselines(0.6))
    for field, k in ((QQ, 1), (FP, 1), (FP, 10), (QQ, 4)):
        arrows = [
            (0, 1, matrix(field, 19 * k, 7 * k, lambda i, j: draw.randint(-9, 9))) for _ in "abc"
        ]
        ours = timed(
            lambda a=arrows, k=k: QuiverRepresentation([7 * k, 19 * k], a).harder_narasimhan_type(
                [19, -7]
            )
        )
        work = f"3-Kronecker at {7 * k, 19 * k}, {'QQ' if field is QQ else 'GF(p)'}"
        limit = baselines(0.3) if k == 1 else None
        report(work, ours, [(6 * k, 16 * k), (k, 3 * k)], limit)


def identities():
    terms = "a{0}*inv(1-x*y)*x*b{0}*inv(z + c{0})", "a{0}*x*inv(1-y*x)*b{0}*inv(c{0} + z)"
    sums = [" + ".join(term.format(k) for k in range(50)) for term in terms]
    for work, sides, answer in (
        ("identity, sums of 50 terms", sums, True),
        ("  the same, one letter changed", [sums[0], sums[1].replace("b49", "b48")], False),
        ("identity in (x + y)^100", ["(x+y)^100", "(x+y)^99*x + (x+y)^99*y"], True),
    ):
        report(work, timed(lambda s=sides: is_nc_identity(*s)), answer, baselines(1))


def best_degree(coefficients, weights):
    return linear_symbolic_matrix(coefficients).max_deg_minor(weights, certificate=True)


def verification():
    array, weights, _ = planted(40, 120, 10**6)
    M1, M2, prices = workloads.sparse_matroids(GF(10007))
    G = workloads.bipartite_graph(200, 2000)
    cases = {
        f"planted(40, 120), {name}": partial(
            best_degree, workloads.sage_matrices(field, array), weights
        )
        for name, field in (("GF(p)", FP), ("QQ", QQ), ("GF(2)", GF(2)))
    }
    polynomials, block = workloads.cancelling_polynomials(FP)[0], workloads.hidden_zero_block(FP)
    skew = workloads.sage_matrices(FP, workloads.skew_symmetric(FP))
    cases |= {
        "20 x 20 over GF(p)[t]": lambda: linear_symbolic_matrix(polynomials).deg_Det(
            certificate=True
        ),
        "matroid intersection": lambda: symbolic_matrices.MatroidIntersection(M1, M2).max_deg_minor(
            prices, certificate=True
        ),
        "bipartite matching": lambda: symbolic_matrices.Edmonds(G).max_deg_minor(
            "labels", certificate=True
        ),
        "nc_rank, 200 x 200": lambda: linear_symbolic_matrix(block).nc_rank(certificate=True),
        "nc_rank, 41 x 41 skew": lambda: linear_symbolic_matrix(skew).nc_rank(certificate=True),
    }
    for name, solve in cases.items():
        solved = timed(solve)
        compare(
            f"verify, {name}",
            timed(solved.answer[1].verify),
            "solving, certificate",
            solved,
            expected=True,
        )


def slow_claim(A):
    end = time.process_time() + 0.1
    while time.process_time() < end:
        A.nc_rank()
    return True


def searches(count=100):
    from distributed import Client, LocalCluster

    def search(executor=None, limit=count):
        return find_counterexample(slow_claim, random_instances(3), executor, limit=limit).checked

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        garbage_kept_here(),
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster) as client,
    ):
        search(client.get_executor(), 20)  # the workers start Sage
        ours = timed(lambda: search(client.get_executor()))
    compare("search on Dask, two workers, 0.1 s a claim", ours, "serial search", timed(search))


ROWS = cross_checks, commutative, stability, identities, verification, searches
