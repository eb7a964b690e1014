"""
Linear systems that compute rational expressions.

An expression acts from the left on a form: a sum of unknowns, each times a scalar and at most one
variable. Where a second variable would be needed, the form becomes an unknown of its own, with one
equation. A subexpression that acts on the same form again adds nothing.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Any

from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.applications.free_field.expressions import Expressions, Node
from sage_degdet.applications.free_field.words import Key
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.sparse_pivots import add_multiple
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Scalar

Form = dict[Any, Scalar]  # by (unknown, coefficient), where k + 1 is that of the variable k
Steps = Generator[tuple[Node, Form], Form, Form]

_POLYNOMIAL_ROW = 1000  # entries that a row counts for at most, as a polynomial's stay sparse


def check_size(size: int, is_polynomial: bool = False) -> None:
    width = min(size, _POLYNOMIAL_ROW) if is_polynomial else size
    what = "the size of the linearization"
    check_limit("matrix_entries", size * width, what, "use shorter words and lower powers")


class System:
    """Equations in unknowns, of which the first few are given."""

    def __init__(self, expressions: Expressions, inputs: int, is_polynomial: bool = False) -> None:
        self._is_polynomial = is_polynomial
        self.expressions, self.one, self.unknowns = expressions, expressions.field.one(), inputs
        self.equations: list[Form] = []
        self._known: dict[Any, Form] = {}

    def unknown(self, j: int) -> Form:
        return {(j, 0): self.one}

    def _new(self, count: int) -> int:
        self.unknowns += count
        check_size(self.unknowns, self._is_polynomial)
        return self.unknowns - count

    def _equate(self, left: Form, right: Form) -> None:
        add_multiple(equation := dict(left), -self.one, right)
        self.equations.append(equation)

    def plain(self, form: Form) -> Form:
        """Return an equal form without variables."""
        if not any(k for _, k in form):
            return form
        if (key := Key(form)) not in self._known:
            self._known[key] = self.unknown(self._new(1))
            self._equate(self._known[key], form)
        return self._known[key]

    def _polynomial(self, node: Node, form: Form) -> Form:
        """Horner's rule, by the first letter."""
        tails: list[Form] = []
        for constant, steps in node.horner_scheme():
            total = {} if constant is None else {key: constant * x for key, x in form.items()}
            for k, c, place in steps:
                moved: Form = {(j, k + 1): x for (j, _), x in self.plain(tails[place]).items()}
                add_multiple(total, c, moved)
            tails.append(total)
        return tails[-1]

    def _block(self, f: Realization, form: Form) -> Form:
        first = self._new(f.A.nrows)
        rows: list[Form] = [{} for _ in range(f.A.nrows)]
        for k, item in enumerate(f.A):
            for (i, j), x in item.entries().items():
                rows[i][first + j, k] = x
        for i, row in enumerate(rows):
            self._equate(row, {key: f.v[i] * x for key, x in form.items()} if i in f.v else {})
        return {(first + j, 0): x for j, x in f.u.items()}

    def _steps(self, node: Node, form: Form) -> Steps:
        if node.kind == "polynomial":
            return self._polynomial(node, form)
        if node.kind == "block" or (node.minimal and node.minimal.A.nrows == node.size):
            return self._block(node.minimal or node.value, form)
        if node.kind == "sum":
            total: Form = {}
            for c, part in zip(node.value, node.parts):
                add_multiple(total, c, (yield part, form))
            return total
        exponent = node.value if node.kind == "power" else 1
        check_size(exponent)
        for part in reversed(node.parts * abs(exponent)):
            if exponent > 0:
                form = yield part, form
            else:
                solution = self.unknown(self._new(1))
                self._equate((yield part, solution), form)
                form = solution
        return form

    def applied(self, node: Node, form: Form) -> Form:
        """Return the node times the form. The stack is our own, as expressions can be deep."""
        stack: list[tuple[Any, Steps]] = []
        wanted, result = (node, form), None
        while True:
            if result is None:
                key = wanted[0], Key(wanted[1])
                result = self._known.get(key) if wanted[1] else {}
                if result is None:
                    stack.append((key, self._steps(*wanted)))
            if not stack:
                return result or {}
            try:
                wanted, result = stack[-1][1].send(result), None  # type: ignore[arg-type]
            except StopIteration as stop:
                result = self._known[stack.pop()[0]] = stop.value

    def coefficients(self, first: Sequence[Form], start: int = 0) -> Coefficients:
        """Return the matrix of some further equations and its own, from the unknown ``start``."""
        parts: list[Entries] = [{} for _ in range(self.expressions.count + 1)]
        for i, equation in enumerate([*first, *self.equations]):
            for (j, k), x in equation.items():
                if j >= start:
                    parts[k][i, j - start] = x
        shape = len(first) + len(self.equations), self.unknowns - start
        return Coefficients(self.expressions.field, *shape, map(Factored.from_entries, parts))


def realization(expressions: Expressions, node: Node) -> Realization:
    """Return some representation; the first unknown is 1, if that needs an unknown."""
    if node.minimal or node.kind == "block":
        return node.minimal or node.value
    system = System(expressions, 1, node.kind == "polynomial")
    u = {j: x for (j, _), x in system.plain(system.applied(node, system.unknown(0))).items()}
    equations = system.equations
    if not u or 0 in u or any(j == 0 and k for equation in equations for j, k in equation):
        return Realization(u, system.coefficients([system.unknown(0)]), {0: system.one})
    # Without that row, the system of x^-n has a nonsingular point that keeps it sparse.
    v = {i: -equation[0, 0] for i, equation in enumerate(equations) if (0, 0) in equation}
    return Realization({j - 1: x for j, x in u.items()}, system.coefficients([], start=1), v)


def linearized(
    expressions: Expressions, rows: Sequence[Sequence[Node]], ncols: int
) -> Coefficients:
    """Return a matrix with more rows and columns, whose Schur complement is the given one."""
    system, first = System(expressions, ncols), []
    for row in rows:
        total: Form = {}
        for j, node in enumerate(row):
            add_multiple(total, system.one, system.applied(node, system.unknown(j)))
        first.append(total)
    return system.coefficients(first)
