"""A certificate that is changed in any one field must fail."""

import dataclasses

import pytest
from sage.all import GF, QQ, RR, ZZ, Mod, graphs, identity_matrix, matrix, span

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    LimitError,
    limits,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from tests.differential import invertible, seeded

WEIGHTS = [9, 1, 4, 2, 7]


def disguised(field):
    G = graphs.CycleGraph(3).disjoint_union(graphs.PathGraph(3))
    S = invertible(seeded(4), field, 6)
    return S * symbolic_matrices.Tutte(G, field) * S.transpose()


def assert_each_fails(certificate, unused=(), **changes):
    """Every field, but those that do not bear on the claim, needs at least one wrong value."""
    assert certificate.verify()
    assert set(changes) | set(unused) == {field.name for field in dataclasses.fields(certificate)}
    for name, values in changes.items():
        for value in values:
            assert certificate.replace(**{name: value}).verify() is False, (name, value)


def shifted(values, by):
    return [x + by for x in values]


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9)], ids=str)
def test_rank_certificate(field):
    A = disguised(field)
    c, whole = A.nc_rank(certificate=True)[1], field**6
    assert_each_fails(
        c,
        coefficients=[
            (A + linear_symbolic_matrix([identity_matrix(field, 6)]))._data,
            (0 * A)._data,
        ],
        value=[c.value - 1, c.value + 1, None],
        U=[whole, whole.span(whole.basis()[: c.U.dimension()]), field**5, None],
        V=[whole, whole.span(whole.basis()[: c.V.dimension()]), whole.span([])],
        point=[[0 * X for X in c.point], c.point[1:], [X[:0, :0] for X in c.point], None],
    )
    assert not c.replace(value=4, V=c.V + whole.span(whole.basis()[:1])).verify()


@pytest.mark.parametrize("field", [QQ, GF(3)], ids=str)
@pytest.mark.parametrize("over_t", [False, True])
def test_degree_certificate(field, over_t):
    A = disguised(field)
    c = (
        A.weighted(WEIGHTS).max_deg_minor(None, 5, certificate=True)
        if over_t
        else A.max_deg_minor(WEIGHTS, 5, certificate=True)
    )[1]
    one = c.P.parent().one()
    improper = [c.P * c.P.base_ring().gen(), c.P / c.P.base_ring().gen()] if over_t else []
    assert_each_fails(
        c,
        unused=["all_sizes"],
        coefficients=[c.coefficients.select([0] * 5)],
        weights=[shifted(WEIGHTS, 1), shifted(WEIGHTS, -1), WEIGHTS[1:]],
        size=[4, 6, -1],
        value=[c.value + 1, c.value - 1],
        alpha=[
            shifted(c.alpha, 1),
            shifted(c.alpha, -1),
            c.alpha[::-1],
            c.alpha[1:],
            [float(x) for x in c.alpha],
        ],
        beta=[shifted(c.beta, 1), shifted(c.beta, -1), c.beta[::-1]],
        P=[one, 0 * one, c.P[::-1], c.P[1:], matrix(RR, 6, 6, 1), *improper],
        Q=[one, 0 * one, c.Q[:, ::-1]],
        rows=[range(5), c.rows[1:], (*c.rows[1:], c.rows[1]), shifted(c.rows, -6)],
        columns=[range(5), c.columns[1:]],
        point=[[0 * X for X in c.point], c.point[1:]],
    )
    # A weaker but feasible bound is not attained, and a stronger one is not feasible.
    for by in (1, -1):
        assert not c.replace(alpha=shifted(c.alpha, by), value=c.value - 5 * by).verify()


def test_claim_for_all_sizes():
    A = disguised(QQ)
    c = A.max_deg_minor(WEIGHTS, 2, certificate=True)[1]
    assert c.verify() and not c.replace(all_sizes=True).verify()
    with pytest.raises(ValueError, match="size 2 alone"):
        c.max_form()


def test_forms_check_feasibility():
    c = disguised(QQ).max_deg_minor(WEIGHTS, certificate=True)[1]
    for form in (
        c.mvmp_form(),
        c.flag_form(),
        c.basis_form(),
        c.max_form(),
        c.max_flag_form(),
        c.symmetric_form(),
    ):
        assert form.verify() and not form.replace(weights=shifted(WEIGHTS, 1)).verify()
    flags = c.flag_form()
    assert (
        not flags.replace(U=flags.U[::-1]).verify() and not flags.replace(V=flags.V[:-1]).verify()
    )
    bases = c.basis_form()
    assert not bases.replace(u=0 * bases.u).verify()
    assert not bases.replace(xi=shifted(bases.xi, -1), eta=shifted(bases.eta, 1)).verify()


def test_forms_that_do_not_apply():
    A = linear_symbolic_matrix([["x", "y"], ["0", "x"]])
    with pytest.raises(ValueError, match="symmetric"):
        A.deg_Det(certificate=True)[1].symmetric_form()
    with pytest.raises(ValueError, match="mvmp_form"):
        A.weighted([1, 2]).deg_Det(certificate=True)[1].flag_form()


def test_membership_certificates():
    A, third = disguised(QQ), QQ(1) / 3
    c = A.nc_polytope_contains([third, 1, third, 1, third], 3, certificate=True)[1]
    doubled = [[2 * x for x in u] for u in c.vertices]
    assert_each_fails(
        c,
        coefficients=[(0 * A)._data],
        size=[2],
        point=[shifted(c.point, 1)],
        vertices=[doubled, c.vertices[1:]],
        multipliers=[shifted(c.multipliers, 1)],
        witnesses=[c.witnesses[::-1], c.witnesses[1:], [w.replace(P=0 * w.P) for w in c.witnesses]],
        scale=[[2] * 5, [0] * 5],
    )
    assert not c.replace(size=None, vertices=doubled, point=[2 * x for x in c.point]).verify()
    c = A.nc_polytope_contains([1, 1, 0, 1, 3 * QQ(1) / 2], certificate=True)[1]
    assert_each_fails(
        c,
        unused=["size"],
        coefficients=[(0 * A)._data],
        point=[[0] * 5],
        normal=[shifted(c.normal, 1)],
        bound=[c.bound - 1],
        witness=[None, c.witness.replace(Q=0 * c.witness.Q)],
    )


def test_chain_dual():
    c = FractionalMatroidMatching(graphs.BullGraph()).dual([5, 1, 2, 3, 1])
    assert_each_fails(
        c,
        unused=["size"],
        planes=[c.planes[::-1]],
        weights=[shifted(c.weights, 1)],
        value=[c.value - 1],
        subspaces=[c.subspaces[::-1], c.subspaces[1:]],
        multipliers=[shifted(c.multipliers, -1)],
        gamma=[1],
    )


def test_brascamp_lieb_certificates():
    datum, half = BrascampLiebDatum([[1, 0], [0, 1], [1, 1]]), QQ(1) / 2
    c = datum.is_finite([3 * half, half, 0], certificate=True)[1]
    assert_each_fails(c, maps=[c.maps[::-1]], point=[[1, 1, 0]], subspace=[QQ**2, None])
    c = datum.is_finite([1, half, half], certificate=True, algorithm="blocks")[1]
    assert_each_fails(
        c,
        maps=[c.maps[:1] * 3],
        point=[[2, 0, 0]],
        vertices=[[[half, half, 1]]],
        multipliers=[[2]],
        witnesses=[[], [w.replace(point=[0 * X for X in w.point]) for w in c.witnesses]],
    )


def test_certificates_are_immutable():
    c = disguised(QQ).deg_Det(WEIGHTS, certificate=True)[1]
    with pytest.raises(dataclasses.FrozenInstanceError):
        c.value = 0
    with pytest.raises(ValueError, match="immutable"):
        c.point[0][0, 0] = 1


def test_modules_that_collapse_modulo_p():
    c = linear_symbolic_matrix([["x", "0"], ["0", "y"]], GF(5)).nc_rank(certificate=True)[1]
    assert not c.replace(value=0, U=ZZ**2, V=span([[5, 0], [0, 5]], ZZ)).verify()
    assert c.replace(U=ZZ**2).verify()


def test_an_upper_bound_is_no_witness():
    A = linear_symbolic_matrix([["x", "y"]])
    w = A.max_deg_minor([1, 2], 1, certificate=True)[1].mvmp_form()
    w = w.replace(alpha=shifted(w.alpha, -1), value=w.value + 1)
    c = A.nc_polytope_contains([1, 0], certificate=True)[1]
    assert not c.replace(point=(1, 1), vertices=[(1, 1)], multipliers=[1], witnesses=[w]).verify()


def test_the_value_is_an_exact_rational():
    c = linear_symbolic_matrix([["x"]]).deg_Det([2**53 + 1], certificate=True)[1]
    for form in (c, c.mvmp_form(), c.basis_form()):
        assert not any(form.replace(value=x).verify() for x in (RR(2**53), Mod(0, 3)))


def test_is_for_tells_the_kinds_of_matrix_apart():
    B = linear_symbolic_matrix([["x"]]).weighted([5])
    c, as_scalars = B.deg_Det(certificate=True)[1], linear_symbolic_matrix(B, B.base_ring())
    forged = c.replace(weights=(-9,), value=-9, alpha=(0,), beta=(9,))
    assert (c.is_for(B), c.is_for(as_scalars), c.is_for(None)) == (True, False, False)
    assert (forged.is_for(B), forged.is_for(as_scalars)) == (False, True)


def test_a_limit_is_no_verdict():
    datum = BrascampLiebDatum([[1, 0], [0, 1], [1, 1]])
    c = datum.is_finite([QQ(2) / 3] * 3, certificate=True, algorithm="blocks")[1]
    with limits(matrix_entries=100), pytest.raises(LimitError):
        c.verify()
    assert c.verify() and c.is_for(datum) and not c.is_for(BrascampLiebDatum([[1, 0]] * 3))
