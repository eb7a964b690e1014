"""Linear symbolic matrices over a field, and their polytopes."""

from __future__ import annotations

from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_degdet.algorithms.degrees import integer_weights, without_absent
from sage_degdet.algorithms.vertices import optimal_vertex
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.linalg.fields import indeterminates
from sage_degdet.matrices.invariants import InvariantMethods, proof_flag
from sage_degdet.polytopes.blow_ups.cross_check import CrossCheck, cross_check
from sage_degdet.polytopes.blow_ups.expansion import BlowUp
from sage_degdet.polytopes.blow_ups.newton import blow_up_polytope
from sage_degdet.polytopes.nc.cutting import nc_polytope
from sage_degdet.polytopes.nc.membership import Membership
from sage_degdet.polytopes.plots import nested_plot
from sage_degdet.polytopes.polyhedra import check_backend, from_vertices
from sage_degdet.reading import scalars
from sage_degdet.reading.ambiguity import DEGREE_NAMES, warn_of_zero_weights
from sage_degdet.support.computation import computation


class LinearSymbolicMatrix(InvariantMethods):
    r"""
    A matrix `A = \sum_k A_k x_k` over an exact field.

    Its polytopes are Sage polyhedra over ``QQ``, with coordinates in the order of
    ``variable_names()``; ``backend`` is passed on to them. A size above the rank gives the
    empty polyhedron.
    """

    def _weights(self, weights: Any) -> list[Any]:
        if weights is not None:
            return self._by_variable(weights)
        field, names = self.base_ring(), self.variable_names()
        if indeterminates(field) and indeterminates(self._data.simplified()[0].field):
            warn_of_zero_weights(indeterminates(field)[0], "scalar")
        elif self._unit is not None and (suspects := DEGREE_NAMES.intersection(names)):
            warn_of_zero_weights(min(suspects), "variable")
        return [ZZ(0)] * len(self._data)

    @computation
    def nc_optimal_vertex(
        self,
        weights: Any = None,
        size: Any = None,
        *,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return a vertex of `Q(A)` or `Q_\ell(A)` of largest weight, without building the polytope.

        EXAMPLES::

            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: A.nc_optimal_vertex([1, 2, 4]), A.nc_optimal_vertex([1, 2, 4], size=3)
            ((0, 0, 2), (1, 1, 1))
        """
        given = [ZZ(0)] * len(self._data) if weights is None else self._by_variable(weights)
        (data, c), size = without_absent(self._data, given), self._size(size)
        core = trimmed(data).A.simplified()[0]
        found = optimal_vertex(core, integer_weights(c)[0], size, proof_flag(proof))
        if found is None:
            raise self._missing_size(size, data)
        return vector(ZZ, found)

    @computation
    def nc_independent_set_polytope(
        self,
        size: Any = None,
        *,
        backend: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return `Q(A)`, or its slice `Q_\ell(A)`: on it, `c` has the maximum `\Delta(A[c])`.

        ALGORITHM: Cut a simplex from outside, with about one optimization for each vertex.

        EXAMPLES::

            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: sorted(A.nc_independent_set_polytope().vertices_list())
            [[0, 0, 0], [0, 0, 2], [0, 2, 0], [1, 1, 1], [2, 0, 0]]
            sage: sorted(A.nc_independent_set_polytope(size=2).vertices_list())
            [[0, 0, 2], [0, 2, 0], [2, 0, 0]]
        """
        check_backend(backend)
        return nc_polytope(self._data, self._size(size), proof_flag(proof), backend)

    def nc_newton_polytope(
        self, *, backend: str | None = None, proof: bool | None = None, verbose: bool = False
    ) -> Any:
        """
        Return `Q_n(A)`, for a square matrix.

        EXAMPLES::

            sage: symbolic_matrices.Tutte(graphs.CycleGraph(3)).nc_newton_polytope().vertices_list()
            [[1, 1, 1]]
        """
        size = self._full_size("nc_independent_set_polytope(size)")
        return self.nc_independent_set_polytope(size, backend=backend, proof=proof, verbose=verbose)

    @computation
    def nc_polytope_contains(
        self,
        u: Any,
        size: Any = None,
        certificate: bool = False,
        *,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Tell whether a rational point is in `Q(A)` or `Q_\ell(A)`, without building the polytope.

        The certificate is a convex combination of vertices, or a violated inequality.

        ALGORITHM: An exact simplex method, whose columns are optimal vertices.

        EXAMPLES::

            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: A.nc_polytope_contains([1, 1, 1/2])
            True
            sage: A.nc_polytope_contains([3/2, 1, 0], certificate=True)
            (False, Violated inequality (1, 1, 0) * u <= 2)
        """
        point, size = self._by_variable(u, "coordinate"), self._size(size)
        found = Membership(self._data, point, size, proof_flag(proof) or certificate)
        return (found.inside, found.certificate()) if certificate else found.inside

    def independent_set_polytope(
        self, size: Any = None, *, backend: str | None = None, verbose: bool = False
    ) -> Any:
        r"""
        Return `P(A)` or `P_\ell(A)`: the hull of the exponents in the ordinary minors.

        The minors are expanded exactly, up to ``limits.expansion_terms``.

        EXAMPLES::

            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: sorted(A.independent_set_polytope().vertices_list())
            [[0, 0, 0], [0, 0, 2], [0, 2, 0], [2, 0, 0]]
        """
        return self.blow_up_newton_polytope(1, size, backend=backend, verbose=verbose)

    def newton_polytope(self, *, backend: str | None = None, verbose: bool = False) -> Any:
        """
        Return the Newton polytope of the ordinary determinant.

        EXAMPLES::

            sage: A = linear_symbolic_matrix([["x", "y"], ["y", "x"]])
            sage: sorted(A.newton_polytope().vertices_list())
            [[0, 2], [2, 0]]
        """
        size = self._full_size("independent_set_polytope(size)")
        return self.independent_set_polytope(size, backend=backend, verbose=verbose)

    @computation
    def blow_up_newton_polytope(
        self,
        d: Any,
        size: Any = None,
        *,
        algorithm: str | None = None,
        backend: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the hull of the projected exponents in the determinants of `A[I, J]^{\{d\}}`.

        INPUT:

        - ``algorithm`` -- ``'symbolic'`` expands in all `m d^2` variables, and is exact.
          ``'graded'`` puts `X_k = y_k R_k` with random `R_k`. It is far faster, and gives a subset:
          a vertex is lost if all of several draws, or their primes, are unlucky. By default, a
          large case is expanded graded; with proof, that is accepted only if it fills `Q`.

        EXAMPLES::

            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: A.blow_up_newton_polytope(1, size=3).is_empty()
            True
            sage: A.blow_up_newton_polytope(2, size=3).vertices_list()
            [[1, 1, 1]]
        """
        d, size = scalars.natural(d, "the blow-up size d", 1), self._size(size)
        check_backend(backend)
        return blow_up_polytope(self._data, d, size, algorithm, proof_flag(proof), backend)

    @computation
    def cross_check_polytope(
        self,
        size: Any = None,
        max_d: Any = None,
        *,
        polytope: Any = None,
        backend: str | None = None,
        verbose: bool = False,
    ) -> CrossCheck:
        r"""
        Compare `Q(A)` or `Q_\ell(A)` with the Newton polytopes of expanded blow-ups.

        The expansion shares no code with the algorithms that compute `Q`.

        INPUT:

        - ``max_d`` -- the largest blow-up to expand. By default `\max(\ell - 1, 2)`. The table
          ends sooner at ``limits.expansion_terms``, or once `Q` is filled and more would be slow.
        - ``polytope`` -- a polytope of your own, such as a conjectured `Q`, to check in its place

        OUTPUT: a :class:`~sage_degdet.polytopes.blow_ups.cross_check.CrossCheck`

        EXAMPLES::

            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: report = A.cross_check_polytope(size=3)
            sage: report.agrees, report.blow_up_size
            (True, 2)
            sage: A.cross_check_polytope(polytope=A.independent_set_polytope()).verdict
            'contradiction'
        """
        size = self._size(size)
        max_d = None if max_d is None else scalars.natural(max_d, "max_d", 1)
        check_backend(backend)
        if polytope is not None and not (
            hasattr(polytope, "is_compact")
            and polytope.is_compact()
            and polytope.ambient_dim() == len(self._data)
            and QQ.has_coerce_map_from(polytope.base_ring())
        ):
            raise ValueError(
                f"polytope must be a bounded Polyhedron over QQ in dimension {len(self._data)}"
            )
        for d in range(1, min(max_d or 1, 2) + 1):  # refuse before Q is built
            BlowUp(self._data, d, size).check(graded=True)
        is_own = polytope is not None
        if not is_own:
            polytope = self.nc_independent_set_polytope(size, proof=True, verbose=verbose)
        return cross_check(self._data, polytope, size, max_d, not is_own, backend)

    def plot(self, coordinates: Any = None, size: Any = None, **options: Any) -> Any:
        """
        Draw `P(A)` (blue) inside `Q(A)` (orange), projected to two or three coordinates.

        The ``coordinates`` are indices, variables or names; by default the first three. Other
        options go to ``show``.

        EXAMPLES::

            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.plot()
            Graphics3d Object
            sage: A.plot(["x", "z"])
            Graphics object consisting of ... graphics primitives
        """
        names, size = self.variable_names(), self._size(size)
        chosen = []
        for key in (
            names[:3] if coordinates is None else scalars.sequence(coordinates, "coordinates")
        ):
            if str(key) not in names and key not in range(len(names)):
                raise ValueError(f"{key!r} is neither the name nor the index of a variable")
            chosen.append(names.index(str(key)) if str(key) in names else int(key))
        if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
            raise ValueError(f"a plot needs two or three different coordinates, not {chosen}")
        # Q is closed downward, so that its projection is the Q of the chosen variables.
        part = self._data.select(chosen) if size is None else self._data
        outer = nc_polytope(part, size, proof=True).vertices_list()
        if not outer:
            raise self._missing_size(size)
        if size is not None:
            outer = [[u[k] for k in chosen] for u in outer]
        inner = {tuple(u[k] for k in chosen) for u in BlowUp(self._data, 1, size).symbolic()}
        polytopes = (from_vertices(points, len(chosen)) for points in (inner, outer))
        return nested_plot(next(polytopes), next(polytopes), [names[k] for k in chosen], **options)
