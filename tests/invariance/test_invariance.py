"""One trial for each computation and change, and for each field and change."""

import gc
import random

import pytest

from sage_degdet.arrays.prime_field import HugePrimeField
from tests.fields import FIELDS
from tests.invariance.cases import Matrix, Planes, Quiver
from tests.invariance.changes import CHANGES
from tests.invariance.computations import COMPUTATIONS, Computation
from tests.invariance.primes import own_primes
from tests.invariance.trials import PAIRS, Trial, fields_for

# The soak draws from all fields. Where the change needs a parameter, the tests take QQ(s).
QUICK_FIELDS = "QQ", "GF(2)", "GF(3)", "GF(4)", "GF(1048573)"

# The cost of these kinds grows so fast that the tests leave larger cases to the soak.
COSTLY_KINDS = Planes, Quiver

# Trials that have shown a fault. They depend on how the cases are drawn.
REGRESSIONS = [
    Trial("AffineMatrix.rank_after_substitution", "sage_input", "QQ", seed=2),
    Trial("GapMatrix.commutative_degrees", "inverse parameter", "QQ(s)", seed=1),
    Trial("GapMatrix.commutative_rank", "inverse parameter", "QQ(s)", seed=0),
    Trial("Matrix.ranks_with_a_constant_term", "names", "QQ", seed=2),
    Trial("RationalMatrix.degrees", "larger field", "GF(2^61-1)", seed=347976),
    Trial("RationalMatrix.one_degree", "larger field", "GF(2^61-1)", seed=347976),
    Trial("TriangularMatrix.order_of_blocks", "bases", "QQ", seed=3),
]


def quick_trial(computation, change):
    rng = random.Random(f"{computation} {change}")
    fields = [field for field in fields_for(computation, change) if field in QUICK_FIELDS]
    field = rng.choice(fields) if fields else "QQ(s)"
    largest = 2 if COMPUTATIONS[computation].kind in COSTLY_KINDS else 3
    return Trial(computation, change, field, rng.randrange(10**6), largest, most_variants=2)


TRIALS = [quick_trial(computation, change) for computation, change in PAIRS]
TRIALS += [
    Trial("Matrix.degrees", change, field, seed, largest=2, most_variants=2)
    for change in CHANGES
    for seed, field in enumerate(fields_for("Matrix.degrees", change))
]


@pytest.mark.parametrize(
    "trial", TRIALS + REGRESSIONS, ids=lambda trial: "-".join(map(str, trial[:4]))
)
def test_answer_stays(trial):
    trial.run()


@pytest.mark.parametrize("change", CHANGES)
def test_each_change_is_noticed_by_what_it_does_not_keep(change, monkeypatch):
    def everything(A, case):
        return A.parent(), A.coefficients(), case.round_trip

    monkeypatch.setitem(COMPUTATIONS, "everything", Computation(Matrix, everything, [], ()))
    with pytest.raises(AssertionError, match="and before"):
        Trial("everything", change, "QQ(s)", seed=0).run()


def test_slowdown_is_reported(monkeypatch):
    def made_up_time(trial, case, description):
        return None, {"unchanged": 0.1, "the transpose": 1.1, "other bases": 0.9}[description]

    monkeypatch.setattr(Trial, "timed_answer", made_up_time)
    monkeypatch.setattr(gc, "collect", lambda: 0)  # it takes long, and no time is measured here
    (line,) = Trial("Matrix.degrees", "transpose", "QQ", seed=0).slowdowns()
    assert line.endswith("the transpose: 1.10 s, and before 0.100 s")
    assert not Trial("Matrix.degrees", "bases", "QQ", seed=0).slowdowns()


@pytest.mark.parametrize(
    ("computation", "field"),
    [("Matrix.degrees", "QQ"), ("Matrix.degrees", "cubic"), ("Equation.minimal_sizes", "QQ")],
)
def test_own_primes_are_those_of_the_package(computation, field, monkeypatch):
    used, inverse = [], HugePrimeField.inverse

    def noted_inverse(arithmetic, x):
        used.append(arithmetic.p)
        return inverse(arithmetic, x)

    monkeypatch.setattr(HugePrimeField, "inverse", noted_inverse)
    for seed in range(3):
        Trial(computation, "bases", field, seed).run()
    assert used and used[0] in own_primes(FIELDS[field]), "bring primes.py up to date"
