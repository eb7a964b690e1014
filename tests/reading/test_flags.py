"""A size in the place of a flag, and methods that do not apply."""

import inspect

import numpy as np
import pytest
from sage.all import ZZ, graphs, matrix

from sage_degdet import AmbiguousInputWarning, FractionalMatroidMatching, linear_symbolic_matrix
from tests.algorithms.test_rank import SKEW
from tests.test_help import public_callables

A, WEIGHTS = linear_symbolic_matrix(SKEW), [1, 2, 4]


def test_every_public_flag_is_checked():
    """The warning is an error here, and comes before any other argument is looked at."""
    checked = 0
    for name, f in public_callables().items():
        for flag, parameter in inspect.signature(f).parameters.items():
            is_flag = isinstance(parameter.default, bool) or flag == "proof"
            if is_flag and not name.startswith("MatrixHooks.is_"):  # Sage itself calls those
                checked += 1
                with pytest.raises(AmbiguousInputWarning, match=f"^2 is given for {flag},"):
                    f(**{flag: 2})
    assert checked > 70


@pytest.mark.parametrize("size", [0, 1, ZZ(1), 2, np.int64(3)])
def test_a_size_after_the_weights(size):
    with pytest.warns(AmbiguousInputWarning, match=r"commutative.*max_deg_minor\(") as caught:
        found = A.max_deg_minors(WEIGHTS, size)
    assert found == A.max_deg_minors(WEIGHTS, bool(size))
    assert [warning.filename for warning in caught] == [__file__]


def test_one_warning_for_each_call():
    triangle = FractionalMatroidMatching(graphs.CycleGraph(3))
    for call, flag in [
        (lambda: A.deg_Det(WEIGHTS, 2), "certificate"),
        (lambda: A.is_nc_nonsingular(np.array(WEIGHTS)), "certificate"),
        (lambda: A.rank(proof="no"), "proof"),
        (lambda: A.stack(A, A), "subdivide"),
        (lambda: triangle.polytope(1), "perfect"),
    ]:
        with pytest.warns(AmbiguousInputWarning, match=flag) as caught:
            call()
        assert len(caught) == 1


def test_zero_and_one_are_flags_where_no_size_is_likely():
    assert A.nc_rank(0, 1) == A.nc_rank(np.False_) == A.nc_rank(certificate=ZZ(1))[0] == 3
    assert A.max_deg_minors(WEIGHTS, commutative=1)[2] == A.max_deg_minor(WEIGHTS, 2, 1) == 8


def test_a_method_that_does_not_apply_says_so():
    B = A.weighted(WEIGHTS)
    for name in set(dir(A)) - set(dir(B)):
        with pytest.raises(TypeError, match=f"{name} does not apply: .*base_ring"):
            getattr(B, name)
    scalar = linear_symbolic_matrix(B, base_ring=B.base_ring())
    assert scalar.nc_newton_polytope() == A.nc_newton_polytope()
    for name, way in [("inverse", "nc_inverse"), ("charpoly", "A.matrix"), ("swap_rows", "immut")]:
        assert hasattr(matrix(2), name) and not hasattr(A, name) and name not in dir(A)
        with pytest.raises(AttributeError, match=way):
            getattr(A, name)
    with pytest.raises(AttributeError, match="has no attribute 'nonsense'"):
        _ = A.nonsense
