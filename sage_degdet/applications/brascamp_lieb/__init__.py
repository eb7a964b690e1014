"""Brascamp-Lieb data: their polytopes and constants."""
