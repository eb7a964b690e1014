"""Seeded checks of random instances. The tests run a few of each, and ``make soak`` thousands."""

import random
from itertools import combinations

import sympy
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    Graph,
    Infinity,
    Polyhedron,
    dumps,
    loads,
    matrix,
    set_random_seed,
    vector,
)

from benchmarks.instances import planted
from sage_degdet import (
    BrascampLiebDatum,
    FreeSkewField,
    RationalSymbolicMatrixSpace,
    dieudonne_determinant,
    linear_symbolic_matrix,
    nc_inverse,
    symbolic_matrices,
)
from sage_degdet.polytopes.polyhedra import from_constraints, from_vertices
from tests import forcing, forgeries, reference, stability
from tests.fields import FIELDS, irrational

QUICK_FIELDS = [FIELDS[name] for name in ("QQ", "GF(2)", "GF(3)", "GF(4)", "GF(1048573)", "QQ(i)")]


def seeded(seed):
    set_random_seed(seed)
    return random.Random(seed)


def invertible(rng, field, n):
    pool = [0, 1, -1, irrational(field)]
    lower, upper = (
        matrix(field, n, n, lambda i, j: 1 if i == j else rng.choice(pool) * (i > j)) for _ in "lu"
    )
    return lower * upper.transpose()


def random_symbolic(rng, field, largest=4, variables=5):
    """Draw from the kinds that take different routes, often singular, and often in disguise."""
    kind = rng.choice(["sparse", "rank one", "skew", "cells", "graph"])
    nrows = rng.randint(1, largest)
    ncols = nrows if kind in ("skew", "graph") or rng.random() < 0.5 else rng.randint(1, largest)
    pool = [0, 0, 0, 1, 1, -1, 2, irrational(field)]

    def block(r, s):
        return matrix(field, r, s, [rng.choice(pool) for _ in range(r * s)])

    def coefficient():
        if kind == "sparse":
            return block(nrows, ncols)
        M = block(nrows, 1) * block(1, ncols)
        if kind in ("cells", "graph"):
            M = matrix(field, nrows, ncols, {(rng.randrange(nrows), rng.randrange(ncols)): 1})
        return M - M.transpose() if kind in ("skew", "graph") else M

    coefficients = [coefficient() for _ in range(rng.randint(1, variables))]
    if rng.random() < 0.5:
        S, T = invertible(rng, field, nrows), invertible(rng, field, ncols)
        coefficients = [S * M * T for M in coefficients]
    if rng.random() < 0.3:
        coefficients = [M.sparse_matrix() for M in coefficients]
    return linear_symbolic_matrix(coefficients, base_ring=field)


def random_weights(rng, A, small=False):
    bound = rng.choice([1, 3] if small else [1, 3, 100, 10**30])
    denominator = 1 if small else rng.choice([1, 1, 6])
    return [QQ(rng.randint(-bound, bound)) / denominator for _ in A.variable_names()]


def random_rational(rng, constants, largest=3):
    F = constants["t"].fraction_field()
    t, a = F.gen(), irrational(constants)
    pool = [0, 0, 1, t, t + 1, t**2, t**2 + a, 1 / t, 1 / (t + 1), t / (t**2 + t + a)]
    A = random_symbolic(rng, constants, largest, 3)
    S, T = (matrix(F, n, n, lambda i, j: rng.choice(pool)) for n in A.dimensions())
    space = RationalSymbolicMatrixSpace(F, *A.dimensions(), A.variable_names())
    return space([rng.choice(pool[2:]) * S * M * T for M in A.coefficients()])


def finite(degrees):
    return [x for x in degrees if x != -Infinity]


def assert_certified(A, weights, **options):
    """Return the degrees, after checking their certificates and every other way to ask for them."""
    degrees, certificates = A.max_deg_minors(weights, certificate=True, **options)
    assert degrees == A.max_deg_minors(weights, **options)
    for size, (degree, certificate) in enumerate(zip(degrees, certificates)):
        assert certificate.verify()
        assert A.max_deg_minor(weights, size, **options) == degree
        if degree == -Infinity:
            assert certificate.value == A.nc_rank() < size
            continue
        assert (certificate.size, certificate.value) == (size, degree)
        rows, columns = A.max_deg_submatrix(weights, size, **options)
        assert len(rows) == size and A[rows, columns].deg_Det(weights) == degree
    best, certificate = A.max_deg_minor(weights, certificate=True, **options)
    assert best == max(degrees) == A.max_deg_minor(weights, **options)
    assert certificate.verify() and certificate.max_form().verify()
    assert A[A.max_deg_submatrix(weights, **options)].deg_Det(weights) == best
    known = finite(degrees)
    assert all(a + c <= 2 * b for a, b, c in zip(known, known[1:], known[2:]))
    return degrees


def check_subspaces(seed):
    rng = seeded(seed)
    field = rng.choice([GF(2), GF(3)])
    A = random_symbolic(rng, field, 4 if field is GF(2) else 3)
    rank, certificate = A.nc_rank(certificate=True)
    assert (rank, certificate.U, certificate.V) == reference.dominant_pair(A)
    assert rank == A.nc_rank() and certificate.verify()


def check_any_field(seed, field=None):
    rng = seeded(seed)
    field = field or rng.choice(list(FIELDS.values()))
    A = random_symbolic(rng, field, 3 if field not in QUICK_FIELDS else 6, 6)
    weights = random_weights(rng, A)
    degrees = assert_certified(A, weights)
    assert degrees == A.max_deg_minors(weights, algorithm="hungarian")
    assert len(finite(degrees)) == A.nc_rank() + 1 >= A.rank() + 1
    assert loads(dumps(A)) == A
    for size, degree in enumerate(finite(degrees)):
        u = A.nc_optimal_vertex(weights, size)
        assert (sum(u), u * vector(weights)) == (size, degree)


def check_routes(seed, field=None):
    rng = seeded(seed)
    field = field or rng.choice(list(FIELDS.values()))
    plain = random_symbolic(rng, forcing.prime_field(field), 3, 4)
    forcing.check_linear(rng, plain, forcing.disguised(rng, plain, field, invertible))


def check_rational_routes(seed, field=None):
    rng = seeded(seed)
    field = field or rng.choice(QUICK_FIELDS)
    forcing.check_rational(rng, random_rational(rng, forcing.prime_field(field), 2), field)


def check_planted(seed, field=None, largest=9):
    rng = seeded(seed)
    field, n = field or rng.choice(QUICK_FIELDS), rng.randint(3, largest)
    options = {name: rng.random() < 0.7 for name in ("skew", "hide", "mix")}
    bound = rng.choice([3, 10**6, 10**30])
    coefficients, weights, degrees = planted(n, rng.randint(n, 3 * n), bound, seed=seed, **options)
    A = invertible(rng, field, n) * linear_symbolic_matrix(coefficients, base_ring=field)
    assert A.max_deg_minors(weights) == degrees + [-Infinity] * (n + 1 - len(degrees))
    assert A.max_deg_minor(weights, len(degrees) - 1, certificate=True)[1].verify()


def check_expanded(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, rng.choice(QUICK_FIELDS[:5]), 3, 3)
    weights, small = random_weights(rng, A), random_weights(rng, A, small=True)
    assert A.max_deg_minors(weights) == reference.degrees_by_expansion(A, weights, 2)
    ordinary = reference.degrees_by_expansion(A, weights, 1)
    assert A.max_deg_minors(weights, commutative=True, proof=True) == ordinary
    assert A.rank() == A.rank(proof=True) == len(finite(ordinary)) - 1
    assert A.max_deg_minors(small, commutative=True) == reference.degrees_by_expansion(A, small, 1)


def check_two_algorithms(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, rng.choice(QUICK_FIELDS), 4)
    weights = random_weights(rng, A, small=True)
    degrees = assert_certified(A, weights, algorithm="hungarian")
    assert degrees == assert_certified(A, weights, algorithm="deg_subdet")
    assert degrees == A.weighted(weights).max_deg_minors()
    for algorithm in ("hungarian", "deg_subdet"):
        steps = list(A.deg_Det_steps(weights, algorithm=algorithm))
        assert steps[-1].nc_rank == A.nc_rank()
        assert all(step.leading.nc_rank() == step.nc_rank for step in steps)


def check_rational(seed):
    rng = seeded(seed)
    B = random_rational(rng, rng.choice(QUICK_FIELDS[:5]))
    degrees = assert_certified(B, None)
    assert degrees == reference.degrees_at_random_point(B, 2)
    ordinary = reference.degrees_at_random_point(B, 1)
    assert B.max_deg_minors(commutative=True) == ordinary
    assert B.max_deg_minors(commutative=True, proof=True) == ordinary
    assert all(small <= large for small, large in zip(ordinary, degrees))


def check_forms(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, rng.choice(QUICK_FIELDS), 5, 6)
    if A.is_square() and rng.random() < 0.6:
        A = A + rng.choice([1, -1]) * A.transpose()
    weights = random_weights(rng, A)
    overall = A.max_deg_minor(weights, certificate=True)[1]
    forms = [overall.max_form(), overall.max_flag_form()]
    for certificate in [
        overall,
        *A.max_deg_minors(weights, certificate=True)[1][: A.nc_rank() + 1],
    ]:
        own = [certificate.mvmp_form(), certificate.flag_form(), certificate.basis_form()]
        if A.is_square() and A.transpose() in (A, -A):
            own.append(certificate.symmetric_form())
            assert not all(c in ZZ for c in weights) or all(2 * x in ZZ for x in own[-1].xi)
        assert all(form.value == certificate.value for form in own)
        forms += own
    assert all(form.verify() and not form.replace(value=form.value - 1).verify() for form in forms)


def check_polytopes(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, rng.choice(QUICK_FIELDS[:5]), 3, 4)
    m, sizes = len(A.variable_names()), range(min(A.dimensions()) + 1)
    points = [reference.exponents(A, size, 2) for size in sizes]
    Q = A.nc_independent_set_polytope()
    assert reference.hull(set().union(*points), m) == Q
    size = rng.choice(sizes)
    part = A.nc_independent_set_polytope(size)
    assert part == reference.hull(points[size], m) == A.blow_up_newton_polytope(2, size)
    assert A.independent_set_polytope(size) == reference.hull(reference.exponents(A, size), m)
    report = A.cross_check_polytope(size)
    assert report.agrees and report.verify()
    near = vector(QQ, [QQ(rng.randint(0, 4)) / 3 for _ in range(m)])
    inner = rng.choice(part.vertices() or Q.vertices()).vector()
    for u in (near, (inner + 2 * (part.center() if part.vertices() else near)) / 3):
        for s, polytope in ((None, Q), (size, part)):
            inside, certificate = A.nc_polytope_contains(u, s, certificate=True)
            assert inside == (u in polytope) == A.nc_polytope_contains(u, s)
            assert certificate.verify()
            assert not inside or all(
                list(v) in polytope.vertices_list() for v in certificate.vertices
            )


def check_conversions(seed):
    """Against PPL, on degenerate, flat and empty polytopes, and on entries that overflow a word."""
    rng = seeded(seed)
    m, count = rng.randint(1, 6), rng.choice([0, 1, 2, 5, 12, 30])
    pool = rng.choice([[0, 1], [-1, 0, 1], [0, 1, QQ(1) / 3, -(2**31), 2**62, 10**30]])
    flat = matrix(QQ, rng.randint(1, m), m, lambda i, j: rng.choice(pool))
    points = [vector(rng.choices(pool, k=flat.nrows())) * flat for _ in range(count)]
    hull = Polyhedron(vertices=points, base_ring=QQ, ambient_dim=m)
    box = [[1, *(sign * (j == k) for j in range(m))] for k in range(m) for sign in (1, -1)]
    rows = box + [rng.choices(pool, k=m + 1) for _ in range(rng.randint(0, 5))]
    rows += [[-x for x in row] for row in rng.sample(rows, rng.randint(0, 1))]
    rng.shuffle(rows)
    equations = [rng.choices(pool, k=m + 1)] * rng.randint(0, 2)
    cut = Polyhedron(ieqs=rows, eqns=equations, base_ring=QQ)
    for ours, sage in (from_vertices(points, m), hull), (from_constraints(rows, equations, m), cut):
        assert sorted(ours.vertices_list()) == sorted(sage.vertices_list())
        assert ours.n_inequalities() == sage.n_inequalities() and ours.dim() == sage.dim()
        assert ours.parent() is sage.parent() and ours.f_vector() == sage.f_vector()
        assert sage == ours & ours == loads(dumps(ours)) == ours.parent()(ours, mutable=True)


def check_brascamp_lieb(seed):
    rng = seeded(seed)
    n, maps = rng.randint(2, 4), []
    for _ in range(rng.randint(2, 5)):
        B = matrix(QQ, rng.randint(1, 2), n, lambda i, j: rng.choice([0, 0, 1, -1]))
        maps.append(B if B.rank() == B.nrows() else matrix(QQ, [[1] * n]))
    datum = BrascampLiebDatum(maps)
    polytope = datum.polytope()
    assert polytope == datum.polytope(algorithm="blocks")
    p = vector(QQ, [rng.randint(1, 3) for _ in maps])
    p *= n / sum(x * B.nrows() for x, B in zip(p, maps))
    for point in [p] + [polytope.center() for _ in polytope.vertices()[:1]]:
        for algorithm in ("matching", "blocks"):
            inside, certificate = datum.is_finite(point, certificate=True, algorithm=algorithm)
            assert inside == (point in polytope) and certificate.verify()
        assert (datum.constant(point) == Infinity) != inside


def check_forgeries(seed):
    rng = seeded(seed)
    field = rng.choice([QQ, GF(2), GF(3)])
    A, B = random_symbolic(rng, field, 2, 3), random_rational(rng, field, 2)
    certificates = forgeries.genuine(rng, A, B, random_weights(rng, A, small=True))
    assert all(certificate.verify() for certificate in certificates)
    assert forgeries.assert_no_forgery(rng, certificates, 4) > len(certificates)


def check_input_forms(seed):
    """One matrix over K(t), written in each form, and with some variables absent."""
    rng = seeded(seed)
    field = rng.choice([QQ, GF(2), GF(7)])
    A = random_symbolic(rng, field, 3, 3)
    weights = [rng.choice([-Infinity, -1, 0, 1, 2]) for _ in A.variable_names()]
    B = A.weighted(weights)
    absent = {x: 0 for x, c in zip(A.variable_names(), weights) if c == -Infinity}
    degrees = A.subs(absent).max_deg_minors([max(c, -9) for c in weights])
    assert A.max_deg_minors(weights) == degrees == B.max_deg_minors()
    assert all(c.verify() for c in A.max_deg_minors(weights, certificate=True)[1])
    strings = [[str(x) for x in row] for row in B.matrix().rows()]
    fractions = ZZ[("t", *A.variable_names())].fraction_field()
    symbolic = matrix(SR, strings)
    for data in (
        strings,
        B.matrix(),
        symbolic,
        sympy.Matrix([[x._sympy_() for x in row] for row in symbolic]),
        matrix(fractions, [[fractions(x) for x in row] for row in strings]),
        B.coefficients(),
    ):
        read = linear_symbolic_matrix(data, field, A.variable_names(), degree_variable="t")
        assert read.parent() is B.parent() and read == B


def check_evaluated(seed, field=None):
    rng = seeded(seed)
    A = random_symbolic(rng, field or rng.choice(QUICK_FIELDS), 3, 4)
    d, size = rng.randint(1, 2), rng.choice([None, *range(min(A.dimensions()) + 1)])
    expanded = A.blow_up_newton_polytope(d, size, algorithm="symbolic")
    assert expanded == A.blow_up_newton_polytope(d, size, algorithm="evaluated")
    m, Q = len(A.variable_names()), A.nc_independent_set_polytope(size)
    cut = Polyhedron(
        ieqs=[[rng.randint(0, 3), *(rng.randint(-2, 1) for _ in range(m))]], base_ring=QQ
    )
    larger = reference.hull([*Q.vertices_list(), [rng.randint(0, 3) for _ in range(m)]], m)
    for polytope in (Q, Q & cut, larger):
        ours, theirs = (
            A.cross_check_polytope(size, 2, polytope, algorithm=a)
            for a in ("evaluated", "symbolic")
        )
        assert (ours.verdict, ours.blow_up_size) == (theirs.verdict, theirs.blow_up_size)
        assert ours.agrees if polytope == Q else not ours.agrees
        assert ours.verify() == theirs.verify() == (ours.agrees is not None)
        assert all(vector(u) / row.d in Q for row in ours.rows for u in row.stray)


def check_commutative(seed):
    """A graph's Tutte matrix, by matchings and in disguise, against all its matchings."""
    rng = seeded(seed)
    field, n = rng.choice(QUICK_FIELDS), rng.randint(2, 7)
    edges = [rng.sample(range(n), 2) for _ in range(rng.randint(1, 9))]
    A = symbolic_matrices.Tutte(
        Graph([range(n), edges], format="vertices_and_edges", multiedges=True), field
    )
    weights, ends = [rng.randint(-9, 30) for _ in edges], [e[:2] for e in A.variable_labels()]
    best = [
        max(
            (
                sum(weights[k] for k in J)
                for J in combinations(range(len(ends)), r)
                if len({v for k in J for v in ends[k]}) == 2 * r
            ),
            default=-Infinity,
        )
        for r in range(n // 2 + 2)
    ]
    degrees = [best[s // 2] + best[(s + 1) // 2] for s in range(n + 1)]
    for B in (A, invertible(rng, field, n) * A * invertible(rng, field, n)):
        size = rng.randint(0, n)
        assert B.max_deg_minors(weights, commutative=True) == degrees
        assert B.max_deg_minor(weights, size, commutative=True) == degrees[size]
        assert B.max_deg_minor(weights, commutative=True) == max(degrees)
        assert B.rank() == len(finite(degrees)) - 1


def check_quivers(seed):
    stability.check_quiver(seeded(seed))


def check_decompositions(seed, field=None):
    rng = seeded(seed)
    field = field or rng.choice([GF(2), GF(3), *QUICK_FIELDS])
    stability.check_decomposition(rng, random_symbolic(rng, field, 3 if field.is_finite() else 5))


def check_skew_field(seed):
    """Random arithmetic, beside the same arithmetic with random matrices."""
    rng = seeded(seed)
    F = FreeSkewField(rng.choice(QUICK_FIELDS[:5]), "x, y")
    K = F.base_ring()
    large = (
        K.extension(1 + 14 // K.cardinality().nbits())
        if K.is_finite() and K.is_prime_field() and K.cardinality() < 99
        else GF(2**14)
        if K is GF(4)
        else K
    )
    point = [
        matrix(
            large, 3, 3, lambda i, j: large.random_element() if K.is_finite() else rng.randrange(99)
        )
        for _ in "xy"
    ]
    pool = [*zip(F.gens(), point), (F.one(), point[0] ** 0)]
    for _ in range(rng.randint(3, 12)):
        (f, X), (g, Y) = pool[-rng.randint(1, 2)], rng.choice(pool)
        inverse = [(~f, ~X)] * 2 if X.is_invertible() else []
        pool.append(
            rng.choice([(f + g, X + Y), (f - g, X - Y), (f * g, X * Y), (g * f, Y * X), *inverse])
        )
    (f, X), (g, Y) = pool[-1], rng.choice(pool)
    assert f(*point) == X and (f != g or (X == Y and hash(f) == hash(g)))
    u, A, v = f.linear_representation()
    left, right = (matrix(large, 1, len(w), list(w)).tensor_product(point[0] ** 0) for w in (u, v))
    assert not A.nrows() or left * A(1, *point).solve_right(right.transpose()) == X
    same = (f * g + f) / (g + 1) if g + 1 else f + g - g
    assert same == f == F(repr(same)) == loads(dumps(same)) and hash(same) == hash(f)
    assert same.linear_representation()[1].nrows() == A.nrows()


def check_determinant(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, rng.choice(QUICK_FIELDS), 4, 4)
    A, weights = A[: min(A.dimensions()), : min(A.dimensions())], random_weights(rng, A)
    determinant = dieudonne_determinant(A)
    assert determinant.degree(weights, False) == A.deg_Det(weights)
    if determinant and A.nrows() < 4:
        assert A * nc_inverse(A) == 1


CHECKS = [function for name, function in list(globals().items()) if name.startswith("check_")]
