"""The options with which Sage made a finite field change no answer."""

import pytest
from sage.all import GF

from sage_degdet import FreeSkewField, linear_symbolic_matrix


def with_implementation(order, implementation):
    return GF(order, "a", None, None, implementation)


def test_x_is_not_the_hidden_generator_of_a_prime_field():
    K = GF(7, modulus="primitive")
    assert K.gen() == 3
    for field in (K, K["s,u"].fraction_field()):
        A = linear_symbolic_matrix([["x", "3"], ["1", "1"]], base_ring=field)
        assert "x" in A.variable_names() and A.nc_rank() == 2
    x, y = K["x,y"].gens()
    assert linear_symbolic_matrix([[x, 3 * y], [y, y]]).nc_rank() == 2
    assert FreeSkewField(K, "x,y")("x*y - y*x") != 0
