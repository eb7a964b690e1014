"""The options with which Sage made a finite field change no answer."""

import pytest
from sage.all import GF, graphs

from sage_degdet import FreeSkewField, linear_symbolic_matrix, symbolic_matrices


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


@pytest.mark.parametrize(("p", "implementation"), [(7, "givaro"), (2, "ntl")])
def test_a_prime_field_in_another_implementation(p, implementation):
    A = symbolic_matrices.Tutte(graphs.CycleGraph(3), with_implementation(p, implementation))
    assert A.rank(proof=True, algorithm="bareiss") == 2
    assert A[:2, :2].det() == A[0, 1] ** 2 != 0
    assert A.cross_check_polytope().verify()


def test_a_field_whose_matrices_lose_their_entries_is_refused():
    K = with_implementation(4, "pari_ffelt")
    for field in (K, K["s"].fraction_field()):
        with pytest.raises(TypeError, match="PARI's implementation"):
            linear_symbolic_matrix([["x"]], base_ring=field)
    A = symbolic_matrices.Tutte(graphs.CycleGraph(3), with_implementation(2**17, "pari_ffelt"))
    assert A.nc_rank(certificate=True)[1].verify()


def test_no_implementation_of_a_prime_field_has_a_named_generator():
    K = GF(7, None, "primitive", None, "givaro")
    assert linear_symbolic_matrix([["x", "3"], ["1", "1"]], base_ring=K).nc_rank() == 2
