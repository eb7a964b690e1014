"""Sphinx settings, and the manual's pictures, which are drawn at each build."""

from pathlib import Path

from sage.all import graphs

import sage_degdet

project = "sage_degdet"
release = sage_degdet.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
default_role = "math"
exclude_patterns = ["_build"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_show_copyright = False
html_theme = "furo"
html_title = f"sage_degdet {release}"
toc_object_entries_show_parents = "hide"


def draw_pictures(app):
    folder = Path(app.srcdir) / "_pictures"
    folder.mkdir(exist_ok=True)
    A = sage_degdet.linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
    turned = A.plot().rotateZ(-0.5)  # so that Q is seen to stick out
    turned.save(str(folder / "polytopes.png"), frame=False, aspect_ratio=1, zoom=1.4)
    matchings = sage_degdet.FractionalMatroidMatching(graphs.HouseGraph())
    matchings.plot([3, 1, 1, 2, 2, 2]).save(str(folder / "matching.png"), figsize=4)
    report = sage_degdet.symbolic_matrices.ExteriorProduct(2, 5).cross_check_polytope()
    report.plot([[0, 1], [2, 3, 4]]).save(str(folder / "blow_ups.png"), figsize=5)
    arrows = [(0, 1, [[1, 0, 0], [0, 1, 0], [0, 0, 0]]), (0, 1, [[0, 0, 0], [0, 0, 0], [0, 1, 0]])]
    filtration = sage_degdet.QuiverRepresentation([3, 3], arrows).harder_narasimhan_filtration(
        [1, 0]
    )
    filtration.plot().save(str(folder / "polygon.png"), figsize=4)
    network = sage_degdet.symbolic_matrices.LayeredMixed(
        [[1, 2, 1, 1, 0, 0], [0, 1, 1, 2, 1, 0], [0, 1, 1, 1, 1, 0]],
        [[0, 1, 1, 0, 0, 0], [0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 1, 1], [0, 0, 0, 0, 1, 0]],
    )
    network.dulmage_mendelsohn(fine=True).plot().save(str(folder / "blocks.png"), figsize=4)


def skip_member(app, what, name, member, skip, options):
    """Leave out the inherited methods that only say that they do not apply."""
    return True if str(getattr(member, "__doc__", "")).startswith("Does not apply") else None


def setup(app):
    app.connect("autodoc-skip-member", skip_member)
    app.connect("builder-inited", draw_pictures)
