"""The Dulmage-Mendelsohn form of a symbolic matrix, as the user sees it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

from sage.combinat.posets.posets import FinitePoset, Poset

from sage_degdet.certificates.decomposition import BlockTriangularForm
from sage_degdet.linalg import coefficient_ops, matrix_ops
from sage_degdet.linalg.coefficients import Coefficient, Coefficients, sparse_columns
from sage_degdet.matrices.variables import Variables
from sage_degdet.reading.labels import Labels
from sage_degdet.support import internals
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.limits import check_limit
from sage_degdet.support.types import Picture
from sage_degdet.support.typesetting import brief, equations, text

_WIDE, _SQUARE, _UNDECIDED, _TALL, _ABOVE = "#e8892b", "#1f6fb4", "#8e5bb5", "#2a9d6f", "#d9d9d9"


def warn_of_pattern(A: Coefficients) -> None:
    """Warn if a constant matrix has only zeros and ones."""
    values = A.items[0].entries().values()
    if values and all(x.is_one() for x in values):
        warn(
            "the ones of this matrix are read as constants, so that its form only shows its rank. "
            "If they mark where the entries are nonzero, use symbolic_matrices.Generic(pattern). "
            "To keep the constants without this warning, use linear_symbolic_matrix([M])."
        )


@dataclass(frozen=True, repr=False)
class DulmageMendelsohnForm(BlockTriangularForm):
    r"""
    Invertible ``P`` and ``Q`` such that ``P * A * Q`` is block upper triangular.

    ``block_sizes`` has the rows and columns of each diagonal block, by falling columns / rows. No
    block has a wider part. Only in the ``fine`` form can two blocks have one ratio.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = linear_symbolic_matrix([["x", "y", "z"], ["0", "0", "x"], ["0", "0", "y"]])
        sage: form = A.dulmage_mendelsohn(); form
        Dulmage-Mendelsohn form with blocks (1 x 2, 2 x 1)
        sage: form.blocks[0], form.verify()
        ([x y], True)
    """

    _version = 2

    _meaning: Any = field(default=(None, None), compare=False)  # the labels and the unit

    @cached_property
    def _split(self) -> tuple[list[dict[int, Coefficient]], set[tuple[int, int]]]:
        moved = coefficient_ops.transformed(self.P, self.coefficients, self.Q)
        return coefficient_ops.diagonal_parts(moved, self.block_sizes)

    @property
    def blocks(self) -> list[Any]:
        """The diagonal blocks, as symbolic matrices."""
        labels, unit = self._meaning
        variables = Variables(self.space.variable_names(), unit, labels and Labels(*labels))
        A, shapes = self.coefficients, self.block_sizes
        what = "the number of coefficients of all the blocks"
        check_limit(
            "working_entries", len(A) * len(shapes), what, "use row_blocks and column_blocks"
        )
        blocks = (
            coefficient_ops.from_parts(A.field, shape, parts, range(len(A)))
            for shape, parts in zip(shapes, self._split[0])
        )
        return [variables.matrix(self.space, B) for B in blocks]

    @property
    def row_blocks(self) -> list[list[int]]:
        """
        For each block, the rows of ``A`` that its rows are combinations of.

        For equations in unknowns, the rows of a tall block are equations that conflict, and the
        ``column_blocks`` of a wide one are unknowns that are not determined.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["a", 0, 0], ["b", "c", "d"], ["e", 0, 0]])
            sage: form = A.dulmage_mendelsohn()
            sage: form.block_sizes, form.row_blocks, form.column_blocks
            (((1, 2), (2, 1)), [[1], [0, 2]], [[1, 2], [0]])
        """
        rows = iter(sparse_columns(matrix_ops.transpose(self.P)))
        return [sorted({i for _ in range(r) for i in next(rows)}) for r, _ in self.block_sizes]

    @property
    def column_blocks(self) -> list[list[int]]:
        """For each block, the columns of ``A`` that its columns are combinations of."""
        columns = iter(sparse_columns(self.Q))
        return [sorted({j for _ in range(s) for j in next(columns)}) for _, s in self.block_sizes]

    @property
    def irreducible(self) -> list[bool | None]:
        """For each block, ``True`` if it is square and proved irreducible, and else ``None``."""
        tests = (test for (r, s), test in zip(self.pieces, self.tests) if r == s)
        return [True if r == s and next(tests) is not None else None for r, s in self.block_sizes]

    @property
    def poset(self) -> FinitePoset:
        """
        The places of the square blocks. One is below another whose columns meet its rows.

        Each order ideal is a way to cut the square part. See ``poset_is_canonical`` for whether
        these are all.
        """
        square = [b for b, (r, s) in enumerate(self.block_sizes) if r == s]
        return Poset((square, [pair for pair in self._split[1] if set(pair) <= set(square)]))

    @property
    def poset_is_canonical(self) -> bool:
        """
        Whether the order ideals of ``poset`` are proved to be all the ways to cut the square part.

        Then it does not depend on the bases, and ``verify`` checks that. This holds in a fine form
        whose blocks are proved irreducible and are pairwise inequivalent, as always for
        coefficients of rank one. Otherwise ``poset`` may be only one valid order.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x + y", "y"], [0, "x - y"]])
            sage: form = A.dulmage_mendelsohn(fine=True)
            sage: form.poset.cover_relations(), form.poset_is_canonical
            ([], True)
            sage: linear_symbolic_matrix([["x", 0], [0, "x"]]).dulmage_mendelsohn(fine=True)
            Fine Dulmage-Mendelsohn form with blocks (1 x 1, 1 x 1); the poset is only one valid
            order
        """
        return self.order_test is not None

    def _summary(self) -> str:
        shapes = brief([f"{r} x {s}" for r, s in self.block_sizes]).replace(",)", ")")
        summary = f"{'Fine ' * self.fine}Dulmage-Mendelsohn form with blocks {shapes}"
        square = [b for b, (r, s) in enumerate(self.block_sizes) if r == s]
        irreducible = self.irreducible
        if self.fine and (undecided := [b for b in square if not irreducible[b]]):
            summary += f"; not proved irreducible: blocks {brief(undecided)}"
        if len(square) > 1 and not self.poset_is_canonical:
            summary += "; the poset is only one valid order"
        return summary

    def _headline(self) -> str:
        return text(self._summary()).replace(" x ", r"} \times \text{")

    def _details(self) -> list[str]:
        return [equations(P=self.P, Q=self.Q)]

    def plot(self, **options: Any) -> Picture:
        """
        Draw the blocks of ``P * A * Q``: wide ones orange, square ones blue and tall ones green.

        A block of the fine form that is not proved irreducible is purple. Nonzero blocks above the
        diagonal are grey.

        INPUT:

        - ``options`` -- passed to ``show``

        OUTPUT: a picture

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"], ["0", "z"]]).dulmage_mendelsohn(True).plot()
            Graphics object consisting of ... graphics primitives
        """
        from sage.plot.all import line, polygon

        tops, lefts = ([0, *accumulate(size[s] for size in self.block_sizes)] for s in (0, 1))

        def corners(a: int, b: int, c: int, d: int) -> list[tuple[int, int]]:
            return [(lefts[j], -tops[i]) for i, j in ((a, b), (a, d), (c, d), (c, b), (a, b))]

        count = len(self.block_sizes)
        picture = line(corners(0, 0, count, count), color="black", zorder=3)
        for a, b in self._split[1]:
            picture += polygon(corners(a, b, a + 1, b + 1), color=_ABOVE)
        for b, ((r, s), done) in enumerate(zip(self.block_sizes, self.irreducible)):
            if r == s:
                color = _SQUARE if done or not self.fine else _UNDECIDED
            else:
                color = _WIDE if s > r else _TALL
            box = corners(b, b, b + 1, b + 1)
            if r and s:
                picture += polygon(box, color=color)
            else:
                picture += line(box, color=color, thickness=6, zorder=4)
        return internals.with_show_options(picture, {"axes": False, "aspect_ratio": 1, **options})
