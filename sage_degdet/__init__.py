r"""
Exact computation with linear symbolic matrices in noncommuting variables.

EXAMPLES::

    sage: from sage_degdet import *
    sage: R.<x,y,z> = QQ[]
    sage: A = linear_symbolic_matrix(matrix([[0, x, y], [-x, 0, z], [-y, -z, 0]]))
    sage: A.rank(), A.nc_rank()
    (2, 3)
    sage: A.max_deg_minors([1, 2, 4])
    [0, 4, 8, 7]
"""

import sage.all  # noqa: F401  (Sage's submodules cannot be imported before it)

from sage_degdet import old_paths
from sage_degdet.applications.brascamp_lieb.datum import BrascampLiebDatum
from sage_degdet.applications.combinatorics.catalog import symbolic_matrices
from sage_degdet.applications.combinatorics.matroid_matching import FractionalMatroidMatching
from sage_degdet.applications.free_field.identities import is_nc_identity
from sage_degdet.applications.free_field.linearization import higman_linearization
from sage_degdet.applications.free_field.matrices import dieudonne_determinant, nc_inverse, nc_rank
from sage_degdet.applications.free_field.parent import FreeSkewField
from sage_degdet.applications.quivers.representation import QuiverRepresentation
from sage_degdet.applications.search.counterexamples import ClaimError, find_counterexample
from sage_degdet.applications.search.instances import all_instances, random_instances
from sage_degdet.kernel import has_kernel
from sage_degdet.matrices.constructor import linear_symbolic_matrix
from sage_degdet.matrices.spaces import LinearSymbolicMatrixSpace, RationalSymbolicMatrixSpace
from sage_degdet.support.ambiguity import AmbiguousInputWarning
from sage_degdet.support.limits import LimitError, limits

old_paths.install()

__version__ = "0.3.0"

__all__ = [
    "AmbiguousInputWarning",
    "BrascampLiebDatum",
    "ClaimError",
    "FractionalMatroidMatching",
    "FreeSkewField",
    "LimitError",
    "LinearSymbolicMatrixSpace",
    "QuiverRepresentation",
    "RationalSymbolicMatrixSpace",
    "all_instances",
    "dieudonne_determinant",
    "find_counterexample",
    "has_kernel",
    "higman_linearization",
    "is_nc_identity",
    "limits",
    "linear_symbolic_matrix",
    "nc_inverse",
    "nc_rank",
    "random_instances",
    "symbolic_matrices",
]
