"""Searches for a proof by induction. Nothing here is trusted: `checker/by_induction.py` decides."""
