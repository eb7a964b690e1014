"""The one source of chance, which follows Sage's ``set_random_seed``."""

from __future__ import annotations

import random

from sage.misc.randstate import current_randstate


def source() -> random.Random:
    """Return the generator that belongs to Sage's current random state."""
    return current_randstate().python_random()
