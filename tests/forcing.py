"""Every route that applies to an input, forced by its name, against the definitions."""

import io
import re
from contextlib import redirect_stdout
from functools import partial

import pytest
from sage.all import GF, QQ, Infinity, matrix

from sage_degdet import RationalSymbolicMatrixSpace, linear_symbolic_matrix
from tests import reference
from tests.fields import irrational


def offered(method):
    """Return the names that the error for an unknown route quotes."""
    with pytest.raises(ValueError, match="algorithm must be") as error:
        method(algorithm="no such route")
    return re.findall(r"'(\w+)'", str(error.value))


def announced(method, **options):
    """Return the answer of a verbose call, and the routes that it names."""
    with redirect_stdout(io.StringIO()) as output:
        answer = method(verbose=True, **options)
    return answer, re.findall(r"route '(\w+)'", output.getvalue())


def forced(method, *args, **options):
    """Yield the answer of the default, and then that of each route that is offered."""
    method = partial(method, *args, **options)
    names = offered(method)
    assert names
    yield method()
    for name in names:
        answer, taken = announced(method, algorithm=name)
        assert taken[0] == name
        yield answer


def disguised(rng, A, field, invertible):
    """Move a matrix over the prime field into all of the field, without a change to any answer."""
    a, coefficients = irrational(field), [M.change_ring(field) for M in A.coefficients()]
    coefficients = [rng.choice([1, a, 1 / a]) * M for M in coefficients]
    if rng.random() < 0.6:
        S, T = (invertible(rng, field, n) for n in A.dimensions())
        coefficients = [S * M * T for M in coefficients]
    return linear_symbolic_matrix(coefficients, base_ring=field)


def prime_field(field):
    return GF(field.characteristic()) if field.characteristic() else QQ


def assert_ranks(A, nc_rank, rank):
    assert set(forced(A.nc_rank)) == {nc_rank}
    assert set(forced(A.rank)) == set(forced(A.rank, proof=True)) == {rank}
    assert all(bound <= nc_rank for bound in forced(A.nc_rank, proof=False))
    certificates = [found[1] for found in forced(A.nc_rank, certificate=True)]
    assert all(c.value == nc_rank and c.verify() for c in certificates)
    assert all((c.U, c.V) == (certificates[0].U, certificates[0].V) for c in certificates)
    return certificates[0]


def assert_degrees(rng, A, weights, degrees, ordinary):
    size = rng.choice([None, *range(len(degrees))])
    for commutative, proof, right in (
        (False, True, degrees),
        (True, True, ordinary),
        (True, False, ordinary),
    ):
        options = {"commutative": commutative, "proof": proof}
        assert all(found == right for found in forced(A.max_deg_minors, weights, **options))
        value = max(right) if size is None else right[size]
        assert set(forced(A.max_deg_minor, weights, size, **options)) == {value}
    for found, certificates in forced(A.max_deg_minors, weights, certificate=True):
        assert found == degrees and all(c.verify() for c in certificates)


def count_finite(degrees):
    return sum(x != -Infinity for x in degrees) - 1


def check_linear(rng, plain, A):
    """Check a matrix of size at most 3, which has the answers of ``plain`` over a prime field."""
    weights = [rng.randint(-2, 3) for _ in A.variable_names()]
    degrees, ordinary = (
        reference.degrees_at_random_point(plain.weighted(weights), d) for d in (2, 1)
    )
    certificate = assert_ranks(A, count_finite(degrees), count_finite(ordinary))
    if A.base_ring() in (GF(2), GF(3)):
        assert reference.dominant_pair(A)[1:] == (certificate.U, certificate.V)
    assert_degrees(rng, A, weights, degrees, ordinary)
    forms = list(forced(A.dulmage_mendelsohn, fine=True))
    assert all(
        form.verify() and sum(map(min, form.block_sizes)) == certificate.value for form in forms
    )
    if all(all(x for x, (r, s) in zip(f.irreducible, f.block_sizes) if r == s) for f in forms):
        assert len({tuple(sorted(form.block_sizes)) for form in forms}) == 1


def check_rational(rng, B, field):
    """Check a matrix over k(t), for the prime field k, after scaling it into ``field(t)``."""
    degrees, ordinary = (reference.degrees_at_random_point(B, d) for d in (2, 1))
    F, a = field["t"].fraction_field(), irrational(field)
    S = matrix(F, B.nrows(), B.nrows(), lambda i, j: 1 if i == j else a * (j == 0))
    space = RationalSymbolicMatrixSpace(F, *B.dimensions(), B.variable_names())
    moved = space(
        [S * matrix(F, *M.dimensions(), list(map(F, M.list()))) for M in B.coefficients()]
    )
    assert_ranks(moved, count_finite(degrees), count_finite(ordinary))
    assert_degrees(rng, moved, None, degrees, ordinary)
