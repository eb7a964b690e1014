"""The parents and elements: thin methods with the user's documentation."""
