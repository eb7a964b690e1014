"""Imports point down only, and the paths of earlier releases still import."""

import ast
import importlib
import pickle
from pathlib import Path

import pytest

import sage_degdet

LAYERS = [
    "support",
    "storage",
    "linalg",
    "certificates",
    "kernel",
    "arrays",
    "modular",
    "algorithms",
    "polytopes",
    "reading",
    "matrices",
    "applications",
]
ROOT = Path(sage_degdet.__file__).parent

RELEASED_PATHS = """
    applications.brascamp_lieb.BrascampLiebDatum
    applications.brascamp_lieb_constant.ApproximateConstant applications.catalog.SymbolicMatrices
    applications.catalog.symbolic_matrices applications.free_field.higman_linearization
    applications.free_field.is_nc_identity applications.free_field.nc_rank
    applications.matroid_matching.FractionalMatroidMatching
    applications.random_matrices.all_instances applications.random_matrices.random_instances
    applications.search.ClaimError applications.search.SearchResult
    applications.search.find_counterexample certificates.base.Certificate
    certificates.degree.DegreeCertificate certificates.forms.BasisForm certificates.forms.FlagForm
    certificates.forms.MVMPForm certificates.forms.MaxFlagForm certificates.forms.MaxForm
    certificates.forms.SymmetricForm certificates.membership.ConvexCombination
    certificates.membership.ViolatedInequality certificates.rank.RankCertificate
    certificates.subspaces.BrascampLiebCombination certificates.subspaces.BrascampLiebViolation
    certificates.subspaces.ChainDual matrices.element.SymbolicMatrix
    matrices.invariants.InvariantMethods matrices.linear.LinearSymbolicMatrix
    matrices.rational.RationalSymbolicMatrix matrices.spaces.SymbolicMatrixSpace
    matrices.spaces.linear_symbolic_matrix matrices.step.DegDetStep polytopes.cross_check.CrossCheck
    polytopes.cross_check.CrossCheckRow storage.restore support.limits.LimitError
    support.limits.Limits
    """.split()


def imports(path):
    """Yield the files of the package that a file imports."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            prefix = [node.module] if isinstance(node, ast.ImportFrom) else []
            for alias in node.names:
                first, *rest = ".".join([*prefix, alias.name]).split(".")
                if first == "sage_degdet":
                    places = (ROOT.joinpath(*names) for names in (rest, rest[:-1]))
                    files = (f for p in places for f in (p.with_suffix(".py"), p / "__init__.py"))
                    yield next(filter(Path.is_file, files))


def layer(path):
    return path.relative_to(ROOT).parts[0]


def reached(paths):
    """Return the layers that some files import, directly or through others."""
    seen, waiting = set(), list(paths)
    while waiting:
        seen.add(path := waiting.pop())
        waiting += set(imports(path)) - seen
    return set(map(layer, seen))


def test_imports_point_down():
    paths = [path for path in ROOT.rglob("*.py") if path.parent != ROOT]
    assert set(map(layer, paths)) == set(LAYERS)
    for path in paths:
        for other in imports(path):
            assert LAYERS.index(layer(other)) <= LAYERS.index(layer(path)), (path, other)


def test_verifiers_reach_none_of_the_solvers_arithmetic():
    assert reached(ROOT.glob("certificates/*.py")) == set(LAYERS[:4])
    for path in (p for name in LAYERS[:4] for p in ROOT.glob(f"{name}/*.py")):
        assert "import numpy" not in path.read_text(encoding="utf-8"), path


def test_the_cross_check_reaches_no_algorithm():
    layers = reached([ROOT / "polytopes" / "blow_ups" / "cross_check.py"])
    assert "linalg" in layers and "algorithms" not in layers


def test_public_names_exist():
    assert sage_degdet.__all__ == sorted(sage_degdet.__all__)
    assert all(hasattr(sage_degdet, name) for name in sage_degdet.__all__)


@pytest.mark.parametrize("path", RELEASED_PATHS)
def test_released_paths_import_and_unpickle(path):
    module, name = f"sage_degdet.{path}".rsplit(".", 1)
    value = getattr(importlib.import_module(module), name)
    assert pickle.loads(f"c{module}\n{name}\n.".encode()) is value
    assert value is getattr(sage_degdet, name, value)
    parent = sage_degdet
    for part in path.split("."):
        parent = getattr(parent, part)
    assert parent is value
