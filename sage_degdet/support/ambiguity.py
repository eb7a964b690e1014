"""The warning for input that was probably meant otherwise."""

from __future__ import annotations

import sys
import warnings
from types import FrameType


class AmbiguousInputWarning(UserWarning):
    """
    Input was read in the documented way, but was probably meant otherwise.

    The message says what was assumed, and how to write each reading.

    EXAMPLES::

        sage: from sage_degdet import *
        sage: import warnings
        sage: with warnings.catch_warnings():
        ....:     warnings.simplefilter("error", AmbiguousInputWarning)
        ....:     try:
        ....:         linear_symbolic_matrix([["I", "1"], ["-1", "I"]])
        ....:     except AmbiguousInputWarning as warning:
        ....:         print(warning)
        I is read as a variable, and not as a constant. ...
    """


def warn(message: str) -> None:
    """Warn at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("sage_degdet."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AmbiguousInputWarning, stacklevel=level)
