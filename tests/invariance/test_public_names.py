"""Every public name is either in the table of computations, or exempt for a stated reason."""

from functools import cache

import pytest
from sage.all import GF, QQ, graphs

import sage_degdet as package
from tests.invariance.cases import Datum, LabelledMatrix, Matrix, Planes, Quiver, RationalMatrix
from tests.invariance.computations import COMPUTATIONS
from tests.invariance.free_cases import Equation
from tests.results import results

BUILDS = "builds an input from the given entries, and computes nothing"
READS = "reads off what the object holds"
REARRANGES = "rearranges the entries"
SHOWS = "shows the object"
DEPENDS_ON_BASES = "describes the entries, which the changes do not keep"
BY_PLACE = "answers for each place, which the changes move; it is tested place by place"
REFUSES = "replaces a method of Sage that has no meaning here"

MATRIX_EXEMPTIONS = {
    READS: """
        coefficients column columns dimensions is_square list matrix ncols nrows row rows
        variable_names
    """,
    REARRANGES: """
        T augment block_sum change_ring delete_columns delete_rows matrix_from_columns
        matrix_from_rows matrix_from_rows_and_columns stack submatrix tensor_product transpose
    """,
    DEPENDS_ON_BASES: "is_alternating is_skew_symmetric is_symmetric nonzero_positions trace",
    SHOWS: "n numerical_approx str",
    BY_PLACE: "nc_rank_exceptions",
    "is the characteristic, or 1": "additive_order order",
}

# For each owner, the names that need no trial, by reason.
EXEMPT = {
    "package": {
        "is an error, a warning or a setting": """
            AmbiguousInputWarning ClaimError LimitError has_kernel limits
        """,
        "has its methods listed under an owner of its own": """
            BrascampLiebDatum FractionalMatroidMatching FreeSkewField LinearSymbolicMatrixSpace
            QuiverRepresentation RationalSymbolicMatrixSpace symbolic_matrices
        """,
        BUILDS: "all_instances linear_symbolic_matrix random_instances",
        "only runs the user's claim on the user's instances": "find_counterexample",
    },
    "catalog": {
        BUILDS: """
            Adjoint Edmonds ExteriorProduct Generic LayeredMixed LinearMatroid MatroidIntersection
            MatroidMatching Mixed Partitioned Random Rigidity Tutte
        """,
    },
    "space of matrices": {
        READS: "cardinality dimension ncols nrows polynomial_ring variable_names",
        BUILDS: "Element base_extend change_ring random_element some_elements zero",
        REFUSES: """
            addition_table gens_dict gens_dict_recursive hom inject_variables latex_name objgen
            objgens quotient tensor_square variable_name
        """,
    },
    "linear matrix": {
        **MATRIX_EXEMPTIONS,
        "draws a polytope that has its own trials": "plot",
        BY_PLACE: "degree_exceptions nc_rank_exceptions polytope_exceptions",
    },
    "rational matrix": {
        **MATRIX_EXEMPTIONS,
        "has its trials on linear matrices, with the same code": "labelled variable_labels",
    },
    "sweep": {
        "counts the instances, and takes no matrix": "cardinality number_of_spaces orbit_sizes"
    },
    "quiver": {READS: "arrows base_ring dimension_vector slope vertices"},
    "datum": {READS: "maps"},
    "matchings": {READS: "matrix planes", SHOWS: "plot"},
    "free skew field": {
        READS: """
            algebra_generators characteristic gen gens is_commutative is_field ngens variable_names
        """,
        BUILDS: "Element random_element some_elements",
        REFUSES: "fraction_field is_integral_domain",
    },
    "free element": {
        REFUSES: "abs derivative is_prime multiplicative_order n numerical_approx",
        "is the characteristic, or 1": "additive_order order",
    },
    "result": {
        "is part of a certificate, which is one of many and is verified instead": """
            S T all_sizes alpha blocks certificate column_blocks dimension_vector dimensions
            combinations flows order_test refinement refinements row_blocks
        """,
        READS: "code coefficients contains_q count index names size space stop_reason",
        BY_PLACE: "fiber generic poles special",
        "says what a search covered": "family skipped spaces up_to",
        "makes a copy with other data": "replace rescaled",
        SHOWS: "plot",
    },
}


def public_names(*values):
    """Return the public attributes that the package's classes define, without Sage's own."""
    return {
        name
        for value in values
        for cls in type(value).__mro__
        if cls.__module__.startswith("sage_degdet")
        for name in vars(cls)
        if not name.startswith("_")
    }


def covered(*kinds):
    """Return the names that the computations on some kinds of case call, or on any kind."""
    return {
        method
        for computation in COMPUTATIONS.values()
        if not kinds or issubclass(computation.kind, kinds)
        for method in computation.methods
    }


@cache
def owners():
    """Return the public names of each owner, and the names that have trials on such an owner."""
    triangle = graphs.CycleGraph(3)
    A = package.symbolic_matrices.Tutte(triangle)
    B, F = A.weighted([0, 1, 2]), package.FreeSkewField(QQ, "x")
    return {
        "package": (set(package.__all__), covered()),
        "catalog": (public_names(package.symbolic_matrices), set()),
        "space of matrices": (public_names(A.parent(), B.parent()), set()),
        "linear matrix": (public_names(A), covered(Matrix, LabelledMatrix)),
        "rational matrix": (public_names(B), covered(RationalMatrix)),
        "sweep": (public_names(package.all_instances(1, 1, 1, GF(2))), set()),
        "quiver": (public_names(package.QuiverRepresentation([1], [])), covered(Quiver)),
        "datum": (public_names(package.BrascampLiebDatum([[1]])), covered(Datum)),
        "matchings": (public_names(package.FractionalMatroidMatching(triangle)), covered(Planes)),
        "free skew field": (public_names(F), set()),
        "free element": (public_names(F.gen()), covered(Equation)),
        "result": (public_names(*results()), covered()),
    }


@pytest.mark.parametrize("owner", EXEMPT)
def test_each_public_name_is_covered_or_exempt(owner):
    public, with_trials = owners()[owner]
    exempt = {name for names in EXEMPT[owner].values() for name in names.split()}
    assert not public - with_trials - exempt, "enter these in computations.py, or in EXEMPT"
    assert not exempt - public, "these are exempt, and do not exist"


def test_each_covered_name_is_public():
    assert not covered().difference(*(public for public, _ in owners().values()))
