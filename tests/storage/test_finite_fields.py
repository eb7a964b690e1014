"""Finite fields with options are saved as plain data, and open as the same parent."""

import pickle

import pytest
from sage.all import GF, FunctionField, PolynomialRing, matrix

from sage_degdet import FreeSkewField, QuiverRepresentation, linear_symbolic_matrix


def with_implementation(order, name, implementation, **options):
    return GF(order, name, None, None, implementation, **options)


FIELDS = {
    "proof": lambda: GF(7, proof=False),
    "primitive": lambda: GF(7, modulus="primitive"),
    "linear modulus": lambda: GF(7, "a", modulus=[2, 1], proof=False),
    "long prime": lambda: GF(2**521 - 1, proof=False),
    "unnamed": lambda: GF(9, proof=False),
    "prefix": lambda: GF(25, prefix="w"),
    "int": lambda: GF(256, "a", repr="int"),
    "log": lambda: GF(27, "a", repr="log", modulus=[2, 2, 0, 1], elem_cache=False),
    "large": lambda: GF(5**11, "a", proof=False, modulus="primitive"),
    "unchecked": lambda: GF(9, "a", modulus=[1, 0, 1], check_irreducible=False),
    "ntl": lambda: with_implementation(16, "a", "ntl"),
    "pari": lambda: with_implementation(25, "a", "pari_ffelt", proof=False),
    "prime givaro": lambda: with_implementation(7, "a", "givaro"),
}


def objects(field):
    M = matrix(field, [[field.gen(), 1], [field.gen() ** 2, field.gen()]])
    A = linear_symbolic_matrix([M], field)
    quiver = QuiverRepresentation([2, 2], [(0, 1, M)], field)
    return A, A.nc_rank(certificate=True)[1], quiver, field.gen() * FreeSkewField(field, "y").gen()


def assert_saved_plainly(field):
    given = objects(field)
    saved = pickle.dumps(given)
    assert b"sage.rings" not in saved
    opened = pickle.loads(saved)
    assert opened == given and opened[0].base_ring() is field and opened[1].is_for(given[0])


@pytest.mark.parametrize("name", FIELDS)
def test_a_field_with_options(name):
    assert_saved_plainly(FIELDS[name]())


@pytest.mark.parametrize("name", ["proof", "primitive", "int"])
def test_as_the_constants_of_a_larger_field(name):
    K = FIELDS[name]()
    for field in (K["s"].fraction_field(), K["s,u"].fraction_field(), FunctionField(K, "s")):
        assert_saved_plainly(field)


def test_parameters_with_a_term_order():
    assert_saved_plainly(PolynomialRing(GF(7), "s,u", order="lex").fraction_field())
