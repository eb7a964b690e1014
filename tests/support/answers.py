"""Answers whose computation passes through private parts of Sage, where those are at hand."""

from sage.all import GF, QQ, graphs, matrix

from sage_degdet import linear_symbolic_matrix, symbolic_matrices


def answers():
    found = []
    for field in (QQ, GF(2), GF(101), GF(10007)):
        # Dense coefficients of size 9, with a common zero block of 4 rows and 7 columns.
        def entry(k, i, j, field=field):
            is_zero = i < 4 and j < 7
            return 0 if is_zero else field(pow(3 + k, 9 * i + j * j, 1009)) / 7

        A = linear_symbolic_matrix(
            [matrix(field, 9, 9, lambda i, j, k=k: entry(k, i, j)) for k in range(4)]
        )
        rank, certificate = A.nc_rank(certificate=True)
        found += [rank, certificate.verify(), A.max_deg_minors([1, 2, 3, 5])]
    for base in (QQ, GF(3)):
        ring = base["x"]
        field = ring.quotient(ring([1, 0, 1]), "i")
        i = field.gen()
        A = linear_symbolic_matrix(
            [matrix(field, [[1, i], [i, -1]]), matrix(field, [[i, -1], [0, 0]])]
        )
        rank, certificate = A.nc_rank(certificate=True)
        found += [rank, certificate.verify(), A.max_deg_minors([1, 2])]
    Q = symbolic_matrices.Tutte(graphs.CompleteGraph(3)).nc_independent_set_polytope()
    return [*found, sorted(Q.vertices_list())]
