"""What each kind of certificate is about, and which errors are no verdict."""

from collections.abc import Sequence

import pytest
from sage.all import GF, QQ, ZZ, Infinity, dumps, graphs, identity_matrix, loads, matrix

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    LimitError,
    QuiverRepresentation,
    linear_symbolic_matrix,
)
from sage_degdet.certificates import exact_types, rank
from sage_degdet.certificates.base import Certificate
from tests.results import results

HALF = QQ(1) / 2
ROWS = [[0, "x", "y + z"], ["-x", 0, "z"], ["-y - z", "-z", 0]]
PLANES = [[[1, 0, 0], [0, 1, 0]], [[1, 0, 0], [0, 0, 1]], [[1, 1, 0], [0, 0, 1]]]
LINES = [[1, 0], [0, 1], [1, -1]]


def of_matrix():
    A = linear_symbolic_matrix(ROWS)
    one, best = (A.max_deg_minor([1, 2, 4], size, certificate=True)[1] for size in (3, None))
    found = [A.nc_rank(certificate=True)[1], one, best, A.dulmage_mendelsohn(fine=True)]
    found += [one.mvmp_form(), one.flag_form(), one.basis_form(), one.symmetric_form()]
    found += [best.max_form(), best.max_flag_form(), A.cross_check_polytope()]
    found += [A.nc_polytope_orbits(), A.nc_polytope_orbits().cross_check()]
    found += [A.nc_polytope_contains(u, certificate=True)[1] for u in ([1, HALF, 0], [2, 2, 2])]
    found += [A.nc_rank_exceptions(True)[1], A.degree_exceptions([1, 2, 4], certificate=True)[1]]
    found += [A.max_deg_minor([1, 2, QQ["s"].gen()], certificate=True)[1]]
    others = [A.transpose(), 2 * A, A.change_ring(GF(5)), A[:2, :], A.weighted([1, 2, 4])]
    others += [linear_symbolic_matrix(A.coefficients()[::-1]), A.subs(z=0), A.coefficients()[0]]
    return A, found, others


def of_rational_matrix():
    A = linear_symbolic_matrix(ROWS)
    B = A.weighted([1, 2, 4])
    degree = B.deg_Det(certificate=True)[1]
    found = [degree, degree.mvmp_form(), B.nc_rank(certificate=True)[1], B.dulmage_mendelsohn()]
    return B, found, [A, A.weighted([1, 2, 5]), B.transpose()]


def of_quiver():
    arrows = [("a", "b", [[1]]), ("a", "b", [[2]])]
    V = QuiverRepresentation({"a": 1, "b": 1}, arrows)
    found = [V.is_semistable(theta, certificate=True)[1] for theta in ([1, -1], [-1, 1])]
    backward = [(t, s, M) for s, t, M in arrows]
    others = [
        QuiverRepresentation({"b": 1, "a": 1}, backward),
        QuiverRepresentation({"a": 1, "b": 1}, backward),
        QuiverRepresentation({"a": 1, "b": 1}, arrows[::-1]),
        QuiverRepresentation({"a": 1, "b": 1}, arrows[:1]),
        QuiverRepresentation({"a": 1, "b": 1}, arrows, GF(5)),
        QuiverRepresentation({"a": 1, "b": 1, "c": 0}, arrows),
    ]
    return V, [*found, V.harder_narasimhan_filtration([-1, 1])], others


def of_datum():
    datum = BrascampLiebDatum(LINES)
    found = [
        datum.is_finite(p, certificate=True, algorithm=algorithm)[1]
        for p in ([1, HALF, HALF], [2, 0, 0], [1, 1, 1])
        for algorithm in ("matching", "blocks")
    ]
    others = [LINES[::-1], LINES[:2], [*LINES[:2], [1, 1]], [identity_matrix(3)] * 3]
    return datum, found, list(map(BrascampLiebDatum, others))


def of_matchings():
    matchings = FractionalMatroidMatching(PLANES[:2])
    found = [matchings.dual([1, 2]), matchings.dual(perfect=True)]
    found += [matchings.contains(y, certificate=True)[1] for y in ([HALF, HALF], [1, 1])]
    others = [FractionalMatroidMatching(own) for own in (PLANES[1::-1], PLANES[1:], PLANES)]
    return matchings, found, [*others, FractionalMatroidMatching(PLANES[:2], GF(5))]


@pytest.fixture(scope="module")
def families():
    return [of() for of in (of_matrix, of_rational_matrix, of_quiver, of_datum, of_matchings)]


def test_each_certificate_is_for_its_own_subject_alone(families):
    strangers = [None, 1, "A", LINES, QQ, BrascampLiebDatum, graphs.CycleGraph(3)]
    for subject, certificates, near_misses in families:
        others = [*near_misses, *strangers, *(s for s, *_ in families if s is not subject)]
        for c in certificates:
            assert c.is_for(subject) is True and loads(dumps(c)).is_for(loads(dumps(subject))), c
            assert [other for other in (*others, c) if c.is_for(other)] == [], c


def test_the_families_have_every_kind(families):
    kinds = {type(c) for c in results() if isinstance(c, Certificate)}
    assert kinds == {type(c) for _, certificates, _ in families for c in certificates}


def test_a_combination_is_for_the_polytope_of_its_own_scale_and_size():
    matchings, datum = FractionalMatroidMatching(PLANES), BrascampLiebDatum(PLANES)
    in_q = matchings.matrix().nc_polytope_contains([1, 0, 0], certificate=True)[1]
    halved = matchings.contains([HALF, 0, 0], certificate=True)[1]
    assert [c.is_for(matchings) for c in (in_q, halved)] == [False, True]
    assert not halved.is_for(datum) and not datum.is_finite([HALF, 0, 0])


def test_a_plane_is_the_same_in_another_basis():
    dual = FractionalMatroidMatching(PLANES).dual()
    assert dual.is_for(FractionalMatroidMatching([H[::-1] for H in PLANES]))


def test_a_rank_without_some_variables_is_not_for_the_whole_matrix():
    A = linear_symbolic_matrix([["x", 0], [0, "y"]])
    degree, c = A.deg_Det([1, -Infinity], certificate=True)
    assert degree == -Infinity and c.verify() and not c.is_for(A)


def test_a_filtration_is_a_sequence():
    H = QuiverRepresentation([1, 1, 1], []).harder_narasimhan_filtration([3, 2, 1])
    members = list(H)
    for part in (slice(None, -1), slice(1, None), slice(None, None, -2), slice(ZZ(5), ZZ(9))):
        assert H[part] == members[part]
    assert isinstance(H, Sequence) and list(reversed(H)) == members[::-1] and members[1] in H
    assert (H[-1], H[ZZ(1)], H.index(members[2]), H.count({})) == (members[2], members[1], 2, 0)
    with pytest.raises(IndexError):
        H[3]


@pytest.mark.parametrize("error", [TypeError, ValueError, KeyError, LimitError, KeyboardInterrupt])
@pytest.mark.parametrize(("module", "name"), [(rank, "blow_up_reaches"), (exact_types, "has_rank")])
def test_an_error_of_the_check_is_no_verdict(error, module, name, monkeypatch):
    def fail(*_):
        raise error

    c = linear_symbolic_matrix([["x"]]).nc_rank(certificate=True)[1]
    monkeypatch.setattr(module, name, fail)
    with pytest.raises(error):
        c.verify()


def test_a_block_over_a_field_in_which_sage_cannot_factor():
    """It is irreducible only for some values of s, and the verifier draws its own."""
    K = GF(2**31 - 1)["s"].fraction_field()
    companion = matrix(K, [[0, 1, 0], [0, 0, 1], [K.gen(), 1, 0]])
    A = linear_symbolic_matrix([identity_matrix(K, 3), companion], K)
    form = next(f for f in (A.dulmage_mendelsohn(fine=True) for _ in range(9)) if f.irreducible[0])
    assert all(form.verify() for _ in range(6))
