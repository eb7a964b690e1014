"""Imports point down only."""

import ast
from pathlib import Path

import sage_degdet

LAYERS = [
    "storage",
    "support",
    "linalg",
    "certificates",
    "algorithms",
    "polytopes",
    "matrices",
    "applications",
]
ROOT = Path(sage_degdet.__file__).parent


def imports(path):
    """Yield what a file imports from the package, as lists of names below the package."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            prefix = [node.module] if isinstance(node, ast.ImportFrom) else []
            for alias in node.names:
                first, *rest = ".".join([*prefix, alias.name]).split(".")
                if first == "sage_degdet":
                    yield rest


def test_imports_point_down():
    paths = [path for path in ROOT.rglob("*.py") if path != ROOT / "__init__.py"]
    assert len(paths) > len(LAYERS)
    for path in paths:
        own = LAYERS.index(path.relative_to(ROOT).with_suffix("").parts[0])
        for layer, *_ in imports(path):
            assert LAYERS.index(layer) <= own, f"{path} imports {layer}"


def test_the_cross_check_reaches_no_algorithm():
    seen, waiting = set(), [ROOT / "polytopes" / "cross_check.py"]
    while waiting:
        seen.add(path := waiting.pop())
        files = {ROOT.joinpath(*names[:2]).with_suffix(".py") for names in imports(path)}
        waiting += files - seen
    assert len(seen) > 5 and not any(path.parent.name == "algorithms" for path in seen)


def test_public_names_exist():
    assert sage_degdet.__all__ == sorted(sage_degdet.__all__)
    assert all(hasattr(sage_degdet, name) for name in sage_degdet.__all__)
