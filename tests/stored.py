"""
The objects in ``fixtures/format_*.sobj``.

Those files stand for what users have saved, and are never written again. A new format gets a new
file, from ``python -m tests.stored PATH``.
"""

import sys

from sage.all import GF, QQ, Graph, Infinity, identity_matrix, matrix, save

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    FreeSkewField,
    QuiverRepresentation,
    all_instances,
    find_counterexample,
    linear_symbolic_matrix,
    nc_inverse,
    symbolic_matrices,
)
from tests.algorithms.test_rank import SKEW
from tests.fields import FIELDS, irrational

GRAPH = Graph([("a", "b", 3), ("b", "c", QQ(9) / 2), ("a", "c", 4), ("c", "d", 1)])
WEIGHTS_IN_S = [QQ["s"](coefficients) for coefficients in ([1, 1], [2, 1], [4, -1])]


def inputs():
    """Return objects that do not depend on chance, and so can be compared after loading."""
    objects = {}
    for name, field in FIELDS.items():
        S = matrix(field, [[1, irrational(field), 0], [0, 1, ~irrational(field)], [0, 0, 1]])
        A = S * linear_symbolic_matrix(SKEW, field)
        objects[f"sparse over {name}"] = A
        objects[f"dense over {name}"] = linear_symbolic_matrix(A.coefficients(), field)
    t = GF(7)["t"].gen()
    F = FreeSkewField(GF(9), "x, y")
    x, y = F.gens()
    return objects | {
        "skew field": F,
        "rational function": ~(x * y - y * x) + F.base_ring().gen() * x,
        "inverse": nc_inverse(matrix([[x, y], [1, x]]))[0, 1],
        "quiver": QuiverRepresentation({"a": 2, "b": 2}, [("a", "b", [[1, 1], [0, 0]])], GF(4)),
        "constant terms": linear_symbolic_matrix([["x + 1", "y"]]),
        "rational": linear_symbolic_matrix(
            [matrix([[1 / t, 1 / (t + 1)], [1 / (t + 1), 1 / (t + 2)]])]
        ),
        "empty": linear_symbolic_matrix([matrix(GF(4), 0, 2)]),
        "graph": symbolic_matrices.Tutte(GRAPH),
        "triangle": symbolic_matrices.Tutte(Graph([(0, 1), (0, 2), (1, 2)])),
        "space": symbolic_matrices.Tutte(GRAPH).parent(),
        "graph matchings": FractionalMatroidMatching(GRAPH),
        "plane matchings": FractionalMatroidMatching([[[1, 0, 1], [0, 1, 1]]], GF(3)),
        "path": QuiverRepresentation([1, 1, 1], [(0, 1, [[1]]), (1, 2, [[1]])]),
        "star": QuiverRepresentation([1, 1, 1, 2], [(k, 3, [[1], [k]]) for k in range(3)]),
        "pattern": symbolic_matrices.Generic([[1, 1, 0], [0, 1, 1]]),
        "field with options": linear_symbolic_matrix([["a*x"]], GF(9, "a", repr="log")),
        "family": linear_symbolic_matrix([["s*x", "2*x"], ["y/s", "y"]], QQ["s"].fraction_field()),
        "datum": BrascampLiebDatum([[1, 0], [0, 1], [1, -1], identity_matrix(2)]),
    }


def certificates(objects):
    found = {}
    for name, A in objects.items():
        if name.startswith("dense") or name == "empty":
            found[f"rank, {name}"] = A.nc_rank(certificate=True)[1]
            found[f"degree, {name}"] = A.max_deg_minor(
                [1] * len(A.variable_names()), certificate=True
            )[1]
    A, datum, half = objects["graph"], objects["datum"], QQ(1) / 2
    degree = A.max_deg_minor("labels", certificate=True)[1]
    for form in ("mvmp", "flag", "basis", "max", "max_flag", "symmetric"):
        found[form] = getattr(degree, f"{form}_form")()
    return found | {
        "filtration": objects["quiver"].harder_narasimhan_filtration([1, 0]),
        "unstable": objects["quiver"].is_semistable([1, 0], certificate=True)[1],
        "semistable": objects["quiver"].is_semistable([1, 1], certificate=True)[1],
        "fine form": A.dulmage_mendelsohn(fine=True),
        "flows": objects["pattern"].dulmage_mendelsohn(),
        "remainders": objects["pattern"].dulmage_mendelsohn(algorithm="rank_one"),
        "thin": objects["path"].is_semistable([2007, 1, -2000], certificate=True)[1],
        "small weights": objects["star"].harder_narasimhan_filtration([10**9, 10**9 + 1, 1, 0]),
        "exceptions": objects["family"].degree_exceptions([1, 2], certificate=True)[1],
        "degree function": objects["triangle"].max_deg_minor(WEIGHTS_IN_S, certificate=True)[1],
        "orbits": objects["triangle"].nc_polytope_orbits().cross_check(),
        "degree in t": objects["rational"].deg_Det(certificate=True)[1],
        "combination": A.nc_polytope_contains([half] * 4, certificate=True)[1],
        "inequality": A.nc_polytope_contains([2, 1, 0, 0], certificate=True)[1],
        "chain": objects["graph matchings"].dual("labels"),
        "violation": datum.is_finite([2, 0, 0, 0], certificate=True)[1],
        "blocks": datum.is_finite([half, half, 0, half], certificate=True, algorithm="blocks")[1],
    }


def records(objects):
    A = objects["graph"]
    return {
        "report": A.cross_check_polytope(),
        "exceptions": objects["family"].polytope_exceptions(),
        "degree function": objects["triangle"].max_deg_minor(WEIGHTS_IN_S),
        "orbits": objects["triangle"].nc_polytope_orbits(),
        "sweep": find_counterexample(
            lambda B: B.rank() == B.nc_rank(), all_instances(2, 2, None, GF(2), up_to="equivalence")
        ),
        "step": next(A.deg_Det_steps("labels")),
        "search": find_counterexample(
            lambda B: B.deg_Det() == -Infinity, all_instances(2, 2, None, GF(2))
        ),
        "constant": objects["datum"].constant([QQ(2) / 3] * 3 + [0]),
    }


if __name__ == "__main__":
    objects = inputs()
    save((objects, certificates(objects), records(objects)), sys.argv[1])
