"""From the user's field to a working field and back: primes, points, series and lifting."""
