"""Exceptional places, against each small place by itself, and against the gcd of all minors."""

from itertools import count, product

import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    ZZ,
    FunctionField,
    Infinity,
    PolynomialRing,
    QuadraticField,
    dumps,
    gcd,
    latex,
    lie_algebras,
    loads,
    matrix,
    next_prime,
    primes,
    prod,
    var,
)
from sage.structure.proof.proof import WithProof

from sage_degdet import LimitError, limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.linalg.polynomial_determinants import determinant
from tests.differential import invertible, seeded
from tests.small_sizes import small_sizes

L = linear_symbolic_matrix
SKEW = [["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]]
CONSTANTS = [QQ, GF(2), GF(3), GF(4, "w"), GF(2**31 - 1), QuadraticField(2, "r")]


def random_family(rng, field, pool):
    """Sparse entries from a pool, so that they often vanish or cancel."""
    r, s = rng.randint(1, 3), rng.randint(1, 3)
    parts = [
        matrix(field, r, s, lambda i, j: rng.choice(pool) if rng.random() < 0.5 else 0)
        for _ in range(rng.randint(1, 3))
    ]
    if r == s and rng.random() < 0.4:
        parts = [M - M.transpose() for M in parts]
    return L(parts, field)


def mapped(A, field, f):
    """Return None at a pole."""
    try:
        return L([M.apply_map(f, field) for M in A.coefficients()], field)
    except ZeroDivisionError:
        return None


def assert_right(rng, A, places):
    """Each place comes with the matrix there, which is found without the package's places."""
    weights = [rng.choice([0, 1, 2, -3, QQ(5) / 2, 10**20, -Infinity]) for _ in A.variable_names()]
    size = rng.choice([None, *range(min(A.dimensions()) + 1)])
    ranks, first = A.nc_rank_exceptions(certificate=True)
    degrees, second = A.degree_exceptions(weights, size, certificate=True)
    assert all(loads(dumps(c)).verify() and c.is_for(A) for c in (first, second))
    for found, value in (
        (ranks, lambda B: B.nc_rank()),
        (degrees, lambda B: B.max_deg_minor(weights, size)),
        (A.polytope_exceptions(size), lambda B: B.nc_independent_set_polytope(size)),
    ):
        again, special = loads(dumps(found)), found.special
        assert (again.generic, again.special, again.poles) == (value(A), special, found.poles)
        assert all(value(found.fiber(p)) == x != found.generic for p, x in special.items())
        for place, B in places:
            assert (B is None) == (place in found.poles)
            assert B is None or value(B) == special.get(place, found.generic)


def check_primes(seed):
    rng = seeded(seed)
    A = random_family(rng, QQ, [1, 1, -1, 2, 3, 6, 35, QQ(1) / 2, QQ(7) / 3])
    assert_right(rng, A, [(p, mapped(A, GF(p), GF(p))) for p in primes(14)])


def check_parameter(seed, K=None):
    rng = seeded(seed)
    K = K or rng.choice(CONSTANTS)
    s = K["s"].gen()
    pool = [1, 1, -1, s, s + 1, s - K.gen(), s**2 + s + 1, s**2 - 2, 1 / s, s / (s**2 + 1)]
    A = random_family(rng, s.parent().fraction_field(), pool)
    places = [(s - a, K, a) for a in {K(0), K(1), K(-1), K(2), K.gen()}]
    for f in s**2 + s + 1, s**2 + 1, s**2 - 2:
        if f.is_irreducible() and K.is_prime_field():
            places.append((f, F := K.extension(f, "u"), F.gen()))
    fibers = [
        (f, mapped(A, F, lambda x, a=a, F=F: F(x.numerator()(a)) / F(x.denominator()(a))))
        for f, F, a in places
    ]
    assert_right(rng, A, fibers)


def check_parameters(seed, K=None):
    """At each point, the rank is lower exactly if a component or a pole passes through it."""
    rng = seeded(seed)
    K = K or rng.choice([QQ, GF(2), GF(5), GF(4, "w")])
    a, b = K["a, b"].gens()
    pool = [1, a, b, a - b, a * b - 1, a**2 + b**2 + 1, b**2 + a**3, a**2 + a + 1, a / b]
    A = random_family(rng, a.parent().fraction_field(), pool)
    found, certificate = A.nc_rank_exceptions(certificate=True)
    assert loads(dumps(certificate)).verify() and loads(dumps(found)).special == found.special
    assert all(found.fiber(p).nc_rank() == x < found.generic for p, x in found.special.items())
    for point in product(K if K.is_finite() else map(K, range(-1, 3)), repeat=2):
        B = mapped(A, K, lambda x, u=point: K(x.numerator()(*u)) / K(x.denominator()(*u)))
        through = [
            p for p in (*found.special, *found.poles) if not any(f(*point) for f in p.gens())
        ]
        assert (B is None) == any(p in found.poles for p in through)
        assert B is None or (B.nc_rank() < found.generic) == bool(through)
        assert B is None or all(B.nc_rank() <= found.special[p] for p in through)


CHECKS = check_primes, check_parameter, check_parameters


@pytest.mark.parametrize("seed", range(8))
def test_primes(seed):
    check_primes(seed)


@pytest.mark.parametrize(("seed", "K"), list(enumerate(CONSTANTS)), ids=str)
def test_one_parameter(seed, K):
    check_parameter(seed, K)


@pytest.mark.parametrize("seed", [*range(8), 19162])
def test_two_parameters(seed):
    """The last seed has three minors of degree ten, which share only a few points."""
    check_parameters(seed)


@pytest.mark.parametrize("check", CHECKS)
def test_with_small_primes_and_fields(check):
    with small_sizes():
        check(20)
        check(21)


@pytest.mark.parametrize("seed", range(4))
def test_a_constant_matrix_drops_at_the_gcd_of_its_minors(seed):
    rng = seeded(seed)
    M = matrix(ZZ, 5, 3, lambda i, j: rng.randint(-9, 9)) * matrix(3, 4, lambda i, j: (j + 2) ** i)
    special = L([M]).nc_rank_exceptions().special
    assert list(special) == gcd(M.minors(3)).prime_factors()
    assert all(M.change_ring(GF(p)).rank() == rank for p, rank in special.items())


def test_the_adjoint_matrix_of_sl_3_drops_modulo_three_alone():
    A = symbolic_matrices.Adjoint(lie_algebras.sl(QQ, 3))
    assert repr(A.nc_rank_exceptions()) == "nc-rank 8, except 7 modulo 3"


def test_the_fano_plane_changes_its_polytope_at_two_alone():
    M = matrix(ZZ, list(product((0, 1), repeat=3))[1:]).transpose()
    found = symbolic_matrices.LinearMatroid(M).polytope_exceptions(3)
    assert found.generic.n_vertices() == 29 and list(found.special) == [2]
    assert repr(found) == "polytope with 29 vertices, except 28 vertices modulo 2"


def test_the_sixth_joint_of_a_framework_lies_on_the_conic_through_five():
    a, b = QQ["a, b"].gens()
    joints = [((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)) for t in map(QQ, range(5))]
    joints, M = [*joints, (a, b)], matrix(a.parent().fraction_field(), 9, 12)
    for r, (u, v) in enumerate(product(range(3), range(3, 6))):
        for c in 0, 1:
            M[r, 2 * u + c], M[r, 2 * v + c] = (
                joints[u][c] - joints[v][c],
                joints[v][c] - joints[u][c],
            )
    found = L([M], M.base_ring()).nc_rank_exceptions()
    assert (found.generic, found.special) == (9, {a.parent().ideal(a**2 + b**2 - 1): 8})
    assert found.fiber([a, b - 1]).nc_rank() == 8 and found.fiber(a - b).nc_rank() == 9


def test_a_place_where_only_the_commutative_rank_drops_is_no_exception():
    K = QQ["a, b"].fraction_field()
    A = L(SKEW, K) + L([["a*w", 0, 0], [0, "b*w", 0], [0, 0, 0]], K)
    found, certificate = A.nc_rank_exceptions(certificate=True)
    assert repr(found) == "nc-rank 3, without exception" and certificate.verify()
    assert not certificate.replace(minors=certificate.minors[:3]).verify()
    assert not (L(SKEW) + L([["7*w", 0, 0], [0] * 3, [0] * 3])).nc_rank_exceptions().special


@pytest.mark.parametrize("K", [GF(2), QuadraticField(-1, "i")], ids=str)
def test_components_whose_fields_need_a_primitive_element(K):
    a, b, c = K["a, b, c"].gens()
    for equations in (
        [a**2 + a + 1, b**3 + b + 1, c**2 + c + 1],
        [a**2 - c, b**2 - c**3 - 1],
        [a**3 + b**2 * c**2 + c**2 * b + 1],
    ):
        found = L(
            [matrix([[f]]) for f in equations], a.parent().fraction_field()
        ).nc_rank_exceptions()
        right = a.parent().ideal(equations).minimal_associated_primes()
        assert len(found.special) == len(right) and all(found.special[p] == 0 for p in right)
        probe = L([matrix([[a + b + c + 1]])], a.parent().fraction_field()).nc_rank_exceptions()
        assert all(probe.fiber(p).nc_rank() == (a + b + c + 1 not in p) for p in right)


def test_large_primes_and_denominators_of_the_bases():
    p, q, rng = next_prime(10**70), next_prime(10**80), seeded(0)
    assert L([[f"{p}*x", 0], [0, f"{q}*y"]]).nc_rank_exceptions().special == {p: 1, q: 1}
    with pytest.raises(LimitError, match="factored_digits"):
        L([[f"{p * q}*x"]]).nc_rank_exceptions()
    # The bases of this dual solution have denominators that nobody could factor.
    G, *others = (matrix(ZZ, 2, 4, lambda i, j: rng.getrandbits(200)) for _ in range(3))
    A = L([*(G.transpose() * M for M in others), matrix.identity(4)])
    special = A.degree_exceptions([1, 1, 0], 4).special
    assert all(A.change_ring(GF(p)).deg_Det([1, 1, 0]) == x for p, x in special.items())


def test_other_forms_of_a_field_with_parameters():
    rows = [["s*x", "2*x"], ["y", "s*y"]]
    fields = (
        FunctionField(QQ, "s"),
        ZZ["s"].fraction_field(),
        PolynomialRing(QQ, 1, "s").fraction_field(),
    )
    for A in (*(L(rows, field) for field in fields), L(rows, degree_variable="s")):
        found = A.nc_rank_exceptions()
        assert repr(found) == "nc-rank 2, except 1 where s^2 - 2 = 0" and "s^{2}" in latex(found)
        assert found.fiber("2*s - 4") == found.fiber(var("s") - 2) == L([["2x", "2x"], ["y", "2y"]])
    tower = QQ["a"].fraction_field()["b"].fraction_field()
    found = L([["(a*b - 1)/a*x"]], tower).nc_rank_exceptions()
    assert repr(found) == "nc-rank 1, except 0 where a*b - 1 = 0; not defined where a = 0"


@pytest.mark.parametrize("name", ["phi", "Id", "lambda"])
@pytest.mark.parametrize("of_constant", [False, True])
def test_names_that_singular_or_python_has_for_itself(name, of_constant):
    K = QuadraticField(5, name) if of_constant else QQ
    ring = PolynomialRing(K, ["a" if of_constant else name, "b", "c"])
    a, b, c = ring.gens()
    curve, line = ring.ideal(a**2 - c, b**2 - c**3 - K.gen()), ring.ideal(a - 2, b - 3)
    A = L([matrix([[f]]) for f in (curve * line).gens()], ring.fraction_field())
    found, certificate = A.nc_rank_exceptions(certificate=True)
    assert len(found.special) == 2 and all(p in (curve, line) for p in found.special)
    assert found.fiber(curve).nc_rank() == 0 and certificate.verify()


def test_integer_determinants_are_proved_whatever_the_flag_says():
    # N is 1 modulo the first primes of Sage's p-adic method, which without proof stops there.
    N = next(n for n in count(1, prod(primes(2**23 - 100, 2**23))) if ZZ(n).is_prime())
    M = matrix.diagonal(ZZ, [N, N, 1, 1], sparse=False)
    with WithProof("linear_algebra", False):
        assert determinant(M) == N**2
        for B in M, M.augment(M):
            found, certificate = L([B]).degree_exceptions([1], certificate=True)
            assert found.special == L([B]).nc_rank_exceptions().special == {N: 2}
            assert certificate.verify()


@pytest.mark.filterwarnings("ignore:.*two different generators")
def test_a_parameter_with_the_name_of_an_algebraic_constant():
    K = QuadraticField(2, "a")
    f = K["a"].gen() ** 2 - K.gen()
    assert L([matrix([[f]])], f.parent().fraction_field()).nc_rank_exceptions().special == {f: 0}


def test_a_certificate_that_leaves_out_a_place_is_refused():
    A = invertible(seeded(0), QQ, 2) * L([["6*x", 0], [0, "5*y"]])
    for _, c in A.nc_rank_exceptions(True), A.degree_exceptions([1, 2], certificate=True):
        assert c.verify() and not c.is_for(A.transpose())
        forged = [
            c.replace(places=c.places[1:], fibers=c.fibers[1:]),
            c.replace(fibers=c.fibers[::-1]),
            c.replace(minors=(), places=(), fibers=()),
            c.replace(generic=c.fibers[0]),
            c.replace(weights=(2, 1)),
            c.replace(minors=[(X, U / 5, V) for X, U, V in c.minors]),
            c.replace(coefficients=c.fibers[0].coefficients),
        ]
        assert not any(certificate.verify() for certificate in forged)


def test_refusals():
    for field in GF(7), AA, QuadraticField(2), AA["s"].fraction_field():
        with pytest.raises(TypeError, match="no exceptions to list"):
            L([["x"]], field).nc_rank_exceptions()
    with pytest.raises(TypeError, match="Fix all parameters but one"):
        L([["x"]], GF(2**31 - 1)["a, b"].fraction_field()).nc_rank_exceptions()
    A = L([["a^9*b^9*x/(a + 1)"]], QQ["a, b"].fraction_field())
    for call in A.polytope_exceptions, lambda: A.degree_exceptions([1]):
        with pytest.raises(ValueError, match="one parameter at most"):
            call()
    with limits(determinant_work=10**5), pytest.raises(LimitError, match="fix some parameters"):
        A.nc_rank_exceptions()
    for found, given, cause in (
        (A.nc_rank_exceptions(), "a*b", "prime ideal in a, b"),
        (A.nc_rank_exceptions(), ["a + 1", "b"], "which is a pole"),
        (L([["x"]]).nc_rank_exceptions(), 6, "a prime number"),
        (L([["x"]]).nc_rank_exceptions(), QQ(1) / 2, "no denominator"),
    ):
        with pytest.raises(ValueError, match=cause):
            found.fiber(given)
