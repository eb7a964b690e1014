"""Proved commutative ranks, least blow-ups, and degrees for weights with symbols."""
