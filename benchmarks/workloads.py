"""The inputs of the benchmarks, as the Sage objects that a user would hold."""

import random

import numpy as np
from sage.all import QQ, Graph, Matroid, graphs, identity_matrix, matrix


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


def sparse_unitriangular(field, n, rng):
    """Return a matrix with up to two entries a row above the diagonal, in the generators."""
    pool = [x for g in field.gens() for x in (g, g + 1, -g)]
    M = identity_matrix(field, n)
    for i in range(n - 1):
        for j in rng.choices(range(i + 1, n), k=2):
            M[i, j] = rng.choice(pool)
    return M


def decimal_matrix(n=240, rank=220):
    """Return sparse rows of decimals with seven digits; some are sums of two others."""
    draw = random.Random(0)

    def decimal():
        return QQ(draw.randrange(1, 10**7)) / 10**6

    cells = {(i, j): decimal() for i in range(rank) for j in (i, *draw.sample(range(n), 3))}
    rows = matrix(QQ, rank, n, cells, sparse=False).rows()
    rows += [draw.choice(rows) + draw.choice(rows) for _ in range(n - rank)]
    draw.shuffle(rows)
    return matrix(QQ, rows, sparse=True)


def scattered(field, n, count, m=3):
    draw = random.Random(0)
    cells = (draw.sample(range(n * n), count) for _ in range(m))
    values = ({divmod(c, n): draw.randrange(1, 10**3) for c in own} for own in cells)
    return [matrix(field, n, n, own, sparse=True) for own in values]


def banded_graph(n, width=3):
    return Graph(
        [(i, n + j) for i in range(n) for j in range(max(i - width, 0), min(i + width + 1, n))]
    )


def grid_module(side, seed=0):
    """Return a persistence module on a square grid: quotients of one space by growing subspaces."""
    draw, n = random.Random(seed), 3
    deaths = [
        ((draw.randrange(1, side), draw.randrange(1, side)), [draw.randint(0, 1) for _ in range(n)])
        for _ in range(5)
    ]
    places = [(a, b) for a in range(side) for b in range(side)]
    spaces = {(a, b): QQ**n / [v for (c, d), v in deaths if c <= a and d <= b] for a, b in places}
    arrows = [
        (p, q, (spaces[q].quotient_map() * spaces[p].lift_map()).matrix().transpose())
        for p in places
        for q in ((p[0] + 1, p[1]), (p[0], p[1] + 1))
        if q in spaces and spaces[q].dimension()
    ]
    return {p: spaces[p].dimension() for p in places}, arrows


def reaction_network(reactions):
    """Return the exact and the generic layer of a square system: a flow balance and rate laws."""
    draw, species = random.Random(0), 7 * reactions // 10
    Q = {(i, i): -1 for i in range(species)}
    for j in range(reactions):
        near = j % species
        Q[min(near + draw.randint(1, 4), species - 1), j] = (
            Q.get((min(near + 1, species - 1), j), 0) + 2
        )
        Q.setdefault((near, j), -1)
    T = {
        (j - species, k): 1
        for j in range(species, reactions)
        for k in (j, (j + draw.randint(-3, 3)) % species)
    }
    return matrix(QQ, species, reactions, Q), matrix(QQ, reactions - species, reactions, T)
