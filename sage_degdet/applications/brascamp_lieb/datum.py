"""Brascamp-Lieb data: for which exponents the constant is finite, and what it is."""

from __future__ import annotations

from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.infinity import infinity, minus_infinity
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_degdet import storage
from sage_degdet.applications.brascamp_lieb.constant import (
    SMALLEST_TOLERANCE,
    real_embedding,
    scaled_constant,
)
from sage_degdet.applications.brascamp_lieb.routes import Solver, Solvers
from sage_degdet.certificates.base import Certificate, dot
from sage_degdet.certificates.brascamp_lieb import BrascampLiebViolation
from sage_degdet.certificates.subjects import Datum
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.fields import has_real_place
from sage_degdet.polytopes.polyhedra import check_backend
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels, by_variable
from sage_degdet.reading.tables import constant_matrix, over_one_field
from sage_degdet.storage import values as stored_values
from sage_degdet.support.computation import computation
from sage_degdet.support.types import Polytope, Rational, SageMatrix


def _read_map(B: Any, j: int) -> SageMatrix:
    if scalars.is_sequence(B):
        B = scalars.sequence(B, f"map {j}")
        if B and not scalars.is_sequence(B[0]):  # one vector is a map of rank one
            B = [B]
    return constant_matrix(B, f"map {j}")


class BrascampLiebDatum(SageObject, Datum):
    r"""
    Surjective linear maps `B_j` on `\mathbb{R}^n`, given as `n_j \times n` matrices.

    The inequality is `\int \prod_j f_j(B_j x)^{p_j} \le C \prod_j (\int f_j)^{p_j}`.

    INPUT:

    - ``maps`` -- the `n_j \times n` matrices, with rational or real algebraic entries
    - ``base_ring`` -- their field; by default that of the entries

    OUTPUT: a datum

    EXAMPLES:

    The inequality of Loomis and Whitney::

        sage: from sage_degdet import *
        sage: E = identity_matrix(3)
        sage: datum = BrascampLiebDatum([E[[1, 2]], E[[0, 2]], E[[0, 1]]])
        sage: datum.polytope().vertices_list()
        [[1/2, 1/2, 1/2]]
    """

    def __init__(self, maps: Any, base_ring: Any = None) -> None:
        given = [_read_map(B, j) for j, B in enumerate(scalars.sequence(maps, "maps"))]
        if not given:
            raise ValueError("a Brascamp-Lieb datum needs at least one map")
        field, matrices = over_one_field(given, base_ring)
        if not has_real_place(field):
            raise TypeError(
                f"the maps must be real, over QQ, AA or a real number field, not over {field}"
            )
        for j, B in enumerate(matrices):
            if B.ncols() != matrices[0].ncols():
                raise ValueError(
                    f"map {j} has {B.ncols()} columns, but map 0 has {matrices[0].ncols()}"
                )
            if not B.nrows():
                raise ValueError(
                    f"map {j} has no rows, so that its exponent is unbounded; leave it out"
                )
            if (rank := ranks.rank(B)) < B.nrows():
                raise ValueError(
                    f"map {j} is not surjective: it has {B.nrows()} rows and rank {rank}; "
                    "keep only independent rows"
                )
        self._maps, self._n = tuple(matrices), matrices[0].ncols()
        self._ranks, self._solvers = [B.nrows() for B in matrices], Solvers(self._maps)

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore, ("BrascampLiebDatum", 1, stored_values.write(self._maps))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BrascampLiebDatum) and self._maps == other._maps

    def __hash__(self) -> int:
        return hash((self._n, *self._ranks))

    def _repr_(self) -> str:
        return (
            f"Brascamp-Lieb datum in dimension {self._n}, with maps of ranks {tuple(self._ranks)}"
        )

    def maps(self) -> list[SageMatrix]:
        """
        Return the maps, as immutable matrices.

        OUTPUT: a list
        """
        return list(self._maps)

    def _matching_matrix(self) -> Coefficients | None:
        return self._solvers.matching.matrix._data if max(self._ranks) <= 2 else None

    def _by_map(self, given: Any, what: str) -> tuple[Rational, ...]:
        indices = tuple(range(len(self._maps)))
        return tuple(by_variable(given, [f"map {j}" for j in indices], Labels(indices), what))

    def _exponents(self, p: Any) -> tuple[Rational, ...]:
        p = self._by_map(p, "exponent")
        if min(p) < 0:
            raise ValueError(f"the exponents must be nonnegative, but one is {min(p)}")
        return p

    @computation
    def polytope(
        self,
        algorithm: str | None = None,
        backend: str | None = None,
        verbose: bool = False,
        discrete: bool = False,
    ) -> Polytope:
        r"""
        Return the polytope of the exponents with a finite constant.

        INPUT:

        - ``algorithm`` -- ``'matching'`` (fractional matroid matching; ranks 1 and 2 only),
          ``'blocks'`` (one nc-rank for each point; any ranks), or by default the first that applies
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show the route and the progress
        - ``discrete`` -- whether to return instead the `s \in [0, 1]^m` with
          `\sum_j s_j \dim B_j V \ge \dim V` for all `V`, without the scaling equation. For
          integer maps, these are the exponents with `|E| \le \prod_j |B_j E|^{s_j}` for all finite
          sets `E` of lattice points.

        OUTPUT: a polyhedron over ``QQ``

        EXAMPLES:

        Young's convolution inequality::

            sage: from sage_degdet import *
            sage: young = BrascampLiebDatum([[1, 0], [0, 1], [1, -1]])
            sage: sorted(young.polytope().vertices_list())
            [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
            sage: sorted(young.polytope(discrete=True).vertices_list())
            [[0, 1, 1], [1, 0, 1], [1, 1, 0], [1, 1, 1]]
        """
        check_backend(backend)
        discrete = bool(discrete)
        return self._solvers.solve(
            lambda route: route.polytope(backend, discrete), algorithm, discrete
        )

    @computation
    def maximum(
        self, weights: Any, algorithm: str | None = None, verbose: bool = False
    ) -> tuple[Any, Any]:
        """
        Return the largest weight and a vertex that has it, or ``(-Infinity, None)``.

        INPUT:

        - ``weights`` -- a rational for each map
        - ``algorithm`` -- ``'matching'`` (fractional matroid matching; ranks 1 and 2 only),
          ``'blocks'`` (one nc-rank for each point; any ranks), or by default the first that applies
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a pair of a rational and a vector

        EXAMPLES::

            sage: from sage_degdet import *
            sage: BrascampLiebDatum([[1, 0], [0, 1], [1, -1]]).maximum([1, 2, 4])
            (6, (0, 1, 1))
        """
        c = self._by_map(weights, "weight")
        vertices = self._solvers.solve(lambda route: route.candidates(c), algorithm)
        vertices = [p for p in vertices if dot(c, p) is not minus_infinity]
        best = max(vertices, key=lambda p: dot(c, p), default=None)
        return (minus_infinity, None) if best is None else (QQ(dot(c, best)), vector(QQ, best))

    @computation
    def is_finite(
        self,
        p: Any,
        certificate: bool = False,
        algorithm: str | None = None,
        verbose: bool = False,
    ) -> Any:
        """
        Tell exactly whether the constant is finite at rational exponents.

        The certificate is a convex combination, or a
        :class:`~sage_degdet.certificates.brascamp_lieb.BrascampLiebViolation`.

        INPUT:

        - ``p`` -- a nonnegative rational for each map
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``algorithm`` -- ``'matching'`` (fractional matroid matching; ranks 1 and 2 only),
          ``'blocks'`` (one nc-rank for each point; any ranks), or by default the first that applies
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: ``True`` or ``False``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: young = BrascampLiebDatum([[1, 0], [0, 1], [1, -1]])
            sage: young.is_finite([1 - 1/10^50, 1/2, 1/2 + 1/10^50])
            True
            sage: finite, reason = young.is_finite([3/2, 1/4, 1/4], certificate=True)
            sage: finite, reason.subspace.basis()[0]
            (False, (0, 1))
        """
        p = self._exponents(p)

        def decide(route: Solver) -> tuple[bool, Certificate | None]:
            if dot(p, self._ranks) != self._n:
                return False, BrascampLiebViolation(self._maps, p, None)
            return route.decide(p, certificate)

        finite, evidence = self._solvers.solve(decide, algorithm)
        return (finite, evidence) if certificate else finite

    def constant(self, p: Any, tolerance: Any = 1e-9) -> Any:
        """
        Return the best constant as an approximate float, or ``Infinity``.

        Whether it is finite is decided exactly. Its value comes from numerical scaling,
        which stops when its own estimate of the relative error is below ``tolerance``.

        INPUT:

        - ``p`` -- a nonnegative rational for each map
        - ``tolerance`` -- the relative error to aim at

        OUTPUT: a float, or ``Infinity``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: young = BrascampLiebDatum([[1, 0], [0, 1], [1, -1]])
            sage: young.constant([2/3, 2/3, 2/3]), (sqrt(3) / 2).n(digits=9)
            (0.866025404 (approximate, relative tolerance 1e-09), 0.866025404)
            sage: young.constant([1, 1, 1])
            +Infinity
        """
        p = self._exponents(p)
        if not SMALLEST_TOLERANCE <= float(tolerance) < 1:
            raise ValueError(
                f"tolerance must be at least {SMALLEST_TOLERANCE} and below 1, not {tolerance}"
            )
        if not self.is_finite(p):
            return infinity
        field, embed = real_embedding(self._maps[0].base_ring())
        maps = [matrix_ops.mapped(B, field, embed) for B, x in zip(self._maps, p) if x]
        return scaled_constant(maps, [x for x in p if x], float(tolerance))


storage.register("BrascampLiebDatum", 1, lambda data: BrascampLiebDatum(stored_values.read(data)))
