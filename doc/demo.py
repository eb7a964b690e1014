"""A short tour, computed as it is printed: ``make demo``."""

from sage.all import QQ, Graph, graphs, matrix

from sage_degdet import FractionalMatroidMatching, linear_symbolic_matrix, symbolic_matrices

x, y, z = QQ["x, y, z"].gens()
A = linear_symbolic_matrix(matrix([[0, x, y], [-x, 0, z], [-y, -z, 0]]))
rank, certificate = A.nc_rank(certificate=True)
print(f"""
A rank gap
----------
{A}
rank {A.rank()} if the variables commute, and {rank} if they do not
{certificate}; verified: {certificate.verify()}
with weights 1, 2, 4, the largest degrees of minors are {A.max_deg_minors([1, 2, 4])},
and the Dieudonne determinant has degree {A.deg_Det([1, 2, 4])}""")

G = Graph([("a", "b", 5), ("b", "c", 5), ("a", "c", 6), ("c", "d", 1), ("d", "e", 2)])
T = symbolic_matrices.Tutte(G)
weight, matching = FractionalMatroidMatching(G).maximum("labels")
print(f"""
A weighted graph
----------------
edges: {G.edges(sort=True)}
degrees of the minors of its Tutte matrix: {T.max_deg_minors("labels")}
the heaviest fractional matching weighs {weight}:""")
for edge, share in T.labelled(matching):
    print(f"  {share} of {edge[:2]}")

petersen = symbolic_matrices.Tutte(graphs.PetersenGraph()).nc_independent_set_polytope()
print(f"""
A polytope
----------
Q(A) has the vertices {sorted(A.nc_independent_set_polytope().vertices_list())}
for the Petersen graph, Q has {petersen.n_vertices()} vertices and {petersen.n_facets()} facets

The cross-check of Q_3(A) against actual blow-ups
-------------------------------------------------
{A.cross_check_polytope(size=3)}

Go on with `make sage`, or build the manual with `make doc`.""")
