"""Collects the ``sage:`` examples of docstrings, of the manual and of the README as tests."""

import ast
import doctest
import re
import sys

import pytest
import sage.all
from sage.doctest.parsing import SageDocTestParser, SageOutputChecker
from sage.repl.rich_output import get_display_manager
from sage.repl.rich_output.backend_doctest import BackendDoctest

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def pytest_collect_file(file_path, parent):
    in_package = (
        file_path.suffix == ".py"
        and "sage_degdet" in file_path.relative_to(parent.config.rootpath).parts
    )
    if in_package or file_path.suffix in (".rst", ".md"):
        return ExampleFile.from_parent(parent, path=file_path)
    return None


@pytest.fixture(autouse=True)
def _seeded():
    sage.all.set_random_seed(0)


class ExampleFile(pytest.File):
    def collect(self):
        text = self.path.read_text(encoding="utf-8")
        if self.path.suffix == ".py":
            kinds = ast.Module, ast.ClassDef, ast.FunctionDef
            nodes = [node for node in ast.walk(ast.parse(text)) if isinstance(node, kinds)]
            parts = [(getattr(n, "name", "module"), ast.get_docstring(n) or "") for n in nodes]
        else:
            parts = [("page", re.sub(r"^```.*$", "", text, flags=re.MULTILINE))]
        for name, part in parts:
            if re.search(r"^\s*sage: ", part, flags=re.MULTILINE):
                yield Examples.from_parent(self, name=name, text=part)


class Runner(doctest.DocTestRunner):
    """Shows results as the Sage prompt does."""

    def report_start(self, out, test, example):
        sys.displayhook = get_display_manager().displayhook


class Examples(pytest.Item):
    def __init__(self, *, text, **options):
        super().__init__(**options)
        self.text = text

    def runtest(self):
        sage.all.set_random_seed(0)
        names = {**vars(sage.all), "__name__": "__main__"}
        # Sage prints an exception without its module.
        text = re.sub(
            r"^(\s*)LimitError:",
            r"\1sage_degdet.support.limits.LimitError:",
            self.text,
            flags=re.MULTILINE,
        )
        test = SageDocTestParser(("sage",)).get_doctest(text, names, self.name, str(self.path), 0)
        manager, output = get_display_manager(), []
        before = manager.switch_backend(BackendDoctest())
        try:
            result = Runner(SageOutputChecker(), False, FLAGS).run(test, out=output.append)
        finally:
            manager.switch_backend(before)
        if result.failed or not result.attempted:
            pytest.fail("".join(output) or "no example was run", pytrace=False)

    def reportinfo(self):
        return self.path, None, f"{self.path.name}::{self.name}"
