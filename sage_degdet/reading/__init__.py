"""From what users type to coefficients: strings, linear forms, scalars and labels."""
