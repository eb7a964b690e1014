"""One iteration of Deg-Det, as it is shown at the prompt."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import indent
from typing import Any

from sage_degdet.certificates.record import Record
from sage_degdet.support.typesetting import brief, equations, shown, text


@dataclass(frozen=True, repr=False)
class DegDetStep(Record):
    r"""
    A dual solution `(t^\alpha) P, Q (t^\beta)` on the way to the optimum.

    It was reached by a step of length ``step``. The ``leading`` matrix is the constant term of
    `(t^\alpha) P B Q (t^\beta)`, and ``nc_rank`` is its nc-rank. The solution is optimal for
    the sizes from the previous nc-rank up to this one.
    """

    iteration: int
    alpha: tuple[Any, ...]
    beta: tuple[Any, ...]
    P: Any
    Q: Any
    step: Any
    leading: Any
    nc_rank: Any

    def _headline(self) -> str:
        return text(f"Iteration {self.iteration}: step ") + shown(self.step)

    def _details(self) -> list[str]:
        leading = text(f"leading matrix, of nc-rank {self.nc_rank}: ") + shown(self.leading)
        return [equations(alpha=self.alpha, beta=self.beta), leading]

    def _summary(self) -> str:
        return (
            f"Iteration {self.iteration}: step {self.step}, alpha = {brief(self.alpha)}, "
            f"beta = {brief(self.beta)}\n"
            f"  leading matrix, of nc-rank {self.nc_rank}:\n" + indent(repr(self.leading), "  ")
        )
