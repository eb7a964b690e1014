"""Typesetting, short printing and progress."""

import io
import sys

from sage.all import graphs, latex
from sage.misc.html import html

from sage_degdet import symbolic_matrices
from sage_degdet.support import progress
from tests.results import results


def test_results_are_typeset():
    for result in results():
        code = str(latex(result))
        assert "texttt" not in code and "verb" not in code and "verb" not in html(result), code
        assert code.count("{") == code.count("}") and code.count(r"\left") == code.count(r"\right")


def test_large_objects_print_briefly():
    A = symbolic_matrices.Edmonds(graphs.PathGraph(200))
    large = [
        A,
        A.nc_rank(certificate=True)[1],
        A.deg_Det(certificate=True)[1],
        A.nc_polytope_contains([1] * 199, certificate=True)[1],
        A.dulmage_mendelsohn(fine=True),
        next(A.deg_Det_steps()),
    ]
    for value in large:
        assert len(repr(value)) < 500 and len(latex(value)) < 1500, value


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_bar_at_a_terminal_and_lines_in_a_log(monkeypatch):
    monkeypatch.setattr(progress, "_DELAY", 0)
    A = symbolic_matrices.Tutte(graphs.CompleteGraph(4))
    for stream in (Terminal(), io.StringIO()):
        monkeypatch.setattr(sys, "stdout", stream)
        A.cross_check_polytope()
        assert not stream.getvalue()
        A.cross_check_polytope(verbose=True)
        assert stream.getvalue().strip() and ("\r" in stream.getvalue()) == stream.isatty()
