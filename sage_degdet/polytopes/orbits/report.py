"""The report of a cross-check by orbits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.orbits import OrbitCertificate, OrbitClaim
from sage_degdet.certificates.polytope import is_exceeded
from sage_degdet.support.types import Rational
from sage_degdet.support.typesetting import stacked, table, text


@dataclass(frozen=True, repr=False)
class OrbitCrossCheck(OrbitClaim):
    r"""
    How the blow-ups reach the orbits of a polytope. It prints as a table by `d`.

    - ``missed`` -- for `d = 1, 2, \dots`, the places in ``vertex_orbits`` that the blow-up was
      not seen to reach. Up to 20 rows and columns together, it misses them, but for a probability
      below `2^{-64}`. In a larger matrix only one optimal minor is tried for each.
    - ``certificate`` -- if it agrees, an
      :class:`~sage_degdet.certificates.orbits.OrbitCertificate`. If `Q` has a point outside, a
      :class:`~sage_degdet.certificates.degree.DegreeCertificate` for a normal of the polytope.
    - ``stop_reason`` -- in words, why the verdict is what it is

    ``verify()`` proves the verdict again from the certificate, without any of the solvers. An
    inconclusive report proves nothing, and gives ``False``.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: A = symbolic_matrices.Tutte(graphs.CompleteGraph(5))
        sage: report = A.nc_polytope_orbits().cross_check(); report
        d  orbits of vertices reached
        1  3 of 6
        2  6 of 6
        agrees: d = 2 reaches each orbit, and dual solutions keep every blow-up inside (proved)
        sage: report.verify()
        True
    """

    missed: Sequence[Sequence[int]]
    certificate: OrbitCertificate | DegreeCertificate | None
    stop_reason: str

    @property
    def agrees(self) -> bool | None:
        """``True`` if the orbits are right, ``False`` if `Q` has a point outside, else ``None``."""
        return None if self.certificate is None else isinstance(self.certificate, OrbitCertificate)

    @property
    def verdict(self) -> str:
        """One of ``'agrees'``, ``'inconclusive'`` and ``'contradiction'``."""
        return {True: "agrees", False: "contradiction", None: "inconclusive"}[self.agrees]

    @property
    def is_proved(self) -> bool:
        """Whether the verdict is a theorem, as ``'agrees'`` and ``'contradiction'`` are."""
        return self.certificate is not None

    @property
    def blow_up_size(self) -> Rational | None:
        """The first `d` that was seen to reach each orbit, or ``None`` unless it agrees."""
        is_filled = isinstance(self.certificate, OrbitCertificate)
        return self.certificate.blow_up_size if is_filled else None  # type: ignore[union-attr]

    def _exact_fields(self) -> dict[str, Any]:
        missed = list(map(exact_types.sequence, exact_types.sequence(self.missed)))
        return dict(self._items()) | super()._exact_fields() | {"missed": missed}

    def _holds(self) -> bool:
        if isinstance(self.certificate, DegreeCertificate):
            A, excess = self.coefficients, self.certificate
            return any(is_exceeded(A, self.size, side, excess) for side in self._sides())
        certificate = exact_types.instance(OrbitCertificate, self.certificate)._exact()
        filling = [d for d, places in enumerate(self.missed, 1) if not places]
        return (
            OrbitClaim._exact_fields(certificate) == OrbitClaim._exact_fields(self)
            and filling == [certificate.blow_up_size]
            and certificate._holds()
        )

    def _rows(self) -> list[tuple[int, str]]:
        count = len(self.vertex_orbits)
        return [(d, f"{count - len(own)} of {count}") for d, own in enumerate(self.missed, 1)]

    def _conclusion(self) -> str:
        return f"{self.verdict}: {self.stop_reason}" + " (proved)" * self.is_proved

    def _summary(self) -> str:
        lines = [f"{d:<2} {reached}" for d, reached in self._rows()]
        head = ["d  orbits of vertices reached"] * bool(lines)
        return "\n".join([*head, *lines, self._conclusion()])

    def _latex_(self) -> str:
        rows = [(d, text(reached)) for d, reached in self._rows()]
        tables = [table("rl", ["d", text("orbits of vertices reached")], rows)] * bool(rows)
        return stacked([*tables, text(self._conclusion())])
