"""Peña and Rodríguez 2019: what the pyramidal width is."""

SOURCE = "Peña and Rodríguez 2019"
