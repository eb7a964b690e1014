"""Fast exact arithmetic, tensors and pencils on NumPy arrays."""
