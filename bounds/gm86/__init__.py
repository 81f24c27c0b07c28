"""Guélat and Marcotte 1986: an optimum inside the set."""

SOURCE = "Guélat and Marcotte 1986"
