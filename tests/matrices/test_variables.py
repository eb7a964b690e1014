"""The variable that stands for 1, the labels and the degree variable survive every operation."""

import warnings

import pytest
from sage.all import GF, QQ, ZZ, Graph, dumps, loads, matrix, sage_eval, sage_input, vector

import sage_degdet
from sage_degdet import AmbiguousInputWarning, storage, symbolic_matrices
from sage_degdet import linear_symbolic_matrix as L
from sage_degdet.matrices.code import sage_code
from tests.differential import seeded

NAMES = ["x0", "x1", "x2", "y"]
R = QQ[tuple(NAMES)]
PATH = Graph([("a", "b", 5), ("b", "c", QQ(7) / 2)])


def affine(A):
    """Return the matrix over R, with 1 for the variable that stands for it."""
    point = [1 if x == A._unit else R(x) if x in NAMES else 0 for x in A.variable_names()]
    return sum((x * M for x, M in zip(point, A.coefficients())), matrix(R, *A.dimensions()))


def random_affine(rng):
    terms = rng.sample([*NAMES, "1", "1"], rng.randint(1, 3))
    rows = [[" + ".join(f"{rng.randint(-1, 2)}*{x}" for x in terms) for _ in "ab"] for _ in "ab"]
    return L(rows, names=sorted(set(terms) - {"1"})), matrix(R, [list(map(R, r)) for r in rows])


@pytest.mark.parametrize("seed", range(25))
def test_operations_against_polynomials_with_constant_terms(seed):
    rng, S = seeded(seed), matrix([[1, 2], [0, 1]])
    (A, M), (B, N), (C, P) = (random_affine(rng) for _ in range(3))
    assert affine(A - B + C) == M - N + P and affine(S * A.T / 2 + B) == S * M.T / 2 + N
    assert affine(A.block_sum(B)) == M.block_sum(N) and affine(A.stack(B)) == M.stack(N)
    blocks = L([[A, B], [C, 3]])
    assert affine(blocks) == M.augment(N).stack(P.augment(matrix(R, 2, 2, 3)))
    for X, Y in ((A + B, B + A), (A + B - B, A), ((A + B) + C, A + (B + C))):
        assert X == Y and hash(X) == hash(Y)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AmbiguousInputWarning)
        assert (A == B) == (M == N)
        for name in set(A.variable_names()) - {A._unit}:
            value = f"{rng.choice(NAMES)} + {rng.randint(0, 1)}"
            assert affine(A.subs({name: value})) == M.subs({R(name): R(value)})
        assert affine(A.augment([["x0"], ["x1 + 1"]])) == M.augment(vector(R, ["x0", "x1 + 1"]))


def rebuilt(A):
    commands, _, expression = repr(sage_input(A, preparse=False)).rpartition("\n")
    yield sage_eval(expression, cmds=commands, preparse=False)
    for preparse in (False, True):
        yield sage_eval(sage_code(A), dict(vars(sage_degdet)), preparse=preparse)


OPERATIONS = [
    lambda A: [-A, 2 * A, A / 3, A.T, A[:, :], A + A, A + A.parent().zero(), sum([A])],
    lambda A: [A.parent().zero() + A, A.block_sum(A), A.stack(A), A.tensor_product(matrix([[2]]))],
    lambda A: [A.change_ring(GF(5)), A.weighted([1] * len(A.coefficients())), A.subs(), L(A)],
    lambda A: [loads(dumps(A)), *rebuilt(A), QQ["t"].gen() * A, L(A, degree_variable="t")],
    lambda A: [list(A.deg_Det_steps())[-1].leading],
    lambda A: A.dulmage_mendelsohn().blocks + loads(dumps(A.dulmage_mendelsohn(True))).blocks,
]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_unit_and_the_labels_survive(operation):
    mixed = symbolic_matrices.Mixed([[1, 0], [0, 1]], {(0, 1): 1})
    for A in (mixed, symbolic_matrices.Edmonds(Graph([(0, 1, 2.5), (2, 3, "b")]))):
        for B in operation(A):
            assert (B._unit, B._labels) == (A._unit, A._labels)


def test_code_keeps_labels_readable():
    A = symbolic_matrices.Tutte(PATH)
    assert "loads" not in sage_code(A) + sage_code(A.subs(x1=1))
    assert all(B.max_deg_minor("labels") == 10 for B in rebuilt(A))


def test_labels_stay_when_variables_are_added_or_reordered():
    A, edges = symbolic_matrices.Tutte(PATH), list(PATH.edges(sort=True))
    other = L([["y", 0, 0], [0, 1, 0], [0, 0, 0]])
    for B in (A + other, other + A, A.stack(other), A.block_sum(other), A.subs(x1="y + 1")):
        labels = dict(zip(B.variable_names(), B.variable_labels()))
        assert labels == {"x0": "x0", "x1": edges[0], "x2": edges[1], "y": "y"}
        assert B.max_deg_minor({("b", "a"): 0, ("b", "c"): 9, "x0": 0, "y": 0}, 1) == 9
        with pytest.raises(ValueError, match="stands for no edge"):
            B.max_deg_minor("labels")
    assert L(A, names="x2, x1").variable_labels() == edges[::-1]
    disagreeing = A + symbolic_matrices.Tutte(Graph([(0, 1), (1, 2)]))
    assert disagreeing.variable_labels() == ["x1", "x2"]
    mixed = symbolic_matrices.Mixed([[1]], [(0, 0)]) + L([["x0"]])
    assert mixed.variable_labels() == ["Q", "x0", (0, 0)]


def test_the_name_of_the_unit_in_new_entries_is_warned_of():
    A = L([["x - 1"]])
    with pytest.warns(AmbiguousInputWarning, match="a variable of your own"):
        assert A.subs(x="x0").nc_rank() == 1
    with pytest.warns(AmbiguousInputWarning, match="lie in its polynomial ring"):
        assert A.stack(A.row(0)) == A.stack(A)
    with pytest.warns(AmbiguousInputWarning, match="look alike"):
        assert L(A.matrix()) == A
    assert A.parent()(A.matrix(), unit="x0") == A == A.parent()([["x - 1"]], unit="x0")
    assert A.subs(x0="2 x0", x="x0") == L([[-1]])
    assert L([[A, "x0 y"]], degree_variable="x0").max_deg_minor(None, 1) == 1
    assert L([[L([[1]]), "x0 y"]], degree_variable="x0")[:, :1].deg_Det() == 0


def test_a_matrix_of_format_1_is_equal_to_both_readings():
    A = L([["x - 1"]])
    _, (kind, _, data) = A.__reduce__()
    old = storage.restore(kind, 1, data[:3])
    assert old == A and old == L([["x - x0"]]) and len({old, A}) == 1
    assert all(B._unit == old._unit for B in (*rebuilt(old), old + old))
    with pytest.warns(AmbiguousInputWarning, match="saved without saying"):
        assert not old - A


@pytest.mark.parametrize(
    "options",
    [
        {"degree_variable": "t"},
        {"degree_variable": "t", "base_ring": GF(3)},
        {"degree_variable": "t", "base_ring": GF(4, "a"), "names": "y, z, x"},
        {"base_ring": GF(5)["t"].fraction_field()},
        {"base_ring": GF(4, "a"), "names": "y, t, x"},
        {"names": "a, y, x, t"},
    ],
    ids=str,
)
def test_blocks_are_read_as_their_entries_are(options):
    product = "t*y" if "names" not in options or "degree_variable" in options else "t + y"
    rows = [["x + t", product], ["a + 1", "x"]]
    plain = L(rows, **options)
    blocks = L([[L([rows[0][:1]]), product], ["a + 1", L([["x"]])]], **options)
    assert blocks == plain and blocks.base_ring() is plain.base_ring()
    assert type(blocks.parent()) is type(plain.parent())
    assert "names" not in options or blocks.parent() is plain.parent()


def test_names_for_blocks():
    A = L([["x"]])
    with pytest.raises(ValueError, match="unknown variable 'x'"):
        L([[A, "y"]], names="y")
    with pytest.warns(AmbiguousInputWarning, match="listed in names"):
        assert L([[A, 1]], names="x, x0").variable_names() == ("x", "x0")
    assert L([[A, "I"]], names="I, x").variable_names() == ("I", "x")
    assert L([[A, 1], ["x0", A]], names="x, x0").variable_names() == ("x1", "x", "x0")


def test_the_degree_variable_does_not_become_a_scalar():
    B = L([["t x"]], degree_variable="t")
    u = B.base_ring()["u"].gen()
    C = L([matrix([[u]])])
    for operation in (lambda: B + C, lambda: u * B, lambda: B.stack(C), lambda: B.block_sum(C)):
        with pytest.raises(TypeError):
            operation()
    assert (L(B, degree_variable="u") + C).deg_Det() == 1
    assert B.change_ring(ZZ["u"]).deg_Det() == 1


def test_bad_keywords_of_a_space():
    space = L([["x", "y"]]).parent()
    for options, message in [
        ({"unit": "z"}, "none of the variables"),
        ({"labels": [1]}, "expected 2 labels"),
        ({"edges": [1, 2]}, "triple"),
        ({"edges": [], "labels": []}, "not both"),
    ]:
        with pytest.raises(ValueError, match=message):
            space([["x", "y"]], **options)


@pytest.mark.parametrize(
    "field", [GF(9, "a", repr="log"), GF(9, "a", repr="int"), GF(7, modulus="primitive")], ids=str
)
def test_code_over_a_finite_field_with_options(field):
    for ring in (field, field["s"].fraction_field()):
        A = L([["x", "1"]], ring) * ring(field.gen())
        assert all(B.parent() is A.parent() and B == A for B in rebuilt(A))


@pytest.mark.parametrize("field", [QQ["a"].fraction_field(), GF(4, "a")], ids=str)
def test_another_block_makes_no_variable_a_scalar(field):
    A, B = L([["a"]], field.prime_subfield() if field.is_finite() else QQ), L([["a x"]], field)
    for join in (lambda: A.stack(B), lambda: B.augment(A), lambda: L([[A, ~field.gen()]])):
        with pytest.raises(ValueError, match=r"'a' of block .* is already a generator"):
            join()
    assert L([[A, B]], field) == L([["a", "a x"]], field)
    assert A.subs(a="y").augment(B) == L([["y", "a x"]], field)
