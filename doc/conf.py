"""Sphinx settings, and the manual's pictures, which are drawn at each build."""

from pathlib import Path

from sage.all import graphs

import sage_degdet

project = "sage_degdet"
release = sage_degdet.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
default_role = "math"
exclude_patterns = ["_build"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_show_copyright = False
html_theme_options = {
    "page_width": "1120px",
    "body_max_width": "none",
    "code_font_size": "0.8em",
    "description": "Noncommutative rank and degree, exactly",
}


def draw_pictures(app):
    folder = Path(app.srcdir) / "_pictures"
    folder.mkdir(exist_ok=True)
    A = sage_degdet.linear_symbolic_matrix([["0", "x", "y"], ["-x", "0", "z"], ["-y", "-z", "0"]])
    turned = A.plot().rotateZ(-0.5)  # so that Q is seen to stick out
    turned.save(str(folder / "polytopes.png"), frame=False, aspect_ratio=1, zoom=1.4)
    matchings = sage_degdet.FractionalMatroidMatching(graphs.HouseGraph())
    matchings.plot([3, 1, 1, 2, 2, 2]).save(str(folder / "matching.png"), figsize=4)


def setup(app):
    app.connect("builder-inited", draw_pictures)
