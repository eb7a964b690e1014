"""What every layer may use: limits, interrupts, progress reports and randomness."""
