"""The algorithms, on coefficient data, each written once for every field."""
