"""The catalog's matrices of Lie algebras and of frameworks, against their definitions."""

import pytest
from sage.all import (
    GF,
    QQ,
    RR,
    ZZ,
    DiGraph,
    Graph,
    LieAlgebra,
    dumps,
    graphs,
    lie_algebras,
    loads,
    matrix,
    vector,
)

from sage_degdet import LimitError, symbolic_matrices

Adjoint, Rigidity = symbolic_matrices.Adjoint, symbolic_matrices.Rigidity


def filiform():
    return LieAlgebra(QQ, {("x", "y"): {"z": 1}, ("x", "z"): {"w": 2}}, names="x,y,z,w")


def subalgebra():
    x, y, z, _ = filiform().gens()
    return filiform().subalgebra([x + y, z])


ALGEBRAS = {
    "Chevalley basis": lambda: LieAlgebra(QQ, cartan_type=["B", 2]),
    "matrices": lambda: lie_algebras.sl(QQ, 3, representation="matrix"),
    "Heisenberg": lambda: lie_algebras.Heisenberg(QQ, 2),
    "structure constants": filiform,
    "subalgebra": subalgebra,
    "Witt": lambda: lie_algebras.pwitt(GF(5), 5),
    "abelian": lambda: lie_algebras.abelian(QQ, names="a,b"),
}


@pytest.mark.parametrize("name", ALGEBRAS)
def test_the_columns_of_an_adjoint_matrix_are_the_brackets(name):
    g = ALGEBRAS[name]()
    A = Adjoint(g)
    basis = [g.basis()[key] for key in A.variable_labels()]
    assert A.dimensions() == (g.dimension(), g.dimension()) == (len(basis), len(basis))
    for e, M in zip(basis, A.coefficients()):
        for f, column in zip(basis, M.columns()):
            assert g.bracket(e, f) == sum((c * b for c, b in zip(column, basis)), g.zero())
    copy = loads(dumps(A))
    assert copy == A and copy.variable_labels() == A.variable_labels()


def test_the_field_of_an_adjoint_matrix():
    sl3 = LieAlgebra(ZZ, cartan_type=["A", 2])
    assert Adjoint(sl3).base_ring() is QQ
    assert Adjoint(sl3, GF(3)) == Adjoint(sl3).change_ring(GF(3))
    assert (Adjoint(sl3).nc_rank(), Adjoint(sl3, GF(3)).nc_rank()) == (8, 7)
    R = QQ["s"]
    family = Adjoint(LieAlgebra(R, {("x", "y"): {"y": R.gen()}}, names="x,y"))
    assert family.base_ring() is R.fraction_field()
    assert family.max_deg_minor({"x": 3, "y": 1}) == 3  # s is a scalar, and has no degree


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_rigidity_matrix_is_half_the_jacobian_of_the_squared_lengths(dimension):
    G = Graph([("a", "b"), ("a", "b"), ("b", "c"), ("c", "c")], multiedges=True, loops=True)
    G.add_vertex("d")
    A = Rigidity(G, dimension)
    R = QQ[A.variable_names()]
    x = dict(zip(A.variable_labels(), R.gens()))
    p = {v: vector([x[v, axis] for axis in range(dimension)]) for v in G}
    lengths = [(p[u] - p[v]) * (p[u] - p[v]) / 2 for u, v, _ in G.edges(sort=True)]
    jacobian = matrix([[f.derivative(y) for y in R.gens()] for f in lengths])
    assert sum(y * M for y, M in zip(R.gens(), A.coefficients())) == jacobian


def test_ranks_of_frameworks():
    assert Rigidity(graphs.CompleteBipartiteGraph(3, 3), 2).rank() == 9
    assert Rigidity(graphs.CompleteGraph(5), 3, GF(101)).rank() == 9
    assert Rigidity(Graph(), 2).dimensions() == (0, 0)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Adjoint(QQ), TypeError, "expected a Lie algebra"),
        (lambda: Adjoint("A2"), TypeError, "expected a Lie algebra"),
        (lambda: Adjoint(LieAlgebra(QQ, "x,y")), ValueError, "no finite basis"),
        (lambda: Adjoint(lie_algebras.cross_product(RR)), TypeError, "not exact"),
        (lambda: Rigidity(DiGraph([(0, 1)]), 2), TypeError, "undirected"),
        (lambda: Rigidity(graphs.PathGraph(2), 0), ValueError, "dimension"),
        (lambda: Rigidity(graphs.PathGraph(2), 10**9), LimitError, "smaller dimension"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
