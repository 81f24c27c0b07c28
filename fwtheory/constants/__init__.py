"""The constants of a problem, as rationals or proven enclosures."""
