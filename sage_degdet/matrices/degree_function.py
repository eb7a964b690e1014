"""The degree for weights with symbols, as the user gets it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from sage.geometry.polyhedron.parent import Polyhedra
from sage.misc.latex import latex, latex_variable_name
from sage.rings.infinity import minus_infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_degdet.certificates.base import Certificate
from sage_degdet.certificates.record import Record
from sage_degdet.linalg.affine import Affine, AffineWeights, value_at, written
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.polytopes.function_plots import Range, function_plot
from sage_degdet.polytopes.piecewise import Epigraph, Piecewise
from sage_degdet.reading import scalars
from sage_degdet.reading.affine import CONSTANT, Form, affine_weight
from sage_degdet.reading.sympy_input import name_of
from sage_degdet.support import internals
from sage_degdet.support.computation import computation
from sage_degdet.support.types import Picture, Rational
from sage_degdet.support.typesetting import LARGEST_SHOWN


@dataclass(frozen=True, repr=False, eq=False)
class DegreeFunction(Record):
    r"""
    A degree as a function of the symbols in the weights: the largest of some affine ``pieces``.

    - ``names`` -- the symbols: all generators of the weights' ring, or the sorted names in their
      expressions. They are real numbers, unrelated to the variables and parameters of the matrix.
    - ``rows`` -- the pieces as tuples (constant, slope, ..., slope)

    Without pieces, it is ``-Infinity``. Two functions are equal if their values are, and a
    function with at most one piece is also equal to that number or expression.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: s = polygen(QQ, "s")
        sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
        sage: f = A.max_deg_minor([1 + s, 2 + s, 4 - s]); f
        max(8 - 2*s, 7 + s, 4 + 2*s)
        sage: f(s=2), sorted(f.region(7 + s).vertices_list())
        (9, [[1/3], [3]])
    """

    names: tuple[str, ...]
    rows: tuple[Affine, ...]
    _as_expressions: bool = False

    @property
    def symbols(self) -> tuple[Any, ...]:
        """The symbols: in the symbolic ring if a weight was, and otherwise as polynomials."""
        if self._as_expressions:
            return tuple(map(SR.symbol, self.names))
        return PolynomialRing(QQ, self.names).gens()

    @property
    def pieces(self) -> tuple[Any, ...]:
        """The affine functions that are the maximum on an open set, by rising slopes."""
        symbols = self.symbols
        return tuple(value_at(row, (1, *symbols)) for row in self.rows)

    def _terms(self) -> frozenset[frozenset[tuple[str, Rational]]]:
        names = CONSTANT, *self.names
        return frozenset(frozenset(t for t in zip(names, row) if t[1]) for row in self.rows)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, DegreeFunction):
            return self._terms() == other._terms()
        if len(self.rows) > 1:
            return False
        try:
            return self._row(other) == (self.rows[0] if self.rows else minus_infinity)
        except (TypeError, ValueError):  # it is no affine function of these symbols
            return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        if not self.rows:
            return hash(minus_infinity)
        is_constant = len(self.rows) == 1 and not any(self.rows[0][1:])
        return hash(self.rows[0][0] if is_constant else self._terms())

    def _row(self, piece: Any) -> Affine:
        """Read an affine function of the symbols, or minus infinity."""
        found = affine_weight(piece, "the piece")
        if found is minus_infinity:
            return found
        terms = found.terms if isinstance(found, Form) else {CONSTANT: found}
        self._check_names([name for name in terms if name != CONSTANT])
        return tuple(QQ(terms.get(name, 0)) for name in (CONSTANT, *self.names))

    def _check_names(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self.names:
                raise ValueError(f"{name} is no symbol here; they are {', '.join(self.names)}")

    @computation
    def __call__(self, /, *args: Any, **values: Any) -> Any:
        """
        Return the value at some rationals.

        INPUT:

        - ``args`` -- a value for each symbol in order, or one dict by symbol or name
        - ``values`` -- values by name

        OUTPUT: a number or ``-Infinity``; or a function of the symbols that got no value

        EXAMPLES::

            sage: from sage_degdet import *
            sage: R.<a, b> = QQ[]
            sage: f = linear_symbolic_matrix([["x", "y"]]).max_deg_minor([a, b], size=1)
            sage: f(1, 5/2), f(a=1)
            (5/2, max(1, b))
        """
        if len(args) == 1 and isinstance(args[0], Mapping):
            pairs = [(name_of(key), x) for key, x in args[0].items()]
        elif len(args) in (0, len(self.names)):
            pairs = list(zip(self.names, args))
        else:
            raise TypeError(
                f"expected a value for each of {', '.join(self.names)}, but got {len(args)}; to "
                "fix only some symbols, give their values by name"
            )
        pairs += values.items()
        given = {name: scalars.rational(x, f"the value of {name}") for name, x in pairs}
        if len(given) < len(pairs):
            raise TypeError("two values are given for one symbol")
        self._check_names(list(given))
        point = 1, *(given.get(name, 0) for name in self.names)
        free = {i: name for i, name in enumerate(self.names, 1) if name not in given}
        rows = [(value_at(row, point), *(row[i] for i in free)) for row in self.rows]
        if free:
            pieces = Epigraph(len(free), rows).pieces() if rows else []
            return DegreeFunction(tuple(free.values()), tuple(pieces), self._as_expressions)
        return scalars.weight(max((row[0] for row in rows), default=minus_infinity), "the value")

    @computation
    def region(self, piece: Any) -> Any:
        """
        Return the values of the symbols at which a piece is the maximum.

        INPUT:

        - ``piece`` -- one of the ``pieces``

        OUTPUT: a closed polyhedron over ``QQ``, with coordinates in the order of ``names``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: s = polygen(QQ, "s")
            sage: f = linear_symbolic_matrix([["x", "y"]]).max_deg_minor([1, 2*s], size=1)
            sage: f.region(2*s).Hrepresentation()
            (An inequality (2) x - 1 >= 0,)
        """
        if (row := self._row(piece)) not in self.rows:
            raise ValueError(f"{piece} is not one of the pieces of {self}")
        space = Polyhedra(QQ, len(self.names), backend="ppl")
        if len(self.rows) == 1:
            return space.universe()
        others = (other for other in self.rows if other != row)
        return space(None, [[[a - b for a, b in zip(row, other)] for other in others], []])

    @computation
    def plot(self, *ranges: Any, **options: Any) -> Picture:
        """
        Draw the graph for one symbol, or the regions of the pieces for two.

        INPUT:

        - ``ranges`` -- ``(low, high)`` for each symbol in order, or ``(symbol, low, high)``; by
          default wide enough to show every piece
        - ``options`` -- passed to ``show``

        OUTPUT: a picture, which names the pieces if there are at most 12

        EXAMPLES::

            sage: from sage_degdet import *
            sage: R.<a, b> = QQ[]
            sage: f = linear_symbolic_matrix([["x", "y"]]).max_deg_minor([a, b])
            sage: f.plot(), f(b=1).plot((0, 3))
            (Graphics object consisting of 9 graphics primitives,
             Graphics object consisting of 3 graphics primitives)
        """
        if not self.rows:
            raise ValueError("the degree is -Infinity everywhere, so there is nothing to draw")
        if len(self.names) > 2:
            raise ValueError(
                f"a plot needs one or two symbols, but there are {len(self.names)}; fix the others "
                f"first, as in f({self.names[-1]}=0)"
            )
        if len(ranges) > len(self.names):
            raise TypeError(f"expected one range for each of {', '.join(self.names)}")
        given = dict(map(self._range, self.names, ranges))
        if len(given) < len(ranges):
            raise ValueError("two ranges are given for one symbol")
        picture = function_plot(self.rows, self.names, list(map(given.get, self.names)))
        return internals.with_show_options(picture, {"frame": True, "axes": False, **options})

    def _range(self, name: str, given: Any) -> tuple[str, Range]:
        ends = scalars.sequence(given, "a range")
        if len(ends) == 3:
            self._check_names([name := name_of(ends.pop(0))])
        ends = [x if isinstance(x, Real) else scalars.rational(x, "an end") for x in ends]
        if len(ends) != 2 or not -math.inf < ends[0] < ends[1] < math.inf:
            raise ValueError(f"a range is (low, high) or (symbol, low, high), not {given!r}")
        return name, (QQ(ends[0]), QQ(ends[1]))

    def _listed(self, pieces: list[str], dots: str) -> str:
        half = LARGEST_SHOWN // 2
        is_long = len(pieces) > LARGEST_SHOWN + 1
        return ", ".join([*pieces[:half], dots, *pieces[-half:]] if is_long else pieces)

    def _summary(self) -> str:
        pieces = [written(row, self.names) for row in self.rows]
        if len(pieces) < 2:
            return pieces[0] if pieces else "-Infinity"
        return f"max({self._listed(pieces, f'... {len(pieces) - LARGEST_SHOWN} more ...')})"

    def _latex_(self) -> str:
        symbols = list(map(latex_variable_name, self.names))
        pieces = [written(row, symbols, " ", lambda x: str(latex(x))) for row in self.rows]
        if len(pieces) < 2:
            return pieces[0] if pieces else r"-\infty"
        return r"\max\left(" + self._listed(pieces, r"\dots") + r"\right)"


def degree_functions(
    A: Coefficients,
    weights: AffineWeights,
    sizes: Sequence[int | None],
    commutative: bool,
    certificate: bool,
    algorithm: str | None,
    proof: bool,
) -> tuple[list[DegreeFunction], list[Certificate]]:
    """Return the functions for rising sizes, and their certificates if those are wanted."""
    functions: list[DegreeFunction] = []
    certificates: list[Certificate] = []
    for size in sizes:
        if functions and not functions[-1].rows:  # past the rank
            functions.append(functions[-1])
            certificates += certificates[-1:]
            continue
        found = Piecewise(A, weights, size, commutative, proof or certificate, algorithm)
        functions.append(DegreeFunction(weights.names, tuple(found.pieces), weights.as_expressions))
        if certificate:
            certificates.append(found.certificate())
    return functions, certificates
