"""The compiled kernel against the route on NumPy's arrays, and its certificates."""

import os
import signal
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from cysignals.signals import AlarmInterrupt
from sage.all import GF, QQ, ZZ, QuadraticField, cancel_alarm, matrix, set_random_seed

from sage_degdet import LimitError, has_kernel, kernel, limits, linear_symbolic_matrix
from sage_degdet.algorithms.degrees import feasibility, hungarian_solution
from sage_degdet.algorithms.degrees.compiled import compiled_run
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.exact_bases import LinearChange, PartChange
from sage_degdet.algorithms.degrees.problem import Problem
from sage_degdet.arrays.table_field import table_field
from sage_degdet.modular.schedule import search_images
from sage_degdet.polytopes import cone
from sage_degdet.support.working_sizes import sizes
from tests.fields import irrational
from tests.forcing import announced, offered
from tests.kernel import samples
from tests.small_sizes import small_sizes

needs_kernel = pytest.mark.skipif(not has_kernel(), reason="the kernel is not built")

# The primes lie on both sides of the limits of the two widths.
FIELDS = [
    *map(GF, (2, 3, 4, 9, 251, 257, 2**10, 2**31 - 1, 2**31 + 11, 2**62 - 57)),
    QQ,
    QuadraticField(-1),
    GF(3)["s"].fraction_field(),
]


def over(field, array):
    n, a = array.shape[1], irrational(field)
    S = matrix(field, n, n, lambda i, j: a if j == i + 1 else int(i == j))
    return linear_symbolic_matrix([S * matrix(field, M.tolist()) for M in array], field)


def check_kernel(seed, field=None, largest=6):
    if not has_kernel():
        return
    rng = np.random.default_rng(seed)
    field = field or FIELDS[rng.integers(len(FIELDS))]
    array = samples.hidden_blocks(rng, largest)
    A, c = over(field, array), samples.weights(rng, array)
    right = A.max_deg_minors(c, algorithm="hungarian")
    degrees, certificates = A.max_deg_minors(c, certificate=True, algorithm="kernel")
    assert degrees == right == A.max_deg_minors(c, algorithm="kernel")
    assert all(certificate.verify() for certificate in certificates)
    for size in None, int(rng.integers(len(right))):
        degree, certificate = A.max_deg_minor(c, size, certificate=True, algorithm="kernel")
        assert degree == (max(right) if size is None else right[size]) and certificate.verify()
        if degree in ZZ:
            rows, columns = A.max_deg_submatrix(c, size, algorithm="kernel")
            assert A[rows, columns].deg_Det(c, algorithm="hungarian") == degree


def test_the_kernel_is_there_if_it_was_asked_for():
    wish = os.environ.get("SAGE_DEGDET_KERNEL")
    assert has_kernel() == {"required": True, "off": False}.get(wish, has_kernel())
    A = linear_symbolic_matrix([["x + y", "y"], ["y", "x - y"]])
    route = "kernel" if has_kernel() else "hungarian"
    assert announced(partial(A.deg_Det, [1, 2])) == (4, [route])


@needs_kernel
@pytest.mark.parametrize(("seed", "field"), list(enumerate(FIELDS)), ids=str)
def test_both_routes_agree(seed, field):
    for own in range(3 * seed, 3 * seed + 3):
        check_kernel(own, field, largest=6 if field.is_finite() or field is QQ else 4)


@needs_kernel
@pytest.mark.parametrize("field", [GF(2), GF(9), GF(10007), GF(2**61 - 1), QQ], ids=str)
def test_dense_ties_around_a_hidden_zero_block(field):
    """Their images are sums of whole columns, beside those of one sparse coefficient."""
    rng, c = np.random.default_rng(0), [1, 1, 1, 1, 0, 0]
    array = rng.integers(-2, 3, (6, 18, 21))
    array[:4, :12, :13] = array[5, :12, :13] = array[4] = 0
    array[4, 0, 0] = 1
    array = samples.unimodular(rng, 18) @ array @ samples.unimodular(rng, 21)
    array[3] = 0
    array[3, 17, 20] = 1
    A = over(field, array)
    degrees, certificates = A.max_deg_minors(c, certificate=True, algorithm="kernel")
    assert degrees == A.max_deg_minors(c, algorithm="hungarian") and degrees[-1] not in ZZ
    assert all(certificate.verify() for certificate in certificates[13:])


@needs_kernel
@pytest.mark.parametrize("seed", range(8))
def test_with_small_primes_and_fields(seed):
    with small_sizes():
        check_kernel(seed, [QQ, GF(2)][seed % 2], largest=7)


@needs_kernel
@pytest.mark.parametrize("goal", [Goal(), Goal(3), Goal(largest=True)], ids=str)
def test_both_routes_pass_through_the_same_potentials(goal):
    kinds = set()
    for seed in range(12):
        rng = np.random.default_rng(seed)
        array = samples.hidden_blocks(rng, 9)
        question = Problem(over(QQ, array)._data, samples.weights(rng, array)).question(goal, True)
        image = next(search_images(QQ, 9))
        runs = (
            compiled_run(question, image, False, True),
            hungarian_solution._array_run(question, image, True),
        )
        ours, theirs = (
            [(s.rank, s.slope, *map(sorted, s.dual[:2])) for s in r.stages] for r in runs
        )
        assert ours == theirs
        kinds.update(map(type, runs[0].changes))
    assert goal != Goal() or kinds == {LinearChange, PartChange}


@needs_kernel
def test_past_its_limits_the_other_route_takes_over():
    A = linear_symbolic_matrix([["x + y", "y"], ["y", "x - y"]])
    top = samples.largest_weight((2, 2))
    for weight, route in (top, "kernel"), (top + 1, "hungarian"):
        assert announced(partial(A.deg_Det, [weight, -weight])) == (2 * weight, [route])
        assert announced(partial(A.deg_Det, [1 - weight, -weight])) == (2 - 2 * weight, [route])
    for field in GF(2**62 + 135), GF(2**21):
        assert "kernel" not in offered(partial(A.change_ring(field).deg_Det, [1, 2]))


@needs_kernel
def test_sparse_input_is_not_written_out_past_the_memory_limit():
    n, F = 200, GF(10007)
    cells = ({(i, (i + k) % n): 1 for i in (k, (k + 1) % n, (k + 2) % n)} for k in range(n))
    A = linear_symbolic_matrix([matrix(F, n, n, entries, sparse=True) for entries in cells])
    call = partial(A.max_deg_minor, list(range(n)), 3)
    assert announced(call) == (3 * 199, ["kernel"])
    with limits(working_entries=10**6):
        assert announced(call) == (3 * 199, ["hungarian"])


@needs_kernel
def test_blow_ups_keep_to_the_memory_limit():
    """The product with a vector, on the third exterior power of K^7, needs a blow-up of size 4."""
    sources, targets = (list(combinations(range(7), size)) for size in (3, 4))
    array = np.zeros((7, 35, 35), int)
    for i, target in enumerate(targets):
        for place, k in enumerate(target):
            array[k, i, sources.index(target[:place] + target[place + 1 :])] = (-1) ** place
    call = partial(over(GF(10007), array).deg_Det, [1] * 7, algorithm="kernel")
    assert call() == 35
    with limits(working_entries=20_000), pytest.raises(LimitError, match="29400"):
        call()


@needs_kernel
def test_further_runs_prove_only_what_is_true(monkeypatch):
    """At last the heaviest coefficient loses a rank modulo the first prime, and only there."""
    p, verdicts = int(ZZ(sizes.first_prime).next_prime()), []

    def watched(*arguments):
        verdicts.append(feasibility.are_found_again(*arguments))
        return verdicts[-1]

    monkeypatch.setattr(hungarian_solution, "are_found_again", watched)
    S = matrix.vandermonde(range(1, 9), ring=ZZ)
    parts = [S * matrix(8, 8, {(i, i): 1}) * S for i in range(8)]
    parts[0] += parts[1]
    c = [100, 1, 2, 4, 8, 16, 32, 64]
    right = linear_symbolic_matrix(parts).max_deg_minors(c)
    assert verdicts == [True] and right[:4] == [0, 100, 200, 264]
    parts[0] += (p - 1) * parts[1]
    assert linear_symbolic_matrix(parts).max_deg_minors(c) == right and verdicts[1:] == [
        False,
        True,
    ]


@needs_kernel
def test_chance_follows_the_seed():
    def run(seed):
        set_random_seed(seed)
        return A.deg_Det([1, 1, 1], certificate=True, algorithm="kernel")[1].point

    A = linear_symbolic_matrix([[0, "x", "y"], ["-x", 0, "z"], ["-y", "-z", 0]], GF(10007))
    assert run(1) == run(1) != run(2)


@needs_kernel
def test_an_alarm_stops_a_run_that_has_no_end():
    """In GF(2) the only nonzero point is all ones, whose blow-ups never have the full rank."""
    skew = [[[0, 1, 0], [1, 0, 0], [0, 0, 0]], [[0, 0, 1], [0, 0, 0], [1, 0, 0]]]
    tensor = kernel.narrow.Tensor(
        np.array([*skew, [[0, 0, 0], [0, 0, 1], [0, 1, 0]]], np.uint32), 2
    )
    pauses = []
    run = kernel.narrow.Hungarian(tensor, range(3), [0, 0, 0], 0, 1, pauses.append)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.2, 1)
        with pytest.raises(AlarmInterrupt):
            run.run(None, False)
    finally:
        cancel_alarm()
    assert set(pauses) <= {0}


@needs_kernel
def test_the_kernel_checks_what_it_is_given():
    Tensor, ones = kernel.narrow.Tensor, np.ones((2, 2, 2), np.uint32)
    for entries, p in (ones[0], 5), (ones[:0], 5), (ones.astype(np.uint64), 5), (5 * ones, 5):
        with pytest.raises(ValueError, match=r"kernel needs|code of an element"):
            Tensor(entries, p)
    with pytest.raises(ValueError, match="does not fit"):
        Tensor(ones, 2**31 + 11)
    for variables, weights, slope, error in (
        ([2], [0], 0, IndexError),
        ([0, 1], [0], 0, ValueError),
        ([0], [1], 0, ValueError),
        ([0], [-(2**125)], 0, OverflowError),
        ([0], [0.5], 1, TypeError),
    ):
        with pytest.raises(error):
            kernel.narrow.Hungarian(Tensor(ones, 5), variables, weights, slope, 0, print)
    log, exp, zech = table_field(2, 3).tables
    for p, tables in (2, (log, exp[:-1], zech)), (2, (log, exp, log)), (11, (log, exp, zech)):
        with pytest.raises(ValueError, match="lengths of the tables"):
            Tensor(ones, p, tables)
    run = kernel.narrow.Hungarian(Tensor(ones, 5), [0], [1], 1, 0, print)
    assert run.run(None, False) == [0, 1]
    with pytest.raises(RuntimeError, match="started again"):
        run.run(None, False)
    classes = {name for name, value in vars(kernel.narrow).items() if isinstance(value, type)}
    assert classes == {"Tensor", "Hungarian", "Incidences"}


@needs_kernel
def test_a_wide_matrix_takes_quadratic_work():
    """A pause comes after each 2^22 operations, and an elimination that fills in needs 10^9."""
    entries, pauses = np.random.default_rng(0).integers(10007, size=(4, 3, 1500)), []
    tensor = kernel.narrow.Tensor(entries.astype(np.uint32), 10007)
    run = kernel.narrow.Hungarian(tensor, range(4), [2, 1, 1, 0], 2, 0, pauses.append)
    assert run.run(None, False) == [0, 2, 4, 6] and len(pauses) < 20


@needs_kernel
@pytest.mark.parametrize("cuts", [5, 64, 130])
def test_both_searches_for_edges_agree(cuts):
    tight, rays = np.random.default_rng(cuts).random((60, cuts)) < 0.7, np.arange(0, 60, 3)
    for needed in -1, cuts // 3, cuts // 2:
        ours, theirs = (f(tight, rays, needed) for f in (cone._compiled_edges, cone._edges))
        assert sorted(zip(*ours)) == sorted(zip(*theirs))
