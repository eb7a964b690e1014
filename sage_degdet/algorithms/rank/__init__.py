"""The noncommutative rank: Wong sequences, and the shortcuts around them."""
