"""Equal elements of different parents: their hashes, and the conversions between them."""

import pytest
from sage.all import AA, GF, QQ, SR, ZZ, FreeAlgebra, QQbar, QuadraticField

from sage_degdet import AmbiguousInputWarning, FreeSkewField, dieudonne_determinant, nc_inverse
from sage_degdet import linear_symbolic_matrix as L
from tests.fields import FIELDS, irrational

F = FreeSkewField(QQ, "x, y")
x, y = F.gens()
TEXTS = [
    "x",
    "1/x",
    "x*y + 1",
    "inv(1 + x*y) + y",
    "(x*y - y*x)^2",
    "inv((x*y - y*x)^2*x - x*(x*y - y*x)^2)",
]
ROOT_TWO = QuadraticField(2, "r", embedding=AA(2).sqrt())
EXTENSIONS = [(K.prime_subfield(), K) for K in FIELDS.values() if K.prime_subfield() is not K]
EXTENSIONS += [
    (ROOT_TWO, AA),
    (AA, QQbar),
    (GF(4), GF(16)),
    (GF(37**2), GF(37**2)["t"].fraction_field()),
    (FIELDS["QQ(s)"], FIELDS["QQ(r,s)"]),
    (FIELDS["relative"].base_field(), FIELDS["relative"]),
]


def test_hash_ignores_the_other_variables():
    for text in TEXTS:
        assert len({FreeSkewField(QQ, names)(text) for names in ("x, y", "y, x", "w, y, x")}) == 1
    assert len({hash(F(text)) for text in TEXTS}) == len(TEXTS)


@pytest.mark.parametrize(("small", "large"), EXTENSIONS, ids=str)
def test_elements_of_a_subfield(small, large):
    G, H = FreeSkewField(small, "x, y"), FreeSkewField(large, "z, y, x")
    (a, b), z = G.gens(), H.gen()
    c = AA(3).sqrt() if large is AA else irrational(large)
    f = ~(a * irrational(small) + b * b) + a
    disguised = ~(c * ~H(f)) * c + z * (1 + z) * ~(1 + z) - z
    assert hash(disguised) == hash(f) == hash(H(f))
    assert G(disguised).parent() is G and G(disguised) == f and disguised in G
    assert H(f) * c not in G and f + z not in G
    one = (H(a) + c) * ~(c * H(a) + c * c) * c
    assert hash(one) == hash(1) and small(one) == 1 and large(one * c) == c
    assert one * c not in small and H(a) not in large


@pytest.mark.parametrize("name", FIELDS)
def test_constants_convert_back(name):
    K = FIELDS[name]
    G, c = FreeSkewField(K, "x, y"), irrational(K)
    f = G("inv(1 - x*y) - x*inv(1 - y*x)*y") * c
    assert K(f).parent() is K and K(f) == c and hash(f) == hash(c) and K(f - f) == 0


def test_conversions_to_numbers_and_free_algebras():
    assert ZZ(x * ~x) == 1 and F(3) in QQ and F("1/2") not in ZZ and ~x not in QQ
    assert AA(F(2)) == 2 and SR(F(2)) == 2 and GF(5)(F(7)) == 2
    R = FreeAlgebra(QQ, 2, "y, x")
    assert R(x * y * ~x * x * y) == R.gen(1) * R.gen(0) ** 2 and ~x not in R
    assert y not in FreeAlgebra(QQ, 1, "x")


def test_scalars_move_only_by_homomorphisms():
    s, t = FIELDS["QQ(s)"].gen(), GF(2)["t"].fraction_field().gen()
    for field, c in (
        (t.parent(), GF(4, "a").gen()),
        (t.parent(), GF(4, "t").gen()),
        (QuadraticField(2, "s"), s),
        (GF(4, "t"), t),
        (QQ["t"].fraction_field(), s),
        (QuadraticField(3, "r"), ROOT_TWO.gen()),
        (GF(8, "a"), GF(4, "a").gen()),
        (GF(3), QQ(1) / 3),
    ):
        with pytest.raises(ValueError, match="not an element"):
            FreeSkewField(field, "x")(c)
    assert FreeSkewField(GF(7), "x")(QQ(1) / 2) == 4 and F(s / s) == 1 == F(ROOT_TWO(1))
    assert FreeSkewField(ROOT_TWO, "x")(AA(8).sqrt()) == 2 * ROOT_TWO.gen()
    assert repr(FreeSkewField(GF(3)["s"].fraction_field(), "x")(4 * s)) == "s"


@pytest.mark.parametrize(
    ("small", "large"),
    [
        (QQ, QuadraticField(2, "r")),
        (QQ, AA),
        (QQ, QQ["u"].fraction_field()),
        (GF(3), GF(3)["u"].fraction_field()),
    ],
    ids=str,
)
def test_parameters_hash_alike_over_larger_constants(small, large):
    F, G = (FreeSkewField(K["s"].fraction_field(), "x, y") for K in (small, large))
    for text in ("s*x", "inv(x*s + y/(s + 1))"):
        assert F(text) == G(text) and hash(F(text)) == hash(G(text))


@pytest.mark.parametrize(
    "ring", [GF(2**31 - 1)["s, u"], GF(2**31 - 1)["s"].fraction_field()["u"]], ids=str
)
def test_fractions_that_sage_cannot_hash(ring):
    field = ring.fraction_field()
    s, u, G = field(ring("s")), field(ring("u")), FreeSkewField(field, "x, y")
    a, b = G.gens()
    f = ~(a / s + b * a * (u / (s + 1)) + b / u) / u
    point = field(2), s
    assert f(*point) == 1 / (2 / s + 2 * s * u / (s + 1) + s / u) / u
    assert G(str(f)) == f != f * u / s and hash(f * (a + 1) - f * a) == hash(f)
    for c in (s, s / u, field(3)):
        same = c * (u + 1) / (u + 1)
        assert hash(G(same)) == hash(G(c)) and hash(same * a) == hash(c * a)


def test_the_variable_for_one_enters_the_free_skew_field_with_a_warning():
    one, own = L([["1"]]), L([["x0"]])
    inverse = nc_inverse(own)
    for f in (nc_inverse, dieudonne_determinant, lambda A: A * inverse, lambda A: inverse * A):
        with pytest.warns(AmbiguousInputWarning, match="x0 stands for 1"):
            f(one)
        assert f(one.parent()(one.matrix())) == f(own)
    assert nc_inverse([["1"]]) == 1


@pytest.mark.parametrize(("entry", "name"), [("s", "s"), ("1", "x0")])
def test_a_product_makes_no_variable_a_scalar(entry, name):
    A, M = L([[entry]]), nc_inverse(L([[f"{name}*x"]], QQ[name].fraction_field()))
    for product in (lambda: A * M, lambda: M * A):
        with pytest.raises(TypeError, match="is the name of a scalar"):
            product()


def test_a_parameter_hashes_alike_in_an_algebraic_extension():
    small = QQ["s"].fraction_field()
    large = small["w"].quotient(small["w"].gen() ** 2 - small.gen(), "w")
    f, g = (FreeSkewField(K, "x")("s*x + 2") for K in (small, large))
    assert f == g and hash(f) == hash(g)
