"""The Dulmage-Mendelsohn form of a symbolic matrix, as the user sees it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

from sage.combinat.posets.posets import FinitePoset, Poset

from sage_degdet.certificates.decomposition import BlockTriangularForm
from sage_degdet.linalg import coefficient_ops
from sage_degdet.linalg.coefficients import Coefficients, sparse_columns
from sage_degdet.matrices.variables import Variables
from sage_degdet.reading.labels import Labels
from sage_degdet.support import internals
from sage_degdet.support.types import Picture
from sage_degdet.support.typesetting import brief, equations, text

_WIDE, _SQUARE, _UNDECIDED, _TALL, _ABOVE = "#e8892b", "#1f6fb4", "#8e5bb5", "#2a9d6f", "#d9d9d9"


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
    def _split(self) -> tuple[list[Coefficients], set[tuple[int, int]]]:
        moved = coefficient_ops.transformed(self.P, self.coefficients, self.Q)
        return coefficient_ops.diagonal_blocks(moved, self.block_sizes)

    @property
    def blocks(self) -> list[Any]:
        """The diagonal blocks, as symbolic matrices."""
        labels, unit = self._meaning
        variables = Variables(self.space.variable_names(), unit, labels and Labels(*labels))
        return [variables.matrix(self.space, B) for B in self._split[0]]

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
