"""Checks a certificate in rationals. It is all that a proof rests on, and imports nothing of the solver."""
