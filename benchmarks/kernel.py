"""Many small runs of Hungarian Deg-Det: in sweeps, and behind polytopes."""

import numpy as np
from sage.all import GF, QQ, Polyhedron, graphs

from benchmarks import baseline, workloads
from benchmarks.instances import planted
from benchmarks.measure import compare, timed
from benchmarks.ratios import FP, degrees
from sage_degdet import linear_symbolic_matrix, symbolic_matrices


def small_degrees(count=1000):
    instances = [planted(4, 6, 100, seed=seed) for seed in range(count)]
    plain = timed(lambda: [baseline.max_deg_minors(array, c) for array, c, _ in instances])
    for name, field, target in ("GF(p)", FP, 4), ("GF(3)", GF(3), 2):
        inputs = [(workloads.sage_matrices(field, array), c) for array, c, _ in instances]
        ours = timed(lambda s=inputs: [linear_symbolic_matrix(C).max_deg_minors(c) for C, c in s])
        finite = [found[: len(right)] for found, right in zip(ours.answer, plain.answer)]
        work = f"1,000 matrices of size 4, all degrees, {name}"
        compare(work, ours._replace(answer=finite), "baseline", plain, faster=target)


def complete_graph(n=8):
    G = graphs.CompleteGraph(n)
    edges = G.edges(sort=True, labels=False)
    signs = np.eye(len(edges) + 1, dtype=int)[1:].tolist()
    facets = signs + [[2, *(-int(v in edge) for edge in edges)] for v in G]
    known = timed(lambda: Polyhedron(ieqs=facets, base_ring=QQ))
    known = known._replace(answer=sorted(known.answer.vertices_list()))
    hidden = workloads.sage_matrices(QQ, workloads.hidden_tutte_array(n))
    for name, make, target in (
        ("hidden Tutte matrix", lambda: linear_symbolic_matrix(hidden), 3),
        ("Tutte matrix", lambda: symbolic_matrices.Tutte(G), 1.5),
    ):
        ours = timed(lambda make=make: make().nc_independent_set_polytope())
        ours = ours._replace(answer=sorted(ours.answer.vertices_list()))
        compare(f"Q(A), {name} of K{n}, QQ", ours, "Polyhedron of its facets", known, slower=target)


def long_proof(n=80):
    array, weights, _ = planted(n, 3 * n, 10**6)
    modular, exact = (degrees(workloads.sage_matrices(F, array), weights) for F in (FP, QQ))
    compare(f"planted({n}, {3 * n}), QQ, with proof", exact, "itself over GF(p)", modular)


ROWS = small_degrees, complete_graph, long_proof
