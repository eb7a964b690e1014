"""Families of instances, and the search for a counterexample among them."""
