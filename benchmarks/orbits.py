"""Q up to symmetry: by orbits, its cross-check, and the route to the full polytope."""

from sage.all import QQ, graphs

from benchmarks import workloads
from benchmarks.measure import compare, report, timed
from benchmarks.ratios import baselines
from sage_degdet import linear_symbolic_matrix, symbolic_matrices


def _clique(n):
    return symbolic_matrices.Tutte(graphs.CompleteGraph(n))


def _counts(A):
    found = A.nc_polytope_orbits()
    return found.n_vertices(), len(found.vertex_orbits), found.n_facets()


def polytope_orbits():
    for name, make, expected, limit in (
        ("Tutte K9", lambda: _clique(9), (79892, 19, 45), baselines(0.69)),
        ("Tutte K10", lambda: _clique(10), (635984, 24, 55), baselines(3)),
        ("Tutte K12", lambda: _clique(12), (70757968, 39, 78), None),
        ("generic 6 x 6", lambda: symbolic_matrices.Generic(6, 6), (13327, 7, 48), baselines(0.34)),
        (
            "ExteriorProduct(3, 7)",
            lambda: symbolic_matrices.ExteriorProduct(3, 7),
            (5665, 15, 427),
            baselines(0.82),
        ),
    ):
        ours = timed(lambda make=make: _counts(make()))
        report(f"Q by orbits, {name}", ours, expected, limit)
        found = make().nc_polytope_orbits()
        checked = timed(lambda found=found: found.cross_check().agrees)
        compare(f"its cross-check, {name}", checked, "Q by orbits", ours, expected=True)


def polytope_routes():
    hidden = workloads.sage_matrices(QQ, workloads.hidden_tutte_array(8))
    for name, make, target in (
        ("Tutte K8", lambda: _clique(8), {"faster": 1.5}),
        ("hidden Tutte K8", lambda: linear_symbolic_matrix(hidden), {"slower": 1.1}),
    ):
        default, cutting = (
            timed(lambda m=make, a=route: m().nc_independent_set_polytope(algorithm=a).n_vertices())
            for route in (None, "cutting")
        )
        compare(f"Q(A), {name}", default, "cutting alone", cutting, **target)


ROWS = polytope_orbits, polytope_routes
