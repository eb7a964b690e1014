"""Q(A) up to the symmetries of A: one vertex and one facet of each orbit."""
