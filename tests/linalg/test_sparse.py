"""Large sparse matrices: empty lines are dropped, and components are solved apart."""

import pytest
from sage.all import GF, QQ, Infinity, dumps, loads, matrix

from sage_degdet import linear_symbolic_matrix
from sage_degdet.linalg import ranks
from tests.differential import (
    QUICK_FIELDS,
    assert_certified,
    finite,
    random_symbolic,
    random_weights,
    seeded,
)
from tests.fields import FIELDS, irrational


def scattered(rng, blocks, n):
    """Put some matrices at random places of a large sparse one. They share their variables."""
    rows, columns = rng.sample(range(n), n), rng.sample(range(n), n)
    cells = [{} for _ in range(5)]
    for B in blocks:
        I, J = [rows.pop() for _ in range(B.nrows())], [columns.pop() for _ in range(B.ncols())]
        for own, M in zip(cells, B.coefficients()):
            own.update({(I[i], J[j]): x for (i, j), x in M.dict().items()})
    field = blocks[0].base_ring()
    return linear_symbolic_matrix([matrix(field, n, n, own, sparse=True) for own in cells])


def check_scattered(seed):
    rng = seeded(seed)
    field = rng.choice(QUICK_FIELDS)
    A = scattered(rng, [random_symbolic(rng, field, 3) for _ in range(rng.randint(1, 3))], 26)
    dense = linear_symbolic_matrix([M.dense_matrix() for M in A.coefficients()])
    weights = random_weights(rng, A, small=True)
    rank, ours = A.nc_rank(certificate=True)
    theirs = dense.nc_rank(certificate=True)[1]
    assert (rank, ours.U, ours.V) == (theirs.value, theirs.U, theirs.V) and ours.verify()
    assert (A.nc_rank(), A.rank()) == (rank, dense.rank())
    assert assert_certified(A, weights) == dense.max_deg_minors(weights)
    ordinary = dense.max_deg_minors(weights, commutative=True)
    assert A.max_deg_minors(weights, commutative=True) == ordinary
    assert A.nc_independent_set_polytope() == dense.nc_independent_set_polytope()


@pytest.mark.parametrize("seed", range(6))
def test_components_against_the_whole(seed):
    check_scattered(seed)


def test_size_ten_to_the_five():
    n = 10**5
    cells = {(0, 0): 1, (1, 1): 1, (0, 1): 2}, {(0, 0): 1, (1, 0): 1, (5, 5): 1}
    A = linear_symbolic_matrix([matrix(QQ, n, n, c, sparse=True) for c in cells])
    assert (A.nc_rank(), A.rank(), A.deg_Det([1, 2])) == (3, 3, -Infinity)
    assert finite(A.max_deg_minors([1, 2])) == [0, 2, 4, 5]
    B = (A.weighted([1, 0]) + A.weighted([0, 2])).change_ring(GF(7))
    assert finite(B.max_deg_minors()) == [0, 2, 4, 5]
    assert A.nc_independent_set_polytope().n_vertices() == 5
    assert A.nc_rank(certificate=True)[1].verify()
    assert A.max_deg_submatrix([1, 2], 3) == ([0, 1, 5], [0, 1, 5])


def test_sparse_certificates_stay_sparse():
    rng = seeded(1)
    A = scattered(rng, [random_symbolic(rng, GF(7), 4) for _ in range(40)], 3000)
    certificate = A.nc_rank(certificate=True)[1]
    assert certificate.U.is_sparse() and certificate.S.is_sparse()
    assert loads(dumps(certificate)).verify()
    for B, weights in ((A, range(5)), (A.weighted(range(5)) + A.weighted([0] * 5), None)):
        certificate = B.max_deg_minor(weights, 3, certificate=True)[1]
        assert certificate.P.is_sparse() and certificate.verify()


@pytest.mark.parametrize("name", FIELDS)
def test_the_verifiers_rank(name):
    field, rng = FIELDS[name], seeded(0)
    for n, count in ((5, 15), (60, 90)):
        cells = {(rng.randrange(n), rng.randrange(n)): rng.choice([1, -1]) for _ in range(count)}
        M = matrix(GF(p) if (p := field.characteristic()) else QQ, n, n, cells, sparse=False)
        scaled = {(i, j): field(x) * irrational(field) ** (i % 3) for (i, j), x in cells.items()}
        assert ranks.has_rank(field, scaled, M.rank())
        assert not ranks.has_rank(field, scaled, M.rank() + 1)
