"""Q(A) or a slice, as orbits under the symmetries of A."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.misc.latex import latex_variable_name
from sage.rings.integer_ring import ZZ

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.facets import Flat, Row
from sage_degdet.certificates.orbits import OrbitClaim
from sage_degdet.linalg.coefficient_ops import unused_variables
from sage_degdet.linalg.permutations import OrbitSet
from sage_degdet.polytopes.orbits.groups import group_order, sage_group
from sage_degdet.polytopes.orbits.proof import cross_check
from sage_degdet.polytopes.orbits.report import OrbitCrossCheck
from sage_degdet.polytopes.orbits.routes import all_facets, all_vertices
from sage_degdet.polytopes.polyhedra import check_backend, from_both
from sage_degdet.support.computation import computation
from sage_degdet.support.types import PermutationGroup, Polytope, Rational
from sage_degdet.support.typesetting import counted, table, text

_MOST_LINES, _MOST_TERMS = 30, 40  # that are printed in full


def _written_sum(terms: list[tuple[int, str]], times: str, dots: str) -> str:
    parts = [name if a == 1 else f"{a}{times}{name}" for a, name in terms]
    return " + ".join(parts if len(parts) <= _MOST_TERMS else [*parts[:10], dots, *parts[-3:]])


def _written(row: Row, names: Sequence[str], is_equation: bool, in_latex: bool) -> str:
    """Write b + a u >= 0 or = 0 with the variables on the left, and with no minus among them."""
    times, dots, at_most, at_least, equals = (
        (" ", r"\dots", r"\le", r"\ge", "=") if in_latex else ("*", "...", "<=", ">=", "==")
    )
    sign = -1 if min(row[1:], default=0) < 0 and not is_equation else 1
    left, right = (
        _written_sum([(s * a, x) for a, x in zip(row[1:], names) if s * a > 0], times, dots)
        for s in (sign, -sign)
    )
    if (constant := -sign * row[0]) and right:
        right += f" {'+' if constant > 0 else '-'} {abs(constant)}"
    relation = equals if is_equation else at_most if sign < 0 else at_least
    return f"{left or 0} {relation} {right or constant}"


@dataclass(frozen=True, repr=False)
class PolytopeOrbits(OrbitClaim):
    r"""
    `Q(A)` or `Q_\ell(A)`, up to ``group``. It prints one inequality of each orbit.

    - ``vertex_orbits`` -- pairs of a vertex and the size of its orbit, from the lowest vertex up
    - ``facet_orbits`` -- pairs of a row `(b, a_1, \dots, a_m)`, which stands for `b + a u \ge 0`,
      and the size of its orbit. On a slice, rows that differ by equations are one facet.
    - ``equations`` -- independent rows that stand for `b + a u = 0`. Those that are images of
      earlier ones are not printed.
    - ``symmetries`` -- generators, as the images of the variables, then of the nonzero rows, and
      then of the nonzero columns, all numbered in one sequence. They fix the variables that do not
      occur, which ``group`` permutes at will.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["a", "b", "c"], ["d", "e", "f"], ["g", "h", "i"]])
        sage: birkhoff = A.nc_polytope_orbits(size=3); birkhoff
        Q_3 up to a group of order 72: 6 vertices in 1 orbit, 9 facets in 1 orbit
        orbit  inequality
            9  a >= 0
        with 5 equations, which are images of
               a + b + c == 1
        sage: birkhoff.facet_orbits
        (((0, 1, 0, 0, 0, 0, 0, 0, 0, 0), 9),)
    """

    names: tuple[str, ...]

    @cached_property
    def group(self) -> PermutationGroup:
        """The ``symmetry_group()`` of the matrix."""
        return sage_group(self.coefficients, self.symmetries, self.names)

    def n_vertices(self) -> Rational:
        """
        Return the number of vertices, in all orbits.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Generic(5, 5).nc_polytope_orbits(size=5).n_vertices()
            120
        """
        return ZZ(sum(size for _, size in self.vertex_orbits))

    def n_facets(self) -> Rational:
        """
        Return the number of facets, in all orbits. A point has none.

        OUTPUT: an integer

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Generic(5, 5).nc_polytope_orbits().n_facets()
            35
        """
        return ZZ(sum(size for _, size in self.facet_orbits))

    def _facets(self) -> list[Row]:
        return all_facets(self.facet_orbits, self._permutations(), Flat(self.equations))

    @computation
    def inequalities_list(self) -> list[list[Rational]]:
        r"""
        Return an inequality for each facet, orbit by orbit.

        OUTPUT: lists `[b, a_1, \dots, a_m]`, which stand for `b + a u \ge 0`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"]]).nc_polytope_orbits().inequalities_list()
            [[0, 1, 0], [0, 0, 1], [1, -1, -1]]
        """
        return [list(map(ZZ, row)) for row in self._facets()]

    def equations_list(self) -> list[list[Rational]]:
        r"""
        Return independent equations of the affine hull.

        OUTPUT: lists `[b, a_1, \dots, a_m]`, which stand for `b + a u = 0`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"]]).nc_polytope_orbits(1).equations_list()
            [[-1, 1, 1]]
        """
        return [list(map(ZZ, row)) for row in self.equations]

    @computation
    def polyhedron(self, backend: str | None = None, verbose: bool = False) -> Polytope:
        """
        Return the polytope with all its vertices, unless those are past the ``limits``.

        INPUT:

        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show the progress

        OUTPUT: a polyhedron over ``QQ``, equal to ``nc_independent_set_polytope(size)``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Generic(3, 3).nc_polytope_orbits(size=3).polyhedron()
            A 4-dimensional polyhedron in QQ^9 defined as the convex hull of 6 vertices
        """
        check_backend(backend)
        vertices = all_vertices(self.vertex_orbits, self._permutations())
        return from_both(vertices, self._facets(), self.equations, len(self.names), backend)

    @computation
    def cross_check(self, max_d: Any = None, verbose: bool = False) -> OrbitCrossCheck:
        r"""
        Prove by blow-ups that these are the orbits of `Q(A)` or `Q_\ell(A)`, believing no solver.

        One blow-up reaches a vertex of each orbit. A verified dual solution bounds a facet of each
        orbit, and each equation. The generators are checked on the entries of the matrix, and the
        edges at the given vertices show that no orbit is missing.

        INPUT:

        - ``max_d`` -- the largest blow-up to try; by default `\max(\ell - 1, 2)`, which is enough
        - ``verbose`` -- whether to show the progress

        OUTPUT: an :class:`~sage_degdet.polytopes.orbits.report.OrbitCrossCheck`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: orbits = symbolic_matrices.Tutte(graphs.CompleteGraph(5)).nc_polytope_orbits()
            sage: orbits.cross_check().agrees, orbits.cross_check(max_d=1).verdict
            (True, 'inconclusive')
        """
        if max_d is not None and (not hasattr(max_d, "__index__") or max_d < 1):
            raise ValueError(f"max_d must be an integer that is at least 1, not {max_d!r}")
        return cross_check(self._exact(), max_d)

    def verify(self) -> bool:
        """
        Prove all that this says, as one may after loading it.

        This object holds no evidence. So :meth:`cross_check` finds it, and its report is verified.

        OUTPUT: ``True`` or ``False``. ``True`` is a proof. A blow-up that is needed and is past
        the ``limits`` raises a ``LimitError``.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: orbits = symbolic_matrices.Generic(3, 3).nc_polytope_orbits()
            sage: loads(dumps(orbits)).verify()
            True
            sage: orbits.replace(vertex_orbits=orbits.vertex_orbits[:-1]).verify()
            False
        """
        return super().verify()

    def _exact_fields(self) -> dict[str, Any]:
        fields = super()._exact_fields()
        names = exact_types.sequence(self.names, len(fields["coefficients"]))
        are_words = all(isinstance(name, str) for name in names)
        exact_types.require(are_words and len(set(names)) == len(names), "distinct names")
        return fields | {"names": names}

    def _holds(self) -> bool:
        report = cross_check(self, None, stops_at_limit=False)
        return report.agrees is True and report.verify()

    def _headline_words(self) -> str:
        if not self.vertex_orbits:
            return f"{self._name} is empty"
        vertices, facets = (
            f"{counted(count, *nouns)} in {counted(len(orbits), 'orbit')}"
            for count, nouns, orbits in (
                (self.n_vertices(), ("vertex", "vertices"), self.vertex_orbits),
                (self.n_facets(), ("facet", "facets"), self.facet_orbits),
            )
        )
        order = group_order(self.coefficients, self.symmetries)
        return f"{self._name} up to a group of order {ZZ(order)}: {vertices}, {facets}"

    def _shown_equations(self) -> tuple[str, list[Row]]:
        """Return a heading, and the equations that are not images of earlier ones."""
        unused = unused_variables(self.coefficients)
        normals, shown = OrbitSet(self._permutations()), []
        for row in self.equations:
            if row[1:] not in normals and not any(row[k + 1] for k in unused[1:]):
                normals.add(row[1:])
                shown.append(row)
        heading = f"with {counted(len(self.equations), 'equation')}"
        return heading + ", which are images of" * (len(shown) < len(self.equations)), shown

    def _summary(self) -> str:
        def cut_short(lines: list[str]) -> list[str]:
            more = len(lines) - _MOST_LINES
            return lines if more <= 1 else [*lines[:_MOST_LINES], f"and {more} more"]

        width = max(len(str(size)) for size in ("orbit", *(s for _, s in self.facet_orbits)))
        lines = [self._headline_words()]
        if self.facet_orbits:
            lines.append(f"{'orbit':>{width}}  inequality")
            lines += cut_short(
                [
                    f"{size!s:>{width}}  {_written(row, self.names, False, False)}"
                    for row, size in self.facet_orbits
                ]
            )
        if self.equations and self.vertex_orbits:
            heading, rows = self._shown_equations()
            written = [f"{'':{width}}  {_written(row, self.names, True, False)}" for row in rows]
            lines += [heading, *cut_short(written)]
        return "\n".join(lines)

    def _headline(self) -> str:
        name = "Q" if self.size is None else f"Q_{{{self.size}}}"
        return name + text(self._headline_words().removeprefix(self._name))

    def _details(self) -> list[str]:
        names, lines = list(map(latex_variable_name, self.names)), []
        if self.facet_orbits:
            facets = [(size, _written(row, names, False, True)) for row, size in self.facet_orbits]
            lines.append(table("rl", [text("orbit"), text("inequality")], facets))
        if self.equations and self.vertex_orbits:
            heading, rows = self._shown_equations()
            equations = [[_written(row, names, True, True)] for row in rows]
            lines.append(table("l", [text(heading)], equations))
        return lines
