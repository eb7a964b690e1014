"""Write the page of routes from their tables: ``python -m doc.routes``. A test keeps it current."""

from pathlib import Path
from textwrap import fill

from sage_degdet.algorithms.commutative.degree_routes import ORDINARY_DEGREES
from sage_degdet.algorithms.commutative.rank_routes import RANK
from sage_degdet.algorithms.degrees.routes import DEGREES
from sage_degdet.algorithms.degrees.steps import STEPS
from sage_degdet.algorithms.rank.routes import NC_RANK
from sage_degdet.algorithms.stability.quiver_routes import CHAINS
from sage_degdet.algorithms.stability.routes import BLOCK_FORM
from sage_degdet.applications.brascamp_lieb.routes import BRASCAMP_LIEB
from sage_degdet.matrices.determinants import DETERMINANT
from sage_degdet.polytopes.blow_ups.cross_check import ROWS
from sage_degdet.polytopes.blow_ups.newton import BLOW_UPS
from sage_degdet.polytopes.orbits.routes import ORBITS, POLYTOPE
from sage_degdet.polytopes.ordinary_vertices import ORDINARY_VERTEX

PAGE = Path(__file__).with_suffix(".rst")

HEAD = """\
.. This page is written by doc/routes.py.

.. _routes:

Routes
======

Most problems have several methods, or *routes*, which all give the same answer. The default takes
the first in its table that applies and is worth its cost. ``verbose=True`` names the route, and
``algorithm=`` forces one. A name that does not fit gets an error that lists those that do::

    sage: from sage_degdet import *
    sage: A = linear_symbolic_matrix([["x", "x + y"], ["x - y", "2*x"], ["y", "y"]])
    sage: A.nc_rank(verbose=True)
    nc-rank: route 'wong' (Wong sequences of random blow-ups, with an exact lift)
    2
    sage: A.nc_rank(algorithm="pattern")
    2
    sage: A.nc_rank(algorithm="splitting")
    Traceback (most recent call last):
    ...
    ValueError: that route needs coefficients of rank one; for this input, algorithm must be one of
    'evaluation', 'pattern', 'image', 'wong', or None

A large sparse matrix is first cut into its connected components, and each takes its own route. A
route that is forced must apply to all of them. The field that counts is the smallest one that holds
the entries: a matrix over ``QQ(s)`` without ``s`` is one over ``QQ``. Some routes only find out by
running whether they apply, such as those that need full rank. The default then goes on to the next.
A few routes hand on what they cannot finish, even when forced; their rows say so, and so does
``verbose=True``.
"""

SECTIONS = [
    ("Noncommutative rank", "``nc_rank`` and ``is_nc_nonsingular``.", NC_RANK),
    ("Ordinary rank", "``rank``. Its ``proof`` is false by default.", RANK),
    (
        "Degrees of Dieudonné minors",
        "``deg_Det``, ``max_deg_minor``, ``max_deg_minors``, ``max_deg_submatrix`` and "
        "``orders_at_infinity``. The polytope `Q` is built from many such degrees, by the default.",
        DEGREES,
    ),
    ("Steps of Deg-Det", "``deg_Det_steps``.", STEPS),
    (
        "Degrees of ordinary minors",
        "``deg_det``, and the degrees with ``commutative=True``. By default, the sizes that the "
        "leading matrix settles are not computed again.",
        ORDINARY_DEGREES,
    ),
    ("Optimal ordinary vertex", "``optimal_vertex``.", ORDINARY_VERTEX),
    ("Ordinary determinant", "``det``, for each block of its triangular form.", DETERMINANT),
    ("Block forms", "``dulmage_mendelsohn``.", BLOCK_FORM),
    ("Stability", "The methods of ``QuiverRepresentation``.", CHAINS),
    ("The polytope Q", "``nc_independent_set_polytope``, unless it is plainly trivial.", POLYTOPE),
    ("Q up to symmetry", "``nc_polytope_orbits``, unless it is plainly trivial.", ORBITS),
    (
        "Newton polytopes of blow-ups",
        "``blow_up_newton_polytope``, ``independent_set_polytope`` and ``newton_polytope``.",
        BLOW_UPS,
    ),
    ("Cross-check", "``cross_check_polytope``, for each size of blow-up.", ROWS),
    ("Brascamp-Lieb data", "``polytope``, ``maximum`` and ``is_finite``.", BRASCAMP_LIEB),
]


def listed(table):
    rows = [("Route", "Method", "Needs", "Default for")]
    for route in table.routes:
        needs, pays = route.needs.words or "nothing", route.pays.words or "all that is left"
        rows.append((f"``{route.name}``", route.method, needs, pays))
    lines = [".. list-table::", "   :header-rows: 1", ""]
    for row in rows:
        for r, cell in enumerate(row):
            first = "     - " if r else "   * - "
            lines.append(fill(cell, 100, initial_indent=first, subsequent_indent=" " * 7))
    return "\n".join(lines)


def page():
    sections = (
        f"{title}\n{'-' * len(title)}\n\n{fill(text, 100)}\n\n{listed(table)}\n"
        for title, text, table in SECTIONS
    )
    return "\n".join([HEAD, *sections])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
