"""One result of every kind that the package returns."""

from sage.all import GF, QQ, graphs, identity_matrix

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    QuiverRepresentation,
    all_instances,
    find_counterexample,
    symbolic_matrices,
)


def results():
    A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
    degree, best = (A.max_deg_minor([1, 2, 4], size, certificate=True)[1] for size in (3, None))
    lines = BrascampLiebDatum([[[1, 0]], [[0, 1]]])
    V = QuiverRepresentation([1, 2], [(0, 1, [[1], [1]])])
    half = QQ(1) / 2
    return [
        A.nc_rank(certificate=True)[1],
        degree,
        degree.mvmp_form(),
        degree.flag_form(),
        degree.basis_form(),
        degree.symmetric_form(),
        best.max_form(),
        best.max_flag_form(),
        A.nc_polytope_contains([1, 1, half], certificate=True)[1],
        A.nc_polytope_contains([2, 1, 0], certificate=True)[1],
        A.cross_check_polytope(),
        *(6 * A).nc_rank_exceptions(certificate=True),
        *A.max_deg_minor([1, 2, QQ["s"].gen()], certificate=True),
        A.nc_polytope_orbits(2),
        A.nc_polytope_orbits().cross_check(),
        next(A.deg_Det_steps([1, 2, 4])),
        A[:2, :].block_sum(A).dulmage_mendelsohn(fine=True),
        FractionalMatroidMatching(graphs.CycleGraph(3)).dual(),
        lines.is_finite([half, 3 * half], certificate=True)[1],
        lines.is_finite([1, 2], certificate=True)[1],
        BrascampLiebDatum([identity_matrix(3)] * 2).is_finite([half, half], certificate=True)[1],
        V.is_semistable([1, 0], certificate=True)[1],
        V.is_semistable([0, 0], certificate=True)[1],
        V.harder_narasimhan_filtration([1, 0]),
        find_counterexample(
            lambda B: B.rank() == B.nc_rank(), all_instances(3, 3, 3, GF(2), symmetry="skew")
        ),
    ]
