"""Parents, elements and the reading of input."""
