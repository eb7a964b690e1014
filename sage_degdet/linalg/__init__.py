"""Coefficient storage and exact arithmetic: the only layer that knows kinds of field."""
