"""Directed graphs as arrays, against Sage's own."""

import numpy as np
import pytest
from sage.all import DiGraph

from sage_degdet.arrays.digraphs import Digraph, _sorted_topologically, grouped
from tests.differential import seeded


@pytest.mark.parametrize("seed", range(5))
def test_paths_components_and_flows(seed):
    rng, n = seeded(seed), 12
    arcs = sorted({tuple(rng.sample(range(n), 2)) for _ in range(20)})
    arcs = [(u, v) for u, v in arcs if u < v or (v, u) not in arcs]
    capacities = [rng.randint(1, 9) for _ in arcs]
    edges = [(*arc, c) for arc, c in zip(arcs, capacities)]
    G = DiGraph([range(n), edges], format="vertices_and_edges")
    graph = Digraph(n, *np.array(arcs).T)
    reached = np.flatnonzero(graph.reached_from(np.array([0, 1])))
    assert set(reached) == set(G.breadth_first_search([0, 1]))
    labels = graph.strong_components()
    assert sorted(grouped(labels, 0)) == sorted(map(sorted, G.strongly_connected_components()))
    assert all(labels[u] <= labels[v] for u, v in arcs)
    assert len(set(graph.weak_components())) == G.connected_components_number()
    flow = graph.largest_flow(np.array(capacities), 0, n - 1)
    value = flow[graph.tails == 0].sum() - flow[graph.heads == 0].sum()
    assert value == G.flow(0, n - 1, use_edge_labels=True, algorithm="FF")


def test_an_order_of_components_without_the_help_of_scipy():
    tails, heads = np.array([2, 0, 3, 3]), np.array([0, 1, 2, 3])
    assert _sorted_topologically(4, tails, heads).tolist() == [2, 3, 1, 0]
