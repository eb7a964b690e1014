"""What every layer may use: limits, progress reports and randomness."""
