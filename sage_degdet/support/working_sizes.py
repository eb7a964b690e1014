"""
How large the primes and fields are in which answers are searched for.

No proved answer depends on these numbers: small ones only bring more unlucky choices. The tests
shrink them for just that reason. Bounds on the chance of an error never use them.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass
class WorkingSizes:
    """Primes are taken in rising order, each kind from its own start."""

    first_prime: int = 2_000_000  # just below 2^21, where one BLAS call multiplies two matrices
    later_primes: int = 2**50 - 2**40  # below 2^50, one rounded quotient multiplies two entries
    kernel_primes: int = 2**31 - 2**24  # the compiled kernel is quickest below 2^31
    most_primes: int = 1000  # after these, the search runs in the field itself
    spare_bits: int = 8  # of a modulus, so that a wrong lift is seldom offered for checking
    lattice_bits: int = 128  # of a modulus, from which lattice reduction may save some primes
    least_field: int = 256  # elements to draw a random point from, and
    field_per_row: int = 4  # so many for each row, if that is more
    parameter_field: int = 2**14  # elements to draw the first value of a parameter from
    verifier_primes: int = 2**23 - 2**16  # Sage's fast matrices end at 2^23,
    verifier_field: int = 2**15  # and its fast non-prime fields soon after this


sizes = WorkingSizes()
