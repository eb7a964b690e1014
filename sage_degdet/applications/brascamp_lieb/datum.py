"""Brascamp-Lieb data: for which exponents the constant is finite, and what it is."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.infinity import infinity, minus_infinity
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_degdet import storage
from sage_degdet.applications.brascamp_lieb.blocks import BlockRoute
from sage_degdet.applications.brascamp_lieb.constant import (
    SMALLEST_TOLERANCE,
    real_embedding,
    scaled_constant,
)
from sage_degdet.applications.combinatorics.matroid_matching import chain_of
from sage_degdet.certificates.base import dot
from sage_degdet.certificates.brascamp_lieb import BrascampLiebViolation
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Factored, sparse_columns, wedge
from sage_degdet.linalg.fields import has_real_place
from sage_degdet.matrices.constructor import assembled
from sage_degdet.polytopes.nc.membership import Membership
from sage_degdet.polytopes.polyhedra import check_backend, constraints, from_constraints, rescaled
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels, by_variable
from sage_degdet.reading.tables import constant_matrix, over_one_field
from sage_degdet.storage import values as stored_values
from sage_degdet.support.computation import computation

_ALGORITHMS = (None, "matching", "blocks")


def _read_map(B: Any, j: int) -> Any:
    if scalars.is_sequence(B):
        B = scalars.sequence(B, f"map {j}")
        if B and not scalars.is_sequence(B[0]):  # one vector is a map of rank one
            B = [B]
    return constant_matrix(B, f"map {j}")


class BrascampLiebDatum(SageObject):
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
        self._ranks, self._blocks = [B.nrows() for B in matrices], BlockRoute(self._maps)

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

    def maps(self) -> list[Any]:
        """
        Return the maps, as immutable matrices.

        OUTPUT: a list
        """
        return list(self._maps)

    @cached_property
    def _matrix(self) -> Any:
        """The matrix whose Q_n is the polytope, with coordinate j stretched by n_j."""
        rows = [sparse_columns(B.transpose()) for B in self._maps]
        items = (wedge(*a) if len(a) == 2 else Factored([(a[0], a[0])]) for a in rows)
        return assembled(self._maps[0].base_ring(), self._n, self._n, items)

    def _by_matching(self, algorithm: str | None) -> bool:
        if algorithm not in _ALGORITHMS:
            raise ValueError(f"algorithm must be one of {_ALGORITHMS}, not {algorithm!r}")
        if algorithm == "matching" and max(self._ranks) > 2:
            raise ValueError(
                "algorithm='matching' needs maps of rank 1 or 2; use algorithm='blocks'"
            )
        return algorithm != "blocks" and max(self._ranks) <= 2

    def _by_map(self, given: Any, what: str) -> tuple[Any, ...]:
        indices = tuple(range(len(self._maps)))
        return tuple(by_variable(given, [f"map {j}" for j in indices], Labels(indices), what))

    def _exponents(self, p: Any) -> tuple[Any, ...]:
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
    ) -> Any:
        r"""
        Return the polytope of the exponents with a finite constant.

        INPUT:

        - ``algorithm`` -- ``'matching'`` (fractional matroid matching; ranks 1 and 2 only),
          ``'blocks'`` (one nc-rank for each point; any ranks), or by default the first that applies
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show progress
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
        if discrete and algorithm == "matching":
            raise ValueError(
                "algorithm='matching' needs the scaling equation; use algorithm='blocks'"
            )
        if self._by_matching(algorithm) and not discrete:
            Q = self._matrix.nc_newton_polytope(backend=backend, proof=True)
            return rescaled(Q, self._ranks)
        polytope = self._blocks.outline(bool(discrete))[0]
        return from_constraints(*constraints(polytope), len(self._maps), backend)

    def maximum(self, weights: Any, algorithm: str | None = None) -> tuple[Any, Any]:
        """
        Return the largest weight and a vertex that has it, or ``(-Infinity, None)``.

        INPUT:

        - ``weights`` -- a rational for each map
        - ``algorithm`` -- ``'matching'`` (fractional matroid matching; ranks 1 and 2 only),
          ``'blocks'`` (one nc-rank for each point; any ranks), or by default the first that applies

        OUTPUT: a pair of a rational and a vector

        EXAMPLES::

            sage: from sage_degdet import *
            sage: BrascampLiebDatum([[1, 0], [0, 1], [1, -1]]).maximum([1, 2, 4])
            (6, (0, 1, 1))
        """
        c = self._by_map(weights, "weight")
        if not self._by_matching(algorithm):
            vertices = self._blocks.outline()[0].vertices_list()
        elif self._matrix.deg_Det(c, proof=True) is not minus_infinity:
            shares = [x if x is minus_infinity else x / r for x, r in zip(c, self._ranks)]
            u = self._matrix.nc_optimal_vertex(shares, self._n, proof=True)
            vertices = [[x / r for x, r in zip(u, self._ranks)]]
        else:
            vertices = []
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
        - ``verbose`` -- whether to show progress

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
        p, by_matching = self._exponents(p), self._by_matching(algorithm)
        evidence: Any
        if dot(p, self._ranks) != self._n:
            finite, evidence = False, BrascampLiebViolation(self._maps, p, None)
        elif by_matching:
            found = Membership(self._matrix._data, [x * r for x, r in zip(p, self._ranks)], self._n)
            finite, evidence = found.inside, certificate and self._translated(found, p)
        else:
            evidence = self._blocks.violation(p)
            finite = evidence is None
            if finite and certificate:
                evidence = self._blocks.combination(p)
        return (finite, evidence) if certificate else finite

    def _translated(self, found: Membership, p: tuple[Any, ...]) -> Any:
        """A violated inequality is a sum over a chain of subspaces, so one of these is violated."""
        if found.inside:
            return found.combination().rescaled(self._ranks)
        chain = chain_of(found.inequality().witness)[0]
        kernels = (matrix_ops.subspace(matrix_ops.kernel(matrix_ops.basis_rows(X))) for X in chain)
        return next(c for V in kernels if (c := BrascampLiebViolation(self._maps, p, V)).verify())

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
