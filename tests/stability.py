"""Stability and decompositions, against all subrepresentations."""

from itertools import product

from sage.all import GF, QQ, dumps, loads, matrix

from sage_degdet import QuiverRepresentation
from tests import forgeries, reference


def random_representation(rng, field, largest=2):
    dimensions = [rng.randint(0, largest) for _ in range(rng.randint(1, 4))]
    names = rng.sample(range(len(dimensions)), len(dimensions))
    pairs = [(names[s], names[t]) for t in range(len(names)) for s in range(t)]
    arrows = [
        (s, t, matrix(field, dimensions[t], dimensions[s], lambda i, j: rng.choice([0, 0, 1, -1])))
        for s, t in rng.choices(pairs, k=rng.randint(0, 5) * bool(pairs))
    ]
    return QuiverRepresentation(dimensions, arrows, field)


def subrepresentations(field, dimensions, arrows):
    for W in product(*(reference.subspaces(field, n) for n in dimensions)):
        if all(M * v in W[t] for s, t, M in arrows for v in W[s].basis()):
            yield W


def filtration(field, dimensions, arrows, theta, kappa):
    """Each member is the largest of those that rise most steeply from the one before."""
    every = [
        (W, *(sum(x * U.dimension() for x, U in zip(c, W)) for c in (kappa, theta)))
        for W in subrepresentations(field, dimensions, arrows)
    ]
    chain, x, y = [], 0, 0
    while later := [point for point in every if point[1] > x]:
        W, x, y = max(later, key=lambda point: (QQ(point[2] - y) / (point[1] - x), point[1]))
        chain.append(W)
    return tuple(chain)


def is_true(c):
    kind = type(c).__name__
    if kind == "DulmageMendelsohnForm":
        A = c.coefficients
        arrows = [(0, 1, A.matrix(k)) for k in range(len(A))]
        chain = filtration(A.field, A.shape[::-1], arrows, [1, 0], [1, 1])
        corners = [(0, 0), *((W.dimension(), V.dimension()) for V, W in chain)]
        shapes = [(r - a, s - b) for (a, b), (r, s) in zip(corners, corners[1:])]
        square = sum(r for r, s in c.block_sizes if r == s)
        ours = [(r, s) for r, s in c.block_sizes if r != s] + [(square, square)] * bool(square)
        return sorted(ours) == sorted(shapes)
    arrows = [(s, t, M.change_ring(c.field)) for s, t, M in c.arrows]
    chain = filtration(c.field, c.dimensions, arrows, c.theta, c.kappa)
    if kind == "HarderNarasimhanFiltration":
        return [[W.dimension() for W in m] for m in chain] == [
            [W.dimension() for W in m] for m in c.subspaces
        ]
    return (len(chain) <= 1) == (kind == "SemistableBlowUp")


def check_quiver(rng):
    field = rng.choice([GF(2), GF(3)])
    V = random_representation(rng, field)
    theta, kappa = (
        [rng.choice(pool) for _ in V.vertices()]
        for pool in ([-2, -1, 0, 1, 3], [1, 1, 2, QQ(1) / 2])
    )
    found = V.harder_narasimhan_filtration(theta, kappa)
    assert found.subspaces == filtration(field, V.dimension_vector(), V.arrows(), theta, kappa)
    assert found.type == V.harder_narasimhan_type(theta, kappa) and found.is_for(V)
    semistable, certificate = V.is_semistable(theta, kappa, certificate=True)
    assert semistable == (len(found) <= 1) == V.is_semistable(theta, kappa)
    assert loads(dumps(V)) == V and all(loads(dumps(c)).verify() for c in (found, certificate))
    forgeries.assert_no_forgery(rng, [found, certificate], 6, is_true)


def check_decomposition(rng, A):
    """Over a small field, no cut of an irreducible block may exist."""
    coarse, fine = A.dulmage_mendelsohn(), A.dulmage_mendelsohn(fine=True)
    assert coarse.verify() and loads(dumps(fine)).verify() and fine.is_for(A)
    moved, top, left = fine.P * A * fine.Q, 0, 0
    for (r, s), block, is_proved in zip(fine.block_sizes, fine.blocks, fine.irreducible):
        assert block == moved[top : top + r, left : left + s] and not moved[top + r :, : left + s]
        top, left = top + r, left + s
        if is_proved and A.base_ring() in (GF(2), GF(3)):
            arrows = [(0, 1, M) for M in block.coefficients()]
            cuts = subrepresentations(A.base_ring(), (r, r), arrows)
            assert {V.dimension() for V, W in cuts if V.dimension() >= W.dimension()} == {0, r}
    assert sum(map(min, coarse.block_sizes)) == A.nc_rank()
    if A.base_ring() in (GF(2), GF(3)):
        assert is_true(coarse) and is_true(fine)
        forgeries.assert_no_forgery(rng, [coarse, fine], 3, is_true)
