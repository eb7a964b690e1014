"""Slow answers from the definitions, computed by Sage alone."""

from functools import cache
from itertools import combinations

from sage.all import QQ, ZZ, Infinity, Polyhedron, PolynomialRing, VectorSpace, lcm, matrix


@cache
def subspaces(field, n):
    V = VectorSpace(field, n)
    return [V.subspace([])] + [U for k in range(1, n + 1) for U in V.subspaces(k)]


def dominant_pair(A):
    """Try every pair of subspaces; return the nc-rank and the optimal pair with the largest U."""
    field, coefficients = A.base_ring(), A.coefficients()
    pairs = [
        (U, V)
        for U in subspaces(field, A.nrows())
        for V in subspaces(field, A.ncols())
        if not any(u * M * v for M in coefficients for u in U.basis() for v in V.basis())
    ]
    U, V = max(pairs, key=lambda p: (p[0].dimension() + p[1].dimension(), p[0].dimension()))
    return A.nrows() + A.ncols() - U.dimension() - V.dimension(), U, V


def minors(M, size, d=1):
    """Yield the determinants of all submatrices made of ``size`` x ``size`` blocks of size d."""
    for rows in combinations(range(M.nrows() // d), size):
        for columns in combinations(range(M.ncols() // d), size):
            sides = ([i * d + a for i in side for a in range(d)] for side in (rows, columns))
            yield M.matrix_from_rows_and_columns(*sides).det() if size else M.base_ring().one()


def hull(points, dimension):
    return Polyhedron(vertices=sorted(points), base_ring=QQ, ambient_dim=dimension)


def exponents(A, size, d=1):
    """Expand the minors of the d-th blow-up in all its variables, and project the exponents."""
    m = len(A.variable_names())
    ring = PolynomialRing(A.base_ring(), m * d * d, "v")
    X = [matrix(ring, d, d, ring.gens()[k * d * d : (k + 1) * d * d]) for k in range(m)]
    M = sum(C.change_ring(ring).tensor_product(Y) for C, Y in zip(A.coefficients(), X))
    return {
        tuple(QQ(sum(list(e)[k * d * d : (k + 1) * d * d])) / d for k in range(m))
        for f in minors(M, size, d)
        for e in f.exponents()
    }


def degrees_by_expansion(A, weights, d):
    return [
        max((sum(c * x for c, x in zip(weights, u)) for u in exponents(A, s, d)), default=-Infinity)
        for s in range(min(A.dimensions()) + 1)
    ]


def degrees_at_random_point(B, d):
    """Take all block minors of a blow-up of a matrix over K(t), at a point from a huge set."""
    constants = B.base_ring().base_ring()
    if constants.is_finite():
        degree = 1 + 40 // constants.cardinality().nbits()
        large, embed = constants.extension(degree, "big", map=True)
        draw = large.random_element
    else:
        large, embed, draw = constants, constants, lambda: ZZ.random_element(10**9)
    ring = large["t"]
    q = lcm(
        [B.base_ring().ring()(1)] + [x.denominator() for C in B.coefficients() for x in C.list()]
    )
    M = matrix(ring, B.nrows() * d, B.ncols() * d)
    for C in B.coefficients():
        entries = [
            ring([embed(c) for c in (x.numerator() * (q // x.denominator())).list()])
            for x in C.list()
        ]
        X = matrix(ring, d, d, [draw() for _ in range(d * d)])
        M += matrix(ring, *C.dimensions(), entries).tensor_product(X, subdivide=False)
    return [
        max((QQ(f.degree()) / d - s * q.degree() for f in minors(M, s, d) if f), default=-Infinity)
        for s in range(min(B.dimensions()) + 1)
    ]
