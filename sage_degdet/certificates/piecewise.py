"""The certificate of a degree as a function of the symbols in the weights."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import ppl

from sage_degdet.certificates import exact_types
from sage_degdet.certificates.base import Certificate
from sage_degdet.certificates.degree import DegreeCertificate
from sage_degdet.certificates.subjects import is_matrix_of
from sage_degdet.linalg.affine import Affine, Weights, value_at, weights_at
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.support.interrupts import raise_pending
from sage_degdet.support.types import Rational
from sage_degdet.support.typesetting import counted, text

Point = Sequence[Rational]  # (h, s_1, ..., s_k)


def _form(row: Sequence[Rational]) -> ppl.Linear_Expression:
    return ppl.Linear_Expression(cleared_rationals(row)[0], 0)


def _generates(vectors: Iterable[Sequence[Rational]], pieces: Sequence[Affine]) -> bool:
    """
    Tell whether vectors and the vertical one generate all (h, s, z) above the pieces, for h >= 0.

    PPL takes no part in finding the pieces. It gets one row at a time, since it is not safe to
    interrupt within a call.
    """
    length = len(pieces[0])
    above = ppl.C_Polyhedron(length + 1, "universe")
    for row in ([1] + [0] * length, *([*(-a for a in piece), 1] for piece in pieces)):
        above.add_constraint(_form(row) >= 0)
        above.is_empty()  # this converts
        raise_pending()
    generated = ppl.C_Polyhedron(length + 1, "empty")
    generated.add_generator(ppl.point())
    for vector in filter(any, ([0] * length + [1], *vectors)):
        generated.add_generator(ppl.ray(_form(vector)))
        generated.minimized_constraints()
        raise_pending()
    return bool(generated.contains(above))


@dataclass(frozen=True, repr=False)
class DegreeFunctionCertificate(Certificate):
    r"""
    Evidence that a degree is the largest of the ``pieces``, for all real values of the symbols.

    - ``names``, ``weights``, ``pieces`` -- the symbols, and affine functions of them as rows
      (constant, slope, ..., slope). The weight ``-Infinity`` is ``None``.
    - ``size`` -- the size of the minors, or ``None`` for the largest degree
    - ``corners``, ``bounds`` -- the upper bound. A point `(h, s)` stands for the weights at `s`
      with their constants times `h`, and its
      :class:`~sage_degdet.certificates.degree.DegreeCertificate` gives the degree `z` there. These
      `(h, s, z)` and the vertical direction generate the cone above the pieces. The degree is
      convex and homogeneous in `(h, s)`, so it nowhere exceeds their maximum.
    - ``inner_points``, ``witnesses`` -- the lower bound: for each piece, a point at which it alone
      is the maximum, and equals the certified degree. So it touches a convex function from above
      on an open set, and therefore lies below it everywhere.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: s = polygen(QQ, "s")
        sage: A = linear_symbolic_matrix([["x", "y"]])
        sage: f, certificate = A.max_deg_minor([1, s], size=1, certificate=True)
        sage: f, certificate
        (max(1, s), Certificate of Delta_1 as a function of s, with 2 pieces)
        sage: certificate.pieces, certificate.verify()
        (((1, 0), (0, 1)), True)
    """

    coefficients: Coefficients
    names: Sequence[str]
    weights: Weights
    size: int | None
    pieces: Sequence[Affine]
    corners: Sequence[Point]
    bounds: Sequence[DegreeCertificate]
    inner_points: Sequence[Point]
    witnesses: Sequence[DegreeCertificate]

    def _exact_fields(self) -> dict[str, object]:
        A = exact_types.coefficients(self.coefficients)
        names = [exact_types.instance(str, name) for name in exact_types.sequence(self.names)]
        exact_types.require(len(set(names)) == len(names), "distinct symbols")

        def row(values: object) -> Affine:
            return exact_types.rationals(values, len(names) + 1)

        def degrees(given: object, count: int) -> list[DegreeCertificate]:
            listed = exact_types.sequence(given, count)
            return [exact_types.instance(DegreeCertificate, c)._exact() for c in listed]

        weights = exact_types.sequence(self.weights, len(A))
        pieces, corners = exact_types.sequence(self.pieces), exact_types.sequence(self.corners)
        exact_types.require(pieces, "a piece")
        return {
            "coefficients": A,
            "names": names,
            "weights": [None if c is None else row(c) for c in weights],
            "size": exact_types.size(self.size, A.max_size),
            "pieces": list(map(row, pieces)),
            "corners": list(map(row, corners)),
            "bounds": degrees(self.bounds, len(corners)),
            "inner_points": list(map(row, exact_types.sequence(self.inner_points, len(pieces)))),
            "witnesses": degrees(self.witnesses, len(pieces)),
        }

    def _holds(self) -> bool:
        vectors = ((*point, bound.value) for point, bound in zip(self.corners, self.bounds))
        return (
            all(map(self._is_attained, range(len(self.pieces))))
            and _generates(vectors, self.pieces)
            and all(map(self._is_degree_at, self.corners, self.bounds))
            and all(map(self._is_degree_at, self.inner_points, self.witnesses))
        )

    def _is_attained(self, r: int) -> bool:
        point, degree = self.inner_points[r], self.witnesses[r].value
        values = [value_at(piece, point) for piece in self.pieces]
        return point[0] > 0 and values.pop(r) == degree and all(x < degree for x in values)

    def _is_degree_at(self, point: Point, degree: DegreeCertificate) -> bool:
        return (
            degree.coefficients == self.coefficients
            and degree.weights == weights_at(self.weights, point)
            and (degree.all_sizes if self.size is None else degree.size == self.size)
            and degree._holds()
        )

    def _is_about(self, subject: object) -> bool:
        return is_matrix_of(subject, self.coefficients, False)

    def _claim(self) -> str:
        pieces = counted(len(self.pieces), "piece")
        return f" as a function of {', '.join(self.names)}, with {pieces}"

    def _headline(self) -> str:
        size = r"\max" if self.size is None else self.size
        return text("Certificate of ") + rf"\Delta_{{{size}}}" + text(self._claim())

    def _summary(self) -> str:
        return f"Certificate of Delta_{'max' if self.size is None else self.size}{self._claim()}"
