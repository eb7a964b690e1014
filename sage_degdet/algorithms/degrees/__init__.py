"""Degrees of Dieudonné minors: Deg-Det in its forms, and the classical special cases."""
