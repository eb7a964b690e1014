"""Structural analysis of large sparse systems against SciPy, and circuits against Sage."""

import random

import numpy as np
from sage.all import QQ, PolynomialRing, matrix
from scipy import sparse
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from benchmarks import workloads
from benchmarks.measure import compare, report, timed
from benchmarks.ratios import FP, baselines
from sage_degdet import linear_symbolic_matrix, symbolic_matrices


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


def scattered_network(reactions, species, seed=0):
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
    for name, (laws, rates) in (
        ("a chain", workloads.reaction_network(1000)),
        ("500 species", scattered_network(1000, 500)),
        ("1000 species", scattered_network(1000, 1000)),
    ):
        ours = timed(lambda Q=laws, T=rates: rank_by_blocks(symbolic_matrices.LayeredMixed(Q, T)))
        # The rank at random values of the generic entries is an independent answer.
        values = {cell: random.randrange(1, 10**6) for cell in rates.dict()}
        at_point = laws.stack(matrix(QQ, *rates.dimensions(), values, sparse=True))
        rank = at_point.change_ring(FP).dense_matrix().rank()
        work = f"fine form, 1000 reactions, {name}"
        report(work, ours, rank, baselines(1))


def blocks_with_parameters():
    """Two random blocks of size three and a corner between them, in bases that hold parameters."""
    for names in "s", "r,s":
        field, rng = QQ[names].fraction_field(), random.Random(0)
        P, Q, R, S = (workloads.sparse_unitriangular(field, 6, rng) for _ in range(4))
        pool = [-2, -1, 0, 1, 2, *field.gens()]

        def entry(i, j, rng=rng, pool=pool):
            return 0 if i >= 3 > j else rng.choice(pool)

        coefficients = [P.T * Q * matrix(field, 6, 6, entry) * R.T * S for _ in range(3)]

        def sizes(algorithm=None, coefficients=coefficients):
            A = linear_symbolic_matrix(coefficients)
            return A.dulmage_mendelsohn(fine=True, algorithm=algorithm).block_sizes

        work, ours = f"fine form, 6 x 6 over QQ({names})", timed(sizes)
        if names == "s":
            compare(work, ours, "the route 'general'", timed(lambda: sizes("general")))
        else:
            report(work, ours, ((3, 3), (3, 3)))


def ladder(sections, is_grounded=True):
    """Return the nodal matrix of a ladder of coils and capacitors, with every part a parameter."""
    K = PolynomialRing(
        QQ, [f"{part}{i}" for i in range(sections) for part in "CL"]
    ).fraction_field()
    F = K["s"].fraction_field()
    s, Y = F.gen(), matrix(F, sections + 1, sections + 1)
    for i in range(sections):
        ends = matrix(F, 1, sections + 1, {(0, i): 1, (0, i + 1): -1})
        Y += ends.T * ends / (s * K(f"L{i}"))
        if is_grounded:
            Y[i + 1, i + 1] += s * K(f"C{i}")
    return Y


def degree_by_sage(Y):
    determinant = Y.__copy__().det()
    return determinant.numerator().degree() - determinant.denominator().degree()


def circuits():
    def read(Y):
        return linear_symbolic_matrix([Y], degree_variable="s")

    for name, Y in ("ladder of 3", ladder(3)), ("floating ladder of 20", ladder(20, False)):
        ours, theirs = timed(lambda Y=Y: read(Y).rank()), timed(lambda Y=Y: Y.__copy__().rank())
        compare(f"rank, {name}", ours, "Sage's rank", theirs, slower=3)
    Y = ladder(3)
    ours, theirs = timed(lambda: read(Y).deg_det()), timed(lambda: degree_by_sage(Y))
    compare("deg_det, ladder of 3", ours, "Sage's det", theirs, slower=3)
    long = ladder(20)
    # The heaviest spanning tree has all 20 capacitors, and one coil to the input.
    ours = timed(lambda: read(long).deg_det())
    report("deg_det, ladder of 20", ours, 19, baselines(1))


ROWS = [block_forms, blocks_with_parameters, circuits]
