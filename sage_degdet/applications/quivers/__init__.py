"""Representations of acyclic quivers, and their stability."""
