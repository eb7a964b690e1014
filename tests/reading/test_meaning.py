"""Input is read as it was meant, or the user is told."""

import warnings
from contextlib import suppress

import networkx
import numpy as np
import pytest
import sage.version
import sympy
from sage.all import (
    AA,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    FreeAlgebra,
    FunctionField,
    Graph,
    Infinity,
    LaurentPolynomialRing,
    MatrixSpace,
    Matroid,
    QQbar,
    QuadraticField,
    Subsets,
    graphs,
    matrix,
    matroids,
    sqrt,
    vector,
)
from sage.matroids.dual_matroid import DualMatroid
from sage.matroids.union_matroid import MatroidSum, PartitionMatroid

from sage_degdet import (
    AmbiguousInputWarning,
    BrascampLiebDatum,
    FractionalMatroidMatching,
    is_nc_identity,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from tests.algorithms.test_rank import SKEW
from tests.differential import assert_certified


def circuit(s, C, G):
    """The determinant is 2 C G s + G^2."""
    return [[C * s + G, -C * s], [-C * s, C * s + G]]


def parts(s):
    return {"C": [[s, -s], [-s, s]], "G": [[1, 0], [0, 1]]}


CIRCUITS = [
    lambda: matrix(circuit(*SR.var("s C G"))),
    lambda: circuit(*QQ["s, C, G"].gens()),
    lambda: matrix(circuit(*ZZ["s, C, G"].fraction_field().gens())),
    lambda: circuit(QQ["C, G"]["s"].gen(), *QQ["C, G"].gens()),
    lambda: circuit(QQ["s"].gen(), *QQ["s"]["C, G"].gens()),
    lambda: circuit(*LaurentPolynomialRing(QQ, "s, C, G").gens()),
    lambda: matrix(circuit(*FreeAlgebra(QQ, 3, "s, C, G").gens())),
    lambda: sympy.Matrix(circuit(*sympy.symbols("s C G"))),
    lambda: [["C s + G", "-C*s"], ["-s C", "G + C*s"]],
    lambda: parts(QQ["s"].gen()),
    lambda: parts(FunctionField(QQ, "s").gen()),
    lambda: {name: matrix(SR, rows) for name, rows in parts(SR.var("s")).items()},
    lambda: {name: sympy.Matrix(rows) for name, rows in parts(sympy.Symbol("s")).items()},
    lambda: {"C": [["s", "-s"], ["-s", "s"]], "G": np.eye(2, dtype=int)},
    lambda: linear_symbolic_matrix(parts(QQ["s"].gen()), QQ["s"].fraction_field()),
]


@pytest.mark.parametrize("make", CIRCUITS)
@pytest.mark.parametrize("base_ring", [None, QQ, QQ["s"], GF(5)], ids=str)
def test_degree_variable_in_every_form(make, base_ring):
    expected = linear_symbolic_matrix(parts((GF(5) if base_ring is GF(5) else QQ)["s"].gen()))
    B = linear_symbolic_matrix(make(), base_ring, degree_variable=SR.var("s"))
    assert expected == B and B.parent() is expected.parent() and B.deg_det() == 1


def test_degree_variable_beside_other_scalars():
    a, t = QQ["a, t"].gens()
    B = linear_symbolic_matrix([matrix([[a * t, t], [t, t / a + 1]])], degree_variable=t)
    assert B.deg_Det() == 1 and B.base_ring().base_ring() is QQ["a"].fraction_field()
    for root in (sqrt(ZZ(2)) * SR.var("t"), "sqrt(2) t"):
        B = linear_symbolic_matrix([[root, "2t"], ["t + 1", root]], degree_variable="t")
        assert B.deg_Det() == 1 and B.base_ring().base_ring() is AA
    s = SR.var("s")
    assert symbolic_matrices.Mixed([[s, 1], [s, 1]], {(1, 1): s}, degree_variable=s).deg_Det() == 2
    with pytest.raises(ValueError, match="no indeterminate"):
        linear_symbolic_matrix([["a x"]], GF(4, "a"), degree_variable="a")
    with pytest.warns(AmbiguousInputWarning, match="no entry has S"):
        linear_symbolic_matrix([["s + x"]], degree_variable="S")


def test_a_bare_pencil_is_warned_of_and_both_readings_can_be_written():
    t = QQ["t"].gen()
    pencil = matrix([[t + 2, 1], [0, t]])
    for data in (pencil, pencil.change_ring(SR), [["t + 2", 1], [0, "t"]]):
        with pytest.warns(AmbiguousInputWarning, match="degree_variable='t'.*names='t'") as caught:
            A = linear_symbolic_matrix(data)
        assert caught[0].filename == __file__ and linear_symbolic_matrix(data, names="t") == A
        assert linear_symbolic_matrix(data, degree_variable="t").deg_Det() == 2
    with pytest.warns(AmbiguousInputWarning, match="t is a variable"):
        assert A.deg_Det() == 0
    assert linear_symbolic_matrix(A, degree_variable="t").deg_Det() == 2


def test_degrees_without_weights_over_a_field_of_functions():
    A = linear_symbolic_matrix(circuit(*SR.var("s C G")), QQ["s"].fraction_field())
    with pytest.warns(AmbiguousInputWarning, match="s is a scalar"):
        assert A.deg_det() == 0
    assert (A.nc_rank(), A.deg_det([0, 0])) == (2, 0)
    assert linear_symbolic_matrix(A, degree_variable="s").deg_det() == 1


def test_base_ring_makes_generators_scalars_by_their_names():
    u, v, p = QQ["u, v, p"].gens()
    A = linear_symbolic_matrix(matrix([[u, p * u], [v, p * v]]), QQ["p"].fraction_field())
    assert A.rank() == 1 and A.variable_names() == ("u", "v")
    field = QQ["q, p"].fraction_field()
    M = matrix([GF(5)["p, q"].gens()]).change_ring(ZZ["p, q"])
    assert linear_symbolic_matrix([M], field).coefficients()[0].list() == list(field.gens())[::-1]


def test_square_roots_in_strings():
    rows = [["sqrt(2)", "2"], ["1", "sqrt(1 + 1)"]]
    for field in (None, AA, QuadraticField(2), QuadraticField(8, embedding=RR(-3))):
        A = linear_symbolic_matrix(rows, field)
        assert A.rank() == 1 and AA(A.coefficients()[0][0, 0]) > 0
    assert linear_symbolic_matrix([["sqrt(-4) x"]]).base_ring() is QQbar
    assert linear_symbolic_matrix([["sqrt(9/4) x"]], QQ).coefficients()[0] == QQ(3) / 2
    for field in (QQ, GF(7), QuadraticField(3)):
        with pytest.raises(ValueError, match=r"sqrt\(2\)"):
            linear_symbolic_matrix(rows, field)
    with pytest.raises(ValueError, match="not linear"):
        linear_symbolic_matrix([["sqrt(x)"]])
    assert is_nc_identity("sqrt(2) x sqrt(2)", "2x", AA)


READERS = [lambda text: linear_symbolic_matrix([[text]]), lambda text: is_nc_identity(text, "x")]


@pytest.mark.parametrize("read", READERS)
def test_functions_and_constants_in_strings(read):
    for text in ("tp(2)", "Transpose (x)", "sin(1) x", "exp(0)", "conj(x)"):
        with pytest.raises(ValueError, match="is a function"):
            read(text)
    for text in ("I", "1 + 2i", "3j", "pi + x", "x(1) + x(2)", "E(4)", "foo(1/2)", "oo"):
        with pytest.warns(AmbiguousInputWarning):
            read(text)
    for text in ("2(y + z)", "a + b + c + d + e + f + g + h + i", "alpha(1 + 1)", "x*(1)"):
        read(text)


def test_declared_names_are_plain():
    assert is_nc_identity("x(y + z)", "x y + x z")
    assert linear_symbolic_matrix([["I", "tr(2)"]], names="I, tr").nc_rank() == 1
    assert linear_symbolic_matrix([["I", "1"], ["-1", "I"]], QuadraticField(-1, "I")).rank() == 1


@pytest.mark.parametrize(
    "absent", [-Infinity, float("-inf"), -np.inf, SR(-Infinity), RR("-inf"), -sympy.oo]
)
def test_a_weight_of_minus_infinity(absent):
    A = symbolic_matrices.Edmonds(graphs.CompleteBipartiteGraph(2, 2))
    weights = [absent, -4, absent, absent]
    assert A.max_deg_minors(weights) == [0, -4, -Infinity] == A.weighted(weights).max_deg_minors()
    assert A.max_deg_minors(weights, commutative=True) == [0, -4, -Infinity]
    assert A.nc_optimal_vertex(weights, 1) == vector([0, 1, 0, 0])
    certificate = A.max_deg_minor(weights, 1, certificate=True)[1]
    assert certificate.is_for(A) and certificate.verify() and certificate.flag_form().verify()
    assert not certificate.replace(weights=[0, -4, absent, absent]).verify()
    with pytest.raises(ValueError, match="nc-rank is 1"):
        A.max_deg_submatrix(weights, 2)


def test_minus_infinity_in_the_applications():
    triangle, weights = FractionalMatroidMatching(graphs.CycleGraph(3)), [-Infinity, 2, 3]
    (value, y), dual = triangle.maximum(weights, certificate=True)
    assert (value, list(y), dual.verify()) == (3, [0, 0, 1], True)
    assert triangle.maximum(weights, perfect=True) == (-Infinity, None)
    young = BrascampLiebDatum([[1, 0], [0, 1], [1, -1]])
    for algorithm in ("matching", "blocks"):
        assert young.maximum([1, 2, -Infinity], algorithm=algorithm)[0] == 3
        assert young.maximum([1, -Infinity, -Infinity], algorithm=algorithm)[1] is None
    with pytest.raises(TypeError, match="finite"):
        triangle.maximum([Infinity, 1, 1])


def other_matroids():
    partition = PartitionMatroid([["a", "b"], ["c"], ["d", "e", "f"]])
    K4 = Matroid(graph=graphs.CompleteGraph(4), groundset="abcdef")
    found = [partition, DualMatroid(partition), partition / "a", matroids.Uniform(2, 4)]
    found += [Matroid(bases=list(K4.bases())), MatroidSum([K4, partition])]
    if hasattr(matroids, "catalog"):  # Sage 9.5 has no transversal matroids
        from sage.matroids.transversal_matroid import TransversalMatroid

        found.append(TransversalMatroid([[0, 1, 2], [2, 3, 4], [4, 5, 0]]))
    return found


@pytest.mark.parametrize("M", other_matroids(), ids=lambda M: type(M).__name__)
def test_matroids_without_a_matrix(M):
    A = symbolic_matrices.LinearMatroid(M)
    for subset in Subsets(M.groundset()).list()[:: 1 + 2 ** M.size() // 70]:
        weights = [int(x in subset) for x in A.variable_labels()]
        assert A.max_deg_minor(weights) == M.rank(subset)


def test_matroids_that_depend_on_the_field():
    fano = Matroid(bases=list(matroids.PG(2, 2).bases()))
    assert symbolic_matrices.LinearMatroid(fano, GF(4)).nc_newton_polytope().n_vertices() == 28
    assert symbolic_matrices.LinearMatroid(matroids.Uniform(2, 4), GF(3)).nc_rank() == 2
    for M, field in ((fano, QQ), (matroids.Uniform(2, 4), GF(2))):
        with pytest.raises(TypeError, match="no evident representation"):
            symbolic_matrices.LinearMatroid(M, field)


def test_graphs_of_networkx():
    edges = [(0, 1, 5), (1, 2, 7), (2, 3, 4)]
    for kind in (networkx.Graph, networkx.MultiGraph):
        G = kind()
        G.add_weighted_edges_from(edges)
        for family in (symbolic_matrices.Edmonds, symbolic_matrices.Tutte):
            assert family(G) == family(Graph(edges)) and family(G).variable_labels() == edges
        assert FractionalMatroidMatching(G).maximum("labels")[0] == 9
    assert symbolic_matrices.Edmonds(networkx.complete_bipartite_graph(3, 0)).nrows() == 3
    with pytest.raises(TypeError, match="to_undirected"):
        symbolic_matrices.Tutte(networkx.DiGraph(G))


def test_matrices_of_sympy():
    x, y = sympy.symbols("x y")
    A = linear_symbolic_matrix(sympy.Matrix([[x / 2, sympy.sqrt(2) * y], [0, 1]]))
    assert linear_symbolic_matrix([["x/2", "sqrt(2) y"], [0, 1]]) == A
    assert linear_symbolic_matrix([sympy.eye(2), sympy.SparseMatrix(2, 2, {})]).nc_rank() == 2
    a, b = sympy.symbols("a b", commutative=False)
    assert linear_symbolic_matrix(sympy.Matrix([[a, 2 * b]])).variable_names() == ("a", "b")
    for bad, error in (
        (a * b - b * a, "not linear"),
        (x + sympy.Dummy("x", real=True) * 0.5, "float"),
        (x - sympy.Symbol("x", positive=True), "two different symbols"),
    ):
        with pytest.raises((TypeError, ValueError), match=error):
            linear_symbolic_matrix(sympy.Matrix([[bad]]))


@pytest.mark.parametrize("ring", [ZZ, QQ, GF(2), GF(7), GF(10007), GF(4), GF(9)], ids=str)
def test_every_implementation_of_matrices(ring):
    plain = [
        M.change_ring(ZZ).change_ring(ring) for M in linear_symbolic_matrix(SKEW).coefficients()
    ]
    names, spaces = (
        ["flint", "linbox-double", "meataxe"],
        [MatrixSpace(ring, 3, implementation="generic")],
    )
    for name in names + ["gap"] * (
        not sage.version.version.startswith("9.")
    ):  # that libgap crashes
        with suppress(
            ImportError, RuntimeError, TypeError, ValueError
        ):  # this Sage has no such matrices
            spaces.append(MatrixSpace(ring, 3, implementation=name)(plain[0].list()).parent())
    for space in spaces:
        A = space.one() * linear_symbolic_matrix([space(M.list()) for M in plain]) * space.one()
        assert 2 * linear_symbolic_matrix(plain) == A + A and assert_certified(A, [1, 2, 4])[3] == 7


def test_no_error_is_empty():
    R = GF(101)["a, b"]
    quotient = R.quotient(R.gen(0) * R.gen(1) - 1)
    strange = [
        None,
        object(),
        quotient,
        quotient.gen(),
        RR(1),
        Infinity,
        "",
        b"x",
        {},
        {1: 2},
        1j,
        FreeAlgebra(QQ, 1, "x"),
        matrix(quotient, 1, 1, 1),
        graphs.PathGraph(2),
        ZZ.quotient(ZZ(4))(1),
    ]
    A = linear_symbolic_matrix(SKEW)
    calls = [
        linear_symbolic_matrix,
        lambda x: linear_symbolic_matrix([x]),
        lambda x: linear_symbolic_matrix([[x]]),
        lambda x: linear_symbolic_matrix([["x"]], x),
        lambda x: linear_symbolic_matrix([["x"]], names=x),
        lambda x: linear_symbolic_matrix([[x]], degree_variable="t"),
        lambda x: linear_symbolic_matrix([["x t"]], x, degree_variable="t"),
        lambda x: A.subs(x=x),
        lambda x: A.deg_Det([x] * 3),
        lambda x: is_nc_identity(x, 0),
        lambda x: BrascampLiebDatum([x]),
        *(getattr(symbolic_matrices, name) for name in ("Tutte", "LinearMatroid", "Partitioned")),
        FractionalMatroidMatching,
        A.change_ring,
        A.subs,
        A.weighted,
        A.block_sum,
    ]
    refused = 0
    for call in calls:
        for x in strange:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    call(x)
            except (TypeError, ValueError) as error:
                refused += 1
                assert len(str(error)) > 10, (call, x)
    assert refused > len(calls) * len(strange) * 3 // 4
