"""Linear symbolic matrices over a field, and their polytopes."""

from __future__ import annotations

from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.proof.proof import get_flag

from sage_degdet.algorithms.degrees.vertices import optimal_vertex
from sage_degdet.linalg.affine import AffineWeights
from sage_degdet.linalg.coefficient_ops import without_absent
from sage_degdet.linalg.denominators import cleared_rationals
from sage_degdet.linalg.direct_sums import trimmed
from sage_degdet.linalg.fields import indeterminates
from sage_degdet.matrices.families import FamilyMethods
from sage_degdet.matrices.invariants import proof_flag
from sage_degdet.polytopes.blow_ups.cross_check import ROWS
from sage_degdet.polytopes.blow_ups.evaluation import EvaluatedBlowUp
from sage_degdet.polytopes.blow_ups.hulls import evaluated_hull
from sage_degdet.polytopes.blow_ups.newton import blow_up_polytope, checkable_polytope
from sage_degdet.polytopes.blow_ups.proof import cross_check
from sage_degdet.polytopes.blow_ups.report import CrossCheck
from sage_degdet.polytopes.nc.cutting import nc_polytope
from sage_degdet.polytopes.nc.membership import Membership
from sage_degdet.polytopes.orbits.groups import sage_group
from sage_degdet.polytopes.orbits.problem import polytope_orbits
from sage_degdet.polytopes.orbits.result import PolytopeOrbits
from sage_degdet.polytopes.orbits.routes import routed_polytope
from sage_degdet.polytopes.orbits.symmetries import find_symmetries
from sage_degdet.polytopes.ordinary_vertices import ordinary_vertex
from sage_degdet.polytopes.plots import chosen_coordinates, nested_plot
from sage_degdet.polytopes.polyhedra import check_backend, from_vertices
from sage_degdet.reading import scalars
from sage_degdet.reading.affine import affine_weight, collected, warn_of_shared_names
from sage_degdet.reading.ambiguity import DEGREE_NAMES, warn_of_zero_weights
from sage_degdet.reading.labels import by_variable
from sage_degdet.reading.sympy_input import one_input
from sage_degdet.support.computation import computation
from sage_degdet.support.flags import checks_flags
from sage_degdet.support.types import PermutationGroup


class LinearSymbolicMatrix(FamilyMethods):
    r"""A matrix `A = \sum_k A_k x_k` over an exact field, with its polytopes."""

    def _weights(self, weights: Any) -> list[Any]:
        if weights is not None:
            return self._by_variable(weights)
        field, names = self.base_ring(), self.variable_names()
        if indeterminates(field) and indeterminates(self._data.simplified()[0].field):
            warn_of_zero_weights(indeterminates(field)[0], "scalar")
        elif self._unit is not None and (suspects := DEGREE_NAMES.intersection(names)):
            warn_of_zero_weights(min(suspects), "variable")
        return [ZZ(0)] * len(self._data)

    def _weights_or_functions(self, weights: Any) -> list[Any] | AffineWeights:
        if weights is None:
            return self._weights(None)
        with one_input():
            c = by_variable(weights, self.variable_names(), self._labels, number=affine_weight)
        if (functions := collected(c)) is None:
            return c
        if indeterminates(self._data.simplified()[0].field):
            warn_of_shared_names(functions, indeterminates(self.base_ring()))
        return functions

    @computation
    def nc_optimal_vertex(
        self,
        weights: Any = None,
        size: Any = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return a vertex of `Q(A)` or `Q_\ell(A)` of largest weight, without building the polytope.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; by default all zero
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: an integer vector. A size above the nc-rank is an error.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: A.nc_optimal_vertex([1, 2, 4]), A.nc_optimal_vertex([1, 2, 4], size=3)
            ((0, 0, 2), (1, 1, 1))
        """
        given = [ZZ(0)] * len(self._data) if weights is None else self._by_variable(weights)
        (data, c), size = without_absent(self._data, given), self._size(size)
        core = trimmed(data).A.simplified()[0]
        found = optimal_vertex(
            core, cleared_rationals(c)[0], size, proof_flag(proof, self._data.field)
        )
        if found is None:
            raise self._missing_size(size, data)
        return vector(ZZ, found)

    @computation
    def optimal_vertex(
        self,
        weights: Any = None,
        size: Any = None,
        proof: bool | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
    ) -> Any:
        r"""
        Return a vertex of `P(A)` or `P_\ell(A)` of largest weight, without building the polytope.

        It is the exponent of a monomial in an ordinary minor. For a Tutte matrix and the size `2k`,
        it is 2 on the edges of a best matching with `k` edges.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``proof`` -- by default false, as for :meth:`rank`. Then the answer is wrong with
          probability below `2^{-64}`. For graphs and coefficients of rank one it is always proved.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: an integer vector, whose weight is ``max_deg_minor(weights, size, True)``. A size
        above the rank is an error.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(Graph([(0, 1, 2), (1, 2, 5), (2, 3, 2)]))
            sage: A.labelled(A.optimal_vertex("labels"))
            [((1, 2, 5), 2)]
            sage: A.labelled(A.optimal_vertex("labels", size=4))
            [((0, 1, 2), 2), ((2, 3, 2), 2)]
        """
        given = [ZZ(0)] * len(self._data) if weights is None else self._by_variable(weights)
        (data, c), size = without_absent(self._data, given), self._size(size)
        core = trimmed(data).A.simplified()[0]
        found = ordinary_vertex(core, cleared_rationals(c)[0], size, bool(proof), algorithm)
        if found is None:
            absent = " without the variables of weight -Infinity" * (data is not self._data)
            raise ValueError(
                f"all ordinary minors of size {size} are zero, since the rank{absent} is smaller"
            )
        return vector(ZZ, found)

    @computation
    def nc_independent_set_polytope(
        self,
        size: Any = None,
        backend: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
    ) -> Any:
        r"""
        Return `Q(A)`, or its slice `Q_\ell(A)`: on it, `c` has the maximum `\Delta(A[c])`.

        INPUT:

        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: a polyhedron over ``QQ``, with coordinates in the order of ``variable_names()``. It
        is empty for a size above the nc-rank.

        ALGORITHM: Cut a simplex from outside, with about one optimization for each vertex. With
        many symmetries, list the vertices of :meth:`nc_polytope_orbits`.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: sorted(A.nc_independent_set_polytope().vertices_list())
            [[0, 0, 0], [0, 0, 2], [0, 2, 0], [1, 1, 1], [2, 0, 0]]
            sage: sorted(A.nc_independent_set_polytope(size=2).vertices_list())
            [[0, 0, 2], [0, 2, 0], [2, 0, 0]]
        """
        check_backend(backend)
        proof = proof_flag(proof, self._data.field)
        return routed_polytope(self._data, self._size(size), proof, backend, algorithm)

    @computation
    def symmetry_group(self, verbose: bool = False) -> PermutationGroup:
        r"""
        Return a group of permutations of the variables that preserve `Q(A)` and its slices.

        It has the permutations that can be undone by permuting and scaling the rows and columns,
        scaling the variables, and transposing direct summands. The scalars may lie in an extension
        of the field. Each generator is proved to be of this kind. `Q(A)` may have more symmetries,
        such as those that a change of bases hides. A search returns a subgroup if it meets very
        many dead ends, or a relation between algebraic entries that is past the limits.

        INPUT:

        - ``verbose`` -- whether to show the progress

        OUTPUT: a permutation group, whose domain is ``variable_names()``. Its ``order()`` and
        ``gens()`` need no GAP. Most other methods do, and GAP can crash Debian's Sage 9.5.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Tutte(graphs.PetersenGraph()).symmetry_group().order()
            120
            sage: linear_symbolic_matrix([["x", "y"], ["y", "z"]]).symmetry_group()
            Permutation Group with generators [('x','z')]
        """
        return sage_group(self._data, find_symmetries(self._data), self.variable_names())

    @computation
    def nc_polytope_orbits(
        self, size: Any = None, verbose: bool = False, algorithm: str | None = None
    ) -> PolytopeOrbits:
        r"""
        Return `Q(A)` or `Q_\ell(A)` up to :meth:`symmetry_group`, without listing its vertices.

        INPUT:

        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: a :class:`~sage_degdet.polytopes.orbits.result.PolytopeOrbits`, which is always
        proved. It prints one inequality of each orbit.

        ALGORITHM: Walk along the edges, from one vertex of each orbit.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.nc_polytope_orbits()
            Q up to a group of order 6: 5 vertices in 3 orbits, 6 facets in 2 orbits
            orbit  inequality
                3  x >= 0
                3  x + y <= 2
        """
        return polytope_orbits(self._data, self._size(size), self.variable_names(), algorithm)

    @checks_flags
    def nc_newton_polytope(
        self, backend: str | None = None, proof: bool | None = None, verbose: bool = False
    ) -> Any:
        """
        Return `Q_n(A)`, for a square matrix.

        INPUT:

        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a polyhedron over ``QQ``, with coordinates in the order of ``variable_names()``

        EXAMPLES::

            sage: from sage_degdet import *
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
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Tell whether a rational point is in `Q(A)` or `Q_\ell(A)`, without building the polytope.

        The certificate is a convex combination of vertices, or a violated inequality.

        INPUT:

        - ``u`` -- a rational for each variable, as a sequence or a dict
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: ``True`` or ``False``

        ALGORITHM: An exact simplex method, whose columns are optimal vertices.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: A.nc_polytope_contains([1, 1, 1/2])
            True
            sage: A.nc_polytope_contains([3/2, 1, 0], certificate=True)
            (False, Violated inequality (1, 1, 0) * u <= 2)
        """
        point, size = self._by_variable(u, "coordinate"), self._size(size)
        found = Membership(
            self._data, point, size, proof_flag(proof, self._data.field) or certificate
        )
        return (found.inside, found.certificate()) if certificate else found.inside

    @checks_flags
    def independent_set_polytope(
        self,
        size: Any = None,
        backend: str | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
    ) -> Any:
        r"""
        Return `P(A)` or `P_\ell(A)`: the hull of the exponents in the ordinary minors.

        This is :meth:`blow_up_newton_polytope` for `d = 1`, but it is exact by default, whatever
        ``proof.linear_algebra()`` says.

        INPUT:

        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``algorithm`` -- ``'symbolic'`` expands the determinants. ``'graded'`` expands them in one
          unknown for each variable, at a random point. ``'evaluated'`` takes the degrees of
          univariate determinants, at a random point. By default, the cheapest that gives what
          ``proof`` asks.
        - ``proof`` -- whether the result must be exact. Otherwise it may lack a vertex, with
          probability below `2^{-64}`. If an algorithm is named, the default is false.
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a polyhedron over ``QQ``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: sorted(A.independent_set_polytope().vertices_list())
            [[0, 0, 0], [0, 0, 2], [0, 2, 0], [2, 0, 0]]
        """
        proof = algorithm is None if proof is None else proof
        return self.blow_up_newton_polytope(1, size, algorithm, backend, proof, verbose)

    @checks_flags
    def newton_polytope(
        self,
        backend: str | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
    ) -> Any:
        """
        Return the Newton polytope of the ordinary determinant.

        INPUT:

        - ``algorithm`` -- ``'symbolic'`` expands the determinants. ``'graded'`` expands them in one
          unknown for each variable, at a random point. ``'evaluated'`` takes the degrees of
          univariate determinants, at a random point. By default, the cheapest that gives what
          ``proof`` asks.
        - ``proof`` -- whether the result must be exact. Otherwise it may lack a vertex, with
          probability below `2^{-64}`. If an algorithm is named, the default is false.
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a polyhedron over ``QQ``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["y", "x"]])
            sage: sorted(A.newton_polytope().vertices_list())
            [[0, 2], [2, 0]]
        """
        size = self._full_size("independent_set_polytope(size)")
        return self.independent_set_polytope(size, backend, verbose, algorithm, proof)

    @computation
    def blow_up_newton_polytope(
        self,
        d: Any,
        size: Any = None,
        algorithm: str | None = None,
        backend: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the hull of the projected exponents in the determinants of `A[I, J]^{\{d\}}`.

        INPUT:

        - ``d`` -- the size of the blow-up
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``algorithm`` -- ``'symbolic'`` expands the determinants. ``'graded'`` expands them in one
          unknown for each variable, at a random point. ``'evaluated'`` takes the degrees of
          univariate determinants, at a random point. By default, the cheapest that gives what
          ``proof`` asks.
        - ``proof`` -- whether the result must be exact. Otherwise it may lack a vertex, with
          probability below `2^{-64}`. If an algorithm is named, the default is false.
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a polyhedron over ``QQ``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: A.blow_up_newton_polytope(1, size=3).is_empty()
            True
            sage: A.blow_up_newton_polytope(2, size=3, algorithm="evaluated").vertices_list()
            [[1, 1, 1]]
        """
        d, size = scalars.natural(d, "the blow-up size d", 1), self._size(size)
        check_backend(backend)
        proof = bool(get_flag(proof, "linear_algebra")) if algorithm is None else bool(proof)
        return blow_up_polytope(self._data, d, size, algorithm, proof, backend)

    @computation
    def cross_check_polytope(
        self,
        size: Any = None,
        max_d: Any = None,
        polytope: Any = None,
        backend: str | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
        proof: bool = False,
    ) -> CrossCheck:
        r"""
        Prove by blow-ups that the computed `Q(A)` or `Q_\ell(A)` is right, or find that it is not.

        The verdict "agrees" is a theorem, and rests on no solver: the determinants of one blow-up
        reach every vertex, and a verified dual solution bounds every facet and equation.

        INPUT:

        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``max_d`` -- the largest blow-up. The table goes up to it, unless a blow-up leaves the
          polytope or is past the ``limits``. By default it ends with the proof, or where more
          would be slow, and at the latest at `\max(\ell - 1, 2)`. The report says why it ended.
        - ``polytope`` -- a polytope of your own, such as a conjectured `Q`, to check in its place
        - ``algorithm`` -- ``'evaluated'``, ``'graded'`` or ``'symbolic'``, as for
          :meth:`blow_up_newton_polytope`; by default the cheapest for each `d`
        - ``proof`` -- has no effect, since "agrees" and "contradiction" are always proved
        - ``backend`` -- the backend of the resulting ``Polyhedron``
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a :class:`~sage_degdet.polytopes.blow_ups.report.CrossCheck`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = symbolic_matrices.Tutte(graphs.CycleGraph(3))
            sage: report = A.cross_check_polytope(size=3)
            sage: report.agrees, report.blow_up_size, report.verify()
            (True, 2, True)
            sage: A.cross_check_polytope(polytope=A.independent_set_polytope()).verdict
            'contradiction'
        """
        A, size = self._data, self._size(size)
        max_d = None if max_d is None else scalars.natural(max_d, "max_d", 1)
        check_backend(backend)
        ROWS.check_name(algorithm)
        if polytope is not None and not (
            hasattr(polytope, "is_compact")
            and polytope.is_compact()
            and polytope.ambient_dim() == len(A)
            and QQ.has_coerce_map_from(polytope.base_ring())
        ):
            raise ValueError(f"polytope must be a bounded Polyhedron over QQ in dimension {len(A)}")
        if polytope is None:
            polytope = checkable_polytope(A, size, min(max_d or 1, 2), algorithm)
        return cross_check(A, polytope, size, max_d, algorithm, backend, self.variable_names())

    @computation
    def plot(self, coordinates: Any = None, size: Any = None, **options: Any) -> Any:
        r"""
        Draw `P(A)` (blue) inside `Q(A)` (orange), projected to two or three coordinates.

        INPUT:

        - ``coordinates`` -- indices, variables or names; by default the first three
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``options`` -- passed to ``show``

        OUTPUT: a picture

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.plot()
            Graphics3d Object
            sage: A.plot(["x", "z"])
            Graphics object consisting of ... graphics primitives
        """
        names, size = self.variable_names(), self._size(size)
        keys = names[:3] if coordinates is None else scalars.sequence(coordinates, "coordinates")
        chosen = chosen_coordinates(keys, names)
        # Q is closed downward, so that its projection is the Q of the chosen variables.
        part = self._data.select(chosen) if size is None else self._data
        outer = nc_polytope(part, size, proof=True).vertices_list()
        if not outer:
            raise self._missing_size(size)
        if size is not None:
            outer = [[u[k] for k in chosen] for u in outer]
        axes = [[k] for k in chosen]
        inner = {"P(A)": evaluated_hull(EvaluatedBlowUp(self._data, 1, size), (), axes, None)}
        return nested_plot(
            inner, from_vertices(outer, len(chosen)), [names[k] for k in chosen], **options
        )
