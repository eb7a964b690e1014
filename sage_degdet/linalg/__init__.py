"""Coefficients, kinds of field, and exact linear algebra on Sage's own matrices."""
