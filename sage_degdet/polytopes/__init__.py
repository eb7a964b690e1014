"""Polytopes from an optimization oracle, and from expanded determinants."""
