"""The degree in t of an expression, when each variable is multiplied by a power of t."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from sage.rings.integer_ring import ZZ

from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Problem, largest_degrees
from sage_degdet.applications.free_field.expressions import Expressions, Node, parts_first
from sage_degdet.applications.free_field.scalars import parameters_in
from sage_degdet.applications.free_field.systems import realization
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.fields import indeterminates, rational_functions
from sage_degdet.linalg.generators import generators
from sage_degdet.linalg.homomorphisms import converter
from sage_degdet.reading.ambiguity import warn
from sage_degdet.reading.rings import field_with_degree
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Field, Rational, Scalar


def _largest_degree(A: Coefficients, weights: Sequence[Rational] | None) -> Rational:
    return largest_degrees(Problem(A, weights), Goal(A.nrows), True)[A.nrows]


class Grading:
    """Weights for the variables, with scalars of degree zero."""

    def __init__(self, weights: Sequence[Rational]) -> None:
        self.weights = weights

    def of_scalar(self, c: Scalar) -> Rational:
        return ZZ(0)

    def of_determinant(self, A: Coefficients) -> Rational:
        return _largest_degree(A, [ZZ(0), *self.weights])


class GradingWithScalars(Grading):
    """Here the indeterminate ``name`` of the scalars is t itself."""

    def __init__(self, weights: Sequence[Rational], field: Field, name: str) -> None:
        if name not in indeterminates(field):
            raise ValueError(f"degree_variable={name!r} is no indeterminate of {field}")
        super().__init__(weights)
        self._field, self._name = field_with_degree([field], name), name

    def _in_t(self, c: Scalar, power: int = 1) -> Scalar:
        """Write a scalar in K(t), with a power of t in the place of t."""
        values = {**generators(self._field), self._name: self._field.gen() ** power}
        return converter(self._field, c.parent(), values)(c)

    def of_scalar(self, c: Scalar) -> Rational:
        c = self._in_t(c)
        return ZZ(c.numerator().degree() - c.denominator().degree())

    def of_determinant(self, A: Coefficients) -> Rational:
        exponents, scale = cleared_rationals([ZZ(0), *self.weights])
        highest = max(scale, *map(abs, exponents))
        check_limit("written_degree", highest, "the degree in t", "use smaller weights")
        A, t = A.mapped(self._field, partial(self._in_t, power=scale)), self._field.gen()
        weighted = A.with_items(item.scaled(t**e) for item, e in zip(A, exponents))
        degree = _largest_degree(weighted, None)
        return degree if scale == 1 else degree / scale


def warn_of_parameters(root: Node, field: Field) -> None:
    """The field does not know whether its indeterminate was the t of a matrix over K(t)."""
    names = indeterminates(field)
    suspects = [name for name in names if name == "t"]
    if rational_functions(field) is not None:
        suspects.append(names[0])
    if not suspects:
        return
    used = parameters_in(c for node in parts_first(root) for c in node.scalars())
    if name := next((name for name in suspects if name in used), None):
        warn(
            f"the scalar {name} is taken to have degree 0. To count it, as deg_Det does for a "
            f"matrix over K({name}), pass degree_variable={name!r}. To keep it a constant, pass "
            "degree_variable=False."
        )


def degree(nodes: Expressions, root: Node, grading: Grading) -> Rational:
    """Return the degree of a nonzero expression. Degrees add up in products, but sums cancel."""
    degrees: dict[Node, Rational] = {}

    def is_settled(node: Node) -> bool:
        if node.kind == "polynomial":
            degrees[node] = max(
                sum((grading.weights[k] for k in word), grading.of_scalar(c))
                for word, c in node.value.items()
            )
        elif node.kind in ("sum", "block") and node not in degrees:
            f = realization(nodes, node)
            degrees[node] = grading.of_determinant(f.bordered()) - grading.of_determinant(f.A)
        return node in degrees

    for node in parts_first(root, is_settled):
        exponent = node.value if node.kind == "power" else 1
        degrees[node] = exponent * sum(degrees[part] for part in node.parts)
    return degrees[root]
