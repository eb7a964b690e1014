"""A change of field is a homomorphism, or it is refused."""

import pytest
from sage.all import (
    AA,
    GF,
    QQ,
    ZZ,
    CyclotomicField,
    FunctionField,
    Hom,
    NumberField,
    QQbar,
    QuadraticField,
    matrix,
    sage_eval,
    sqrt,
)

import sage_degdet
from sage_degdet import (
    AmbiguousInputWarning,
    BrascampLiebDatum,
    FractionalMatroidMatching,
    LinearSymbolicMatrixSpace,
    QuiverRepresentation,
    symbolic_matrices,
)
from sage_degdet import linear_symbolic_matrix as L
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.matrices.code import sage_code

X = QQ["X"].gen()
ROOT_2, CUBIC = QuadraticField(2, "r"), NumberField(X**3 - 2, "c")
F4, F16 = GF(4, "a"), GF(16, "b")


def over(K, names="s"):
    return K[names].fraction_field()


UNRELATED = [
    (F4.gen(), over(F16, "t")),
    (F4.gen(), over(GF(2), "t")),
    (F4.gen(), F16),
    (CUBIC.gen(), over(ROOT_2, "t")),
    (CUBIC.gen(), FunctionField(QQ, "t")),
    (over(QQ).gen(), ROOT_2),
    (QQ["s"].gen(), CUBIC),
    (QQ["s"].gen(), over(QQ, "t")),
    (GF(2)["s"].gen(), F4),
    (over(QQ, "s, u").gen(), over(QQ, "u, v")),
]


@pytest.mark.parametrize(("x", "field"), UNRELATED, ids=str)
def test_a_generator_does_not_become_another(x, field):
    M = matrix([[x, 1], [0, 1]])
    for make in (
        lambda: L([M], field),
        lambda: L([[[x]]], field),
        lambda: L([[L([["y"]]), M[:1, :1]]], field, names="y"),
        lambda: LinearSymbolicMatrixSpace(field, 2, 2, 1)([M]),
        lambda: symbolic_matrices.LinearMatroid(M, field),
        lambda: symbolic_matrices.Mixed(M, {}, field),
        lambda: symbolic_matrices.LayeredMixed(M, M, field),
        lambda: symbolic_matrices.Partitioned(M, base_ring=field),
        lambda: FractionalMatroidMatching([M], field),
        lambda: QuiverRepresentation([2, 2], [(0, 1, M)], field),
        lambda: BrascampLiebDatum([M], field),
    ):
        with pytest.raises(ValueError, match=r"is not an element of .*; |unknown variable 's'"):
            make()


def homomorphisms():
    relative, eighth = ROOT_2.extension(X**2 - 3, "q"), CyclotomicField(8)
    absolute, (s, u) = relative.absolute_field("w"), over(QQ, "s, u").gens()
    functions = FunctionField(QQ, "s")
    curve = functions.extension(functions["y"].gen() ** 2 - functions.gen(), "y")
    tower = over(over(QQ), "t")
    return [
        (QQ(2) / 3, GF(7)),
        (QQ(2) / 3, over(GF(49, "a"))),
        (ROOT_2(3), GF(7)),
        (ROOT_2.gen(), QuadraticField(8, "q")),
        (ROOT_2.gen(), over(AA)),
        (ROOT_2.maximal_order()(ROOT_2.gen()), over(ROOT_2)),
        (ROOT_2.gen() / 3, ROOT_2.residue_field(ROOT_2.primes_above(7)[0])),
        (-AA(2).sqrt(), ROOT_2),
        (eighth.gen() + ~eighth.gen(), AA),
        (eighth.gen() ** 2, CyclotomicField(4)),
        (relative.gen(), absolute),
        (relative(ROOT_2.gen()), ROOT_2),
        (GF(16).gen() ** 5, GF(4)),
        (GF(4).gen(), over(GF(16))),
        (F4.gen(), over(over(F4), "t")),
        (over(QQ).gen(), over(ROOT_2)),
        (1 / (7 * over(QQ).gen() + 1), over(GF(7))),
        (over(QQ, "t").gen(), tower),
        (tower.gen() / tower.base_ring().gen(), over(over(QQ, "t"))),
        (s / u, over(CUBIC, "u, s")),
        (s / 2, over(ZZ)),
        (functions.gen(), over(GF(5))),
        (curve(functions.gen()), functions),
        (curve.gen(), over(curve, "t")),
    ]


def test_maps_keep_sums_and_products():
    for x, field in homomorphisms():
        f = converter(field, x.parent())
        y = f(x)
        assert y.parent() is field and y and f(x**2 + 3 * x + 1) == y**2 + 3 * y + 1, (x, field)
        assert str(x) not in ("s", "t") or str(y) == str(x)
    assert AA(converter(QuadraticField(8, "q"), ROOT_2)(ROOT_2.gen())) == AA(2).sqrt()
    with pytest.raises(ValueError, match="denominator vanishes"):
        L([["x/7"]]).change_ring(GF(7))


def test_the_advice_on_embeddings_works():
    phi = Hom(F4, F16).list()[0]
    A = L([["a x", "a^2 s x"], ["x", "a s x"]], over(F4))
    with pytest.raises(TypeError, match=r"A.change_ring\(phi\)"):
        A.subs(s=F16.gen())
    assert A.change_ring(phi).subs(s=F16.gen()).nc_rank() == 1
    assert L(A, degree_variable="s").change_ring(phi).max_deg_minor(None, 1) == 1
    with pytest.raises(TypeError, match="homomorphism from"):
        L([["x"]]).change_ring(phi)


def test_a_parameter_is_renamed_only_with_a_warning():
    A = L([["s x"]], over(QQ))
    with pytest.warns(AmbiguousInputWarning, match="s is read as u"):
        assert A.change_ring(over(QQ, "u")) == L([["u x"]], over(QQ, "u"))
    with pytest.raises(ValueError, match="keep s in the base_ring"):
        L(A, QQ, degree_variable="t")


@pytest.mark.parametrize(
    ("field", "polynomial", "value"),
    [
        (over(QQ), "s^2 - 2", ROOT_2.gen()),
        (over(ZZ), "s^3 - 2", CUBIC.gen()),
        (over(QQ), "s^2 - 2", sqrt(ZZ(2))),
        (over(QQ), "s^2 - 2s - 1", "1 + sqrt(2)"),
        (over(QQ), "s^2 + s + 1", QQbar.zeta(3)),
        (over(QQ, "u, s"), "u (s^2 - 2)", ROOT_2.gen()),
        (over(QQ, "u, s"), "s^2 - 2u^2", "sqrt(2) u"),
        (over(over(QQ), "u"), "u (s^3 - 2)", CUBIC.gen()),
        (FunctionField(QQ, "s"), "s^2 - 2", ROOT_2.gen()),
        (over(ROOT_2), "r s^2 - 3r", QuadraticField(3, "q").gen()),
        (over(GF(2)), "s^2 + s + 1", F4.gen()),
        (over(GF(4)), "s^4 + s + 1", GF(16).gen()),
        (over(GF(7)), "2s - 1", QQ(1) / 2),
    ],
    ids=str,
)
def test_a_parameter_takes_an_algebraic_value(field, polynomial, value):
    A = L([[f"({polynomial} + 1) x", "x"], ["y/s", "y/s"]], field)
    assert A.nc_rank() == 2 and A.subs(s=value).nc_rank() == 1
    with pytest.raises(ValueError, match=r"entry \(0, 0\) has a pole at s = "):
        L([[f"x/({polynomial})"]], field).subs(s=value)


def test_a_pole_of_sages_normal_form_is_none():
    B = L([["x/(s t + 1)"]], over(QQ), degree_variable="t")
    assert (B.deg_Det(), B.subs(s=0).deg_Det(), B.subs(s=ROOT_2.gen()).deg_Det()) == (-1, 0, -1)


def test_algebraic_numbers_beside_a_parameter():
    r, K = ROOT_2.gen(), over(ROOT_2)
    A, expected = L([["s x"]], over(QQ)), L([["r s x"]], K)
    assert r * A == matrix([[r]]) * A == 2 * A / r == A.subs(x=r * ROOT_2["x"].gen()) == expected
    assert A(r) == matrix([[r * K.gen()]]) and (A + expected).base_ring() is K
    constant = L([["r x"]], ROOT_2)
    assert A + constant == constant + A == L([["(s + r) x"]], K) and constant != A
    assert L([matrix([[K.base_ring().gen()]]), matrix([[over(QQ).gen()]])]).deg_Det() == 1
    assert (GF(7)(2) * L([["s x"]], over(ZZ))).base_ring() is over(GF(7))
    assert A.stack(matrix([[r]])) == L([["s x"], ["r"]], K)


def test_a_prime_field_has_no_named_generator():
    field = GF(7, modulus="primitive")
    for ring in (field, over(field)):
        A = L([["x", "3"], ["3", "x"]], ring)
        assert A.variable_names() == ("x0", "x") and A.nc_rank() == 2


@pytest.mark.parametrize("field", [over(QQ, "s, t"), over(over(QQ, "t"))], ids=str)
def test_a_common_field_has_no_name_twice(field):
    A, B = L([["s x"]], FunctionField(QQ, "s")), L([["s x"]], field)
    for join in (lambda: A - B, lambda: B.stack(A), lambda: A.block_sum(B), lambda: A(field(1))):
        with pytest.raises(TypeError):
            join()
    assert not A.change_ring(field) - B and L([[A, B]], field) == B.augment(B)


def test_a_polynomial_matrix_in_other_variables_keeps_its_scalars():
    A = L([["s x", "y"]], over(QQ))
    for field in (ROOT_2, CUBIC, over(QQ, "t")):
        with pytest.raises(ValueError, match="keep s in the base_ring"):
            matrix(field["u, v"], A)
    ring = over(over(QQ), "t")["u, v"]
    assert matrix(ring, A).list() == [ring(over(QQ).gen()) * ring.gen(0), ring.gen(1)]
    assert matrix(QQ["y"], L([["x", "y"]])[:, 1]) == matrix([[QQ["y"].gen()]])
    with pytest.warns(AmbiguousInputWarning, match="y is read as z"):
        assert matrix(QQ["y, z"], L([["x", "y"]])).list() == list(QQ["y, z"].gens())
    with pytest.raises(TypeError, match="no generator for the variable 'x'"):
        matrix(QQ["y"], L([["x", "y"]]))


@pytest.mark.parametrize("constants", [F4, ROOT_2, over(QQ)], ids=str)
def test_a_function_field_keeps_the_names_of_its_constants(constants):
    c, field = constants.variable_name(), FunctionField(constants, "u")
    A = L([[c, f"{c}^2"], ["u", f"{c} u"]], field)
    assert A.variable_names() == ("x0",) and A.nc_rank() == 1
    assert A(1)[0, 0] == constants.gen()


def test_two_generators_of_one_name_stay_apart():
    for inner in (over(QQ), QuadraticField(2, "s")):
        with pytest.warns(AmbiguousInputWarning, match="two different generators named s"):
            A = L([["s x"]], inner) - L([["s x"]], over(inner))
            assert A.nc_rank() == 1 and sage_eval(sage_code(A), vars(sage_degdet)) == A
    field = over(over(QQ), "s, u")
    with pytest.warns(AmbiguousInputWarning):
        A = L([[[field.gen() - field(over(QQ).gen())]]], field)
        for merge in (lambda: A.subs(s=1), lambda: A.change_ring(over(QQ, "s, u"))):
            with pytest.raises(TypeError):
                merge()
