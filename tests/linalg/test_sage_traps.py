"""Known faults of Sage, each met through the public interface. Numbers are sagemath/sage issues."""

import pickletools

import pytest
from sage.all import (
    GF,
    QQ,
    CyclotomicField,
    GaussianIntegers,
    NumberField,
    QQbar,
    QuadraticField,
    Zmod,
    dumps,
    matrix,
)

from benchmarks.instances import planted
from sage_degdet import FractionalMatroidMatching, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.linalg.denominators import common_denominator
from sage_degdet.linalg.finite_images import extension, finite_image
from tests.differential import assert_certified, invertible, seeded


def test_sparse_echelon_form_over_qq():  # 42411
    rows = [[1000001000, QQ(-1) / 501000500, 3], [1, -1, 1]]
    M = matrix(QQ, rows, sparse=True)
    certificate = linear_symbolic_matrix([M.stack(M)]).nc_rank(certificate=True)[1]
    assert certificate.verify() and certificate.V.dimension() == 1 and M * certificate.V.gen() == 0
    assert FractionalMatroidMatching([M]).dual().verify()


@pytest.mark.parametrize("field", [QQ, QuadraticField(-1)], ids=str)
def test_kernels_with_fifty_digit_entries(field):  # 35272, 39615
    rng = seeded(0)
    M = matrix(
        field, 3, 5, lambda i, j: rng.randrange(10**50) * field.gen() + rng.randrange(10**50)
    )
    for A in (linear_symbolic_matrix([M]), symbolic_matrices.LinearMatroid(M.transpose())):
        rank, certificate = A.nc_rank(certificate=True)
        assert rank == 3 and certificate.V.dimension() == 2 and certificate.verify()


@pytest.mark.parametrize(
    "q",
    [
        2097143,
        8388593,
        8388617,
        2**26 + 15,
        2**31 + 11,
        2**50 - 27,
        2**50 + 55,
        2**62 - 57,
        2**62 + 135,
        3**5,
        3**13,
    ],
)
def test_fields_around_the_ends_of_fast_arithmetic(q):  # 35806
    field = GF(q)
    coefficients, weights, degrees = planted(14, 30, 20)
    S = matrix.random(field, 14, 14)
    while S.is_singular():
        S = matrix.random(field, 14, 14)
    A = S * linear_symbolic_matrix(coefficients, field) * S
    assert A.max_deg_minors(weights)[: len(degrees)] == degrees
    assert A.nc_rank(certificate=True)[1].verify()


def test_many_shapes_in_a_row():
    """The ways around Sage's slow new shapes and conversions must keep the answers."""
    field = GF(1048573)
    for n in range(7, 27):
        M = matrix.random(field, n, n - 3) * matrix.random(field, n - 3, n + 2)
        A = linear_symbolic_matrix([M, 2 * M])
        assert A.nc_rank() == M.rank() and M.right_kernel() == A.nc_rank(certificate=True)[1].V


def test_random_points_over_qq_come_from_a_large_set():
    """Sage's own random rationals are mostly roots of one of these forms."""
    forms = [
        f"x + {c} y" for c in ["0", "1", "-1", "2", "-2", "1/2", "-1/2", "4", "-4", "1/4", "-1/4"]
    ] * 2
    A = linear_symbolic_matrix(
        [[f if i == j else 0 for j in range(22)] for i, f in enumerate(forms)]
    )
    for _ in range(20):
        assert A.rank() == 22 and A.nc_rank(certificate=True)[1].blow_up_size == 1


def test_polyhedra_have_the_right_ring_and_dimension():
    A = linear_symbolic_matrix([["x", "y"], [0, 0]])
    for P in (
        A.nc_newton_polytope(),
        A.newton_polytope(),
        A.blow_up_newton_polytope(2, 2),
        A.nc_independent_set_polytope(0),
    ):
        assert (P.base_ring(), P.ambient_dim()) == (QQ, 2)


@pytest.mark.parametrize("field", [GF(2), GF(101), GF(16)], ids=str)
def test_pickles_hold_no_sage_matrices(field):  # 39367
    A = symbolic_matrices.Random(3, base_ring=field)
    data = dumps((A, A.nc_rank(certificate=True)[1]), compress=False)
    names = {
        argument
        for operation, argument, _ in pickletools.genops(data)
        if operation.name == "GLOBAL"
    }
    assert names == {"sage_degdet.storage restore"}


def test_empty_matrices_over_gf_2e():  # 40653, 40291
    field = GF(16)
    A = linear_symbolic_matrix([matrix(field, [[1, field.gen()], [0, 1]])])
    for B in (matrix(field, 0, 2) * A, A * matrix(field, 2, 0), A[:0, :0]):
        assert assert_certified(B.transpose(), [1]) == [0]
        assert B.nc_rank(certificate=True)[1].S.nrows() == B.nrows()


def test_cyclotomic_products():  # 34597
    field = CyclotomicField(16)
    z = field.gen()
    L = [-575 * z**7 - 10 * z**6 + 7 * z**2 + 1, 10**9 * z**3 - z]
    for c in (1, 2**20, 2**23 - 15):
        S, M = matrix(field, [[c * L[0], L[1]], [0, z]]), matrix(field, [[L[1], 1], [L[0] * c, 0]])
        product = (S * linear_symbolic_matrix([M])).coefficients()[0]
        assert product.list() == [
            S[i, 0] * M[0, j] + S[i, 1] * M[1, j] for i in (0, 1) for j in (0, 1)
        ]
    S = invertible(seeded(0), field, 3)
    assert assert_certified(S * linear_symbolic_matrix([S, S.transpose()]), [1, 2]) == [0, 2, 4, 6]


def test_kernels_over_qqbar():  # 37927
    root = QQbar(2).sqrt()
    M = matrix(QQbar, [[root, 2, 1], [1, root, 1 / root], [QQbar(3).sqrt() ** 2 - 3, 0, 0]])
    certificate = linear_symbolic_matrix([M, root * M]).nc_rank(certificate=True)[1]
    assert (certificate.value, certificate.U.dimension(), certificate.V.dimension()) == (1, 3, 2)
    assert certificate.verify()


@pytest.mark.parametrize("degree", [66, 102])
def test_orders_for_which_pari_has_a_reducible_modulus(degree):
    small = GF(9, "a")
    large, embed = extension(small, 3**degree)
    assert large.cardinality() == 3**degree and large.modulus().is_irreducible()
    assert embed(small.gen()).multiplicative_order() == 8


def test_an_exception_in_a_field_of_such_an_order():
    ring = GF(9, "a")["s"]
    f = ring(GF(3)["s"].irreducible_element(33))
    found = linear_symbolic_matrix([matrix([[f]])], ring.fraction_field()).nc_rank_exceptions()
    assert (found.generic, found.special) == (1, {f: 0})


@pytest.mark.parametrize("names", ["s", "r,s"])
def test_fractions_of_polynomials_over_an_order(names):
    field = GaussianIntegers()[names].fraction_field()
    s, i = field.gen(), field(GaussianIntegers().gen(1))
    S = matrix(field, [[1, s], [i, 1]])
    singular = linear_symbolic_matrix([S * matrix(field, [[1, i], [i * s, -s]])])
    rank, certificate = singular.nc_rank(certificate=True)
    assert rank == singular.rank(proof=True) == 1 and certificate.verify()
    A = linear_symbolic_matrix([S * matrix.diagonal(field, d) * S for d in ([1, 1], [s, i])])
    degree, certificate = A.deg_Det([1, 3], certificate=True)
    assert degree == 6 and certificate.verify()
    form = A.dulmage_mendelsohn(fine=True)
    assert form.block_sizes == ((1, 1), (1, 1)) and form.verify()
    assert A.cross_check_polytope().agrees


@pytest.mark.parametrize("is_relative", [False, True])
def test_parameters_over_residues_or_a_relative_order_have_finite_images(is_relative):
    x = QQ["x"].gen()
    constants = NumberField([x**2 - 3, x**2 + 1], "q,i").maximal_order() if is_relative else Zmod(7)
    field = constants["r,s"].fraction_field()
    assert finite_image(field) is not None
    s, w = field.gen(1), field(constants.gens()[-1] + 2)
    S = matrix(field, [[1, s], [w, 2]])
    for M, sizes in [([[s, 0], [0, w]], ((1, 1), (1, 1))), ([[0, s], [w, 0]], ((2, 2),))]:
        A = linear_symbolic_matrix([S * S, S * matrix(field, M) * S])
        form = A.dulmage_mendelsohn(fine=True)
        assert form.block_sizes == sizes and all(form.irreducible) and form.verify()


@pytest.mark.parametrize("constant, sizes", [(2, [3]), (1, [1, 1, 1])])
def test_the_exact_test_with_two_parameters_over_residues(constant, sizes):
    """Sage cancels no fractions here. The images lie in GF(7^6), which has the cube roots of 2."""
    field = Zmod(7)["s,t"].fraction_field()
    s, t = field.gens()
    S = matrix(field, [[1, s, 0], [0, 1, t], [0, 0, 1]])
    C = matrix(field, [[s, 0, constant], [1, s, 0], [0, 1, s]])
    form = linear_symbolic_matrix([S, S * C]).dulmage_mendelsohn(fine=True)
    assert [r for r, _ in form.block_sizes] == sizes and all(form.irreducible) and form.verify()


def test_denominators_with_two_parameters_over_residues():
    below = Zmod(7)["r,s"].fraction_field()
    r, s = below.gens()
    assert common_denominator([1 / (r * r - s * s), 1 / (r * s + s * s)]).degree() == 3
    field = below["t"].fraction_field()
    row = [field.gen() / field(r + 1), field(1 / (s + 1)) * field.gen() + field(1 / r)]
    assert linear_symbolic_matrix([matrix(field, [row, row])]).nc_rank() == 1
