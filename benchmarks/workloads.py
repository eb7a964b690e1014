"""The inputs of the benchmarks, as the Sage objects that a user would hold."""

import random

import numpy as np
from sage.all import Graph, Matroid, graphs, identity_matrix, matrix


def sage_matrices(field, array):
    return [matrix(field, M.tolist()) for M in array]


def unimodular(n, rng):
    lower, upper = (np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int) for _ in "lu")
    return lower @ upper.T


def with_irrational_entries(field, array):
    """Multiply by an invertible matrix with entries outside the prime field; degrees are kept."""
    n, a = array.shape[1], field.gen()
    S = identity_matrix(field, n) + a * matrix(field, np.eye(n, k=1, dtype=int).tolist())
    return [S * M for M in sage_matrices(field, array)]


def sparse_matroids(field, rank=80, elements=320, nonzeros=3):
    draw, matroids = random.Random(0), []
    for _ in range(2):
        cells = [(i, j) for j in range(elements) for i in draw.sample(range(rank), nonzeros)]
        entries = {cell: draw.randint(1, 9) for cell in cells}
        matroids.append(Matroid(matrix=matrix(field, rank, elements, entries, sparse=False)))
    return *matroids, {j: draw.randrange(1, 10**6) for j in range(elements)}


def bipartite_graph(n, edges):
    draw = random.Random(0)
    chosen = [
        (e // n, n + e % n, draw.randrange(1, 10**6)) for e in draw.sample(range(n * n), edges)
    ]
    return Graph([range(2 * n), chosen], format="vertices_and_edges")


def hidden_zero_block(field, n=200, m=10, rows=110, columns=100):
    """Return coefficients of nc-rank 2 n - rows - columns."""
    rng, p = np.random.default_rng(0), int(field.cardinality())
    array = rng.integers(0, p, (m, n, n))
    array[:, :rows, :columns] = 0
    S, T = sage_matrices(field, rng.integers(0, p, (2, n, n)))
    return [S * M * T for M in sage_matrices(field, array)]


def skew_symmetric(field, n=41, m=10):
    array = np.random.default_rng(0).integers(0, int(field.cardinality()), (m, n, n))
    return array - array.transpose(0, 2, 1)


def hidden_tutte_array(n):
    """Return the coefficients of the Tutte matrix of the complete graph, in other bases."""
    edges, rng = graphs.CompleteGraph(n).edges(sort=True), np.random.default_rng(0)
    array = np.zeros((len(edges), n, n), int)
    for M, (i, j, _) in zip(array, edges):
        M[i, j], M[j, i] = 1, -1
    return unimodular(n, rng) @ array @ unimodular(n, rng)


def cancelling_polynomials(field, n=20, m=5):
    """
    Return dense coefficients of degree 5 in t, and the degree of their determinant.

    They are S C_k T, for generic C_k of degree 1 and unimodular S and T of degree 2. So the
    degree is n, where the entries suggest 5 n.
    """
    ring, draw = field["t"], random.Random(0)

    def polynomials(degree, wanted):
        return matrix(
            ring,
            n,
            n,
            lambda i, j: ring([draw.randint(1, 9) for _ in range(degree + 1)]) * wanted(i, j),
        )

    S, T = (
        (1 + polynomials(1, lambda i, j: i > j)) * (1 + polynomials(1, lambda i, j: i < j))
        for _ in "ST"
    )
    return [S * polynomials(1, lambda i, j: True) * T for _ in range(m)], n
