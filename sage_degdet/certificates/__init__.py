"""Immutable evidence for answers, checked without any of the solvers."""
