"""Random instances against brute force, expansion, known answers and certificates."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import differential
from tests.fields import FIELDS


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("check", differential.CHECKS, ids=lambda check: check.__name__)
def test_random_instance(check, seed):
    check(seed)


@pytest.mark.parametrize("name", FIELDS)
@settings(max_examples=3, derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 10**6))
def test_every_field(name, seed):
    differential.check_any_field(seed, FIELDS[name])
    differential.check_planted(seed, FIELDS[name], largest=6)
    differential.check_evaluated(seed, FIELDS[name])
    differential.check_decompositions(seed, FIELDS[name])
