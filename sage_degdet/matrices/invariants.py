"""The rank and degree methods, which both kinds of symbolic matrix have."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.infinity import minus_infinity
from sage.rings.integer_ring import ZZ
from sage.structure.proof.proof import get_flag

from sage_degdet.algorithms.commutative import degree_routes, rank_routes
from sage_degdet.algorithms.commutative.blow_up_size import least_blow_up_size
from sage_degdet.algorithms.degrees.deg_det import Goal
from sage_degdet.algorithms.degrees.problem import Degrees, Problem, largest_degrees
from sage_degdet.algorithms.degrees.steps import iterations
from sage_degdet.algorithms.degrees.vertices import goal_for
from sage_degdet.algorithms.rank.problem import nc_rank, rank_certificate
from sage_degdet.algorithms.stability.routes import block_form
from sage_degdet.linalg.affine import AffineWeights
from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.matrices.decomposition import DulmageMendelsohnForm, warn_of_pattern
from sage_degdet.matrices.degree_function import degree_functions
from sage_degdet.matrices.idioms import MatrixIdioms
from sage_degdet.matrices.step import DegDetStep
from sage_degdet.reading import scalars
from sage_degdet.support.computation import computation
from sage_degdet.support.flags import checks_flags
from sage_degdet.support.types import Field, Rational


def proof_flag(proof: bool | None, field: Field) -> bool:
    """Only characteristic zero may go without proof: elsewhere an image is too often unlucky."""
    return bool(get_flag(proof, "linear_algebra") or field.characteristic())


class InvariantMethods(MatrixIdioms):
    """Ranks and degrees."""

    def _weights(self, weights: Any) -> list[Any] | None:
        """Return the weights of A[c], or None if the degree is that in the field's own t."""
        raise NotImplementedError

    def _weights_or_functions(self, weights: Any) -> list[Any] | AffineWeights | None:
        """As ``_weights``, for the methods that also take weights with symbols."""
        return self._weights(weights)

    def _size(self, size: Any) -> int | None:
        if size is None:
            return None
        size = scalars.natural(size, "size")
        if size > self._data.max_size:
            raise ValueError(
                f"size {size} is out of range: the minors of a {self.nrows()} x {self.ncols()} "
                f"matrix have sizes 0 to {self._data.max_size}"
            )
        return size

    def _full_size(self, instead: str) -> int:
        if not self.is_square():
            raise ValueError(
                f"a {self.nrows()} x {self.ncols()} matrix is not square, and has no determinant; "
                f"use {instead}"
            )
        return self.nrows()

    def _problem(self, weights: Any) -> Problem:
        return Problem(self._data, self._weights(weights))

    def _missing_size(self, size: int | None, present: Coefficients | None = None) -> ValueError:
        rank = nc_rank(self._data if present is None else present)
        return ValueError(f"all minors of size {size} are zero, since the nc-rank is {rank}")

    @computation
    def nc_rank(
        self,
        certificate: bool = False,
        proof: bool | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
    ) -> Any:
        """
        Return the rank over the free skew field.

        INPUT:

        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: an integer. The certificate is a
        :class:`~sage_degdet.certificates.rank.RankCertificate`.

        ALGORITHM: The route depends on the matrix. The example below comes from a graph, and takes
        a bipartite matching. The general route, ``'wong'``, puts random matrices in the place of
        the variables, and derives from them a zero block that proves their rank to be the largest.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.nc_rank()
            3
            sage: A.nc_rank(certificate=True)
            (3, Certificate of nc-rank 3: dim U = 3, dim V = 0, blow-up size 2)
            sage: A.nc_rank(verbose=True)
            nc-rank: route 'matching' (bipartite matching)
            ...
            sage: A.nc_rank(algorithm="wong")
            3
        """
        if certificate:
            evidence = rank_certificate(self._data, algorithm)
            return evidence.value, evidence
        return ZZ(nc_rank(self._data, proof_flag(proof, self._data.field), algorithm))

    @checks_flags
    def is_nc_nonsingular(
        self,
        certificate: bool = False,
        proof: bool | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
    ) -> Any:
        """
        Tell whether the matrix is square and invertible over the free skew field.

        INPUT:

        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: ``True`` or ``False``. The certificate is that of the nc-rank.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: linear_symbolic_matrix([["x", "y"], ["2*x", "2*y"]]).is_nc_nonsingular()
            False
        """
        found = self.nc_rank(certificate, proof, verbose, algorithm)
        answer = bool((found[0] if certificate else found) == self.nrows() == self.ncols())
        return (answer, found[1]) if certificate else answer

    @computation
    def rank(
        self, proof: bool | None = None, verbose: bool = False, algorithm: str | None = None
    ) -> Any:
        """
        Return the rank for commuting variables.

        INPUT:

        - ``proof`` -- whether the answer must be exact, which may be slow. By default it is too
          small with probability below `2^{-64}`.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: an integer

        ALGORITHM: Ranks at random points. Below the nc-rank, a proof takes exact ranks on a slice
        across the symmetries of the matrix, or an elimination over the ring of polynomials.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.rank(), A.rank(proof=True)
            (2, 2)
        """
        return ZZ(rank_routes.rank(self._data, bool(proof), algorithm))

    @computation
    def least_blow_up_size(self, proof: bool | None = None, verbose: bool = False) -> Any:
        """
        Return the least `d` for which ``blow_up(d)`` has `d` times the nc-rank as its rank.

        INPUT:

        - ``proof`` -- whether to prove that all smaller blow-ups fall short, as :meth:`rank` does.
          By default the answer is too large with probability below `2^{-64}`.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a positive integer. It is 1 exactly if the two ranks are equal.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: symbolic_matrices.Tutte(graphs.CycleGraph(3)).least_blow_up_size()
            2
            sage: symbolic_matrices.ExteriorProduct(2, 5).least_blow_up_size(proof=True)
            3
        """
        return ZZ(least_blow_up_size(self._data, bool(proof)))

    @checks_flags
    def deg_Det(
        self,
        weights: Any = None,
        certificate: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        """
        Return the degree of the Dieudonné determinant, or ``-Infinity`` if it is zero.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none. Weights that are affine in symbols make each degree a
          :class:`~sage_degdet.matrices.degree_function.DegreeFunction`.
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``algorithm`` -- the name of one of the :ref:`routes <routes>`, such as ``'hungarian'`` or
          ``'deg_subdet'``; by default chosen from the input
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a number or ``-Infinity``. The certificate is a
        :class:`~sage_degdet.certificates.degree.DegreeCertificate`, or for ``-Infinity`` that of
        the nc-rank.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.deg_Det({"x": 10^30, "y": 1/2, "z": -3})
            -5/2
            sage: s = polygen(QQ, "s")
            sage: linear_symbolic_matrix([["x", "y"], ["y", "x"]]).deg_Det([1, s])
            max(2, 2*s)
        """
        size = self._full_size("max_deg_minors()")
        return self.max_deg_minor(
            weights,
            size,
            certificate=certificate,
            algorithm=algorithm,
            proof=proof,
            verbose=verbose,
        )

    @checks_flags
    def deg_det(
        self,
        weights: Any = None,
        proof: bool | None = None,
        verbose: bool = False,
        algorithm: str | None = None,
    ) -> Any:
        """
        Return the degree of the ordinary determinant, for commuting variables.

        See :meth:`max_deg_minors` for the cost.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none. Weights that are affine in symbols make each degree a
          :class:`~sage_degdet.matrices.degree_function.DegreeFunction`.
        - ``proof`` -- whether the answer must be exact, which may be slow. By default it is too
          small with probability below `2^{-64}`.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: a number or ``-Infinity``

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.deg_det([1, 2, 4]), A.deg_Det([1, 2, 4])
            (-Infinity, 7)
        """
        size = self._full_size("max_deg_minors(commutative=True)")
        return self.max_deg_minor(
            weights, size, commutative=True, algorithm=algorithm, proof=proof, verbose=verbose
        )

    @computation
    def max_deg_minors(
        self,
        weights: Any = None,
        commutative: bool = False,
        certificate: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the largest degrees `\Delta_0, \Delta_1, \dots` of the minors of each size.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none. Weights that are affine in symbols make each degree a
          :class:`~sage_degdet.matrices.degree_function.DegreeFunction`.
        - ``commutative`` -- whether the variables commute. Then there is no certificate, and the
          answer is too small with probability below `2^{-64}`, unless ``proof=True``.
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``algorithm`` -- the name of one of the :ref:`routes <routes>`, such as ``'hungarian'`` or
          ``'deg_subdet'``; by default chosen from the input
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a list that starts with size 0, and has ``-Infinity`` past the rank. The
        certificates are a list too, with one for each size.

        ALGORITHM: For commuting variables, a degree is proved at once where the dual solution shows
        that it equals the noncommutative one. At other sizes, the cost grows with the weights, up
        to ``limits.written_degree`` and ``limits.series_terms``, and with ``proof=True`` it grows
        with the number of variables.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
            sage: A.max_deg_minors([1, 2, 4])
            [0, 4, 8, 7]
            sage: A.max_deg_minors([1, 2, 4], commutative=True)
            [0, 4, 8, -Infinity]
        """
        c, options = (
            self._weights_or_functions(weights),
            (commutative, certificate, algorithm, proof),
        )
        if not isinstance(c, AffineWeights):
            return _all_degrees(Problem(self._data, c), *options)
        found = _functions(self._data, c, range(self._data.max_size + 1), *options)
        return found if certificate else found[0]

    @computation
    def orders_at_infinity(
        self,
        weights: Any = None,
        certificate: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the exponents of the Smith-McMillan form at infinity, over the free skew field.

        These are the differences `\Delta_\ell - \Delta_{\ell - 1}`, up to the nc-rank. A positive
        one is the order of a pole at infinity, and a negative one is minus that of a zero.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none.
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``algorithm`` -- the name of one of the :ref:`routes <routes>`, such as ``'hungarian'`` or
          ``'deg_subdet'``; by default chosen from the input
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a nonincreasing list. The certificates are those of :meth:`max_deg_minors`.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: B = linear_symbolic_matrix([["1", "s"], ["0", "1"]], degree_variable="s")
            sage: B.orders_at_infinity()
            [1, -1]
        """
        found = _all_degrees(self._problem(weights), False, certificate, algorithm, proof)
        degrees = [x for x in (found[0] if certificate else found) if x != minus_infinity]
        orders = [b - a for a, b in zip(degrees, degrees[1:])]
        return (orders, found[1]) if certificate else orders

    @computation
    def max_deg_minor(
        self,
        weights: Any = None,
        size: Any = None,
        commutative: bool = False,
        certificate: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the largest degree `\Delta_\ell` of the minors of one size, or `\Delta_{\max}`.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none. Weights that are affine in symbols make each degree a
          :class:`~sage_degdet.matrices.degree_function.DegreeFunction`.
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``commutative`` -- whether the variables commute. Then there is no certificate, and the
          answer is too small with probability below `2^{-64}`, unless ``proof=True``.
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``algorithm`` -- the name of one of the :ref:`routes <routes>`, such as ``'hungarian'`` or
          ``'deg_subdet'``; by default chosen from the input
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a number or ``-Infinity``. The certificate is a
        :class:`~sage_degdet.certificates.degree.DegreeCertificate`, or for ``-Infinity`` that of
        the nc-rank.

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.max_deg_minor([5, 1, 2], size=2), A.max_deg_minor([5, 1, 2])
            (3, 5)
        """
        c, size = self._weights_or_functions(weights), self._size(size)
        if isinstance(c, AffineWeights):
            (f,), evidence = _functions(
                self._data, c, [size], commutative, certificate, algorithm, proof
            )
            return (f, *evidence) if certificate else f
        problem = Problem(self._data, c)
        if certificate:
            _refuse_certificate(commutative)
            found = Degrees(problem, goal_for(size), True, True, algorithm)
            return found.value(size), found.certificate(size)
        values = _finite_degrees(problem, goal_for(size), commutative, proof, algorithm)
        return max(values) if size is None else values[size] if values[size:] else minus_infinity

    @computation
    def max_deg_submatrix(
        self,
        weights: Any = None,
        size: Any = None,
        certificate: bool = False,
        algorithm: str | None = None,
        proof: bool | None = None,
        verbose: bool = False,
    ) -> Any:
        r"""
        Return the rows and the columns of a minor of largest degree.

        A size above the nc-rank is an error. The certificate is that of the degree.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none.
        - ``size`` -- the size `\ell` of the minors; by default all sizes together
        - ``certificate`` -- whether to return a pair of the answer and its certificate
        - ``algorithm`` -- the name of one of the :ref:`routes <routes>`, such as ``'hungarian'`` or
          ``'deg_subdet'``; by default chosen from the input
        - ``proof`` -- by default ``proof.linear_algebra()``. If false, a result in characteristic
          zero may rest on one prime, and is then proved only from below.
        - ``verbose`` -- whether to show the route and the progress

        OUTPUT: a pair of lists of indices

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: A.max_deg_submatrix([1, 2, 5], size=1)
            ([1], [0])
        """
        problem, size = self._problem(weights), self._size(size)
        found = Degrees(
            problem, goal_for(size), proof_flag(proof, self._data.field), certificate, algorithm
        )
        if not found.is_finite(size):
            raise self._missing_size(size, problem.present)
        return (
            (found.submatrix(size), found.certificate(size))
            if certificate
            else found.submatrix(size)
        )

    def deg_Det_steps(
        self, weights: Any = None, algorithm: str | None = None
    ) -> Iterator[DegDetStep]:
        """
        Iterate over the dual solutions of Deg-Det, computed in the base field itself.

        INPUT:

        - ``weights`` -- integers, rationals or ``-Infinity``: a sequence, or a dict by variable,
          name or label; ``'labels'`` for a graph's own; by default all zero. A matrix over `K(t)`
          takes none.
        - ``algorithm`` -- ``'hungarian'`` or ``'deg_subdet'``; by default the first that applies

        OUTPUT: an iterator of :class:`~sage_degdet.matrices.step.DegDetStep`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x", "y"], ["z", "0"]])
            sage: for step in A.deg_Det_steps([5, 1, 2]):
            ....:     print(step)
            Iteration 0: step 0, alpha = (0, 0), beta = (-5, -5)
              leading matrix, of nc-rank 1:
              [x 0]
              [0 0]
            Iteration 1: step 4, alpha = (4, 4), beta = (-5, -9)
            ...
              leading matrix, of nc-rank 2:
            ...
        """
        weights = self._weights(weights)
        steps = iterations(Problem(self._data, weights, trim=False), algorithm)
        field = self.base_ring()
        space = self.parent()._linear_space(field.base_ring() if weights is None else field)
        return (
            DegDetStep(
                r,
                *found[:5],
                space._element(found.leading, self._labels, self._unit),
                ZZ(found.rank),
            )
            for r, found in enumerate(iter(computation(lambda: next(steps, None)), None))
        )

    @computation
    def dulmage_mendelsohn(
        self, fine: bool = False, verbose: bool = False, algorithm: str | None = None
    ) -> DulmageMendelsohnForm:
        """
        Return the canonical block triangular form, under changes of basis on both sides.

        INPUT:

        - ``fine`` -- whether to split the nonsingular part into irreducible blocks. That always
          succeeds for coefficients of rank one. Otherwise the result says where it did.
        - ``verbose`` -- whether to show the route and the progress
        - ``algorithm`` -- one of the :ref:`routes <routes>`; by default chosen from the input

        OUTPUT: a :class:`~sage_degdet.matrices.decomposition.DulmageMendelsohnForm`

        EXAMPLES::

            sage: from sage_degdet import *
            sage: A = linear_symbolic_matrix([["x + z", "y + z"], ["z", "z"]])
            sage: A.dulmage_mendelsohn()
            Dulmage-Mendelsohn form with blocks (2 x 2)
            sage: form = A.dulmage_mendelsohn(fine=True); form
            Fine Dulmage-Mendelsohn form with blocks (1 x 1, 1 x 1)
            sage: (form.P * A * form.Q)[1, 0], form.poset.cover_relations(), form.verify()
            (0, [[0, 1]], True)
        """
        if self._unit is not None and len(self._data) == 1:
            warn_of_pattern(self._data)
        fields = block_form(self._data, bool(fine), algorithm)
        meaning = self._labels and tuple(self._labels), self._unit
        return DulmageMendelsohnForm(**fields, space=self.parent(), _meaning=meaning)

    def _test_certificates(self, **options: Any) -> None:
        """Check, for ``TestSuite``, the certificates of the nc-rank and of all degrees."""
        tester = self._tester(**options)
        rank, certificate = self.nc_rank(certificate=True)
        weights = None if self.parent()._is_rational else range(len(self._data))
        degrees, certificates = self.max_deg_minors(weights, certificate=True)
        tester.assertTrue(all(c.verify() for c in [certificate, *certificates]))
        tester.assertEqual(sum(degree in ZZ for degree in degrees), rank + 1)


def _all_degrees(
    problem: Problem,
    commutative: bool,
    certificate: bool,
    algorithm: str | None,
    proof: bool | None,
) -> Any:
    sizes = range(problem.given.max_size + 1)
    if certificate:
        _refuse_certificate(commutative)
        found = Degrees(problem, Goal(), True, True, algorithm)
        return list(map(found.value, sizes)), list(map(found.certificate, sizes))
    values = _finite_degrees(problem, Goal(), commutative, proof, algorithm)
    return values + [minus_infinity] * (len(sizes) - len(values))


def _functions(
    A: Coefficients,
    weights: AffineWeights,
    sizes: Sequence[int | None],
    commutative: bool,
    certificate: bool,
    algorithm: str | None,
    proof: bool | None,
) -> Any:
    if certificate:
        _refuse_certificate(commutative)
    proof = bool(proof) if commutative else proof_flag(proof, A.field)
    return degree_functions(A, weights, sizes, commutative, certificate, algorithm, proof)


def _finite_degrees(
    problem: Problem, goal: Goal, commutative: bool, proof: bool | None, algorithm: str | None
) -> list[Rational]:
    if commutative:
        return degree_routes.degrees(problem, goal, bool(proof), algorithm)
    return largest_degrees(problem, goal, proof_flag(proof, problem.A.field), algorithm)


def _refuse_certificate(commutative: bool) -> None:
    if commutative:
        raise ValueError(
            "commutative degrees have no certificate; use proof=True for an exact answer, "
            "or the noncommutative degrees, which bound them from above"
        )
