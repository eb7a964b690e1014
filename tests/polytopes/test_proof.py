"""The cross-check as a proof: against wrong solvers, forged reports and unlucky fields."""

from pathlib import Path

import pytest
from sage.all import GF, QQ, FunctionField, Polyhedron, dumps, graphs, load, loads, matrix, vector

from sage_degdet import limits, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.algorithms.degrees.routes import DEGREES
from sage_degdet.algorithms.rank.routes import NC_RANK
from sage_degdet.certificates.exponents import BlowUpMinors
from sage_degdet.certificates.polytope import HalfSpace, vertices_of
from sage_degdet.linalg.finite_images import finite_image
from sage_degdet.polytopes.blow_ups import duals, newton
from sage_degdet.polytopes.cone import Cone
from sage_degdet.polytopes.polyhedra import constraints, from_both
from tests import reference, stored
from tests.algorithms.test_rank import SKEW
from tests.differential import seeded
from tests.fields import FIELDS, irrational
from tests.forgeries import assert_no_forgery
from tests.polytopes.test_polytopes import degree_polytope, hidden
from tests.small_sizes import small_sizes

PAW = graphs.CycleGraph(3)
PAW.add_edge(2, 3)
TRIANGLE = linear_symbolic_matrix(SKEW)


def wrong_polytopes(Q):
    """Return polytopes near Q by name, each with the verdict on it."""
    m, (*others, last) = Q.ambient_dim(), sorted(Q.vertices_list())
    step = vector(QQ, [1, -1] + [0] * (m - 2))
    return {
        "a vertex too few": (Polyhedron(others), "contradiction"),
        "a corner cut off": (
            Polyhedron([*others, (8 * vector(last) + Q.center()) / 9]),
            "contradiction",
        ),
        "shifted": (Q + step, "contradiction"),
        "a facet": (Q.facets()[0].as_polyhedron(), "contradiction"),
        "a point": (Polyhedron([last]), "contradiction"),
        "empty": (Polyhedron(ambient_dim=m), "contradiction"),
        "a vertex too many": (Polyhedron([*others, last, vector(last) + step]), "inconclusive"),
        "stretched": (2 * Q - Q.center(), "inconclusive"),
    }


@pytest.mark.parametrize("size", [None, 2])
@pytest.mark.parametrize("algorithm", [None, "evaluated"])
def test_a_solver_that_returns_a_wrong_polytope(monkeypatch, size, algorithm):
    A, Q = hidden(symbolic_matrices.Tutte(PAW)), degree_polytope(PAW)
    if size is not None:
        Q &= Polyhedron(eqns=[[-size, 1, 1, 1, 1]])
    for name, (polytope, verdict) in {"right": (Q, "agrees"), **wrong_polytopes(Q)}.items():
        monkeypatch.setattr(newton, "nc_polytope", lambda *_, polytope=polytope: polytope)
        report = A.cross_check_polytope(size, 2, algorithm=algorithm)
        assert report.verdict == verdict, name
        assert report.verify() is (verdict != "inconclusive"), name
        assert report.contains_q is (verdict != "contradiction"), name


def test_a_solver_that_returns_the_polytope_of_the_ordinary_minors(monkeypatch):
    A = symbolic_matrices.Tutte(graphs.CompleteGraph(5))
    P = A.independent_set_polytope()
    monkeypatch.setattr(newton, "nc_polytope", lambda *_: P)
    report = A.cross_check_polytope()
    assert report.agrees is False and report.rows[0].is_equal and report.rows[1].stray
    assert report.verify() and report.replace(certificate=None).verify()
    early = A.cross_check_polytope(max_d=1)
    assert early.agrees is False and early.verify() and "no blow-up up to d = 1" in repr(early)


@pytest.mark.parametrize("fault", ["low", "high", "low weights", "high weights"])
def test_a_solver_whose_certificates_are_wrong(monkeypatch, fault):
    """With degrees that are too low, it would confirm P. With higher ones, it would refute Q."""
    genuine = duals._optimum

    def wrong(A, size, normal):
        if fault.endswith("weights"):  # a right certificate for another question
            return genuine(A, size, [0 if fault == "low weights" else 2 * a for a in normal])
        found = genuine(A, size, normal)
        return found.replace(value=found.value + (-1 if fault == "low" else 1))

    P, Q = TRIANGLE.independent_set_polytope(), TRIANGLE.nc_independent_set_polytope()
    monkeypatch.setattr(duals, "_optimum", wrong)
    for report in (TRIANGLE.cross_check_polytope(None, 1, P), TRIANGLE.cross_check_polytope()):
        assert report.agrees is report.contains_q is None
        assert not report.is_proved and not report.verify() and "solver fails" in repr(report)
    assert TRIANGLE.cross_check_polytope(polytope=P).agrees is False
    assert TRIANGLE.cross_check_polytope(polytope=Q).agrees is None


def test_a_solver_whose_vertices_and_inequalities_differ(monkeypatch):
    """Blow-ups reach all its vertices, and obey all its inequalities."""
    P, Q = TRIANGLE.independent_set_polytope(), TRIANGLE.nc_independent_set_polytope()
    inequalities = [list(map(int, row)) for row in constraints(Q)[0]]
    both = from_both([[1, *map(int, u)] for u in P.vertices()], inequalities, [], 3)
    assert both.n_vertices() == 4 and both.n_inequalities() == 6
    monkeypatch.setattr(newton, "nc_polytope", lambda *_: both)
    report = TRIANGLE.cross_check_polytope()
    assert report.agrees is None and not report.verify() and "different polytopes" in repr(report)


def test_a_saved_report_is_verified_without_solvers_or_cones(monkeypatch):
    A = hidden(symbolic_matrices.Tutte(graphs.HouseGraph()))
    reports = [A.cross_check_polytope(size) for size in (None, 5)]
    reports.append(A.cross_check_polytope(polytope=A.independent_set_polytope()))
    saved = dumps(reports)
    monkeypatch.delattr(DEGREES, "routes")
    monkeypatch.delattr(NC_RANK, "routes")
    monkeypatch.delattr(Cone, "cut")
    assert loads(saved) == reports
    for report in loads(saved):
        assert report.verify() and report.is_for(A) and not report.is_for(TRIANGLE)
        assert report.certificate.is_for(A) and not report.certificate.is_for(TRIANGLE)


@pytest.mark.parametrize("algorithm", ["symbolic", "graded", "evaluated"])
def test_empty_polytopes_and_zero_coefficients(algorithm):
    A = linear_symbolic_matrix([["x", "y"], ["x", "y"]], names="x, unused, y")
    zero = linear_symbolic_matrix([matrix(QQ, 2, 2)])
    for B, size, count in (
        (A, None, 3),
        (A, 0, 1),
        (A, 1, 2),
        (A, 2, 0),
        (zero, None, 1),
        (zero, 1, 0),
    ):
        report = B.cross_check_polytope(size, algorithm=algorithm)
        assert report.agrees and report.verify() and len(report.certificate.vertices) == count
        m = report.dimension
        other = Polyhedron(ambient_dim=m) if count else Polyhedron([[1] * m])
        wrong = B.cross_check_polytope(size, polytope=other, algorithm=algorithm)
        assert (wrong.agrees, wrong.verify()) == ((False, True) if count else (None, False))


@pytest.mark.parametrize("algorithm", ["symbolic", "evaluated"])
def test_minors_are_numbered_as_in_a_matrix_with_empty_lines(algorithm):
    cells = [{(7, 9): 1, (8, 20): 1}, {(8, 9): 1}, {(7, 20): 2}]
    A = linear_symbolic_matrix([matrix(QQ, 30, 40, own, sparse=True) for own in cells])
    report = A.cross_check_polytope(2, algorithm=algorithm)
    assert set(report.certificate.minors) == {((7, 8), (9, 20))} and report.verify()


def algebraic_function_field():
    K = FunctionField(GF(3), "s")
    return K.extension(K["y"].gen() ** 2 - K.gen(), "y")


@pytest.mark.parametrize(
    "name", ["GF(2)", "GF(9)", "GF(2^61-1)", "relative", "AA", "GF(2)(s)", "QQ(r,s)", "algebraic"]
)
def test_reports_are_verified_over_each_kind_of_field(name):
    field = algebraic_function_field() if name == "algebraic" else FIELDS[name]
    S = matrix(field, [[1, irrational(field), 0], [0, 1, 0], [0, 0, 1]])
    A = S * linear_symbolic_matrix(SKEW, field)
    certificate = A.cross_check_polytope(3).certificate
    assert certificate.verify() and not certificate.replace(blow_up_size=1).verify()
    with small_sizes():
        assert certificate.verify()


def test_the_verifier_gets_past_unlucky_primes():
    N = QQ.prod(finite_image(QQ, attempt)[0].cardinality() for attempt in range(6))
    for x in (N, 1 / N):
        A = linear_symbolic_matrix([matrix([[1, 1], [1, 1 + x]]), matrix([[0, 0], [0, 1]])])
        report = A.cross_check_polytope(2)
        assert sorted(report.certificate.vertices) == [(1, 1), (2, 0)] and report.verify()


@pytest.mark.parametrize("field", [QQ, GF(2)], ids=str)
def test_a_minor_shows_the_weight_of_its_exponents_and_no_more(field):
    """The determinant is x y z - x^3 - y^3."""
    A = linear_symbolic_matrix([["x", "y", 0], ["y", "z", "x"], [0, "x", "y"]], field, "x, y, z")
    minors, whole = BlowUpMinors(A._data, 1), (range(3), range(3))
    exponents = reference.exponents(A, 3)
    for normal in ([1, 0, 0], [0, 2, 1], [0, 0, 1], [-3, 1, 4]):
        for u in ((1, 1, 1), (3, 0, 0), (0, 3, 0), (0, 0, 3), (0, 1, 2), (1, 0, 2)):
            within = [v for v in exponents if all(x or not y for x, y in zip(u, v))]
            expected = any(vector(normal) * (vector(v) - vector(u)) >= 0 for v in within)
            assert minors.reach(u, normal, whole) is expected


def test_vertices_of_half_spaces():
    quadrant = [HalfSpace((-1, 0), 0), HalfSpace((0, -1), 0)]
    assert vertices_of(quadrant, 2) is None
    assert vertices_of([*quadrant, HalfSpace((1, 1), -1)], 2) == set()
    assert vertices_of([*quadrant, HalfSpace((2, 1), 1)], 2) == {(0, 0), (QQ(1) / 2, 0), (0, 1)}


def with_polytope(report, polytope, bounds):
    """Put another polytope into a report, with all the fields that must follow."""
    own, vertices = report.certificate, [tuple(u) for u in polytope.vertices()]
    described = dict(zip(("inequalities", "equations"), constraints(polytope)))
    minors = [(range(sum(u)), range(sum(u))) for u in vertices]
    known = dict(zip(own.vertices, own.minors))
    certificate = own.replace(
        **described,
        vertices=vertices,
        minors=[known.get(u, minor) for u, minor in zip(vertices, minors)],
        bounds=bounds,
        blow_up_size=1,
    )
    row = report.rows[0].replace(exponents=vertices, missed=())
    return report.replace(**described, rows=[row], certificate=certificate)


def test_forged_agreements():
    report = TRIANGLE.cross_check_polytope()
    own, (first, second) = report.certificate, report.rows
    P, Q = report.polytopes.values()
    ordinary = [r for r, u in enumerate(own.vertices) if u != (1, 1, 1)]
    without_top = own.replace(
        vertices=[own.vertices[r] for r in ordinary],
        minors=[own.minors[r] for r in ordinary],
        blow_up_size=1,
    )
    forgeries = [
        report.replace(rows=[first.replace(missed=())], certificate=without_top),
        report.replace(rows=[first.replace(missed=()), second]),
        report.replace(rows=[second]),
        report.replace(inequalities=constraints(P)[0]),
        report.replace(size=3),
        report.replace(coefficients=TRIANGLE._data.select([0, 1, 1])),
        report.replace(certificate=own.replace(minors=own.minors[::-1])),
        report.replace(certificate=own.replace(bounds=[None] * len(own.bounds))),
        with_polytope(report, Q, own.bounds),  # d = 1 does not fill it
        *(with_polytope(report, P, [*own.bounds[:3], bound]) for bound in own.bounds),
    ]
    assert report.verify()
    for forgery in forgeries:
        assert forgery.agrees and forgery.verify() is False, forgery


def test_forged_contradictions():
    right = TRIANGLE.cross_check_polytope()
    wrong = TRIANGLE.cross_check_polytope(polytope=right.polytopes[1])
    first, second = wrong.rows
    forgeries = [
        wrong.replace(inequalities=right.inequalities),
        wrong.replace(inequalities=right.inequalities, rows=[first]),
        wrong.replace(rows=[first.replace(stray=[(1, 1, 1)])]),
        wrong.replace(rows=[first.replace(stray=[(1, 1, 1)]), second]),
        wrong.replace(rows=[first, second.replace(stray=[(6, 0, 0)])]),
        wrong.replace(rows=[first, second.replace(stray=[(9, 0, 0)])]),
        wrong.replace(rows=[first, second.replace(stray=[(4, 0, 0)])]),
        wrong.replace(size=2, certificate=None),
        right.replace(rows=wrong.rows),
    ]
    assert wrong.verify()
    for forgery in forgeries:
        assert forgery.agrees is False and forgery.verify() is False, forgery


def test_no_random_change_verifies_a_false_claim():
    def is_true(claim):
        A = linear_symbolic_matrix([claim.coefficients.matrix(k) for k in range(3)])
        sizes = range(4) if claim.size is None else [int(claim.size)]
        Q = reference.hull(set().union(*(reference.exponents(A, s, 2) for s in sizes)), 3)
        given = Polyhedron(ieqs=claim.inequalities, eqns=claim.equations, base_ring=QQ)
        return given == Q if getattr(claim, "agrees", True) else (given & Q) != Q

    reports = [TRIANGLE.cross_check_polytope(size) for size in (None, 1, 2, 3)]
    claims = [*reports, *(report.certificate for report in reports)]
    claims.append(TRIANGLE.cross_check_polytope(polytope=reports[0].polytopes[1]))
    assert assert_no_forgery(seeded(0), claims, 15, is_true) > 80


def test_large_normals():
    thin = Polyhedron(ieqs=[[2 * 10**30, -(10**30), -(10**30) + 1, -(10**30) + 7]])
    report = TRIANGLE.cross_check_polytope(polytope=TRIANGLE.nc_independent_set_polytope() & thin)
    assert report.agrees is False and report.verify()


def test_where_the_table_stops():
    square = symbolic_matrices.Tutte(graphs.CycleGraph(4))
    P, wedge = TRIANGLE.independent_set_polytope(), symbolic_matrices.ExteriorProduct(2, 5)
    Q = square.nc_independent_set_polytope()
    top = wedge.nc_newton_polytope()
    with limits(expansion_terms=1000, determinant_work=0):
        cut_short = square.cross_check_polytope(max_d=9, polytope=Q)
        too_costly = square.cross_check_polytope(polytope=2 * Q)
    with limits(expansion_terms=0, determinant_work=10**6):
        not_asked = wedge.cross_check_polytope(10, polytope=top)
    for report, rows, verdict, words in (
        (square.cross_check_polytope(), 1, "agrees", "no larger blow-up can add"),
        (square.cross_check_polytope(max_d=3), 3, "agrees", "that is max_d"),
        (TRIANGLE.cross_check_polytope(max_d=1), 1, "inconclusive", "that is max_d"),
        (TRIANGLE.cross_check_polytope(None, 5, P), 2, "contradiction", "max_d = 5 is not needed"),
        (TRIANGLE.cross_check_polytope(polytope=2 * P), 2, "inconclusive", "in theory"),
        (cut_short, 1, "agrees", "max_d = 9 is out of reach, since"),
        (too_costly, 1, "inconclusive", "past limits.determinant_work"),
        (not_asked, 2, "inconclusive", "give max_d"),
    ):
        assert (len(report.rows), report.verdict) == (rows, verdict), words
        assert words in report.stop_reason
        assert f"stopped at d = {rows}: {report.stop_reason}" in repr(report)
        assert report.stopped_by_limit == ("limits" in report.stop_reason)


@pytest.mark.parametrize("name", ["format_1.sobj", "format_2.sobj"])
def test_reports_of_earlier_releases(name):
    report = load(str(Path(stored.__file__).parent / "fixtures" / name))[2]["report"]
    assert report.agrees and not report.is_proved  # as when it was saved: a row is not symbolic
    assert report.verify() == (name != "format_1.sobj")  # that one lacks the matrix


def test_what_a_report_without_a_certificate_proves():
    def as_released(report):
        return report.replace(certificate=None, stop_reason=None)

    enough = as_released(TRIANGLE.cross_check_polytope(algorithm="symbolic"))
    assert enough.agrees and enough.is_proved and enough.verify()
    sampled = as_released(TRIANGLE.cross_check_polytope(algorithm="evaluated")).replace(
        contains_q=None
    )
    assert "try verify()" in repr(sampled) and not sampled.is_proved and sampled.verify()
    early = enough.replace(rows=[enough.rows[0].replace(missed=())], stopped_by_limit=True)
    assert early.agrees and not early.is_proved and "stopped at d = 1" in repr(early)
    assert not early.verify()
    refuted = as_released(TRIANGLE.cross_check_polytope(polytope=enough.polytopes[1]))
    assert refuted.is_proved and refuted.verify()


def test_two_parameters_in_denominators_modulo_a_large_prime():
    def checked(constants):
        K = constants["s,u"].fraction_field()
        s, u = K.gens()
        P = matrix(K, [[1, 1 / (s + 1), 0], [0, 1, u], [0, 0, 1 / u]])
        A = linear_symbolic_matrix([P * M.change_ring(K) * P.T for M in TRIANGLE.coefficients()])
        return A.cross_check_polytope(algorithm="symbolic")

    report = checked(GF(2**61 - 1))
    assert report.rows == checked(QQ).rows and report.verify()
