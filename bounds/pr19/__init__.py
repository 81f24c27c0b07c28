"""Peña and Rodríguez 2019: what the pyramidal width is."""

SOURCE = "Peña and Rodríguez 2019"
ONLY_ABOUT = ("away-fw", "blended-pairwise-fw", "pairwise-fw")
