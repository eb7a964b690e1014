"""Graphs, matroids and the other named families of matrices."""
