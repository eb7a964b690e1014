"""Dulmage-Mendelsohn forms."""

import pytest
from sage.all import AA, GF, QQ, DiGraph, Graph, QQbar, matrix

from sage_degdet import linear_symbolic_matrix, symbolic_matrices
from tests.algorithms.test_rank import SKEW
from tests.differential import invertible, seeded


def hidden(A, rng):
    return invertible(rng, A.base_ring(), A.nrows()) * A * invertible(rng, A.base_ring(), A.ncols())


def classical(G, rows, columns):
    """Return the shapes of the two tails, and the graph of the strong components between them."""
    mate = {u: v for e in G.matching() for u, v in (e[:2], e[1::-1])}
    D = DiGraph(
        [
            G.vertices(sort=False),
            [sorted(e, reverse=True) for e in G.edges(sort=False, labels=False)],
        ],
        format="vertices_and_edges",
    )
    D.add_edges((i, mate[i]) for i in rows if i in mate)
    wide = set(D.breadth_first_search([j for j in columns if j not in mate]))
    tall = set(D.reverse().breadth_first_search([i for i in rows if i not in mate]))
    shapes = [(len(part & set(rows)), len(part & set(columns))) for part in (wide, tall)]
    return shapes, D.subgraph(set(G) - wide - tall).strongly_connected_components_digraph()


@pytest.mark.parametrize("seed", range(10))
def test_bipartite_graphs_also_in_disguise(seed):
    rng = seeded(seed)
    rows, columns = range(9), range(9, 9 + rng.randint(8, 10))
    edges = {(rng.choice(rows), rng.choice(columns)) for _ in range(14)} | {
        (i, i + 9) for i in range(6)
    }
    G = Graph([[*rows, *columns], list(edges)], format="vertices_and_edges")
    tails, order = classical(G, rows, columns)
    A = symbolic_matrices.Edmonds(G, rng.choice([QQ, GF(2), GF(9)]), left=rows)
    for B in (
        A,
        hidden(A, rng),
        linear_symbolic_matrix([M.dense_matrix() for M in hidden(A, rng).coefficients()]),
    ):
        form = B.dulmage_mendelsohn(fine=True)
        parts = (
            [size for size in form.block_sizes if sign * (size[1] - size[0]) > 0]
            for sign in (1, -1)
        )
        assert [tuple(sum(size[s] for size in part) for s in (0, 1)) for part in parts] == tails
        assert sorted(r for r, s in form.block_sizes if r == s) == sorted(
            len(v) // 2 for v in order
        )
        assert (
            form.poset.hasse_diagram()
            .transitive_closure()
            .is_isomorphic(order.reverse().transitive_closure())
        )
        assert form.verify() and sum(filter(None, form.irreducible)) == len(order)


def test_kroneckers_canonical_form():
    def L(k):
        return linear_symbolic_matrix(
            [matrix(QQ, k, k + 1, lambda i, j, s=s: j == i + s) for s in (0, 1)]
        )

    regular = linear_symbolic_matrix(
        [matrix.identity(3), matrix([[0, 1, 0], [-1, 0, 0], [0, 0, 5]])]
    )
    A = (
        L(2)
        .block_sum(L(3).transpose())
        .block_sum(regular)
        .block_sum(L(0))
        .block_sum(L(2))
        .block_sum(L(1))
    )
    A = hidden(A, seeded(0))
    assert A.dulmage_mendelsohn().block_sizes == ((0, 1), (1, 2), (4, 6), (3, 3), (4, 3))
    for field, sizes in ((QQ, [1, 2]), (GF(5), [1, 1, 1]), (GF(3), [1, 2])):
        form = A.change_ring(field).dulmage_mendelsohn(fine=True)
        assert sorted(form.blocks[b].nrows() for b in form.poset) == sizes and form.verify()
        assert all(form.irreducible[b] for b in form.poset)


def test_blocks_that_need_a_blow_up():
    S = linear_symbolic_matrix(SKEW)
    form = hidden(S.block_sum(S.subs(x="w")), seeded(1)).dulmage_mendelsohn(fine=True)
    assert (
        form.block_sizes == ((3, 3), (3, 3)) and form.irreducible == [True, True] and form.verify()
    )
    assert not form.replace(
        pieces=[(6, 6)], block_sizes=[(6, 6)], points=form.points[:1], tests=form.tests[:1]
    ).verify()


def test_a_block_that_is_not_decided_says_so():
    """Twice the quaternions, whose algebra has no singular element that chance would find."""
    i, j = matrix([[0, -1], [1, 0]]), matrix([[1, 0], [0, -1]])
    I, J = i.tensor_product(j), matrix.identity(2).tensor_product(i)
    H = linear_symbolic_matrix([I**0, I, J])
    form = hidden(H.block_sum(H), seeded(0)).dulmage_mendelsohn(fine=True)
    assert None in form.irreducible and "not proved irreducible" in repr(form) and form.verify()
    assert not form.replace(tests=[()] * len(form.tests)).verify()


def test_layered_mixed_matrices(tmp_path):
    """The exact rows cancel in the first column, which their pattern does not show."""
    A = symbolic_matrices.LayeredMixed([[1, 1, 0], [1, 1, 1]], [[1, 1, 1]])
    form = A.dulmage_mendelsohn(fine=True)
    assert form.column_blocks == [[0, 1], [2]] and form.poset.cover_relations() == [[0, 1]]
    form.plot().save(str(tmp_path / "blocks.png"))
    assert (tmp_path / "blocks.png").stat().st_size > 500
    assert symbolic_matrices.LayeredMixed([], [[1, 0]]).dulmage_mendelsohn().block_sizes == (
        (0, 1),
        (1, 1),
    )
    with pytest.raises(ValueError, match="2 columns, but T has 1"):
        symbolic_matrices.LayeredMixed([[1, 1]], [[1]])


def test_empty_matrices():
    for r, s, sizes in ((0, 0, ()), (0, 2, ((0, 2),)), (2, 2, ((0, 2), (2, 0)))):
        form = linear_symbolic_matrix([matrix(QQ, r, s)]).dulmage_mendelsohn(fine=True)
        assert form.block_sizes == sizes and form.verify()


@pytest.mark.parametrize("field", [AA, QQbar], ids=str)
def test_fine_form_over_algebraic_numbers(field):
    def fine(rows):
        form = linear_symbolic_matrix(rows, field).dulmage_mendelsohn(fine=True)
        assert form.verify()
        return [(r, proved) for (r, _), proved in zip(form.block_sizes, form.irreducible)]

    assert fine([["a", 0, "d"], [0, "e", "b"], ["c", 0, 0]]) == [(1, True)] * 3
    assert fine([[0, "x", "y"], ["-x", 0, "z"], ["-y", "-z", 0]]) == [(3, True)]
    assert fine([["x", "-y"], ["y", "x"]]) == ([(2, True)] if field is AA else [(1, True)] * 2)
    # This splits by a cube root of 2, so it must not be called irreducible.
    assert fine([["x", "y", 0], [0, "x", "y"], ["2y", 0, "x"]]) == [(3, None)]
