"""Lacoste-Julien 2016: objectives that are not convex."""

SOURCE = "Lacoste-Julien 2016"
ONLY_ABOUT = ()
