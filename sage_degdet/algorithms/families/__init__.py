"""Where the answers for a family of matrices change."""
