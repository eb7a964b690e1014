"""The free skew field."""
