"""Fields and inputs beside those of the main table."""

import random

import numpy as np
from sage.all import (
    AA,
    GF,
    QQ,
    ZZ,
    CyclotomicField,
    Graph,
    diagonal_matrix,
    graphs,
    matrix,
    pi,
    primes_first_n,
    sqrt,
    tan,
)
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from benchmarks import workloads
from benchmarks.instances import planted
from benchmarks.measure import compare, report, timed
from benchmarks.ratios import FP, baselines, degrees, degrees_of
from sage_degdet import linear_symbolic_matrix, symbolic_matrices


def nc_rank(coefficients, **options):
    return timed(lambda: linear_symbolic_matrix(coefficients).nc_rank(), **options)


def parameters():
    fields = {
        "QQ(s)": QQ["s"].fraction_field(),
        "GF(2)(s)": GF(2)["s"].fraction_field(),
        "QQ(a, b)": QQ["a, b"].fraction_field(),
        "QQ(zeta_29)": CyclotomicField(29),
    }
    for n in (12, 24):
        array, weights, known = planted(n, 3 * n, 10**6)
        for name, field in fields.items():
            rng, plain = random.Random(0), workloads.sage_matrices(field, array)
            X, Y = (workloads.sparse_unitriangular(field, n, rng) for _ in "XY")
            formed = timed(lambda X=X, Y=Y, plain=plain: [X.T * M * Y for M in plain], 1)
            ours = timed(lambda M=formed.answer, c=weights: degrees_of(M, c), 1)
            compare(
                f"planted({n}, {3 * n}) hidden over {name}",
                ours,
                "forming X A_k Y",
                formed,
                slower=3 if n == 12 else None,
                expected=known,
            )


def algebraic_numbers():
    def roots(count):
        M = diagonal_matrix([AA(p).sqrt() for p in primes_first_n(count)])
        return linear_symbolic_matrix([M, M**2]).max_deg_minors([2, 1])[-1]

    a, b = AA(tan(7 * pi / 45)), AA(sqrt(ZZ(3)))  # Sage takes seconds for this

    def tangent():
        return linear_symbolic_matrix(
            [matrix([[a, b], [1, a]]), matrix([[b, 0], [0, 0]])]
        ).nc_rank()

    for work, ours, answer in (
        ("diagonal of 7 square roots, degrees", timed(lambda: roots(7)), 14),
        ("diagonal of 12 square roots, degrees", timed(lambda: roots(12)), 24),
        ("nc_rank, 2 x 2 in tan(7 pi/45) and sqrt(3)", timed(tangent), 2),
    ):
        report(work, ours, answer, baselines(1))


def primes():
    for n, sweep in (
        (80, (2, 3, 61, 257, 1531, 2557, 2**23 + 9, 2**31 - 1, 2**61 - 1)),
        (300, (2, 1531, 2**31 - 1)),
    ):
        times = {p: nc_rank([matrix.random(GF(p), n) for _ in range(3)]) for p in (10007, *sweep)}
        for p in sweep:
            compare(
                f"nc_rank, three dense {n} x {n}, GF({p})",
                times[p],
                "itself over GF(10007)",
                times[10007],
                slower=10 if n == 80 else None,
            )


def ties():
    for name, G in (
        ("K(200, 200)", graphs.CompleteBipartiteGraph(200, 200)),
        ("a band, 2,000 + 2,000", workloads.banded_graph(2000)),
    ):
        n, draw = G.order() // 2, random.Random(0)

        def scipy(G=G, n=n):
            i, j = np.sort(G.edges(sort=False, labels=False)).T
            return int(
                (maximum_bipartite_matching(csr_matrix((np.ones(len(i)), (i, j - n)))) >= 0).sum()
            )

        ours, sage = (
            timed(lambda G=G: symbolic_matrices.Edmonds(G).nc_rank()),
            timed(lambda G=G: len(G.matching())),
        )
        compare(f"Edmonds nc_rank, {name}", ours, "Graph.matching", sage, faster=1)
        compare("  the same", ours, "SciPy", timed(scipy))
        for kind, pool in (("zero", [0]), ("tied", [1, 2, 3])):
            c = draw.choices(pool, k=G.size())
            H = Graph([(u, v, x) for (u, v, _), x in zip(G.edges(sort=True), c)])
            ours = timed(lambda H=H: symbolic_matrices.Edmonds(H).max_deg_minor("labels"))
            theirs = (
                timed(lambda H=H: sum(e[2] for e in H.matching(use_edge_labels=True)))
                if any(c)
                else sage
            )
            compare(
                f"  best matching, {kind} weights",
                ours,
                "Graph.matching",
                theirs,
                faster=1,
                expected=None if any(c) else 0,
            )


def sparse_ranks():
    M = workloads.decimal_matrix()
    dense = timed(lambda: M.dense_matrix().rank())
    compare(
        "nc_rank, 240 x 240 of rank 220, decimals",
        nc_rank([M]),
        "Sage's dense rank",
        dense,
        slower=3,
    )
    with_proof = timed(lambda: linear_symbolic_matrix([M, 2 * M]).nc_rank(certificate=True)[0])
    compare("  twice that matrix, with the certificate", with_proof, "Sage's dense rank", dense)
    coefficients = workloads.scattered(FP, 3000, 3000)
    value = sum(FP.random_element() * M for M in coefficients).dense_matrix()
    dense = timed(lambda: value.__copy__().rank())
    compare(
        "nc_rank, 3000 x 3000, 9,000 nonzeros",
        nc_rank(coefficients),
        "dense rank of one value",
        dense,
        faster=1,
    )


def exterior_product():
    ours = timed(lambda: symbolic_matrices.ExteriorProduct(5, 11).nc_rank())
    report("nc_rank, ExteriorProduct(5, 11)", ours, 462)


def membership():
    A, draw = symbolic_matrices.Tutte(graphs.CirculantGraph(30, [1, 2, 5])), random.Random(0)
    objectives = [[draw.randrange(10**6) for _ in range(90)] for _ in range(90)]
    each = timed(lambda: [A.nc_optimal_vertex(c) for c in objectives])
    ours = timed(lambda: A.nc_polytope_contains([QQ(1) / 3] * 90))
    compare(
        "nc_polytope_contains, 90 edges", ours, "90 optimizations", each, slower=25, expected=True
    )


def small_calls(count=1000):
    field = GF(10007)
    inputs = [[matrix.random(field, 4) for _ in range(3)] for _ in range(count)]
    ours = timed(lambda: max(linear_symbolic_matrix(C).nc_rank() for C in inputs))
    sage = timed(lambda: max(sum(field.random_element() * M for M in C).rank() for C in inputs))
    compare("1,000 times building 4 x 4, and nc_rank", ours, "evaluation and rank", sage, slower=6)


def largest(n=160):
    array, weights, known = planted(n, 3 * n, 10**6)
    matrices, (P, Q) = workloads.sage_matrices(FP, array), (matrix.random(FP, n) for _ in "PQ")
    formed = timed(lambda: [P * M * Q for M in matrices])
    compare(
        f"planted({n}, {3 * n}), GF(p)",
        degrees(matrices, weights),
        "forming all P A_k Q",
        formed,
        slower=5,
        expected=known,
    )


ROWS = (
    parameters,
    algebraic_numbers,
    primes,
    ties,
    sparse_ranks,
    exterior_product,
    membership,
    small_calls,
    largest,
)
