"""Degrees for weights that are affine in symbols, against projections of the polytopes."""

import io
import pickletools
from contextlib import redirect_stdout
from functools import partial

import pytest
import sympy
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    Graph,
    Infinity,
    LaurentPolynomialRing,
    Polyhedron,
    QuadraticField,
    dumps,
    graphs,
    latex,
    loads,
    matrix,
    sin,
    vector,
)

from sage_degdet import (
    AmbiguousInputWarning,
    FractionalMatroidMatching,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from tests.certificates.test_certificates import assert_each_fails
from tests.differential import invertible, seeded
from tests.forcing import forced

TRIANGLE = symbolic_matrices.Tutte(graphs.CycleGraph(3))
s = QQ["s"].gen()
a, b = QQ["a, b"].gens()
WEIGHTS = [1 + s, 2 + s, 4 - s]


def test_the_triangle():
    f = TRIANGLE.max_deg_minor(WEIGHTS)
    assert repr(f) == "max(8 - 2*s, 7 + s, 4 + 2*s)"
    assert latex(f) == r"\max\left(8 - 2 s, 7 + s, 4 + 2 s\right)"
    assert f.pieces == (8 - 2 * s, 7 + s, 4 + 2 * s) and f.pieces[0].parent() is s.parent()
    assert f(s=2) == f(2) == f({s: 2}) == 9 and f(2).parent() is ZZ and f(QQ(1) / 2) == QQ(15) / 2
    assert f.region(7 + s) == Polyhedron([[QQ(1) / 3], [3]])
    assert f.region(4 + 2 * s) == Polyhedron([[3]], rays=[[1]])
    assert TRIANGLE.deg_Det(WEIGHTS) == 7 + s and TRIANGLE.deg_det(WEIGHTS) == -Infinity
    listed = "[0, max(4 - s, 2 + s), max(8 - 2*s, 4 + 2*s), 7 + s]"
    assert repr(TRIANGLE.max_deg_minors(WEIGHTS)) == listed


def projected(polytope, rows):
    """Return the vertices of the projection that stay when all can move to smaller constants."""
    D = matrix(QQ, [row or [0] * max(map(len, filter(None, rows))) for row in rows])
    absent = [k for k, row in enumerate(rows) if row is None]
    points = [u.vector() * D for u in polytope.vertices() if not any(u[k] for k in absent)]
    down = [-1] + [0] * (D.ncols() - 1)
    return set(map(tuple, Polyhedron(points, rays=[down]).vertices())) if points else set()


FIELDS = [QQ, GF(2), GF(9), QuadraticField(2), QQ["u"].fraction_field(), QQ]


@pytest.mark.parametrize("seed", range(12))
def test_against_projections_of_the_polytopes(seed):
    rng, field = seeded(seed), FIELDS[seed % 6]
    R, pool = QQ[("s", "s, t", "s, t, w")[seed // 2 % 3]], [0, 0, 0, 1, -1]
    if seed % 3:
        A = symbolic_matrices.Tutte(rng.choice([graphs.BullGraph(), graphs.DiamondGraph()]), field)
        A = invertible(rng, field, A.nrows()) * A if seed % 2 and field.is_finite() else A
    else:
        Ms = [matrix(field, 3, 4, lambda i, j: rng.choice(pool)) for _ in range(5)]
        A = linear_symbolic_matrix(Ms, field)
    rows = [
        [QQ(rng.randint(-3, 3)) / rng.choice([1, 1, 2, 3]) for _ in range(R.ngens() + 1)]
        for _ in range(5)
    ]
    rows[rng.randrange(5)] = None if seed % 4 == 1 else rows[0]
    weights = [-Infinity if c is None else vector(c) * vector([1, *R.gens()]) for c in rows]
    functions, certificates = A.max_deg_minors(weights, certificate=True)
    ordinary = A.max_deg_minors(weights, commutative=True, proof=seed % 2 == 0)
    assert functions == A.max_deg_minors(weights) and all(c.verify() for c in certificates)
    best, certificate = A.max_deg_minor(weights, certificate=True)
    assert certificate.verify() and certificate.is_for(A) and certificate.pieces == best.rows
    largest = None, best, A.max_deg_minor(weights, commutative=True)
    for size, f, g in (*zip(range(9), functions, ordinary), largest):
        assert sorted(f.rows) == sorted(projected(A.nc_independent_set_polytope(size), rows))
        assert sorted(g.rows) == sorted(projected(A.independent_set_polytope(size), rows))
    for piece in best.pieces:
        point = list(best.region(piece).representative_point())
        numbers = [c if c == -Infinity else c(*point) for c in weights]
        assert piece(*point) == best(*point) == A.max_deg_minor(numbers)


def test_a_large_graph_with_two_symbols():
    rng, G = seeded(0), graphs.CompleteGraph(12)
    A = symbolic_matrices.Tutte(G)
    weights = [
        rng.randint(0, 9) + rng.randint(-1, 1) * a + rng.randint(-1, 1) * b for _ in range(66)
    ]
    f = A.deg_Det(weights)
    for _ in range(20):
        point = [QQ(rng.randint(-40, 40)) / 4 for _ in "ab"]
        assert f(*point) == A.deg_Det([c(*point) for c in weights])
    assert len(f.pieces) > 13 and "more" in repr(f) and r"\dots" in latex(f)


def test_a_piece_that_only_touches_is_dropped():
    A = linear_symbolic_matrix([["x", "y", "z"]])
    assert A.max_deg_minor([0, s, -s], 1).pieces == (-s, s)
    f, certificate = A.max_deg_minor([a - b, b - a, 1 + 0 * a], 1, certificate=True)
    assert repr(f) == "max(-a + b, 1, a - b)" and certificate.verify()
    assert f.region(1) == Polyhedron([[1, 0], [-1, 0]], lines=[[1, 1]])
    assert repr(A.max_deg_minor([a, b, 0], 1)(b=0)) == "max(0, a)"
    assert TRIANGLE.deg_Det(WEIGHTS).region(7 + s).is_universe()


def test_every_way_to_write_the_weights():
    f, half = TRIANGLE.max_deg_minor(WEIGHTS), QQ(1) / 2
    symbols = [
        SR.var("s"),
        sympy.Symbol("s"),
        ZZ["s"].gen(),
        QQ["s"].fraction_field().gen(),
        QQ["s, t"].gen(),
        QQ["s"]["t"](s),
        LaurentPolynomialRing(QQ, "s").gen(),
    ]
    for x in symbols:
        g = TRIANGLE.max_deg_minor(iter([(2 + 2 * x) / 2, 2 + x, 4 - x]))
        assert g == f and hash(g) == hash(f) and repr(g) == repr(f), x
    x = symbols[0]
    mixed = TRIANGLE.max_deg_minor({"x1": 1 + x, (0, 2): 2 + s, (2, 1): half * (8 - 2 * x)})
    assert mixed == f and mixed.pieces[0].parent() is SR and mixed.region(x + 7) == f.region(7 + s)
    G = Graph([(0, 1, WEIGHTS[0]), (0, 2, WEIGHTS[1]), (1, 2, WEIGHTS[2])])
    assert symbolic_matrices.Tutte(G).max_deg_minor("labels") == f
    assert TRIANGLE.deg_Det([s - s, s**0, x - x + 2]).parent() is ZZ
    assert latex(TRIANGLE.deg_Det([-half * SR.var("alpha"), 0, 0])) == r"-\frac{1}{2} \alpha"


def test_a_symbol_with_the_name_of_a_parameter_warns():
    A = linear_symbolic_matrix([["s*x"]], QQ["s"].fraction_field())
    with pytest.warns(AmbiguousInputWarning, match="also a parameter"):
        assert A.deg_Det([s]) == s
    assert A.deg_Det([a]) == a


def test_minus_infinity():
    f, certificate = TRIANGLE.deg_Det([s, s, -Infinity], certificate=True)
    assert (repr(f), f.pieces, f(s=1)) == ("-Infinity", (), -Infinity)
    assert f == -Infinity and -Infinity == f and f != 0 and certificate.verify()
    with pytest.raises(ValueError, match="nothing to draw"):
        f.plot()


def test_each_route_gives_the_same_function():
    A = invertible(seeded(1), QQ, 3) * TRIANGLE
    for commutative in False, True:
        right = TRIANGLE.max_deg_minor(WEIGHTS, 2)
        assert set(forced(A.max_deg_minor, WEIGHTS, 2, commutative)) == {right}
    with redirect_stdout(io.StringIO()) as output:
        A.deg_Det(WEIGHTS, verbose=True)
    assert "degree function: " in output.getvalue()


@pytest.mark.parametrize("x", [s, SR.var("s")], ids=["polynomial", "expression"])
def test_saved_as_plain_data(x):
    for result in TRIANGLE.max_deg_minor([1 + x, x / 2, -Infinity], certificate=True):
        copy = loads(dumps(result))
        assert copy == result and repr(copy) == repr(result)
        words = [str(arg) for _, arg, _ in pickletools.genops(dumps(result, compress=False))]
        assert not any(word.startswith("sage.") for word in words)
    assert copy.verify()
    assert loads(dumps(TRIANGLE.deg_Det([x] * 3))).pieces[0].parent() is x.parent()


def test_a_changed_certificate_fails():
    c = TRIANGLE.max_deg_minor(WEIGHTS, certificate=True)[1]
    first, _, last = c.pieces
    assert_each_fails(
        c,
        coefficients=[c.coefficients.select([0, 0, 1])],
        names=[("s", "t"), (1,), ()],
        weights=[c.weights[::-1], (None, *c.weights[1:]), c.weights[1:], [(1.0, 1)] * 3],
        size=[2, 3],
        pieces=[(first, (8, 1), last), (first, (6, 1), last), (first, last), ()],
        corners=[c.corners[::-1], c.corners[1:]],
        bounds=[c.bounds[::-1], [bound.replace(value=bound.value - 1) for bound in c.bounds]],
        inner_points=[c.inner_points[::-1], [(0, -1), (1, 1), (0, 1)]],
        witnesses=[c.witnesses[::-1], c.bounds[:3], None],
    )
    for r in range(len(c.corners)):  # each of these is consistent in itself
        corners, bounds = (x[:r] + x[r + 1 :] for x in (c.corners, c.bounds))
        assert not c.replace(corners=corners, bounds=bounds).verify()
    for r in range(3):
        fields = "pieces", "inner_points", "witnesses"
        kept = {name: getattr(c, name)[:r] + getattr(c, name)[r + 1 :] for name in fields}
        assert not c.replace(**kept).verify()


def test_plots_show_each_piece():
    f = TRIANGLE.max_deg_minor(WEIGHTS)
    *segments, kinks = f.plot((s, 0, 5.0), title="degree")
    assert [list(line) for line in segments[1:]] == [[(1 / 3, 22 / 3), (3, 10)], [(3, 10), (5, 14)]]
    assert list(kinks) == [(1 / 3, 22 / 3), (3, 10)] and len(f.plot((1, 2))) == 1
    for weights in [a, b, 1], [a - b, b - a, 1], [a, 0, 0]:
        g = TRIANGLE.max_deg_minor(weights)
        labels = [part.string for part in g.plot() if hasattr(part, "string")]
        assert f"max({', '.join(labels)})" == repr(g)
    assert len(TRIANGLE.deg_Det([a, b, 1]).plot()) == 3


@pytest.mark.parametrize(
    ("weight", "error", "words"),
    [
        (s**2, ValueError, r"the weight of x1 is s\^2, which is not affine"),
        (a * b, ValueError, "not affine"),
        (1 / s, ValueError, "not affine"),
        (s * QQ["s"]["t"].gen(), ValueError, "not affine"),
        (~LaurentPolynomialRing(QQ, "s").gen(), ValueError, "not affine"),
        (sin(SR.var("s")), ValueError, "not affine"),
        (SR.var("s") * SR.var("t"), ValueError, "not affine"),
        (SR.var("s") == 1, ValueError, "not affine"),
        ((SR.var("s") + 1) ** 10**9, ValueError, "not affine"),
        (SR.var("s") * 0.5, TypeError, "not exact"),
        (RR["s"].gen(), TypeError, "not exact"),
        (SR.var("s") * SR(2).sqrt(), TypeError, "a coefficient in the weight of x1"),
        (GF(5)["s"].gen(), TypeError, "must be an integer or a rational"),
        (GF(5)["s"].zero(), TypeError, "must be an integer or a rational"),
    ],
    ids=str,
)
def test_other_weights_are_refused(weight, error, words):
    with pytest.raises(error, match=words):
        TRIANGLE.deg_Det([weight, 0, s])


def test_other_methods_refuse_symbols():
    A = TRIANGLE
    methods = A.orders_at_infinity, A.max_deg_submatrix, A.deg_Det_steps, A.weighted
    matchings = FractionalMatroidMatching(graphs.CycleGraph(3))
    for method in (*methods, A.nc_optimal_vertex, A.optimal_vertex, matchings.maximum):
        for x in s, SR.var("s"):
            with pytest.raises(TypeError, match=r"Only deg_Det.* substitute numbers"):
                method([x, 0, 0])
    with pytest.raises(ValueError, match="takes no weights"):
        A.weighted([0, 1, 2]).deg_Det(WEIGHTS)
    with pytest.raises(ValueError, match="no certificate"):
        A.max_deg_minor(WEIGHTS, commutative=True, certificate=True)


def test_wrong_questions_to_a_function():
    f, g = TRIANGLE.max_deg_minor(WEIGHTS), TRIANGLE.max_deg_minor(QQ["a, b, c"].gens())
    for call, error, words in (
        (partial(f, t=1), ValueError, "t is no symbol"),
        (partial(f, 0.5), TypeError, "not exact"),
        (partial(f, 1, s=2), TypeError, "two values"),
        (partial(g, 1), TypeError, "a value for each of a, b, c"),
        (partial(f.region, 2 + 2 * s), ValueError, "not one of the pieces"),
        (partial(f.plot, (3, 1)), ValueError, "a range is"),
        (g.plot, ValueError, "one or two symbols"),
    ):
        with pytest.raises(error, match=words):
            call()
