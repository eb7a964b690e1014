"""The Newton polytopes of blow-ups, from their determinants, and the cross-check."""
