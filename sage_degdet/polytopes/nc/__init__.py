"""Q(A) and its slices, from the optimization oracle."""
