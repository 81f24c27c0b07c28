"""Iterates from outside, their tolerances, and the ways in which a step can be wrong."""
