"""
Builds the compiled kernel. All else is in setup.cfg.

Without a suitable C compiler the package is installed without it, unless SAGE_DEGDET_KERNEL is
"required". With "off", none is built.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = Path("sage_degdet", "kernel")
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "auto_pickle": False,
}


def extensions(wish):
    found = cythonize(
        [
            Extension(
                f"sage_degdet.kernel.{name}",
                [str(KERNEL / f"{name}.pyx")],
                include_dirs=[str(KERNEL)],
                extra_compile_args=["-O3", "-g0", "-Wno-unused-function"],
            )
            for name in ("narrow", "wide")
        ],
        build_dir="build",
        compiler_directives=DIRECTIVES,
    )
    for extension in found:  # cythonize forgets this if it is set before
        extension.optional = wish != "required"
    return found


wish = os.environ.get("SAGE_DEGDET_KERNEL")
setup(ext_modules=[] if wish == "off" else extensions(wish))
