"""Ranks and degrees of minors for commuting variables."""
