"""Private parts of Sage are used in one module, and each has a public way with the same result."""

import ast
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest
from cysignals import signals
from sage.all import GF, QQ, MatrixSpace, Polyhedron, graphs, matrix
from sage.matrix.matrix_modn_dense_double import Matrix_modn_dense_double
from sage.matrix.matrix_modn_dense_float import Matrix_modn_dense_float

import sage_degdet
from sage_degdet import QuiverRepresentation, linear_symbolic_matrix, symbolic_matrices
from sage_degdet.polytopes import polyhedra
from sage_degdet.support import internals
from sage_degdet.support.sparse_subspaces import sparse_subspace
from tests.support.answers import answers

ROOT = Path(sage_degdet.__file__).parent

PYTHONS_OWN = {"_asdict", "_fields", "_getframe", "_make", "_replace"}
DOCUMENTED = {"_tester"}  # the way to write a method for Sage's TestSuite
PRIVATE_WITHOUT_UNDERSCORE = {"clear_cache", "ppl_polyhedron", "python_check_interrupt", "unpickle"}
PRIVATE_HOOKS = {"__pyx_capi__", "_sage_argspec_"}
LOW_LEVEL_MODULES = {"ctypes", "ppl"}


def defined_names(tree):
    """Yield the names that a module gives to its functions, variables and own attributes."""
    for node in ast.walk(tree):
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            is_own = getattr(node.value, "id", None) in ("self", "cls")
            yield from [node.attr] if is_own else []


def used_names(tree):
    """Yield attributes, keywords, imported names, and strings that could name an attribute."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.keyword) and node.arg:
            yield node.arg
        elif isinstance(node, ast.alias):
            yield from node.name.split(".")
        elif isinstance(node, ast.ImportFrom):
            yield from node.module.split(".")
        elif isinstance(node, ast.Constant) and re.fullmatch(r"_\w{3,}", str(node.value)):
            yield node.value


def private_uses(tree, ours):
    """Names such as ``_repr_``, with an underscore at both ends, are Sage's documented hooks."""
    names = set(used_names(tree))
    underscored = {name for name in names if name.startswith("_") and not name.endswith("_")}
    listed = names & (PRIVATE_WITHOUT_UNDERSCORE | PRIVATE_HOOKS | LOW_LEVEL_MODULES)
    return (underscored - ours - PYTHONS_OWN - DOCUMENTED) | listed


def test_only_one_module_uses_private_parts():
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in ROOT.rglob("*.py")}
    ours = {name for tree in trees.values() for name in defined_names(tree)}
    uses = {path: private_uses(tree, ours) for path, tree in trees.items()}
    allowed = uses.pop(ROOT / "support" / "internals.py")
    assert {"_nproc", "_pickle", "_extra_kwds", "__pyx_capi__", "ctypes"} <= allowed
    verifiers = ("completeness.py", "facets.py", "piecewise.py", "polytope.py")
    assert {path.name: names for path, names in uses.items() if names} == {
        # They use its public interface alone, as an independent opinion.
        **{name: {"ppl"} for name in verifiers},
        "sympy_input.py": {"_prime"},  # the end of a variable's name
    }


def test_every_assumption_holds_on_this_sage():
    """A failure here means that the package is slower than it was, and still right."""
    assert internals.signal_state() is not None
    assert type(internals.thread_counts()) is dict
    assert internals.has_dumps(Matrix_modn_dense_float)
    assert internals.has_dumps(Matrix_modn_dense_double)
    assert internals.small_numerators(matrix(QQ, [[1, -2]]) / 3) == ("1 -2", 3)
    assert internals._subspace_maker() and internals._polytope_maker()
    assert internals._options_are_known()
    for base in (QQ, GF(3)):
        assert internals.isomorphic_field(base["x"].quotient(base["x"]([1, 0, 1])))


@pytest.mark.parametrize("how", ["missing", "different"])
def test_a_changed_sage_changes_no_answer(how):
    """This includes the import without the capsule of cysignals, and interrupts after it."""
    command = [sys.executable, "-m", "tests.support.changed_sage", how]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip() == str(answers())


@pytest.mark.parametrize(
    "old, new",
    [
        ("cy_atomic_int sig_on_count;", "void* owner; cy_atomic_int sig_on_count;"),
        ("cy_atomic_int inside_signal_handler;", ""),
        ("cy_atomic_int inside_signal_handler;", "#if A\ncy_atomic_int inside_signal_handler;"),
        ("cy_atomic_int block_sigint;", "long block_sigint;"),
        ("cy_atomic_int block_sigint;", "/* cy_atomic_int block_sigint; */"),
        ("_Atomic int", "_Atomic long"),
        ("} cysigs_t;", "} former_t;"),
    ],
)
def test_another_layout_of_the_signal_state_is_refused(old, new):
    header = Path(signals.__file__).with_name("struct_signals.h").read_text(encoding="utf-8")
    assert old in header and internals._declares_signal_state(header)
    assert not internals._declares_signal_state(header.replace(old, new))


def test_matrices_without_a_quick_way_out():
    assert internals.dump(matrix(GF(101), 0, 3)) is None
    assert internals.dump(matrix(GF(2**61 - 1), [[1]])) is None
    for M in (matrix(QQ, [[2**62]]), matrix(QQ, [[1]], sparse=True), matrix(QQ, 0, 3)):
        assert internals.small_numerators(M) is None


def test_a_quotient_for_which_sage_knows_no_other_field():
    K = QQ["s"].fraction_field()
    field = K["x"].quotient(K["x"]([-K.gen(), 0, 1]), "r")
    r = field.gen()
    assert internals.isomorphic_field(field) is None
    assert linear_symbolic_matrix([matrix(field, [[1, r], [r, K.gen()]])]).nc_rank() == 1


def test_the_zero_matrix_is_forgotten():
    space = MatrixSpace(QQ, 3, 17)
    zero = space.zero_matrix()
    internals.forget_zero_matrix(space)
    assert space.zero_matrix() is not zero


def both_ways(monkeypatch, probe, compute):
    """Return a result, and the result where one of our probes has failed."""
    quick = compute()
    with monkeypatch.context() as patch:
        patch.setattr(internals, probe, lambda: None)
        return quick, compute()


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9, "a")], ids=str)
@pytest.mark.parametrize("rows", [[], [{0: 1, 7: -1}, {3: 1}, {5: 1, 39: 1}]])
def test_sparse_subspaces_the_public_way(monkeypatch, field, rows):
    def compute():
        return sparse_subspace(field, 40, ({j: field(x) for j, x in r.items()} for r in rows))

    quick, public = both_ways(monkeypatch, "_subspace_maker", compute)
    assert quick == public and public.is_sparse()
    assert [v.dict() for v in quick.basis()] == [v.dict() for v in public.basis()] == rows


@pytest.mark.parametrize("backend", [None, "field"])
@pytest.mark.parametrize(
    "vertices",
    [[(1, 2)], [(0, 0, 1), (QQ((1, 2)), 1, 1)], [(0, 0), (2, 0), (0, 2), (QQ((3, 2)), 1)]],
)
def test_polytopes_the_public_way(monkeypatch, vertices, backend):
    def compute():
        return polyhedra.from_vertices(vertices, len(vertices[0]), backend)

    quick, public = both_ways(monkeypatch, "_polytope_maker", compute)
    assert quick == public == Polyhedron(vertices, base_ring=QQ)
    assert quick.parent() is public.parent() and quick.f_vector() == public.f_vector()
    assert pickle.loads(pickle.dumps(quick)) == public


PLOTS = {
    "blocks": lambda: linear_symbolic_matrix([["x", "y"], [0, "z"]]).dulmage_mendelsohn(),
    "filtration": lambda: QuiverRepresentation(
        [1, 2], [(0, 1, [[1], [1]])]
    ).harder_narasimhan_filtration([1, 0]),
    "flat": lambda: symbolic_matrices.Tutte(graphs.PathGraph(3)).cross_check_polytope(),
    "solid": lambda: symbolic_matrices.Tutte(graphs.CycleGraph(3)).cross_check_polytope(),
}


@pytest.mark.parametrize("name", PLOTS)
def test_plots_the_public_way(monkeypatch, name):
    subject = PLOTS[name]()
    quick, public = both_ways(monkeypatch, "_options_are_known", lambda: subject.plot(figsize=3))
    assert public._extra_kwds["figsize"] == 3
    assert quick._extra_kwds.items() <= public._extra_kwds.items()
    if name != "solid":
        assert quick.axes_labels() == public.axes_labels()
        assert quick.get_minmax_data() == public.get_minmax_data()
