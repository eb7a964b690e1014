"""The options with which Sage made a finite field change no answer."""

import pytest
from sage.all import GF, FreeAlgebra, FunctionField, MatrixSpace, graphs, matrix

from sage_degdet import (
    AmbiguousInputWarning,
    FreeSkewField,
    linear_symbolic_matrix,
    symbolic_matrices,
)
from sage_degdet.storage import values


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


PARI = GF(8, "a", [1, 0, 1, 1], None, "pari_ffelt")  # not the default modulus
DEFAULT = GF(8, "a", modulus=[1, 0, 1, 1])
ROWS = [["x", "a y"], ["a^2 x", "(a^2 + 1) y"]]  # singular only by that modulus


def inputs_over(K):
    a, s, L = K.gen(), K["s"].fraction_field().gen(), linear_symbolic_matrix
    x, F = K["x, y"].gen(), lambda: FreeSkewField(K, "x, y")
    return [
        lambda: L(ROWS, K),
        lambda: L(ROWS, s.parent()) * (a / (s + a)),
        lambda: L(ROWS, FunctionField(K, "s")).subs(s=a),
        lambda: L([[[a, 1]], matrix(K, [[1, a]], sparse=True)]),
        lambda: L([[a * x, x + a]]).subs(x=a),
        lambda: L([["x"]], GF(2)) * a,
        lambda: L(ROWS, K)(a, 1),
        lambda: symbolic_matrices.MatroidIntersection([[a, 1]], [[1, a]]),
        lambda: ~(a * F().gen() + a),
        lambda: F()(a * FreeAlgebra(K, 2, "x, y").gen(1)),
    ]


def test_a_field_without_dense_matrices_has_a_stand_in():
    for given, expected in zip(inputs_over(PARI), inputs_over(DEFAULT)):
        with pytest.warns(AmbiguousInputWarning, match="PARI's implementation"):
            found = given()
        assert found == expected() and found.parent() is expected().parent()
    with pytest.warns(AmbiguousInputWarning):
        A = linear_symbolic_matrix(ROWS, PARI)
    rank, certificate = A.nc_rank(certificate=True)
    assert rank == 1 and certificate.verify()
    assert matrix(PARI["x, y"], A)[0, 1] == PARI.gen() * PARI["x, y"].gen(1)
    A = symbolic_matrices.Tutte(graphs.CycleGraph(3), with_implementation(2**17, "pari_ffelt"))
    assert A.nc_rank(certificate=True)[1].verify()


def test_a_dense_matrix_over_that_field_is_read_unless_sage_has_lost_it():
    with pytest.warns(AmbiguousInputWarning):
        if hasattr(PARI.one(), "to_integer"):
            A = linear_symbolic_matrix([matrix(PARI, [[PARI.gen() ** 3, 1]])])
            assert A.coefficients() == [matrix(DEFAULT, [[DEFAULT.gen() ** 3, 1]])]
        else:
            with pytest.raises(TypeError, match="stores zeros"):
                linear_symbolic_matrix([MatrixSpace(PARI, 1, 2)()])


def test_what_was_saved_over_that_field_opens():
    """A release saved the field as Sage pickles it, and its elements by their coordinates."""
    saved = "matrix", ("sage", PARI), (1, 1, False, ((0, 0, (1, 0, 1)),))
    with pytest.warns(AmbiguousInputWarning):
        assert values.read(saved) == matrix(DEFAULT, [[DEFAULT.gen() ** 3]])


def test_no_implementation_of_a_prime_field_has_a_named_generator():
    K = GF(7, None, "primitive", None, "givaro")
    assert linear_symbolic_matrix([["x", "3"], ["1", "1"]], base_ring=K).nc_rank() == 2


@pytest.mark.parametrize(("p", "implementation"), [(7, "givaro"), (2, "ntl")])
def test_a_prime_field_in_another_implementation_extends(p, implementation):
    A = linear_symbolic_matrix([["3 x", "y"]], with_implementation(p, implementation))
    for field in (GF(p), GF(p**2, "b"), GF(p**2, "b")["s"].fraction_field()):
        assert A.change_ring(field) == linear_symbolic_matrix([["3 x", "y"]], field)
