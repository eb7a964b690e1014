"""
Every public computation, with a form of its answer that the changes must keep.

An answer that is one of many, such as an optimal vertex or a certificate, is checked where it is
found, and only its value is compared. ``ANY`` stands for a part of an answer that the input does
not determine.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple
from unittest.mock import ANY

from sage.all import AA, QQ, RR, Infinity, QQbar

from sage_degdet import (
    dieudonne_determinant,
    higman_linearization,
    is_nc_identity,
    linear_symbolic_matrix,
    nc_inverse,
    nc_rank,
)
from tests.invariance.cases import (
    AffineMatrix,
    Datum,
    GapMatrix,
    LabelledMatrix,
    Matrix,
    Planes,
    Quiver,
    RationalMatrix,
    SquareMatrix,
    SquareRationalMatrix,
    TriangularMatrix,
)
from tests.invariance.free_cases import Equation, FreeMatrix, PolynomialMatrix


class Computation(NamedTuple):
    """``answer(subject, case)`` calls the public ``methods``, on what a case of a kind builds."""

    kind: type
    answer: Callable
    methods: list[str]
    changed_by: tuple[str, ...]


COMPUTATIONS: dict[str, Computation] = {}


def computation(kinds, methods, changed_by=()):
    """Enter a function in the table, with the changes that may rightly alter its answer."""

    def enter(answer):
        for kind in kinds:
            entry = Computation(kind, answer, methods.split(), changed_by)
            COMPUTATIONS[f"{kind.__name__}.{answer.__name__}"] = entry
        return answer

    return enter


def certified(method, *args, **options):
    """Return the answer, which must be the same with a certificate, and that must be valid."""
    answer, evidence = method(*args, certificate=True, **options)
    for certificate in evidence if isinstance(evidence, list) else [evidence]:
        assert certificate.verify(), "the certificate is not valid"
    assert answer == method(*args, **options), "the answer is another without a certificate"
    return answer


def vertices(polytope):
    return sorted(polytope.vertices_list())


def weight(weights, point):
    return sum(c * x for c, x in zip(weights, point) if x)


def exponents(polynomial):
    """Return the exponents of the terms, each as a tuple."""
    return {tuple(e) for e in polynomial.exponents()}


# Ranks and degrees, over constants and over K(t)

MATRICES = Matrix, RationalMatrix
SQUARE_MATRICES = SquareMatrix, SquareRationalMatrix


@computation(MATRICES, "nc_rank is_nc_nonsingular verify is_for zero_block fortin_reutenauer")
def noncommutative_rank(A, case):
    rank, certificate = A.nc_rank(certificate=True)
    assert certificate.verify() and certificate.is_for(A)
    S, T, rows, columns = certificate.zero_block()
    assert (S * A * T)[list(rows), list(columns)].is_zero()
    S, T = certificate.fortin_reutenauer()
    assert (S * A * T)[: len(rows), : len(columns)].is_zero()
    assert A.nc_rank(proof=False) <= rank == A.nc_rank()  # without proof, it may rest on one prime
    return rank, A.is_nc_nonsingular(), len(rows) + len(columns)


@computation([*MATRICES, GapMatrix], "rank")
def commutative_rank(A, case):
    return A.rank(), A.rank(proof=True)


@computation([*MATRICES, GapMatrix], "least_blow_up_size")
def least_blow_up(A, case):
    return A.least_blow_up_size()


@computation(MATRICES, "max_deg_minors orders_at_infinity")
def degrees(A, case):
    return certified(A.max_deg_minors, case.weights), A.orders_at_infinity(case.weights)


@computation([Matrix], "max_deg_minors weighted")
def degrees_by_each_algorithm(A, case):
    weights = case.small_weights
    found = [A.max_deg_minors(weights, algorithm=name) for name in ("hungarian", "deg_subdet")]
    return found, A.weighted(weights).max_deg_minors()


@computation(MATRICES, "max_deg_minor")
def one_degree(A, case):
    return [certified(A.max_deg_minor, case.weights, size) for size in (case.size, None)]


@computation([Matrix], "max_deg_minor pieces symbols region")
def degree_function(A, case):
    s = QQ["level"].gen()  # no field has a parameter of this name
    weights = [c + (2 * k - 1) * s for k, c in enumerate(case.small_weights)]
    f = certified(A.max_deg_minor, weights, case.size)
    return f.symbols, f.pieces, [f.region(piece) for piece in f.pieces]


@computation([Matrix], "mvmp_form flag_form basis_form max_form max_flag_form")
def dual_forms(A, case):
    found = A.max_deg_minor(case.weights, certificate=True)[1]
    forms = [found.mvmp_form(), found.flag_form(), found.basis_form()]
    forms += [found.max_form(), found.max_flag_form()]
    assert all(form.verify() for form in forms)
    return [form.value for form in forms]


@computation([*MATRICES, GapMatrix], "max_deg_minors max_deg_minor")
def commutative_degrees(A, case):
    return (
        A.max_deg_minors(case.small_weights, commutative=True),
        A.max_deg_minor(case.small_weights, case.size, commutative=True, proof=True),
    )


@computation(SQUARE_MATRICES, "deg_Det deg_det")
def degrees_of_determinants(A, case):
    return certified(A.deg_Det, case.weights), A.deg_det(case.small_weights)


@computation(MATRICES, "max_deg_submatrix")
def best_submatrix(A, case):
    size = min(case.size, A.nc_rank())
    rows, columns = A.max_deg_submatrix(case.weights, size)
    return len(rows), len(columns), A[rows, columns].deg_Det(case.weights)


@computation(MATRICES, "deg_Det_steps")
def steps(A, case):
    """Each step is optimal for the sizes up to its nc-rank, and so gives their degrees."""
    found = []
    for step in A.deg_Det_steps(case.small_weights):
        assert step.leading.nc_rank() == step.nc_rank
        for size in range(len(found), step.nc_rank + 1):
            found.append(-sum(sorted(step.alpha)[:size]) - sum(sorted(step.beta)[:size]))
    return found


@computation(SQUARE_MATRICES, "determinant det minors")
def expanded_minors(A, case):
    """A change of basis keeps the span of the minors, and so the monomials that they have."""
    return exponents(A.det()), set().union(*map(exponents, A.minors(case.size)))


@computation([AffineMatrix], "subs substitute")
def rank_after_substitution(A, case):
    others = dict.fromkeys(case.names[2:], 0)
    return A.nc_rank(), A.subs({case.names[0]: 1, **others}).nc_rank()


@computation([RationalMatrix], "subs substitute")
def degrees_after_substitution(A, case):
    return A.subs({case.names[0]: 0}).max_deg_minors()


@computation([RationalMatrix], "weighted")
def degrees_after_weighting(A, case):
    return A.weighted(range(len(case.names))).max_deg_minors()


@computation([Matrix], "nc_rank")
def ranks_with_a_constant_term(A, case):
    """The constant cancels the term of a variable, if that is taken for the one that is 1."""
    constants = [linear_symbolic_matrix(M, base_ring=case.field) for M in case.coefficients]
    return [(A - constant).nc_rank() for constant in constants]


@computation([LabelledMatrix], "labelled variable_labels")
def degrees_by_labels(A, case):
    best = A.labelled(A.nc_optimal_vertex("labels"))
    return A.variable_labels(), A.max_deg_minors("labels"), sum(edge[2] * x for edge, x in best)


@computation(MATRICES, "blow_up")
def rank_of_blow_up(A, case):
    return A.blow_up(2).rank()


@computation(MATRICES, "dulmage_mendelsohn")
def block_sizes(A, case):
    form = A.dulmage_mendelsohn()
    assert form.verify()
    if case.is_transposed:
        return [(ncols, nrows) for nrows, ncols in reversed(form.block_sizes)]
    return list(form.block_sizes)


@computation([SquareMatrix], "dulmage_mendelsohn irreducible", changed_by=("larger field",))
def irreducible_block_sizes(A, case):
    """These are unique up to order, but only if the square blocks are known to be irreducible."""
    form = A.dulmage_mendelsohn(fine=True)
    assert form.verify()
    square = [(r, known) for (r, s), known in zip(form.block_sizes, form.irreducible) if r == s]
    sizes = sorted(r for r, _ in square)
    return sum(sizes), sizes if all(known for _, known in square) else ANY


@computation([TriangularMatrix], "poset poset_is_canonical", changed_by=("larger field",))
def order_of_blocks(A, case):
    """Whether the order is canonical does not depend on the bases either."""
    form = A.dulmage_mendelsohn(fine=True)
    if not A.is_nc_nonsingular() or not all(form.irreducible):
        return ANY
    if not form.poset_is_canonical:
        return None
    poset = form.poset.dual() if case.is_transposed else form.poset
    return sorted((len(poset.order_ideal([b])), len(poset.order_filter([b]))) for b in poset)


# Polytopes


@computation([Matrix], "nc_optimal_vertex")
def optimal_vertex(A, case):
    size = min(case.size, A.nc_rank())
    best, of_size = (A.nc_optimal_vertex(case.weights, s) for s in (None, size))
    return weight(case.weights, best), weight(case.weights, of_size), sum(of_size)


@computation([Matrix], "optimal_vertex")
def ordinary_vertex(A, case):
    size = min(case.size, A.rank())
    best, of_size = (A.optimal_vertex(case.weights, s) for s in (None, size))
    return weight(case.weights, best), weight(case.weights, of_size), sum(of_size)


@computation([Matrix], "nc_independent_set_polytope")
def polytope_q(A, case):
    return [vertices(A.nc_independent_set_polytope(size)) for size in (None, case.size)]


@computation(
    [Matrix],
    "nc_polytope_orbits symmetry_group group n_vertices n_facets inequalities_list equations_list "
    "polyhedron cross_check",
)
def polytope_q_by_orbits(A, case):
    """The group depends on the bases, and the polytope does not."""
    found = A.nc_polytope_orbits(case.size, algorithm="walk")
    assert found.group.order() == A.symmetry_group().order()
    counts = found.n_vertices(), found.n_facets()
    rows = len(found.inequalities_list()), len(found.equations_list())
    return counts, rows, vertices(found.polyhedron()), found.cross_check(max_d=2).verdict


@computation([Matrix], "independent_set_polytope")
def polytope_p(A, case):
    return [vertices(A.independent_set_polytope(size)) for size in (None, case.size)]


@computation([SquareMatrix], "nc_newton_polytope newton_polytope")
def newton_polytopes(A, case):
    return vertices(A.nc_newton_polytope()), vertices(A.newton_polytope(algorithm="symbolic"))


@computation([Matrix], "blow_up_newton_polytope")
def blow_up_polytope(A, case):
    size = min(case.size, 2)
    algorithms = "graded", "evaluated"
    return [vertices(A.blow_up_newton_polytope(2, size, algorithm=name)) for name in algorithms]


@computation([Matrix], "nc_polytope_contains")
def membership(A, case):
    smaller = [2 * x / 3 for x in case.point]
    return (
        certified(A.nc_polytope_contains, case.point, case.size),
        certified(A.nc_polytope_contains, smaller),
    )


@computation([Matrix], "cross_check_polytope verdict agrees is_proved blow_up_size polytopes")
def cross_check(A, case):
    report = A.cross_check_polytope(case.size, max_d=2)
    too_small = A.nc_independent_set_polytope(case.size) * (QQ(1) / 2)
    wrong = A.cross_check_polytope(case.size, max_d=2, polytope=too_small)
    return (
        report.verdict,
        report.agrees,
        report.is_proved,
        report.blow_up_size,
        report.polytopes,
        report.verify(),
        wrong.verdict,
    )


# Quivers. The factors of the dual are those of the representation, in the opposite order.


def in_first_order(factors, case):
    return list(reversed(factors)) if case.is_transposed else list(factors)


@computation([Quiver], "is_semistable")
def semistability(V, case):
    return certified(V.is_semistable, case.theta, case.kappa)


@computation([Quiver], "harder_narasimhan_filtration slopes type")
def filtration(V, case):
    found = V.harder_narasimhan_filtration(case.theta, case.kappa)
    assert found.verify() and found.is_for(V)
    slopes = [-slope if case.is_transposed else slope for slope in found.slopes]
    return in_first_order(found.type, case), in_first_order(slopes, case)


@computation([Quiver], "harder_narasimhan_type")
def filtration_type(V, case):
    return in_first_order(V.harder_narasimhan_type(case.theta, case.kappa), case)


@computation([Quiver], "skyscraper_invariant", changed_by=("transpose",))
def skyscraper(V, case):
    found = V.skyscraper_invariant()
    return [found[vertex] for vertex in case.names]


# Brascamp-Lieb data and fractional matroid matchings


class Approximately(float):
    """A float that equals those near it."""

    def __eq__(self, other):
        return abs(self - other) < 1e-4


@computation([Datum], "polytope")
def polytopes(datum, case):
    found = datum.polytope(), datum.polytope(algorithm="blocks"), datum.polytope(discrete=True)
    return [vertices(polytope) for polytope in found]


@computation([Datum], "maximum")
def maximum(datum, case):
    return datum.maximum(case.weights)[0]


@computation([Datum], "is_finite")
def finiteness(datum, case):
    return [certified(datum.is_finite, case.point, algorithm=name) for name in (None, "blocks")]


@computation([Datum], "constant")
def log_constant(datum, case):
    """The maps S_j B_j T have the constant of the B_j, over |det T| and each |det S_j|^p_j."""
    if case.field not in (QQ, AA) and case.field.gen_embedding() is None:
        return ANY  # the constant depends on which real embedding is taken
    try:
        constant = datum.constant(case.point, tolerance=1e-6)
    except OverflowError as error:  # the scalings can take it out of the range of floats
        constant = RR(re.fullmatch(r"the constant, about (\S+), is no float", str(error))[1])
    if constant == Infinity:
        return None
    logarithms = [RR(d).abs().log() for d in case.determinants]
    return Approximately(RR(constant).log() + weight(logarithms, [1, *case.point]))


@computation([Planes], "maximum dual")
def best_matching(matchings, case):
    found = []
    for perfect in (False, True):
        value = matchings.maximum(case.weights, perfect=perfect)[0]
        dual = matchings.dual(case.weights, perfect=perfect)
        assert dual.verify()
        found += [value, dual.value]
    return found


@computation([Planes], "symmetric_form")
def symmetric_dual(matchings, case):
    weights = [max(c, -9) for c in case.weights]
    form = matchings.matrix().max_deg_minor(weights, 2, certificate=True)[1].symmetric_form()
    assert form.verify()
    return form.value


@computation([Planes], "polytope")
def matching_polytope(matchings, case):
    return vertices(matchings.polytope()), vertices(matchings.polytope(perfect=True))


@computation([Planes], "contains")
def is_matching(matchings, case):
    smaller = [2 * y / 3 for y in case.point]
    return certified(matchings.contains, case.point), certified(matchings.contains, smaller)


# The free skew field


def least_size(f):
    return f.linear_representation()[1].nrows()


@computation([Equation], "is_unit is_nilpotent")
def equality(sides, case):
    f, g = sides
    assert f != g or hash(f) == hash(g)
    return f == g, (f - g).is_unit(), (f - g).is_nilpotent()


@computation([Equation], "linear_representation")
def minimal_sizes(sides, case):
    return [least_size(f) for f in sides]


@computation([Equation], "degree")
def degrees_of_elements(sides, case):
    f, g = sides
    return f.degree(case.weights, False), (f - g).degree(case.weights, False)


@computation([Equation], "polynomial")
def longest_word(sides, case):
    try:
        polynomial = sides[0].polynomial()
    except ValueError as error:
        assert "no polynomial" in str(error)
        return None
    return max((len(word) for word in polynomial.monomial_coefficients()), default=-Infinity)


@computation([Equation], "subs substitute")
def equality_after_shift(sides, case):
    name, x = case.names[0], sides[0].parent().gen(0)
    f, g = (side.subs({name: x + 1}) for side in sides)
    return f == g, least_size(f)


@computation([Equation], "is_nc_identity")
def identity(sides, case):
    answer = certified(is_nc_identity, *sides)
    if case.field not in (AA, QQbar):  # whose elements print as decimals
        assert answer == is_nc_identity(*case.texts(), base_ring=case.field, names=case.names)
    return answer


@computation([FreeMatrix, PolynomialMatrix], "nc_rank")
def inner_rank(M, case):
    return certified(nc_rank, M)


@computation([FreeMatrix, SquareMatrix], "nc_inverse")
def inverse(M, case):
    """The largest degree of an entry is the same in all bases."""
    try:
        found = nc_inverse(M)
    except ZeroDivisionError:
        assert nc_rank(M) < M.nrows()
        return None
    assert (M * found)[0, 0] == 1
    return max(f.degree(case.weights, False) for f in found.list())


@computation([FreeMatrix, PolynomialMatrix, SquareMatrix], "dieudonne_determinant")
def degree_of_dieudonne_determinant(M, case):
    return dieudonne_determinant(M).degree(case.weights, False)


@computation([PolynomialMatrix], "higman_linearization")
def corank_of_linearization(M, case):
    L = higman_linearization(M)
    return L.nrows() - L.nc_rank(), L.ncols() - L.nrows()
