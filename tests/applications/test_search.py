"""The search for counterexamples."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
import sage.all
from sage.all import GF, QQ, ZZ, gaussian_binomial, matrix

import sage_degdet
from sage_degdet import (
    ClaimError,
    all_instances,
    find_counterexample,
    limits,
    linear_symbolic_matrix,
    random_instances,
)
from sage_degdet.applications.search.remote import garbage_kept_here
from sage_degdet.applications.search.shrinking import smaller
from sage_degdet.matrices.code import sage_code
from tests.fields import FIELDS, irrational


def ranks_agree(A):
    return A.rank() == A.nc_rank()


def fails_on_rank_two(A):
    return 1 / (A.nc_rank() - 2) != 0


def family():
    return random_instances(5, 5, 4, GF(3), symmetry="skew", density=QQ(1) / 8, seed=11)


def rebuilt(code):
    return sage.all.sage_eval(code.replace("\n", ""), locals=vars(sage_degdet).copy())


def test_rank_gap_is_found_and_shrunk():
    result = find_counterexample(ranks_agree, family())
    A = result.counterexample
    assert result.status == "refuted" and result.checked > 1 and not ranks_agree(A)
    assert result.original.dimensions() == (5, 5) and all(map(ranks_agree, smaller(A)))
    assert rebuilt(result.code) == A and result.code in repr(result)


def test_polytopes_differ():
    def claim(A):
        return A.nc_independent_set_polytope() == A.independent_set_polytope()

    A = find_counterexample(
        claim, random_instances(3, 3, 4, symmetry="skew", density=QQ(1) / 3)
    ).counterexample
    assert not claim(A) and A.dimensions() == (3, 3) and len(A.variable_names()) == 3


@pytest.mark.parametrize("name", FIELDS)
def test_code_rebuilds_the_instance(name):
    field = FIELDS[name]
    A = linear_symbolic_matrix(
        [matrix(field, [[1, irrational(field)]]), matrix(field, [[~irrational(field), 0]])],
        base_ring=field,
    )
    for B in (A, A[:0, :], A[:, :0], A.weighted([2, -1])):
        assert rebuilt(sage_code(B)) == B


def test_exhaustive_family_has_each_space_once():
    instances = list(all_instances(2, 2, None, GF(3)))
    spaces = {(GF(3) ** 4).span([M.list() for M in A.coefficients()]) for A in instances}
    assert len(instances) == len(spaces) == sum(gaussian_binomial(4, k, 3) for k in range(5))
    result = find_counterexample(ranks_agree, instances)
    assert (result.counterexample, result.checked, result.status) == (
        None,
        len(instances),
        "exhausted",
    )
    with pytest.raises(ValueError, match="finite field"):
        all_instances(2, 2, 1, QQ)


def test_limits_and_resuming():
    whole = find_counterexample(ranks_agree, family())
    part = find_counterexample(ranks_agree, family(), limit=whole.checked - 1)
    assert (part.counterexample, part.status) == (None, "limit")
    rest = find_counterexample(ranks_agree, family(), start=part.position)
    assert (rest.checked, rest.counterexample) == (1, whole.counterexample)
    assert find_counterexample(lambda A: True, family(), timeout=0.05).status == "timeout"


def test_ctrl_c_reports_how_far_it_came(capsys):
    seen = []

    def claim(A):
        seen.append(A)
        if len(seen) == 4:
            os.kill(os.getpid(), signal.SIGINT)
        return True

    result = find_counterexample(claim, family(), start=10, verbose=True)
    assert (result.status, result.checked, result.position) == ("interrupted", 3, 13)
    assert "start=13" in repr(result) and "instances checked" in capsys.readouterr().out


@pytest.mark.parametrize("claim", [fails_on_rank_two, lambda A: None])
def test_an_exception_is_no_pass(claim):
    with pytest.raises(ClaimError, match="LinearSymbolicMatrixSpace") as caught:
        find_counterexample(claim, family())
    assert caught.value.instance == list(zip(range(caught.value.position + 1), family()))[-1][1]


@pytest.fixture
def _threads_collect_nothing():
    """An executor's threads also run before and after a search."""
    with garbage_kept_here():
        yield


def test_garbage_is_collected_in_the_searching_thread():
    threads = set()

    def note(phase, info):
        threads.add(threading.current_thread())

    gc.collect()
    with ThreadPoolExecutor(1) as pool:
        gc.callbacks.append(note)
        try:
            assert find_counterexample(bool, family(), pool, limit=300, shrink=False).checked
        finally:
            gc.callbacks.remove(note)
    assert threads == {threading.main_thread()} and gc.isenabled()


def assert_same_as_serial(executor):
    assert find_counterexample(ranks_agree, family(), executor) == find_counterexample(
        ranks_agree, family()
    )
    assert find_counterexample(bool, family(), executor, limit=1).checked == 1
    with pytest.raises(ClaimError, match="ZeroDivisionError") as caught:
        find_counterexample(fails_on_rank_two, family(), executor)
    assert caught.value.instance.nc_rank() == 2


@pytest.mark.usefixtures("_threads_collect_nothing")
def test_process_pool(monkeypatch):
    def always(_):
        return True

    class Pool(ProcessPoolExecutor):
        def submit(self, *task):
            self.last = super().submit(*task)
            return self.last

    with Pool(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert_same_as_serial(pool)
        assert not pool.last.cancelled()  # or the shutdown could hang, on Python 3.11.2
        # The workers run already, so they do not have this module.
        module = types.ModuleType("made_at_the_prompt")
        module.claim = types.FunctionType(always.__code__, vars(module))
        module.claim.__qualname__ = "claim"
        monkeypatch.setitem(sys.modules, module.__name__, module)
        with pytest.raises(RuntimeError, match=r"could not import the claim.*in a module") as info:
            find_counterexample(module.claim, all_instances(1, 1, 1, GF(2)), pool)
        assert not isinstance(info.value, ClaimError)


@pytest.mark.usefixtures("_threads_collect_nothing")
def test_thread_pool():
    with ThreadPoolExecutor(1) as pool:
        assert_same_as_serial(pool)


@pytest.mark.usefixtures("_threads_collect_nothing")
def test_dask_cluster(caplog):
    distributed = pytest.importorskip("distributed", reason="needs the extra [dask]")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    cluster = distributed.LocalCluster(
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, **options
    )
    with cluster, distributed.Client(cluster) as client:
        for _ in range(3):
            assert_same_as_serial(client.get_executor())
        # Dask may log a lost heartbeat of its own while it closes.
        assert not [(r.getMessage(), r.exc_info[1]) for r in caplog.records if r.exc_info]


def sees_the_limit(A):
    return limits.written_degree == 7


@pytest.mark.usefixtures("_threads_collect_nothing")
@pytest.mark.parametrize("method", ["threads", "forkserver"])
def test_executors_see_the_limits_of_the_caller(method):
    context = None if method == "threads" else multiprocessing.get_context(method)
    with ProcessPoolExecutor(1, context) if context else ThreadPoolExecutor(1) as pool:
        with limits(written_degree=7):
            assert find_counterexample(sees_the_limit, family(), pool, limit=2).status == "limit"
        assert find_counterexample(sees_the_limit, family(), pool, shrink=False).checked == 1


def test_thread_pool_takes_a_function_of_the_script_without_cloudpickle():
    code = """
import sys
from concurrent.futures import ThreadPoolExecutor
from sage_degdet import *
sys.modules["cloudpickle"] = None
def claim(A): return A.nc_rank() == 2
with ThreadPoolExecutor(1) as pool:
    print(find_counterexample(claim, random_instances(2, count=3), pool))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert "among all 3" in done.stdout, done.stderr


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        (GF(2**40, "a"), [698814686364, 194341417992]),
        (GF(5**11, "a"), [47343506, 30240663]),
        (GF(9, "a"), [0, 1]),
        (QQ, [2, 0]),
    ],
    ids=str,
)
def test_one_seed_gives_the_same_instances_in_every_sage(field, expected):
    (A,) = random_instances(1, 2, 1, field, seed=3, count=1)
    polynomials = (x if field is QQ else x.polynomial().change_ring(ZZ) for x in A(1).list())
    assert [f if field is QQ else f(field.characteristic()) for f in polynomials] == expected
