"""Sweeps up to equivalence and scaling, and what a search says that it covered."""

import copy
import itertools
import os
import pickle
import random
import signal

import numpy as np
import pytest
from sage.all import (
    GF,
    Zmod,
    gaussian_binomial,
    identity_matrix,
    latex,
    matrix,
    set_random_seed,
)

from sage_degdet import (
    LimitError,
    all_instances,
    find_counterexample,
    limits,
    linear_symbolic_matrix,
    random_instances,
    storage,
)
from sage_degdet.applications.search import counterexamples, kinds
from sage_degdet.applications.search.permutations import proved_generators


def echelon_form(field, coefficients):
    rows = matrix(field, [M.list() for M in coefficients])
    return tuple(rows.echelon_form().list())


def general_linear_generators(field, n):
    """A diagonal matrix, a cycle and a transvection."""
    diagonal, transvection = (copy.copy(identity_matrix(field, n)) for _ in range(2))
    diagonal[0, 0] = field.multiplicative_generator()
    transvection[0, n - 1] = 1
    return [diagonal, matrix(field, n, n, lambda i, j: int(j == (i + 1) % n)), transvection]


def orbit(A, is_congruence):
    """Return the echelon forms of all spaces that are equivalent to that of A."""
    field, (m, n) = A.base_ring(), A.dimensions()
    left, right = (general_linear_generators(field, k) for k in (m, n))
    if is_congruence:
        changes = [(S, S.T) for S in left]
    else:
        changes = [(S, 1) for S in left] + [(1, T) for T in right]
    seen, waiting = {echelon_form(field, A.coefficients())}, [A.coefficients()]
    while waiting:
        basis = waiting.pop()
        for S, T in changes:
            image = [S * M * T for M in basis]
            if (form := echelon_form(field, image)) not in seen:
                seen.add(form)
                waiting.append(image)
    return seen


def assert_one_space_of_each_orbit(nrows, ncols, nvars, field, symmetry):
    sweep = all_instances(nrows, ncols, nvars, field, symmetry, "equivalence")
    instances = list(sweep)
    if symmetry:
        has_symmetry = "is_symmetric" if symmetry == "symmetric" else "is_alternating"
        assert all(getattr(M, has_symmetry)() for A in instances for M in A.coefficients())
    assert all(matrix([M.list() for M in A.coefficients()]).rank() == nvars for A in instances)
    orbits = [orbit(A, bool(symmetry)) for A in instances]
    cells = {None: nrows * ncols, "symmetric": nrows * (nrows + 1) // 2}.get(
        symmetry, nrows * (nrows - 1) // 2
    )
    spaces = gaussian_binomial(cells, nvars, field.cardinality())
    assert list(map(len, orbits)) == sweep.orbit_sizes() and len(orbits) == sweep.cardinality()
    assert len(set().union(*orbits)) == sum(map(len, orbits)) == spaces == sweep.number_of_spaces()


@pytest.mark.parametrize(
    ("nrows", "ncols", "dimensions", "field", "symmetry"),
    [
        (2, 3, [1, 2, 3, 5, 6], GF(2), None),
        (3, 1, [1, 2], GF(5), None),
        (2, 2, [1, 2, 3], GF(3), None),
        (2, 2, [1, 2, 3], GF(4), None),
        (3, 3, [1, 2, 3, 4, 5], GF(2), "symmetric"),
        (3, 3, [1, 5], GF(3), "symmetric"),
        (2, 2, [1, 2], GF(4), "symmetric"),
        (2, 2, [1, 2], GF(9, "a", modulus=[1, 0, 1]), "symmetric"),
        (4, 4, [1, 2, 3, 5], GF(2), "skew"),
        (4, 4, [1, 5], GF(3), "skew"),
        (3, 3, [1, 2], GF(4), "skew"),
    ],
    ids=str,
)
def test_kinds_against_brute_force(nrows, ncols, dimensions, field, symmetry):
    for nvars in dimensions:
        assert_one_space_of_each_orbit(nrows, ncols, nvars, field, symmetry)


def test_the_kinds_of_3_by_3_spaces():
    sweep = all_instances(3, 3, None, GF(2), up_to="equivalence")
    dimensions = [len(A.variable_names()) for A in sweep]
    assert list(map(dimensions.count, range(10))) == [1, 3, 17, 95, 239, 239, 95, 17, 3, 1]
    assert sum(sweep.orbit_sizes()) == sum(gaussian_binomial(9, k, 2) for k in range(10))


@pytest.mark.parametrize("field", [Zmod(3), GF(2)["x"].quotient(GF(4).modulus(), "a")], ids=str)
def test_a_field_that_is_given_as_a_quotient(field):
    ours, usual = (
        all_instances(2, 2, 2, K, up_to="equivalence") for K in (field, GF(field.cardinality()))
    )
    assert ours.orbit_sizes() == usual.orbit_sizes()
    assert [A.nc_rank() for A in ours] == [A.nc_rank() for A in usual]


@pytest.mark.parametrize("up_to", ["basis", "equivalence", "scaling"])
@pytest.mark.parametrize(
    "arguments",
    [
        (0, 3, None, GF(2)),
        (1, 1, None, GF(2**61 - 1)),
        (1, 1, None, GF(3), "skew"),
        (2, 2, None, GF(3), "skew"),
        (2, 2, 5, GF(2)),
        (2, 2, 0, GF(2)),
        (1, 3, None, GF(2)),
    ],
    ids=str,
)
def test_cardinality_is_the_length(arguments, up_to):
    sweep = all_instances(*arguments, up_to=up_to)
    size = sweep.cardinality()
    assert iter(sweep) is sweep and len(list(sweep)) == size == sweep.cardinality()
    assert not list(sweep)


def test_the_order_does_not_depend_on_chance(monkeypatch):
    first = list(all_instances(2, 3, None, GF(3), up_to="equivalence"))
    set_random_seed(5)
    other = random.Random(1)
    monkeypatch.setattr(kinds.random, "Random", lambda seed: other)
    assert list(all_instances(2, 3, None, GF(3), up_to="equivalence")) == first


def test_a_missing_kind_is_noticed(monkeypatch):
    whole = kinds.Ladder._next_level
    monkeypatch.setattr(kinds.Ladder, "_next_level", lambda self: whole(self)[:-1])
    with pytest.raises(ArithmeticError, match="hold 9 of 15 spaces"):
        next(all_instances(2, 2, 1, GF(2), up_to="equivalence"))


def test_generators_of_a_subgroup_are_not_enough():
    """The orbits of a subgroup add up as well, so the sum alone would not notice them."""
    rotation, reflection = np.array([1, 2, 3, 0]), np.array([0, 3, 2, 1])
    draws = iter([rotation] * 50 + [reflection])
    found = proved_generators(8, draws.__next__, [0, 1], random.Random(0))
    assert [g.tolist() for g in found] == [rotation.tolist(), reflection.tolist()]


@pytest.mark.parametrize(
    ("shape", "nvars", "field"),
    [((2, 2), 3, GF(2)), ((1, 3), 3, GF(3)), ((3, 1), 2, GF(4))],
    ids=str,
)
def test_scaling_gives_each_set_of_independent_points_once(shape, nvars, field):
    def point(entries):
        return tuple(x / next(filter(None, entries)) for x in entries)

    points = {point(v.list()) for v in field ** (shape[0] * shape[1]) if v}
    expected = {
        frozenset(rows)
        for rows in itertools.combinations(points, nvars)
        if matrix(field, rows).rank() == nvars
    }
    sweep = all_instances(*shape, nvars, field, up_to="scaling")
    found = [frozenset(point(M.list()) for M in A.coefficients()) for A in sweep]
    assert set(found) == expected and len(found) == len(expected) == sweep.cardinality()


def test_a_hopeless_sweep_begins_at_once(capsys):
    for field in GF(2), GF(2**61 - 1), GF(2**40, "a"):
        sweep = all_instances(6, 6, 36, field, up_to="scaling")
        result = find_counterexample(bool, sweep, limit=2, verbose=True)
        assert (result.checked, result.spaces) == (2, 0)
        assert "1 of 2 instances checked" in capsys.readouterr().out
    result = find_counterexample(
        lambda A: False, all_instances(9, 9, 40, GF(2)), shrink=False, verbose=True
    )
    assert result.status == "refuted" and "search: 1 instances checked" in capsys.readouterr().out


def same_polytopes(A):
    return A.nc_independent_set_polytope() == A.independent_set_polytope()


def test_a_claim_that_depends_on_the_basis():
    result = find_counterexample(same_polytopes, all_instances(3, 3, 9, GF(2)))
    assert repr(result).splitlines() == [
        "No counterexample among all 1 instances",
        "Tried: one basis of each space",
        "Standing for: the only space of dimension 9 of 3 x 3 matrices over GF(2)",
    ]
    rows = [["a", "x + d", "y + e"], ["x", "b", "z + f"], ["y", "z", "c"]]
    assert not same_polytopes(linear_symbolic_matrix(rows, GF(2)))

    def has_a_singular_coefficient(A):
        return not all(M.is_invertible() for M in A.coefficients())

    passed, failed = (
        find_counterexample(has_a_singular_coefficient, all_instances(2, 2, 4, GF(2), up_to=up_to))
        for up_to in ("basis", "scaling")
    )
    assert (passed.status, failed.status) == ("exhausted", "refuted")


def always(A):
    return True


@pytest.mark.parametrize("up_to", ["basis", "equivalence", "scaling"])
def test_a_result_says_what_it_covered(up_to, capsys):
    def sweep():
        return all_instances(2, 2, None, GF(2), "symmetric", up_to)

    size = sweep().cardinality()
    whole = find_counterexample(always, sweep(), verbose=True)
    assert f"1 of {size} instances checked" in capsys.readouterr().out
    assert (whole.checked, whole.spaces) == (size, 16)
    assert whole.up_to == up_to.replace("equivalence", "congruence") and whole.up_to in repr(whole)
    for shown in repr(whole), latex(whole):
        assert "all 16 spaces of symmetric 2 x 2 matrices over GF(2)" in shown
    assert pickle.loads(pickle.dumps(whole)) == whole

    # Each instance is one of several for its space, or stands for several spaces.
    spaces = [echelon_form(GF(2), A.coefficients()) for A in sweep()]
    weights = dict(zip(spaces, sweep().orbit_sizes())) if up_to == "equivalence" else {}
    for start, limit in itertools.product([0, 3, 7, 9, 100], [0, 2, 5, None]):
        stop = size if limit is None else start + limit
        settled = set(spaces[start:stop]) - set(spaces[:start] + spaces[stop:])
        part = find_counterexample(always, sweep(), start=start, limit=limit)
        assert part.spaces == sum(weights.get(space, 1) for space in settled)
        assert (" all " in repr(part)) == (start == 0 and limit is None)

    used = sweep()
    next(used)
    rest = find_counterexample(always, used)
    assert (rest.skipped, rest.spaces) == (1, 15) and " all " not in repr(rest)


def test_other_iterables_and_older_results_claim_no_coverage():
    result = find_counterexample(always, random_instances(2, count=3))
    assert repr(result) == "No counterexample among all 3 instances" and result.spaces is None
    fields = {"counterexample": None, "original": None, "checked": 3, "position": 3}
    data = [(k, ("object", x)) for k, x in (fields | {"status": "exhausted"}).items()]
    assert storage.restore("SearchResult", 1, data) == result
    resumed = counterexamples.SearchResult(None, None, 3, 5, "exhausted")
    assert repr(resumed) == "No counterexample among the last 3 instances (2 skipped)"


@pytest.mark.parametrize("verbose", [False, True])
@pytest.mark.parametrize("topic", ["stabilizers in dimension 2", "kinds of dimension 3"])
def test_a_sweep_goes_on_after_ctrl_c(monkeypatch, topic, verbose):
    expected = list(all_instances(2, 3, 3, GF(2), up_to="equivalence"))
    topics, report = [], kinds.report

    def interrupting(*arguments):
        topics.append(arguments[0])
        if arguments[0] == topic and topics.count(topic) == 3:
            os.kill(os.getpid(), signal.SIGINT)
        report(*arguments)

    monkeypatch.setattr(kinds, "report", interrupting)
    sweep = all_instances(2, 3, 3, GF(2), up_to="equivalence")
    result = find_counterexample(always, sweep, verbose=verbose)
    assert (result.status, result.spaces, topics.count(topic)) == ("interrupted", 0, 3)
    assert list(sweep) == expected


def test_refusals():
    with pytest.raises(ValueError, match=r"up_to must be one of .*'scaling'"):
        all_instances(2, 2, 1, GF(2), up_to="congruence")
    with pytest.raises(ValueError, match="equivalence"):
        all_instances(2, 2, 1, GF(2)).orbit_sizes()
    with pytest.raises(TypeError, match="call all_instances"):
        copy.copy(all_instances(2, 2, 1, GF(2)))
    with limits(working_entries=10**4), pytest.raises(LimitError, match="fewer variables"):
        all_instances(3, 3, 4, GF(2), up_to="equivalence")
    sweep = all_instances(3, 3, 2, GF(2), up_to="equivalence")
    with limits(working_entries=10**3), pytest.raises(LimitError):
        next(sweep)
    assert len(list(sweep)) == 17
