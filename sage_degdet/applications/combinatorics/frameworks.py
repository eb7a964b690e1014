"""The rigidity matrices of frameworks of bars and joints."""

from __future__ import annotations

from itertools import product
from typing import Any

from sage.rings.rational_field import QQ

from sage_degdet.applications.combinatorics.graphs import vertices_and_edges
from sage_degdet.linalg.coefficients import Entries, Factored, check_variables
from sage_degdet.linalg.fields import exact_field
from sage_degdet.matrices.constructor import assembled
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels
from sage_degdet.support.computation import computation


@computation
def rigidity_matrix(G: Any, dimension: Any, base_ring: Any = QQ) -> Any:
    """
    Return the rigidity matrix of a graph whose vertices are at generic points.

    The rows follow the sorted edges. The columns and the variables are the coordinates of the
    sorted vertices, and are labelled ``(vertex, axis)``. The row of an edge `uv` has `p_u - p_v`
    in the columns of `u`, and `p_v - p_u` in those of `v`. The rank is that of the edges in the
    generic rigidity matroid; the nc-rank can be larger.

    INPUT:

    - ``G`` -- a graph of Sage or NetworkX
    - ``dimension`` -- the dimension of the space, a positive integer
    - ``base_ring`` -- an exact field; by default ``QQ``

    OUTPUT: a symbolic matrix

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = symbolic_matrices.Rigidity(graphs.PathGraph(2), 2); A
        [ x1 - x3  x2 - x4 -x1 + x3 -x2 + x4]
        sage: A.variable_labels()
        [(0, 0), (0, 1), (1, 0), (1, 1)]
        sage: symbolic_matrices.Rigidity(graphs.CompleteGraph(4), 2).rank()
        5
    """
    field, (vertices, edges) = exact_field(base_ring), vertices_and_edges(G)
    dimension = scalars.natural(dimension, "the dimension", 1)
    check_variables((len(vertices) + len(edges.items)) * dimension, "take a smaller dimension")
    coordinates = tuple((v, axis) for v in vertices for axis in range(dimension))
    place, one = {coordinate: k for k, coordinate in enumerate(coordinates)}, field.one()
    parts: list[Entries] = [{} for _ in coordinates]
    for row, (u, v, _) in enumerate(edges.items):
        if u == v:
            continue  # a loop constrains nothing
        for axis in range(dimension):
            for k, column in product((place[u, axis], place[v, axis]), repeat=2):
                parts[k][row, column] = one if k == column else -one
    items = map(Factored.from_entries, parts)
    return assembled(field, len(edges.items), len(coordinates), items, Labels(coordinates))
