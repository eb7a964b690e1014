"""``subs``, and the other methods that Sage hands down."""

import pytest
from sage.all import AA, GF, QQ, SR, Infinity, Parent, dumps, graphs, loads, matrix

from sage_degdet import AmbiguousInputWarning, linear_symbolic_matrix, storage, symbolic_matrices
from tests.algorithms.test_rank import SKEW
from tests.differential import QUICK_FIELDS, random_symbolic, seeded


@pytest.mark.parametrize("seed", range(12))
def test_subs_against_polynomials(seed):
    rng = seeded(seed)
    A = random_symbolic(rng, rng.choice(QUICK_FIELDS))
    gens = A.parent().polynomial_ring().gens()
    values = {x: rng.randint(0, 2) * rng.choice(gens) - rng.choice(gens) for x in gens[::2]}
    for given in (values, {str(x): str(f) for x, f in values.items()}):
        assert A.subs(given).matrix() == A.matrix().apply_map(lambda f: f.subs(values))


def test_constants_go_to_one_variable():
    A = linear_symbolic_matrix([["x - y", "z - 2"]])
    for B in (A, loads(dumps(A)), 3 * A.transpose() + A.transpose(), A.weighted([0, 1, 1, 0])):
        assert not B.subs(x=1).subs(y=1).substitute(z=2)
    own = linear_symbolic_matrix([["x0 - x1"]]).subs(x1=1)
    assert own.variable_names() == ("x2", "x0", "x1") and own and not own.subs(x0=1)
    assert not symbolic_matrices.Mixed([[1]], [(0, 0)]).subs(x1=-1)
    _, (kind, _, data) = A.__reduce__()
    with pytest.warns(AmbiguousInputWarning, match="multiples of x0"):
        storage.restore(kind, 1, data[:3]).subs(z=2)
    assert not storage.restore(kind, 1, data[:3]).subs(z="2 x0", x="y")


def test_subs_keeps_places_and_labels():
    A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
    assert A.subs(x1=0).nc_rank() == 2 and A.subs(x1=0).variable_labels() == A.variable_labels()
    assert A.subs(SR.var("x1") == SR.var("x2")).max_deg_minor([9, 1, 1]) == 2
    assert A.subs(x1="sqrt(2) x2").base_ring() is AA and A.subs() == A


def test_subs_for_a_parameter():
    A = linear_symbolic_matrix([["x", "s x"], ["y/s", "s y"]], QQ["s"].fraction_field())
    assert (A.nc_rank(), A.subs(s=1).nc_rank(), A.subs(s=2).nc_rank()) == (2, 1, 2)
    with pytest.raises(ValueError, match="pole"):
        A.subs(s=0)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"w": 0}, "unknown name 'w'"),
        ({"x": "y*z"}, "not linear"),
        ({"x": 0.5}, "float"),
        ({"x": matrix([[1]])}, "not a number"),
    ],
)
def test_bad_substitutions(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        linear_symbolic_matrix(SKEW).subs(values)


def test_each_inherited_method_works_or_says_why_not():
    A = linear_symbolic_matrix(SKEW)
    assert (A.order(), (0 * A).order(), A.change_ring(GF(4)).order()) == (Infinity, 1, 2)
    assert A.base_extend(AA).base_ring() is AA and A.parent().cardinality() == Infinity
    for thing in (A, A.parent(), A.weighted([1, 2, 3]), A.nc_rank(certificate=True)[1]):
        for name in (n for n in dir(type(thing)) if n[0] != "_" and n not in ("save", "plot")):
            method = getattr(thing, name)
            try:
                found = method() if callable(method) and not isinstance(method, Parent) else method
            except (TypeError, ValueError) as error:
                assert str(error), name
            else:
                assert found is not NotImplemented
    with pytest.raises(TypeError, match="does not apply"):
        list(A.parent())
