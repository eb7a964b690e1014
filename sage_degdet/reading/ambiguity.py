"""Input that can be read in two ways, and the warning that says which was taken."""

from __future__ import annotations

import re
from collections.abc import Collection

from sage_degdet.support.ambiguity import warn

# Names of functions in Sage, SymPy, NCAlgebra, Maple, MATLAB and GAP.
FUNCTIONS = frozenset(
    """
    abs acos acosh adj adjoint adjugate aj anticommutator arccos arccosh arcsin arcsinh arctan
    arctanh arg asin asinh atan atanh binomial cbrt ceil comm commutator conj conjugate cos cosh cot
    coth csc ctranspose dagger det diag diff exp factorial floor imag inv inverse kron ln log log10
    log2 max min norm pinv pow power real root sec sgn sign sin sinh sqrt tan tanh tp tr trace
    transpose
    """.split()
)
# Ordinary names of variables. The other Greek letters, such as gamma, are functions in Sage.
_GREEK = frozenset(
    """
    alpha delta epsilon eta theta iota kappa lambda mu nu xi rho sigma tau phi chi omega
    """.split()
)
_CONSTANTS = frozenset(
    """
    pi Pi π oo inf Inf infinity Infinity nan NaN Id eye euler_gamma golden_ratio catalan im
    """.split()
)
# One letter is taken for a constant only if the letters around it are not variables too.
_LETTERS = {"I": "HJ", "i": "hjk", "j": "ik", "e": "df", "E": "ADF"}
DEGREE_NAMES = frozenset({"t", "s", "lambda", "lam", "λ"})


def check_call(name: str, rest: str) -> None:
    """Look at an undeclared name that stands before a parenthesis, with which ``rest`` begins."""
    if name.lower() in FUNCTIONS:
        raise ValueError(
            f"{name}(...) is a function, and strings have only inv(...) and sqrt(...); write out "
            f"its value, or write {name}*(...) and list {name} in names= if it is a variable"
        )
    is_word = len(name) > 1 and name.isalpha() and name.lower() not in _GREEK
    if rest[0] == "(" and (is_word or re.match(r"\(\s*[0-9]+\s*\)", rest)):
        warn(
            f"{name}(...) is read as the variable {name} times the parenthesis. To keep that, "
            f"write {name}*(...). For an indexed variable write {name}1, and for a function or a "
            "root of unity its value."
        )


def check_names(undeclared: Collection[str], names: Collection[str]) -> None:
    """Look at the names that strings have brought in, among all the ``names``."""
    for name in sorted(undeclared):
        is_letter = name in _LETTERS and not any(x in names for x in _LETTERS[name])
        if is_letter or name in _CONSTANTS or (name in FUNCTIONS and len(name) > 2):
            warn(
                f"{name} is read as a variable, and not as a constant. To keep that, list it in "
                "names=. For a number, pass a base_ring with a generator of that name, such as "
                "QuadraticField(-1, 'I'); for an identity matrix, write 1."
            )


def warn_of_pencil(name: str) -> None:
    warn(
        f"{name} is read as a variable, so that all degrees without weights are zero. For degrees "
        f"in {name}, pass degree_variable={name!r}. To keep it a variable, pass names={name!r}."
    )


def warn_of_zero_weights(name: str, role: str) -> None:
    warn(
        f"{name} is a {role} of this matrix, and no weights are given, so every finite degree is "
        f"zero. For degrees in {name}, use linear_symbolic_matrix(A, degree_variable={name!r}). "
        "To keep the zero weights, pass them."
    )
