"""Refusals, interruption and memory."""

import gc
import os
import resource
import subprocess
import sys

import pytest
from sage.all import GF, QQ, SR, BipartiteGraph, FreeAlgebra, LieAlgebra, graphs, matrix
from sage.structure.element import Matrix

from sage_degdet import (
    BrascampLiebDatum,
    FractionalMatroidMatching,
    LimitError,
    LinearSymbolicMatrixSpace,
    QuiverRepresentation,
    all_instances,
    is_nc_identity,
    limits,
    linear_symbolic_matrix,
    nc_rank,
    symbolic_matrices,
)
from sage_degdet.polytopes.nc.estimates import check_memory_for
from sage_degdet.polytopes.nc.oracle import Oracle
from sage_degdet.polytopes.polyhedra import from_constraints
from sage_degdet.support.caches import CACHE_BYTES, cached_by_size
from tests.algorithms.test_rank import SKEW


def banded(n):
    bands = ({(i, (i + s) % n): 1 for i in range(n) for s in shifts} for shifts in ([0, 1], [7]))
    return linear_symbolic_matrix([matrix(GF(7), n, n, cells, sparse=True) for cells in bands])


def cube(n):
    return symbolic_matrices.Edmonds(BipartiteGraph(matrix.identity(n)))


def moments(rank, n, count):
    """Return a datum whose rows lie on the moment curve, and so are in general position."""
    rows = [[x**e for e in range(n)] for x in range(rank * count)]
    return BrascampLiebDatum([rows[j : j + rank] for j in range(0, len(rows), rank)])


def hopeless_calls():
    A, K12 = linear_symbolic_matrix(SKEW), symbolic_matrices.Tutte(graphs.CompleteGraph(12))
    dense, word = symbolic_matrices.Random(30, 30, 20, GF(101)), FreeAlgebra(QQ, 1, "x").gen(0)
    x, t = SR.var("x, t")
    gap = symbolic_matrices.Adjoint(LieAlgebra(QQ, cartan_type=["A", 6]))
    return [
        lambda: A.weighted([10**30, 0, 0]),
        lambda: dense.weighted([10**5] * 20),
        lambda: A.deg_Det([10**30, 0, 0], algorithm="deg_subdet"),
        lambda: A.blow_up(10**6),
        lambda: A.blow_up_newton_polytope(10**4),
        lambda: A.blow_up_newton_polytope(10**9, algorithm="graded"),
        lambda: K12.blow_up_newton_polytope(3, algorithm="symbolic"),
        lambda: K12.blow_up_newton_polytope(3),
        lambda: K12.cross_check_polytope(),
        lambda: symbolic_matrices.Tutte(graphs.CompleteGraph(8)).cross_check_polytope(
            max_d=5, algorithm="graded"
        ),
        lambda: dense.independent_set_polytope(algorithm="symbolic"),
        lambda: dense.newton_polytope(algorithm="symbolic"),
        lambda: banded(10**5).nc_rank(certificate=True),
        lambda: banded(10**5).max_deg_minors([1, 2]),
        symbolic_matrices.Edmonds(graphs.PathGraph(400)).independent_set_polytope,
        lambda: gap.rank(proof=True),
        cube(40).nc_independent_set_polytope,
        lambda: cube(40).nc_independent_set_polytope(20),
        FractionalMatroidMatching(graphs.CompleteGraph(30)).polytope,
        lambda: moments(3, 31, 30).polytope(),
        lambda: moments(1, 3, 30).polytope(discrete=True),
        lambda: QuiverRepresentation([10**5] * 2, []).harder_narasimhan_type([1, 0]),
        lambda: QuiverRepresentation([10**5] * 2, []).is_semistable([1, 0]),
        lambda: QuiverRepresentation([4000] * 2, []).harder_narasimhan_filtration([1, 0]),
        lambda: QuiverRepresentation([10**30, 0], [(0, 1, [])]),
        lambda: symbolic_matrices.ExteriorProduct(50, 101),
        lambda: symbolic_matrices.Random(10**6),
        lambda: linear_symbolic_matrix([["2^1000000000000 x"]]),
        lambda: linear_symbolic_matrix([["((9^99)^9999)^9999 x"]]),
        lambda: linear_symbolic_matrix([["(" * 10**4 + "x" + ")" * 10**4]]),
        lambda: linear_symbolic_matrix([["(1 + t)^99999 x"]], degree_variable="t"),
        lambda: linear_symbolic_matrix([["(1 + s + u)^5000 x"]], QQ["s, u"].fraction_field()),
        lambda: linear_symbolic_matrix([[f"{10**4000}^99999 x"]]),
        lambda: linear_symbolic_matrix([[(1 + t) ** 99999 * x]], degree_variable="t"),
        lambda: linear_symbolic_matrix([[(x + t) ** 99999]]),
        lambda: linear_symbolic_matrix([[(1 + SR(2).sqrt()) ** 10**9 * x]]),
        lambda: A.weighted([99999, 0, 0]).subs(t="1 + t"),
        lambda: LinearSymbolicMatrixSpace(QQ, 1, 1, 10**9),
        LinearSymbolicMatrixSpace(QQ, 10**5, 10**5, 1).random_element,
        LinearSymbolicMatrixSpace(GF(2), 10**6, 10**6, 1).cardinality,
        LinearSymbolicMatrixSpace(QQ, 1, 1, 40000).polynomial_ring,
        lambda: symbolic_matrices.Random(1, 1, 10**7),
        lambda: symbolic_matrices.Partitioned(matrix(QQ, 9999, sparse=True), *[[1] * 9999] * 2),
        lambda: all_instances(10**4, 10**4, 1, GF(2)),
        lambda: all_instances(2, 2, 1, GF(2**31 - 1)),
        lambda: all_instances(60, 60, None, GF(2), up_to="equivalence"),
        lambda: all_instances(4, 4, 5, GF(2), up_to="equivalence"),
        lambda: all_instances(2, 2, 2, GF(2**61 - 1), up_to="equivalence"),
        symbolic_matrices.Tutte(graphs.CompleteGraph(16)).det,
        dense.det,
        lambda: dense.minors(15),
        lambda: dense.minors(29),
        lambda: is_nc_identity("((x + y)^100)^100", "x"),
        lambda: nc_rank(matrix([[word**10**4]])),
    ]


def test_hopeless_work_is_refused_under_a_cap_on_memory():
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (4 * 2**30, 4 * 2**30))

    program = (
        "import pytest, tests.support.test_limits as t\n"
        "for call in t.hopeless_calls():\n"
        "    with pytest.raises(t.LimitError, match='past limits.*; .*, or raise the limit'):\n"
        "        call()\n"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", program],
        preexec_fn=cap,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def test_a_limit_can_be_moved():
    A = linear_symbolic_matrix(SKEW)
    with (
        limits(expansion_terms=1, determinant_work=1),
        pytest.raises(LimitError, match="nc_independent_set_polytope"),
    ):
        A.independent_set_polytope()
    with limits(written_degree=10**6):
        assert A.weighted([200_000, 0, 0]).deg_Det() == 200_000
    assert limits.written_degree == 10**5 and A.independent_set_polytope().n_vertices() == 4
    with pytest.raises(AttributeError, match="no limit 'terms'"):
        limits.terms = 5
    with pytest.raises(ValueError, match="nonnegative integer"):
        limits.nesting = 1.5


def test_a_refused_polytope_names_methods_that_answer():
    A, matchings = cube(12), FractionalMatroidMatching(graphs.CompleteGraph(9))
    datum, p = moments(1, 7, 14), [QQ(1) / 2] * 14
    with limits(working_entries=10**5):
        with pytest.raises(LimitError, match=r"nc_optimal_vertex\(\) and nc_polytope_contains"):
            A.nc_independent_set_polytope()
        assert list(A.nc_optimal_vertex([1] * 12)) == [1] * 12 and A.nc_polytope_contains(p[:12])
        with pytest.raises(LimitError, match=r"maximum\(\) and contains"):
            matchings.polytope()
        assert matchings.maximum()[0] == QQ(9) / 2 and matchings.contains([QQ(1) / 8] * 36)
        for algorithm in ("matching", "blocks"):
            with pytest.raises(LimitError, match="is_finite"):
                datum.polytope(algorithm)
        assert datum.maximum([1] * 14)[0] == 7 and datum.is_finite(p)
        assert cube(8).nc_independent_set_polytope().n_vertices() == 256


def test_polytopes_that_fit_are_not_refused():
    K8 = symbolic_matrices.Tutte(graphs.CompleteGraph(8))
    for A, size, vertices in ((cube(14), None, 2**14), (cube(16), 8, 12870), (K8, None, 10**4)):
        oracle, m = Oracle(A._data), len(A._data)
        check_memory_for(oracle, size, m)
        with limits(working_entries=vertices), pytest.raises(LimitError):
            check_memory_for(oracle, size, m)


def test_a_cone_that_outgrows_the_limit_is_stopped():
    units = [[int(j == k) for j in range(10)] for k in range(10)]
    sides = [[0, *e] for e in units] + [[1, *(-x for x in e)] for e in units]
    with limits(working_entries=10**4), pytest.raises(LimitError):
        from_constraints(sides, [], 10)


def test_large_subspaces_are_refused_where_their_type_is_not():
    V = QuiverRepresentation([8] * 8, [])
    with limits(working_entries=50_000):
        with pytest.raises(LimitError, match="harder_narasimhan_type"):
            QuiverRepresentation([40], []).harder_narasimhan_filtration([1])
        assert QuiverRepresentation([40], []).harder_narasimhan_type([1]) == [(40,)]
        with pytest.raises(LimitError, match="direct summands"):
            V.harder_narasimhan_type(range(8), algorithm="wong")


def test_ten_thousand_small_calls_do_not_grow_memory():
    fields = [QQ, GF(2), GF(1048573)]

    def calls(start, count):
        for k in range(start, start + count, 2):
            A = linear_symbolic_matrix([[[k, 1], [2, 3]], [[1, 0], [k, 0]]], fields[k % 3])
            A.nc_rank(certificate=k % 10 == 0)
            A.max_deg_minors([k, 5])
        gc.collect()
        return sys.getallocatedblocks(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    before, after = calls(0, 1000), calls(1000, 10_000)
    assert after[0] - before[0] < 2000 and after[1] - before[1] < 20_000  # blocks, and kilobytes


def test_caches_are_bounded_in_bytes():
    made = []
    block = cached_by_size(len)(lambda key: made.append(key) or bytes(CACHE_BYTES // 3))
    for key in (1, 2, 3, 1, 4, 1, 2):
        block(key)
    assert made == [1, 2, 3, 4, 2]


def test_elimination_keeps_no_matrices():
    def held():
        gc.collect()
        return sum(8 * M.nrows() * M.ncols() for M in gc.get_objects() if isinstance(M, Matrix))

    before = held()
    for n in range(300, 380, 8):
        A = linear_symbolic_matrix([matrix.random(GF(1000003), n) for _ in range(2)])
        assert A.nc_rank(certificate=True)[0] == n
    del A
    assert held() - before < 3 * 10**6
