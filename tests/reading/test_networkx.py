"""The weights of networkx's graphs: their order, and the keys of parallel edges."""

import warnings

import networkx as nx
import pytest
from sage.all import GF, Graph, dumps, loads

from sage_degdet import AmbiguousInputWarning, FractionalMatroidMatching
from sage_degdet import symbolic_matrices as named

EDGES = [(2, 3, 9), (1, 2, 1), (0, 1, 4)]


@pytest.fixture(autouse=True)
def warnings_are_errors():
    with warnings.catch_warnings():
        warnings.simplefilter("error", AmbiguousInputWarning)
        yield


def graph(edges, kind=nx.Graph):
    G = kind()
    G.add_weighted_edges_from(edges)
    return G


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_list_follows_the_sorted_edges_with_a_warning(kind):
    G = graph([(1, 2, 1), (2, 3, 9), (0, 1, 4)], kind)
    weights, A = [w for _, _, w in G.edges(data="weight")], named.Edmonds(G)
    assert weights == [1, 4, 9]
    for B in (A, A.T, loads(dumps(A)), A.change_ring(GF(2)), A + A, A.stack(A.parent().zero())):
        with pytest.warns(AmbiguousInputWarning, match="another order"):
            assert B.max_deg_minor(weights) == 10
        assert B.max_deg_minor(dict(zip(G.edges, weights))) == B.max_deg_minor("labels") == 13
        assert B.max_deg_minor(dict(zip(B.variable_names(), weights))) == 10
    for call in (A.weighted, A.nc_optimal_vertex, FractionalMatroidMatching(G).maximum):
        with pytest.warns(AmbiguousInputWarning, match="another order") as caught:
            call(weights)
        assert len(caught) == 1


def test_no_warning_where_the_order_cannot_matter():
    G = graph(EDGES)
    A, matchings = named.Edmonds(G), FractionalMatroidMatching(G)
    assert (A.max_deg_minor([2, 2, 2]), A.max_deg_minor([4, 1, 9])) == (4, 13)
    assert len(A.labelled(A.nc_optimal_vertex("labels"))) == matchings.maximum()[0] == 2
    assert matchings.maximum({(0, 1): 1, (1, 2): 7, (2, 3): 2}, certificate=True)[0][0] == 7
    for H in (nx.path_graph(4), Graph(G)):
        assert named.Edmonds(H).max_deg_minor([1, 7, 2]) == 7


@pytest.mark.parametrize("labels", [(8, 3, 5), (None,) * 3, (1, 1, 0), (0.5, 0.5, 2.5)])
@pytest.mark.parametrize("keys", [(0, 1, 0), ("b", "a", "a")])
def test_weights_by_the_keys_of_a_multigraph(labels, keys):
    G = nx.MultiGraph()
    for (u, v), key, label in zip([(1, 0), (1, 0), (1, 2)], keys, labels):
        G.add_edge(u, v, key, cost=10 * G.number_of_edges(), weight=label)
    costs = nx.get_edge_attributes(G, "cost")
    for A in (named.Edmonds(G), loads(dumps(named.Tutte(G)))):
        for k, edge in enumerate(costs):
            ((found, _),) = A.labelled(A.nc_optimal_vertex(dict.fromkeys(costs, -1) | {edge: 1}))
            assert (set(found[:2]), found[2]) == (set(edge[:2]), labels[k])
    assert FractionalMatroidMatching(G).maximum(costs)[0] == 20
    with pytest.raises(ValueError, match="unknown variable or label"):
        A.max_deg_minor(costs | {(0, 2, 0): 1})


def test_keys_that_could_be_labels():
    A = named.Edmonds(G := graph([(0, 1, 1), (0, 1, 0)], nx.MultiGraph))
    with pytest.warns(AmbiguousInputWarning, match="keys of the multigraph"):
        assert A.max_deg_minor(nx.get_edge_attributes(G, "weight")) == 1
    assert A.max_deg_minor("labels") == 1
    with pytest.raises(TypeError, match="'labels' for the graph's own"):
        A.max_deg_minor("weight")
