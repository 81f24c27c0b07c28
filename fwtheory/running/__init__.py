"""Runs of a method for its own sake, with no claim to judge."""
