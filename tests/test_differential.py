"""Random instances against brute force, expansion, known answers and certificates."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import differential
from tests.fields import FIELDS
from tests.small_sizes import small_sizes


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("check", differential.CHECKS, ids=lambda check: check.__name__)
def test_random_instance(check, seed):
    check(seed)


@pytest.mark.parametrize("seed", range(10, 16))
@pytest.mark.parametrize("check", differential.CHECKS, ids=lambda check: check.__name__)
def test_random_instance_with_small_primes(check, seed):
    with small_sizes():
        check(seed)


@pytest.mark.parametrize("most_primes", [1, 40])
@pytest.mark.parametrize("name", [name for name, field in FIELDS.items() if not field.is_finite()])
def test_infinite_fields_with_small_primes(name, most_primes):
    """With one prime only, whatever that does not settle is left to the field itself."""
    with small_sizes(most_primes=most_primes):
        differential.check_routes(most_primes, FIELDS[name])
        differential.check_planted(most_primes, FIELDS[name], largest=5)
        differential.check_decompositions(most_primes, FIELDS[name])


@pytest.mark.parametrize("name", FIELDS)
@settings(max_examples=3, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 10**6))
def test_every_field(name, seed):
    differential.check_any_field(seed, FIELDS[name])
    differential.check_planted(seed, FIELDS[name], largest=6)
    differential.check_evaluated(seed, FIELDS[name])
    differential.check_decompositions(seed, FIELDS[name])
