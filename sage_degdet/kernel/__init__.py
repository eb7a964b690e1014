"""
Compiled loops that know nothing of Sage: Hungarian Deg-Det, small eliminations, a cone's edges.

The ``.pxi`` files are compiled twice: as ``narrow`` for primes below 2^31 and small fields, and as
``wide`` for primes below 2^62. An installation without a C compiler has neither.
"""

from __future__ import annotations

import os
from importlib import import_module
from importlib.util import find_spec
from typing import Any

NARROW_END = 2**31  # of the characteristics


def fits(size: int, largest_weight: int) -> bool:
    """Tell whether all potentials stay within 128 bits, for a matrix with this shorter side."""
    return 8 * (size + 1) * largest_weight < 2**125


def _load(name: str) -> Any:
    """Return a compiled module, or None."""
    path = f"{__name__}.{name}"
    if os.environ.get("SAGE_DEGDET_KERNEL") == "off" or find_spec(path) is None:
        return None
    return import_module(path)


narrow, wide = _load("narrow"), _load("wide")


def has_kernel() -> bool:
    """
    Tell whether the compiled kernel is installed.

    Without it, all answers are the same, and degrees and polytopes of general matrices take several
    times as long. To get it, install a C compiler and then the package again.

    OUTPUT: ``True`` or ``False``

    EXAMPLES::

        sage: from sage_degdet import *
        sage: has_kernel() in (True, False)
        True
    """
    return narrow is not None and wide is not None
