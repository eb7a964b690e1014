"""Structural analysis of large sparse systems, against SciPy."""

import random

import numpy as np
from sage.all import QQ, matrix
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from benchmarks.measure import compare, timed
from benchmarks.ratios import FP, unit_of_time
from sage_degdet import symbolic_matrices


def band(nrows, ncols, width=60):
    """Return a pattern whose rows have so many neighbouring entries, as a stiffness matrix has."""
    first = np.arange(nrows) * (ncols - width) // (nrows - 1)
    columns = (first[:, None] + np.arange(width)).ravel()
    return sparse.csr_matrix((np.ones(len(columns)), (np.arange(nrows).repeat(width), columns)))


def scattered(nrows, ncols, per_row=3):
    """Return a random pattern, whose form has many blocks of every kind."""
    columns = np.random.default_rng(0).integers(ncols, size=nrows * per_row)
    cells = np.arange(nrows).repeat(per_row), columns
    return sparse.csr_matrix((np.ones(len(columns)), cells), (nrows, ncols))


def reaction_network(reactions, species, seed=0):
    """
    Return the exact and the generic rows for the steady states of a reaction network.

    The unknowns are the rates and the concentrations. Each species has a balance, and each rate
    depends on its reactants. A reaction has one or two of them, and of products, among neighbours.
    """
    rng, balances, rates = random.Random(seed), {}, {}
    for j in range(reactions):
        near = range(
            max(j * species // reactions - 10, 0), min(j * species // reactions + 10, species)
        )
        chosen = rng.sample(near, 4)
        reactants, products = chosen[: rng.randint(1, 2)], chosen[2 : rng.randint(3, 4)]
        balances.update({(i, j): -1 for i in reactants} | {(i, j): 1 for i in products})
        rates.update({(j, j): 1} | {(j, reactions + i): 1 for i in reactants})
    return (
        matrix(QQ, species, reactions + species, balances, sparse=True),
        matrix(QQ, reactions, reactions + species, rates, sparse=True),
    )


def by_scipy(M):
    """Return the structural rank, after the two steps that give the square blocks."""
    mate = maximum_bipartite_matching(M, perm_type="column")
    rows = np.flatnonzero(mate >= 0)
    connected_components(M[rows][:, mate[rows]], connection="strong")
    return len(rows)


def rank_by_blocks(A):
    return sum(map(min, A.dulmage_mendelsohn(fine=True).block_sizes))


def block_forms():
    for name, make in ("band", band), ("scattered", scattered):
        for ncols in 5000, 5501, 4501:
            M = make(5000, ncols)
            ours = timed(lambda M=M: rank_by_blocks(symbolic_matrices.Generic(M)))
            work = f"fine form, {name} 5000 x {ncols}, {M.nnz} entries"
            compare(work, ours, "SciPy", timed(lambda M=M: by_scipy(M)), slower=200)
    for species in 500, 1000:
        laws, rates = reaction_network(1000, species)
        ours = timed(lambda Q=laws, T=rates: rank_by_blocks(symbolic_matrices.LayeredMixed(Q, T)))
        # The rank at random values of the generic entries is an independent answer.
        values = {cell: random.randrange(1, 10**6) for cell in rates.dict()}
        at_point = laws.stack(matrix(QQ, *rates.dimensions(), values, sparse=True))
        rank = at_point.change_ring(FP).dense_matrix().rank()
        work = f"fine form, 1000 reactions of {species} species"
        compare(work, ours, *unit_of_time(), slower=1, expected=rank)


ROWS = [block_forms]
