"""Primes and fields as small as the methods allow, so that small inputs meet the rare branches."""

from contextlib import contextmanager
from dataclasses import asdict

from sage_degdet.support.working_sizes import WorkingSizes, sizes

SMALL = WorkingSizes(
    first_prime=3,
    later_primes=3,
    kernel_primes=3,
    most_primes=40,
    spare_bits=0,
    lattice_bits=0,
    least_field=3,
    field_per_row=1,
    parameter_field=3,
    verifier_primes=2,
    verifier_field=2,
)


@contextmanager
def small_sizes(**changes):
    before = asdict(sizes)
    vars(sizes).update(asdict(SMALL), **changes)
    try:
        yield
    finally:
        vars(sizes).update(before)
