"""Lan 2013: what a linear oracle cannot do."""

SOURCE = "Lan 2013"
